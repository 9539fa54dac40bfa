"""A roster file, laid over the record period by period."""

from daemon.state import Snapshot
from planner.domain import DAY, Fault, Period, Refusal, Roster
from store.reading.rosters import ReadRoster


def by_period(snapshot: Snapshot, name: str, read: ReadRoster) -> dict[Period, Roster]:
    """The file's roster for each period that it has rows for."""
    days = sorted({duty.day for duty in read.roster.assignments} or {read.span.first})
    periods: list[Period] = []
    for day in days:
        if periods and day in periods[-1]:
            continue
        if (period := snapshot.period_on(day)) is None:
            message = f"{day} is in no period. Add one to periods.csv, or put days before the first in previous.csv."
            raise Refusal(Fault(name, message))
        periods.append(period)
    return {period: read.roster.within(period) for period in periods}


def laid_over(old: Roster, new: Roster, period: Period, span: Period) -> Roster:
    """The days that the file does not reach stay as they are."""
    outside = Period(period.first, span.first - DAY), Period(span.last + DAY, period.last)
    return Roster.joined([new, *map(old.within, outside)])
