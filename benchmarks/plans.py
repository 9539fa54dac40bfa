"""Plans the benchmark cases with the command line, runs the baselines beside it, and lets the referees judge both.

    python -m benchmarks.plans                      every suite; about two hours
    python -m benchmarks.plans nottingham minimax   some suites

It prints one line of JSON for each run. The cases and the referees are in ../shared.
"""

import argparse
import json
import os
import runpy
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.checkouts import ROOT, sides
from planner.search import METHODS

SHARED = ROOT.parent / "shared"
Figures = dict[str, object]


@dataclass(frozen=True)
class Run:
    template: str
    case: Path
    seconds: float  # for each period
    periods: int = 1
    options: tuple[str, ...] = ()
    verb: str = "score"
    baseline: tuple[str, ...] = ()  # a referee's script and its verb, then what follows the case and the roster
    workplaces: bool = False  # the referee reads a folder of exports, and not one roster
    instance: str = ""  # of those in `case`, where the referee itself writes the department

    @property
    def name(self) -> str:
        return self.instance or self.case.stem

    @property
    def data(self) -> tuple[object, ...]:
        return (self.case, self.instance) if self.instance else (self.case,)

    @property
    def referee(self) -> Path:
        return SHARED / "referee" / f"{self.template.replace('-', '_')}.py"


def _nottingham(number: int, seconds: float, *, baseline: bool = True) -> Run:
    command = ("nottingham.py", "baseline", str(seconds)) if baseline else ()
    return Run("nottingham", SHARED / f"public/nottingham/Instance{number}.txt", seconds, baseline=command)


def _minimax(size: str) -> Run:
    return Run("minimax", SHARED / f"cases/minimax-{size}", 60, baseline=("minimax.py", "baseline", "60"))


def _orthopedics(season: str, seconds: float) -> Run:
    cbc = ("orthopedics_baseline.py", "cbc", "180")
    return Run("orthopedics", SHARED / f"cases/orthopedics-{season}", seconds, baseline=cbc)


def _anaesthesia(season: str) -> Run:
    plain = ("anaesthesia.py", "baseline", "60")
    return Run("anaesthesia", SHARED / f"cases/anaesthesia-{season}", 60, baseline=plain, workplaces=True)


SUITES: dict[str, list[Run]] = {
    "nottingham": [_nottingham(number, 10) for number in range(2, 19, 2)],
    "nottingham-large": [_nottingham(n, 180, baseline=False) for n in (20, 22, 24)],
    "inrc2": [
        Run("inrc2", SHARED / "public/inrc2", 60, baseline=("--method", "cp-sat"), instance=name)
        for name in ("n030w4_1_6-2-9-1", "n030w8_1_2-7-0-9-3-6-0-6", "n035w8_1_0-8-1-6-1-7-2-0")
    ],
    "orthopedics": [_orthopedics("easter", 60), _orthopedics("summer", 10), _orthopedics("autumn", 15)],
    "anaesthesia": [_anaesthesia("spring"), _anaesthesia("summer")],
    "minimax": [_minimax(size) for size in ("10x4", "20x12", "40x36")],
    "master": [
        Run(
            "master",
            SHARED / f"cases/master-{size}",
            15,
            1,
            ("--without", rule),
            baseline=("master.py", "baseline", kept),
        )
        for size in (20, 70)
        for rule, kept in (("heavy-pairs", "ideal"), ("ideal", "heavy"))
    ],
    "emergency": [Run("emergency", SHARED / "cases/emergency", 30, 6, baseline=("emergency.py", "baseline", "30"))],
    "year": [Run("orthopedics", SHARED / "cases/orthopedics-year", 40, 6, verb="year")],
    "on-call": [Run("on-call", SHARED / "public/on-call", 8, 24)],
    "methods": [
        replace(_minimax(size), options=("--method", method), baseline=())
        for size in ("10x4", "20x12")
        for method in METHODS[2:]
    ],
}


def timed(*command: object, tree: Path = ROOT) -> tuple[float, float]:
    """Seconds, and the largest resident size in MB. A status of 1 only means a roster with faults."""
    began = time.monotonic()
    process = subprocess.Popen([sys.executable, *map(str, command)], stdout=subprocess.DEVNULL, cwd=tree)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        sys.exit(f"{' '.join(map(str, command))} ended with status {process.returncode}")
    return time.monotonic() - began, usage.ru_maxrss / 1024


