"""Holds a workbook's strikes, comments and colours against the cells that were used."""

from collections import Counter
from collections.abc import Iterator

from planner.domain import Fault, Message
from store.reading.limits import Faults, grouped
from store.reading.sheet import Sheet

_MOST_CELLS = 12


def check_marks(sheet: Sheet) -> list[Fault]:
    """The notes on them. A cell that was used though its mark takes it back refuses the file."""
    faults, used = Faults(), sheet.tally.used
    notes, said = list[Fault](), set[object]()  # a row that is struck through is one fault
    for mark in sheet.marks if used else ():
        place = sheet.place(*mark.cell) if mark.cell else sheet.title
        if mark.doubt and (not mark.cell or mark.cell[1] in used.get(mark.cell[0], ())):
            if (once := (mark.cell and mark.cell[0], mark.doubt)) not in said:
                sheet.doubt(faults, place, mark.doubt)
            said.add(once)
        elif mark.note:
            notes.append(Fault(place, mark.note))
    faults.refuse_if_any()
    if cells := [sheet.cell_name(*cell) for cell in _only_coloured(sheet)]:
        words = "colours are not read, so these cells count as empty: {cells}. If they mean something, write it in."
        listed = ", ".join([*cells[:_MOST_CELLS], *["..."] * bool(cells[_MOST_CELLS:])])
        notes.append(Fault(sheet.title, Message("sheet.coloured", words, cells=listed)))
    return grouped(notes)


def _only_coloured(sheet: Sheet) -> Iterator[tuple[int, int]]:
    """Empty cells with a colour of their own. One that most of a row or column has is shading, as of a weekend."""
    used = sheet.tally.used
    colours = {(row, n): colour for (row, n), colour in sheet.colours.items() if n in used.get(row, ())}
    in_row = Counter((row, colour) for (row, _), colour in colours.items())
    in_column = Counter((column, colour) for (_, column), colour in colours.items())
    heights = Counter(column for columns in used.values() for column in columns) if colours else Counter[int]()
    for (row, column), colour in sorted(colours.items()):
        is_shading = (
            in_row[row, colour] >= max(len(used[row]) - 1, 2) or in_column[column, colour] * 2 > heights[column]
        )
        if not (sheet.rows[row][column] or is_shading):
            yield row, column
