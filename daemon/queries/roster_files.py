"""A roster file, laid over the record period by period."""

from dataclasses import replace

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
    return Roster.joined([_with_gaps_of(old, new), *map(old.within, outside)])


def _with_gaps_of(old: Roster, new: Roster) -> Roster:
    """A file cannot say that a successor came later, so a seat that it shows unchanged keeps its gaps."""
    known = {replace(handover, since=None): handover for handover in old.handovers}
    there = new.assignments | {(h.day, h.duty, h.person) for h in new.handovers}
    late = {h for h in old.handovers if not h.person and (h.day, h.duty, h.successor) in there}
    return replace(new, handovers=frozenset({known.get(handover, handover) for handover in new.handovers} | late))
