"""YAML as plain text values that remember their lines.

Only the library's parser is used, not its typing, which would make 960 of 16:00, False of `no` and 8 of 010.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import yaml

from planner.domain import Fault, Message, Refusal, refused
from store.reading.places import on_line
from store.reading.text import excerpt

_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_MOST_DEPTH = 20
_MOST_VALUES = 100_000


@dataclass
class Node:
    """A YAML value with its line."""

    value: "str | list[Node] | dict[str, Node]"
    line: int  # of its key, if it has one
    plain: bool = False  # written without quotes, so it may be a number, a truth value or nothing

    @property
    def is_null(self) -> bool:
        return self.plain and self.value in ("", "~", "null", "Null", "NULL")


class NotYaml(Refusal):
    """The text breaks YAML's grammar, or repeats a key. It may still be something that a person typed."""


def read_yaml(name: str, text: str) -> list[Node]:
    """The documents in the text."""
    try:
        events = _counted(name, yaml.parse(text, Loader=_PARSER))
        return [_node(name, event, events, 0) for event in events if isinstance(event, yaml.NodeEvent)]
    except yaml.MarkedYAMLError as error:
        lines = text.split("\n")
        line = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
        start = error.context_mark.line if error.context_mark and "block" not in (error.context or "") else line
        advice = "Indent with spaces, not tabs" if "\t" in lines[line] else "Check the indentation, brackets and quotes"
        words = f"this is not valid YAML: {{why}}. {advice}."
        fault = Fault(on_line(name, start + 1), Message("yaml.invalid", words, why=error.problem))
    except yaml.YAMLError:
        words = "this is not valid YAML: it holds control characters. Save it as plain text."
        fault = Fault(name, Message("yaml.control-characters", words))
    raise NotYaml(fault)


def _counted(name: str, events: Iterator[yaml.Event]) -> Iterator[yaml.Event]:
    for count, event in enumerate(events):
        if count > _MOST_VALUES:
            words = "there are too many values. The limit is 1,000 events or 100,000 values a file."
            raise refused(name, "yaml.too-many-values", words)
        yield event


def _node(name: str, event: yaml.Event, events: Iterator[yaml.Event], depth: int) -> Node:
    line = event.start_mark.line + 1 if event.start_mark else 1
    place = on_line(name, line)
    if isinstance(event, yaml.AliasEvent):
        words = 'the alias "{text}" is not supported. Write the value out.'
        raise refused(place, "yaml.alias", words, text=excerpt(f"*{event.anchor}"))
    if (tag := getattr(event, "tag", None)) and not tag.endswith(":str"):
        words = 'the tag "{text}" is not supported. Put quotes round text that starts with !.'
        raise NotYaml(Fault(place, Message("yaml.tag", words, text=excerpt(tag))))
    if depth > _MOST_DEPTH:
        words = "values are nested more than {most} deep. Check the brackets."
        raise refused(place, "yaml.too-deep", words, most=_MOST_DEPTH)
    if isinstance(event, yaml.ScalarEvent):
        return Node(event.value, line, plain=event.implicit[0])
    children = []
    while not isinstance(child := next(events), yaml.CollectionEndEvent):
        children.append(_node(name, child, events, depth + 1))
    return Node(children if isinstance(event, yaml.SequenceStartEvent) else _mapping(name, children), line)


def _mapping(name: str, children: list[Node]) -> dict[str, Node]:
    mapping: dict[str, Node] = {}
    for label, child in zip(children[::2], children[1::2], strict=True):
        place = on_line(name, label.line)
        if not isinstance(label.value, str):
            words = "a key must be plain text. Put quotes round one that has braces or brackets."
            raise NotYaml(Fault(place, Message("yaml.key", words)))
        if label.value in mapping:
            words, earlier = '"{text}" is given twice, first on line {line}. Keep one.', mapping[label.value].line
            raise NotYaml(Fault(place, Message("yaml.key-twice", words, text=excerpt(label.value), line=earlier)))
        child.line = label.line
        mapping[label.value] = child
    return mapping
