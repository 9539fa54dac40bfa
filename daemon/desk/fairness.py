"""Who is owed what: the ledger, and the hours of a month."""

from collections import defaultdict
from datetime import date

from daemon.desk import ledger
from daemon.desk.books import Books
from daemon.desk.desk import Desk
from daemon.desk.results import Fairness, PeriodAccount, Standing
from planner import hours as hours_worked
from planner.hours import PersonHours
from planner.ledger import balances, remembered
from planner.periods import Period
from planner.roster import Assignment, Roster
from planner.situation import Account
from replanner.differences import given, is_placement
from store.database.rosters import Planning
from store.reading.names import find_person


def fairness(desk: Desk, *, person: str = "") -> Fairness:
    """As things stand once everything that is published has been worked."""
    books = desk.books()
    department = books.department
    person = person and find_person(person, department, "--person")
    statements = ledger.statements(books, date.max)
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
    published = books.plannings(published=True)
    return Fairness(
        tuple(planning.period for planning in published),
        tuple(standings),
        tuple(_account(books, planning, person) for planning in published) if person else (),
        tuple(
            f"{c.day} {c.counter}: {c.amount:+g} {c.reason}".strip()
            for c in department.corrections
            if c.person == person
        ),
    )


def _account(books: Books, planning: Planning, person: str) -> PeriodAccount:
    statement, roster = ledger.statement(books, planning), books.roster(planning.period)
    worked = (roster.assignments - roster.missed) | {Assignment(h.day, h.duty, h.person) for h in roster.handovers}
    return PeriodAccount(
        planning.period,
        tuple(sorted(a for a in worked if a.person == person and not is_placement(books.department, a.duty))),
        tuple(
            f"{' '.join(filter(None, account[1:]))}: did {line.count:.4g}, share {line.share:.2f} = {line.working}"
            for account, line in statement.lines.items()
            if account.person == person
        ),
        tuple(f"{wish.day}: {wish.text}" for wish in statement.refused if wish.person == person),
    )


def hours(desk: Desk, month: Period) -> tuple[PersonHours, ...]:
    """From the published roster. Standing in is any duty that an event gave to someone who was not published for it."""
    books = desk.books()
    plannings = books.plannings(month, published=True)
    roster = Roster.joined(books.roster(planning.period) for planning in plannings)
    first = Roster.joined(books.first_roster(planning) for planning in plannings)
    stood_in = given(seat.change for seat in books.changes(month) if seat.published and seat.events) - first.assignments
    department = books.department_for(plannings[-1].period) if plannings else books.department
    return hours_worked.hours(department, roster, month, frozenset(stood_in))
