"""Repairs the published roster after events, or proposes the repair, and then sees to the drafts and proposals."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from planner.domain import DAY, Assignment, Message, Period, Refusal, Roster, Slot
from planner.domain.periods import runs_of
from planner.indexing import LONGEST_DUTY_DAYS
from planner.model import Situation, added_breaches, open_duties
from replanner.differences import is_placement
from replanner.record import Disruption, EventRecord, OpenDuty, RosterState, exchanged, summary
from replanner.record.amending import touched, with_roster
from replanner.record.event_records import ids_with_incidents
from replanner.record.situations import situation_of, with_balances, with_next_balances
from replanner.repair.reach import bent_rules
from replanner.repair.vacating import lost_by_vacating, vacated
from replanner.results import Repair
from replanner.settling import drafts, proposals
from replanner.settling.rearranging import rearranged, with_shortfalls_noted
from replanner.settling.recording import recorded, with_gaps_filled, work_not_on_record
from replanner.settling.repairer import Repairer, RepairJob
from replanner.settling.stepping_back import WayBack, staying, way_back

NEIGHBOUR_DAYS = 7  # a repair may cross into a period that begins or ends this near
MOST_TIMES_LONGER = 4  # than `repair_seconds`, for many absences at once


def settled(state: RosterState, repairer: Repairer) -> RosterState:
    """With its disruption repaired."""
    disruption = state.disruption
    if disruption.days:
        state = touched(state, *disruption.days)
        for periods in _runs_of_periods(state):
            state = _settled_run(state, repairer, periods)
        state = state.noting(*work_not_on_record(state))
        state = drafts.kept_valid(state, repairer, disruption.causes, disruption.pins, disruption.restore)
        state = proposals.reviewed(state, repairer)
    return replace(state, disruption=Disruption())


def followed_up(state: RosterState, repairer: Repairer, causes: Sequence[EventRecord] = ()) -> RosterState:
    """After a change that needs no repair itself."""
    return proposals.reviewed(drafts.kept_valid(state, repairer, causes), repairer)


def after_swap(state: RosterState, repairer: Repairer, before: Situation, swap: EventRecord) -> RosterState:
    """No other duty changes hands for a swap, but the floats may have to move, and people between workplaces."""
    agreed = {new for _, new in exchanged(swap.event) if state.holds(new)}
    after = situation_of(state, before.periods, department=before.department, new_pins=agreed)
    is_published = bool(state.periods(before.span, published=True))
    if is_published and state.department.workplaces:
        state = rearranged(state, repairer, before.periods, [swap], pins=agreed)
        after = situation_of(state, before.periods, department=before.department, new_pins=agreed)
    if is_published and any(duty.setting.placement for duty in state.department.duties):
        job = RepairJob(after, state.minute, drafts.SECONDS, leave_open=frozenset(open_duties(after)), recorded=True)
        with suppress(Refusal):
            if not (repair := repairer.solve(job)).changes:
                state = with_roster(state, before.periods, repair.roster, [swap])
        after = situation_of(state, before.periods, department=before.department)
    added = (one for one in added_breaches(before, after) if not one.short)
    state = state.noting(breaches=added, bent=bent_rules(before.roster, after))
    return followed_up(state, repairer, [swap])


def _runs_of_periods(state: RosterState) -> list[list[Period]]:
    """The published periods that a repair may change. Those that follow one another are repaired as one."""
    concerns = state.disruption.concerns
    runs = runs_of(
        period
        for period in (one.period for one in state.periods(published=True))
        if concerns(period.widened(NEIGHBOUR_DAYS if period.last >= state.today else LONGEST_DUTY_DAYS))
    )
    return [run for run in runs if concerns(Period(run[0].first - DAY, run[-1].last + DAY * LONGEST_DUTY_DAYS))]


def _settled_run(state: RosterState, repairer: Repairer, periods: list[Period]) -> RosterState:
    """First what has lost its cause goes back, then what has happened goes on record, and then the rest is repaired."""
    disruption, proposing = state.disruption, repairer.propose and not state.disruption.by_hand
    before, back = (
        Roster.joined(map(state.roster, periods)),
        way_back(state, periods, whole_repair=not repairer.propose),
    )
    state, roster = recorded(state.noting(breaches=back.breaches), back.roster)
    owed = back.restore | disruption.restore | disruption.pins
    if proposing:
        state = _vacated_and_proposed(state, repairer, periods, roster)
    elif back.is_final and not back.rearrange and not any(state.is_published(duty.day) for duty in owed):
        was_open = _open_now(state, periods)
        state = with_roster(state, periods, roster, disruption.causes)
        state = state.noting(opened=(slot for slot in _open_now(state, periods) - was_open if not state.is_over(*slot)))
    else:
        state = _repaired(state, repairer, periods, replace(back, roster=roster))
    after = Roster.joined(map(state.roster, periods))
    stays = (*state.report.stays, *staying(state, back, after))
    whole = (
        duty for duty in back.roster.assignments - before.assignments if all(duty[:2] != (s.day, s.duty) for s in stays)
    )
    why = dict.fromkeys(whole, Message("why.as-before", "It is as it was before."))
    state = replace(state, report=replace(state.report, why=why | {**state.report.why}, stays=stays))
    if any(cause.event.type == "decline" for cause in disruption.causes):  # it has left its gap already
        before = Roster.joined(map(state.stored_roster, periods))
    filled = with_gaps_filled(state, periods, before, by_list=not (repairer.propose or back.is_final))
    is_same = filled.pending.seats == state.pending.seats
    return filled if is_same else rearranged(filled, repairer, periods, disruption.causes)


def _repaired(state: RosterState, repairer: Repairer, periods: list[Period], back: WayBack) -> RosterState:
    disruption, was_open = state.disruption, _open_now(state, periods)
    situation = situation_of(state, periods, roster=back.roster, new_pins=disruption.pins)
    pins = situation.facts.pins | _still_as_published(state, periods, back)
    situation = replace(situation, facts=replace(situation.facts, pins=pins))
    situation = with_next_balances(state, with_balances(state, situation))
    restore = frozenset(duty for duty in disruption.restore | back.restore if duty.day in situation.span)
    seconds = repairer.seconds * min(MOST_TIMES_LONGER, 1 + (len(disruption.causes) - 1) / 10)
    waiting = frozenset(open_duties(situation)) if repairer.propose else proposals.awaited_seats(state)
    leave_open = waiting - {Slot(duty.day, duty.duty) for duty in restore | disruption.pins}
    is_granted = any(cause.event.request for cause in disruption.causes)  # as its verdict has foreseen
    mend = disruption.mend | (lost_by_vacating(situation, state.minute) if is_granted else frozenset())
    job = RepairJob(situation, state.minute, seconds, repairer.alternatives, restore, mend, leave_open)
    repair = repairer.solve(replace(job, keep=back.keep, recorded=True, for_shortfalls=not repairer.propose))
    state = with_roster(state, periods, repair.roster, disruption.causes)
    report = replace(state.report.with_repair(repair), open=_open_to_report(state, repair, was_open))
    inherited = _inherited(repair, disruption)
    state = replace(state, report=report).noting(*inherited, breaches=repair.added, bent=repair.bent)
    return with_shortfalls_noted(state, periods, repair)


def _still_as_published(state: RosterState, periods: list[Period], back: WayBack) -> set[Assignment]:
    """Nobody is given one published duty back at the price of another, nor at that of a colleague on the same duty.

    Where there is nothing else to repair, it costs nobody at all a published duty.
    """
    only_back = not state.disruption.reworked and all(one.event.type == "cancel" for one in state.disruption.causes)
    people = {duty.person for duty in back.restore}
    first = (state.first_roster(one) for one in map(state.stored_period, periods) if one and people)
    held = Roster.joined(first).assignments & back.roster.assignments
    slots, standing_in = {duty[:2] for duty in back.restore}, {(*s.seat.slot, s.seat.holder) for s in back.steps}
    beside = {duty for duty in back.roster.assignments - standing_in if duty[:2] in slots}
    own = {duty for duty in held if only_back or duty.person in people}
    return {duty for duty in own | beside if not is_placement(state.department, duty.duty)}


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


def _inherited(repair: Repair, disruption: Disruption) -> Iterator[str]:
    for breach in repair.inherited:
        if disruption.concerns(Period(breach.place.first, breach.place.last)):
            yield Message("breach.inherited", "As before, and left alone: {breach}", breach=breach.text)


def _vacated_and_proposed(state: RosterState, repairer: Repairer, periods: list[Period], roster: Roster) -> RosterState:
    """Whoever is away comes off the roster at once. Who stands in is for the scheduler to approve."""
    situation, disruption = situation_of(state, periods), state.disruption
    roster = vacated(situation_of(state, periods, roster=roster), state.minute, disruption.restore, recorded=True)
    state = rearranged(with_roster(state, periods, roster, disruption.causes), repairer, periods, disruption.causes)
    declined = any(cause.event.type == "decline" for cause in disruption.causes)  # it may have left its gap already
    was_open = set(open_duties(situation_of(state.as_stored(), periods) if declined else situation))
    state = state.noting(opened=set(open_duties(situation_of(state, periods))) - was_open)
    span = situation.span
    first, last = min(days.first for days in disruption.days), max(days.last for days in disruption.days)
    days = Period(min(max(first, span.first), span.last), max(min(last, span.last), span.first))
    cause, events = summary(state.department, disruption.causes), ids_with_incidents(disruption.causes)
    shown = repairer.alternatives
    return proposals.proposed(state, repairer, periods, days, cause=cause, events=events, alternatives=shown)
