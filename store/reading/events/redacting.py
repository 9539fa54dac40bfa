"""Takes a file's own words out of its faults, for a receipt that is kept: any of them may say why someone is away.

A message's parameters are stored with it, so the words are taken out of those. It can then be read in any language.
"""

import re
from collections.abc import Callable
from typing import Any

from planner.domain import Fault, Message, Refusal, joined, way_out
from planner.model import Department
from store.reading.events.vocabulary import ALL_FIELDS, FIELDS, event_type
from store.reading.text import fold, key, with_params
from store.reading.values import PersonNames, date_parts, duty_names

THE_FILE = Message("place.the-file", "the file")
_WITHHELD = "..."
_QUOTED = re.compile(r'( Did you mean )?"([^"]*)"(?(1)\?)')
_SUGGESTION = re.compile(r'Did you mean "(.*)"\?', re.DOTALL)
_SHEET = re.compile(r'(?<=, sheet ")(.*)(?=")', re.DOTALL)
_FIGURES = re.compile(r"[\d\s.,:/+T-]*|(auto-|e)\d+")
# Headings of these words alone give no reason. Any other may, as `Diagnosis` or `Sick note seen` does.
_NEUTRAL = re.compile(
    r"(department|dept|unit|ward|team|site|location|cost|centre|center|employee|staff|payroll|name|first|last|id|no"
    r"|number|job|title|position|grade|manager|supervisor|approver|approved|applied|requested|created|modified|by|on"
    r"|date|days|working|calendar|total|hours|status|half|day|week|weekday|substitute|deputy|cover|comments?|remarks?"
    r"|notes?|e?mail|phone|action|period|abteilung|station|bereich|standort|kostenstelle|pers|personal|nr|nummer|vor"
    r"|nach|mitarbeiter|vorgesetzter|vertretung|vertreter|genehmigt|beantragt|erfasst|geloscht|von|am|datum|arbeits"
    r"|kalender|tage|stunden|anteil|zeitraum|kw|bemerkung|kommentar|telefon|[ ._/-]){1,6}"
)

_MayQuote = Callable[[str], bool]


def redacted(refusal: Refusal, name: str, department: Department) -> Refusal:
    """Without the file's `name`, and quoting only what is plainly a date, a figure, a heading, a person or a duty."""
    people, duties = PersonNames(department.people), duty_names(department)

    def is_plain(text: str) -> bool:
        known = key(text) in map(key, ALL_FIELDS) or duties.get(text) or people.candidates(text)
        is_harmless = _NEUTRAL.fullmatch(fold(text)) or _FIGURES.fullmatch(text) or date_parts(text)
        return bool(known or is_harmless) and not event_type(text)

    def without_words(fault: Fault) -> Fault:
        names_someone = fault.place.endswith((", person", ", with"))

        def may_quote(text: str) -> bool:
            return '"' not in text and (is_plain(text) or (names_someone and _is_one_name(text)))

        return Fault(_place(fault.place, name, is_plain), _value(fault.message, name, may_quote))

    return Refusal(*map(without_words, refusal.faults))


def _place(place: str, name: str, may_quote: _MayQuote) -> str:
    def shown(sheet: str) -> str:
        return sheet if may_quote(sheet) else _WITHHELD

    if isinstance(place, Message) and "place" in place.params:
        sheet = {"sheet": shown(place.params["sheet"])} if "sheet" in place.params else {}
        return with_params(place, place=_place(place.params["place"], name, may_quote), **sheet)
    rest = _SHEET.sub(lambda found: shown(found[1]), place.removeprefix(name))
    return joined([THE_FILE, rest], "") if place.startswith(name) else str(rest)


def _value(value: Any, name: str, may_quote: _MayQuote) -> Any:
    """A message, or one of its parameters."""
    if isinstance(value, list):
        return [_value(one, name, may_quote) for one in value]
    if not isinstance(value, str):
        return value
    if (suggested := _SUGGESTION.fullmatch(value)) and not may_quote(suggested[1]):
        return _in_place_of_suggesting(suggested[1])
    if isinstance(value, Message):
        params = {field: _value(one, name, may_quote) for field, one in value.params.items()}
        quoted = (field for field in value.params if f'"{{{field}}}"' in value.template)
        params |= {field: _WITHHELD for field in quoted if not may_quote(str(value.params[field]))}
        value = with_params(value, **params)
    # What is still to be taken out cannot be traced to a parameter, so only the English is kept.
    text = _text(value, name, may_quote)
    return value if text == value else text


def _text(text: str, name: str, may_quote: _MayQuote) -> str:
    def quotation(found: re.Match[str]) -> str:
        if may_quote(found[2]):
            return found[0]
        return f" {_in_place_of_suggesting(found[2])}" if found[1] else f'"{_WITHHELD}"'

    return _QUOTED.sub(quotation, text.replace(name, THE_FILE) if "." in name.strip(".") else text)


def _in_place_of_suggesting(word: str) -> str:
    return way_out("", FIELDS) if event_type(word) else Message("advice.spelling", "Check the spelling.")


def _is_one_name(text: str) -> bool:
    """Where a person belongs, one capitalised word is a name or an id. Any more could be a remark."""
    return bool(re.fullmatch(r"\w+", text)) and text[0].isupper() and not event_type(text)
