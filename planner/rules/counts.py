"""Rules on how much a person has in a week, a month, a period or a rolling window."""

import math
import re
from collections.abc import Hashable, Iterator, Mapping
from copy import copy
from datetime import date
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field

from planner.domain import WEEKDAYS, Columns, Message, fixed_number, joined, number
from planner.domain.fields import Column, Days, Duties, Parameter, Weight
from planner.domain.people import OPT_OUT
from planner.domain.policy import Counter
from planner.indexing import ShiftIndex
from planner.rules.base import Part, RuleContext, Term, against_the_rule, any_of, missed_bound
from planner.rules.personal import PersonalRule, check_bounds, crossed_bounds, read_parameter
from planner.rules.windows import Per, Window, longest_days, say_per, say_window, touching, windows
from planner.wording import (
    a_duty,
    counted,
    listing,
    on_duty,
    one_duty,
    say_bounds,
    say_columns,
    say_days,
    say_number,
    say_weekday,
    some_duties,
    with_duty,
)

_WEEKDAY = "|".join(WEEKDAYS)
_WEEKEND = re.compile(rf"({_WEEKDAY}) ([01]?\d|2[0-3]):([0-5]\d) *- *({_WEEKDAY}) ([01]?\d|2[0-4]):([0-5]\d)")
_LONGEST_WEEKEND_MINUTES = 4 * 1440 + 59
_ONE = {
    "hours": "hour {what}",
    "days": "day {what}",
    "calendar-days": "calendar day {what}",
    "weekends": "weekend {what}",
}
_SEVERAL = {
    "hours": "hours {what}",
    "days": "days {what}",
    "calendar-days": "calendar days {what}",
    "weekends": "weekends {what}",
}


def _weekend_minutes(text: str, first_weekday: int = 0) -> tuple[int, int]:
    """Its start and end, from the midnight that opens the weekend's first day. It starts on the nearest such day."""
    if not (found := _WEEKEND.fullmatch(text)):
        return 0, 0
    opens = (WEEKDAYS.index(found[1]) - first_weekday + 3) % 7 - 3
    closes = opens + (WEEKDAYS.index(found[4]) - WEEKDAYS.index(found[1])) % 7
    return opens * 1440 + int(found[2]) * 60 + int(found[3]), closes * 1440 + int(found[5]) * 60 + int(found[6])


def _weekend(text: str) -> str:
    start, end = _weekend_minutes(text.lower())
    if not 0 < end - start <= _LONGEST_WEEKEND_MINUTES:
        raise ValueError('write it as "friday 21:00-monday 05:00", and no longer than four days')
    return text.lower()


def _rounded(figure: float) -> int:
    """Halves up."""
    return math.floor(figure + 0.5)


def _falling(limits: tuple[int, ...]) -> tuple[int, ...]:
    steps = [more - fewer for more, fewer in pairwise(limits)]
    if limits and (not steps or steps[0] <= 0 or steps != sorted(steps) or limits[-1] < 0):
        raise ValueError("give two or more numbers that fall by steps which never shrink, such as [10, 7, 4, 0]")
    return limits


def _in_days_off(worked: Term) -> Term:
    """The term with its bounds on the days worked turned into those on the days off, for wording it."""
    term, days = copy(worked), len(worked.parts)
    term.least, term.most = (None if bound is None else days - bound for bound in (worked.most, worked.least))
    return term


@lru_cache(maxsize=1024)
def _say_measure(measure: str, duties: Duties) -> tuple[str, str]:
    """What is counted, for one and for several."""
    if measure == "duties":
        return one_duty(duties), some_duties(duties)
    what = on_duty(duties) if measure == "hours" else with_duty(duties, measure != "days-off")
    if measure == "days-off":
        measure, what = "days", Message("count.off", "off") if duties == ("any",) else what
    one = Message(f"count.{measure.removesuffix('s')}-unit", _ONE[measure], what=what)
    return one, Message(f"count.{measure}-unit", _SEVERAL[measure], what=what)


