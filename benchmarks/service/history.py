"""The same sick calls with years of history, and with none.

The history repeats the first period's whole weeks, with its wishes, back through the years, and has two days of
illness a week, told in one file a period. Both services run at once and take the calls in turn, so both meet the same
machine.
"""

import csv
import io
import json
import random
import statistics
from datetime import date, datetime, timedelta
from pathlib import Path

from benchmarks.service import rig
from daemon.usecases import files, importing
from planner.domain import DAY, Period


def shifted(table: bytes, block: Period, back: timedelta) -> bytes:
    """The rows whose first cell is a day of the block, dated so much earlier."""
    header, *rows = csv.reader(io.StringIO(table.decode()))
    days = ((date.fromisoformat(row[0]), row[1:]) for row in rows)
    text = io.StringIO()
    csv.writer(text).writerows([header, *([day - back, *rest] for day, rest in days if day in block)])
    return text.getvalue().encode()


def live_through(folder: Path, roster: bytes, years: float, chance: random.Random) -> None:
    [present] = rig.first_periods(folder, 1)
    length = DAY * (len(present) // 7 * 7)
    block = Period(present.first, present.first + length - DAY)
    steps = [length * n for n in range(round(years * 365 / length.days), 0, -1)]
    header, *listed = (folder / "periods.csv").read_text().splitlines()
    earlier = [f"{block.first - back},{block.last - back}" for back in steps]
    (folder / "periods.csv").write_text("\n".join([header, *earlier, *listed, ""]))
    for grid in list((folder / "requests").glob("*.csv")):
        for back in steps:
            if (old := shifted(grid.read_bytes(), block, back)).count(b"\n") > 1:
                grid.with_stem(f"{block.first - back}-{grid.stem}").write_bytes(old)
    with rig.opened(folder, datetime.fromisoformat(f"{block.first - steps[0]}")) as workspace:
        for back in steps:
            old = shifted(roster, block, back)
            workspace.clock.set(datetime.fromisoformat(f"{block.first - back - DAY}T12:00"))
            importing.import_roster(workspace, "roster.csv", old)
            workspace.clock.set(datetime.fromisoformat(f"{block.last - back}T23:00"))
            worked = [row for row in csv.DictReader(io.StringIO(old.decode())) if row["person"]]
            ill = chance.sample(worked, length.days * 2 // 7)
            calls = [rig.illness(row["person"], date.fromisoformat(row["date"]), 1) for row in ill]
            files.apply_file(workspace, "calls.json", json.dumps(calls).encode())


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--years", type=float, default=10)
    parser.add_argument("--calls", type=int, default=30)
    options = parser.parse_args()
    chance = random.Random(options.seed)
    with rig.department(options, auto_plan=False) as young, rig.department(options, auto_plan=False) as old:
        for folder in (young, old):
            (folder / "previous.csv").unlink(missing_ok=True)
        now, roster = rig.publish(young, options), (young / "out" / "roster.csv").read_bytes()
        live_through(old, roster, options.years, chance)
        with rig.opened(old, now) as workspace:
            importing.import_roster(workspace, "roster.csv", roster)
            versions = workspace.snapshot().version
        calls = rig.sick_calls(young, options.calls, chance, range(1, 8))
        with rig.Running(young, now) as new, rig.Running(old, now) as aged:
            for service in (new, aged):
                service.logged("nightly_done", job="draft")
            pairs = [[one.timed_and_cancelled(call, f"c{n}") for one in (new, aged)] for n, call in enumerate(calls)]
        without, with_history = zip(*pairs, strict=True)
        rig.report(
            {
                "years": options.years,
                "versions": versions,
                "database_mb": round((old / "rosterd.db").stat().st_size / 2**20, 1),
                "without": rig.spread(without) | {"peak_mb": new.peak_mb},
                "with": rig.spread(with_history) | {"peak_mb": aged.peak_mb},
                "ratio": round(statistics.median(with_history) / statistics.median(without), 2),
            }
        )


if __name__ == "__main__":
    main()
