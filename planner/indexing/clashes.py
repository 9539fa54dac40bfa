"""Which duties keep a person from which workplaces, as their `never` rules have it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import and_
from typing import Protocol

from planner.indexing.bitsets import bits
from planner.indexing.shifts import ShiftIndex


class _Limit(Protocol):
    """A term, as far as it matters here."""

    cells: int
    room: int

    def is_broken_by(self, row: int) -> bool: ...
    def alike(self, cells: int) -> list[int]: ...


@dataclass
class Clashes:
    """The workplaces that are `barred` in any case, and for each of the others the `duties` that would bar it."""

    barred: int = 0
    duties: defaultdict[int, int] = field(default_factory=lambda: defaultdict(int))

    @classmethod
    def under(cls, terms: Iterable[_Limit], table: ShiftIndex) -> "Clashes":
        found, workplaces = cls(), table.workplaces & table.running
        for term in (term for term in terms if term.cells & workplaces and term.room < 2):
            duties = [own for own in term.alike(term.cells & ~table.placements) if not term.is_broken_by(own & -own)]
            for places in term.alike(term.cells & workplaces):
                if term.is_broken_by(place := places & -places):
                    found.barred |= places
                elif clashing := sum(own for own in duties if term.is_broken_by(place | own & -own)):
                    for cell in bits(places):
                        found.duties[cell] |= clashing
        return found

    def with_all(self, workplaces: int) -> int:
        """The duties that each bar all of these."""
        return reduce(and_, (self.duties.get(cell, 0) for cell in bits(workplaces)))

    def with_duty(self, cell: int) -> int:
        """The workplaces that it bars."""
        return self._by_duty.get(cell, 0)

    @cached_property
    def _by_duty(self) -> dict[int, int]:
        places: defaultdict[int, int] = defaultdict(int)
        for cell, duties in self.duties.items():
            places[duties] |= 1 << cell
        found: defaultdict[int, int] = defaultdict(int)
        for duties, cells in places.items():
            for duty in bits(duties):
                found[duty] |= cells
        return found
