"""Whether two people may swap, and whether a duty can be pinned on days that have no roster yet."""

from dataclasses import replace
from datetime import datetime

from planner.refusal import Fault, Refusal
from planner.results import Breach
from planner.roster import Assignment, Roster
from planner.scoring import added_breaches
from planner.situation import Situation
from replanner.differences import changed, given, is_placement
from replanner.entries import exchanged
from replanner.events import Event
from replanner.results import Change


def swapped(situation: Situation, swap: Event, now: datetime | None) -> Roster:
    """The situation's roster after the swap. `now` is None for a draft, in which nothing has started."""
    pairs = exchanged(swap)
    if faults := [fault for old, new in pairs for fault in _obstacles(situation, old, new, now)]:
        raise Refusal(*(Fault(swap.place, fault) for fault in faults))
    changes = [Change(*old, new.person) for old, new in pairs]
    roster, new = changed(situation.roster, changes), given(changes)
    if unsafe := _unsafe(situation, roster, new):
        # A float's placement gives way to a duty.
        in_the_way = {a for breach in unsafe for a in breach.assignments if is_placement(situation.department, a.duty)}
        roster = replace(roster, assignments=roster.assignments - (in_the_way - new))
        _refuse(swap.place, "The swap", _unsafe(situation, roster, new))
    return roster


def _obstacles(situation: Situation, old: Assignment, new: Assignment, now: datetime | None) -> list[str]:
    held, duty = situation.roster.assignments, f"{old.duty} on {old.day}"
    times = situation.department.times(old.day, old.duty)
    if old not in held:
        holders = sorted(a.person for a in held if a[:2] == old[:2])
        return [f"{old.person} does not hold {duty}; {' and '.join(holders) or 'nobody'} has it now."]
    if new in held:
        return [f"{new.person} already holds {duty}. Name someone else in `with`."]
    if now and times and times[0] <= now:
        return [f"{duty} has already begun. Record who worked it with an `assign`."]
    return []


def check_pins(situation: Situation, earlier: frozenset[Assignment], new: frozenset[Assignment], place: str) -> None:
    """Refuse pins that no plan could keep beside the earlier ones."""
    before = replace(situation, roster=Roster.joined([situation.roster, Roster(earlier)]))
    _refuse(place, "That", _unsafe(before, Roster.joined([before.roster, Roster(new)]), new | earlier))


def _unsafe(situation: Situation, roster: Roster, pins: set[Assignment] | frozenset[Assignment]) -> list[Breach]:
    after = replace(situation, roster=roster, facts=replace(situation.facts, pins=situation.facts.pins | pins))
    return [breach for breach in added_breaches(situation, after) if breach.level == "never"]


def _refuse(place: str, subject: str, breaches: list[Breach]) -> None:
    if breaches:
        raise Refusal(*(Fault(place, f'{subject} would break the rule "{b.place.rule}": {b.text}') for b in breaches))
