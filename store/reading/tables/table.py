"""Tables with named columns, found among titles, blank rows, totals and footnotes."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from planner.domain import MOST_DAYS_IN_PERIOD, Fault, Message, Period, Refusal, joined, refused, way_out
from store.reading.ignored import in_words
from store.reading.limits import Faults
from store.reading.settings import ReadingSettings
from store.reading.sheet import Sheet, column_letters
from store.reading.tables.headings import columns_in, is_divider, is_error, is_prose, is_remark, is_total
from store.reading.tables.meaning import Status, could_change_a_row, not_understood, read_status
from store.reading.text import Unreadable, excerpt, fold, key, quoted
from store.reading.values import WEEKDAYS, DateReader, date_parts, is_blank, is_weekday
from store.reading.values.dates import has_time, only_days, wrong_weekday

T = TypeVar("T")
_MOST_TITLE_ROWS = 50
_DATE_COLUMNS = ("date", "from", "to", "days")
_WORDED_COLUMNS = ("status", "type", "half", "leave_kind")
_WEEKDAY_HEADINGS = ("", "day", "weekday", "dayofweek", "tag", "wochentag")


@dataclass(frozen=True)
class Layout:
    """The columns that a kind of table has."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    daily: bool = False  # it has rows for day after day
    timed: bool = False  # its reader knows what to do with a time of day

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional


