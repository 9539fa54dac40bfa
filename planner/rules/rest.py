"""Rules on rest and overlap. Their hours are elapsed time, across midnight and clock changes."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby
from typing import ClassVar, Literal

from pydantic import Field

from planner.domain import Level, Message, counting
from planner.domain.fields import Duties
from planner.indexing import ShiftIndex, bits, mask_of, mask_or
from planner.indexing.shifts import minute_of
from planner.rules.base import Part, RuleContext, Term, any_of
from planner.rules.personal import SameForAll
from planner.rules.windows import Per, longest_days, say_per, windows
from planner.wording import a_duty, counted, one_duty, say_number, some_duties

PAUSE_MINUTES = 60  # what starts within so long of the day's work follows on from it


def _days(table: ShiftIndex, cells: int) -> tuple[int, int]:
    return next(bits(cells)) // table.width, (cells.bit_length() - 1) // table.width


class OneAtATime(SameForAll):
    """Nobody has more than one of the duties a day, or at a moment."""

    kind: Literal["one-at-a-time"] = "one-at-a-time"
    level: Level = "never"
    duties: Duties = ("any",)
    per: Literal["day", "moment"] = "day"

    CLASHES = True

    @property
    def exclusive_per(self) -> str:
        return self.per

    def binds_all(self, per: str) -> bool:
        return self.per == per and self.level == "never" and self.duties == ("any",) and not self.people

    def says(self) -> str:
        texts = {
            "day": "nobody has more than one {one_duty} a day",
            "moment": "nobody has more than one {one_duty} at a time",
        }
        return Message(f"one-at-a-time.{self.per}", texts[self.per], one_duty=one_duty(self.duties))

    def terms(self, problem: RuleContext, figures: None) -> Iterator[Term]:
        return self._terms(problem.table, self.duties)

    def _terms(self, table: ShiftIndex, duties: Duties) -> Iterator[Term]:
        days = (table.on(t, duties) for t in table.active_days)
        for cells in days if self.per == "day" else table.simultaneous(table.cells(duties)):
            if cells.bit_count() > 1:
                yield Term(self, [Part(cells)], *_days(table, cells), most=1)


class NoOverlap(OneAtATime):
    """Forbids what one duty a day leaves open: a duty that runs into the next day's."""

    per: Literal["day", "moment"] = "moment"

    def terms(self, problem: RuleContext, figures: None) -> Iterator[Term]:
        return (term for term in super().terms(problem, figures) if term.first < term.last)


