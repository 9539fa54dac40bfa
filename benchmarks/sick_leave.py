"""What the rule `substitutes` costs a plan, and what it is worth once people fall ill.

    python -m benchmarks.sick_leave [CASE ...] [--seconds 60] [--draws 3]

Each case is planned with and without the rule. Then each person is ill on 4% or 10% of the days, drawn alike for both
plans, and says so at 06:00 that day. Each morning's calls are repaired together. It prints a line of JSON for each
plan, and one for each rate with the means of its draws. The orthopedics cases and their referee are in ../shared.
"""

import argparse
import json
import random
import re
import tempfile
from collections import Counter
from dataclasses import replace
from datetime import date
from pathlib import Path

from benchmarks.plans import SHARED, Run, judged
from planner.domain import DAY, Absence, Facts
from planner.model import Situation, score
from planner.search import plan
from replanner.repair import repair
from replanner.substitutes import substitute_lists
from store.config import inputs, scaffold

RULE = "someone-to-phone"
RATES = (0.04, 0.10)
REPAIR_SECONDS = 2
CASES = {"orthopedics-easter": "orthopedics", "orthopedics-summer": "orthopedics", "starter": "starter"}


def with_the_rule(name: str) -> Situation:
    with tempfile.TemporaryDirectory() as scratch:
        tables = SHARED / "cases" / name if name != CASES[name] else None
        scaffold.create(folder := Path(scratch) / name, CASES[name], tables, None, date(2026, 12, 15))
        files = inputs.snapshot(folder)
    rule = f"  {RULE}: {{kind: substitutes, least: 2, weight: 5}}"
    settings = re.sub(rf"(?m)^  (# )?{RULE}:.*$", rule, files["rosterd.yaml"].decode())
    department = inputs.load(files | {"rosterd.yaml": settings.encode()}).department
    return Situation(department, (next(department.all_periods()),))


def cost_of(name: str, planned: Situation) -> object:
    """Without the rule's own, and by the referee where there is one."""
    if name == CASES[name]:
        return score(planned).cost
    with tempfile.TemporaryDirectory() as scratch:
        rows = (",".join(map(str, duty)) for duty in sorted(planned.roster.assignments))
        (roster := Path(scratch) / "roster.csv").write_text("\n".join(["date,duty,person", *rows]))
        figures = judged(Run(CASES[name], SHARED / "cases" / name, 0), roster)
    return {"cost": figures["cost"], "broken": figures["broken"]}


def lived_through(situation: Situation, rate: float, draw: int) -> Counter[str]:
    department, chance, figures = situation.department, random.Random(draw), Counter[str]()
    for day in situation.span.days:
        start, end, told = department.moment(day), department.moment(day + DAY), department.moment(day, 6 * 60)
        ill = (person.id for person in department.people if chance.random() < rate)
        calls = tuple(Absence(person, start, end, ill=True, planned_from=date.max, told=told) for person in ill)
        situation = replace(situation, facts=Facts((*situation.facts.absences, *calls)))
        if any(one.day == day and one.person == call.person for one in situation.roster.assignments for call in calls):
            found = repair(situation, told, seconds=REPAIR_SECONDS, recorded=True)
            situation = replace(situation, roster=found.roster)
            figures["phone calls"] += sum(bool(change.after) for change in found.changes)
            figures["rules bent"] += len(found.added)
    final = score(situation)
    figures.update({"open duties": len(final.open), "wishes granted": final.wishes_granted})
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", default=list(CASES), metavar="CASE", help=f"of {', '.join(CASES)}")
    parser.add_argument("--seconds", type=float, default=60, help="for each plan")
    parser.add_argument("--draws", type=int, default=3)
    given = parser.parse_args()
    for name in given.cases:
        ruled = with_the_rule(name)
        plain = replace(ruled, department=ruled.department.without([RULE]))
        for situation in (plain, ruled):
            planned = replace(plain, roster=plan(situation, seconds=given.seconds).roster)
            thin = sum(len(people) < 2 for people in substitute_lists(planned).values())
            named = {"case": name, "rule": situation is ruled}
            print(json.dumps(named | {"fewer than two": thin, "referee": cost_of(name, planned)}), flush=True)
            for rate in RATES if given.draws else ():
                draws = [lived_through(planned, rate, draw) for draw in range(given.draws)]
                means = {key: round(sum(one[key] for one in draws) / len(draws), 1) for key in draws[0]}
                print(json.dumps(named | {"ill": rate} | means), flush=True)


if __name__ == "__main__":
    main()