class Table:
    """The rows below a header, by column name. Its readers add to `faults` and carry on, to find them all at once."""

    def __init__(self, sheet: Sheet, header: int, layout: Layout, reading: ReadingSettings, faults: Faults) -> None:
        self.sheet, self.header, self.faults = sheet, header, faults
        headings = columns_in(sheet.rows[header], layout.columns, reading, lenient=sheet.lenient)
        self._layout, self._local_words = layout, {key(word): ours for word, ours in reading.values.items()}
        self._unasked = {n for n, text in enumerate(sheet.rows[header]) if text and not headings[n]}
        self.columns: dict[str, int] = {}
        for column, heading in enumerate(headings):
            if heading in self.columns and (header, column) not in sheet.merged:
                words = 'there are two columns "{text}". Remove one.'
                faults.add(sheet.place(header, column), Message("table.column-twice", words, text=excerpt(heading)))
            elif heading:
                self.columns.setdefault(heading, column)
        self.skipped: list[int] = []  # rows that were taken for totals and footnotes
        self.rows = self._data_rows(max(column for column, text in enumerate(sheet.rows[header]) if text) + 1)
        sheet.use([header], (n for n, heading in enumerate(headings) if heading in layout.columns))
        sheet.use(self.skipped)
        sheet.tally.notes += self._skipped()
        dated = [column for column in _DATE_COLUMNS if column in self.columns]
        self.dates = DateReader.of((self.peek(row, c) for row in self.rows for c in dated), reading, daily=layout.daily)
        for name in (name for name in dated if name in layout.columns and not layout.timed):
            for row in self.rows:
                if has_time(text := self.peek(row, name)):
                    self.doubt(row, name, only_days(text))

    def _data_rows(self, width: int) -> list[int]:
        sheet, rows, heading = self.sheet, [], self.sheet.rows[self.header]
        for row in range(self.header + 1, len(sheet.rows)):
            cells = sheet.rows[row]
            if not (first := next(filter(None, cells), "")):
                continue
            if cells == heading:
                sheet.use([row])
            elif _is_no_data(cells, first):
                self.skipped.append(row)
            elif sheet.lines and any(cells[width:]):
                words = "there are more cells than headings. Put quotes round a cell that holds the separator."
                self.faults.add(sheet.place(row, width), Message("table.too-many-cells", words))
            elif not all(map(is_blank, cells[:width])):
                rows.append(row)
        while rows and len(self.columns) > 1 and self._is_footnote(rows[-1]):
            self.skipped.append(rows.pop())
        return rows

    def _is_footnote(self, row: int) -> bool:
        filled = set(self.sheet.rows[row]) - {""}
        return len(filled) == 1 and is_prose(text := filled.pop()) and not re.match(r"\S*\d\S*[,;\t ]", text)

    def peek(self, row: int, column: str) -> str:
        """A look at a cell, which does not make it count as used."""
        text = self.sheet.rows[row][self.columns[column]] if column in self.columns else ""
        return self._local_words.get(key(text), text) if column in _WORDED_COLUMNS else text

    def text(self, row: int, column: str) -> str:
        if column in self.columns:
            self.sheet.tally.used[row].add(self.columns[column])
        return self.peek(row, column)

    def status(self, row: int, *, needed: bool = True) -> Status | None:
        return (self.required if needed else self.optional)(row, "status", read_status)

    def doubt(self, row: int, column: str, message: str) -> None:
        self.sheet.doubt(self.faults, self.place(row, column), message)

    def close(self) -> None:
        """Ends the reading. A column that nobody has asked for is refused if it could change what a row means."""
        sheet, named = self.sheet, {n: name for name, n in self.columns.items()}
        for n, heading in enumerate(sheet.rows[self.header]):
            if n in self._unasked or named.get(n) in self._layout.columns or (self.header, n) in sheet.merged:
                continue
            texts = {row: text for row in self.rows if not is_blank(text := sheet.rows[row][n])}
            if any(n in sheet.tally.used.get(row, ()) for row in self.rows):
                sheet.use([self.header], [n])
            elif texts and all(map(is_weekday, texts.values())) and key(heading) in _WEEKDAY_HEADINGS:
                self._check_weekdays(n, texts)
            elif texts and could_change_a_row(heading, set(texts.values())):
                sheet.doubt(self.faults, sheet.place(self.header, n), not_understood(heading or column_letters(n)))

    def _check_weekdays(self, column: int, texts: dict[int, str]) -> None:
        for row, text in texts.items():
            with suppress(Unreadable):  # the date's own reader reports that
                day = self.dates.day(self.peek(row, "date") or self.peek(row, "from"))
                if WEEKDAYS[fold(text).rstrip(".")] != day.weekday():
                    self.sheet.doubt(self.faults, self.sheet.place(row, column), wrong_weekday(text, day))

    def place(self, row: int, column: str = "") -> str:
        return self.sheet.place(row, self.columns.get(column))

    def fault(self, row: int, column: str, message: str) -> None:
        self.faults.add(self.place(row, column), message)

    def optional(self, row: int, column: str, read: Callable[[str], T]) -> T | None:
        """None if the cell is empty or at fault."""
        text = self.text(row, column)
        try:
            if is_error(text):
                words = "the formula here has failed or was never calculated. Type the value in."
                raise Unreadable(Message("cell.formula", words))
            return read(text) if text else None
        except Unreadable as error:
            if not is_blank(text):
                self.fault(row, column, error.message)
            return None

    def required(self, row: int, column: str, read: Callable[[str], T]) -> T | None:
        """None if the cell is at fault."""
        value = self.optional(row, column, read)
        if value is None and is_blank(self.text(row, column)):
            words = '"{column}" is empty. Fill it in, or remove the row.'
            self.fault(row, column, Message("cell.empty", words, column=column))
        return value

    def day(self, row: int, column: str = "date") -> date | None:
        return self.required(row, column, self.dates.day)

    def notes(self) -> list[str]:
        return in_words(self._skipped())

    def _skipped(self) -> list[Fault]:
        texts = ((row, next(filter(None, self.sheet.rows[row]))) for row in sorted(self.skipped))
        words = '"{text}" was taken for a total or a note, and skipped.'
        return [Fault(self.place(row), Message("table.skipped", words, text=excerpt(text))) for row, text in texts]


def ends_first(first: date, last: date) -> Message:
    words = "it ends on {last:%F}, before it starts on {first:%F}. Mend one of the dates."
    return Message("table.ends-first", words, first=first, last=last)


