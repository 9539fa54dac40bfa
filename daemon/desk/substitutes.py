"""Who could stand in for a duty, and why the others could not."""

from collections import defaultdict
from datetime import date

from daemon.desk import out, reports
from daemon.desk.desk import Desk
from daemon.desk.results import Substitutes
from planner.periods import Period
from planner.refusal import Fault, Refusal
from planner.results import Slot
from replanner import substitutes
from replanner.results import Verdict
from store.out_folder import read_substitute_rows
from store.reading.names import find_duty, find_person


def lists(desk: Desk, span: Period | None = None, duty: str = "") -> tuple[Substitutes, ...]:
    """For the published duties on these days, in order."""
    books, found = desk.books(), []
    duty = duty and find_duty(duty, books.department, "--duty")
    order = {name: number for number, name in enumerate(books.department.duty)}
    for planning in books.plannings(span, published=True):
        days = span or planning.period
        people: dict[Slot, list[str]] = {s: [] for s in out.gaps(books, planning).no_substitute if s.day in days}
        for slot, person in read_substitute_rows(out.stored(books, planning, "substitutes"), days.first, days.last):
            people.setdefault(slot, []).append(person)
        holders = defaultdict(list)
        for held in sorted(books.roster(planning.period).within(days).assignments):
            holders[held[:2]].append(held.person)
        slots = sorted(
            (s for s in people if duty in ("", s.duty)), key=lambda s: (s.day, order.get(s.duty, len(order)))
        )
        found += [Substitutes(*slot, tuple(holders[slot]), tuple(people[slot])) for slot in slots]
    return tuple(found)


def verdicts(desk: Desk, day: date, duty: str, person: str = "") -> tuple[Verdict, ...]:
    """On everyone, the substitutes first and in their order; or on one person. It works on a draft too."""
    books = desk.books()
    duty = find_duty(duty, books.department, "--duty")
    person = person and find_person(person, books.department, "--why")
    if (planning := books.planning_on(day)) is None:
        raise Refusal(Fault("--date", f"{day} has no roster yet. Plan or import its period first."))
    situation = reports.situation_of(books, planning.period)
    if situation.department.times(day, duty) is None:
        raise Refusal(Fault("--duty", f"{duty} does not run on {day}. Check the date and the duty."))
    return tuple(one for one in substitutes.verdicts(situation, Slot(day, duty)) if person in ("", one.person))
