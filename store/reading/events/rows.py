"""Events as the rows of a table, such as the list of leave that a personnel system exports."""

import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from planner.domain import Fault, Message, Person, counting, joined, way_out
from replanner.record.event import VOID, Listed
from store.reading.events.list_columns import ListColumns, kind_in_heading
from store.reading.events.list_remarks import changes_leave, could_change_leave, doubts_approval, range_ends
from store.reading.events.reader import RawEvent, given_twice
from store.reading.events.vocabulary import ALL_FIELDS, event_type
from store.reading.limits import Faults, check_event_count
from store.reading.settings import ReadingSettings
from store.reading.sheet import Sheet, column_letters
from store.reading.tables import Layout, Table, header_row, is_total
from store.reading.tables.headings import is_week
from store.reading.tables.meaning import is_status, is_withdrawn, not_understood, qualifies, read_status
from store.reading.text import excerpt, key
from store.reading.values import is_blank

_BESIDE = ("status", "day_count", "first_name")
EVENT_ROWS = Layout(("type",), (*ALL_FIELDS[1:], *_BESIDE), timed=True)
_BY_EVENT = Layout(("event", "person"), (*ALL_FIELDS, *_BESIDE), timed=True)
_OF_ONE_KIND = Layout(("person",), (*ALL_FIELDS, *_BESIDE), timed=True)  # with headings such as `Urlaub von`
_WHOLE_DAY = re.compile(r"no?|nein|false|0|(full|whole|all)(day)?|ganztags|ganztagig|ganzertag")
_MOST_CELLS = 12


def event_tables(sheets: Sequence[Sheet], reading: ReadingSettings, faults: Faults) -> list[Table]:
    tables = []
    for sheet in (sheet for sheet in sheets if not sheet.hidden):
        for layout in (EVENT_ROWS, _BY_EVENT, _OF_ONE_KIND):
            header = header_row(sheet, layout, reading)
            if header is not None and (layout != _OF_ONE_KIND or any(map(kind_in_heading, sheet.rows[header]))):
                tables.append(Table(sheet, header, layout, reading, faults))
                break
    return tables


def in_rows(table: Table, people: Sequence[Person] = (), *, with_void: bool = False) -> Iterator[RawEvent]:
    """Rows that are rejected or cancelled come only `with_void`. A column of the sender's own is left to `close`."""
    check_event_count(table.sheet.file, len(table.rows))
    if _runs_down(table):
        yield _field_and_value_rows(table)
        return
    for row in table.skipped:
        words = " ".join(table.sheet.rows[row]).split()
        if not words[0].startswith(("#", "//")) and not is_total(words[0]) and any(map(event_type, words[1:])):
            said = "this note may be meant as an event. Fill in its columns, or remove it."
            table.faults.add(table.place(row), Message("event.in-a-note", said))
    yield from (raw for raw in _Rows(table, people).events() if with_void or not raw.is_void)
    table.close()


