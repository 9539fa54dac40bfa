"""Reads a file from the inbox or from `apply`: events, or a request grid."""

import json
import re
from datetime import date

from planner.domain import Fault, Refusal
from replanner.record import Event
from store.reading.events import RawEvent, event_tables, in_json, in_rows, in_typed_lines, in_yaml
from store.reading.events.reader import events_from
from store.reading.formats import NotYaml, is_workbook, read_sheets, read_text
from store.reading.grids import Wishes, WishReader
from store.reading.limits import MOST_EVENTS, Faults, check_event_count, check_size, is_far_too_long
from store.reading.settings import ReadingInputs
from store.reading.tables import Layout, header_row
from store.reading.text import key

_NOT_FOR_THE_INBOX = {
    ("date", "duty", "person"): "If it is a roster, use `rosterd import`. If these are events, add the column.",
    ("person", "from"): "Add it, to say what kind of event each row is.",
}


def read_inbox_file(name: str, data: bytes, inputs: ReadingInputs, today: date) -> list[Event] | Wishes:
    """At least one event, or a grid. The content decides which, and the suffix only whose errors are reported."""
    check_size(name, len(data))
    if is_workbook(data):
        return _from_sheets(name, data, inputs, today)
    text = read_text(name, data, inputs.reading)
    if not text.strip():
        raise Refusal(Fault(name, "the file is empty. Write an event in it, with at least its type and person."))
    suffix = name.lower().rpartition(".")[2]
    try:
        raw_events = _written_events(name, text)
    except NotYaml as refusal:
        if suffix in ("json", "yaml", "yml") or text.lstrip()[0] in "[{":
            raise Refusal(*refusal.faults) from None
        return _from_sheets(name, data, inputs, today)
    if suffix in ("csv", "tsv") and not any(key(field) == "type" for event in raw_events for field in event.fields):
        return _from_sheets(name, data, inputs, today)
    return _events(name, raw_events, inputs, today, Faults())


def _written_events(name: str, text: str) -> list[RawEvent]:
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


def _from_sheets(name: str, data: bytes, inputs: ReadingInputs, today: date) -> list[Event] | Wishes:
    if is_far_too_long(data):
        raise Refusal(Fault(name, f"too many rows: the limit is {MOST_EVENTS:,} events a file. Split the file."))
    sheets, faults = read_sheets(name, data, inputs.reading), Faults()
    if tables := event_tables(sheets, inputs.reading, faults):
        return _events(name, [raw for table in tables for raw in in_rows(table)], inputs, today, faults)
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


def _events(name: str, raw_events: list[RawEvent], inputs: ReadingInputs, today: date, faults: Faults) -> list[Event]:
    check_event_count(name, len(raw_events))
    if not raw_events:
        faults.add(name, "there is no event in it. Write one, with at least its type and person.")
    return events_from(raw_events, inputs, today, faults)
