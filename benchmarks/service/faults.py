"""Events, while the service is killed with SIGKILL at random moments. Every count but the first two should be 0."""

import random
import threading
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import psutil

from benchmarks.service import rig
from daemon.queries import history, rosters
from store.exports import csv_tables


class Reader(threading.Thread):
    """Reads out/ all the time, as another system would. A whole file ends with a line of the roster's last days."""

    def __init__(self, folder: Path) -> None:
        super().__init__(daemon=True)
        self.paths = [folder / "out" / name for name in ("roster.csv", "substitutes.csv")]
        self.last_day = self.paths[0].read_bytes().splitlines()[-1][:10]
        self.half_written, self.finished = 0, threading.Event()

    def run(self) -> None:
        while not self.finished.wait(0.01):
            roster, substitutes = (path.read_bytes() for path in self.paths)
            self.half_written += not (roster.endswith(b"\n") and roster.splitlines()[-1].startswith(self.last_day))
            self.half_written += not (substitutes.endswith(b"\n") and substitutes.startswith(b"date,"))


def is_gone(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


def one_life(folder: Path, now: datetime, files: dict[str, rig.Event], chance: random.Random) -> list[psutil.Process]:
    """One kill in six falls during the start, and the others while files are in hand. Gives the children left."""
    service = rig.Running(folder, now)
    try:
        during_start = chance.random() < 1 / 6
        if not during_start:
            service.logged("ready")
        for name, event in files.items():
            rig.drop(folder, name, event)
        time.sleep(chance.uniform(0, 2) if during_start else chance.expovariate(1 / 0.15))
        return service.children()
    finally:
        service.kill()


def fault_run(folder: Path, now: datetime, events: Sequence[rig.Event], kills: int, seed: int) -> dict[str, int]:
    """The events have no id and all differ, so one that came twice would show as a repeat in its receipt."""
    chance, reader, children = random.Random(seed), Reader(folder), []
    files = [(f"call{number:04}.json", event) for number, event in enumerate(events)]
    reader.start()
    for life in range(kills):
        children += one_life(folder, now, dict(files[life::kills]), chance)
    with rig.Running(folder, now):
        rig.wait_for(lambda: rig.is_settled(folder), 600)
    reader.finished.set()
    with suppress(TimeoutError):
        rig.wait_for(lambda: all(map(is_gone, children)), 30)
    done = rig.receipts(folder)
    kept = Counter(name.rpartition("-")[2] for name in done)
    with rig.opened(folder, now) as workspace:
        stored = sum(len(version.events) for version in history.history(workspace.snapshot()))
        view, sound = rosters.roster(workspace.snapshot()), workspace.database.is_sound()
    exported = (folder / "out" / "roster.csv").read_bytes()
    duties = rig.held_duties(folder)
    return {
        "events": len(events),
        "kills": kills,
        "lost": max(sum(name not in kept for name, _ in files), len(events) - stored),
        "applied_twice": max(stored - len(events), sum(not text.startswith("Applied") for text in done.values())),
        "on_duty_while_away": sum(
            duty["person"] == event["person"] and event["from"] <= duty["date"] <= event["to"]
            for duty in duties
            for event in events
        ),
        "half_written_reads": reader.half_written,
        "export_differs": int(exported != csv_tables.roster_csv(view.department, view.roster, view.open)),
        "database_damaged": int(not sound),
        "orphans": sum(not is_gone(child) for child in children),
    }


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--events", type=int, default=200)
    parser.add_argument("--kills", type=int, default=100)
    options = parser.parse_args()
    with rig.department(options) as folder:
        now = rig.publish(folder, options)
        events = rig.sick_calls(folder, options.events, random.Random(options.seed), days=[1])
        rig.report({**fault_run(folder, now, events, options.kills, options.seed)})


if __name__ == "__main__":
    main()
