"""The events `request`, `grant` and `refuse`. A request for leave binds nothing, and a grant is an absence."""

from dataclasses import replace

from planner.domain import Message, Refusal, refused
from replanner.events.away import absences
from replanner.events.handling import NoEffect, target_of
from replanner.leave.records import answer_to
from replanner.record import Event, EventRecord, RosterState
from replanner.record.event_records import repeats
from replanner.settling.repairer import Repairer


def as_answer(state: RosterState, event: Event) -> Event:
    """A `grant` or a `refuse` with the person, the dates and the kind of its request."""
    if event.type not in ("grant", "refuse"):
        return event
    asked = target_of(state, event)
    if asked.event.type != "request":
        raise refused(event.place, "leave.no-request", "event {id} is no request for leave. Check the id.", id=asked.id)
    signed = replace(asked.event, id=event.id, note=event.note, by=event.by, place=event.place, request=asked.id)
    signed = replace(signed, listed=event.listed, list_id=event.list_id)
    start = asked.event.start or state.department.day_at(asked.start)
    return replace(signed, type="absence" if event.type == "grant" else "refuse", start=start)


def request(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    """What was refused may be asked for again."""
    for old in state.events(record.days(state.department), record.event.person):
        if repeats(record, old) and not ((answer := answer_to(state, old)) and answer.event.type == "refuse"):
            raise NoEffect(Message("no-effect.repeated", "this is already known as event {id}", id=old.id), old.id)
    return state.with_event(record)


def away(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    """Any absence. One that grants a request outranks an earlier refusal."""
    if record.event.request and (answer := _answer(state, record)) and answer.is_absence:
        raise NoEffect(Message("no-effect.granted", "it is granted already"), answer.id)
    return absences.away(state, record, repairer)


def refuse(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    if not (answer := _answer(state, record)):
        return state.with_event(record)
    if answer.is_absence:
        raise _still_granted(record, answer)
    raise NoEffect(Message("no-effect.refused", "it is refused already"), answer.id)


def _answer(state: RosterState, record: EventRecord) -> EventRecord | None:
    """The one that the request has so far."""
    asked = state.event(record.event.request)
    if not asked or not asked.in_force:
        raise refused(record.event.place, "leave.withdrawn", "this request for leave has been withdrawn.")
    return answer_to(state, asked)


def check_not_granted(state: RosterState, asked: EventRecord, cancellation: EventRecord) -> None:
    """Or the leave would go on binding, though its request reads as withdrawn."""
    if asked.event.type == "request" and (answer := answer_to(state, asked)) and answer.is_absence:
        raise _still_granted(cancellation, answer)


def _still_granted(told: EventRecord, grant: EventRecord) -> Refusal:
    words = "this leave is granted. To take that back, cancel event {id} first."
    return refused(told.event.place, "leave.granted", words, id=grant.id)