def _say_weekend(weekend: str) -> str:
    opens, start, closes, end = weekend.replace("-", " ").split()
    text = "a weekend being {opens} {start} to {closes} {end}"
    return Message("count.weekend", text, opens=say_weekday(opens), start=start, closes=say_weekday(closes), end=end)


@lru_cache(maxsize=1024)
def _say_together(what: str, per: str, starts: tuple[date, ...]) -> str:
    """What is counted over several weeks or months at once."""
    days = listing((Message("day", "{day}", day=day) for day in starts), "and")
    text = " in the weeks from {days}" if per == "week" else " in the months from {days}"
    return Message("count.together", "{what}{windows}", what=what, windows=Message(f"count.{per}s", text, days=days))


@lru_cache(maxsize=256)
def _say_fewer(duties: Duties, step: int) -> str:
    text = "{some_duties}, {number} fewer for each other"
    return Message("count.fewer", text, some_duties=some_duties(duties), number=step)


class Bounds(NamedTuple):
    """A person's parameters for `Count`."""

    least: float | None
    most: float | None
    excused: frozenset[Window]  # where no minimum applies to this person


class _ScaledBounds(Bounds):
    """Bounds that shrink with the days away or the contract. They still unpack as the three that were released."""

    away: int = 0  # the days that are left out of their windows
    part_time: float = 1

    @classmethod
    def of(cls, bounds: Bounds, away: int = 0, part_time: float = 1) -> Self:
        scaled = cls(*bounds)
        scaled.away, scaled.part_time = away, part_time
        return scaled

    # People share their terms only if they are scaled alike.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ScaledBounds) and (*self, vars(self)) == (*other, vars(other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((*self, self.away, self.part_time))


