"""YAML as plain text values that remember their lines.

Only the library's parser is used, not its typing, which would make 960 of 16:00, False of `no` and 8 of 010.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import yaml

from planner.domain import Fault, Refusal
from store.reading.text import quoted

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
        fault = Fault(f"{name}, line {start + 1}", f"this is not valid YAML: {error.problem}. {advice}.")
    except yaml.YAMLError:
        fault = Fault(name, "this is not valid YAML: it holds control characters. Save it as plain text.")
    raise NotYaml(fault)


def _counted(name: str, events: Iterator[yaml.Event]) -> Iterator[yaml.Event]:
    for count, event in enumerate(events):
        if count > _MOST_VALUES:
            raise Refusal(Fault(name, "there are too many values. The limit is 1,000 events or 100,000 values a file."))
        yield event


def _node(name: str, event: yaml.Event, events: Iterator[yaml.Event], depth: int) -> Node:
    line = event.start_mark.line + 1 if event.start_mark else 1
    place = f"{name}, line {line}"
    if isinstance(event, yaml.AliasEvent):
        raise Refusal(Fault(place, f"the alias {quoted(f'*{event.anchor}')} is not supported. Write the value out."))
    if (tag := getattr(event, "tag", None)) and not tag.endswith(":str"):
        message = f"the tag {quoted(tag)} is not supported. Put quotes round text that starts with !."
        raise NotYaml(Fault(place, message))
    if depth > _MOST_DEPTH:
        raise Refusal(Fault(place, f"values are nested more than {_MOST_DEPTH} deep. Check the brackets."))
    if isinstance(event, yaml.ScalarEvent):
        return Node(event.value, line, plain=event.implicit[0])
    children = []
    while not isinstance(child := next(events), yaml.CollectionEndEvent):
        children.append(_node(name, child, events, depth + 1))
    return Node(children if isinstance(event, yaml.SequenceStartEvent) else _mapping(name, children), line)


def _mapping(name: str, children: list[Node]) -> dict[str, Node]:
    mapping: dict[str, Node] = {}
    for label, child in zip(children[::2], children[1::2], strict=True):
        place = f"{name}, line {label.line}"
        if not isinstance(label.value, str):
            raise NotYaml(Fault(place, "a key must be plain text. Put quotes round one that has braces or brackets."))
        if label.value in mapping:
            earlier = mapping[label.value].line
            raise NotYaml(Fault(place, f"{quoted(label.value)} is given twice, first on line {earlier}. Keep one."))
        child.line = label.line
        mapping[label.value] = child
    return mapping
