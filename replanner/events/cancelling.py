"""The event `cancel`: withdrawing one that was a mistake, with all that followed from it."""

from collections.abc import Iterator
from dataclasses import replace

from planner.domain import Assignment, Message, Period, refused
from replanner.differences import changed, undone
from replanner.events.approvals import ANSWERS, reopened
from replanner.events.away import absences, corrections, doubts, requesting
from replanner.events.handling import Handler, NoEffect, ready_for
from replanner.events.handling import target_of as target_of
from replanner.events.incidents import reworking
from replanner.record import EventRecord, RosterState, SeatChange, in_force, named, with_roster
from replanner.record.disruption import Stay
from replanner.record.event_records import part_of
from replanner.settling.published import NEIGHBOUR_DAYS, settled
from replanner.settling.repairer import Repairer


def cancel(state: RosterState, record: EventRecord, repairer: Repairer, *, handle: Handler) -> RosterState:
    """`handle` carries out any event, for when a cancellation is itself cancelled."""
    target = target_of(state, record.event)
    if by := target.cancelled_by:
        raise NoEffect(Message("no-effect.cancelled", "event {id} has already done so", id=by), by)
    requesting.check_not_granted(state, target, record)
    if target.version == record.version or target.event.type in (*ANSWERS, "cancel", "amend"):
        state = settled(state, repairer)
    if target.event.type in ANSWERS:
        state = reopened(state, repairer, target, record)
    elif target.event.type == "cancel":
        state = _brought_back(state, target, record, repairer, handle)
    state = withdrawn(ready_for(state, repairer, by_hand=True).with_event(record), target, record)
    if target.event.type == "amend":
        state = corrections.unamended(state, target, record)
    for old, new in absences.illnesses_again(state, target.event.person) if target.event.type == "return" else ():
        state, new = doubts.unvouched_again(state, new, (old.end, new.end), target)
        state = absences.known_until_now(absences.with_ends_moved(state, [(old, new)]), new)
    return state


def _brought_back(
    state: RosterState, cancellation: EventRecord, record: EventRecord, repairer: Repairer, handle: Handler
) -> RosterState:
    """The event keeps its place in the order, so that a `return` still ends it. What was worked meanwhile stays so."""
    old = target_of(state, cancellation.event)
    _check_not_overtaken(state, old, record)
    event = replace(old.event, place=record.event.place)
    state, again = doubts.unvouched(state, replace(old, event=event, cancelled_by=""), cancellation.told_at)
    followers = (one for one in state.of_incident(old.id) if one.cancelled_by == cancellation.id)
    state = state.with_event(*(replace(one, cancelled_by="") for one in followers))
    try:
        if again.is_bar:
            state = absences.put_in_force(ready_for(state, repairer, by_hand=False), again)
            return absences.known_until_now(state, again)
        if old.event.type == "amend":
            return corrections.amended_again(state, replace(again, version=record.version), cancellation, repairer)
        return handle(state, replace(again, version=record.version), repairer)
    except NoEffect as nothing:
        state = nothing.state or state
        return state.with_event(again) if old.event.type in ("amend", "return") else state  # a later one outranks it


def _check_not_overtaken(state: RosterState, old: EventRecord, record: EventRecord) -> None:
    part = part_of(old.event, state.department) if old.event.type in ("assign", "swap") else None
    if part and state.is_published(named(old.event).day) and old.told_at <= part[0] < state.minute:
        words = "the duty of event {id} has begun since. Record who worked it with an `assign`."
        raise refused(record.event.place, "cancel.overtaken", words, id=old.id)


def withdrawn(state: RosterState, target: EventRecord, cancellation: EventRecord) -> RosterState:
    """With the target and its incident out of force, and all that they changed waiting to go back."""
    gone = [target, *_followers(state, target)]
    state = state.with_event(*(replace(one, cancelled_by=cancellation.id) for one in gone))
    if target.event.type in ("confirm", "call-out", "request", "refuse", *ANSWERS):
        return state
    if target.event.type == "return":  # duties that were handed over stay so, and only what it cleared is lost again
        return state.disrupted(cancelled=[seat for seat in state.changes_by(target) if seat.begun], withdrawn=[target])
    for proposal in state.waiting_proposals():
        if proposal.events and not any(cause and cause.in_force for cause in map(state.event, proposal.events)):
            state = state.with_proposal(proposal.outdated())
    own, days = state.changes_by(target), target.days(state.department)
    lapsed = [*(seat for seat in own if seat.published), *_left_over(state, target)]
    state = absences.with_lists_renewed(state, target).disrupted(
        causes=[cancellation],
        days=[days, *(Period(day, day) for day in sorted({seat.change.day for seat in lapsed}))],
        cancelled=lapsed,
        withdrawn=[target],
        restore=_marked_without_trace(state, target),
    )
    if not any(seat.published for seat in own):  # it was told before its duty was published
        state = replace(state, report=replace(state.report, stays=(*state.report.stays, *_worked(state, target))))
    if target.incident and target.event.type != "amend":  # what later answers moved may have rested on it
        state = reworking(state, target)
    return _in_drafts(state, target, cancellation, [seat for seat in own if not seat.published])


