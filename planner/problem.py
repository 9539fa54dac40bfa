"""A situation made ready for the engine. Terms are made when they are first asked for, person by person."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from planner.board import Board
from planner.hours import MINUTE, part_duties
from planner.people import matches
from planner.periods import Period
from planner.roster import Assignment, Roster
from planner.rules.base import PersonalRule
from planner.shares import Shares
from planner.situation import Situation
from planner.staff import Staff
from planner.terms import NOBODY, Owned, Term, bits, mask_or
from planner.timetable import Timetable


class Problem:
    def __init__(self, situation: Situation, staff: Staff | None = None) -> None:
        self.situation, self.department = situation, situation.department
        self.staff = staff or Staff(situation, Timetable(situation))
        self.table = self.staff.table
        roster = situation.roster
        # Someone who left a duty midway still needs the rest after it, so that part stays on the board as an
        # extra seat. A missed duty is not on the board, and its seat is not open either.
        self.left_midway = self.rows_of(Assignment(h.day, h.duty, h.person) for h in roster.handovers)
        self.extra_seats = Counter(cell for row in self.left_midway for cell in bits(row))
        self.extra_seats.subtract(cell for row in self.rows_of(roster.missed) for cell in bits(row))
        self._shared: dict[tuple[str, Hashable], list[Term]] = {}
        self._own: dict[int, list[Term]] = {}
        self._guards: dict[int, list[Term]] = {}

    def with_roster(self, roster: Roster) -> "Problem":
        """The same days, people and facts. The roster may name nobody new."""
        return Problem(replace(self.situation, roster=roster), self.staff)

    @cached_property
    def shares(self) -> Shares:
        return Shares(self)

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
        return self.rows_of(self.situation.facts.lost_to_illness)

    @cached_property
    def part_worked(self) -> dict[tuple[int, int], float]:
        """By person and cell, the fraction worked of each duty that was handed over."""
        parts = {}
        for assignment, stretch in part_duties(self.department, self.situation.roster).items():
            cell = self.table.cell(assignment.day, assignment.duty)
            if cell is not None and assignment.person in self.staff.number:
                start, end = self.table.times[cell]
                parts[self.staff.number[assignment.person], cell] = (stretch[1] - stretch[0]) / MINUTE / (end - start)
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
        worked = self.rows_of([*(roster.assignments - roster.missed), *before])
        return [row | part for row, part in zip(worked, self.left_midway, strict=True)]

    def assignment(self, person: int, cell: int) -> Assignment:
        return Assignment(*self.table.slot(cell), self.staff.people[person].id)

    def roster_of(self, board: Board) -> Roster:
        """The periods at work. What the engine does not see, such as a duty since abolished, is kept as it is."""
        old = Roster.joined(self.situation.roster.within(period) for period in self.table.periods)
        given, taken = set(), set()
        for p, (row, held) in enumerate(zip(board.rows, self.held, strict=True)):
            given |= {self.assignment(p, cell) for cell in bits(row & ~held & self.table.active)}
            taken |= {self.assignment(p, cell) for cell in bits(held & ~row)}
        return Roster(old.assignments - taken | given, old.missed, old.handovers)

    def seats(self, cell: int) -> tuple[int, int | None]:
        """The least and most people on the board for this cell."""
        row, extra = self.table.demand.get(cell), self.extra_seats.get(cell, 0)
        least, most = (row.least, row.most) if row else (0, 0)
        return max(0, least + extra), None if most is None else max(0, most + extra)

    def own_terms(self, person: int) -> list[Term]:
        if person not in self._own:
            self._own[person] = [term for rule in self._personal_rules for term in self.terms_of(rule, person)]
        return self._own[person]

    def own_guards(self, person: int) -> list[Term]:
        """Those of `own_terms` that belong to `never` and protected rules, without making the others."""
        if person not in self._guards:
            rules = (rule for rule in self._personal_rules if rule.protected)
            self._guards[person] = [term for rule in rules for term in self.terms_of(rule, person)]
        return self._guards[person]

    @cached_property
    def joint_guards(self) -> list[Term]:
        rules = (rule for rule in self.department.rules if rule.protected)
        return self._at_work(term for rule in rules for term in rule.joint_terms(self))

    @cached_property
    def _personal_rules(self) -> list[PersonalRule[Hashable]]:
        return [rule for rule in self.department.rules if isinstance(rule, PersonalRule)]

    def terms_of(self, rule: PersonalRule[Hashable], person: int) -> list[Term]:
        stints = self.staff.stints(person)
        found: dict[Term, None] = {}
        for stint in stints:
            if not matches(rule.people, stint.columns):
                continue
            figures = rule.figures(self, person, stint.columns)
            if (rule.name, figures) not in self._shared:
                self._shared[rule.name, figures] = self._at_work(rule.terms(self, figures))
            terms = self._shared[rule.name, figures]
            if len(stints) == 1:
                return terms
            # Where a row of people.csv ends within a term's days, the rules of both rows hold.
            first, last = self.table.numbers(Period(stint.first, stint.last))
            found.update({term: None for term in terms if term.first <= last and first <= term.last})
        return list(found)

    def _at_work(self, terms: Iterable[Term]) -> list[Term]:
        active, table = self.table.active, self.table
        return [term for term in terms if (term.cells or table.between(term.first, term.last)) & active]

    @cached_property
    def joint_terms(self) -> list[Term]:
        return self._at_work(term for rule in self.department.rules for term in rule.joint_terms(self))

    def all_terms(self) -> list[Owned]:
        own = [(term, p) for p in range(len(self.staff.people)) for term in self.own_terms(p)]
        return [*own, *((term, NOBODY) for term in self.joint_terms)]

    def touching(self, cells: Mapping[int, int]) -> list[Owned]:
        """The terms whose cost can change with these cells of these people."""
        found: list[Owned] = []
        for p, mask in cells.items():
            found += _with_groups(self.own_terms(p), mask, p)
        return [*found, *_with_groups(self.joint_terms, mask_or(cells.values()), NOBODY)]


def _with_groups(terms: list[Term], cells: int, owner: int) -> list[Owned]:
    """A `worst` group is priced as one, so it comes whole."""
    return [(term, owner) for term in terms if term.cells & cells or term.charge == "worst"] if cells else []
