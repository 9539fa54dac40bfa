"""Random absences on the two-month orthopedics cases, each repair compared with the proven smallest.

Every absence is told at 06:00 on the day before, to a department that has just imported its roster. The referee judges
out/roster.csv beside the baseline's repair. It is slow over out/substitutes.csv, which it therefore checks only after
every 17th absence, or as --lists-every says. With --in-a-row, that many absences follow one another on the same roster,
which soon leaves no direct substitutes. The exit status is 1 if anything falls short.

    python -m benchmarks.repairs [--absences 50] [--in-a-row 1] [--seed 1] [--shared ../shared]
"""

import argparse
import copy
import importlib
import json
import random
import shutil
import statistics
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from daemon.clock import Clock
from daemon.usecases import files, importing
from daemon.usecases.edits import open_workspace
from store.config import scaffold

CASES = ("orthopedics-easter", "orthopedics-summer", "orthopedics-autumn")
LONGEST_DAYS = 14


class Away(NamedTuple):
    days: list[date]
    person: str


class Referee:
    """The scripts of the shared folder, on one case. It remembers the absences that it has judged."""

    def __init__(self, shared: Path, name: str) -> None:
        sys.path.insert(0, str(shared / "referee"))
        self.rules, self.baseline, self.tables = map(
            importlib.import_module, ("orthopedics", "orthopedics_baseline", "tables")
        )
        self.case = self.rules.Case(shared / "cases" / name)

    def roster(self, folder: Path) -> Any:
        return self.tables.read_roster(folder / "out" / "roster.csv")

    def judge(self, old: Any, folder: Path, away: Away) -> dict[str, Any]:
        smallest = self.baseline.smallest_repair(copy.deepcopy(self.case), old, away.person, away.days)
        _, best = self.rules.repair(copy.deepcopy(self.case), old, smallest, away.person, away.days)
        broken, found = self.rules.repair(self.case, old, self.roster(folder), away.person, away.days)
        return {"broken": dict(+broken), "found": found, "smallest": best}

    def faults_in_lists(self, folder: Path) -> Counter[str]:
        """It counts an open duty as a fault too, but that is the repair's figure."""
        lists = self.tables.read(folder / "out" / "substitutes.csv")
        broken, _ = self.rules.substitutes(self.case, self.roster(folder), lists)
        return Counter({fault: count for fault, count in broken.items() if count and fault != "open duty"})

    def random_absence(self, chance: random.Random) -> Away:
        length = chance.randint(1, LONGEST_DAYS)
        first = chance.randrange(len(self.case.days) - length + 1)
        return Away(self.case.days[first : first + length], chance.choice(sorted(self.case.people)))


def morning_before(day: date) -> datetime:
    return datetime.fromisoformat(f"{day - timedelta(days=1)}T06:00")


def published(shared: Path, name: str, folder: Path) -> Path:
    scaffold.create(folder, "orthopedics", shared / "cases" / name, None, date.today())
    roster = shared / "cases" / "rosters" / f"{name}.csv"
    with open_workspace(folder, clock=Clock(morning_before(Referee(shared, name).case.days[0]))) as workspace:
        importing.import_roster(workspace, roster.name, roster.read_bytes())
    return folder


def seconds_to_apply(folder: Path, away: Away) -> float:
    event = {"type": "illness", "person": away.person, "from": str(away.days[0]), "to": str(away.days[-1])}
    with open_workspace(folder, clock=Clock(morning_before(away.days[0]))) as workspace:
        started = time.monotonic()
        files.apply_file(workspace, "call.json", json.dumps(event).encode())
        return time.monotonic() - started


def trials(options: argparse.Namespace, scratch: Path) -> Iterator[dict[str, Any]]:
    chance = random.Random(options.seed)
    folders = {name: published(options.shared, name, scratch / name) for name in CASES}
    for series, done in enumerate(range(0, options.absences, options.in_a_row)):
        name = CASES[series % len(CASES)]
        referee, folder = Referee(options.shared, name), shutil.copytree(folders[name], scratch / str(series))
        absences = [referee.random_absence(chance) for _ in range(min(options.in_a_row, options.absences - done))]
        for number, away in enumerate(sorted(absences), start=done):
            old, seconds = referee.roster(folder), seconds_to_apply(folder, away)
            told = {"case": name, "person": away.person, "from": str(away.days[0]), "days": len(away.days)}
            verdict = referee.judge(old, folder, away)
            lists = None if number % options.lists_every else referee.faults_in_lists(folder)
            yield told | verdict | {"lists": lists, "seconds": round(seconds, 3)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--absences", type=int, default=50)
    parser.add_argument("--in-a-row", type=int, default=1)
    parser.add_argument("--lists-every", type=int, default=17)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--shared", type=Path, default=Path(__file__).parents[2] / "shared")
    options = parser.parse_args()
    if not (options.shared / "referee").is_dir():
        parser.error(f"{options.shared} has no referee folder. Name the right one with --shared.")
    importlib.import_module("planner.search.cpsat.solver")  # the service has its solver loaded before any call
    with tempfile.TemporaryDirectory(prefix="rosterd-") as scratch:
        results = list(trials(options, Path(scratch)))
    misses = [one for one in results if one["broken"] or one["lists"] or one["found"] != one["smallest"]]
    seconds = [one["seconds"] for one in results]
    figures = {
        "absences": len(results),
        "equal_to_smallest": sum(not one["broken"] and one["found"] == one["smallest"] for one in results),
        "substitute_lists_checked": sum(one["lists"] is not None for one in results),
        "substitute_lists_faulty": sum(bool(one["lists"]) for one in results),
        "totals": {figure: sum(one["found"][figure] for one in results) for figure in results[0]["found"]},
        "median_seconds": round(statistics.median(seconds), 3),
        "worst_seconds": max(seconds),
        "misses": misses,
    }
    print(json.dumps(figures, indent=2))
    return bool(misses)


if __name__ == "__main__":
    sys.exit(main())
