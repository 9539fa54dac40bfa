"""A month's time accounts, with the balance that each brings from the months before."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from daemon.queries.time_accounts.changes import duty_changes
from daemon.queries.time_accounts.records import call_outs, hours_of
from daemon.state import Snapshot
from planner.accounts.months import MonthHours
from planner.accounts.results import TimeAccount, TimeAccounts
from planner.accounts.terms import Terms
from planner.domain import DAY, Message, Period, joined, month_of, month_start
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.record.describing import and_more, bare
from replanner.record.event_records import days_between
from store.reading.values import find_person

_MOST_NAMED = 5


def time_accounts(snapshot: Snapshot, month: Period, *, person: str = "", recount: bool = False) -> TimeAccounts:
    """`recount` values this one month by today's settings and tables. Nothing is stored either way."""
    department = snapshot.department
    person = person and find_person(person, department, "--person")
    hours, zone = hours_of(snapshot, month, as_today=recount), department.zone
    unpublished = [day for day in month.days if not snapshot.is_published(day)]
    warnings = [*_incomplete(snapshot, month, unpublished), *hours.notes]
    if recount:
        words = "This is a recount by today's settings and tables. The next month does not start from it."
        warnings.append(Message("accounts.recount", words))
    else:
        warnings += _edited_since(snapshot, month, hours, person)
    accounts = _accounts(snapshot, month, hours, _brought_forward(snapshot, month))
    called = (
        replace(c, start=c.start.astimezone(zone), end=c.end.astimezone(zone)) for c in call_outs(snapshot, month)
    )
    return TimeAccounts(
        month,
        snapshot.version,
        complete=month.last < snapshot.today and not unpublished and not any(line.planned for line in hours.lines),
        recounted=recount,
        accounts=tuple(one for one in accounts if person in ("", one.person)),
        lines=tuple(one for one in hours.lines if person in ("", one.person)),
        changes=tuple(one for one in duty_changes(snapshot, month) if person in ("", one.person)),
        call_outs=tuple(one for one in called if person in ("", one.person)),
        warnings=tuple(warnings),
    )


def _accounts(
    snapshot: Snapshot, month: Period, hours: MonthHours, brought: Mapping[str, float]
) -> Iterator[TimeAccount]:
    """Sums of figures as they are shown, so that a reader's own sum agrees. A leaver stays until their balance is 0."""
    worked, credited, corrected = (defaultdict[str, float](float) for _ in range(3))
    for line in hours.lines:
        (credited if line.is_credit else worked)[line.person] += line.to_account
    for row in snapshot.department.time_corrections:
        corrected[row.person] += row.amount if row.day in month else 0
    for person in dict.fromkeys([*snapshot.department.person, *hours.targets, *brought, *worked]):
        figures = [round(of.get(person, 0), 2) + 0.0 for of in (brought, worked, credited, hours.targets, corrected)]
        before, work, credit, target, correction = figures
        if person in hours.targets or any(figures):
            balance = round(before + work + credit - target + correction, 2) + 0.0
            yield TimeAccount(person, before, work, credit, target, correction, balance)


def _brought_forward(snapshot: Snapshot, month: Period) -> dict[str, float]:
    """Worked out afresh from the record, so that whatever is put right in an earlier month is carried on."""
    terms, balances = Terms(snapshot.department, {}), dict[str, float]()
    published = (one.period for one in snapshot.periods(Period(date.min, month.first), published=True))
    days = (day for period in published for day in period.days if terms.definitions(day).time_accounts.week)
    with_hours = {month_start(day + DAY * later) for day in days for later in (0, LONGEST_DUTY_DAYS)}
    corrected = {month_start(row.day) for row in snapshot.department.time_corrections}
    for earlier in (month_of(first) for first in sorted(with_hours | corrected) if first < month.first):
        hours = hours_of(snapshot, earlier) if earlier.first in with_hours else MonthHours((), {}, ())
        balances = {one.person: one.balance for one in _accounts(snapshot, earlier, hours, balances)}
    return balances


def _incomplete(snapshot: Snapshot, month: Period, unpublished: list[date]) -> Iterator[str]:
    if unpublished:
        words = "{n} of the month's days have no published roster, and so no target and no credit."
        yield Message("accounts.unpublished", words, n=len(unpublished))
    if month.last >= snapshot.today:
        yield Message("accounts.running", "The month is not over. The figures take in what is planned.")
    for record in snapshot.events(month):
        if any(days_between(snapshot.department, *stretch).overlaps(month) for stretch in record.doubted):
            words = "The dates of event {id} are questioned, and earn no credit until an `amend` confirms them."
            yield Message("accounts.questioned", words, id=record.id, person=record.event.person)


def _edited_since(snapshot: Snapshot, month: Period, hours: MonthHours, person: str) -> Iterator[str]:
    """An edit never rewrites a day that was worked. One that was meant to must not go unnoticed."""
    today = hours_of(snapshot, month, as_today=True)
    differing = {line.person for line in {*hours.lines} ^ {*today.lines}}
    differing |= {name for name, _ in hours.targets.items() ^ today.targets.items()}
    if names := sorted(name for name in differing if person in ("", name)):
        named = joined(map(bare, names[:_MOST_NAMED]), ", ")
        words = (
            "Settings or tables were edited after days of this month, which keep the old ones. "
            "A recount by today's gives other figures for {people}."
        )
        more = [and_more(len(names) - _MOST_NAMED)] if names[_MOST_NAMED:] else []
        yield Message("accounts.edited", words, people=joined([named, *more], " "))
