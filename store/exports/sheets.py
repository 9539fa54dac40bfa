"""The look that all workbooks share: colours, titles, tables and print set-up. Text is always written as text."""

import io
from collections.abc import Container, Iterable, Sequence
from datetime import date, datetime
from typing import Any

import xlsxwriter

from store.language import Wording

Cell = str | float | date
Worksheet = Any

HEADER_ROW = 3  # below the title, the imprint and the legend
_INK, _LINE = "#1F3A5F", "#C9D1DB"
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 16, "font_color": _INK},
    "note": {"font_color": "#555F6B", "valign": "top"},
    "cell": {"border": 1, "border_color": _LINE, "text_wrap": True, "valign": "vcenter"},
    "head": {"bold": True, "font_color": "#FFFFFF", "bg_color": _INK},
    "head-off": {"bg_color": "#56718F"},
    "centre": {"align": "center"},
    "small": {"font_size": 8},
    "text": {"num_format": "@"},
    "date": {"align": "left"},
    "short-date": {},
    "month": {"align": "left"},
    "figure": {"num_format": "0.00", "align": "right"},
    "signed": {"num_format": "+0.00;-0.00;0.00", "align": "right"},
    "off": {"bg_color": "#E4E9F0"},
    "quiet": {"font_color": "#66707C", "italic": True},
    "changed": {"bg_color": "#FFEB9C", "bold": True},
    "open": {"bg_color": "#FFC7CE", "font_color": "#9C0006", "bold": True},
}
_DATE_FORMATS = {"date": "ddd dd mmm yyyy", "short-date": "d mmm", "month": "mmm yyyy"}  # a catalogue has its own
_FIGURES = ("centre", "figure", "signed")
_LINE_POINTS, _WIDEST = 13, 90  # with these lines a month fits on a landscape page
_LANDSCAPE_CHARACTERS, _PORTRAIT_CHARACTERS, _SMALLEST_PRINT = 140, 96, 0.6


class StyledWorkbook:
    """An Excel workbook that is being written in the shared look. `words` are for its dates and its footer."""

    def __init__(self, title: str, imprint: str, made: datetime, words: Wording | None = None) -> None:
        self._words = words or Wording()
        self._bytes, self._title, self._imprint = io.BytesIO(), title, imprint
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self._book = xlsxwriter.Workbook(self._bytes, options | {"default_format_properties": {"font_size": 10}})
        self._book.set_properties({"title": title, "created": made.replace(tzinfo=None)})
        self._formats: dict[str, object] = {}

    def style(self, names: str) -> object:
        """Several of the styles above, of which the later win."""
        if names not in self._formats:
            merged = {key: value for name in names.split() for key, value in _STYLES[name].items()}
            for name in filter(_DATE_FORMATS.__contains__, names.split()):
                merged["num_format"] = self._words.say(_DATE_FORMATS[name])
            self._formats[names] = self._book.add_format(merged)
        return self._formats[names]

    def put(self, sheet: Worksheet, row: int, column: int, value: Cell, style: str) -> None:
        if isinstance(value, str):
            # XlsxWriter copies a string of the form <r>...</r> into the file as markup.
            text = f"{value} " if value.startswith("<r>") else value
            (sheet.write_string if text else sheet.write_blank)(row, column, text, self.style(style))
        else:
            write = sheet.write_datetime if isinstance(value, date) else sheet.write_number
            write(row, column, value, self.style(style))

    def sheet(self, name: str, legend: str, widths: Sequence[float], *, header_row: int = HEADER_ROW) -> Worksheet:
        """Its headings and first column stay in view, on the screen and on every printed page."""
        sheet = self._book.add_worksheet(name)
        for row, (text, style) in enumerate([(self._title, "title"), (self._imprint, "note"), (legend, "note")]):
            self.put(sheet, row, 0, text, style)
        sheet.set_row(0, 24)
        sheet.set_row(2, 20)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.freeze_panes(header_row + 1, 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_paper(9)  # A4
        sheet.set_margins(0.4, 0.4, 0.5, 0.6)
        page = self._words.say("page {page} of {pages}", page="&P", pages="&N")
        sheet.set_footer(f"&L&8 {self._imprint}&R&8&A, {page}")
        sheet.repeat_rows(HEADER_ROW, header_row)
        sheet.repeat_columns(0)
        if sum(widths) > _PORTRAIT_CHARACTERS:
            sheet.set_landscape()
        sheet.fit_to_pages(1 + int(sum(widths) * _SMALLEST_PRINT / _LANDSCAPE_CHARACTERS), 0)
        return sheet

    def hidden_sheet(self, name: str, rows: Iterable[Sequence[Cell]]) -> None:
        sheet = self._book.add_worksheet(name)
        sheet.hide()
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if value != "":
                    self.put(sheet, row, column, value, "")

    def heading(self, sheet: Worksheet, titles: Iterable[str], centred: Container[str] = ()) -> None:
        sheet.set_row(HEADER_ROW, 20)
        for column, title in enumerate(titles):
            self.put(sheet, HEADER_ROW, column, title, "cell head" + " centre" * (title in centred))

    def table(
        self, name: str, legend: str, columns: dict[str, str], rows: Sequence[tuple[Sequence[Cell], str]]
    ) -> Worksheet:
        """`columns` gives each heading with its style, and every row brings a style for the whole of it."""
        widths = [
            width_of([title + "   ", *(cell for cells, _ in rows if isinstance(cell := cells[n], str))], least)
            for n, (title, style) in enumerate(columns.items())
            for least in [16 if style == "date" else 10]
        ]
        sheet = self.sheet(name, legend, widths)
        self.heading(sheet, columns, [title for title, style in columns.items() if style in _FIGURES])
        for row, (cells, row_style) in enumerate(rows, HEADER_ROW + 1):
            for column, (cell, style) in enumerate(zip(cells, columns.values(), strict=True)):
                self.put(sheet, row, column, cell, f"cell {style} {row_style}")
            set_lines(sheet, row, 1 + max(len(cell) if isinstance(cell, str) else 0 for cell in cells) // _WIDEST)
        if rows:
            sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(rows), len(columns) - 1)
        return sheet

    def finished(self) -> bytes:
        self._book.close()
        return self._bytes.getvalue()


def width_of(texts: Iterable[str], least: float) -> float:
    longest = max((len(line) for text in set(texts) for line in text.split("\n")), default=0)
    return min(max(longest + 2, least), _WIDEST)


def set_lines(sheet: Worksheet, row: int, lines: int) -> None:
    sheet.set_row(row, min(lines * _LINE_POINTS + 1, 409))  # Excel's tallest row