class Rest(SameForAll):
    """Everyone has so many hours of rest between one duty and the next.

    A day's workplaces and a duty that follows on from them are one stretch, which has no rest within it.
    """

    kind: Literal["rest"] = "rest"
    level: Level = "never"
    hours: float = Field(gt=0, le=24 * 31)
    after: Duties = ("any",)
    before: Duties = ("any",)
    longer_than_hours: float = Field(default=0, ge=0)  # only a duty longer than this earns the rest
    run_days: int = Field(default=1, ge=1, le=31)  # and only on the last of so many days running with one
    follow_on: Duties = ()  # these may follow on from another duty of their day, as from a workplace

    DUTY_KEYS: ClassVar = ("after", "before", "follow_on")
    CLASHES = True

    def reach_days(self) -> int:
        return 4 + self.run_days + math.ceil(self.hours / 24)

    def says(self) -> str:
        after = a_duty(self.after)
        if self.longer_than_hours:
            hours = counted(self.longer_than_hours, "hour")
            after = Message("rest.long", "{a_duty} of more than {hours}", a_duty=after, hours=hours)
        said = counting(
            "rest.says",
            self.run_days,
            "after {a_duty}, everyone rests for {hours} before their next {one_duty}",
            "after {count} days running with {a_duty}, everyone rests for {hours} before their next {one_duty}",
            a_duty=after,
            hours=counted(self.hours, "hour"),
            one_duty=one_duty(self.before),
        )
        if not self.follow_on:
            return said
        text = "{says}, but {a_duty} may follow on from the day's work"
        return Message("rest.follow-on", text, says=said, a_duty=a_duty(self.follow_on))

    def terms(self, problem: RuleContext, figures: None) -> Iterator[Term]:
        table = problem.table
        following = table.cells(self.before)
        known = table.spread(table.duty_mask(self.after), filter(table.is_known, range(len(table.days))))
        joined = {cell: self._following_on(table, cell) for cell in bits(known & table.running)}
        earning = self._long_enough(table, joined)
        for cell in bits(earning):
            (start, end), t = table.times[cell], cell // table.width
            first = t - self.run_days + 1
            run = [earning & table.between(day, day) for day in range(first, t)]
            soon = table.starting(start, end + round(self.hours * 60))
            if all(run) and (cells := mask_of(c for _, _, c in soon if c != cell) & following & ~joined[cell]):
                parts, last = [*map(any_of, run), Part(1 << cell), any_of(cells)], _days(table, cells)[1]
                yield Term(self, parts, first, last, most=self.run_days, about=table.slot(cell).duty)

    def _following_on(self, table: ShiftIndex, cell: int) -> int:
        """The cells of its day that are one stretch with it."""
        t, (start, end) = cell // table.width, table.times[cell]
        day = table.between(t, t) & table.running
        if table.workplaces >> cell & 1:  # the day's work lasts to the end of its last workplace
            end = max(table.times[place][1] for place in bits(day & table.workplaces))
        elif self.follow_on and not (calls := table.on(t, self.follow_on)) >> cell & 1:
            day &= calls
        else:
            return 0
        return mask_of(other for _, _, other in table.starting(start + 1, end + PAUSE_MINUTES + 1)) & day

    def _long_enough(self, table: ShiftIndex, joined: dict[int, int]) -> int:
        """A duty that can follow on is taken to do so, and counts from the start of the day's work."""
        began = {cell: table.times[cell][0] for cell in joined}
        for cell, followers in joined.items():
            for other in (other for other in bits(followers) if other in began):
                began[other] = min(began[other], began[cell])
        return mask_of(cell for cell in joined if table.times[cell][1] - began[cell] > self.longer_than_hours * 60)


class Break(SameForAll):
    """Everyone has an unbroken stretch without duty in every window."""

    kind: Literal["break"] = "break"
    level: Level = "never"
    hours: float = Field(gt=0, le=24 * 31)
    per: Per = "week"
    duties: Duties = ("any",)

    def model_post_init(self, context: object) -> None:
        if self.per != "period" and self.hours > 24 * longest_days(self.per) - 1:
            raise ValueError(f"{self.hours:g} hours leave no time for a duty {say_per(self.per)}; lengthen per")

    def reach_days(self) -> int:
        return 4 + longest_days(self.per)

    def says(self) -> str:
        text, duties = "everyone has {number} unbroken hours free of {some_duties} {per}", some_duties(self.duties)
        return Message("break.says", text, number=say_number(self.hours), some_duties=duties, per=say_per(self.per))

    def terms(self, problem: RuleContext, figures: None) -> Iterator[Term]:
        table, length = problem.table, round(self.hours * 60)
        chosen = table.cells(self.duties)
        for first, last, whole in windows(table, self.per):
            opens, closes = table.minute(first), table.minute(last, 1440)
            ends = {table.times[cell][1] for cell in bits(table.overlapping(opens, closes) & chosen)}
            # A longest break starts with the window or at the end of a duty; one such stretch must stay empty.
            stretches = {table.overlapping(at, at + length) & chosen for at in {opens, *ends} if at + length <= closes}
            needed = sorted(a for a in stretches if not any(b != a and not b & ~a for b in stretches))
            if whole and needed and all(needed):
                yield Term(self, map(any_of, needed), first, last, most=len(needed) - 1)


