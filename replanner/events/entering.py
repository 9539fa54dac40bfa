"""Enters events in the record, in order, each through its handler. Those that can be repaired together are."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial

from planner.domain import Fault, Message, Refusal, joined, refused
from replanner.events import answers, approvals, assigning, cancelling, parts, swapping
from replanner.events.away import absences, corrections, erased, requesting
from replanner.events.away.lists import LeaveList
from replanner.events.handling import Handler, NoEffect, repeated, stop_if_repeated, target_of
from replanner.leave.cautions import cautions
from replanner.leave.records import of_event
from replanner.record import Event, EventRecord, EventType, RosterState, entered, given_id
from replanner.record.describing import told
from replanner.record.event_records import says_the_same
from replanner.settling.published import settled
from replanner.settling.repairer import Repairer

FACTS = ("illness", "absence", "restrict")  # they need no roster, so they can always be repaired together
Told = tuple[str, str]  # an event's id, and a sentence about it


def _handle(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    return HANDLERS[record.event.type](state, record, repairer)


HANDLERS: dict[EventType, Handler] = {
    "illness": absences.away,
    "absence": requesting.away,
    "restrict": absences.away,
    "return": absences.back,
    "amend": corrections.amend,
    "cancel": partial(cancelling.cancel, handle=_handle),
    "assign": assigning.assign,
    "swap": swapping.swap,
    "confirm": answers.confirm,
    "decline": answers.decline,
    "call-out": answers.call_out,
    "approve": approvals.approve,
    "reject": approvals.reject,
    "request": requesting.request,
    "grant": requesting.away,
    "refuse": requesting.refuse,
}


def enter_all(
    state: RosterState, events: Sequence[Event], told_at: datetime, repairer: Repairer, *, revive: bool = True
) -> tuple[RosterState, list[Told]]:
    """Refuses with the faults of every event. Whatever could still be refused in its repair is repaired here.

    Without `revive`, an event that was cancelled stays so if it comes again with its id.
    """
    sentences, faults, rows, types = list[Told](), list[Fault](), LeaveList(events), set[EventType]()
    for event in events:
        try:
            for step in rows.steps(state, event, told_at):
                if isinstance(step, Event):
                    state, sentence = enter(state, step, told_at, repairer, revive=revive)
                    types.add(step.type)
                else:
                    sentence = step
                sentences.append(sentence)
        except Refusal as refusal:
            faults += refusal.faults
    if faults:
        raise Refusal(*dict.fromkeys(faults))
    if state.pending and not types.issubset(FACTS):
        try:
            state = finished(state, repairer)
        except Refusal as refusal:  # a pin that cannot be kept
            place = next((event.place for event in events if event.type == "assign"), "")
            raise Refusal(*(Fault(fault.place or place, fault.message) for fault in refusal.faults)) from None
    return state, sentences


def finished(state: RosterState, repairer: Repairer) -> RosterState:
    """With all repaired. Illnesses are extended first, so that nobody who is away until further notice is called."""
    state = settled(absences.extended(state, repairer) if state.pending.events else state, repairer)
    leave = (of_event(state, one) for one in state.pending.events.values() if one.event.type == "absence")
    return state.noting(*cautions(state.as_stored(), state, [one for one in leave if one and one.state == "granted"]))


def enter(
    state: RosterState, event: Event, told_at: datetime, repairer: Repairer, *, revive: bool = True
) -> tuple[RosterState, Told]:
    """One event, whose repair may still be waiting."""
    if known := erased.told_again(state, event, told_at):
        words = "This is already known as event {id}, whose details are erased, so nothing changes."
        return state, (known.id, Message("no-effect.erased", words, id=known.id))
    number, department = state.next_event_number(), state.department
    event = parts.as_meant(state, requesting.as_answer(state, event))
    record = entered(event, department, number, told_at, state.next_version)
    try:
        cancelled = _told_before(state, record, revive)
        if event.type in FACTS and not event.id:  # one with an id can be cancelled by it, so it is kept
            stop_if_repeated(state, record)
        remarks = [*_remarks(state, record)]
        while not record.id or (not event.id and state.event(record.id)):
            record, number = replace(record, event=replace(event, id=given_id(number))), number + 1
        state = _handle(state, record, repairer)
    except NoEffect as nothing:
        said = {"event": told(department, record), "reason": nothing.reason}
        sentence = Message("no-effect", "{event}: {reason}, so nothing changes.", **said)
        return nothing.state or state, (nothing.event_id, sentence)
    if cancelled and (cancellation := state.event(cancelled.cancelled_by)):
        state = state.with_event(replace(cancellation, cancelled_by=record.id))  # so that it too can be sent again
    if event.type == "amend":
        remarks.append(
            Message("entered.amended", "It now says: {event}.", event=told(department, target_of(state, event)))
        )
    what = told(department, state.event(record.id) or record)
    return state, (
        record.id,
        joined([Message("entered", "{event} (event {id}).", event=what, id=record.id), *remarks], " "),
    )


def _told_before(state: RosterState, record: EventRecord, revive: bool) -> EventRecord | None:
    """The cancelled event with this id, which may be told afresh."""
    known = state.event(record.id) if record.id else None
    if known and (known.erased or not says_the_same(known.event, record.event)):
        words = 'the id "{id}" belongs to an earlier event that says something else. Use a new id.'
        raise refused(record.event.place, "event.id-taken", words, id=record.id)
    if known and known.in_force:
        raise NoEffect(Message("no-effect.known", "event {id} is already known", id=known.id), known.id)
    if known and not revive:
        words = "event {id} is already known, and was cancelled"
        raise NoEffect(Message("no-effect.known-cancelled", words, id=known.id), known.id)
    return known


def _remarks(state: RosterState, record: EventRecord) -> Iterator[str]:
    if record.event.type == "cancel" and (target := state.event(record.event.event)):
        yield Message("entered.cancelled", "It said: {event}.", event=told(state.department, target))
    if record.event.type in FACTS and (same := repeated(state, record)):
        words = "This is already known as event {id}, and holds until both are cancelled."
        yield Message("entered.twice", words, id=same.id)
    elif record.is_absence:
        for other in state.events(record.days(state.department), record.event.person):
            if other.is_absence and other.start < record.end and record.start < other.end:
                words = "Event {id} holds as well: {event}. To correct that one, use `amend`."
                yield Message("entered.beside", words, id=other.id, event=told(state.department, other))
