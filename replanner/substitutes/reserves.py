"""Whose reserve backs a duty up, and so who is asked first for it."""

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property

from planner.domain.seats import split_seats
from planner.indexing import Call, bits, mask_of, minute_of
from planner.model import AssignmentMatrix
from planner.model.guards import passing_joint, unblocked
from planner.rules import NEVER_TIER, NOBODY, Term
from replanner.workplaces.scope import WorkplaceScope


class Reserves:
    """The call-ins that a roster allows. With no `now`, it is as late as when the last absence was told."""

    def __init__(self, places: WorkplaceScope, matrix: AssignmentMatrix, now: datetime | None = None) -> None:
        self.places, self.problem, self.table, self.matrix = places, places.problem, places.problem.table, matrix
        now = now or max((one.told for one in self.problem.situation.facts.absences if one.told), default=None)
        self.now = minute_of(now) if now else 0

    def standing_by(self, cell: int) -> list[Call]:
        """Those on a reserve during which the duty, or what is left of it, begins. Lowest `order` first."""
        if not (reserves := self._behind(cell)):
            return []
        begins, rows, left = max(self.now, self.table.times[cell][0]), self.matrix.rows, self.problem.left_midway
        people = {
            p
            for reserve in bits(reserves)
            for p in self.matrix.holders[reserve]
            if not left[p] >> reserve & 1 and not rows[p] >> cell & 1
            if self._since.get((p, reserve), self.table.times[reserve][0]) <= begins < self.table.times[reserve][1]
        }
        return sorted((Call(p, cell, rows[p] & reserves & ~left[p]) for p in people), key=self._turn)

    def _turn(self, call: Call) -> tuple[int, int]:
        return self.order(call), call.person

    def order(self, call: Call) -> int:
        return self.table.duty_of(self.reserve(call)).setting.order

    def reserve(self, call: Call) -> int:
        """The one from which the person is called. Any other that they leave begins later."""
        return min(bits(call.leaves), key=self.table.times.__getitem__)

    def callable(self, cell: int, holders: list[int | None]) -> list[Call]:
        """Those of them whom no `never` rule, absence or restriction keeps from relieving one of the holders."""
        return [call for call in self.standing_by(cell) if self._is_allowed(call, holders)]

    def _is_allowed(self, call: Call, holders: list[int | None]) -> bool:
        (p, cell, leaves), staff, matrix = call, self.problem.staff, self.matrix
        there = staff.qualified[p] & ~(staff.absent(p) | staff.told_not[p] | staff.indefinite[p])
        row, asked = matrix.rows[p] & ~leaves & ~self.places.free[p], there & ~self.places.too_late_for(p) & 1 << cell
        if not unblocked(self.problem.own_nevers(p), row, asked):
            return False
        with matrix.flipped([(p, other) for other in bits(matrix.rows[p] & ~row)]):
            return bool(passing_joint(matrix, self.joint_nevers(cell), cell, {p}, holders))

    def joint_nevers(self, cell: int) -> list[Term]:
        return [term for term in self.problem.guards_on(NOBODY, 1 << cell) if term.tier == NEVER_TIER]

    def _behind(self, cell: int) -> int:
        table = self.table
        if not table.reserves or cell not in table.times:
            return 0
        start, end = table.times[cell]
        during = table.overlapping(max(start, self.now), end) & table.reserves if self.now < end else 0
        return mask_of(one for one in bits(during) if table.duty_of(one).backs_up(table.duty_of(cell)))

    @cached_property
    def _since(self) -> dict[tuple[int, int], int]:
        """From when the last holder of a shared reserve has it."""
        problem, number = self.problem, self.problem.staff.number
        seats = split_seats(problem.department.times, problem.situation.roster)
        return {
            (number[seat.holder], cell): minute_of(seat.timeline[-1].start)
            for seat in seats
            if seat.holder and (cell := self.table.cell(*seat.slot)) is not None
        }


def flips(calls: Iterable[Call]) -> list[tuple[int, int]]:
    """The (person, cell) pairs that change when they are made."""
    return list(dict.fromkeys((call.person, cell) for call in calls for cell in bits(call.leaves | 1 << call.cell)))
