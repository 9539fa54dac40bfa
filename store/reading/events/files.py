"""Events as text files hold them: JSON, YAML, or lines that were typed by hand."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from planner.domain import Fault, Message, Refusal, refused
from store.reading.events.reader import RawEvent, as_text
from store.reading.events.vocabulary import ALL_FIELDS, event_type
from store.reading.formats import Node, NotYaml, read_yaml
from store.reading.limits import check_event_count
from store.reading.places import in_event, on_line
from store.reading.tables.meaning import qualifies
from store.reading.text import excerpt, key

_KEY_AND_VALUE = re.compile(r"[-*\u2022 ]*([^\W\d][\w -]{0,30}?) ?[:=\uff1a] ?(.*)")
_DAYS = re.compile(
    r"(?:(?:from|since|on|von|vom|ab|am) )?(?P<from>.*?)"
    r"(?:(?:^| )(?:to|until|till|through|bis|[-\u2013]) (?P<to>.+))?",
    re.IGNORECASE,
)
_COURTESY = re.compile(
    r"(hi|hello|hallo|dear|good morning|guten morgen|thanks|thank you|danke|(kind |best )?regards)(,? [^\W\d]+)?\W*",
    re.IGNORECASE,
)
_NEXT_FIELD = re.compile(rf"[,;] (?=(?:{'|'.join(ALL_FIELDS)}|until) ?[:=])", re.IGNORECASE)
_QUOTES = "\"'\u201c\u201d\u201e\u2018\u2019"

_Field = tuple[int, str, str]  # line, name, value


def in_json(name: str, text: str) -> list[RawEvent]:
    """One event, a list, an object with `events`, or several of these in a row."""

    objects = count()

    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        check_event_count(name, next(objects))
        if len(fields := dict(pairs)) < len(pairs):
            names = [field for field, _ in pairs[:100]]
            words = '"{text}" is given twice in one event. Keep one.'
            raise refused(name, "json.field-twice", words, text=excerpt(max(names, key=names.count)))
        return fields

    decoder, position = json.JSONDecoder(object_pairs_hook=once_each, parse_int=str, parse_float=str), 0
    events: list[Any] = []
    while start := re.compile(r"[^\s,]").search(text, position):
        value, position = decoder.raw_decode(text, start.start())
        if isinstance(value, dict) and len(value) == 1 and isinstance(inner := next(iter(value.values())), list | dict):
            value = value if qualifies(*value) else inner
        events += value if isinstance(value, list) else [value]
        check_event_count(name, len(events))
    places = [name] if len(events) == 1 else [in_event(name, number) for number in range(1, len(events) + 1)]
    if odd := [place for place, event in zip(places, events, strict=True) if not isinstance(event, dict)]:
        raise Refusal(*_non_events(odd))
    return [
        RawEvent(place, {k: as_text(v) for k, v in event.items()}) for place, event in zip(places, events, strict=True)
    ]


def in_yaml(name: str, text: str) -> list[RawEvent]:
    nodes: list[Node] = []
    for document in read_yaml(name, text):
        if isinstance(document.value, dict) and len(document.value) == 1:
            inner = next(iter(document.value.values()))
            document = document if isinstance(inner.value, str) or qualifies(*document.value) else inner
        nodes += document.value if isinstance(document.value, list) else [] if document.is_null else [document]
    check_event_count(name, len(nodes))
    if odd := [on_line(name, node.line) for node in nodes if not isinstance(node.value, dict)]:
        raise NotYaml(*_non_events(odd))
    return [_raw_event(name, node.line, node.value) for node in nodes if isinstance(node.value, dict)]


def _raw_event(name: str, line: int, fields: dict[str, Node]) -> RawEvent:
    texts = {
        k: "" if node.is_null else node.value if isinstance(node.value, str) else None for k, node in fields.items()
    }
    return RawEvent(on_line(name, line), texts, {k: on_line(name, node.line) for k, node in fields.items()})


def _non_events(places: Sequence[str]) -> list[Fault]:
    message = Message("event.none", "this is not an event. Give fields such as type, person, from and to.")
    return [Fault(place, message) for place in places]


def in_typed_lines(name: str, text: str) -> list[RawEvent] | None:
    """`key: value` lines that are not quite YAML, or a short sentence a line. None unless every line is understood."""
    paragraphs: list[list[_Field]] = [[]]
    for number, raw in enumerate(text.split("\n"), 1):
        line = " ".join(raw[:20_000].split())
        if not line.strip("-=_"):
            paragraphs += [[]] if paragraphs[-1] else []
        elif _says_nothing(line) or (number == 1 and event_type(line)):
            continue
        elif fields := _sentence(line):
            paragraphs += [[(number, field, value) for field, value in fields.items()], []]
        elif _KEY_AND_VALUE.fullmatch(line):
            pairs = filter(None, map(_KEY_AND_VALUE.fullmatch, _NEXT_FIELD.split(line)))
            paragraphs[-1] += [(number, pair[1], pair[2].rstrip(",;").strip(_QUOTES)) for pair in pairs]
        else:
            return None
        check_event_count(name, (len(paragraphs) + len(paragraphs[-1])) // len(ALL_FIELDS))
    paragraphs = [paragraph for paragraph in paragraphs if paragraph]
    if all(len(paragraph) == 1 for paragraph in paragraphs):  # a mail program has put a gap after every line
        paragraphs = [[field for paragraph in paragraphs for field in paragraph]]
    return [raw for paragraph in paragraphs for raw in _events(name, paragraph)]


def _says_nothing(line: str) -> bool:
    return line.startswith("#") or (bool(_COURTESY.fullmatch(line)) and not _sentence(line))


def _events(name: str, paragraph: list[_Field]) -> Iterator[RawEvent]:
    """Each event of a paragraph starts with the same field as the first."""
    fields: dict[str, str] = {}
    places: dict[str, str] = {}
    for number, field, value in paragraph:
        if fields and key(field) == key(paragraph[0][1]):
            yield RawEvent(next(iter(places.values())), fields, places)
            fields, places = {}, {}
        if field in fields:
            words = '"{text}" is given twice. Keep one, or leave an empty line between events.'
            raise refused(on_line(name, number), "typed.field-twice", words, text=excerpt(field))
        fields[field], places[field] = value, on_line(name, number)
    if fields:
        yield RawEvent(next(iter(places.values())), fields, places)


def _sentence(line: str) -> dict[str, str] | None:
    """`Anna Weber is sick from 10 March to 12 March`."""
    words = line.rstrip("!").split()
    if len(words) > 30 or re.search(r"[^\d ] ?[:=]", line) or line.count(",") + line.count(";") > 3:
        return None
    for start in range(1, len(words)):
        for end in range(min(start + 3, len(words)), start, -1):
            said = "".join(words[start:end]).rstrip(".,")
            kind = event_type(said) if said.isalpha() else None
            if kind in ("illness", "absence", "return") and (days := _DAYS.fullmatch(" ".join(words[end:]))):
                person = re.sub(r" (is|ist|will be)$", "", " ".join(words[:start]))
                ends = {field: value.rstrip(".") for field, value in days.groupdict().items() if value}
                return {"type": said, "person": person, **ends}
    return None
