"""Checks a roster against every single sick call: whether one phone call would cover it, a chain, or nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import groupby, islice

from planner.domain import Assignment, Period, Roster, Slot
from planner.indexing import bits, mask_or, minute_of
from planner.model import Situation, added_breaches, open_duties
from planner.search.deadline import Deadline
from replanner.results import Change, DutyRisk, Exposure
from replanner.substitutes.lists import as_rearranged, substitute_lists
from replanner.substitutes.order import CallOrder
from replanner.substitutes.ranking import Ranking
from replanner.substitutes.resorts import Resorts, while_ill

MOST_FREEING = 3  # for a day
Risks = tuple[tuple[DutyRisk, ...], tuple[Exposure, ...]]


@dataclass(frozen=True)
class RiskJob:
    """The check of one period's duties on some days, as a value that can be sent to another process.

    `wider` has, for the days near an edge, the situation with the neighbouring period that a repair may change too.
    Each repair has `repair_seconds`, and once `seconds` have gone the others do without the solver.
    """

    situation: Situation
    days: Period
    now: datetime
    repair_seconds: float
    seconds: float
    wider: Sequence[tuple[Period, Situation]] = ()

    def run(self) -> Risks:
        chains = as_rearranged(self.situation)
        order, deadline = CallOrder(chains, Ranking(chains.scope.problem)), Deadline.after(self.seconds)
        risks = tuple(
            DutyRisk(*duty, "direct", people) if people else self._repaired(order, duty, deadline)
            for duty, people in self._direct(order)
        )
        exposed = groupby((one for one in risks if one.cover != "direct" and not one.is_spare), key=lambda one: one.day)
        resorts = Resorts(order, self.now)
        return risks, tuple(_exposed(resorts, tuple(own)) for _, own in exposed)

    def _direct(self, order: CallOrder) -> Iterator[tuple[Assignment, tuple[str, ...]]]:
        """Each seat that has not begun, with those on its duty's list who could take that very seat."""
        problem, table, staff = order.problem, order.problem.table, order.problem.staff
        lists = substitute_lists(self.situation)
        for cell in bits(table.during(self.days) & table.active & table.running & ~table.placements):
            holders = [p for p in sorted(order.matrix.holders[cell]) if not problem.left_midway[p] >> cell & 1]
            for holder in holders if table.times[cell][0] >= minute_of(self.now) else ():
                people = lists.get(table.slot(cell), ())
                if people and (len(holders) > 1 or len(holders) < problem.seats(cell)[0]):
                    direct = order.direct(cell, [holder], [staff.number[person] for person in people])
                    people = tuple(staff.people[one.person].id for one in order.of(cell, [holder], direct))
                yield problem.assignment(holder, cell), people

    def _repaired(self, order: CallOrder, duty: Assignment, deadline: Deadline) -> DutyRisk:
        from replanner.repair import repair

        table, staff = order.problem.table, order.problem.staff
        cell, holder = table.cell(duty.day, duty.duty), staff.number[duty.person]
        assert cell is not None
        if not any(askable >> cell & 1 for p, askable in enumerate(staff.askable) if p != holder):
            is_needed = len(order.matrix.holders[cell]) <= order.problem.seats(cell)[0]
            return DutyRisk(*duty, "open") if is_needed else DutyRisk(*duty, "chain", changes=(Change(*duty, ""),))
        situation = next((own for days, own in self.wider if duty.day in days), self.situation)
        instead = while_ill(table, cell) & ~order.matrix.rows[holder]
        barred = {order.problem.assignment(holder, other) for other in bits(instead)}
        facts = situation.facts
        facts = replace(facts, declined=facts.declined | barred | {duty}, pins=facts.pins - {duty})
        waiting = frozenset(open_duties(situation)) - {Slot(duty.day, duty.duty)}
        seconds = min(self.repair_seconds, deadline.seconds)
        found = repair(replace(situation, facts=facts), self.now, seconds=seconds, leave_open=waiting, recorded=True)
        is_taken = any(change[:2] == duty[:2] and change.after for change in found.changes)
        if not is_taken and len(order.matrix.holders[cell]) <= order.problem.seats(cell)[0]:
            return DutyRisk(*duty, "open", proven=found.proven)
        if any(
            slot not in waiting and slot != duty[:2] for slot in found.open
        ):  # it is covered at the price of another
            return DutyRisk(*duty, "open", changes=found.changes, proven=found.proven)
        after = Roster.joined([found.roster, *map(situation.roster.within, situation.neighbours)])
        added = added_breaches(situation, replace(situation, roster=after))  # also what the loss alone causes
        bends = tuple(dict.fromkeys(one.place.rule for one in added if one.place.person != duty.person))
        return DutyRisk(*duty, "chain", changes=found.changes, bends=bends, proven=found.proven)


def _exposed(resorts: Resorts, duties: tuple[DutyRisk, ...]) -> Exposure:
    problem, staff = resorts.problem, resorts.problem.staff
    cells = dict.fromkeys(cell for one in duties if (cell := problem.table.cell(one.day, one.duty)) is not None)
    wanted = mask_or(1 << cell for cell in cells)
    barred = (staff.qualified[p] & (staff.absent(p) | staff.indefinite[p]) for p in range(len(staff.people)))
    on_duty = {one.person for one in duties}
    away = tuple(
        staff.people[p].id for p, own in enumerate(barred) if own & wanted and staff.people[p].id not in on_duty
    )
    firsts = ((pair, cell) for cell in cells for pair in islice(resorts.freeing(cell), 1))
    freeing = ((problem.assignment(*pair), problem.table.slot(cell).duty) for pair, cell in firsts)
    return Exposure(duties[0].day, duties, away, tuple(islice(freeing, MOST_FREEING)))
