"""What people have worked or will, read from the seats' timelines and the call-outs, each part with its rate."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Literal

from planner.accounts.stretches import minutes, outside, within
from planner.accounts.terms import Terms, Valuation
from planner.domain import DAY, Assignment, Message, Period, Roster, Stretch
from planner.domain.seats import seats

WorkKind = Literal["workplace", "duty", "call-out"]


@dataclass(frozen=True)
class CallOut:
    """Work during a duty from home. `day` is that of the duty."""

    person: str
    day: date
    duty: str
    start: datetime
    end: datetime
    event: str


@dataclass(frozen=True)
class Work:
    """One person's time in one duty or workplace on one day, or in one call-out."""

    held: Assignment
    kind: WorkKind
    valuation: Valuation
    stretches: tuple[Stretch, ...]
    is_stand_by: bool = False  # at home, and so beside whatever else they do
    round_up_minutes: int = 1

    @property
    def is_regular(self) -> bool:
        """Whether it goes towards a day's target as ordinary work does."""
        in_full = self.valuation.percent >= 100 and not self.valuation.paid_out
        return in_full and self.kind != "call-out" and not self.is_stand_by


def worked(terms: Terms, roster: Roster, call_outs: Iterable[CallOut]) -> tuple[list[Work], list[tuple[date, str]]]:
    """With a note, by its day, for all that is on record and does not count."""
    held = defaultdict[Assignment, list[Stretch]](list)
    for seat in seats(terms.department.times, roster):
        for holding in seat.timeline if not terms.department.is_float(seat.duty, seat.day) else ():
            if holding.counts:
                held[Assignment(*seat.slot, holding.person)].append((holding.start, holding.end))
    work = [_in_seat(terms, duty, stretches) for duty, stretches in held.items()]
    notes: list[tuple[date, str]] = []
    for one in call_outs:
        duty = Assignment(one.day, one.duty, one.person)
        own = within([(one.start, one.end)], held.get(duty, []))
        if lost := minutes([(one.start, one.end)]) - minutes(own):
            words = (
                "{day}: {minutes} minutes of call-out {event} do not count, as {person} no longer holds {duty} then. "
                "Cancel it, or put the roster right."
            )
            notes.append((one.day, Message("hours.not-held", words, minutes=lost, event=one.event, **duty._asdict())))
        if own:
            rate = terms.setting(one.day, one.duty).pay.call_outs
            valuation = terms.valuation(one.day, one.duty, rate, 100)
            work.append(Work(duty, "call-out", valuation, tuple(own), round_up_minutes=rate.round_up_minutes))
    counted = []
    for part, twice in _once(work):
        if twice:
            words = (
                "{day}: {person} is on record in two places for {minutes} minutes. They count once, and not for {duty}."
            )
            notes.append((part.held.day, Message("hours.twice", words, minutes=twice, **part.held._asdict())))
        counted.append(_without_break(terms, part))
    return [part for part in counted if part.stretches], notes


def _in_seat(terms: Terms, held: Assignment, stretches: list[Stretch]) -> Work:
    setting = terms.setting(held.day, held.duty)
    at_home = setting.call == "home"
    valuation = terms.valuation(held.day, held.duty, setting.pay, 0 if at_home else 100)
    return Work(held, "workplace" if setting.workplace else "duty", valuation, tuple(stretches), at_home)


def _once(work: list[Work]) -> Iterator[tuple[Work, int]]:
    """Nobody is in two places. A duty outranks a workplace, and that a call-out; of two duties, the better paid."""
    taken, ranks = defaultdict[str, list[Stretch]](list), ("duty", "workplace", "call-out")
    for part in sorted(work, key=lambda one: (ranks.index(one.kind), -one.valuation.percent, one.held)):
        own = part.stretches
        if not part.is_stand_by:
            own = tuple(outside(own, taken[part.held.person]))
            taken[part.held.person] += own
        yield replace(part, stretches=own), minutes(part.stretches) - minutes(own)


def _without_break(terms: Terms, part: Work) -> Work:
    day, duty, _ = part.held
    pause = terms.on(day, terms.setting(day, duty).pay.unpaid_break, duty)
    if not pause or part.kind == "call-out":
        return part
    breaks = (terms.window(one, pause) for one in days_around(day))
    return replace(part, stretches=tuple(outside(part.stretches, breaks)))


def days_around(day: date) -> list[date]:
    """All on which a window may open that meets a duty of that day."""
    return Period(day - DAY, day + DAY * 4).days
