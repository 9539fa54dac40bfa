"""Makes from the record what the engine is told: the department, the rosters nearby, the facts and the balances."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

from planner.domain import DAY, Absence, Assignment, Facts, Period, Roster
from planner.indexing import LONGEST_DUTY_DAYS
from planner.model import Department, Situation
from replanner.record import call_ins, in_force
from replanner.record.event_records import EventRecord
from replanner.record.state import RosterState


def situation_of(
    state: RosterState,
    periods: Sequence[Period],
    *,
    roster: Roster | None = None,
    department: Department | None = None,
    new_pins: Iterable[Assignment] = (),
) -> Situation:
    """With no balances, which cost more: `with_balances` adds them."""
    span = Period(periods[0].first, periods[-1].last)
    department = (department or state.department).around(span)
    horizon = span.widened(department.reach_days)
    neighbours = tuple(p.period for p in state.periods(horizon, published=True) if p.period not in periods)
    own = Roster.joined(map(state.roster, periods)) if roster is None else roster
    whole = Roster.joined([own, *(state.roster(period).within(horizon) for period in neighbours)])
    facts = _facts(state, department, span, horizon.widened(LONGEST_DUTY_DAYS), own, set(new_pins))
    facts = replace(facts, call_ins=call_ins.standing(state, horizon, whole)) if department.reserves else facts
    return Situation(department, tuple(periods), whole, neighbours, facts)


def as_judged(state: RosterState, period: Period) -> Situation:
    """The period as its report and its lists see it, with its draft or published roster if it has one."""
    return with_balances(state, situation_of(state, [period], department=state.department_for(period)))


def with_balances(state: RosterState, situation: Situation) -> Situation:
    return replace(situation, balances=state.history.balances(state.as_stored(), situation.span.first))


def with_next_balances(state: RosterState, situation: Situation) -> Situation:
    """The next period may already make up for who is behind now, and a repair must not make up for it again."""
    state = state.as_stored()
    later = [one for one in state.periods(published=True) if one.period.first > situation.span.last]
    counts = later and state.department.policy.fairness.most_ahead
    return replace(situation, next_balances=state.history.own_balances(state, later[0]) if counts else {})


def _facts(
    state: RosterState, department: Department, span: Period, near: Period, roster: Roster, new: set[Assignment]
) -> Facts:
    told = state.events(near)
    drafts = [draft.period for draft in state.periods(span, published=False)]
    # A pin that an absence has overridden stays overridden. In a draft, a swap is pinned too.
    pinned = {
        duty: record
        for duty, record in in_force.given_by_hand(told, {one.name for one in department.workplaces}).items()
        if duty.day in span
        and (duty in new or duty in roster.assignments)
        and (duty in new or record.event.type == "assign" or any(duty.day in draft for draft in drafts))
    }
    possible = new | in_force.still_possible(department, pinned.keys() - new)
    pins = in_force.pins(department, {duty: record for duty, record in pinned.items() if duty in possible})
    illnesses = {record.id for record in told if record.event.type == "illness"}
    seats = state.seat_changes(span) if illnesses else []
    lost = {Assignment(*seat.change[:3]) for seat in seats if seat.published and seat.lost_to in illnesses}
    lost = lost - roster.assignments | in_force.missed_through_illness(department, roster, told)
    kept = (Assignment(*slot, one.event.person) for one in told if one.erased for slot in one.erased.lost)
    lost |= {duty for duty in kept if duty.day in span and (duty in roster.missed or duty not in roster.assignments)}
    facts = in_force.facts(department, told, near)
    unending = [one for one in state.open_ended() if one.start < department.moment(near.last + DAY)]
    spared = () if state.periods(span, published=True) else tuple(_spared(state, unending, span))
    return Facts(
        (*facts.absences, *spared),
        facts.restrictions,
        frozenset(pin for pin in pins if pin in state.disruption.pins or not _is_during(department, pin, spared)),
        facts.declined | state.disruption.replaced,
        frozenset(lost),
        tuple(sorted((one.event.person, one.start) for one in unending)),
    )


def last_day_spared(state: RosterState, illness: EventRecord) -> date:
    """A plan spares someone who is ill with no end for as long again as the illness has lasted."""
    days = illness.days(state.department)
    return max(days.last, state.today + (state.today - days.first))


def _spared(state: RosterState, illnesses: Iterable[EventRecord], span: Period) -> Iterator[Absence]:
    moment = state.department.moment
    for illness in illnesses:
        start, end = max(illness.end, moment(span.first)), moment(min(last_day_spared(state, illness), span.last) + DAY)
        if start < end:
            yield Absence(illness.event.person, start, end, ill=True)


def _is_during(department: Department, duty: Assignment, absences: Iterable[Absence]) -> bool:
    own = (absence for absence in absences if absence.person == duty.person)
    return any((times := department.times(*duty[:2])) and one.start < times[1] and times[0] < one.end for one in own)


def pins_for_planning(state: RosterState, period: Period) -> set[Assignment]:
    told = state.events(period.widened(LONGEST_DUTY_DAYS))
    bars = [record for record in told if record.is_bar]
    pins = in_force.still_possible(state.department, [d for d in in_force.given_by_hand(told) if d.day in period])
    return {duty for duty in pins if not in_force.cause_of_loss(state.department, duty, bars)}