def range_of_days(first: date, last: date) -> list[date]:
    """Those of a row that has a first and a last."""
    if last < first:
        raise Unreadable(ends_first(first, last))
    if (days := len(Period(first, last))) > MOST_DAYS_IN_PERIOD:
        words = "{first:%F} to {last:%F} is {days} days, and the limit is {most}. Split it."
        raise Unreadable(
            Message("table.too-many-days", words, first=first, last=last, days=days, most=MOST_DAYS_IN_PERIOD)
        )
    return [*Period(first, last).days]


def runs_into_next(last: date) -> Message:
    words = (
        "{last:%F} could be its last day, or the day on which it is handed over. "
        "Give the day on which its last duty begins."
    )
    return Message("table.open-end", words, last=last)


def _is_no_data(cells: Sequence[str], first: str) -> bool:
    """Totals, comments and units. A row of data may begin with such a word too, so the rest must fit."""
    if is_divider(first) and set(cells) <= {first, ""}:
        return True
    if is_total(first):
        others = (text for text in cells if text != first)
        return all(re.match(r"[-+#=\d]|$", text) and not (len(text) > 5 and date_parts(text)) for text in others)
    if is_remark(first) and not re.fullmatch(r"#\w+", first):
        return first.startswith(("#", "//")) or all(map(is_remark, filter(None, cells))) or len(set(cells) - {""}) <= 2
    return first[0] in "([" and all(re.fullmatch(r"[(\[].*[)\]]|", text) for text in cells)


def header_row(sheet: Sheet, layout: Layout, reading: ReadingSettings) -> int | None:
    """The first of the rows that name every required column and most of the others."""
    best, most = None, 0
    for row, cells in _top_rows(sheet):
        named = set(columns_in(cells, layout.columns, reading, lenient=sheet.lenient))
        if named.issuperset(layout.required) and (count := len(named.intersection(layout.columns))) > most:
            best, most = row, count
    return best


def _top_rows(sheet: Sheet) -> Iterable[tuple[int, Sequence[str]]]:
    if sheet.header is not None:
        return [(sheet.header, sheet.rows[sheet.header])]
    filled = ((row, cells) for row, cells in enumerate(sheet.rows) if any(cells))
    return (numbered for _, numbered in zip(range(_MOST_TITLE_ROWS), filled, strict=False))


def find_table(sheets: Sequence[Sheet], layout: Layout, reading: ReadingSettings, faults: Faults) -> Table:
    """The one visible sheet that has these columns. Of several, it is the one that is named like the file."""
    found = [(s, row) for s in sheets if not s.hidden and (row := header_row(s, layout, reading)) is not None]
    if not found:
        raise Refusal(missing_columns(sheets[0], layout.required or layout.optional[:2], reading))
    if len(found) > 1:
        named = [(sheet, row) for sheet, row in found if key(sheet.name) == key(sheet.file.rpartition(".")[0])]
        if not named:
            names = joined((quoted(sheet.name) for sheet, _ in found), " and ")
            words = "the sheets {names} each hold such a table. Keep one, or hide the rest."
            raise refused(sheets[0].file, "table.on-several-sheets", words, names=names)
        found = named
    return Table(*found[0], layout, reading, faults)


def missing_columns(sheet: Sheet, required: Collection[str], reading: ReadingSettings) -> Fault:
    rows = [(row, columns_in(cells, required, reading)) for row, cells in _top_rows(sheet)]
    row, named = max(rows, key=lambda one: (len(set(required).intersection(one[1])), len(set(one[1])) > 2))
    missing = [column for column in required if column not in named]
    near = [h for h in named if h not in required and way_out(h[:40], missing).startswith("Did")]
    said = [
        Message("table.no-column", "there is no column {columns}.", columns=joined(map(quoted, missing), " or ")),
        *(Message("table.misspelt", 'Is "{text}" misspelt?', text=excerpt(heading)) for heading in near[:1]),
        Message("table.needs", "The header row needs {columns}.", columns=", ".join(required)),
        Message(
            "table.say-which", "Other headings can be named under reading.columns or reading.layouts in rosterd.yaml."
        ),
    ]
    return Fault(sheet.place(row), joined(said, " "))
