"""A sheet of text cells, whatever kind of file it came from, and the tally of what its reader has made of them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from planner.domain import Fault
from store.reading.limits import Faults
from store.reading.places import in_cell, in_row, on_line, on_sheet


@dataclass
class Tally:
    """What has become of a sheet's cells. Whatever no reader claims is reported by `ignored.py`."""

    used: defaultdict[int, set[int]] = field(default_factory=lambda: defaultdict(set))  # the columns, by row
    notes: list[Fault] = field(default_factory=list)
    excused: list[Fault] = field(default_factory=list)  # what a new file would have been refused for
    is_own: bool = False  # rosterd hid the sheet there for its own use


class Mark(NamedTuple):
    """A strike or a comment in a workbook. It has no cell if it could not be traced to one."""

    cell: tuple[int, int] | None
    doubt: str = ""  # the fault, if its cell is used
    note: str = ""  # what is said of it otherwise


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
    lenient: bool = False  # an earlier release took the file in, and it is read as it was then
    header: int | None = None  # the row of headings, if the settings say which it is
    added_rows: int = 0  # on top, for headings that only the settings give
    marks: Sequence[Mark] = ()
    colours: Mapping[tuple[int, int], str] = field(default_factory=dict, compare=False)
    tally: Tally = field(default_factory=Tally, compare=False, repr=False)

    @cached_property
    def title(self) -> str:
        return self.file if self.alone else on_sheet(self.file, self.name)

    def place(self, row: int, column: int | None = None) -> str:
        place = on_line(self.title, self.lines[row]) if self.lines else self.title
        if column is None:
            return place if self.lines else in_row(place, max(row + 1 - self.added_rows, 1))
        return in_cell(place, self.cell_name(row, column))

    def cell_name(self, row: int, column: int) -> str:
        return f"{column_letters(column)}{max(row + 1 - self.added_rows, 1)}"

    def use(self, rows: Iterable[int], columns: Iterable[int] | None = None) -> None:
        """Claims these cells, or whole rows: they count in the result, have been checked, or have a note."""
        claimed = set(range(len(self.rows[0])) if columns is None else columns)
        for row in rows:
            self.tally.used[row] |= claimed

    def use_own_titles(self) -> None:
        """Claims the title, imprint and legend that rosterd puts on top of its own workbooks."""
        self.use((row for row, cells in enumerate(self.rows[:3]) if not any(cells[1:])), [0])

    def doubt(self, faults: Faults, place: str, message: str) -> None:
        """A fault that earlier releases let pass. In a file that one of them took in, it is only a warning."""
        if self.lenient:
            self.tally.excused.append(Fault(place, message))
        else:
            faults.add(place, message)


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