def _followers(state: RosterState, target: EventRecord) -> Iterator[EventRecord]:
    """The answers and choices of its incident, apart from those of a substitute who has begun."""
    for one in (one for one in state.of_incident(target.id) if one.in_force and one.event.type != "amend"):
        duties = [*in_force.gives(one), *([named(one.event)] if one.event.type == "confirm" else [])]
        if not any(_is_at_work(state, duty) for duty in duties):
            yield one


def _worked(state: RosterState, target: EventRecord) -> Iterator[Stay]:
    for duty in in_force.gives(target):
        if state.is_published(duty.day) and _is_at_work(state, duty):
            yield from (Stay(*duty, *stretch, "worked") for stretch in state.stretches(duty))


def _is_at_work(state: RosterState, duty: Assignment) -> bool:
    has_begun = any(start < state.minute for start, _ in state.stretches(duty))
    return has_begun and duty not in state.unconfirmed(Period(duty.day, duty.day))


def _left_over(state: RosterState, target: EventRecord) -> Iterator[SeatChange]:
    """Changes near the target's days that lost their own cause while it was in force, and may have stayed for it."""
    since = _in_the_way_since(state, target)
    for seat in state.seat_changes(target.days(state.department).widened(NEIGHBOUR_DAYS)):
        causes = [one for one in map(state.event, seat.events) if one]
        if seat.published and _made_room(seat, causes) and causes[0].version == seat.version >= target.version:
            yield seat
        for cause in causes if seat.published and target.id not in seat.events else ():
            reasons = [state.event(cause.cancelled_by)] if cause.cancelled_by and cause.event.type != "cancel" else []
            if cause.amended and cause.in_force and _is_no_longer_covered(state, seat, cause):
                reasons = [one for one in state.of_incident(cause.id) if one.event.type == "amend"]
            if any(reason and reason.version >= since for reason in reasons):
                yield seat


def _in_the_way_since(state: RosterState, target: EventRecord) -> int:
    """The version. An absence may have taken over from others of those days, which were cancelled after it came."""
    since = target.version
    stored = state.history.events(target.start, target.end, target.event.person) if target.is_bar else ()
    earlier = (state.event(one.id) or one for one in stored if one.is_bar)
    for one in sorted(earlier, key=lambda one: -one.version):
        if one.cancelled_by and (cancellation := state.event(one.cancelled_by)) and cancellation.version >= since:
            since = min(since, one.version)
    return since


def _made_room(seat: SeatChange, causes: list[EventRecord]) -> bool:
    """Whether only a cancellation is behind it. Unless it gave a seat back, it moved one so that another could be."""
    return bool(causes and seat.change.before and not seat.was) and all(one.event.type == "cancel" for one in causes)


def _is_no_longer_covered(state: RosterState, seat: SeatChange, absence: EventRecord) -> bool:
    lost = Assignment(*seat.change[:3])
    return lost.person == absence.event.person and not in_force.cause_of_loss(state.department, lost, [absence])


def _marked_without_trace(state: RosterState, target: EventRecord) -> Iterator[Assignment]:
    """An earlier release noted no change for a duty that was missed, and no timeline for one that was left."""
    for duty in absences.unworked(state, target) if target.is_absence else ():
        planned, seats = state.planned_on(duty.day), state.seat_changes(Period(duty.day, duty.day))
        published = state.first_roster(planned) if planned else None
        imported = published and (duty in published.missed or any(h.day == duty.day for h in published.handovers))
        if not imported and not any(seat.was and seat.change[:2] == duty[:2] for seat in seats):
            yield duty


def _in_drafts(
    state: RosterState, target: EventRecord, cancellation: EventRecord, seats: list[SeatChange]
) -> RosterState:
    """A draft is repaired back towards its earlier holders. One that was published since has no more to do with it."""
    by_hand, made = target.event.type in ("swap", "assign", "cancel"), [seat.change for seat in seats]
    for position, (seat, change) in enumerate(zip(seats, made, strict=True)):
        draft, days = state.planned_on(change.day), Period(change.day, change.day)
        if draft is None or draft.published or not (by_hand or seat.version > draft.made_in):
            continue
        if any(change[:3] == (*earlier[:2], earlier.after) for earlier in made[:position]):
            continue  # a seat that changed hands twice goes back to its first holder
        later = {duty for duty, e in in_force.given_by_hand(state.events(days)).items() if e.number > target.number}
        state = state.disrupted(days=[days], pins={duty for duty in later if duty.day in days and state.holds(duty)})
        duty = Assignment(change.day, change.duty, change.after)
        if change.before:
            state = state.disrupted(restore=[Assignment(*change[:3])])
        elif target.event.type == "assign" and duty == named(target.event) and state.holds(duty):
            roster = changed(state.roster(draft.period), undone([change]))
            state = with_roster(state, [draft.period], roster, [cancellation])
    return state
