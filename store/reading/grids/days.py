"""The days along the edge of a grid, whose month and year may stand only in a title or a name."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from planner.domain import DAY, Fault, Message, Period
from planner.model import Department
from store.reading.sheet import Sheet
from store.reading.text import Unreadable, excerpt, fold
from store.reading.values import MONTHS, DateParts, DateReader, date_parts
from store.reading.values.dates import has_time, only_days

_MONTH = "|".join(sorted(MONTHS, key=len, reverse=True))
_WHOLE_DATE = re.compile(rf"\d{{4}}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{{2,4}}|\b\d\d?\.? (?:{_MONTH})\.? \d{{4}}")
_HALF = re.compile(r"([^:]*\d[^:]*?)\s\(?(am|pm)\)?", re.IGNORECASE)
_NAMED_MONTH = re.compile(rf"(?<![a-z])({_MONTH})(?![a-z])")
_NUMBERED_MONTH = re.compile(r"(?<!\d)(?:20\d\d[-_./ ]?(0[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-_./]20\d\d)(?!\d)")
_AS_OF = re.compile(
    r"\b(?:stand|as of|as at|updated|printed|created|revised|erstellt|gedruckt|aktualisiert)(?: (?:on|in|am|im|vom))?"
    rf"[: ]+(?:(?:\d\d?\.? )?(?:{_MONTH})\b\.?(?: 20\d\d)?|\d[-\d./]+)"
)


@dataclass(frozen=True)
class MonthHint:
    """The months and the year that a grid's titles name."""

    months: tuple[int, ...] = ()
    year: int | None = None


def month_hint(texts: Iterable[str]) -> MonthHint:
    """What titles say. Words next to a year count first, and a lone date is taken for the day of printing."""
    hints = []
    for text in map(fold, dict.fromkeys(filter(None, texts))):
        dates = [parts for found in _WHOLE_DATE.findall(text) if (parts := date_parts(found))]
        if dates and (len(dates) > 1 or (dates[0].day == 1 and date_parts(text))) and dates[0].order != "open":
            hints.append(MonthHint(tuple(dict.fromkeys(parts.month or 0 for parts in dates)), dates[0].year))
            continue
        text = _WHOLE_DATE.sub(" ", text)
        months = [MONTHS[word] for word in _NAMED_MONTH.findall(text)]
        months = months or [int(after or before) for after, before in _NUMBERED_MONTH.findall(text)]
        year = re.search(r"(?<!\d)20(\d\d)(?:[01]\d)?(?!\d)", text) or re.search(rf"(?:{_MONTH})[ '-]+([2-9]\d)$", text)
        # In `December/January 2028` the year is January's.
        wraps = year is not None and months[:2] == [12, 1] and len(_NAMED_MONTH.findall(text[: year.end()])) > 1
        hints.append(MonthHint(tuple(months), 2000 + int(year[1]) - wraps if year else None))
    named = sorted((hint for hint in hints if hint.months), key=lambda hint: hint.year is None)
    year_named = next((hint.year for hint in [*named, *hints] if hint.year), None)
    return MonthHint(named[0].months if named else (), year_named)


def day_evidence(texts: Sequence[str]) -> int:
    """How many of the cells look like days. Bare numbers count only in a run that goes beyond the wish codes 1 to 4."""
    if not any(texts):
        return 0
    numbers = [int(text) for text in texts if len(text) < 3 and text.isascii() and text.isdigit() and int(text) < 32]
    steps = [b - a for a, b in pairwise(numbers) if a != b]
    run = steps.count(1) + 1 if steps and max(numbers) > 4 and steps.count(1) >= 0.7 * len(steps) else 0
    return run + sum(is_day(text) and not re.fullmatch(r"\d\d?(\.\d)?", text) for text in set(texts))


def split_half(text: str) -> tuple[str, str]:
    """`Mon 04 PM` as the day and its half. The half is empty if none is given."""
    found = _HALF.fullmatch(text) if len(text) < 60 else None
    return (found[1], found[2].upper()) if found else (text, "")


def is_day(text: str) -> bool:
    parts = date_parts(split_half(text)[0]) if len(text) < 60 else None
    return parts is not None and parts.day > 0