def judged(run: Run, roster: Path) -> Figures:
    command = [sys.executable, run.referee, run.verb, *run.data, roster]
    figures: Figures = json.loads(subprocess.run(command, capture_output=True, text=True, check=False).stdout)
    if run.template == "nottingham":
        best = runpy.run_path(str(run.referee))["BEST"][int(run.case.stem.removeprefix("Instance"))]
        figures["percent above best known"] = round(100 * (float(str(figures["cost"])) / best - 1), 2)
    if run.instance:
        bound = runpy.run_path(str(run.referee))["BOUND"][run.instance]
        figures["percent above lower bound"] = round(100 * (float(str(figures["cost"])) / bound - 1), 2)
    return figures


def planned(run: Run, tree: Path, seed: int) -> Figures:
    with tempfile.TemporaryDirectory(prefix="rosterd-") as scratch:
        folder, roster = Path(scratch) / "department", Path(scratch) / "roster.csv"
        if run.instance:
            timed(run.referee, "department", *run.data, folder)
        else:
            timed("-m", "daemon", "init", folder, "--template", run.template, "--from", run.case, tree=tree)
        published = folder / "out" if run.workplaces else folder / "out" / "roster.csv" if run.periods > 1 else None
        ending = ("--publish",) if published else ("--out", roster)
        plan = ("-m", "daemon", "plan", folder, "--time-limit", run.seconds, "--seed", seed, *run.options, *ending)
        seconds, megabytes = zip(*(timed(*plan, tree=tree) for _ in range(run.periods)), strict=True)
        figures = judged(run, published or roster)
    return {"longest seconds": round(max(seconds), 1), "MB": round(max(megabytes)), **figures}


def product(run: Run, tree: Path, seeds: int) -> Figures:
    """The run with the median cost, where one takes no more than a minute."""
    runs = [planned(run, tree, seed) for seed in range(seeds if run.seconds * run.periods <= 60 else 1)]
    runs.sort(key=lambda one: (bool(one.get("broken")), one.get("cost", 0)))
    return runs[len(runs) // 2] | {"every seed": [[one.get("cost"), one.get("broken")] for one in runs]}


def baseline(run: Run) -> Figures:
    """The referee's, which takes no seed. Where it has none, it is CP-SAT on rosterd's own model."""
    if run.instance:
        return planned(replace(run, options=run.baseline), ROOT, 0)
    with tempfile.TemporaryDirectory(prefix="rosterd-") as scratch:
        (script, verb, *rest), roster = run.baseline, Path(scratch, "" if run.workplaces else "baseline.csv")
        seconds, megabytes = timed(SHARED / "referee" / script, verb, run.case, roster, *rest)
        return {"seconds": round(seconds, 1), "MB": round(megabytes), **judged(run, roster)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of {', '.join(SUITES)}")
    parser.add_argument("--only", choices=("product", "baseline"))
    parser.add_argument("--case", action="append", default=[], help="only the cases of this name, such as Instance8")
    parser.add_argument("--limit", type=float, help="only the runs with this time limit")
    parser.add_argument("--seeds", type=int, default=3, help="for a run of a minute or less")
    parser.add_argument("--beside", metavar="COMMIT", help="run that commit too")
    options = parser.parse_args()
    if unknown := set(options.suites) - SUITES.keys():
        parser.error(f"{', '.join(sorted(unknown))} is not a suite. Use {', '.join(SUITES)}.")
    sys.path.append(str(SHARED / "referee"))  # the referees import each other
    runs = [run for suite in options.suites or SUITES for run in SUITES[suite]]
    runs = [run for run in runs if run.name in (options.case or [run.name]) and options.limit in (None, run.seconds)]
    with sides(options.beside) as trees:
        for run in runs:
            named = {"case": run.name, "limit": run.seconds, "options": run.options}
            for by, tree in trees.items() if options.only != "baseline" else ():
                print(json.dumps(named | {"by": by} | product(run, tree, options.seeds)), flush=True)
            if run.baseline and options.only != "product":
                print(json.dumps(named | {"by": "baseline"} | baseline(run)), flush=True)


if __name__ == "__main__":
    main()
