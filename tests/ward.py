"""A tiny department in a folder, for tests of anything that needs one.

By default: four people (A to D), one duty `night` from 20:00 to 08:00, nobody on two nights running, and periods of
two weeks from Monday 1 March 2027. The clock stands at 06:00 that day. A day is a day of March, or a date.
"""

import csv
import json
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from functools import cache
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlmodel import select

from daemon.clock import Clock
from daemon.queries import fairness
from daemon.queries.history import history
from daemon.results import Receipt
from daemon.usecases import edits, files, importing
from daemon.usecases.edits import open_workspace
from planner.domain import month_of
from store.database import Database
from store.database.connection import FILE_NAME
from store.database.tables import NoticeRow

NAMES = {"A": "Ada Example", "B": "Ben Sample", "C": "Cy Model", "D": "Di Pattern", "E": "Ed Proof", "F": "Flo Mock"}
NIGHT = {"night": {"time": "20:00-08:00"}}
NO_TWO_NIGHTS = {"nights-running": {"kind": "pattern", "level": "never", "forbid": [["any", "any"]]}}


def day(number: int | date) -> date:
    return number if isinstance(number, date) else date(2027, 2, 28) + timedelta(days=number)


def make_folder(folder: Path, people: str = "ABCD", tables: Mapping[str, str] | None = None, **settings) -> Path:
    """`settings` replace keys of rosterd.yaml, and `tables` are further files, or take the place of people.csv."""
    defaults = {"name": "Ward", "first_day": "2027-03-01", "rhythm": "2 weeks", "duties": NIGHT, "rules": NO_TWO_NIGHTS}
    written = {
        "rosterd.yaml": json.dumps(defaults | settings, indent=2),  # JSON is YAML
        "people.csv": "id,name\n" + "".join(f"{person},{NAMES.get(person, person)}\n" for person in people),
    }
    for name in ("inbox", "requests"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    for name, text in (written | dict(tables or {})).items():
        (folder / name).write_text(text)
    return folder


def roster_file(first: int | date = 1, **duties: str) -> bytes:
    """`night="AB-A"`: a letter a day, and a dash for an open duty."""
    rows = [
        f"{day(first) + timedelta(days=n)},{duty},{person.strip('-')}\n"
        for duty, people in duties.items()
        for n, person in enumerate(people)
    ]
    return "".join(["date,duty,person\n", *rows]).encode()


def event(kind: str, person: str = "", **fields) -> dict:
    """`first` and `last` are `from` and `to`, `on` is `date`, and `partner` is `with`."""
    names = {"first": "from", "last": "to", "on": "date", "partner": "with"}
    told = {names.get(k, k): str(day(v)) if isinstance(v, int | date) else v for k, v in fields.items()}
    return (
        {"type": kind} | ({"person": person} if person else {}) | ({"duty": "night"} if "on" in fields else {}) | told
    )


@cache
def _empty_database() -> bytes:
    """Migrating one for every test would take a fifth of their time."""
    with TemporaryDirectory() as folder:
        Database(Path(folder)).close()
        return (Path(folder) / FILE_NAME).read_bytes()


class Ward:
    """An open workspace on such a folder, with short ways to use it."""

    def __init__(self, folder: Path, people: str = "ABCD", *, now="2027-03-01T06:00", workspace=None, **settings):
        self.folder, self.clock = make_folder(folder, people, **settings), Clock(datetime.fromisoformat(now))
        if not (database := folder / FILE_NAME).exists():
            database.touch(0o600)
            database.write_bytes(_empty_database())
        self.workspace = open_workspace(folder, clock=self.clock, **(workspace or {}))

    def snapshot(self):
        return self.workspace.snapshot()

    def history(self):
        return history(self.snapshot())

    def at(self, now: str) -> "Ward":
        self.clock.set(datetime.fromisoformat(now))
        return self

    def publish(self, night: str = "", first: int | date = 1, **duties: str) -> "Ward":
        duties |= {"night": night or "ABCDABCDABCDAB"} if night or not duties else {}
        importing.import_roster(self.workspace, "roster.csv", roster_file(first, **duties))
        return self

    def send(self, *events: dict, **options) -> Receipt:
        return files.apply_file(self.workspace, "events.json", json.dumps(events).encode(), **options)

    def tell(self, kind: str, person: str = "", **fields) -> Receipt:
        return self.send(event(kind, person, **fields))

    def out(self, name: str = "roster.csv") -> list[dict[str, str]]:
        with (self.folder / "out" / name).open(newline="") as file:
            return list(csv.DictReader(file))

    def line(self, duty: str = "night") -> str:
        """The duty in out/roster.csv, as `roster_file` takes it."""
        return "".join(row["person"] or "-" for row in self.out() if row["duty"] == duty)

    def holder(self, number: int | date, duty: str = "night") -> str:
        return "".join(row["person"] for row in self.out() if (row["date"], row["duty"]) == (str(day(number)), duty))

    def timeline(self, number: int | date, duty: str = "night") -> str:
        """From out/stretches.csv, as `B 20:00, - 02:00, D 04:00`: who has it from when. A bar parts the seats."""
        rows = [row for row in self.out("stretches.csv") if (row["date"], row["duty"]) == (str(day(number)), duty)]
        return " | ".join(
            ", ".join(f"{r['person'] or '-'}{' missed' * bool(r['missed'])} {r['from'][11:16]}" for r in own)
            for _, own in groupby(rows, key=lambda row: row["seat"])
        )

    def hours(self, month: int | date = 1) -> dict[str, float]:
        return {line.person: line.total for line in fairness.hours(self.snapshot(), month_of(day(month)))}

    def balances(self) -> dict[tuple[str, str], float]:
        return {(line.person, line.counter): line.balance for line in fairness.fairness(self.snapshot()).standings}

    def substitutes(self, number: int | date, duty: str = "night") -> str:
        rows = self.out("substitutes.csv")
        return "".join(row["person"] for row in rows if (row["date"], row["duty"]) == (str(day(number)), duty))

    def outbox(self) -> list[NoticeRow]:
        with self.workspace.database.reading() as session:
            return list(session.exec(select(NoticeRow).order_by(NoticeRow.id)))

    def edit(self, name: str, text: str) -> None:
        (self.folder / name).write_text(text)
        edits.pick_up(self.workspace)
