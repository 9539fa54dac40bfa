"""Events typed by hand: `key: value` lines that are not quite YAML, or a short sentence a line."""

import re
from collections.abc import Iterator

from planner.refusal import Fault, Refusal
from store.reading.event_words import ALL_FIELDS, event_type
from store.reading.events import Told
from store.reading.limits import check_event_count
from store.reading.text import key, quoted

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


def in_typed_lines(name: str, text: str) -> list[Told] | None:
    """None unless every line is understood."""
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
    return [told for paragraph in paragraphs for told in _events(name, paragraph)]


def _says_nothing(line: str) -> bool:
    return line.startswith("#") or (bool(_COURTESY.fullmatch(line)) and not _sentence(line))


def _events(name: str, paragraph: list[_Field]) -> Iterator[Told]:
    """Each event of a paragraph starts with the same field as the first."""
    fields: dict[str, str] = {}
    places: dict[str, str] = {}
    for number, field, value in paragraph:
        if fields and key(field) == key(paragraph[0][1]):
            yield Told(next(iter(places.values())), fields, places)
            fields, places = {}, {}
        if field in fields:
            advice = "Keep one, or leave an empty line between events."
            raise Refusal(Fault(f"{name}, line {number}", f"{quoted(field)} is given twice. {advice}"))
        fields[field], places[field] = value, f"{name}, line {number}"
    if fields:
        yield Told(next(iter(places.values())), fields, places)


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
                return {"type": kind or "", "person": person, **ends}
    return None
