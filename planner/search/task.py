"""One period to plan, as every search method sees it."""

from dataclasses import replace
from functools import cached_property

from planner.domain import Roster
from planner.indexing import bits, mask_or
from planner.model import AssignmentMatrix, Cost, Problem, Situation
from planner.model.stand_ins import StandIns
from planner.rules import MUST_TIER, NEVER_TIER, Owned


class PlanningTask:
    """Says which cells a plan may fill, and by which terms it is judged.

    `empty` holds only the pins and the neighbouring periods. What it breaks of `never` rules is inherited.
    """

    def __init__(self, situation: Situation) -> None:
        (self.period,) = situation.periods
        outside = [situation.roster.within(other) for other in situation.neighbours]
        self.problem = problem = Problem(replace(situation, roster=Roster.joined(outside)))
        self.table, staff = problem.table, problem.staff
        active = self.table.active
        pins = [row & active & ~staff.told_away[p] & ~staff.on_leave[p] for p, row in enumerate(problem.pinned)]
        self.empty = AssignmentMatrix(held & ~active | pin for held, pin in zip(problem.held, pins, strict=True))
        unwanted = 0
        if any(rule.CAPS_SEATS for rule in problem.department.rules):
            unwanted = mask_or(1 << cell for cell, row in self.table.demand.items() if row.most == 0)
        self.free = {
            p: free for p, cells in enumerate(staff.available) if (free := cells & active & ~unwanted & ~pins[p])
        }
        self.choices = sum(cells.bit_count() for cells in self.free.values())
        self.first_day, self.last_day = self.table.numbers(self.period)

    @cached_property
    def stand_ins(self) -> StandIns:
        return StandIns(self.problem)

    @cached_property
    def terms(self) -> list[Owned]:
        return [*self.exact_terms, *self.stand_ins.estimate(self.empty)]

    @cached_property
    def exact_terms(self) -> list[Owned]:
        """All that a plan can change, with the `never` terms tolerating what is inherited."""
        empty = self.empty
        return [
            (term.tolerating(empty.amount(term, owner)), owner)
            if term.tier == NEVER_TIER and empty.breach(term, owner)
            else (term, owner)
            for term, owner in self.problem.touching(self.free)
        ]

    @cached_property
    def tiers(self) -> list[int]:
        wanted = (want.rule.rank for want in self.stand_ins.wants)
        return sorted({NEVER_TIER, *wanted, *(term.tier for term, _ in self.terms)})

    @property
    def firm_tiers(self) -> list[int]:
        """Those of `never`, cover and `must`."""
        return [tier for tier in self.tiers if tier <= MUST_TIER]

    def cost(self, matrix: AssignmentMatrix) -> Cost:
        totals = dict.fromkeys(self.tiers, 0) | dict(matrix.cost(self.terms))
        return tuple(totals.items())

    def adopted(self, roster: Roster) -> AssignmentMatrix:
        """An earlier roster, less what may no longer be held and what now breaks a `never` rule."""
        rows = self.problem.rows_of(roster.assignments)
        matrix = AssignmentMatrix(fixed | rows[p] & self.free.get(p, 0) for p, fixed in enumerate(self.empty.rows))
        for term, owner in self.terms:
            while term.tier == NEVER_TIER and matrix.breach(term, owner):
                matrix.flip(*next((p, c) for p, c in matrix.involved(term, owner) if self.free.get(p, 0) >> c & 1))
        return matrix

    @cached_property
    def lanes(self) -> list[int]:
        """For each duty, the number of a set of duties of which nobody has two in a day."""
        width, day = self.table.width, (1 << self.table.width) - 1
        terms = [t for t in self.problem.own_terms(min(self.free)) if t.tier == NEVER_TIER and t.rule.exclusive_per]
        daily = (t for t in terms if t.first == t.last and not t.rule.people and not any(p.fact for p in t.parts))
        sets = {term.cells >> term.first * width & day for term in daily}
        # A set counts only if its duties exclude each other on every day on which they run.
        sets = {duties for duties in sets if self._always_exclusive(duties, [term.cells for term in terms])}
        lanes = [-1] * width
        by_use = sorted(sets, key=lambda duties: (bool(duties & self.table.placements), -duties.bit_count(), duties))
        for duties in [*by_use, *(1 << d for d in range(width))]:
            lane = max(lanes) + 1
            for d in bits(duties):
                lanes[d] = lane if lanes[d] < 0 else lanes[d]
        return lanes

    def _always_exclusive(self, duties: int, kept: list[int]) -> bool:
        days = ((duties << t * self.table.width) & self.table.running for t in self.table.active_days)
        return all(cells.bit_count() < 2 or any(not cells & ~one for one in kept) for cells in days)
