"""Dates and times in European, American and written forms. One that could mean two days is never guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from planner.refusal import Fault, Refusal
from store.reading.date_forms import Written, split_clock, written
from store.reading.settings import ReadingSettings
from store.reading.text import Unreadable, quoted

_YEARS = range(1950, 2200)
_RELATIVE = {"yesterday": -1, "gestern": -1, "today": 0, "heute": 0, "tomorrow": 1, "morgen": 1}
_ISO = re.compile(r"20\d\d-\d\d-\d\d")


@dataclass(frozen=True)
class Dates:
    """Reads the dates of one file. `order` is day-first, month-first, mixed, or None if nothing says."""

    order: str | None = None
    today: date | None = None  # with it, `tomorrow` and dates without a year can be read

    @staticmethod
    def of(texts: Iterable[str], reading: ReadingSettings, *, daily: bool = False) -> "Dates":
        """A table's own dates outweigh the setting. In a `daily` table, days that follow each other count as well."""
        distinct = set(texts)
        shown = order_shown(distinct) or (_order_of_run(distinct) if daily else None)
        return Dates(shown or reading.date_order)

    def day(self, text: str) -> date:
        if _ISO.fullmatch(text):
            with suppress(ValueError):
                return date.fromisoformat(text)
        day_text, clock = split_clock(text)
        if self.today and day_text in _RELATIVE:
            return self.today + timedelta(days=_RELATIVE[day_text])
        if not (parts := written(text)) or parts.month is None:
            raise Unreadable(f"{quoted(text)} is not a date. Write it as 2027-03-10.")
        if clock and clock.offset is not None and clock.after_midnight >= timedelta(hours=21):
            raise Unreadable(f"{quoted(text)} is a different day in different time zones. Write the date alone.")
        return self.settle(text, parts)

    def moment(self, text: str, zone: tzinfo) -> date | datetime:
        """A whole day, or with a time the instant, in UTC. A time alone is today's."""
        day_text, clock = split_clock(text)
        if clock is None:
            return self.day(text)
        try:
            day = self.day(day_text or "today")
        except Unreadable as error:
            raise Unreadable(str(error).replace(quoted(day_text), quoted(text))) from None
        midnight = datetime.combine(day, time(), zone if clock.offset is None else timezone(clock.offset))
        return (midnight + clock.after_midnight).astimezone(UTC)

    def settle(self, text: str, parts: Written) -> date:
        if parts.year is None and self.today is None:
            raise Unreadable(f"{quoted(text)} has no year. Write it as 2027-03-10.")
        if re.fullmatch(r"\d\d-\d\d-\d\d", text) and 20 <= parts.day <= 31 and parts.year and parts.year < 2020:
            raise Unreadable(f"{quoted(text)} could start or end with the year. Write it as 2027-03-10.")
        readings = {"day-first": self._date(parts.day, parts.month, parts.year)}
        if parts.order != "fixed":
            readings["month-first"] = self._date(parts.month, parts.day, parts.year)
        real = {order: day for order, day in readings.items() if day}
        if not real:
            raise Unreadable(f"{quoted(text)} is not a day of the calendar. Check its day, month and year.")
        fitting = {order: day for order, day in real.items() if parts.weekday in (None, day.weekday())}
        if not fitting:
            day = real.get(self.order or "") or next(iter(real.values()))
            raise Unreadable(f"{quoted(text)} has the wrong weekday: {day} is a {day:%A}. Mend one or the other.")
        if len(set(fitting.values())) == 1:
            return next(iter(fitting.values()))
        if chosen := fitting.get(self.order or ("day-first" if parts.order == "dotted" else "")):
            return chosen
        both = " or ".join(f"{day.day} {day:%B %Y} ({day})" for day in fitting.values())
        setting = "" if self.order else ", or set date_order to day-first or month-first under reading in rosterd.yaml"
        raise Unreadable(f"{quoted(text)} is ambiguous: it could be {both}. Write the one that is meant{setting}.")

    def _date(self, day: int | None, month: int | None, year: int | None) -> date | None:
        """Without a year, it is the next such day, unless there was one in the last three months."""
        earliest = self.today - timedelta(days=92) if self.today and year is None else date.min
        for candidate in (earliest.year, earliest.year + 1) if year is None else (year,):
            with suppress(ValueError):
                if candidate in _YEARS and (found := date(candidate, month or 0, day or 0)) >= earliest:
                    return found
        return None


def _reversible(texts: Iterable[str]) -> list[tuple[int, int]]:
    forms = (written(text) for text in texts if not _ISO.fullmatch(text))
    return [(parts.day, parts.month or 0) for parts in forms if parts and parts.order != "fixed"]


def order_shown(texts: Iterable[str]) -> str | None:
    """What dates such as 25/03/2027 prove about their neighbours."""
    orders = {
        "day-first" if a > b else "month-first" for a, b in _reversible(texts) if min(a, b) <= 12 < max(a, b) < 32
    }
    return "mixed" if len(orders) > 1 else next(iter(orders), None)


def _order_of_run(texts: Iterable[str]) -> str | None:
    pairs = set(_reversible(texts))
    firsts, seconds = {first for first, _ in pairs}, {second for _, second in pairs}
    for order, days, months in (("day-first", firsts, seconds), ("month-first", seconds, firsts)):
        if len(months) == 1 and len(days) >= 4 and max(days) - min(days) < len(days) + 3:
            return order
    return None


def typed_day(text: str, reading: ReadingSettings, today: date, place: str = "") -> date:
    """A date from the command line or a form."""
    try:
        return Dates(reading.date_order, today).day(text.strip())
    except Unreadable as error:
        raise Refusal(Fault(place, str(error))) from None
