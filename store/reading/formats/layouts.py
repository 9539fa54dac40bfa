"""Puts what `reading.layouts` says about a file into its sheets, so that every reader finds the usual headings."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase

from planner.domain import Fault, Message, joined, refused
from store.reading.limits import Faults
from store.reading.settings import IGNORE, FileLayout, ReadingSettings
from store.reading.sheet import Sheet, column_letters
from store.reading.tables.headings import columns_in
from store.reading.tables.meaning import ILLNESS_WORDS, qualifies
from store.reading.text import excerpt, key
from store.reading.values import date_parts


def layout_for(name: str, reading: ReadingSettings) -> str | None:
    """The first pattern that fits the file's name."""
    forms = (name.lower(), name.lower().rpartition("/")[2])
    return next((one for one in reading.layouts if any(fnmatchcase(form, one.lower()) for form in forms)), None)


def laid_out(sheet: Sheet, layout: FileLayout, reading: ReadingSettings) -> Sheet:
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
    kept = [row for row, cells in enumerate(sheet.rows) if row not in ignored_rows and any(cells)]
    kept = [row for row in kept if row >= (header or 0)]
    if kept and not sheet.hidden:
        _check_fit(sheet, said, kept, header, reading)
    firsts = [(column_letters(n), [sheet.rows[row][n] for row in kept]) for n in ignored_columns]
    firsts += [(str(row + 1), [*sheet.rows[row]]) for row in ignored_rows if row < len(sheet.rows)]
    ignored = [
        Message("layout.ignored", '{cells} ("{text}")', cells=name, text=excerpt(next(filter(None, texts))))
        for name, texts in firsts
        if any(texts)
    ]
    marks = [
        m for m in sheet.marks if not m.cell or (m.cell[0] not in ignored_rows and m.cell[1] not in ignored_columns)
    ]
    rows = [
        ["" if row in ignored_rows or column in ignored_columns else text for column, text in enumerate(cells)]
        for row, cells in enumerate(sheet.rows)
    ]
    named = {column: word for column, word in said.items() if word != IGNORE}
    if header is None and named:
        rows, header = [[""] * len(letters), *rows], 0
        merged = frozenset((row + 1, column) for row, column in sheet.merged)
        marks = [mark._replace(cell=mark.cell and (mark.cell[0] + 1, mark.cell[1])) for mark in marks]
        sheet = replace(sheet, colours={(row + 1, column): one for (row, column), one in sheet.colours.items()})
        sheet = replace(sheet, added_rows=1, merged=merged, lines=[1, *sheet.lines] if sheet.lines else ())
    if header is not None:
        rows[header] = [named.get(column, text) for column, text in enumerate(rows[header])]
        for row, cells in enumerate(rows):
            is_data = row > header and len(set(cells) - {""}) > 1
            cells += layout.every_row if row == header else [t * is_data for t in layout.every_row.values()]
    words = "read by its layout in rosterd.yaml" + (
        ", which ignores these columns and rows: {which}." if ignored else "."
    )
    sheet.tally.notes.append(Fault(sheet.title, Message("layout.used", words, which=joined(ignored, ", "))))
    return replace(sheet, rows=rows, header=header, marks=marks)


def _check_fit(
    sheet: Sheet, said: Mapping[int, str], rows: list[int], header: int | None, reading: ReadingSettings
) -> None:
    """A layout outlives the export that it was written for, and must not hide what a later one has changed."""
    faults = Faults()
    for place, message in (
        *_misplaced_headings(sheet, said, rows, header),
        *_wrongly_ignored(sheet, said, rows, header, reading),
    ):
        sheet.doubt(faults, place, message)
    faults.refuse_if_any()


def _misplaced_headings(
    sheet: Sheet, said: Mapping[int, str], rows: list[int], header: int | None
) -> Iterator[tuple[str, Message]]:
    top = sheet.rows[rows[0]]
    dates = [top[column] for column, word in said.items() if key(word) in ("date", "from", "to")]
    if rows[0] == header and any((parts := date_parts(text)) and parts.month for text in dates):
        words = (
            "its layout takes this row for headings, but it holds a date. "
            "Add a row of headings, or mend rows under reading.layouts in rosterd.yaml."
        )
        yield sheet.place(rows[0]), Message("layout.no-headings", words)
    elif header is None and sheet.alone and dates and all(text and not re.search(r"\d", text) for text in dates):
        words = "this row looks like headings. If it is, add `{setting}` to its layout in rosterd.yaml."
        setting = f"rows: {{{rows[0] + 1}: headings}}"
        yield sheet.place(rows[0]), Message("layout.has-headings", words, setting=setting)


def _wrongly_ignored(
    sheet: Sheet, said: Mapping[int, str], rows: list[int], header: int | None, reading: ReadingSettings
) -> Iterator[tuple[str, Message]]:
    top = sheet.rows[rows[0]]
    unwanted = {key(heading) for heading, column in reading.columns.items() if column == IGNORE}
    meanings = {key(word): ours for word, ours in reading.values.items()}
    placed = {word: column for column, word in said.items() if word != IGNORE}
    headings = columns_in(top, [*placed], reading) if rows[0] == header else [""] * len(top)
    for column in (n for n, word in said.items() if word == IGNORE and key(top[n]) not in unwanted):
        if (other := placed.get(headings[column])) is not None and not _heads(top[other], said[other], reading):
            words = (
                'its layout ignores the column "{ignored}", and takes "{text}" for {field}. Mend the layout in '
                "rosterd.yaml. If it is right, say under reading.columns what the second heading means."
            )
            names = {"ignored": excerpt(top[column]), "text": excerpt(top[other]), "field": said[other]}
            yield sheet.place(rows[0], column), Message("layout.other-column", words, **names)
        cells = ((n, meanings.get(key(text := sheet.rows[n][column]), text)) for n in rows if n != header)
        telling = (n for n, text in cells if qualifies(text) or key(text) in ILLNESS_WORDS.split())
        if (row := next(telling, None)) is not None:
            words = (
                'its layout ignores this column, but "{text}" could change what the row means. Mend the layout in '
                "rosterd.yaml. To ignore it all the same, set the column's heading to ignore under reading.columns."
            )
            yield sheet.place(row, column), Message("layout.hides", words, text=excerpt(sheet.rows[row][column]))


def _heads(text: str, column: str, reading: ReadingSettings) -> bool:
    return columns_in([text], [column], reading) == [column]
