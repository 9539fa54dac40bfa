"""Short ways to repair the tiny departments of tests/planner/departments.py, and to read the result."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from planner.domain import Facts, Roster, Slot
from planner.model import Situation
from replanner.repair import repair
from replanner.results import Repair
from tests.planner.departments import MONDAY, day

NO_TWO_RUNNING = {"two-running": {"kind": "pattern", "level": "never", "forbid": [["any", "any"]]}}
BETTER_NOT_RUNNING = {"two-running": {"kind": "pattern", "forbid": [["any", "any"]]}}


def at(number: int, hour: float = 0) -> datetime:
    return datetime(MONDAY.year, MONDAY.month, MONDAY.day, tzinfo=UTC) + timedelta(days=number, hours=hour)


LONG_BEFORE = at(-10)


def slot(number: int, duty: str = "D") -> Slot:
    return Slot(day(number), duty)


def told(case: Situation, *absences, **facts) -> Situation:
    return replace(case, facts=Facts(absences, **facts))


def repaired(case: Situation, *absences, now=LONG_BEFORE, seconds=60, pins=frozenset(), **options) -> Repair:
    facts = replace(case.facts, absences=(*case.facts.absences, *absences), pins=case.facts.pins | pins)
    return repair(replace(case, facts=facts), now, seconds=seconds, **options)


def after(case: Situation, result: Repair) -> Situation:
    return replace(case, roster=result.roster)


def changes(result: Repair) -> list[str]:
    """`2 D A>B`: on day 2, duty D goes from A to B."""
    return [f"{(c.day - MONDAY).days} {c.duty} {c.before}>{c.after}" for c in result.changes]


def handovers(roster: Roster) -> list[tuple[str, datetime, str]]:
    return [(handover.person, handover.at, handover.successor) for handover in sorted(roster.handovers)]
