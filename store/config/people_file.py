"""The table of people as a file in which one row is changed or added. All other lines stay as they were written."""

import codecs
import csv
import io
import re
from collections.abc import Mapping

from planner.domain import refused
from store.reading import Faults, ReadingSettings
from store.reading.formats import csv_bytes, read_sheets, read_text
from store.reading.formats.delimited import separator_of
from store.reading.formats.layouts import layout_for
from store.reading.formats.workbooks import is_workbook
from store.reading.tables import PEOPLE, find_table


class PeopleFile:
    """Its rows by their numbers in the file, each with its cells by the columns' usual names."""

    def __init__(self, name: str, data: bytes, reading: ReadingSettings) -> None:
        self.name, self._data = name, data
        self._table = table = find_table(read_sheets(name, data, reading), PEOPLE, reading, Faults())
        self._text = "" if is_workbook(data) else read_text(name, data, reading)
        self._separator = "" if layout_for(name, reading) else separator_of(self._text)
        self.headings = {column: table.sheet.rows[table.header][n] for column, n in table.columns.items()}
        self.rows = {row: {column: table.text(row, column) for column in table.columns} for row in table.rows}

    @property
    def is_editable(self) -> bool:
        """A workbook would lose its formulas and its look, and a file with a layout has other cells than were read."""
        return bool(self._separator)

    def with_row(self, row: int | None, cells: Mapping[str, str]) -> bytes:
        """None adds one. A column that the file lacks is added, if its cell is filled."""
        if not self.is_editable:
            words = (
                "{file} is no CSV file, so it cannot be edited here. The scheduler can upload a new one under Files."
            )
            raise refused("", "people.not-editable", words, file=self.name)
        table, lines = self._table, self._text.split("\n")
        new = [column for column, cell in cells.items() if cell and column not in table.columns]
        width = max(n for n, heading in enumerate(table.sheet.rows[table.header]) if heading) + 1
        places = table.columns | {column: width + n for n, column in enumerate(new)}
        old = {} if row is None else self.rows[row]
        changed = {places[column]: _guarded(cell) for column, cell in cells.items() if cell != old.get(column, "")}
        if row is None:
            end = self._lines_of(max(self.rows, default=table.header)).stop
            lines[end:end] = [self._changed([], changed, width + len(new))]
        else:
            lines[self._lines_of(row)] = [self._changed(lines[self._lines_of(row)], changed, width + len(new))]
        if new:
            head = self._lines_of(table.header)
            lines[head] = [self._changed(lines[head], {places[column]: column for column in new}, 0)]
        return self._encoded("\n".join(lines).rstrip("\n") + "\n")

    def _lines_of(self, row: int) -> slice:
        starts = self._table.sheet.lines
        return slice(starts[row] - 1, starts[row + 1] - 1)

    def _changed(self, lines: list[str], cells: Mapping[int, str], width: int) -> str:
        written = next(csv.reader(io.StringIO("\n".join(lines)), delimiter=self._separator, skipinitialspace=True), [])
        width = max(width, len(written), *(n + 1 for n in cells))
        row = [cells.get(n, written[n] if n < len(written) else "") for n in range(width)]
        return csv_bytes([row], self._separator).decode().removesuffix("\n")

    def _encoded(self, text: str) -> bytes:
        """As UTF-8, with the mark by which Excel knows that, unless the file was UTF-8 without one."""
        was_plain = self._data.decode(errors="replace").encode() == self._data and not self._data.startswith(
            codecs.BOM_UTF8
        )
        return text.replace("\n", "\r\n" if b"\r" in self._data else "\n").encode("utf-8" if was_plain else "utf-8-sig")


def _guarded(cell: str) -> str:
    """So that a spreadsheet takes it for no formula. Reading takes the guard off again."""
    return re.sub(r"^(?='*(?:[=+@]|-(?![\d.]*$)))", "'", cell)
