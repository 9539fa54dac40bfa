"""The answers that only the API gives. The others are those of `--json`, in daemon/schemas.py."""

from datetime import date, datetime
from typing import Any, NamedTuple

from pydantic import create_model

from daemon import schemas
from daemon.api.callers import Caller
from daemon.queries.rosters.seats import Seat
from daemon.schemas import model
from planner.analysis.attendance import Attendance
from planner.domain import Period


class Stretch(NamedTuple):
    """A seat, or one person's part of it. With no person it is open."""

    day: date
    duty: str
    label: str
    start: datetime | None
    end: datetime | None
    person: str
    name: str
    phone: str
    in_place_of: str
    changed: bool
    unconfirmed: bool
    missed: bool


class Workplace(NamedTuple):
    """A workplace on a day, against its numbers."""

    day: date
    workplace: str
    label: str
    present: int
    least: int
    wanted: int
    short: bool
    shortfalls: list[str]
    people: list[Stretch]


class Whereabouts(NamedTuple):
    """Where someone is on a day. Leave and illness are both `away`."""

    day: date
    person: str
    state: Attendance


_COVERED: dict[str, Any] = {"first": date, "last": date, "version": int, "draft": bool, "periods": list[Period]}
ROSTER = model("Roster", **_COVERED, duties=list[Stretch], floats=list[Stretch])
WORKPLACES = model("Workplaces", **_COVERED, workplaces=list[Workplace], attendance=list[Whereabouts])
ON_NOW = model("OnNow", at=datetime, version=int, published=bool, duties=list[Stretch], workplaces=list[Stretch])
RECEIPT = create_model("Receipt", __base__=schemas.RECEIPT, message=(str, ...), flawed=(bool, ...))


def stretches(caller: Caller, seats: list[Seat]) -> list[Stretch]:
    snapshot, words, found = caller.snapshot, caller.words, []
    for seat in seats:
        times = seat.times(snapshot)
        if times and times[0] == times[1]:
            continue  # someone who never came has no stretch
        start, end = (at.astimezone(snapshot.department.zone) for at in times) if times else (None, None)
        who = seat.person, words.names.get(seat.person, seat.person), caller.phone(seat.person), seat.before
        marks = seat.changed, seat.unconfirmed and not seat.is_over(snapshot), seat.missed
        found.append(Stretch(seat.day, seat.duty, words.duty(seat.duty), start, end, *who, *marks))
    return found