class _Rows:
    """Reads the rows of one table, and refuses what stands round them that could change their leave."""

    def __init__(self, table: Table, people: Sequence[Person]) -> None:
        self._table, self._sheet, self._list = table, table.sheet, ListColumns(table, people)
        others = [column for column in table.columns if column not in (*_BESIDE, *self._list.of_people)]
        self._fields = [column for column in others if column in ALL_FIELDS or _is_misspelt(column)]
        self._unknown = [column for column in others if column not in self._fields]
        self._leave: list[int] = []  # the rows that enter some, or ask for it
        self._remarks: list[int] = []

    def events(self) -> Iterator[RawEvent]:
        """The name of the sheet, or a line such as `Rejected`, is the status of the rows below that have none."""
        table, sheet = self._table, self._sheet
        titles = [(sheet.file, PurePath(sheet.file).stem), (sheet.title, sheet.name)]
        section, heading_row = sheet.name if is_status(sheet.name) else "", None
        edge = min(table.columns.values())
        data, has_unstated = set(table.rows), False
        for row in sorted([*(row for row in range(table.header) if any(sheet.rows[row])), *data, *table.skipped]):
            first, *others = dict.fromkeys(filter(None, sheet.rows[row]))
            if not others and is_status(first) and first in sheet.rows[row][: edge + 1]:
                section, heading_row = first, row
                titles.append((sheet.place(row), first))
            elif row not in data:
                titles += [] if first.startswith(("#", "//")) else [(sheet.place(row), t) for t in (first, *others)]
            elif not others and doubts_approval(first):
                table.faults.add(sheet.place(row), _decisive_title(first))
            else:
                if heading_row is not None and is_blank(table.peek(row, "status")):
                    sheet.use([heading_row])
                    titles, heading_row = [one for one in titles if one[0] != sheet.place(heading_row)], None
                yield (raw := self._event(row, section))
                has_unstated |= raw.status == "unstated" and row in self._leave[-1:]
        if has_unstated:
            table.faults.extend(Fault(place, _decisive_title(text)) for place, text in titles if doubts_approval(text))
        self._check_unknown_columns()
        self._name_remarks()

    def _event(self, row: int, section: str) -> RawEvent:
        table = self._table
        fields = {column: _without_midnight(table.text(row, column)) for column in self._fields}
        if self._list.kind and "type" not in fields:
            fields["type"] = self._list.kind
        if _WHOLE_DAY.fullmatch(key(fields.get("half", ""))):
            del fields["half"]
        fields["person"], disagreement = self._list.person(row)
        # Leave is granted or not, but nobody approves an illness.
        is_leave = event_type(kind := fields.get("type") or fields.get("event", "")) in ("absence", "request", None)
        status = self._status(row, section, needed=is_leave and event_type(kind) != "request")
        named = next(iter(self._list.of_people), "person")
        if status in VOID:
            fields["person"] = "" if disagreement else fields["person"]
        else:
            if disagreement:
                table.fault(row, named, disagreement)
            if is_leave and kind:
                self._leave.append(row)
            self._check_dated(row, fields, needed=row in self._leave[-1:] or status != "unstated")
            self._check_remark(row, fields.get("note", ""), is_leave=is_leave)
        places = {column: table.place(row, column) for column in (*fields, *_BESIDE)}
        places["person"] = table.place(row, named)
        # The count only bears out the dates, and so is still named as ignored.
        count = table.peek(row, "day_count")
        count = "" if is_blank(count) or status in VOID else count
        list_id = fields["id"] if self._list.has_request_ids and not is_blank(fields["id"]) else ""
        return RawEvent(table.place(row), fields, places, status, count, list_id)

    def _status(self, row: int, section: str, *, needed: bool) -> Listed:
        table = self._table
        text = table.text(row, "status")
        if key(text) in ("no", "nein"):  # it may yet be approved, or never
            return "unapproved"
        if section and is_blank(text):
            text, status = section, read_status(section)
        elif "status" not in table.columns or not (read := table.status(row, needed=needed)):
            return "unstated"
        else:
            status = read
        return status if status != "void" else "cancelled" if is_withdrawn(text) else "rejected"

    def _check_dated(self, row: int, fields: dict[str, str], *, needed: bool) -> None:
        """An illness with no date is today's, as is an `absence` in a table of rosterd's own words. Leave never is."""
        table, kind = self._table, event_type(fields.get("type", ""))
        if kind not in (None, "absence", "request", "illness"):
            return
        cells, headings = self._sheet.rows[row], [*map(key, self._sheet.rows[table.header])]
        is_plain = "absence" in map(key, cells) and "person" in headings and "status" not in table.columns
        others = ((column, table.peek(row, column)) for column in self._unknown)
        is_dated = any(text and (is_week(column) or range_ends(text)) for column, text in others)
        if (is_dated or (needed and not is_plain)) and all(is_blank(fields.get(end, "")) for end in ("from", "date")):
            words = (
                'this row has no first day. Give it in a column "from", '
                "or say which column that is under reading.columns in rosterd.yaml."
            )
            table.fault(row, "from", Message("list.no-date", words))

    def _check_remark(self, row: int, note: str, *, is_leave: bool) -> None:
        if qualifies(note) or (is_leave and changes_leave(note)):
            words = (
                'the note "{text}" could change what the row means. Put that into from, to, half or status, '
                "or set the column to ignore under reading.columns in rosterd.yaml."
            )
            self._table.fault(row, "note", Message("event.decisive-note", words, text=excerpt(note)))
        elif not is_blank(note) and (is_leave or changes_leave(note)):
            self._remarks.append(row)

    def _name_remarks(self) -> None:
        """No list of words finds every remark that matters."""
        cells = [self._sheet.cell_name(row, self._table.columns["note"]) for row in self._remarks]
        if cells:
            one = "{count} remark is only kept as a note, and changes no date or status: {cells}."
            several = "{count} remarks are only kept as notes, and change no date or status: {cells}."
            listed = joined([*cells[:_MOST_CELLS], *["..."] * (len(cells) > _MOST_CELLS)], ", ")
            said = counting("list.remarks", len(cells), one, several, cells=listed)
            self._sheet.tally.notes.append(Fault(self._sheet.title, said))

    def _check_unknown_columns(self) -> None:
        table, headings = self._table, self._sheet.rows[self._table.header]
        unheaded = (n for n, heading in enumerate(headings) if not heading)
        for n in (*(table.columns[column] for column in self._unknown), *unheaded):
            texts = {text for row in self._leave if not is_blank(text := self._sheet.rows[row][n])}
            if texts and could_change_leave(headings[n], texts):
                table.faults.add(self._sheet.place(table.header, n), not_understood(headings[n] or column_letters(n)))


def _decisive_title(text: str) -> Message:
    words = (
        '"{text}" could mean that this leave is not approved. Add a column "status", '
        "or give one for every row under reading.layouts in rosterd.yaml."
    )
    return Message("list.decisive-title", words, text=excerpt(text))


def _is_misspelt(column: str) -> bool:
    return way_out(column[:80], ALL_FIELDS).startswith("Did") and not re.search("reported|received|created", column)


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
