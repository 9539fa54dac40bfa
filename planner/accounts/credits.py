"""What is credited for a working day that was lost to illness, to leave, or to the call before it."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from typing import Literal, NamedTuple

from planner.accounts.stretches import minutes, outside, within
from planner.accounts.terms import Terms
from planner.accounts.work import Work
from planner.domain import Absence

CreditKind = Literal["illness", "leave", "absence", "after call"]  # absence: its kind is erased


class Credit(NamedTuple):
    """A part of one day's target that was not worked, and the percentage at which it is made good."""

    kind: CreditKind
    percent: float
    minutes: Fraction


def credits_on(
    terms: Terms, person: str, day: date, target: Fraction, work: Sequence[Work], absences: Sequence[Absence]
) -> Iterator[Credit]:
    """They fill what regular work leaves of the target, and no more. `work` and `absences` are the person's own."""
    accounts, whole = terms.definitions(day).time_accounts, [terms.window(day)]
    left = target - sum(minutes(one.stretches) for one in work if one.held.day == day and one.is_regular)
    if left <= 0:
        return
    rated = [one for one in absences if day in dict(one.percents)]
    well = outside(whole, ((one.start, one.end) for one in absences if one.ill and not one.erased))
    unrated = outside(well, ((one.start, one.end) for one in rated))
    leave = whole if terms.is_on_leave(person, day) else [(one.start, one.end) for one in absences if not one.erased]
    no_leave = outside(unrated, leave)
    there = outside(no_leave, ((one.start, one.end) for one in absences))
    calls = (one.held for one in work if one.held.day < day and one.kind != "call-out" and within(one.stretches, whole))
    after_call = max((terms.setting(call.day, call.duty).pay.day_after for call in calls), default=0)
    claims: list[tuple[CreditKind, float, int]] = [
        ("illness", accounts.illness, minutes(whole) - minutes(well)),
        ("absence", dict(rated[0].percents)[day] if rated else 0, minutes(well) - minutes(unrated)),
        ("leave", accounts.leave, minutes(unrated) - minutes(no_leave)),
        ("absence", accounts.leave, minutes(no_leave) - minutes(there)),
        ("after call", after_call, minutes(whole) if after_call else 0),
    ]
    for kind, percent, most in claims:
        if share := min(left, Fraction(most)):
            left -= share
            yield Credit(kind, percent, share)
