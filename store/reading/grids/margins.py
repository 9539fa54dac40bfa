"""What stands beside a grid's days: months, weekdays and week numbers. Each must agree with the dates as read."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from planner.domain import DAY, Message
from store.reading.grids.blocks import Block, are_week_numbers
from store.reading.grids.days import MonthHint, month_hint
from store.reading.limits import Faults
from store.reading.tables.headings import is_week
from store.reading.text import excerpt, fold
from store.reading.values import MONTHS, WEEKDAYS, date_parts, is_weekday
from store.reading.values.dates import has_time, only_days, wrong_weekday

_ROWS_ABOVE = 4
_INITIALS = ("MTWTFSS", "MDMDFSS", "LMMJVSD")
_WEEK = re.compile(r"(?:(?:week|woche|kw|cw|wk)\.? ?)(\d\d?)")


class Margin(NamedTuple):
    """A lane, or a row above days that run across, which is neither a person's nor a duty's."""

    lane: int  # below zero for a row above the days
    label: str
    texts: dict[int, str]  # its filled cells beside the days, by line


def are_initials_of_weekdays(texts: Sequence[str]) -> bool:
    letters = "".join(texts).upper()
    is_a_week = len(texts) >= 7 and all(len(text) == 1 for text in texts)
    return is_a_week and any(letters in week * len(texts) for week in _INITIALS)


def margins_of(block: Block, dated: Sequence[int], lanes: Sequence[int]) -> Iterator[Margin]:
    above = range(-min(block.top, _ROWS_ABOVE), 0) if block.across else ()
    for lane in (*above, *lanes):
        cells = block.sheet.rows[block.top + lane] if block.across else [row[lane] for row in block.cells]
        texts = {line: cells[line] for line in dated if cells[line] and not block.is_copy(line, lane)}
        if texts:
            yield Margin(lane, cells[block.label_line], texts)


def holds_months(margin: Margin) -> bool:
    return all(re.sub(r"[\d\W]+$", "", fold(text)) in MONTHS for text in margin.texts.values())


def opening_month(block: Block, dated: Sequence[int], margins: Sequence[Margin]) -> MonthHint | None:
    """The month of the first day, counted back from a heading that stands where a month begins; and that month."""
    numbers = [parts.day for line in dated if (parts := date_parts(block.day_text(line))) and parts.month is None]
    if len(numbers) < len(dated):
        return None
    starts = [line for line, (a, b) in zip(dated[1:], pairwise(numbers), strict=True) if b < a]
    for margin in filter(holds_months, margins):
        line, text = min(margin.texts.items())
        # A lone month above the first day is a title, which whole weeks may begin before.
        if line in starts or (line == dated[0] and (margin.lane >= 0 or len(margin.texts) > 1)):
            hint, back = month_hint([text]), sum(start <= line for start in starts)
            return MonthHint(((hint.months[0] - back - 1) % 12 + 1, hint.months[0]), hint.year)
    return None


class DayCheck:
    """Holds a block's dates against all else that speaks of them. `chosen` is whether they had to be completed."""

    def __init__(self, block: Block, faults: Faults, *, chosen: bool) -> None:
        self._block, self._faults, self._chosen = block, faults, chosen
        self._days = {line.number: line.day for line in block.lines if not line.continues}

    def check(self, margins: Sequence[Margin], lone_month: int | None) -> None:
        block = self._block
        for line in self._days:
            if has_time(text := block.day_text(line)):
                self._doubt(line, block.day_lane, only_days(text))
        is_borne_out = any((parts := date_parts(block.day_text(n))) and parts.weekday is not None for n in self._days)
        for margin in margins:
            if (found := self._disagreements(margin)) is not None:
                is_borne_out = True
                block.use(margin.texts, [margin.lane])
                for line, message in found[:1]:
                    self._doubt(line, margin.lane, message)
        if lone_month and not is_borne_out:
            self._check_month(lone_month)

    def _doubt(self, line: int, lane: int, message: str) -> None:
        self._block.sheet.doubt(self._faults, self._block.place(line, lane), message)

    def _disagreements(self, margin: Margin) -> list[tuple[int, Message]] | None:
        """None if it says nothing about the days."""
        cells = [(line, text, self._days[line]) for line, text in margin.texts.items() if line in self._days]
        texts = [text for _, text, _ in cells]
        if not cells:
            return None
        if all(map(is_weekday, texts)) and len(cells) * 2 > len(self._days):
            return [(n, wrong_weekday(t, day)) for n, t, day in cells if WEEKDAYS[fold(t).rstrip(".")] != day.weekday()]
        if are_initials_of_weekdays(texts):
            week = next(week for week in _INITIALS if "".join(texts).upper() in week * len(texts))
            return [(n, wrong_weekday(text, day)) for n, text, day in cells if week[day.weekday()] != text.upper()]
        if holds_months(margin) and (margin.lane >= 0 or texts[1:] or self._opens_a_month(cells[0][0])):
            return [(n, _misfit(text, day)) for n, text, day in cells if month_hint([text]).months[0] != day.month]
        weeks = [_WEEK.fullmatch(fold(f"week {text}" if is_week(margin.label) else text)) for text in texts]
        numbers = [int(week[1]) for week in weeks if week]
        if self._chosen and len(numbers) == len(cells):
            wrong = [cell for cell, number in zip(cells, numbers, strict=True) if not _is_in_week(cell[2], number)]
            # A rota may count its own weeks from 1.
            return None if wrong and numbers[0] == 1 else [(n, _misfit(text, day)) for n, text, day in wrong]
        return None

    def _opens_a_month(self, line: int) -> bool:
        return any(later == line and self._days[n].month != self._days[line].month for n, later in pairwise(self._days))

    def _check_month(self, month: int) -> None:
        """The one month that is named must have most of the days, and none may be missing where it ends."""
        days = sorted(set(self._days.values()))
        gaps = [later for earlier, later in pairwise(days) if later - earlier > DAY]
        if sum(day.month == month for day in days) * 2 < len(days) or (len(gaps) == 1 and gaps[0].day == 1):
            words = (
                "the days run into a second month, and only one is named. They could be {first:%F} to {last:%F}, "
                "or a month off. Name both months, or write whole dates."
            )
            message = Message("grid.which-month", words, first=days[0], last=days[-1])
            self._doubt(min(self._days), self._block.day_lane, message)


def _is_in_week(day: date, number: int) -> bool:
    """A week may open with its Sunday."""
    return number in (day.isocalendar().week, (day + DAY).isocalendar().week)


def _misfit(text: str, day: date) -> Message:
    words = (
        '"{text}" does not fit its day, which was read as {day:%F}. Mend the month or the week, or write whole dates.'
    )
    return Message("grid.misfit", words, text=excerpt(text), day=day)


def numbers_weeks(block: Block, dated: Sequence[int]) -> bool:
    """Whether what was taken for its days is headed as weeks."""
    return are_week_numbers([block.cells[line][block.day_lane] for line in (block.label_line, *dated)])
