"""Events as the rows of a table, such as the list of leave that a personnel system exports."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from planner.domain import Fault, Message, counting, way_out
from store.reading.events.reader import RawEvent, given_twice
from store.reading.events.vocabulary import ALL_FIELDS, event_type
from store.reading.limits import Faults, check_event_count
from store.reading.settings import ReadingSettings
from store.reading.sheet import Sheet
from store.reading.tables import Layout, Table, header_row, is_total
from store.reading.tables.meaning import qualifies, read_status
from store.reading.text import excerpt, key
from store.reading.values import is_blank

_BESIDE = ("status", "day_count", "first_name")
EVENT_ROWS = Layout(("type",), (*ALL_FIELDS[1:], *_BESIDE), timed=True)
_WHOLE_DAY = re.compile(r"no?|nein|false|0|(full|whole|all)(day)?|ganztags|ganztagig|ganzertag")


def event_tables(sheets: Sequence[Sheet], reading: ReadingSettings, faults: Faults) -> list[Table]:
    tables = []
    for sheet in sheets:
        for layout in (EVENT_ROWS, Layout(("event", "person"), (*ALL_FIELDS, *_BESIDE), timed=True)):
            if not sheet.hidden and (header := header_row(sheet, layout, reading)) is not None:
                tables.append(Table(sheet, header, layout, reading, faults))
                break
    return tables


def in_rows(table: Table) -> Iterator[RawEvent]:
    """Rows that are rejected or cancelled yield nothing. A column of the sender's own is left to `Table.close`."""
    check_event_count(table.sheet.file, len(table.rows))
    if _runs_down(table):
        yield _field_and_value_rows(table)
        return
    for row in table.skipped:
        words = " ".join(table.sheet.rows[row]).split()
        if not words[0].startswith(("#", "//")) and not is_total(words[0]) and any(map(event_type, words[1:])):
            said = "this note may be meant as an event. Fill in its columns, or remove it."
            table.faults.add(table.place(row), Message("event.in-a-note", said))
    columns = [c for c in table.columns if c in ALL_FIELDS or (c not in _BESIDE and _is_misspelt(c))]
    void = 0
    for row in table.rows:
        if "status" in table.columns and table.status(row, needed=_needs_status(table, row)) == "void":
            void += 1
        else:
            yield _row(table, row, columns)
    if void:
        rest = "If it was entered earlier, cancel that event."
        one = f"{{count}} row is rejected or cancelled, and enters nothing. {rest}"
        several = f"{{count}} rows are rejected or cancelled, and enter nothing. {rest}"
        table.sheet.tally.notes.append(Fault(table.sheet.title, counting("event.void-rows", void, one, several)))
    table.close()


def _is_misspelt(column: str) -> bool:
    return way_out(column[:80], ALL_FIELDS).startswith("Did") and not re.search("reported|received|created", column)


def _needs_status(table: Table, row: int) -> bool:
    """Leave is granted or not, but nobody approves an illness."""
    return event_type(table.peek(row, "type")) in ("absence", None)


def _row(table: Table, row: int, columns: list[str]) -> RawEvent:
    fields = {column: _without_midnight(table.text(row, column)) for column in columns}
    if _WHOLE_DAY.fullmatch(key(fields.get("half", ""))):
        del fields["half"]
    if (given := table.text(row, "first_name")) and given not in fields.get("person", given):
        fields["person"] = f"{given} {fields['person']}"
    if qualifies(note := fields.get("note", "")):
        words = 'the note "{text}" could change what the row means. Put it into a column headed status or half.'
        table.fault(row, "note", Message("event.decisive-note", words, text=excerpt(note)))
    raw = RawEvent(table.place(row), fields, {column: table.place(row, column) for column in (*columns, *_BESIDE)})
    # The count only bears out the dates, and so is still named as ignored.
    count = table.peek(row, "day_count")
    return replace(raw, status=table.optional(row, "status", read_status), day_count="" if is_blank(count) else count)


def _without_midnight(text: str) -> str:
    """Spreadsheets write a whole day as its midnight."""
    return re.sub(r"(?<=\d)[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? AM)$", "", text)


def _runs_down(table: Table) -> bool:
    """Field names down one column and their values beside them, as on a form."""
    heading, column = table.sheet.rows[table.header], table.columns.get("type", 0)
    return column + 1 < len(heading) and event_type(heading[column + 1]) is not None and not any(heading[column + 2 :])


def _field_and_value_rows(table: Table) -> RawEvent:
    sheet, column = table.sheet, table.columns.get("type", 0)
    sheet.tally.used.clear()
    sheet.tally.notes.clear()
    rows = [
        row for row, cells in enumerate(sheet.rows) if cells[column] and cells[column + 1] not in ("", cells[column])
    ]
    for row in rows:
        if sum(sheet.rows[other][column] == sheet.rows[row][column] for other in rows) > 1:
            table.faults.add(sheet.place(row, column), given_twice(sheet.rows[row][column]))
    sheet.use(rows, (column, column + 1))
    fields = {sheet.rows[row][column]: _without_midnight(sheet.rows[row][column + 1]) for row in rows}
    return RawEvent(sheet.title, fields, {sheet.rows[row][column]: sheet.place(row, column + 1) for row in rows})