class Stretch(SameForAll):
    """Limits the time on duty without a pause, in one duty or in several that follow on."""

    kind: Literal["stretch"] = "stretch"
    level: Level = "never"
    hours: float = Field(gt=0, le=24 * 31)
    duties: Duties = ("any",)
    allow_clock_change: bool = False  # the hour that is repeated when the clocks go back does not count

    BINDS_LOCUMS = True

    def reach_days(self) -> int:
        return 5 + math.ceil(self.hours / 24)

    def says(self) -> str:
        text = "nobody is on {some_duties} for more than {hours} without a pause"
        said = Message("stretch.says", text, some_duties=some_duties(self.duties), hours=counted(self.hours, "hour"))
        if self.allow_clock_change:
            return Message("stretch.clock-change", "{says}, or an hour more when the clocks go back", says=said)
        return said

    def terms(self, problem: RuleContext, figures: None) -> Iterator[Term]:
        table = problem.table
        known = table.spread(table.duty_mask(self.duties), filter(table.is_known, range(len(table.days))))
        for start in sorted({table.times[cell][0] for cell in bits(known & table.running)}):
            # Too long a stretch begins with a duty, and then goes on past every end of a duty within the limit.
            limit = self._latest_end(table, start)
            ends = {table.times[cell][1] for cell in bits(table.overlapping(start, limit) & known)}
            opening = mask_of(cell for _, _, cell in table.starting(start, start + 1)) & known
            links = {opening, *(self._going_on(table, known, at) for at in ends if at <= limit)}
            if all(links):
                days, about = _days(table, mask_or(links)), table.slot(next(bits(opening))).duty
                yield Term(self, map(any_of, sorted(links)), *days, most=len(links) - 1, about=about)

    def _latest_end(self, table: ShiftIndex, start: int) -> int:
        minutes = round(self.hours * 60)
        by_the_clock = datetime.fromtimestamp(60 * start, table.department.zone) + timedelta(minutes=minutes)
        return max(start + minutes, minute_of(by_the_clock) if self.allow_clock_change else 0)

    @staticmethod
    def _going_on(table: ShiftIndex, cells: int, at: int) -> int:
        """Those that carry a stretch past this moment. A short pause after a workplace does not end it."""
        ends = (
            table.times[cell][1] for cell in bits(table.overlapping(at - PAUSE_MINUTES, at) & cells & table.workplaces)
        )
        return table.overlapping(at, max((end + PAUSE_MINUTES for end in ends if end <= at), default=at) + 1) & cells


class BackToBack(SameForAll):
    """Forbids one duty and another at the first starting time after it, such as a morning and an afternoon."""

    kind: Literal["back-to-back"] = "back-to-back"
    duties: Duties
    same_allowed: bool = False

    ERGONOMIC = True

    def says(self) -> str:
        duties = some_duties(self.duties)
        if self.same_allowed:
            return Message(
                "back-to-back.different", "nobody has two different {some_duties} back to back", some_duties=duties
            )
        return Message("back-to-back.says", "nobody has two {some_duties} back to back", some_duties=duties)

    def terms(self, problem: RuleContext, figures: None) -> Iterator[Term]:
        table = problem.table
        chosen = table.cells(self.duties)
        starts = [(at, mask_of(c for _, _, c in cells)) for at, cells in groupby(table.by_start, lambda row: row[0])]
        for cell in bits(chosen & table.running):
            duty, (start, end) = table.duties[cell % table.width], table.times[cell]
            following = bisect_left(starts, (end,))
            if following == len(starts) or starts[following][0] - start > 1440:
                continue
            same = table.cells([duty.family]) if self.same_allowed else 0
            if cells := starts[following][1] & chosen & ~same:
                parts = [Part(1 << cell), any_of(cells)]
                yield Term(self, parts, *_days(table, cells | 1 << cell), most=1, about=duty.name)
