"""What the service's benchmarks share: a department to measure on, and a real `rosterd run` to drop files on."""

import argparse
import csv
import json
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime, timedelta
from itertools import islice
from pathlib import Path
from typing import Any, Self

import psutil

from benchmarks.checkouts import ROOT
from daemon.clock import Clock
from daemon.state import Workspace
from daemon.state.claims import RECEIPT
from daemon.usecases import importing, planning
from daemon.usecases.edits import open_workspace
from daemon.usecases.planning import PlanRequest
from planner.domain import Period
from store.config import scaffold

Event = dict[str, str]


def parser(description: str | None) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("--template", default="orthopedics")
    options.add_argument("--from", dest="source", type=Path, help="tables to use in place of the template's samples")
    options.add_argument("--roster", type=Path, help="a roster to publish; without one, the first period is planned")
    options.add_argument("--plan-seconds", type=float, default=20)
    options.add_argument("--seed", type=int, default=1)
    return options


@contextmanager
def department(options: argparse.Namespace, **service: object) -> Iterator[Path]:
    """A temporary folder with no roster yet."""
    with tempfile.TemporaryDirectory(prefix="rosterd-") as scratch:
        folder = Path(scratch) / "department"
        scaffold.create(folder, options.template, options.source, None, date.today())
        configure(folder, **service)
        yield folder


def configure(folder: Path, **service: object) -> None:
    """Replace the service's settings."""
    path, partial = folder / "rosterd.yaml", folder / ".rosterd.yaml"
    others = re.sub(r"(?ms)^service:.*?(?=^\w|\Z)", "", path.read_text())
    partial.write_text(f"{others}\nservice: {json.dumps({'web': {'port': 0}} | service)}\n")
    partial.replace(path)


def opened(folder: Path, now: datetime | None = None) -> Workspace:
    return open_workspace(folder, clock=Clock(now))


def first_periods(folder: Path, count: int) -> list[Period]:
    """Asked of a copy. The folder itself would remember the clock, and hold its nightly draft after such a leap."""
    with (
        tempfile.TemporaryDirectory(prefix="rosterd-") as scratch,
        opened(shutil.copytree(folder, Path(scratch) / "copy"), datetime(2000, 1, 1)) as workspace,
    ):
        return list(islice(workspace.snapshot().department.all_periods(), count))


def eve_of_first_period(folder: Path) -> datetime:
    return datetime.fromisoformat(f"{first_periods(folder, 1)[0].first - timedelta(days=1)}T06:00")


def publish(folder: Path, options: argparse.Namespace) -> datetime:
    """Gives the time at which to start the service."""
    now = eve_of_first_period(folder)
    with opened(folder, now) as workspace:
        if options.roster:
            importing.import_roster(workspace, options.roster.name, options.roster.read_bytes())
        elif not planning.plan(workspace, PlanRequest(seconds=options.plan_seconds, publish=True)).published:
            sys.exit("There was no time to make a roster. Raise --plan-seconds, or give a --roster.")
    return now


def held_duties(folder: Path) -> list[dict[str, str]]:
    with (folder / "out" / "roster.csv").open(newline="") as file:
        return [row for row in csv.DictReader(file) if row["person"] and not row["duty"].startswith("float:")]


def illness(person: str, first: date, days: int) -> Event:
    return {"type": "illness", "person": person, "from": str(first), "to": str(first + timedelta(days=days - 1))}


def sick_calls(folder: Path, count: int, chance: random.Random, days: Sequence[int] = (1, 2, 3)) -> list[Event]:
    """Each begins on a day when its person has a duty. No two are for the same person and day."""
    duties = sorted({(row["person"], date.fromisoformat(row["date"])) for row in held_duties(folder)})
    return [illness(person, day, chance.choice(days)) for person, day in chance.sample(duties, count)]


def drop(folder: Path, name: str, event: Event) -> None:
    (folder / "inbox" / name).write_text(json.dumps(event))


