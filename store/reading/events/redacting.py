"""Takes a file's own words out of its faults, for a receipt that is kept: any of them may say why someone is away."""

import re

from planner.domain import Fault, Message, Refusal, way_out
from planner.model import Department
from store.reading.events.vocabulary import ALL_FIELDS, FIELDS, event_type
from store.reading.text import key
from store.reading.values import PersonNames, date_parts, duty_names

THE_FILE = "the file"
_WITHHELD = '"..."'
_QUOTED = re.compile(r'( Did you mean )?"([^"]*)"(?(1)\?)')
_SHEET = re.compile(r'(?<=, sheet )"(.*)"', re.DOTALL)
_FIGURES = re.compile(r"[\d\s.,:/+T-]*|(auto-|e)\d+")


def redacted(refusal: Refusal, name: str, department: Department) -> Refusal:
    """Without the file's `name`, and quoting only what is plainly a date, a figure, a field, a person or a duty."""
    people, duties = PersonNames(department.people), duty_names(department)

    def is_plain(text: str) -> bool:
        known = key(text) in map(key, ALL_FIELDS) or duties.get(text) or people.candidates(text)
        return bool(known or _FIGURES.fullmatch(text) or date_parts(text)) and not event_type(text)

    def without_words(fault: Fault) -> Fault:
        names_someone = fault.place.endswith((", person", ", with"))

        def quotation(found: re.Match[str]) -> str:
            suggested, text = found[1], found[2]
            if is_plain(text) or (names_someone and _is_one_name(text)):
                return found[0]
            return f" {way_out('', FIELDS) if event_type(text) else 'Check the spelling.'}" if suggested else _WITHHELD

        place = THE_FILE + fault.place.removeprefix(name) if fault.place.startswith(name) else fault.place
        place = _SHEET.sub(lambda found: found[0] if is_plain(found[1]) else _WITHHELD, place)
        message = fault.message.replace(name, THE_FILE) if "." in name.strip(".") else fault.message
        # A message's parameters are stored with it, and may hold quotation marks of their own.
        for value in fault.message.params.values() if isinstance(fault.message, Message) else ():
            message = message.replace(f'"{value}"', _WITHHELD) if '"' in str(value) else message
        message = _QUOTED.sub(quotation, message)
        return Fault(place, fault.message if message == fault.message else message)

    return Refusal(*map(without_words, refusal.faults))


def _is_one_name(text: str) -> bool:
    """Where a person belongs, one capitalised word is a name or an id. Any more could be a remark."""
    return bool(re.fullmatch(r"\w+", text)) and text[0].isupper() and not event_type(text)
