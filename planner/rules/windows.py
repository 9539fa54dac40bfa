"""The windows of days over which a rule counts, as its key `per` names them."""

import re
from itertools import groupby
from typing import Annotated, NamedTuple

from pydantic import AfterValidator

from planner.domain import MOST_DAYS_IN_PERIOD, Message
from planner.indexing import ShiftIndex

_CALENDAR_DAYS = {"day": 1, "week": 7, "month": 31, "quarter": 92, "half-year": 184, "year": 366, "period": 1}
_LENGTH = re.compile(r"(any )?([1-9]\d*) (day|week)s?")
_EACH = {
    "day": "each day",
    "week": "each week",
    "month": "each month",
    "quarter": "each quarter",
    "half-year": "each half-year",
    "year": "each year",
    "period": "each period",
}
_UNITS = {"day": "{length} day", "days": "{length} days", "week": "{length} week", "weeks": "{length} weeks"}


def longest_days(per: str) -> int:
    found = _LENGTH.fullmatch(per)
    return int(found[2]) * (7 if found[3] == "week" else 1) if found else _CALENDAR_DAYS[per]


def _valid(per: str) -> str:
    if (per not in _CALENDAR_DAYS and not _LENGTH.fullmatch(per)) or longest_days(per) > MOST_DAYS_IN_PERIOD:
        raise ValueError(
            f'use {", ".join(_CALENDAR_DAYS)}, a block such as "4 weeks", or a rolling window such as "any 7 days"'
        )
    return per


Per = Annotated[str, AfterValidator(_valid)]


class Window(NamedTuple):
    """The days over which a rule counts, cut down to those that are known; `whole` if nothing had to be cut."""

    first: int
    last: int
    whole: bool


def windows(table: ShiftIndex, per: str) -> list[Window]:
    return table.memo.of(("windows", per), lambda: _windows(table, per))


def _windows(table: ShiftIndex, per: str) -> list[Window]:
    if per == "period":
        return [Window(*table.numbers(period), True) for period in table.periods]
    length, count = longest_days(per), len(table.days)
    if per.startswith("any "):
        starts = range(-length, count)
        weekly = [t for t in starts if (table.days[0].weekday() + t) % 7 == 0]
        return _undominated(_cut(table, [(t, t + length - 1) for t in (weekly if "week" in per else starts)]))
    if per not in _CALENDAR_DAYS:
        return [
            Window(t, min(t + length - 1, last), True)
            for first, last in map(table.numbers, table.periods)
            for t in range(first, last + 1, length)
        ]

    def name(t: int) -> object:
        day = table.days[t]
        months = {"month": 1, "quarter": 3, "half-year": 6, "year": 12}.get(per)
        return (day.year, (day.month - 1) // months) if months else day.isocalendar()[:2] if per == "week" else day

    groups = (list(days) for _, days in groupby(range(count), name))
    return _cut(table, [(days[0], days[-1]) for days in groups])


def _cut(table: ShiftIndex, spans: list[tuple[int, int]]) -> list[Window]:
    cut = []
    for first, last in spans:
        if known := [t for t in range(max(first, 0), min(last + 1, len(table.days))) if table.known[t]]:
            cut.append(Window(known[0], known[-1], len(known) == last - first + 1))
    return cut


def _undominated(rolling: list[Window]) -> list[Window]:
    """A cut window that lies inside another says nothing more."""
    distinct = list(dict.fromkeys(rolling))
    return [
        window
        for window in distinct
        if window.whole
        or not any(other.first <= window.first and window.last <= other.last for other in distinct if other != window)
    ]


def touching(table: ShiftIndex, t: int) -> int:
    """The cells that run during some part of the day."""
    return table.overlapping(table.minute(t), table.minute(t, 1440))


def say_per(per: str) -> str:
    if per == "day":
        return Message("per.daily", "in each day")
    return Message("per", "in {window}", window=say_window(per))


def say_window(per: str) -> str:
    """`each week`, or `any 7 days`."""
    if per in _EACH:
        return Message(f"per.{per}", _EACH[per])
    *rolling, number, unit = per.split()
    length = Message(f"per.length-{unit}", _UNITS[unit], length=number)
    if rolling:
        return Message("per.rolling", "any {length}", length=length)
    return Message("per.block", "each block of {length}", length=length)
