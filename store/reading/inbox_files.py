"""Reads a file from the inbox or from `apply`: events, or a request grid."""

import json
import re
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from planner.domain import Fault, Message, Refusal, refused
from replanner.record import Event
from store.reading.events import RawEvent, event_tables, in_json, in_rows, in_typed_lines, in_yaml
from store.reading.events.reader import events_from
from store.reading.formats import NotYaml, is_workbook, read_sheets, read_text
from store.reading.formats.delimited import read_delimited
from store.reading.grids import Wishes, WishReader
from store.reading.ignored import sheet_notes
from store.reading.limits import MOST_EVENTS, Faults, check_event_count, check_size, grouped, is_far_too_long
from store.reading.places import in_column, on_line
from store.reading.settings import ReadingInputs, ReadingSettings
from store.reading.sheet import Sheet
from store.reading.tables import Layout, header_row, unknown_list
from store.reading.text import key
from store.reading.values import PersonNames

_NOT_FOR_THE_INBOX = {
    ("date", "duty", "person"): Message(
        "advice.roster-or-events", "If it is a roster, use `rosterd import`. If these are events, add the column."
    ),
    ("person", "from"): Message(
        "advice.add-type",
        "Add it, to say what kind of event each row is, or give it under reading.layouts in rosterd.yaml.",
    ),
}


class InboxReading(NamedTuple):
    """What a file holds, and how it was read. There may be no event, if all of its rows are rejected ones."""

    content: list[Event] | Wishes
    read_as: tuple[Fault, ...] = ()  # what each sheet was taken for
    notes: tuple[Fault, ...] = ()  # what was ignored or assumed
    void: tuple[Event, ...] = ()  # the leave that a list has as rejected or cancelled

    @property
    def events(self) -> list[Event]:
        """All that there is to enter. What no longer holds comes first, to make way for the rest."""
        return [*self.void, *self.content] if isinstance(self.content, list) else []


def read_inbox_file(name: str, data: bytes, inputs: ReadingInputs, today: date) -> list[Event] | Wishes:
    return read_with_notes(name, data, inputs, today).content


def read_with_notes(name: str, data: bytes, inputs: ReadingInputs, today: date) -> InboxReading:
    """Events or a grid. The content decides which, and the suffix only whose errors are reported."""
    check_size(name, len(data))
    if is_workbook(data):
        return _from_sheets(name, data, inputs, today)
    text = read_text(name, data, inputs.reading)
    if not text.strip():
        raise refused(
            name, "inbox.empty", "the file is empty. Write an event in it, with at least its type and person."
        )
    suffix = name.lower().rpartition(".")[2]
    try:
        raw_events = _written_events(name, text, inputs.reading)
    except NotYaml as refusal:
        if suffix in ("json", "yaml", "yml") or text.lstrip()[0] in "[{":
            raise Refusal(*refusal.faults) from None
        return _from_sheets(name, data, inputs, today)
    if suffix in ("csv", "tsv") and not any(key(field) == "type" for event in raw_events for field in event.fields):
        return _from_sheets(name, data, inputs, today)
    check_event_count(name, len(raw_events))
    if not raw_events:
        raise _no_event(name)
    return InboxReading(events_from(raw_events, inputs, today))


def _written_events(name: str, text: str, reading: ReadingSettings) -> list[RawEvent]:
    text = re.sub(r"(?m)^ *//.*", "", text)
    if text.lstrip().startswith(("[", "{")):
        try:
            return in_json(name, text)
        except json.JSONDecodeError as error:
            try:  # YAML forgives what hands do to JSON: a last comma, single quotes, none at all
                return in_yaml(name, text.translate({0x201C: '"', 0x201D: '"', 0x201E: '"', 9: " "}))
            except NotYaml:
                words = "this is not valid JSON: {why}. Check the brackets, commas and quotes."
                place = in_column(on_line(name, error.lineno), error.colno)
                raise NotYaml(Fault(place, Message("json.invalid", words, why=error.msg.lower()))) from None
        except RecursionError:
            raise refused(name, "json.too-deep", "values are nested too deeply. Check the brackets.") from None
    try:
        return in_yaml(name, text)
    except NotYaml:
        if not _is_table(name, text, reading) and (typed := in_typed_lines(name, text)):
            return typed
        raise


def _is_table(name: str, text: str, reading: ReadingSettings) -> bool:
    """Rows that are parted by tabs would pass for sentences too."""
    if "\t" in text and not is_far_too_long(text.encode()):
        with suppress(Refusal):
            return header_row(read_delimited(name, text), Layout(("type", "person")), reading) is not None
    return False


def _from_sheets(name: str, data: bytes, inputs: ReadingInputs, today: date) -> InboxReading:
    if is_far_too_long(data):
        words = "too many rows: the limit is {most:,} events a file. Split the file."
        raise refused(name, "inbox.too-many-rows", words, most=MOST_EVENTS)
    sheets, faults = read_sheets(name, data, inputs.reading), Faults()
    if tables := event_tables(sheets, inputs.reading, faults):
        raw_events = [raw for table in tables for raw in in_rows(table, inputs.department.people, with_void=True)]
        check_event_count(name, len(raw_events))
        if not raw_events and not any(table.rows for table in tables):
            faults.extend(_no_event(name).faults)
        how = Message("inbox.as-list", "read as a list of events, one in each row.")
        read_as = tuple(Fault(table.sheet.title, how) for table in tables)
        events = events_from(raw_events, inputs, today, faults)
        void = tuple(event for event in events if event.is_void)
        notes = (*sheet_notes(sheets), *_passed_over(raw_events, void))
        return InboxReading([event for event in events if not event.is_void], read_as, notes, void)
    _refuse_other_lists(sheets, inputs)
    wishes = WishReader(inputs.department, inputs.reading).find(sheets)
    if wishes is None:
        words = (
            "this is neither an event nor a request grid. "
            "An event has lines such as `type: absence` and `person: P07`, or a header row with type and person. "
            "A grid has a date column and a column for each person."
        )
        raise refused(name, "inbox.unknown", words)
    how = Message("inbox.as-grid", "read as a request grid.")
    read_as = tuple(Fault(sheet.title, how) for sheet in sheets if sheet.tally.used)
    return InboxReading(wishes, read_as, (*sheet_notes(sheets),))


def _passed_over(raw_events: list[RawEvent], void: tuple[Event, ...]) -> list[Fault]:
    """A row that does not hold need not be readable, but then it cannot be held against the record."""
    read = {event.place for event in void}
    words = (
        "this row is rejected or cancelled, and was skipped: it is no leave, or not readable as such. "
        "If it was entered earlier, cancel that event."
    )
    skipped = (raw.place for raw in raw_events if raw.is_void and raw.place not in read)
    return grouped([Fault(place, Message("list.void-row", words)) for place in skipped])


def _refuse_other_lists(sheets: list[Sheet], inputs: ReadingInputs) -> None:
    sheet = next((sheet for sheet in sheets if not sheet.hidden), sheets[0])
    for columns, advice in _NOT_FOR_THE_INBOX.items():
        if header_row(sheet, Layout(columns), inputs.reading) is not None:
            raise refused(sheet.file, "inbox.no-type", 'there is no column "type". {advice}', advice=advice)
    if header_row(sheet, Layout(("date", "wish")), inputs.reading) is None:
        is_person = PersonNames(inputs.department.people).candidates
        if fault := unknown_list(sheet, ("type", "person", "from", "to"), [is_person], inputs.reading):
            raise Refusal(fault)


def _no_event(name: str) -> Refusal:
    return refused(name, "inbox.no-event", "there is no event in it. Write one, with at least its type and person.")
