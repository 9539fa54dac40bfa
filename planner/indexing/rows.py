"""A situation's roster and facts as rows: for each person, a set of cells."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sized
from functools import cached_property
from typing import NamedTuple

from planner.domain import Assignment, Roster
from planner.domain.department import BaseSituation
from planner.domain.seats import split_seats
from planner.indexing.bitsets import bits
from planner.indexing.shifts import LONGEST_DUTY_DAYS, ShiftIndex
from planner.indexing.staff import Staff


class Call(NamedTuple):
    """A call-in, made or possible: if the person holds the cell, it is in place of the reserves that they leave."""

    person: int
    cell: int
    leaves: int


class RosterIndex:
    """Translates between a situation's assignments and rows, and counts the seats of each cell."""

    def __init__(self, situation: BaseSituation, staff: Staff | None = None) -> None:
        self.situation, self.department = situation, situation.department
        self.staff = staff or Staff(situation, ShiftIndex.of(situation))
        self.table = self.staff.table
        roster = situation.roster
        # Someone who left a duty midway still needs the rest after it, so that part stays in the matrix as an
        # extra seat. A missed duty is not in the matrix, and its seat is not open either.
        self.left_midway = self.rows_of(self._left_midway(roster))
        self.extra_seats = Counter(cell for row in self.left_midway for cell in bits(row))
        self.extra_seats.subtract(cell for row in self.rows_of(roster.missed) for cell in bits(row))
        self.calls = list(self._calls_made())

    def _calls_made(self) -> Iterator[Call]:
        leaves = defaultdict[tuple[int, int], int](int)
        for one in sorted(self.situation.facts.call_ins):
            cell, reserve = self.table.cell(*one.duty[:2]), self.table.cell(*one.reserve)
            if cell is not None and reserve is not None and one.duty.person in self.staff.number:
                leaves[self.staff.number[one.duty.person], cell] |= 1 << reserve
        return (Call(*pair, reserves) for pair, reserves in leaves.items())

    def reopen_missed(self) -> None:
        """For a look back at how workplaces were staffed: whoever missed the day has left it short."""
        self.extra_seats.update(cell for row in self.rows_of(self.situation.roster.missed) for cell in bits(row))

    def _left_midway(self, roster: Roster) -> set[Assignment]:
        """Whoever never came is not among them, and so needs no day off after it."""
        split = (s for s in split_seats(self.department.times, roster) if not self.department.is_workplace(s.duty))
        left = {Assignment(*seat.slot, person) for seat in split for person in seat.people if seat.stretches_of(person)}
        called = {
            Assignment(*reserve, duty.person)
            for duty in (left | roster.assignments if left and self.department.reserves else ())
            if any(duty.person == one.person and abs((duty.day - one.day).days) <= LONGEST_DUTY_DAYS for one in left)
            for reserve in self.department.reserves_behind(duty.day, duty.duty)
        }  # a reserve that was left for a duty is over
        return left - roster.assignments - called | {*self._partly_away(roster)}

    def _partly_away(self, roster: Roster) -> Iterator[Assignment]:
        """The workplaces that people have only a part of, for an absence. One that they left for other work is gone."""
        table, staff = self.table, self.staff
        handovers = sorted(roster.handovers, key=lambda h: h.at, reverse=True) if table.workplaces else []
        named = [Assignment(h.day, h.duty, person) for h in handovers for person in (h.successor, h.person)]
        duties = table.cells(["on-site"]) & ~table.workplaces if named else 0
        busy = [row & duties for row in self.rows_of([*roster.assignments, *named])] if named else []
        for place in (one for one in named if one.person in staff.number and one not in roster.missed):
            p, cell = staff.number[place.person], table.cell(place.day, place.duty)
            away = table.workplaces & table.running & staff.told_away[p]
            if cell is not None and away >> cell & 1 and not table.overlapping(*table.times[cell]) & busy[p]:
                busy[p] |= 1 << cell
                yield place

    @cached_property
    def held(self) -> list[int]:
        """The situation's roster, as rows."""
        return self.rows_for(self.situation.roster)

    @cached_property
    def takers(self) -> list[frozenset[int]]:
        """For each duty, those who are qualified for it or hold it on some day."""
        rows = [qualified | held for qualified, held in zip(self.staff.qualified, self.held, strict=True)]
        duties = (self.table.always(1 << d) for d in range(self.table.width))
        return [frozenset(p for p, row in enumerate(rows) if row & cells) for cells in duties]

    @cached_property
    def pinned(self) -> list[int]:
        return self.rows_of(self.situation.facts.pins)

    @cached_property
    def lost_to_illness(self) -> list[int]:
        """Apart from those that the person owes to whoever was called in."""
        facts = self.situation.facts
        return self.rows_of(facts.lost_to_illness - {one.duty._replace(person=one.owed_by) for one in facts.call_ins})

    @cached_property
    def called_from(self) -> list[int]:
        """The reserves that people have served by being called in."""
        return self.rows_of(Assignment(*one.reserve, one.duty.person) for one in self.situation.facts.call_ins)

    @cached_property
    def part_worked(self) -> dict[tuple[int, int], float]:
        """By person and cell, the fraction worked of each duty that was handed over."""
        parts = {}
        for seat in split_seats(self.department.times, self.situation.roster):
            if (cell := self.table.cell(*seat.slot)) is not None:
                for person in self.staff.number.keys() & seat.people:
                    lengths = ((end - start) / (seat.end - seat.start) for start, end in seat.stretches_of(person))
                    parts[self.staff.number[person], cell] = sum(lengths)
        return parts

    def rows_of(self, assignments: Iterable[Assignment]) -> list[int]:
        rows, number, cell_of = [0] * len(self.staff.people), self.staff.number, self.table.cell
        for day, duty, person in assignments:
            if (cell := cell_of(day, duty)) is not None and person in number:
                rows[number[person]] |= 1 << cell
        return rows

    def rows_for(self, roster: Roster) -> list[int]:
        """What was or will be worked, with the days of previous.csv that no published period covers."""
        before = (a for a in self.department.previous.assignments if not any(a.day in p for p in self.table.published))
        worked, also = self._rows_held(roster.assignments), self.rows_of([*self._left_midway(roster), *before])
        rows = zip(worked, self.rows_of(roster.missed), also, strict=True)
        return [row & ~missed | more for row, missed, more in rows]

    def _rows_held(self, assignments: frozenset[Assignment]) -> list[int]:
        """From the last that were asked for, which mostly differ in a few."""
        last, rows = self.staff.memo.get("rows") or (frozenset(), self.rows_of(()))
        if assignments is not last:
            rows = [row ^ other for row, other in zip(rows, self.rows_of(assignments ^ last), strict=True)]
            self.staff.memo["rows"] = assignments, rows
        return list(rows)

    def assignment(self, person: int, cell: int) -> Assignment:
        return Assignment(*self.table.slot(cell), self.staff.people[person].id)

    def seats(self, cell: int) -> tuple[int, int | None]:
        """The least and most people in the matrix for this cell."""
        row, extra = self.table.demand.get(cell), self.extra_seats.get(cell, 0)
        least, most = (row.least, row.most) if row else (0, 0)
        least -= len(self._left_empty.get(cell, ())) if self.calls else 0
        return max(0, least + extra), None if most is None else max(0, most + extra)

    def seating(self) -> Hashable:
        """All that the roster and the facts add to the tables where the seats of a duty are counted."""
        emptied = {cell: len(people) for cell, people in self._left_empty.items()} if self.calls else {}
        return frozenset(self.extra_seats.items()), frozenset(emptied.items()), tuple(self.left_midway)

    def below_least(self, holders: Mapping[int, Sized]) -> list[int]:
        """The cells that these holders leave short of people, in order."""
        needs = self.table.memo.of("least", lambda: [(cell, row.least) for cell, row in self.table.demand.items()])
        doubtful = {cell for cell, least in needs if least and len(holders[cell]) < least}.union(self.extra_seats)
        return sorted(cell for cell in doubtful if len(holders[cell]) < self.seats(cell)[0])

    @cached_property
    def _left_empty(self) -> dict[int, dict[int, int]]:
        return self._not_refilled(call for call in self.calls if self.held[call.person] >> call.cell & 1)

    @cached_property
    def may_stay_empty(self) -> dict[int, dict[int, int]]:
        """By reserve and holder, the duties for which they could yet leave it with no successor being needed."""
        return self._not_refilled(call for call in self.calls if not self.held[call.person] >> call.cell & 1)

    def _not_refilled(self, calls: Iterable[Call]) -> dict[int, dict[int, int]]:
        found: dict[int, dict[int, int]] = {}
        for person, cell, leaves in calls:
            for reserve in (one for one in bits(leaves) if not self.table.duty_of(one).setting.refill):
                own = found.setdefault(reserve, {})
                own[person] = own.get(person, 0) | 1 << cell
        return found
