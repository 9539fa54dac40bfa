"""What the handlers of events have in common."""

from collections.abc import Callable
from dataclasses import replace

from planner.domain import Message, refused
from replanner.record import Event, EventRecord, RosterState
from replanner.record.event_records import repeats
from replanner.settling.published import settled
from replanner.settling.repairer import Repairer

Handler = Callable[[RosterState, EventRecord, Repairer], RosterState]


class NoEffect(Exception):
    """The event is good, and there is nothing for it to do. `state` holds what looking into it has changed."""

    def __init__(self, reason: str, event_id: str = "", state: RosterState | None = None) -> None:
        self.reason, self.event_id, self.state = reason, event_id, state


def target_of(state: RosterState, cancel: Event) -> EventRecord:
    """The event that a `cancel` or an `amend` is about."""
    if (target := state.event(cancel.event)) is None:
        words = '"{id}" is not an event. Receipts and the history give their ids.'
        raise refused(cancel.place, "event.unknown", words, id=cancel.event)
    if target.erased:
        words = (
            "event {id} is old and its details are erased, so it can no longer be changed. "
            "Record who worked with `assign`, or correct a balance in its table."
        )
        raise refused(cancel.place, "event.erased", words, id=target.id)
    return target


def repeated(state: RosterState, record: EventRecord) -> EventRecord | None:
    earlier = state.events(record.days(state.department), record.event.person)
    return next((old for old in reversed(earlier) if repeats(record, old)), None)


def stop_if_repeated(state: RosterState, record: EventRecord) -> None:
    if same := repeated(state, record):
        raise NoEffect(Message("no-effect.repeated", "this is already known as event {id}", id=same.id), same.id, state)


def ready_for(state: RosterState, repairer: Repairer, *, by_hand: bool) -> RosterState:
    """Before an event adds to the disruption: a repair that needs approval is never mixed with one that does not."""
    if repairer.propose and by_hand != state.disruption.by_hand:
        state = settled(state, repairer)
    return replace(state, disruption=replace(state.disruption, by_hand=by_hand))
