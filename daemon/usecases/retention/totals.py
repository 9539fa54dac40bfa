"""The sums to keep when absences are erased, so that the days of leave and the time accounts stay as they were."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from daemon.queries.time_accounts.records import hours_of
from daemon.state import Snapshot
from planner.accounts.terms import Terms
from planner.domain import Period, month_of
from replanner.leave import quotas
from replanner.leave.records import on_record
from replanner.record.event_records import KeptTotal


def to_keep(before: Snapshot, after: Snapshot) -> list[KeptTotal]:
    """`after` has the erased events pending."""
    absences = (one for one in after.pending.events.values() if one.is_absence and one.in_force)
    days = {(one.event.person, day) for one in absences for day in one.days(before.department).days}
    terms = Terms(before.department, {})
    years = {(person, day.year) for person, day in days}
    months = {month_of(day) for _, day in days if terms.definitions(day).time_accounts.week}
    return [
        *(one for person, year in sorted(years) for one in _days_of_leave(before, after, person, year)),
        *(one for month in sorted(months) for one in _rounding(before, after, month)),
    ]


def _days_of_leave(before: Snapshot, after: Snapshot, person: str, year: int) -> Iterator[KeptTotal]:
    """Absences of no kind use up no allowance. Left out, they cannot be told from illnesses."""
    department, days = before.department, quotas.year_of(year)
    old, new = (quotas.by_kind(department, on_record(state, days, person), "granted") for state in (before, after))
    gone = Counter(kind for half, kind in old.items() if kind and half.day in days and half not in new)
    for kind, halves in sorted(gone.items()):
        yield KeptTotal(person, date(year, 1, 1), "leave", kind, halves / 2)


def _rounding(before: Snapshot, after: Snapshot, month: Period) -> Iterator[KeptTotal]:
    differences = defaultdict[str, float](float)
    for sign, state in ((1, before), (-1, after)):
        for line in hours_of(state, month).lines:
            differences[line.person] += sign * line.to_account * line.is_credit
    for person, hours in differences.items():
        if amount := round(hours, 2):
            yield KeptTotal(person, month.first, "rounding", amount=amount)
