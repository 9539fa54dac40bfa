"""What a written date says, before anything is known of the file round it."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from store.reading.text import fold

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


class Written(NamedTuple):
    """A date in parts. If `order` is `open` or `dotted`, the day and the month may be the other way round."""

    day: int
    month: int | None = None
    year: int | None = None
    weekday: int | None = None
    order: str = "fixed"


class Clock(NamedTuple):
    after_midnight: timedelta
    offset: timedelta | None = None


def split_clock(text: str) -> tuple[str, Clock | None]:
    """The date, and the time that follows it. A time that no clock shows stays with the date and spoils it."""
    text = re.sub("[\u2010-\u2015\u2212]", "-", " ".join(fold(text[:100]).split()))
    if serial := re.fullmatch(r"(\d{5})[.,](\d+)", text):
        return serial[1], Clock(timedelta(minutes=round(float(f"0.{serial[2]}") * 1440))) if int(serial[2]) else None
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
    return text[: found.start()].strip(), Clock(elapsed, offset)


@lru_cache(maxsize=8192)
def written(text: str) -> Written | None:
    """The parts of a date, or None if the text is no date. Whether such a day exists is not checked."""
    text = split_clock(text)[0].rstrip("*")
    if re.fullmatch(r"[2-7]\d{4}", text):
        day = date(1899, 12, 30) + timedelta(days=int(text))  # a spreadsheet's serial number
        return Written(day.day, day.month, day.year)
    if re.fullmatch(r"(19|20)\d{6}", text):
        return Written(int(text[6:]), int(text[4:6]), int(text[:4]))
    if re.search(r"[^a-z0-9 ,./()'-]", text):
        return None
    words = re.findall("[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    months, weekdays = [MONTHS[w] for w in words if w in MONTHS], [WEEKDAYS[w] for w in words if w in WEEKDAYS]
    if len(months) > 1 or len(weekdays) > 1 or set(words) - MONTHS.keys() - WEEKDAYS.keys() - _FILLERS:
        return None
    numbers = re.findall("[0-9]+", text)
    parts = _with_named_month(numbers, months[0], text) if months else _in_figures(numbers, text)
    return parts._replace(weekday=weekdays[0]) if parts and weekdays else parts


def _with_named_month(numbers: list[str], month: int, text: str) -> Written | None:
    if re.search(r"(?<![-\d])\d\d?(\.? ?[-/]| ) ?\d\d?(?!\d)", text):  # `10-12 March` is no day of 2012
        return None
    match [len(number) for number in numbers]:
        case [1 | 2]:
            return Written(int(numbers[0]), month)
        case [1 | 2, 2 | 4]:
            return Written(int(numbers[0]), month, _year(numbers[1]))
        case [4, 1 | 2]:
            return Written(int(numbers[1]), month, int(numbers[0]))
    return None


def _in_figures(numbers: list[str], text: str) -> Written | None:
    order = "dotted" if re.search(r"\d\. ?\d", text) else "open"
    match [len(number) for number in numbers]:
        case [1 | 2]:
            return Written(int(numbers[0]))
        case [1 | 2, 1 | 2]:
            return Written(int(numbers[0]), int(numbers[1]), order=order)
        case [4, 1 | 2, 1 | 2]:
            return Written(int(numbers[2]), int(numbers[1]), int(numbers[0]))
        case [1 | 2, 1 | 2, 2 | 4] if len(set(re.findall(r"(?<=\d)[^\d ]+(?= ?\d)", text))) <= 1:
            return Written(int(numbers[0]), int(numbers[1]), _year(numbers[2]), order=order)
    return None


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else datetime.strptime(digits, "%y").year


def both_ends(text: str) -> tuple[str, str] | None:
    """The first and last day of `10.3.-12.3.` or `10-12 March`. None for a single date, or anything else."""
    if len(text) > 60 or ((whole := written(text)) and whole.month):
        return None
    for dash in re.finditer(r" ?[-\u2013] ?| (?:to|bis) ", text):
        first, last = text[: dash.start()], text[dash.end() :]
        opens, closes = written(first), written(last)
        if not (opens and closes and closes.month):
            continue
        if opens.month is None and closes.order != "open" and (day := re.match(r"\d\d?\b", last)):
            return first.rstrip(".") + last[day.end() :], last
        if opens.month and bool(opens.year) == bool(closes.year):
            return first, last
    return None


def is_weekday(text: str) -> bool:
    return fold(text).rstrip(".") in WEEKDAYS
