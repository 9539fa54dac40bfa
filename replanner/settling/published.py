"""Repairs the published roster after events, or proposes the repair, and then sees to the drafts and proposals."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from planner.domain import DAY, Message, Period, Refusal, Roster, Slot
from planner.indexing import LONGEST_DUTY_DAYS
from planner.model import Situation, added_breaches, open_duties
from replanner.differences import changed, differences, given, taken, undone
from replanner.record import Disruption, EventRecord, OpenDuty, RosterState, exchanged, summary
from replanner.record.amending import touched, with_roster
from replanner.record.situations import situation_of, with_balances, with_next_balances
from replanner.repair.reach import never_breaches
from replanner.repair.vacating import vacated
from replanner.results import Repair
from replanner.settling import drafts, proposals
from replanner.settling.repairer import Repairer, RepairJob

NEIGHBOUR_DAYS = 7  # a repair may cross into a period that begins or ends this near
MOST_TIMES_LONGER = 4  # than `repair_seconds`, for many absences at once


def settled(state: RosterState, repairer: Repairer) -> RosterState:
    """With its disruption repaired."""
    disruption = state.disruption
    if disruption.days:
        state = touched(state, *disruption.days)
        for periods in _runs_of_periods(state):
            if repairer.propose and not disruption.by_hand:
                state = _vacated_and_proposed(state, repairer, periods)
            else:
                state = _repaired(_stepped_back(state, periods), repairer, periods)
        state = drafts.kept_valid(state, repairer, disruption.causes, disruption.pins, disruption.restore)
        state = proposals.reviewed(state, repairer)
    return replace(state, disruption=Disruption())


def followed_up(state: RosterState, repairer: Repairer, causes: Sequence[EventRecord] = ()) -> RosterState:
    """After a change that needs no repair itself."""
    return proposals.reviewed(drafts.kept_valid(state, repairer, causes), repairer)


def after_swap(state: RosterState, repairer: Repairer, before: Situation, swap: EventRecord) -> RosterState:
    """No other duty changes hands for a swap, but the floats may have to move."""
    agreed = {new for _, new in exchanged(swap.event)}
    after = situation_of(state, before.periods, department=before.department, new_pins=agreed)
    if state.periods(before.span, published=True) and any(duty.placement for duty in state.department.duties):
        job = RepairJob(after, state.minute, drafts.SECONDS, leave_open=frozenset(open_duties(after)))
        with suppress(Refusal):
            if not (repair := repairer.solve(job)).changes:
                state = with_roster(state, before.periods, repair.roster, [swap])
        after = situation_of(state, before.periods, department=before.department)
    return followed_up(state.noting(breaches=added_breaches(before, after)), repairer, [swap])


def _runs_of_periods(state: RosterState) -> list[list[Period]]:
    """The published periods that a repair may change. Those that follow one another are repaired as one."""
    runs, concerns = list[list[Period]](), state.disruption.concerns
    for period in (one.period for one in state.periods(published=True)):
        if not concerns(period.widened(NEIGHBOUR_DAYS if period.last >= state.today else LONGEST_DUTY_DAYS)):
            continue
        if runs and runs[-1][-1].last + DAY == period.first:
            runs[-1].append(period)
        else:
            runs.append([period])
    return [run for run in runs if concerns(Period(run[0].first - DAY, run[-1].last + DAY * LONGEST_DUTY_DAYS))]


def _stepped_back(state: RosterState, periods: list[Period]) -> RosterState:
    """Undoes what cancelled events did, exactly and with no solver, if nothing since stands in the way."""
    span, disruption = Period(periods[0].first, periods[-1].last), state.disruption
    seats = [seat for seat in dict.fromkeys(disruption.cancelled) if seat.change.day in span]
    if not (seats := [seat for seat in seats if not state.has_started(*seat.change[:2])]):
        return state
    situation = situation_of(state, periods)
    roster, pins = situation.roster, disruption.pins | situation.facts.pins
    for version in sorted({seat.version for seat in seats}, reverse=True):
        back = undone(seat.change for seat in seats if seat.version == version)
        if not taken(back) <= roster.assignments - pins or given(back) & roster.assignments:
            return state
        roster = changed(roster, back)
    added, since = added_breaches(situation, replace(situation, roster=roster)), min(seat.version for seat in seats)
    told_since = any(record.version >= since for record in state.events(span) if record.is_absence)
    if any(breach.level == "never" or told_since for breach in added):
        return state
    why = dict.fromkeys(
        given(differences(situation.roster, roster)), Message("why.as-before", "It is as it was before.")
    )
    state = with_roster(state, periods, roster, disruption.causes)
    return replace(state, report=replace(state.report, why={**state.report.why, **why}))


def _repaired(state: RosterState, repairer: Repairer, periods: list[Period]) -> RosterState:
    disruption, was_open = state.disruption, _open_now(state, periods)
    situation = with_next_balances(state, with_balances(state, situation_of(state, periods, new_pins=disruption.pins)))
    restore = frozenset(duty for duty in disruption.restore if duty.day in situation.span)
    seconds = repairer.seconds * min(MOST_TIMES_LONGER, 1 + (len(disruption.causes) - 1) / 10)
    waiting = frozenset(was_open) if repairer.propose else proposals.awaited_seats(state)
    leave_open = waiting - {Slot(duty.day, duty.duty) for duty in restore | disruption.pins}
    job = RepairJob(situation, state.minute, seconds, repairer.alternatives, restore, leave_open=leave_open)
    repair = repairer.solve(job)
    state = with_roster(state, periods, repair.roster, disruption.causes)
    report = replace(state.report.with_repair(repair), open=_open_to_report(state, repair, was_open))
    return replace(state, report=report).noting(*_inherited(situation, repair, disruption), breaches=repair.added)


def _open_now(state: RosterState, periods: list[Period]) -> Counter[Slot]:
    known = [
        state.history.known_open(state.as_stored(), one) for one in filter(None, map(state.stored_period, periods))
    ]
    if None in known or not state.pending.rosters.keys().isdisjoint(periods):
        return Counter(open_duties(situation_of(state, periods)))
    return Counter(slot for slots in known for slot in slots or ())


def _open_to_report(state: RosterState, repair: Repair, was_open: Counter[Slot]) -> dict[Slot, OpenDuty]:
    """The duties that it opens, and those that stay open on its days, unless the department has priced its cover."""
    now_open, owed = Counter(repair.open), any(rule.level == "cover" for rule in state.department.rules)
    gaps = {slot: duty for slot, duty in state.report.open.items() if slot in now_open or slot not in was_open}
    for slot, seats in now_open.items():
        if seats > was_open[slot] or (owed and state.disruption.concerns(Period(slot.day, slot.day))):
            gaps[slot] = OpenDuty(*slot, repair.near_misses.get(slot, ()))
    return gaps


def _inherited(before: Situation, repair: Repair, disruption: Disruption) -> Iterator[str]:
    """The `never` breaches that stand on the disturbed days, of those who are given a duty."""
    if not (people := {change.after for change in repair.changes} - {""}):
        return
    roster = Roster.joined([repair.roster, *map(before.roster.within, before.neighbours)])
    theirs = replace(roster, assignments=frozenset(duty for duty in roster.assignments if duty.person in people))
    added = {breach.place for breach in repair.added}
    for breach in never_breaches(replace(before, roster=theirs), people):
        if breach.place not in added and disruption.concerns(Period(breach.place.first, breach.place.last)):
            yield Message("breach.inherited", "As before, and left alone: {breach}", breach=breach.text)


def _vacated_and_proposed(state: RosterState, repairer: Repairer, periods: list[Period]) -> RosterState:
    """Whoever is away comes off the roster at once. Who stands in is for the scheduler to approve."""
    situation, disruption = situation_of(state, periods), state.disruption
    state = with_roster(state, periods, vacated(situation, state.minute, disruption.restore), disruption.causes)
    state = state.noting(opened=set(open_duties(situation_of(state, periods))) - set(open_duties(situation)))
    span = situation.span
    first, last = min(days.first for days in disruption.days), max(days.last for days in disruption.days)
    days = Period(min(max(first, span.first), span.last), max(min(last, span.last), span.first))
    cause, events = summary(state.department, disruption.causes), [record.id for record in disruption.causes]
    shown = repairer.alternatives
    return proposals.proposed(state, repairer, periods, days, cause=cause, events=events, alternatives=shown)
