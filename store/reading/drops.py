"""A file that is dropped in the inbox or given to `apply`: events, or a request grid."""

import json
import re
from datetime import date

from planner.refusal import Fault, Refusal
from replanner.events import Event
from store.inputs import Inputs
from store.reading.event_files import event_tables, in_json, in_rows, in_yaml
from store.reading.events import Told, events_from
from store.reading.files import is_temporary, read_sheets
from store.reading.limits import MOST_EVENTS, Faults, check_event_count, check_size, is_far_too_long
from store.reading.tables import Layout, header_row
from store.reading.text import decode, key
from store.reading.typed_events import in_typed_lines
from store.reading.wishes import Wishes, WishReader
from store.reading.workbooks import is_workbook
from store.reading.yaml_text import NotYaml

__all__ = ["Wishes", "is_temporary", "read_drop"]

_NOT_FOR_THE_INBOX = {
    ("date", "duty", "person"): "If it is a roster, use `rosterd import`. If these are events, add the column.",
    ("person", "from"): "Add it, to say what kind of event each row is.",
}


def read_drop(name: str, data: bytes, inputs: Inputs, today: date) -> list[Event] | Wishes:
    """At least one event, or a grid. The content decides which, and the suffix only whose errors are reported."""
    check_size(name, len(data))
    if is_workbook(data):
        return _from_sheets(name, data, inputs, today)
    text = decode(name, data, inputs.reading.encoding)
    if not text.strip():
        raise Refusal(Fault(name, "the file is empty. Write an event in it, with at least its type and person."))
    suffix = name.lower().rpartition(".")[2]
    try:
        told = _written_events(name, text)
    except NotYaml as refusal:
        if suffix in ("json", "yaml", "yml") or text.lstrip()[0] in "[{":
            raise Refusal(*refusal.faults) from None
        return _from_sheets(name, data, inputs, today)
    if suffix in ("csv", "tsv") and not any(key(field) == "type" for event in told for field in event.fields):
        return _from_sheets(name, data, inputs, today)
    return _events(name, told, inputs, today, Faults())


def _written_events(name: str, text: str) -> list[Told]:
    text = re.sub(r"(?m)^ *//.*", "", text)
    if text.lstrip().startswith(("[", "{")):
        try:
            return in_json(name, text)
        except json.JSONDecodeError as error:
            try:  # YAML forgives what hands do to JSON: a last comma, single quotes, none at all
                return in_yaml(name, text.translate({0x201C: '"', 0x201D: '"', 0x201E: '"', 9: " "}))
            except NotYaml:
                message = f"this is not valid JSON: {error.msg.lower()}. Check the brackets, commas and quotes."
                raise NotYaml(Fault(f"{name}, line {error.lineno}, column {error.colno}", message)) from None
        except RecursionError:
            raise Refusal(Fault(name, "values are nested too deeply. Check the brackets.")) from None
    try:
        return in_yaml(name, text)
    except NotYaml:
        if typed := in_typed_lines(name, text):
            return typed
        raise


def _from_sheets(name: str, data: bytes, inputs: Inputs, today: date) -> list[Event] | Wishes:
    if is_far_too_long(data):
        raise Refusal(Fault(name, f"too many rows: the limit is {MOST_EVENTS:,} events a file. Split the file."))
    sheets, faults = read_sheets(name, data, inputs.reading), Faults()
    if tables := event_tables(sheets, inputs.reading, faults):
        return _events(name, [told for table in tables for told in in_rows(table)], inputs, today, faults)
    for columns, advice in _NOT_FOR_THE_INBOX.items():
        if header_row(sheets[0], Layout(columns), inputs.reading) is not None:
            raise Refusal(Fault(name, f'there is no column "type". {advice}'))
    wishes = WishReader(inputs.department, inputs.reading).find(sheets)
    if wishes is None:
        advice = (
            "An event has lines such as `type: absence` and `person: P07`, or a header row with type and person. "
            "A grid has a date column and a column for each person."
        )
        raise Refusal(Fault(name, f"this is neither an event nor a request grid. {advice}"))
    return wishes


def _events(name: str, told: list[Told], inputs: Inputs, today: date, faults: Faults) -> list[Event]:
    check_event_count(name, len(told))
    if not told:
        faults.add(name, "there is no event in it. Write one, with at least its type and person.")
    return events_from(told, inputs, today, faults)
