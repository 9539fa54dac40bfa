"""From dropping a sick call to the new out/roster.csv, and the memory of all the service's processes.

The substitute lists are written before the roster, so their time is included. The service starts by catching up on
its nightly job, and every call comes while a plan runs: that one, or once it has ended, the plan of another department
at the same niceness. With --no-plan the machine is idle.

    python -m benchmarks.service.sick_calls --from TABLES --roster ROSTER.csv --beside 2d566db
    python -m benchmarks.service.sick_calls --template on-call --from TABLES --roster ROSTER.csv
    python -m benchmarks.service.sick_calls --template nottingham --from Instance24.txt --roster ROSTER.csv \\
        --days 3 3 --calls 10 --no-plan
    python -m benchmarks.service.sick_calls --department FOLDER --roster ROSTER.csv --calls 10 --no-plan
"""

import argparse
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import date, datetime
from pathlib import Path

import psutil

from benchmarks.checkouts import ROOT, sides
from benchmarks.service import rig
from daemon.service.solvers import PLANNING_NICENESS
from store.config import scaffold


def _published(folder: Path, tree: Path, options: argparse.Namespace) -> datetime:
    """By the commands of the code that is measured. Gives the time at which to start the service."""

    def command(*words: object, **environment: str) -> None:
        line = [sys.executable, "-m", "daemon", *map(str, words)]
        ran = subprocess.run(line, cwd=tree, env=os.environ | environment, capture_output=True, text=True, check=False)
        if ran.returncode > 1:
            sys.exit(ran.stdout + ran.stderr)

    if options.department:
        shutil.copytree(options.department, folder)
    else:
        source = ("--from", options.source.resolve()) if options.source else ()
        command("init", folder, "--template", options.template, *source)
    rig.configure(folder, auto_plan=not options.no_plan, plan_seconds=3600)
    now = rig.eve_of_first_period(folder)
    plan = ("plan", folder, "--time-limit", options.plan_seconds, "--publish")
    command(*(("import", folder, options.roster.resolve()) if options.roster else plan), ROSTERD_NOW=now.isoformat())
    return now


@contextmanager
def _another_plan(folder: Path) -> Iterator[None]:
    """By today's code for every commit, on a sample that is not proven optimal in an hour."""
    scaffold.create(folder, "minimax", None, None, date.today())
    niced = ["nice", "-n", str(PLANNING_NICENESS), sys.executable, "-m", "daemon"]
    plan = [*niced, "plan", str(folder), "--time-limit", "3600"]
    with subprocess.Popen(plan, cwd=ROOT, stdout=subprocess.DEVNULL) as process:
        try:
            rig.wait_for(lambda: psutil.Process(process.pid).cpu_percent(0.2) > 120)
            yield
            if process.poll() is not None:
                sys.exit("The other plan ended before the calls did.")
        finally:
            process.kill()


def _measured(folder: Path, tree: Path, options: argparse.Namespace) -> dict[str, object]:
    now, days = _published(folder, tree, options), range(options.days[0], options.days[1] + 1)
    calls, started = rig.sick_calls(folder, options.calls, random.Random(options.seed), days), time.monotonic()
    seconds, changes, beside_another = [], [], 0
    with rig.Running(folder, now, tree) as service, ExitStack() as stand_in:
        ready = time.monotonic() - started
        if not options.no_plan:
            rig.wait_for(lambda: service.solvers()[1:])
        for number, call in enumerate(calls):
            if not options.no_plan and not service.solvers()[1:] and not beside_another:
                stand_in.enter_context(_another_plan(folder.with_name("another")))
                beside_another = len(calls) - number
            before = _held(folder)
            time.sleep(1)  # real calls do not tread on each other's heels; `burst` measures those that do
            seconds.append(service.timed(call | {"id": f"call{number}"}))
            changes.append(len(_held(folder) - before))
            service.timed({"type": "cancel", "event": f"call{number}"})  # so that the next meets much the same roster
    counts = {"calls": len(calls), "rejected": len(rig.receipts(folder, "rejected")), "changes": sum(changes)}
    more = {"peak_mb": service.peak_mb, "ready_seconds": round(ready, 2), "calls_beside_another_plan": beside_another}
    return counts | rig.spread(seconds) | more


def _held(folder: Path) -> set[tuple[str, str, str]]:
    return {(row["date"], row["duty"], row["person"]) for row in rig.held_duties(folder)}


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--department", type=Path, help="a folder with settings and tables, in place of a template")
    parser.add_argument("--calls", type=int, default=50)
    parser.add_argument("--days", type=int, nargs=2, default=(1, 14), metavar=("LEAST", "MOST"))
    parser.add_argument("--no-plan", action="store_true", help="switch the nightly draft off")
    parser.add_argument("--beside", metavar="COMMIT", help="measure that commit too")
    options = parser.parse_args()
    with sides(options.beside) as trees:
        for by, tree in trees.items():
            with tempfile.TemporaryDirectory(prefix="rosterd-") as scratch:
                rig.report({"by": by} | _measured(Path(scratch) / "department", tree, options))


if __name__ == "__main__":
    main()
