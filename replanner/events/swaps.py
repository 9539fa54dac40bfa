"""Whether two people may swap, and whether a duty can be pinned on days that have no roster yet."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from planner.domain import Assignment, Breach, Fault, Message, Refusal, Roster, joined
from planner.model import AssignmentMatrix, Problem, Situation, added_breaches, added_on_matrix
from replanner.differences import changed, given
from replanner.record import Event, exchanged
from replanner.record.describing import bare
from replanner.results import Change
from replanner.workplaces.timelines import given_way


def swapped(situation: Situation, swap: Event, now: datetime | None) -> Roster:
    """The situation's roster after the swap. `now` is None for a draft, in which nothing has started."""
    pairs = exchanged(swap)
    if faults := [fault for old, new in pairs for fault in _obstacles(situation, old, new, now)]:
        raise Refusal(*(Fault(swap.place, fault) for fault in faults))
    changes, minute = [Change(*old, new.person) for old, new in pairs], now and now.replace(second=0, microsecond=0)
    roster, new = given_way(situation, changed(situation.roster, changes), minute), given(changes)
    if unsafe := _unsafe(situation, roster, new):
        # A float's placement gives way to a duty, and a workplace to another.
        is_a_move = all(situation.department.is_workplace(one.duty) for one in new)
        gives_way = situation.department.is_placement if is_a_move else situation.department.is_float
        own = (a for breach in unsafe if breach.place.person or not is_a_move for a in breach.assignments)
        in_the_way = {a for a in own if gives_way(a.duty)}
        roster = replace(roster, assignments=roster.assignments - (in_the_way - new))
        words, unsafe = 'The swap would break the rule "{rule}": {breach}', _unsafe(situation, roster, new)
        _refuse(swap.place, [Message("swap.breaks-rule", words, rule=b.place.rule, breach=b.text) for b in unsafe])
    return roster


def acceptable(situation: Situation, swaps: Iterable[Event], now: datetime) -> list[Event]:
    """Those that would be made with no word about a protected rule. One look at the terms serves for all."""
    problem = Problem(situation)
    staff, table = problem.staff, problem.table
    before = AssignmentMatrix(row & ~table.placements for row in problem.held)

    def keeps_the_rules(swap: Event) -> bool:
        after = AssignmentMatrix(before.rows)
        for old, new in exchanged(swap):
            cell, taker = table.cell(old.day, old.duty), staff.number[new.person]
            if cell is None or any(_obstacles(situation, old, new, now)) or not staff.askable[taker] >> cell & 1:
                return False
            after.flip(staff.number[old.person], cell)
            after.flip(taker, cell)
        return all(breach.short for breach in added_on_matrix(problem, before, after))

    def does_so_with_the_day(swap: Event) -> bool:
        """The day's work counts towards limits, as far as it does not give way."""
        with suppress(Refusal):
            added = added_breaches(situation, replace(situation, roster=swapped(situation, swap, now)))
            return all(breach.short for breach in added)
        return False

    return [one for one in swaps if keeps_the_rules(one) and (not table.placements or does_so_with_the_day(one))]


def _obstacles(situation: Situation, old: Assignment, new: Assignment, now: datetime | None) -> Iterator[str]:
    held, times = situation.roster.assignments, situation.department.times(old.day, old.duty)
    if old not in held:
        holders = joined(sorted(bare(a.person) for a in held if a[:2] == old[:2]), " and ") or Message(
            "nobody", "nobody"
        )
        words = "{person} does not hold {duty} on {day}; {holders} has it now."
        yield Message("swap.not-held", words, holders=holders, **old._asdict())
    elif new in held:
        yield Message(
            "swap.held", "{person} already holds {duty} on {day}. Name someone else in `with`.", **new._asdict()
        )
    elif now and times and times[0] <= now:
        words = "{duty} on {day} has already begun. Record who worked it with an `assign`."
        yield Message("swap.begun", words, **old._asdict())


def check_pins(situation: Situation, earlier: frozenset[Assignment], new: frozenset[Assignment], place: str) -> None:
    """Refuse pins that no plan could keep beside the earlier ones."""
    before = replace(situation, roster=Roster.joined([situation.roster, Roster(earlier)]))
    unsafe = _unsafe(before, Roster.joined([before.roster, Roster(new)]), new | earlier)
    words = 'That would break the rule "{rule}": {breach}'
    _refuse(place, [Message("pin.breaks-rule", words, rule=b.place.rule, breach=b.text) for b in unsafe])


def _unsafe(situation: Situation, roster: Roster, pins: set[Assignment] | frozenset[Assignment]) -> list[Breach]:
    after = replace(situation, roster=roster, facts=replace(situation.facts, pins=situation.facts.pins | pins))
    return [breach for breach in added_breaches(situation, after) if breach.level == "never"]


def _refuse(place: str, faults: list[Message]) -> None:
    if faults:
        raise Refusal(*(Fault(place, fault) for fault in faults))