def receipts(folder: Path, where: str = "done") -> dict[str, str]:
    """By the name that the file is kept under."""
    kept = (path for path in (folder / "inbox" / where).glob("[0-9]*") if not path.name.endswith(RECEIPT))
    return {path.name: path.with_name(path.name + RECEIPT).read_text() for path in kept}


def is_settled(folder: Path) -> bool:
    """Asked twice, since one listing can miss a file that is being renamed."""
    return not any(path.is_file() for _ in range(2) for path in (folder / "inbox").iterdir())


def wait_for(condition: Callable[[], Any], seconds: float = 120, step: float = 0.005) -> Any:
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still waiting after {seconds} s")
        time.sleep(step)
    return found


def spread(seconds: Sequence[float]) -> dict[str, float]:
    return {"median_seconds": round(statistics.median(seconds), 3), "worst_seconds": round(max(seconds), 3)}


def report(figures: dict[str, object]) -> None:
    print(json.dumps(figures, indent=2, default=str))


class Running:
    """`rosterd run` as a process of its own. As a context it waits until it is ready, and ends it afterwards."""

    def __init__(self, folder: Path, now: datetime, tree: Path = ROOT, **environment: str) -> None:
        self.folder, self.peak_mb = folder, 0.0
        self.lines: list[str] = []
        self.process = subprocess.Popen(
            [sys.executable, "-m", "daemon", "run", str(folder)],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            cwd=tree,
            env=os.environ | {"ROSTERD_NOW": now.isoformat()} | environment,
        )
        self._reader = threading.Thread(target=self._read_log, daemon=True)
        self._reader.start()
        threading.Thread(target=self._sample_memory, daemon=True).start()

    def __enter__(self) -> Self:
        try:
            self.logged("ready")
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def logged(self, event: str, **fields: object) -> dict[str, Any]:
        """Wait for such a line."""

        def found() -> dict[str, Any] | None:
            ended = not self._reader.is_alive()
            records = (json.loads(line) for line in list(self.lines) if line.startswith("{"))
            record = next((r for r in records if r["event"] == event and fields.items() <= r.items()), None)
            if ended and not record:
                raise RuntimeError(f"the service ended without logging {event}:\n{''.join(self.lines)}")
            return record

        return wait_for(found, 900, step=0.02)

    def timed(self, event: Event) -> float:
        """Seconds from dropping the event to the new out/roster.csv, or to its receipt if the roster stays as it is."""
        roster = self.folder / "out" / "roster.csv"
        before, started = roster.stat().st_mtime_ns, time.monotonic()
        drop(self.folder, "call.json", event)
        wait_for(lambda: roster.stat().st_mtime_ns != before or is_settled(self.folder))
        seconds = time.monotonic() - started
        wait_for(lambda: is_settled(self.folder))
        return seconds

    def timed_and_cancelled(self, call: Event, name: str) -> float:
        """So that the next call meets much the same roster."""
        seconds = self.timed(call | {"id": name})
        self.timed({"type": "cancel", "event": name})
        return seconds

    def children(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children(recursive=True)

    def solvers(self) -> list[psutil.Process]:
        """The one for repairs, then any that is planning."""
        found = []
        for child in self.children():
            with suppress(psutil.Error):
                if "daemon.service.solver_child" in (words := child.cmdline()):
                    found.append((int(words[-1]), child))
        return [child for _, child in sorted(found, key=lambda pair: pair[0])]

    def memory_mb(self, processes: Sequence[psutil.Process] | None = None) -> float:
        """Resident, with shared libraries counted in each process that maps them."""
        total = 0
        for process in [psutil.Process(self.process.pid), *(self.children() if processes is None else processes)]:
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return round(total / 2**20, 1)

    def stop(self) -> int:
        self.process.terminate()
        try:
            return self.process.wait(60)
        finally:
            self.kill()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        self._reader.join(10)

    def _read_log(self) -> None:
        assert self.process.stdout is not None
        with self.process.stdout as log:
            for line in log:
                self.lines.append(line)

    def _sample_memory(self) -> None:
        with suppress(psutil.Error):
            while self.process.poll() is None:
                self.peak_mb = max(self.peak_mb, self.memory_mb())
                time.sleep(0.25)
