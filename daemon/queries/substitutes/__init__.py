"""Who could stand in for a duty, and why the others could not."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from daemon.results import Substitutes
from daemon.state import Snapshot, derived_tables
from planner.domain import Fault, Period, Refusal, Slot
from replanner.events.duties import check_runs
from replanner.record import as_judged
from replanner.results import Advice, Verdict
from replanner.substitutes import advice, obstacles
from store.exports.csv_tables import read_substitute_rows
from store.reading.values import find_duty, find_person


def lists(snapshot: Snapshot, span: Period | None = None, duty: str = "") -> tuple[Substitutes, ...]:
    """For the published duties on these days, in order."""
    found = []
    duty = duty and find_duty(duty, snapshot.department, "--duty")
    order = {name: number for number, name in enumerate(snapshot.department.duty)}
    for planned in snapshot.periods(span, published=True):
        days = span or planned.period
        people: dict[Slot, list[str]] = {
            s: [] for s in derived_tables.gaps(snapshot.cache, snapshot, planned).no_substitute if s.day in days
        }
        for slot, person in read_substitute_rows(
            derived_tables.stored(snapshot.cache, snapshot, planned, "substitutes"), days.first, days.last
        ):
            people.setdefault(slot, []).append(person)
        holders = defaultdict(list)
        for held in sorted(snapshot.roster(planned.period).within(days).assignments):
            holders[held[:2]].append(held.person)
        slots = sorted(
            (s for s in people if duty in ("", s.duty)), key=lambda s: (s.day, order.get(s.duty, len(order)))
        )
        found += [Substitutes(*slot, tuple(holders[slot]), tuple(people[slot])) for slot in slots]
    return tuple(found)


def advised(snapshot: Snapshot, found: Sequence[Substitutes]) -> tuple[Substitutes, ...]:
    """These lists with their conditions and last resorts, as far as their duties are not over."""
    ahead = {Slot(one.day, one.duty): one.people for one in found if not snapshot.is_over(one.day, one.duty)}
    known: dict[Slot, Advice] = {}
    for planned in snapshot.periods(Period(min(ahead).day, max(ahead).day), published=True) if ahead else ():
        own = {slot: people for slot, people in ahead.items() if slot.day in planned.period}
        if advice.is_needed(snapshot.department, own):
            known |= advice.advice(as_judged(snapshot, planned.period), own, snapshot.minute)
    return tuple(replace(one, **vars(known.get(Slot(one.day, one.duty), Advice()))) for one in found)


def verdicts(snapshot: Snapshot, day: date, duty: str, person: str = "") -> tuple[Verdict, ...]:
    """On everyone, the substitutes first and in their order; or on one person. It works on a draft too."""
    duty = find_duty(duty, snapshot.department, "--duty")
    person = person and find_person(person, snapshot.department, "--why")
    if (planned := snapshot.planned_on(day)) is None:
        raise Refusal(Fault("--date", f"{day} has no roster yet. Plan or import its period first."))
    situation = as_judged(snapshot, planned.period)
    check_runs(situation.department, day, duty, "--duty")
    return tuple(one for one in obstacles.verdicts(situation, Slot(day, duty)) if person in ("", one.person))