class GridDays:
    """Reads a sheet's days in order. A day that is lower than the one before it opens the next month."""

    def __init__(self, sheet: Sheet, dates: DateReader, department: Department) -> None:
        self._sheet, self._dates, self._department = sheet, dates, department
        self._hint, self._previous, self._conflict = MonthHint(), date.min, False
        self.lacks: set[str] = set()  # the codes of faults that all its days share, once one has been reported
        self.completed = False  # whether any day took its month or year from elsewhere
        self.lone_month: int | None = None  # the one month that is named for a block whose days run into another

    def start_block(self, titles: Iterable[str], texts: Sequence[str], opening: MonthHint | None = None) -> None:
        """`opening` is the month of its first day, where a heading beside one of the days shows that."""
        title, tab = self._title_hint([*titles], texts), month_hint([self._sheet.name])
        file = month_hint([self._sheet.file.rpartition("/")[2]])
        self.lone_month = None
        if opening and self._previous == date.min:
            first, headed = opening.months
            year = opening.year or title.year or tab.year or file.year
            self._hint = MonthHint(opening.months, year and year - (first > headed))
            return
        if self._previous != date.min and (not title.months or title.months == self._hint.months):
            return
        if title.months and tab.months and not set(title.months) & set(tab.months) and self._previous == date.min:
            self._conflict = True
        months, year = title.months or tab.months or file.months, title.year or tab.year or file.year
        if self._previous != date.min and not title.year:
            year = self._previous.year + (months[0] < self._previous.month)
        days = [parts.day for text in dict.fromkeys(texts) if (parts := date_parts(text)) and parts.month is None]
        lead = next((n for n, (a, b) in enumerate(pairwise(days), 1) if b < a), 0)
        self.lone_month = months[0] if len(months) == 1 and lead else None
        if len(months) == 1 and 0 < lead < 7 and days[0] > 22:  # whole weeks, opening with the month before
            months, year = ((months[0] - 2) % 12 + 1, *months), year and year - (months[0] == 1)
        self._hint, self._previous = MonthHint(months, year), date.min

    def _title_hint(self, titles: list[str], texts: Sequence[str]) -> MonthHint:
        """`As of February` says when the sheet was written, and not which month it is for."""
        hint = month_hint(_AS_OF.sub("", fold(title)).strip() for title in titles)
        if not self._sheet.lenient:
            return hint
        earlier = month_hint(titles)
        if earlier.months[:1] != hint.months[:1] and any((p := date_parts(text)) and not p.month for text in texts):
            message = Message("grid.as-of", "its month was taken from the date on which it was written.")
            self._sheet.tally.excused.append(Fault(self._sheet.title, message))
        return earlier

    def day(self, text: str, weekday: int | None = None) -> date:
        parts = date_parts(text)
        if parts is None or parts.year is not None:
            self._previous = self._dates.day(text)
        else:
            self._previous = self._complete(text, parts if weekday is None else parts._replace(weekday=weekday))
            self.completed = True
        return self._previous

    def last_day(self, text: str, first: date) -> date:
        """Of a range."""
        if has_time(text):
            raise Unreadable(only_days(text))
        return replace(self._dates, today=first).day(text)

    def _complete(self, text: str, parts: DateParts) -> date:
        previous = None if self._previous == date.min else self._previous
        if parts.month is None:
            parts = parts._replace(month=self._month(text, parts.day, previous))
        if previous:
            day = replace(self._dates, today=previous).settle(text, parts)
            if day.year == previous.year or abs(day - previous) < DAY * 92:
                return day
        if year := self._hint.year:
            month = self._dates_month(text, parts, year)
            return self._dates.settle(text, parts._replace(year=year - (month == 12 and self._hint.months[:1] == (1,))))
        return self._in_planned_year(text, parts)

    def _dates_month(self, text: str, parts: DateParts, year: int) -> int:
        return self._dates.settle(text, parts._replace(year=year, weekday=None)).month

    def _month(self, text: str, day: int, previous: date | None) -> int:
        if self._conflict:
            words = (
                '"{text}" has no month, and the title and the sheet\'s name "{sheet}" give different months. '
                "Mend one of them."
            )
            raise Unreadable(Message("grid.two-months", words, text=excerpt(text), sheet=excerpt(self._sheet.name)))
        if previous is None and not self._hint.months:
            words = '"{text}" has no month. Write whole dates, or a title such as March 2027.'
            raise Unreadable(Message("grid.no-month", words, text=excerpt(text)))
        if previous is None:
            return self._hint.months[0]
        if day < previous.day and (previous.day < 24 or day > 7):
            words = '"{text}" comes after day {n}. Put the days in order, or write whole dates.'
            raise Unreadable(Message("grid.out-of-order", words, text=excerpt(text), n=previous.day))
        return previous.month % 12 + 1 if day < previous.day else previous.month

    def _in_planned_year(self, text: str, parts: DateParts) -> date:
        periods, first_day = self._department.periods, self._department.policy.first_day
        planned = periods or ((Period(first_day, first_day + DAY * 364),) if first_day else ())
        days = set()
        for year in {day.year for period in planned for day in (period.first, period.last)}:
            try:
                day = self._dates.settle(text, parts._replace(year=year))
            except Unreadable:
                continue
            days |= {day} if any(day in period for period in planned) else set()
        # In another year, the weekday may happen to fit the day and the month the other way round.
        if len(days) > 1 and (order := self._dates.order or ("day-first" if parts.order == "dotted" else "")):
            days = {day for day in days if day.day == (parts.month if order == "month-first" else parts.day)}
        if len(days) != 1:
            words = '"{text}" has no year. Write whole dates, or a title such as March 2027.'
            raise Unreadable(Message("grid.no-year", words, text=excerpt(text)))
        return days.pop()
