"""A sheet of the wall plan as plain values, which are first measured and then drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.domain import Assignment
from store.language import ENGLISH


class Entry(NamedTuple):
    """A name, a duty or a note in a cell. `brief` stands in for the text where room is short."""

    text: str
    style: str = ""
    remark: str = ""
    brief: str = ""
    seat: Assignment | None = None  # what it is about, for a page that links to it

    def words(self, *, brief: bool) -> str:
        return self.brief if brief and self.brief else self.text


class Cell(NamedTuple):
    """Entries, one below the other."""

    entries: tuple[Entry, ...] = ()
    style: str = ""


class Row(NamedTuple):
    """Its first cell is its heading."""

    cells: Sequence[Cell]
    style: str = ""
    group: str = ""  # of a day or a week: workplaces, duties, floats or beneath


@dataclass(frozen=True)
class Sheet:
    """One table, with what stands above and below it. Its texts are in its language already."""

    kind: str
    title: str
    imprint: str
    head: Row
    rows: Sequence[Row]
    legend: Sequence[tuple[Entry, str]]  # a sign as it is drawn, and its meaning
    codes: Mapping[str, str] = field(default_factory=dict)  # what the brief words stand for
    running_on: bool = False  # the entries of a cell share its lines
    language: str = ENGLISH

    def rows_of(self, *groups: str) -> list[Row]:
        return [row for row in self.rows if row.group in groups]
