"""Gathers from the record what a month's hours are worked out from."""

from dataclasses import replace

from daemon.state import Snapshot
from planner.accounts.months import MonthFacts, MonthHours, month_hours
from planner.accounts.terms import Terms
from planner.accounts.work import CallOut
from planner.domain import DAY, Assignment, Period, Roster
from planner.domain.seats import seats
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.record import in_force, named
from replanner.record.event_records import part_of


def hours_of(snapshot: Snapshot, month: Period, *, as_today: bool = False) -> MonthHours:
    """Under the settings and tables that held on each day, or with `as_today` under those in force."""
    department, days = snapshot.department, Period(month.first - DAY * LONGEST_DUTY_DAYS, month.last)
    tables = {
        day: stood
        for planned in snapshot.periods(days, published=True)
        for stood in [department if as_today else snapshot.history.as_it_stood(snapshot, planned)]
        for day in planned.period.days
        if day in days
    }
    earlier = next(iter(tables.values()), department).previous.within(days).assignments
    facts = MonthFacts(
        month,
        Roster.joined([_published(snapshot, days), Roster(frozenset(one for one in earlier if one.day not in tables))]),
        snapshot.now,
        in_force.facts(department, snapshot.events(month), month).absences,
        call_outs(snapshot, days),
        frozenset(snapshot.unconfirmed(days)) if days.overlaps(snapshot.ahead) else frozenset(),
    )
    return _rounded_as_before(snapshot, month, month_hours(Terms(department, tables, as_today=as_today), facts))


def _rounded_as_before(snapshot: Snapshot, month: Period, hours: MonthHours) -> MonthHours:
    """Erasing moves credits between lines, each of which is rounded. A person's last credit makes up for that."""
    lines = [*hours.lines]
    last = {line.person: n for n, line in enumerate(lines) if line.is_credit}
    for kept in snapshot.history.kept_totals():
        if (kept.what, kept.first) == ("rounding", month.first) and (n := last.get(kept.person)) is not None:
            credit = round(lines[n].counted + kept.amount, 2)
            lines[n] = replace(lines[n], counted=credit, to_account=credit)
    return hours._replace(lines=tuple(lines))


def _published(snapshot: Snapshot, days: Period) -> Roster:
    return Roster.joined(snapshot.roster(one.period).within(days) for one in snapshot.periods(days, published=True))


def call_outs(snapshot: Snapshot, days: Period) -> list[CallOut]:
    """Those in force during the duties of these days, in order of time."""
    told = (one for one in snapshot.events(days) if one.event.type == "call-out" and named(one.event).day in days)
    found = (
        CallOut(one.event.person, named(one.event).day, one.event.duty, *part, one.id)
        for one in told
        if (part := part_of(one.event, snapshot.department))
    )
    return sorted(found, key=lambda one: (one.start, one.person))


def duties_from_home(snapshot: Snapshot, days: Period) -> list[Assignment]:
    """Those that have begun, and so may have had a call-out. The latest come first."""
    department = snapshot.department
    begun = {
        Assignment(*seat.slot, one.person)
        for seat in seats(department.times, _published(snapshot, days))
        if (duty := department.as_defined(seat.duty, seat.day)) and duty.setting.call == "home"
        for one in seat.timeline
        if one.counts and one.start < snapshot.now
    }
    return sorted(begun, reverse=True)