class Count(PersonalRule[Bounds]):
    """Bounds a person's duties, hours, days, days off or weekends in each window.

    A minimum of work applies only to windows that are wholly known, and that the person spends with the department.
    """

    kind: Literal["count"] = "count"
    measure: Literal["duties", "hours", "days", "calendar-days", "days-off", "weekends"] = "duties"
    duties: Duties = ("any",)
    days: Days = "all"
    per: Per = "period"
    least: Parameter | None = None
    most: Parameter | None = None
    target: Parameter | None = None
    under: Weight = 1
    over: Weight = 1
    unless_away: int | None = Field(default=None, ge=1)  # so many days away waive the minimum, or the target
    weekly_average: bool = False  # the bounds are for a week, averaged over the window
    pro_rata: Column | None = None  # the column with the contract, as a fraction or in percent
    extra: int = Field(default=0, ge=0)  # so many more than `most`, in all, in each `extra_per`
    extra_per: Literal["month", "quarter", "half-year"] = "quarter"
    as_one: Duties = ()  # these duties count 1 in all, however many
    weekend: Annotated[str, AfterValidator(_weekend)] | None = None
    days_away: Literal["free", "left-out"] = "free"  # left out, they shrink the bounds, so that leave is neutral
    unknown_days: Literal["free", "left-out"] = "left-out"  # in an average
    opt_out: Annotated[float, Field(ge=0, le=1_000_000)] | Literal["any"] | None = None  # `most` for those who have
    overnight: Duties | None = None  # of the duties, only these count for the calendar days that they run into
    beside: Duties = ()
    most_beside: Annotated[tuple[int, ...], AfterValidator(_falling)] = ()  # with 1, 2, ... of the duties `beside`

    DUTY_KEYS: ClassVar = ("duties", "as_one", "overnight", "beside")
    FIGURE_KEYS: ClassVar = ("least", "most", "target", "pro_rata")
    NAMES_UNIT = True

    def model_post_init(self, context: object) -> None:
        if self.beside or self.most_beside:
            bounded = {self.least, self.most, self.target} != {None} or self.weekly_average
            if bounded or not self.beside or not self.most_beside or self.measure != "duties":
                raise ValueError("beside and most_beside go together, count duties, and take no other bound")
        elif (self.target is None) == (self.least is None and self.most is None):
            raise ValueError("give least, most or both, or else target")
        elif self.target is None:
            check_bounds(self.least, self.most)
        if (self.as_one and self.measure != "duties") or (self.weekend and self.measure != "weekends"):
            raise ValueError("as_one needs measure: duties, and weekend needs measure: weekends")
        if self.extra and (self.most is None or self.per != ("week" if self.extra_per == "month" else "month")):
            raise ValueError(
                "extra needs most, and either per: month with extra_per: quarter or half-year, or week with month"
            )
        if self.opt_out is not None and self.most is None:
            raise ValueError("opt_out raises most for some people; give most as well")
        if self._counts_days_off and (self.extra or self.pro_rata or self.opt_out is not None):
            raise ValueError(
                "days-off takes no extra, pro_rata or opt_out; name a column with each person's own figure"
            )
        if self.level == "never" and not (self.under if self._counts_days_off else self.over):
            raise ValueError(f"a never rule takes no {'under' if self._counts_days_off else 'over'}: 0; remove it")

    @property
    def _counts_days_off(self) -> bool:
        """Then `least` limits work, and `most` asks for it."""
        return self.measure == "days-off"

    def only_limits(self) -> bool:
        return (self.most if self._counts_days_off else self.least) is None and self.target is None

    def reach_days(self) -> int:
        return 4 + longest_days(self.extra_per if self.extra else self.per)

    def keeps_to_months(self) -> bool:
        return self.per == "month" and not self.extra

    def row_faults(self, columns: Columns) -> Iterator[tuple[str, str]]:
        return crossed_bounds(self.least, self.most, columns)

    def _nouns(self) -> tuple[str, str]:
        return _say_measure(self.measure, self.duties)

    def says(self) -> str:
        least, most = (self.least, self.most) if self.target is None else (self.target, self.target)
        per, days = say_per(self.per), say_days(self.days)
        if self.weekly_average:
            per = Message("count.average", "a week, averaged over {window}", window=say_window(self.per))
        if self.beside:
            said = Message(
                "count.beside",
                "whoever has {numbers} {some_duties} {per} has at most {limits} {what}{days}",
                numbers=listing(str(n + 1) for n in range(len(self.most_beside))),
                some_duties=some_duties(self.beside),
                per=per,
                limits=listing(map(str, self.most_beside)),
                what=self._nouns()[1],
                days=days,
            )
        else:
            text, bounds = "everyone has {bounds}{days} {per}{columns}", say_bounds(least, most, *self._nouns())
            said = Message("count.says", text, bounds=bounds, days=days, per=per, columns=say_columns(least, most))
        return joined([said, *self._notes()], ", ")

    def _notes(self) -> Iterator[str]:
        if self.as_one:
            text = "counting all {some_duties} together as one more"
            yield Message("count.as-one", text, some_duties=some_duties(self.as_one))
        if self.pro_rata:
            yield Message("count.pro-rata", "in proportion to their {column}", column=self.pro_rata)
        if self.extra:
            text = "with {extra} more allowed {window}"
            yield Message("count.extra", text, extra=self.extra, window=say_window(self.extra_per))
        if self.weekend:
            yield _say_weekend(self.weekend)
        if self._counts_days_off and self.overnight:
            yield Message(
                "count.overnight", "not counting a day that {a_duty} runs into", a_duty=a_duty(self.overnight)
            )
        if self.days_away == "left-out":
            yield Message("count.days-away", "leaving out days away")
        if isinstance(self.opt_out, float):
            text = "but up to {number} for those who have opted out"
            yield Message("count.opt-out", text, number=say_number(self.opt_out))
        elif self.opt_out is not None:
            yield Message("count.opt-out-any", "but with no limit for those who have opted out")
        if self.unless_away:
            text = "unless they are away for {days} or more"
            yield Message("count.unless-away", text, days=counted(self.unless_away, "day"))

    def describe(self, term: Term, amount: int, held: str) -> str:
        if self.beside:
            return against_the_rule(self, held)
        together = term.about.params.get("windows", "") if isinstance(term.about, Message) else ""
        if self._counts_days_off:
            term, amount = _in_days_off(term), len(term.parts) - amount
        return Message(
            "count.missed",
            "has {amount}{days}{windows}, {bound}",
            amount=counted(amount / term.scale, *self._nouns()),
            days=say_days(self.days),
            windows=together,
            bound=missed_bound(term, amount),
        )

    def figures(self, problem: RuleContext, person: int, columns: Columns) -> Bounds:
        bounds = [read_parameter(self.target if n is None else n, columns) for n in (self.least, self.most)]
        if self.opt_out is not None and bounds[1] is not None:
            bounds[1] = self._opted_out(bounds[1], columns.get(OPT_OUT, ""))
        part = 1.0
        if self.pro_rata and (contract := number(columns.get(self.pro_rata, ""))) is not None:
            part = contract / 100 if contract > 2 else contract
            bounds = [None if n is None else _rounded(n * part) for n in bounds]
        asks_for_work = bounds[self._counts_days_off] is not None
        excused = frozenset(
            window
            for window in (windows(problem.table, self.per) if asks_for_work else ())
            if not window.whole or not problem.staff.expected(person, window.first, window.last, self.unless_away)
        )
        away = problem.staff.away[person] if self.days_away == "left-out" else 0
        return _ScaledBounds.of(Bounds(bounds[0], bounds[1], excused), away, part if self.beside else 1)

    def _opted_out(self, most: float, cell: str) -> float | None:
        """A number in the cell is what the person has agreed to, within what the rule lets anyone agree to."""
        highest = self.opt_out if isinstance(self.opt_out, float) else math.inf
        agreed = max(most, min(highest, math.inf if cell == "yes" else number(cell) or 0))
        return None if agreed == math.inf else agreed

    def _for_window(self, bound: float, window: Window, away: int) -> float:
        """A figure of the settings as it holds over the whole window."""
        length = window.last - window.first + 1
        days = length if window.whole or self.unknown_days == "left-out" else longest_days(self.per)
        present = days - (away >> window.first & (1 << length) - 1).bit_count()
        if self.weekly_average:
            return bound * max(7, present) / 7
        return bound if present == days else _rounded(bound * present / days)

    def terms(self, problem: RuleContext, figures: Bounds) -> Iterator[Term]:
        figures = figures if isinstance(figures, _ScaledBounds) else _ScaledBounds.of(figures)
        table = problem.table
        if self._counts_days_off:
            yield from self._terms_of_days_off(table, figures)
            return
        cells = table.cells(self.duties, self.days)
        all_windows = windows(table, self.per)
        for window in all_windows:
            inside = cells & table.between(window.first, window.last)
            if self.beside:
                yield from self._terms_beside(table, inside & table.running, window, figures.part_time)
            least, most = (n and self._for_window(n, window, figures.away) for n in (figures.least, figures.most))
            least = least if inside & table.running and window not in figures.excused else None
            most = None if most is None else most + self.extra
            waived = self.target is not None and self.unless_away and window in figures.excused
            if not waived and (least is not None or most is not None):
                yield self._term(table, cells, [window], least, most)
        if self.extra and figures.most is not None:
            # The excesses add up to at most `extra` exactly if every set of windows keeps to its sum plus `extra`.
            for outer in windows(table, self.extra_per):
                inner = [window for window in all_windows if outer.first <= window.first <= outer.last]
                for size in range(2, len(inner) + 1):
                    for some in combinations(inner, size):
                        yield self._term(table, cells, list(some), None, figures.most * size + self.extra)

    def _terms_of_days_off(self, table: ShiftIndex, figures: _ScaledBounds) -> Iterator[Term]:
        """As bounds on the days worked, with a part for each day that could be off."""
        overnight = table.cells(self.duties) & table.cells(self.overnight or ())
        for window in windows(table, self.per):
            days = (t for t in table.fitting(self.days) if window.first <= t <= window.last)
            taken = [
                table.on(t, self.duties) | overnight & touching(table, t) for t in days if not figures.away >> t & 1
            ]
            least, most = (n and self._for_window(n, window, figures.away) for n in (figures.least, figures.most))
            fewest = None if least is None else math.ceil(least - 1e-6) - self._days_unseen(window)
            most_off = None if most is None or window in figures.excused else math.floor(most + 1e-6)
            if fewest is not None and most_off is not None and fewest > most_off:  # a target of 2.5 is met by 2 or 3
                fewest, most_off = most_off, fewest
            waived = self.target is not None and self.unless_away and window in figures.excused
            if any(taken) and not waived and (fewest is not None or most_off is not None):
                low, high = (None if n is None else max(0, len(taken) - n) for n in (most_off, fewest))
                parts, about = map(any_of, taken), _say_measure("days", self.duties)[1]
                yield Term(
                    self, parts, *window[:2], least=low, most=high, about=about, under=self.over, over=self.under
                )

    def _days_unseen(self, window: Window) -> int:
        """How many days the window lacks, each of which may yet be off. An average has left them out already."""
        is_cut = not window.whole or self.per[0].isdigit()  # a period's last block may be short
        if not is_cut or (self.weekly_average and (window.whole or self.unknown_days == "left-out")):
            return 0
        return longest_days(self.per) - (window.last - window.first + 1)

    def _terms_beside(self, table: ShiftIndex, cells: int, window: Window, part_time: float) -> Iterator[Term]:
        """The limits lie on straight lines, each of which binds whoever has duties of both sorts."""
        others = table.cells(self.beside, self.days) & table.between(window.first, window.last) & table.running & ~cells
        steps = (more - fewer for more, fewer in pairwise(self.most_beside))
        lines = {step: self.most_beside[n] + (n + 1) * step for n, step in enumerate(steps)}
        for step, top in lines.items() if cells and others else ():
            lifted = max(cells.bit_count(), step * others.bit_count())  # for someone who lacks one sort
            parts = [Part(cells), Part(others, step), any_of(cells, lifted), any_of(others, lifted)]
            most, about = _rounded(top * part_time) + 2 * lifted, _say_fewer(self.duties, step)
            yield Term(self, parts, window.first, window.last, most=most, about=about, over=self.over)

    def _term(self, table: ShiftIndex, cells: int, some: list[Window], least: float | None, most: float | None) -> Term:
        parts = [part for window in some for part in self._parts(table, cells, window)]
        unit = 60 if self.measure == "hours" else 1
        low = None if least is None else math.ceil(least * unit - 1e-6)
        high = None if most is None else math.floor(most * unit + 1e-6)
        if low is not None and high is not None and low > high:  # a target of 2.5 duties is met by 2 or 3
            low, high = high, low
        step = math.gcd(unit, low or 0, high or 0, *(part.weight for part in parts))
        about = self._nouns()[1]
        if some[1:]:
            about = _say_together(about, self.per, tuple(table.days[window.first] for window in some))
        return Term(
            self,
            [part._replace(weight=part.weight // step) for part in parts],
            some[0].first,
            some[-1].last,
            least=None if low is None else low // step,
            most=None if high is None else high // step,
            about=about,
            under=self.under,
            over=self.over,
            scale=unit // step,
        )

    def _parts(self, table: ShiftIndex, cells: int, window: Window) -> list[Part]:
        days, inside = range(window.first, window.last + 1), table.between(window.first, window.last)
        if self.measure == "hours":
            return [Part(part, minutes) for minutes, same in table.by_length.items() if (part := cells & inside & same)]
        if self.measure == "days":
            return [any_of(cells & table.between(t, t)) for t in days]
        if self.measure == "calendar-days":
            overnight = cells if self.overnight is None else table.cells(self.overnight)
            return [any_of(cells & touching(table, t) & (overnight | table.between(t, t))) for t in days]
        if self.measure == "weekends":
            # A weekend is counted with its first day, or with the window that has all that is known of it.
            cut = not table.is_known(window.first - 1)
            own = (one for one in table.weekends if window.first <= one[-1 if cut else 0] and one[0] <= window.last)
            return [any_of(cells & self._weekend_cells(table, *one)) for one in own]
        as_one = table.cells(self.as_one, self.days) & inside
        return [Part(cells & inside & ~as_one), any_of(as_one)]

    def _weekend_cells(self, table: ShiftIndex, first: int, last: int) -> int:
        if not self.weekend:
            return table.between(first, last)
        start, end = _weekend_minutes(self.weekend, table.days[first].weekday())
        return table.overlapping(table.minute(first, start), table.minute(first, end))


class Quota(NamedTuple):
    """A person's parameters for `FixedNumber`."""

    duty: str
    number: int
    others: int
    person: int


class FixedNumber(PersonalRule[Quota | None]):
    """Those with `D5:1` in the counter's `fixed` column have that many a month, and no other of its duties."""

    kind: Literal["fixed-number"] = "fixed-number"
    counter: str
    bound: Literal["most", "least"]

    COUNTER_KEYS: ClassVar = ("counter",)

    def only_limits(self) -> bool:
        return self.bound == "most"

    def reach_days(self) -> int:
        return 32

    def keeps_to_months(self) -> bool:
        return True

    def counter_faults(self, counters: Mapping[str, Counter]) -> Iterator[str]:
        if self.counter in counters and not counters[self.counter].fixed:
            text = 'the counter "{counter}" has no fixed numbers. Name their column under its key "fixed".'
            yield Message("fixed-number.no-column", text, counter=self.counter)

    def says(self) -> str:
        texts = {
            "most": 'whoever has a fixed monthly number under "{counter}" has at most that many, '
            "and none of its other duties",
            "least": 'whoever has a fixed monthly number under "{counter}" has at least that many',
        }
        return Message(f"fixed-number.{self.bound}", texts[self.bound], counter=self.counter)

    def describe(self, term: Term, amount: int, held: str) -> str:
        text, bound = "has {number} of {duties}, {bound}", missed_bound(term, amount)
        return Message("fixed-number.missed", text, number=amount, duties=term.about, bound=bound)

    def figures(self, problem: RuleContext, person: int, columns: Columns) -> Quota | None:
        fixed = fixed_number(columns, problem.shares.fairness.counters[self.counter].fixed)
        return fixed and Quota(*fixed, problem.staff.qualified[person] & ~problem.table.cells([fixed[0]]), person)

    def inputs(self, problem: RuleContext, figures: Quota | None) -> Hashable:
        return figures and problem.staff.away[figures.person]

    def terms(self, problem: RuleContext, figures: Quota | None) -> Iterator[Term]:
        table = problem.table
        if figures is None:
            return
        text = "their fixed {counter} duty {duty}"
        about = Message("fixed-number.own", text, counter=self.counter, duty=figures.duty)
        rest = Message("fixed-number.others", "the other {counter} duties", counter=self.counter)
        for first, last, whole in windows(table, "month"):
            cells = problem.shares.cells(self.counter) & table.between(first, last)
            own = [Part(cells & table.cells([figures.duty]))]
            if self.bound == "most":
                yield Term(self, own, first, last, most=figures.number, about=about)
                others = [Part(cells & figures.others)]
                yield Term(self, others, first, last, most=0, about=rest)
            elif whole and own[0].cells and problem.staff.expected(figures.person, first, last, None):
                yield Term(self, own, first, last, least=figures.number, about=about)
