"""Which events each role may send: none that the page would not let it raise."""

from collections.abc import Sequence

from daemon.queries.privacy import Audience
from daemon.state import Snapshot
from daemon.usecases import leave
from daemon.usecases.own import answers, illness
from planner.domain import Fault, Refusal, refused
from replanner.record import Event, EventType, exchanged, named

SECRETARY: tuple[EventType, ...] = ("illness", "absence", "return", "amend", "cancel", "confirm", "decline", "swap")
OWN: tuple[EventType, ...] = ("illness", "return", "request", "confirm", "decline", "cancel")


class NotPermitted(Refusal):
    """Events that are not this sender's to send."""


def check_permitted(snapshot: Snapshot, sender: Audience, events: Sequence[Event]) -> None:
    faults: list[Fault] = []
    for event in () if sender.is_scheduler else events:
        try:
            _check(snapshot, sender, event)
        except Refusal as refusal:
            faults += (Fault(event.place, fault.message) for fault in refusal.faults)
    if faults:
        raise NotPermitted(*faults)


def is_own_sick_call(snapshot: Snapshot, event: Event) -> bool:
    """Of an event that a physician may send: whether it reports, ends or takes back an illness."""
    return _subject(snapshot, event).type in ("illness", "return")


def _check(snapshot: Snapshot, sender: Audience, event: Event) -> None:
    person, subject = sender.token.person, _subject(snapshot, event)
    types = dict.fromkeys(SECRETARY * sender.is_office + OWN * bool(person))
    if event.type not in types:
        words = 'this token may not send "{type}". It may send: {types}.'
        raise refused("", "sender.type", words, type=event.type, types=", ".join(types))
    is_the_office = sender.is_office and event.type in SECRETARY
    # Someone else's event and one that does not exist get the same answer, so that ids betray nothing.
    if not is_the_office and subject.person != person:
        words = "a personal token speaks only for {person}. The office can record what concerns others."
        raise refused("", "sender.other", words, person=person)
    if event.id and snapshot.event(event.id):
        return  # a retry or a conflict, and neither changes anything
    if event.event and (target := snapshot.event(event.event)) and target.erased:
        return  # it is refused to everyone, with that reason
    if is_the_office:
        _check_secretary(snapshot, event, subject)
    else:
        _check_own(snapshot, event, subject)


def _subject(snapshot: Snapshot, event: Event) -> Event:
    """The event on record that a `cancel` or an `amend` names. Any other is its own subject."""
    target = snapshot.event(event.event) if event.event else None
    if target and target.erased and target.event.type == "amend":  # a request or a return, which names nobody now
        target = snapshot.event(target.event.event)
    return target.event if target else event


def _check_secretary(snapshot: Snapshot, event: Event, subject: Event) -> None:
    if subject is not event and subject.type not in ("illness", "absence", "request"):
        words = "event {id} is no absence or request for leave, so only the scheduler can change it."
        raise refused("", "sender.not-absence", words, id=subject.id)
    if not event.day:
        return
    duties = [old for old, _ in exchanged(event)] if event.type == "swap" else [named(event)]
    if unpublished := [duty.day for duty in duties if not snapshot.is_published(duty.day)]:
        words = "{day} is not published, and only the scheduler can change a draft."
        raise refused("", "sender.draft", words, day=unpublished[0])


def _check_own(snapshot: Snapshot, event: Event, subject: Event) -> None:
    if event.type in ("illness", "return"):
        illness.check_allowed(snapshot)
        illness.check_dates(snapshot, event.person, event.start or snapshot.today, event.end)
    elif event.type == "request":
        leave.check_asking(snapshot, event)
    elif event.type in ("confirm", "decline"):
        answers.is_new_answer(snapshot, named(event), accepted=event.type == "confirm")
    elif subject.type == "illness":
        illness.check_taking_back(snapshot, subject.person, subject.id)
    elif subject.type != "request":
        words = "only the office can take event {id} back."
        raise refused("", "sender.settled", words, id=subject.id)
