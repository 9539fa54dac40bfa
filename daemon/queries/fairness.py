"""Who is owed what: the ledger, and the hours of a month."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from daemon.results import Debt, Fairness, PeriodAccount, Standing
from daemon.state import Snapshot, ledger
from planner.analysis import hours as hours_worked
from planner.analysis.hours import PersonHours
from planner.domain import HOUR, Account, Assignment, Correction, Message, Period, Roster, joined
from planner.domain.seats import seats
from planner.fairness.ledger import Line, Statement, balances, remembered
from replanner.differences import given, is_placement
from replanner.record import PeriodState, call_ins, duty_on, who
from store.reading.values import find_person

DEBTS_SHOWN_FOR = timedelta(days=366)  # older ones stay in the balances


def fairness(snapshot: Snapshot, *, person: str = "") -> Fairness:
    """As things stand once everything that is published has been worked. Later corrections do not count yet."""
    published = snapshot.periods(published=True)
    until = published[-1].period.last if published else (snapshot.next_period() or Period(date.max, date.max)).first
    corrections = snapshot.department.ledger_corrections
    department = replace(snapshot.department, corrections=tuple(c for c in corrections if c.day <= until))
    person = person and find_person(person, department, "--person")
    statements = ledger.statements(snapshot.cache, snapshot, date.max)
    shares, counts = defaultdict[Account, float](float), defaultdict[Account, float](float)
    for counter in department.policy.fairness.counters:
        for statement in remembered(department, counter, statements):
            for account, line in statement.lines.items():
                if account.counter == counter:
                    shares[account] += line.share
                    counts[account] += line.count
    order = {name: number for number, name in enumerate(department.person)}
    standings = [
        Standing(*account, *(round(x, 3) + 0.0 for x in (share, count, balance - count + share, balance)))
        for account, balance in balances(department, statements, date.max).items()
        for share, count in [(shares[account], counts[account])]
        if person in ("", account.person)
    ]
    standings.sort(key=lambda line: order.get(line.person, len(order)))
    return Fairness(
        tuple(planned.period for planned in published),
        tuple(standings),
        tuple(_account(snapshot, planned, person) for planned in published) if person else (),
        tuple(_correction(c, is_counted=c.day <= until) for c in corrections if c.person == person),
        tuple(debt for debt in _debts(snapshot, statements) if person in ("", debt.person, debt.to)),
    )


def _counter(name: str) -> str:
    """The one that every department has is a word. The others are names that the department chose."""
    return Message("counter.duties", "duties") if name == "duties" else name


def _correction(row: Correction, *, is_counted: bool) -> str:
    counter = _counter(row.counter)
    said = Message("correction", "{day} {counter}: {amount:+g}", day=row.day, counter=counter, amount=row.amount)
    later = [] if is_counted else [Message("correction.later", "(not counted yet)")]
    return joined(filter(None, [said, row.reason, *later]), " ")


def _debts(snapshot: Snapshot, statements: Sequence[Statement]) -> list[Debt]:
    """Those of the last published period, and earlier ones for as far as their debtor is still behind."""
    department, published = snapshot.department, snapshot.periods(published=True)
    if not published or not department.payback_counters:
        return []
    counter, last = department.payback_counters[0], published[-1].period
    first = max(published[0].period.first, snapshot.today - DEBTS_SHOWN_FOR)
    days = Period(min(first, last.first), last.last)
    roster = Roster.joined(snapshot.roster(one.period) for one in snapshot.periods(days, published=True))
    owed = {(one.duty, one.owed_by) for one in call_ins.standing(snapshot, days, roster) if one.owed_by}
    behind, found = defaultdict[str, float](float), []
    for account, balance in balances(department, statements, date.max).items():
        behind[account.person] -= balance if account.counter == counter else 0
    for (day, duty, to), person in sorted(owed, reverse=True):
        times = department.times(day, duty)
        is_in_hours = times and department.policy.fairness.counters[counter].measure == "hours"
        size = (times[1] - times[0]) / HOUR if times and is_in_hours else 1
        if day in last or behind[person] >= size / 2:
            said = {"person": who(department, person), "to": who(department, to), "duty": duty_on(day, duty)}
            text = Message("debt", "{person} owes {to} a duty, for {duty}.", **said)
            if snapshot.stretches(Assignment(day, duty, to)) != [times]:
                text = Message("debt.part", "{person} owes {to} part of a duty, for {duty}.", **said)
            found.append(Debt(day, duty, person, to, text))
        behind[person] -= size
    return found[::-1]


def _account(snapshot: Snapshot, planned: PeriodState, person: str) -> PeriodAccount:
    statement, roster = ledger.statement(snapshot, planned), snapshot.roster(planned.period)
    worked = {
        Assignment(*seat.slot, person) for seat in seats(snapshot.department.times, roster) if seat.stretches_of(person)
    }
    return PeriodAccount(
        planned.period,
        tuple(sorted(a for a in worked if not is_placement(snapshot.department, a.duty))),
        tuple(_working(account, line) for account, line in statement.lines.items() if account.person == person),
        tuple(
            Message("wish.refused", "{day}: {text}", day=day, text=text)
            for one, day, text in statement.refused
            if one == person
        ),
    )


def _working(account: Account, line: Line) -> str:
    counter = _counter(account.counter)
    what = Message("account", "{counter} {duty}" if account.duty else "{counter}", counter=counter, duty=account.duty)
    words = "{what}: did {count:.4g}, share {share:.2f} = {working}"
    return Message("account.working", words, what=what, count=line.count, share=line.share, working=line.working)


def hours(snapshot: Snapshot, month: Period) -> tuple[PersonHours, ...]:
    """From the published roster. Standing in is any duty that an event gave to someone who was not published for it."""
    periods = snapshot.periods(month, published=True)
    roster = Roster.joined(snapshot.roster(planned.period) for planned in periods)
    first = Roster.joined(snapshot.first_roster(planned) for planned in periods)
    changes = (seat for seat in snapshot.seat_changes(month) if seat.published and seat.events)
    stood_in = {duty for seat in changes for duty in seat.gains | given([seat.change])} - first.assignments
    department = snapshot.department_for(periods[-1].period) if periods else snapshot.department
    return hours_worked.hours(department, roster, month, frozenset(stood_in))
