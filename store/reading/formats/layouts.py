"""Puts what `reading.layouts` says about a file into its sheets, so that every reader finds the usual headings."""

from dataclasses import replace
from fnmatch import fnmatchcase

from planner.domain import Fault, Message, refused
from store.reading.settings import IGNORE, FileLayout, ReadingSettings
from store.reading.sheet import Sheet, column_letters


def layout_for(name: str, reading: ReadingSettings) -> str | None:
    """The first pattern that fits the file's name."""
    forms = (name.lower(), name.lower().rpartition("/")[2])
    return next((one for one in reading.layouts if any(fnmatchcase(form, one.lower()) for form in forms)), None)


def laid_out(sheet: Sheet, layout: FileLayout) -> Sheet:
    letters = {column_letters(column): column for column in range(len(sheet.rows[0]))}
    said = {letters[letter]: word for letter, word in layout.columns.items() if letter in letters}
    header = next((number - 1 for number, word in layout.rows.items() if word != IGNORE), None)
    lacking = [letter for letter, word in layout.columns.items() if letter not in letters and word != IGNORE]
    if lacking or (header or 0) >= len(sheet.rows):
        if not sheet.alone:
            return sheet
        words = "it is smaller than its layout says. Check the file, and reading.layouts in rosterd.yaml."
        raise refused(sheet.title, "layout.too-small", words)
    ignored_rows = sorted(number - 1 for number, word in layout.rows.items() if word == IGNORE)
    ignored_columns = sorted(column for column, word in said.items() if word == IGNORE)
    rows = [
        ["" if row in ignored_rows or column in ignored_columns else text for column, text in enumerate(cells)]
        for row, cells in enumerate(sheet.rows)
    ]
    named = {column: word for column, word in said.items() if word != IGNORE}
    if header is None and named:
        rows, header = [[""] * len(letters), *rows], 0
        merged = frozenset((row + 1, column) for row, column in sheet.merged)
        sheet = replace(sheet, added_rows=1, merged=merged, lines=[1, *sheet.lines] if sheet.lines else ())
    if header is not None:
        rows[header] = [named.get(column, text) for column, text in enumerate(rows[header])]
        for row, cells in enumerate(rows):
            is_data = row > header and len(set(cells) - {""}) > 1
            cells += layout.every_row if row == header else [t * is_data for t in layout.every_row.values()]
    ignored = [*map(column_letters, ignored_columns), *(str(row + 1) for row in ignored_rows)]
    words = "read by its layout in rosterd.yaml" + (
        ", which ignores these columns and rows: {which}." if ignored else "."
    )
    sheet.tally.notes.append(Fault(sheet.title, Message("layout.used", words, which=", ".join(ignored))))
    return replace(sheet, rows=rows, header=header)
