"""Dates and times in European, American and written forms. One that could mean two days is never guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple

from planner.domain import Fault, Message, Refusal
from store.reading.settings import ReadingSettings
from store.reading.text import Unreadable, excerpt, fold, with_params

_MONTH_NAMES = (
    "january jan januar janner janvier janv enero",
    "february feb februar fevrier fevr febrero",
    "march mar marz maerz mrz mars marzo",
    "april apr avril avr abril",
    "may mai mayo",
    "june jun juni juin junio",
    "july jul juli juillet juil julio",
    "august aug aout agosto",
    "september sep sept septembre septiembre",
    "october oct oktober okt octobre octubre",
    "november nov novembre noviembre",
    "december dec dezember dez decembre diciembre",
)
_WEEKDAY_NAMES = (
    "monday mon mo montag lundi lun",
    "tuesday tue tues tu dienstag di mardi",
    "wednesday wed we mittwoch mi mercredi mer",
    "thursday thu thur thurs th donnerstag do jeudi jeu",
    "friday fri fr freitag vendredi ven",
    "saturday sat sa samstag sonnabend samedi sam",
    "sunday sun su sonntag so dimanche dim",
)
MONTHS = {word: number for number, words in enumerate(_MONTH_NAMES, 1) for word in words.split()}
WEEKDAYS = {word: number for number, words in enumerate(_WEEKDAY_NAMES) for word in words.split()}
_FILLERS = {"of", "the", "de", "den", "le", "on", "am", "st", "nd", "rd", "th", "er"}
_CLOCK = re.compile(
    r"(?:^|(?<=\d)t|,? (?:at |um )?)(?P<hour>\d\d?)"
    r"(?:(?:[:h]|\.(?=\d\d ?(?:uhr|h|[ap]m)))(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r"|(?= ?(?:[ap]\.?m|uhr|h$)))"
    r" ?(?:(?P<half>[ap])\.?m\.?|uhr|h)? ?(?P<offset>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$"
)
_YEARS = range(1950, 2200)
_RELATIVE = {"yesterday": -1, "gestern": -1, "today": 0, "heute": 0, "tomorrow": 1, "morgen": 1}
_ISO = re.compile(r"20\d\d-\d\d-\d\d")


class DateParts(NamedTuple):
    """A date in parts. If `order` is `open` or `dotted`, the day and the month may be the other way round."""

    day: int
    month: int | None = None
    year: int | None = None
    weekday: int | None = None
    order: str = "fixed"


class TimeOfDay(NamedTuple):
    """The time that follows a date, with its offset from UTC if one is written."""

    after_midnight: timedelta
    offset: timedelta | None = None


def split_clock(text: str) -> tuple[str, TimeOfDay | None]:
    """The date, and the time that follows it. A time that no clock shows stays with the date and spoils it."""
    text = re.sub("[\u2010-\u2015\u2212]", "-", " ".join(fold(text[:100]).split()))
    if serial := re.fullmatch(r"(\d{5})[.,](\d+)", text):
        return serial[1], TimeOfDay(timedelta(minutes=round(float(f"0.{serial[2]}") * 1440))) if int(
            serial[2]
        ) else None
    if not (found := _CLOCK.search(text)):
        return text, None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "p")
    elapsed, offset = timedelta(hours=hour, minutes=minute, seconds=second), None
    if found["offset"]:
        digits = re.sub(r"\D", "", found["offset"]).ljust(4, "0")
        offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:])) * (-1 if found["offset"][0] == "-" else 1)
    if max(minute, second) > 59 or elapsed > timedelta(days=1) or (offset and abs(offset) > timedelta(hours=14)):
        return text, None
    return text[: found.start()].strip(), TimeOfDay(elapsed, offset)


@lru_cache(maxsize=8192)
def date_parts(text: str) -> DateParts | None:
    """What a date says by itself, or None if the text is no date. Whether such a day exists is not checked."""
    text = split_clock(text)[0].rstrip("*")
    if re.fullmatch(r"[2-7]\d{4}", text):
        day = date(1899, 12, 30) + timedelta(days=int(text))  # a spreadsheet's serial number
        return DateParts(day.day, day.month, day.year)
    if re.fullmatch(r"(19|20)\d{6}", text):
        return DateParts(int(text[6:]), int(text[4:6]), int(text[:4]))
    if re.search(r"[^a-z0-9 ,./()'-]", text):
        return None
    words = re.findall("[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    months, weekdays = [MONTHS[w] for w in words if w in MONTHS], [WEEKDAYS[w] for w in words if w in WEEKDAYS]
    if len(months) > 1 or len(weekdays) > 1 or set(words) - MONTHS.keys() - WEEKDAYS.keys() - _FILLERS:
        return None
    numbers = re.findall("[0-9]+", text)
    parts = _with_named_month(numbers, months[0], text) if months else _in_figures(numbers, text)
    return parts._replace(weekday=weekdays[0]) if parts and weekdays else parts


def _with_named_month(numbers: list[str], month: int, text: str) -> DateParts | None:
    if re.search(r"(?<![-\d])\d\d?(\.? ?[-/]| ) ?\d\d?(?!\d)", text):  # `10-12 March` is no day of 2012
        return None
    match [len(number) for number in numbers]:
        case [1 | 2]:
            return DateParts(int(numbers[0]), month)
        case [1 | 2, 2 | 4]:
            return DateParts(int(numbers[0]), month, _year(numbers[1]))
        case [4, 1 | 2]:
            return DateParts(int(numbers[1]), month, int(numbers[0]))
    return None


def _in_figures(numbers: list[str], text: str) -> DateParts | None:
    order = "dotted" if re.search(r"\d\. ?\d", text) else "open"
    match [len(number) for number in numbers]:
        case [1 | 2]:
            return DateParts(int(numbers[0]))
        case [1 | 2, 1 | 2]:
            return DateParts(int(numbers[0]), int(numbers[1]), order=order)
        case [4, 1 | 2, 1 | 2]:
            return DateParts(int(numbers[2]), int(numbers[1]), int(numbers[0]))
        case [1 | 2, 1 | 2, 2 | 4] if len(set(re.findall(r"(?<=\d)[^\d ]+(?= ?\d)", text))) <= 1:
            return DateParts(int(numbers[0]), int(numbers[1]), _year(numbers[2]), order=order)
    return None


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else datetime.strptime(digits, "%y").year


def both_ends(text: str) -> tuple[str, str] | None:
    """The first and last day of `10.3.-12.3.` or `10-12 March`. None for a single date, or anything else."""
    if len(text) > 60 or ((whole := date_parts(text)) and whole.month):
        return None
    for dash in re.finditer(r" ?[-\u2013] ?| (?:to|bis) ", text):
        first, last = text[: dash.start()], text[dash.end() :]
        opens, closes = date_parts(first), date_parts(last)
        if not (opens and closes and closes.month):
            continue
        if opens.month is None and closes.order != "open" and (day := re.match(r"\d\d?\b", last)):
            return first.rstrip(".") + last[day.end() :], last
        if opens.month and bool(opens.year) == bool(closes.year):
            return first, last
    return None


def has_time(text: str) -> bool:
    """Whether a date has a time with it, other than the midnight by which spreadsheets mean the whole day."""
    day, clock = ("", None) if _ISO.fullmatch(text) else split_clock(text)
    return bool(day and clock and clock.after_midnight)


def only_days(text: str) -> Message:
    words = '"{text}" has a time, but only whole days count here. Write the date alone.'
    return Message("date.has-time", words, text=excerpt(text))


def wrong_weekday(text: str, day: date) -> Message:
    words = '"{text}" has the wrong weekday: {day:%F} is a {day:%A}. Mend one or the other.'
    return Message("date.wrong-weekday", words, text=excerpt(text), day=day)


def is_weekday(text: str) -> bool:
    return fold(text).rstrip(".") in WEEKDAYS


@dataclass(frozen=True)
class DateReader:
    """Reads the dates of one file. `order` is day-first, month-first, mixed, or None if nothing says."""

    order: str | None = None
    today: date | None = None  # with it, `tomorrow` and dates without a year can be read

    @staticmethod
    def of(texts: Iterable[str], reading: ReadingSettings, *, daily: bool = False) -> "DateReader":
        """A table's own dates outweigh the setting. In a `daily` table, days that follow each other count as well."""
        distinct = set(texts)
        shown = order_shown(distinct) or (_order_of_run(distinct) if daily else None)
        return DateReader(shown or reading.date_order)

    def day(self, text: str) -> date:
        if _ISO.fullmatch(text):
            with suppress(ValueError):
                return date.fromisoformat(text)
        day_text, clock = split_clock(text)
        if self.today and day_text in _RELATIVE:
            return self.today + timedelta(days=_RELATIVE[day_text])
        if not (parts := date_parts(text)) or parts.month is None:
            raise Unreadable(
                Message("date.none", '"{text}" is not a date. Write it as 2027-03-10.', text=excerpt(text))
            )
        if clock and clock.offset is not None and clock.after_midnight >= timedelta(hours=21):
            words = '"{text}" is a different day in different time zones. Write the date alone.'
            raise Unreadable(Message("date.zones", words, text=excerpt(text)))
        return self.settle(text, parts)

    def moment(self, text: str, zone: tzinfo) -> date | datetime:
        """A whole day, or with a time the instant, in UTC. A time alone is today's."""
        day_text, clock = split_clock(text)
        if clock is None:
            return self.day(text)
        try:
            day = self.day(day_text or "today")
        except Unreadable as error:
            raise Unreadable(with_params(error.message, text=excerpt(text)) if day_text else error.message) from None
        midnight = datetime.combine(day, time(), zone if clock.offset is None else timezone(clock.offset))
        return (midnight + clock.after_midnight).astimezone(UTC)

    def settle(self, text: str, parts: DateParts) -> date:
        if parts.year is None and self.today is None:
            words = '"{text}" has no year. Write it as 2027-03-10.'
            raise Unreadable(Message("date.no-year", words, text=excerpt(text)))
        if re.fullmatch(r"\d\d-\d\d-\d\d", text) and 20 <= parts.day <= 31 and parts.year and parts.year < 2020:
            words = '"{text}" could start or end with the year. Write it as 2027-03-10.'
            raise Unreadable(Message("date.which-year", words, text=excerpt(text)))
        readings = {"day-first": self._date(parts.day, parts.month, parts.year)}
        if parts.order != "fixed":
            readings["month-first"] = self._date(parts.month, parts.day, parts.year)
        real = {order: day for order, day in readings.items() if day}
        if not real:
            words = '"{text}" is not a day of the calendar. Check its day, month and year.'
            raise Unreadable(Message("date.no-such-day", words, text=excerpt(text)))
        fitting = {order: day for order, day in real.items() if parts.weekday in (None, day.weekday())}
        if not fitting:
            day = real.get(self.order or "") or next(iter(real.values()))
            raise Unreadable(wrong_weekday(text, day))
        if len(set(fitting.values())) == 1:
            return next(iter(fitting.values()))
        if chosen := fitting.get(self.order or ("day-first" if parts.order == "dotted" else "")):
            return chosen
        one, other = fitting.values()
        both = "{one.day} {one:%B %Y} ({one:%F}) or {other.day} {other:%B %Y} ({other:%F})"
        setting = "" if self.order else ", or set date_order to day-first or month-first under reading in rosterd.yaml"
        words = '"{text}" is ambiguous: it could be ' + f"{both}. Write the one that is meant{setting}."
        raise Unreadable(Message("date.ambiguous", words, text=excerpt(text), one=one, other=other))

    def _date(self, day: int | None, month: int | None, year: int | None) -> date | None:
        """Without a year, it is the next such day, unless there was one in the last three months."""
        earliest = self.today - timedelta(days=92) if self.today and year is None else date.min
        for candidate in (earliest.year, earliest.year + 1) if year is None else (year,):
            with suppress(ValueError):
                if candidate in _YEARS and (found := date(candidate, month or 0, day or 0)) >= earliest:
                    return found
        return None


def _reversible(texts: Iterable[str]) -> list[tuple[int, int]]:
    forms = (date_parts(text) for text in texts if not _ISO.fullmatch(text))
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
        return DateReader(reading.date_order, today).day(text.strip())
    except Unreadable as error:
        raise Refusal(Fault(place, error.message)) from None
