"""`rosterd risk` on every template, beside the lists and beside a real sick call for each duty alone.

    python -m benchmarks.risk [TEMPLATE ...] [--seconds 10] [--direct 10] [--case FOLDER]

Each template's sample is planned and published. Every duty that is not `direct`, up to a limit, and some that are, is
then declined in a rehearsal. The exit status is 1 if anything disagrees.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path
from typing import Any

from daemon.clock import Clock
from daemon.queries import substitutes
from daemon.state import Snapshot, Workspace
from daemon.usecases import files, planning
from daemon.usecases.edits import open_workspace
from planner.domain import DAY, Assignment
from store.config import scaffold

MOST_EXPOSED_TRIED = 30


def timed_risk(folder: Path, now: datetime) -> tuple[list[dict[str, Any]], float]:
    command = [sys.executable, "-m", "daemon", "risk", str(folder), "--json"]
    began = time.monotonic()
    answer = subprocess.run(command, env=os.environ | {"ROSTERD_NOW": now.isoformat()}, capture_output=True, check=True)
    return json.loads(answer.stdout)["duties"], time.monotonic() - began


def restrictions(snapshot: Snapshot, day: date, person: str) -> Iterator[dict[str, str]]:
    """They keep the person from taking another duty that day, and leave them those that they have."""
    department = snapshot.department
    for duty in (duty.name for duty in department.duties if not duty.placement):
        ends = (end for _, end in snapshot.stretches(Assignment(day - DAY, duty, person)))
        if not snapshot.holds(Assignment(day, duty, person)):
            since = max([department.moment(day), *ends]).astimezone(department.zone)
            yield {"type": "restrict", "person": person, "duty": duty, "from": since.isoformat(), "to": str(day)}


def disagreements(workspace: Workspace, duties: list[dict[str, Any]], direct: int) -> Iterator[str]:
    snapshot, chance = workspace.snapshot(), random.Random(0)
    lists = {(str(one.day), one.duty): one for one in substitutes.advised(snapshot, substitutes.lists(snapshot))}
    for duty in duties:
        found = lists[duty["date"], duty["duty"]]
        is_alone = len(found.holders) == 1
        if not {*duty["substitutes"]} <= {*found.people} or (is_alone and duty["substitutes"] != [*found.people]):
            yield f"{duty}: the list is {found.people}"
        is_taken = any(
            one["after"] and (one["date"], one["duty"]) == (duty["date"], duty["duty"]) for one in duty["changes"]
        )
        if is_taken and len(duty["changes"]) <= 2 and not (found.people or found.otherwise):
            yield f"{duty}: there is nobody to phone"
    exposed, safe = ([one for one in duties if (one["cover"] == "direct") == wanted] for wanted in (False, True))
    tried = chance.sample(exposed, min(len(exposed), MOST_EXPOSED_TRIED)) + chance.sample(safe, min(len(safe), direct))
    for duty in tried:
        events = list(restrictions(snapshot, date.fromisoformat(duty["date"]), duty["person"]))
        events = events if duty["cover"] != "direct" else []
        events.append({"type": "decline", **{key: duty[key] for key in ("date", "duty", "person")}})
        receipt = files.apply_file(workspace, "call.json", json.dumps(events).encode(), dry_run=True)
        lost = {(change.day, change.duty) for change in receipt.changes if not change.after}
        stays_open = any((one.day, one.duty) in lost for one in receipt.open)
        is_longer = duty["cover"] == "chain" and len(receipt.changes) != len(duty["changes"])
        if is_longer or stays_open != (duty["cover"] == "open"):
            yield f"{duty}: the repair is {receipt.changes}"


def check(template: str, case: Path | None, seconds: float, direct: int) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / template
        department = scaffold.create(folder, template, case, None, date(2026, 12, 15)).department
        now = department.moment(next(department.all_periods()).first - DAY)
        workspace = open_workspace(folder, clock=Clock(now))
        planning.plan(workspace, planning.PlanRequest(seconds=seconds, publish=True))
        duties, took = timed_risk(folder, now)
        wrong = list(disagreements(workspace, duties, direct))
        workspace.close()
    counts = dict(Counter(one["cover"] for one in duties))
    print(f"{template}: {counts} in {took:.1f} s; {len(wrong)} disagree", *wrong, sep="\n  ", flush=True)
    return not wrong


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("templates", nargs="*", default=scaffold.templates())
    parser.add_argument("--seconds", type=float, default=10, help="for each plan")
    parser.add_argument("--direct", type=int, default=10, help="how many direct duties to try")
    parser.add_argument("--case", type=Path, help="a folder of tables, in place of the template's sample")
    given = parser.parse_args()
    results = [check(template, given.case, given.seconds, given.direct) for template in given.templates]
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
