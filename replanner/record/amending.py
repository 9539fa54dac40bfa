"""Puts periods and rosters into the pending change, and marks what has gone stale with them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from planner.domain import Assignment, Period, Roster, Seat
from planner.domain.seats import differing
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.differences import changed_seats, differences, slots_changed
from replanner.record import in_force
from replanner.record.change_set import PeriodState, SeatChange, Stage
from replanner.record.event_records import EventRecord, ids_with_incidents
from replanner.record.state import RosterState
from replanner.record.trails import trails
from replanner.repair.reach import days_seen
from replanner.results import Change
from replanner.workplaces.timelines import in_one_place


def with_period(state: RosterState, planned: PeriodState) -> RosterState:
    return _with(state, [replace(planned, concerned_in=state.next_version, changed_in=state.next_version)])


def _with(state: RosterState, periods: Iterable[PeriodState]) -> RosterState:
    more = {planned.period.first: planned for planned in periods}
    return replace(state, pending=replace(state.pending, periods={**state.pending.periods, **more})) if more else state


def touched(state: RosterState, *spans: Period) -> RosterState:
    """Something has changed on these days, so what was derived for the periods within its reach is stale."""
    version = state.next_version
    for days in spans:
        for one in state.periods(days.widened(state.department.reach_days + LONGEST_DUTY_DAYS)):
            if one.concerned_in != version and one.period.overlaps(days.widened(LONGEST_DUTY_DAYS)):
                state = with_period(state, one)
            elif one.changed_in != version and days_seen(state.department, one.period).overlaps(days):
                state = _with(state, [replace(one, changed_in=version)])
    return state


def with_new_roster(state: RosterState, period: Period, roster: Roster, stage: Stage, **more: Any) -> RosterState:
    """A new draft or a newly published roster, which has no changes yet. `more` are fields of its state."""
    version = state.next_version
    state = _with(state, [PeriodState(period, stage, version, version, (state.revision,), version, version, **more)])
    state = laid_over(state, period, roster)
    return touched(state, period) if stage == "published" else state


def laid_over(state: RosterState, period: Period, roster: Roster, seats: Iterable[SeatChange] = ()) -> RosterState:
    """With this roster for the period, and nothing marked."""
    rosters, seats = {**state.pending.rosters, period: roster}, (*state.pending.seats, *seats)
    return replace(state, pending=replace(state.pending, rosters=rosters, seats=seats))


def with_roster(
    state: RosterState, periods: Iterable[Period], roster: Roster, causes: Sequence[EventRecord] = ()
) -> RosterState:
    """Each of the periods gets its part of the roster, and each seat that changes hands is noted with its causes."""
    for period in periods:
        planned, old, new = state.planned_on(period.first), state.roster(period), roster.within(period)
        assert planned is not None
        if new == old or (planned.published and (new := in_one_place(state.department, old, new, state.minute)) == old):
            continue
        seats = list(_seat_changes(state, old, new, planned.published, causes))
        state = laid_over(with_period(state, replace(planned, version=state.next_version)), period, new, seats)
        if planned.published:
            state = touched(state, *(Period(day, day) for day in {slot.day for slot in slots_changed(old, new)}))
    return state


def _seat_changes(
    state: RosterState, old: Roster, new: Roster, published: bool, causes: Sequence[EventRecord]
) -> Iterator[SeatChange]:
    department, told = state.department, (record.event for record in causes)
    known = [Change(event.day, event.duty, event.replaces, event.person) for event in told if event.day]
    split = {(h.day, h.duty) for h in old.handovers | new.handovers}
    times = {slot: whole for slot in slots_changed(old, new) if (whole := department.times(*slot))} if published else {}
    timed = {slot for slot, (start, _) in times.items() if start < state.minute or slot in split}
    changes = differences(old, new, [*known, *_for_the_absent(state, old, new, causes)])
    found = [SeatChange(change, state.next_version, published) for change in changes if change[:2] not in timed]
    for was, now in changed_seats(department, old, new, timed, changes):
        change = Change(*was.slot, was.holder, now.holder)
        found.append(SeatChange(change, state.next_version, True, was=was, now=now, begun=was.start < state.minute))
    found = [_with_causes(state, seat, causes) for seat in sorted(found, key=lambda seat: seat.change[:2])]
    gains = ((duty, seat) for seat in found for duty in seat.gains) if department.reserves else ()
    called = {(*slot, duty.person): seat for duty, seat in gains for slot in department.reserves_behind(*duty[:2])}
    for seat in found:  # a reserve is left for the same cause as its holder is called in for
        yield replace(seat, events=called[seat.change[:3]].events) if seat.change[:3] in called else seat


def _for_the_absent(state: RosterState, old: Roster, new: Roster, causes: Sequence[EventRecord]) -> Iterator[Change]:
    """Where several seats of a duty change, whoever is called in from a reserve has that of someone who is away."""
    department, lost = state.department, old.assignments - new.assignments
    for day, duty, person in sorted(new.assignments - old.assignments) if department.reserves else ():
        if any((*slot, person) in lost for slot in department.reserves_behind(day, duty)):
            away = (
                one
                for one in sorted(lost)
                if one[:2] == (day, duty) and in_force.cause_of_loss(department, one, causes)
            )
            yield from (Change(*one, person) for one in away)


def _with_causes(state: RosterState, seat: SeatChange, causes: Sequence[EventRecord]) -> SeatChange:
    slot = seat.change[:2]
    losers = [old.person for old, _ in differing(seat.was, seat.now)] if seat.was and seat.now else [seat.change.before]
    losses = (in_force.cause_of_loss(state.department, Assignment(*slot, one), causes) for one in losers if one)
    loss = next(filter(None, losses), None)
    direct = [one for one in causes if (one.event.day, one.event.duty) == slot] or causes
    if loss:  # with the correction or cancellation through which it has come to cover the seat
        direct = [loss, *(one for one in causes if _is_about(state, one, loss))]
    return replace(
        seat,
        short_notice=seat.published and bool(seat.gains) and state.is_short_notice(*slot),
        events=ids_with_incidents(direct),
        lost_to=loss.id if loss and loss.event.type == "illness" else "",
    )


def _is_about(state: RosterState, cause: EventRecord, absence: EventRecord) -> bool:
    target = state.event(cause.event.event) if cause.event.event else None
    return target is not None and absence.id in (target.event.event, target.id if cause.event.type == "amend" else "")


def net_changes(state: RosterState, *, published: bool) -> list[Change]:
    """What the pending change does to rosters that were there before it, all its steps taken together."""
    known = [trail.change for trail in trails(state.pending.seats, lambda _: False)]
    return [change for old, new in _rewritten(state, published) for change in differences(old, new, known)]


def net_seats(state: RosterState) -> list[tuple[Seat, Seat]]:
    """The same for published seats, as their timelines before and after."""
    known = set(net_changes(state, published=True))
    return [
        pair
        for old, new in _rewritten(state, published=True)
        for pair in changed_seats(state.department, old, new, slots_changed(old, new), known)
    ]


def _rewritten(state: RosterState, published: bool) -> Iterator[tuple[Roster, Roster]]:
    for one in state.periods(published=published):
        if one.period in state.pending.rosters and one.made_in != state.next_version:
            yield state.stored_roster(one.period), state.roster(one.period)
