"""A sheet of text cells, whatever kind of file it came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from store.reading.places import in_cell, in_row, on_line, on_sheet


@dataclass(frozen=True)
class Sheet:
    """Equally long rows of text. A workbook's dates are ISO text, and its whole numbers have no decimals."""

    file: str
    rows: Sequence[Sequence[str]]
    name: str = ""  # empty in a text file
    hidden: bool = False
    alone: bool = True  # the file has no other sheet
    merged: frozenset[tuple[int, int]] = frozenset()  # cells that repeat the first cell of a merged range
    lines: Sequence[int] = ()  # in a text file, the line on which each row starts

    @cached_property
    def title(self) -> str:
        return self.file if self.alone else on_sheet(self.file, self.name)

    def place(self, row: int, column: int | None = None) -> str:
        place = on_line(self.title, self.lines[row]) if self.lines else self.title
        if column is None:
            return place if self.lines else in_row(place, row + 1)
        return in_cell(place, f"{column_letters(column)}{row + 1}")


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
