"""What follows from an edit of the settings or tables. A published duty is never changed by one, only proposed."""

from dataclasses import replace
from datetime import date

from daemon.desk import drafts, messages, proposals
from daemon.desk.books import Books
from daemon.desk.effects import Effects
from daemon.solver import Solver
from planner.department import Department
from planner.people import Person
from planner.periods import Period
from planner.scoring import open_duties, score
from replanner.editions import days_concerned, left_before
from replanner.results import Change
from store.database.editions import Edition
from store.database.rosters import Planning, SeatChange


def cause(last: Edition | None, edition: Edition) -> str:
    if last is None:
        return "The settings and tables were read for the first time"
    names = {name for name, _ in last.digests.items() ^ edition.digests.items()}
    return "Edited: " + ", ".join(sorted({"the requests" if "/" in name else name for name in names}))


def leavers(before: Books, department: Department) -> tuple[Person, ...]:
    """Those who are gone from the table of people, and whom a published roster names."""
    gone = [person for person in before.department.people if person.id not in department.person]
    unseen = {person.id for person in gone}
    for planning in reversed(before.plannings(published=True)):
        if unseen:
            unseen -= {duty.person for duty in before.roster(planning.period).assignments}
            unseen -= {duty.person for duty in before.first_roster(planning).assignments}
    return tuple(left_before(person, before.today) for person in gone if person.id not in unseen)


def follow(before: Books, books: Books, solver: Solver, cause: str) -> Effects:
    """`before` has the old tables, and `books` the new ones."""
    for draft in books.plannings(published=False):
        if books.period_on(draft.period.first) != draft.period:
            books.put_planning(replace(draft, state="dropped"))
    concerned = days_concerned(before.department, books.department, books.today)
    for days in concerned:
        books.touch(days)
    if days_concerned(before.department, books.department, date.min):
        for draft in books.plannings(published=False):  # a draft follows the tables whatever the date
            books.put_planning(draft)
    effects = Effects()
    proposals.review(books, solver, effects)
    for planning in books.plannings(Period(books.today, books.ahead.last), published=True):
        if planning.changed_in == books.amendment.version:
            if any(planning.period.overlaps(days) for days in concerned):
                books.put_planning(replace(planning, editions=(*planning.editions, books.edition)))
            _note_new_hours(before, books, planning)
            _propose(before, books, solver, planning.period, cause, effects)
    drafts.keep_valid(books, solver, effects)
    books.amendment.notices += messages.to_scheduler(books, effects)
    return effects


def _propose(before: Books, books: Books, solver: Solver, period: Period, cause: str, effects: Effects) -> None:
    old, new = before.situation([period]), books.situation([period])
    known = {breach.place: breach.amount for breach in score(old).broken}
    added = [
        breach
        for breach in score(new).broken
        if breach.protected and breach.place.last >= books.today and breach.amount > known.get(breach.place, 0)
    ]
    opened = [slot for slot in set(open_duties(new)) - set(open_duties(old)) if not books.is_over(*slot)]
    mend = frozenset(breach.place for breach in added)
    days = [day for place in mend for day in (place.first, place.last)] + [slot.day for slot in opened]
    if days:
        disturbed = Period(max(min(days), period.first), min(max(days), period.last))
        disturbed = disturbed if disturbed.first <= disturbed.last else period
        proposals.propose(books, solver, [period], disturbed, effects, cause=cause, mend=mend)
    effects.breaches += added


def _note_new_hours(before: Books, books: Books, planning: Planning) -> None:
    """Whoever holds a duty whose hours have changed is told, and their calendar entry is renewed."""
    held = sorted(books.roster(planning.period).assignments)
    slots = {duty[:2] for duty in held if duty.day >= books.today}
    moved = {slot for slot in slots if books.department.times(*slot) not in (before.department.times(*slot), None)}
    books.amendment.changes += [
        SeatChange(Change(*duty, duty.person), books.amendment.version, True) for duty in held if duty[:2] in moved
    ]
