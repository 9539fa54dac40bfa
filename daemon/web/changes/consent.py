"""A change that bends a rule, moves a third person or alters the past is made only as it was shown and agreed to."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from daemon.results import Receipt
from daemon.state import Snapshot
from daemon.web.changes import wording
from daemon.web.reader import Reader
from planner.domain import Message, Period, Slot, joined
from planner.model import score
from replanner.record import Event, exchanged, situation_of
from replanner.workplaces.moves import span_of

_BY_HAND = ("assign", "swap")


class NotAgreed(Exception):
    """Stops a change, so that it can be shown. `mark` stands for these lines."""

    def __init__(self, reason: str, lines: tuple[str, ...], mark: str) -> None:
        self.reason, self.lines, self.mark = reason, lines, mark


@dataclass(frozen=True)
class Consent:
    """A use case's `check`. `agreed` is the mark of what this reader has been shown and said yes to, if anything."""

    reader: Reader
    agreed: str
    always: bool = False  # they have asked to see it first

    def __call__(self, snapshot: Snapshot, events: Sequence[Event], receipt: Receipt) -> None:
        if (reasons := list(_reasons(snapshot, events, receipt))) or self.agreed or self.always:
            would = joined(filter(None, [joined(reasons[:-1], ", "), *reasons[-1:]]), " and ")
            heading = Message("consent.would", "This would {what}.", what=would)
            heading = heading if reasons else Message("consent.preview", "This is what it would do.")
            self.to(self.reader.words(heading), wording.foreseen(self.reader, receipt, snapshot.minute))

    def to(self, heading: str, lines: tuple[str, ...]) -> None:
        """Raises, unless these are the lines that were agreed to."""
        if (mark := hashlib.sha256(repr(lines).encode()).hexdigest()[:16]) != self.agreed:
            changed = self.reader.say("Things have changed since you were asked. This is what it would do now.")
            raise NotAgreed(changed if self.agreed else heading, lines, mark)


def _reasons(snapshot: Snapshot, events: Sequence[Event], receipt: Receipt) -> Iterator[str]:
    kinds = {event.type for event in events}
    if any(isinstance(one, Message) and one.code.startswith("leave.") for one in receipt.warnings):
        yield Message("consent.leave", "go over a limit on leave, or leave too few people")
    if receipt.open and any(event.kind or event.type == "grant" for event in events):
        yield Message("consent.open", "leave a duty open")
    if kinds <= {"illness", "absence"}:  # a fact, whose repair is not the caller's to choose
        if _unworked(snapshot, receipt) - _left_at_start(snapshot, events, receipt):
            yield Message("consent.hours", "take away hours that count as worked")
        return
    if receipt.breaches or receipt.bent:
        yield Message("consent.rule", "go against a rule")
    if not kinds.isdisjoint(_BY_HAND) and _leaves_short(snapshot, receipt):
        yield Message("consent.short", "leave a workplace short")
    if "approve" not in kinds and _moves_others(snapshot, events, receipt):
        yield Message("consent.others", "change other people's duties as well")
    if receipt.past and "confirm" not in kinds:  # a yes on the phone counts from now, and says no more than that
        yield Message("consent.past", "change the record of what has been")


def _leaves_short(snapshot: Snapshot, receipt: Receipt) -> bool:
    """Whether it adds a shortfall. The receipt also lists those that its days had before."""
    if any(isinstance(one, Message) and one.code == "workplace.thin" for one in receipt.warnings):
        return True
    days = sorted({move.day for move in receipt.rearranged}) if receipt.short else []
    periods = [one.period for one in snapshot.periods(Period(days[0], days[-1]), published=True)] if days else []
    before = {one.text for period in periods for one in score(situation_of(snapshot, [period])).broken}
    return bool(days) and not before.issuperset(receipt.short)


def _unworked(snapshot: Snapshot, receipt: Receipt) -> set[Slot]:
    left = {Slot(*part[:2]) for part in receipt.parts if part.start < snapshot.minute}
    gone = (move for move in receipt.rearranged if not move.after)
    left |= {Slot(one.day, one.before) for one in gone if span_of(snapshot.department, one)[0] < snapshot.minute}
    return left | {Slot(*duty[:2]) for duty in receipt.missed}


def _left_at_start(snapshot: Snapshot, events: Sequence[Event], receipt: Receipt) -> set[Slot]:
    """Whoever gives the hour at which someone left a duty, or did not come to it, has said what became of that one."""
    starts = [event.start for event in events if isinstance(event.start, datetime)]
    timed = ((slot, snapshot.department.times(*slot)) for slot in _unworked(snapshot, receipt))
    return {slot for slot, times in timed if times and any(times[0] <= start < times[1] for start in starts)}


def _moves_others(snapshot: Snapshot, events: Sequence[Event], receipt: Receipt) -> bool:
    """Whether a published duty changes hands that the events, or those that they correct, are not about."""
    subjects = [_subject(snapshot, event) for event in events]
    slots = {old[:2] for one in subjects if one.type == "swap" for old, _ in exchanged(one)}
    duties = slots | {(one.day, one.duty) for one in subjects if one.day}
    away = {one.person for one in subjects if one.person and not one.day}
    takers = {person for one in events if one.type in _BY_HAND for person in (one.person, one.partner, "")}
    moves = [*receipt.changes, *((*part[:2], part.before, part.after) for part in receipt.parts)]
    return not all(
        ((day, duty) in duties and (not takers or after in takers)) or before in away or after in away
        for day, duty, before, after in moves
    )


def _subject(snapshot: Snapshot, event: Event) -> Event:
    """The event that a `cancel` or an `amend` is in the end about."""
    while event.event and (target := snapshot.event(event.event)):
        event = target.event
    return event
