"""Keeps a draft true to the facts. Nothing in a draft has started, whatever the date."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from planner.domain import DAY, Assignment, Message, Refusal, Roster
from planner.model import Situation, open_duties, score
from replanner.record import EventRecord, RosterState, situation_of, with_balances, with_period, with_roster
from replanner.repair.vacating import lost_by_vacating
from replanner.settling.repairer import Repairer, RepairJob

SECONDS = 1.0  # a sick call may be waiting, and the night's plan can do better


def refitted(
    state: RosterState,
    repairer: Repairer,
    situation: Situation,
    restore: frozenset[Assignment] = frozenset(),
    *,
    for_leave: bool = False,
) -> Roster:
    """The situation's one period, with its pins in and its `never` breaches out. Refuses a pin that cannot be kept."""
    period, pins = situation.span, situation.facts.pins
    breaches = score(situation).breaches
    unsafe = [breach for breach in breaches if breach.level == "never"]
    duties_fit = not unsafe and pins | restore <= situation.roster.assignments
    if duties_fit and not any(breach.short for breach in breaches):
        return situation.roster.within(period)
    mend = frozenset(breach.place for breach in unsafe if not breach.assignments or set(breach.assignments) - pins)
    before_it_all, seconds = situation.department.moment(period.first - DAY * 7), min(SECONDS, repairer.seconds)
    mend |= lost_by_vacating(situation, before_it_all) if for_leave else frozenset()
    job = RepairJob(with_balances(state, situation), before_it_all, seconds, restore=restore, mend=mend, spread=True)
    return repairer.solve(replace(job, workplaces_only=duties_fit)).roster


def refitted_with_pins(state: RosterState, repairer: Repairer, situation: Situation) -> Roster:
    """As `refitted`, but a pin that can no longer be put in is left out."""
    with suppress(Refusal):
        return refitted(state, repairer, situation)
    held = situation.facts.pins & situation.roster.assignments
    return refitted(state, repairer, replace(situation, facts=replace(situation.facts, pins=held)))


def kept_valid(
    state: RosterState,
    repairer: Repairer,
    causes: Sequence[EventRecord] = (),
    pins: frozenset[Assignment] = frozenset(),
    restore: frozenset[Assignment] = frozenset(),
) -> RosterState:
    """Repairs the drafts that the pending change has touched."""
    for draft in state.periods(published=False):
        period = draft.period
        if draft.changed_in != state.next_version or draft.made_in == state.next_version:
            continue
        if any(pin.day in period for pin in pins):
            state = with_period(state, replace(draft, edited=True))
        situation = situation_of(state, [period], department=state.department_for(period), new_pins=pins)
        own = frozenset(duty for duty in restore if duty.day in period)
        roster = refitted(state, repairer, situation, own, for_leave=any(cause.event.request for cause in causes))
        if roster != state.roster(period):
            state = with_roster(state, [period], roster, causes)
            for day, duty in sorted(set(open_duties(situation_of(state, [period]))) - set(open_duties(situation))):
                state = state.noting(
                    Message("draft.open", "{duty} on {day} is now open in the draft.", duty=duty, day=day)
                )
    return state
