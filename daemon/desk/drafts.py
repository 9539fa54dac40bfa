"""Keeping a draft true to the facts. Nothing in a draft has started, whatever the date."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from daemon.desk import ledger
from daemon.desk.books import Books
from daemon.desk.effects import Effects
from daemon.solver import RepairJob, Solver, repaired
from planner.periods import DAY
from planner.refusal import Refusal
from planner.roster import Assignment, Roster
from planner.scoring import open_duties, score
from planner.situation import Situation
from replanner.entries import Entry

SECONDS = 1.0  # a sick call may be waiting, and the night's plan can do better


def refitted(
    books: Books, solver: Solver, situation: Situation, restore: frozenset[Assignment] = frozenset()
) -> Roster:
    """The situation's one period, with its pins in and its `never` breaches out. Refuses a pin that cannot be kept."""
    period, pins = situation.span, situation.facts.pins
    unsafe = [breach for breach in score(situation).breaches if breach.level == "never"]
    if not unsafe and pins | restore <= situation.roster.assignments:
        return situation.roster.within(period)
    mend = frozenset(breach.place for breach in unsafe if not breach.assignments or set(breach.assignments) - pins)
    before_it_all = situation.department.moment(period.first - DAY * 7)
    seconds = min(SECONDS, books.inputs.service.repair_seconds)
    situation = ledger.with_balances(books, situation)
    job = RepairJob(situation, before_it_all, seconds, restore=restore, mend=mend, spread=True)
    return repaired(solver, job).roster


def refitted_with_pins(books: Books, solver: Solver, situation: Situation) -> Roster:
    """As `refitted`, but a pin that can no longer be put in is left out."""
    with suppress(Refusal):
        return refitted(books, solver, situation)
    held = situation.facts.pins & situation.roster.assignments
    return refitted(books, solver, replace(situation, facts=replace(situation.facts, pins=held)))


def keep_valid(
    books: Books,
    solver: Solver,
    effects: Effects,
    causes: Sequence[Entry] = (),
    pins: frozenset[Assignment] = frozenset(),
    restore: frozenset[Assignment] = frozenset(),
) -> None:
    """Repair the drafts that the amendment has touched."""
    for draft in books.plannings(published=False):
        period = draft.period
        if draft.changed_in != books.amendment.version or draft.made_in == books.amendment.version:
            continue
        if any(pin.day in period for pin in pins):
            books.put_planning(replace(draft, edited=True))
        situation = books.situation([period], department=books.department_for(period), new_pins=pins)
        roster = refitted(books, solver, situation, frozenset(duty for duty in restore if duty.day in period))
        if books.change_roster(period, roster, causes):
            opened = set(open_duties(books.situation([period]))) - set(open_duties(situation))
            effects.warnings += [f"{duty} on {day} is now open in the draft." for day, duty in sorted(opened)]
