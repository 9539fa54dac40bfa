"""Rules on the order of a person's days. They apply where all of their days are known."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field

from planner.domain import ISO_DATE, WEEKDAYS, Columns, Message, counting, joined, words
from planner.domain.fields import Days, Duties, Names, Parameter, Setting, Text
from planner.indexing import ShiftIndex, bits, mask_or
from planner.rules.base import EXACT_SQUARE, Mention, Part, Rule, RuleContext, Term, any_of
from planner.rules.personal import PersonalRule, SameForAll, check_bounds, crossed_bounds, read_parameter
from planner.wording import (
    a_duty,
    counted,
    labelled,
    listing,
    one_duty,
    say_bounds,
    say_columns,
    say_days,
    say_weekday,
    some_duties,
    with_duty,
)

LONGEST_RUN_DAYS = 31
LONGEST_BLOCK_DAYS = 92


class Step(NamedTuple):
    """One day of a pattern: `offset` days after the first, the person has (or has not) one of the duties."""

    offset: int
    duties: tuple[str, ...]
    held: bool = True


def _steps(pattern: Sequence[str]) -> list[Step]:
    texts = ("no any" if text == "free" else text for text in pattern)
    return [
        Step(n, tuple(words(text.removeprefix("no "))), not text.startswith("no "))
        for n, text in enumerate(texts)
        if text != "*"
    ]


def _placed(table: ShiftIndex, steps: Sequence[Step], days: str) -> Iterator[tuple[int, int, list[int], list[int]]]:
    """First and last day, and the cells to have and not to have, wherever the steps can end on a chosen day."""
    length = max(step.offset for step in steps)
    for last in table.fitting(days):
        first = last - length
        if all(table.is_known(first + step.offset) for step in steps):
            having = [table.on(first + step.offset, step.duties) for step in steps if step.held]
            lacking = [table.on(first + step.offset, step.duties) for step in steps if not step.held]
            yield first, last, having, lacking


def _forbid(
    rule: Rule, table: ShiftIndex, steps: Sequence[Step], days: str = "all", about: str = "", *, size: int = 1,
    over: float = 1,
) -> Iterator[Term]:  # fmt: skip
    """Each occurrence is a breach of so many units."""
    for first, last, having, lacking in _placed(table, steps, days):
        parts = [*(any_of(cells, size) for cells in having), *(any_of(cells, -size) for cells in lacking)]
        yield Term(rule, parts, first, last, most=(len(having) - 1) * size, about=about, over=over)


def _has_ends(pattern: tuple[str, ...]) -> tuple[str, ...]:
    if "*" in (pattern[0], pattern[-1]):
        raise ValueError('a pattern neither starts nor ends with "*"')
    return pattern


def _has_a_duty(pattern: tuple[str, ...]) -> tuple[str, ...]:
    if not any(step.held for step in _steps(pattern)):
        raise ValueError("a forbidden pattern names at least one duty; to limit free days, use kind: run with of: rest")
    return pattern


_AnySteps = Annotated[tuple[Text, ...], Field(min_length=1, max_length=LONGEST_RUN_DAYS), AfterValidator(_has_ends)]
Steps = Annotated[_AnySteps, AfterValidator(_has_a_duty)]


class Pattern(SameForAll):
    """Forbids or rewards sequences of duties on consecutive days.

    Day after day: `D1|D2` for one of these, `no D1`, `free`, or `*` for anything. `days` chooses the last day.
    """

    kind: Literal["pattern"] = "pattern"
    forbid: tuple[Steps, ...] = ()
    want: tuple[_AnySteps, ...] = ()
    days: Days = "all"

    def model_post_init(self, context: object) -> None:
        if bool(self.forbid) == bool(self.want):
            raise ValueError("give either forbid or want, as a list of patterns such as [[night, early]]")

    def only_limits(self) -> bool:
        return all(step.held for pattern in self.forbid for step in _steps(pattern))

    def rewards(self) -> bool:
        return bool(self.want)

    def reach_days(self) -> int:
        return max(map(len, self.forbid or self.want))

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        for step in (step for pattern in self.forbid or self.want for step in _steps(pattern)):
            yield from (Mention("want" if self.want else "forbid", "duties", word) for word in step.duties)

    @staticmethod
    def _say(pattern: Sequence[str]) -> str:
        steps = _steps(pattern)
        said = [
            a_duty(step.duties)
            if step.held
            else Message("pattern.free", "no {one_duty}", one_duty=one_duty(step.duties))
            for step in steps
        ]
        later = (
            counting(
                "pattern.later", b.offset - a.offset, "{step} the next day", "{step} {count} days later", step=step
            )
            for (a, b), step in zip(pairwise(steps), said[1:], strict=True)
        )
        return joined([said[0], *later], ", then ")

    def says(self) -> str:
        said = {"patterns": joined(map(self._say, self.forbid or self.want), "; or "), "ending": self._ending()}
        if self.want:
            return Message("pattern.want", "it is good to have {patterns}{ending}", **said)
        return Message("pattern.forbid", "nobody has {patterns}{ending}", **said)

    def describe(self, term: Term, amount: int, held: str) -> str:
        text = "has {held}, but nobody should have {pattern}{ending}"
        return Message("pattern.found", text, held=held, pattern=term.about, ending=self._ending())

    def _ending(self) -> str:
        return Message("pattern.ending", ", ending{days}", days=say_days(self.days)) if self.days != "all" else ""

    def terms(self, problem: RuleContext, figures: None) -> Iterator[Term]:
        for pattern in self.forbid:
            yield from _forbid(self, problem.table, _steps(pattern), self.days, self._say(pattern))
        for pattern in self.want:
            about = self._say(pattern)
            for first, last, having, lacking in _placed(problem.table, _steps(pattern), self.days):
                if having:
                    found, most = Part(having[0], fact=True, also=tuple(having[1:]), unless=mask_or(lacking)), 0
                else:  # only free days, so the sum stays above -1 until one of them is taken
                    found, most = any_of(mask_or(lacking), -1), -1
                yield Term(self, [found], first, last, most=most, over=-1, about=about)


class Lengths(NamedTuple):
    """A person's parameters for `Run`."""

    least: float | None
    most: float | None
    excused: int  # the days on which the person cannot be asked to end a rest


class Run(PersonalRule[Lengths]):
    """Bounds how many days running someone has one of the duties, or with `of: rest` has none of them."""

    kind: Literal["run"] = "run"
    of: Literal["work", "rest"] = "work"
    duties: Duties = ("any",)
    days: Days = "all"
    least: Parameter | None = None
    most: Parameter | None = None
    short: Literal["per-run", "per-day"] = "per-run"  # what a run below `least` is charged by

    FIGURE_KEYS: ClassVar = ("least", "most")
    SEQUENCE = True

    def model_post_init(self, context: object) -> None:
        check_bounds(self.least, self.most)
        if isinstance(self.least, float) and self.least > LONGEST_RUN_DAYS:
            raise ValueError(f"least can be at most {LONGEST_RUN_DAYS} days; lower it")
        if self.short == "per-day" and self.least is None:
            raise ValueError("short: per-day prices the days below least; give least as well")

    def row_faults(self, columns: Columns) -> Iterator[tuple[str, str]]:
        yield from crossed_bounds(self.least, self.most, columns)
        if (read_parameter(self.least, columns) or 0) > LONGEST_RUN_DAYS:
            text = "a shortest run can be at most {most} days. Lower it."
            yield str(self.least), Message("row.long-run", text, most=LONGEST_RUN_DAYS)

    def only_limits(self) -> bool:
        return self.of == "work" and self.least is None

    def reach_days(self) -> int:
        lengths = (LONGEST_RUN_DAYS if isinstance(n, str) else math.ceil(n or 0) for n in (self.least, self.most))
        return 1 + min(400, max(lengths)) + EXACT_SQUARE * (self.charge == "squared")

    def _with(self) -> str:
        return with_duty(self.duties, self.of == "work")

    def says(self) -> str:
        return Message(
            "run.says",
            "a run of days {with_duty} lasts {length}{ending}{columns}{missing}",
            with_duty=self._with(),
            length=say_bounds(self.least, self.most, "day"),
            ending=Message("run.ending", " if it ends{days}", days=say_days(self.days)) if self.days != "all" else "",
            columns=say_columns(self.least, self.most),
            missing=Message("run.per-day", ", and each day that it lacks counts") if self.short == "per-day" else "",
        )

    def describe(self, term: Term, amount: int, held: str) -> str:
        return Message("run.found", "has {run}", run=term.about)

    def figures(self, problem: RuleContext, person: int, columns: Columns) -> Lengths:
        staff, excused = problem.staff, 0
        if self.of == "rest" and self.most is not None:
            excused = -1 if staff.people[person].external else staff.away[person] | ~staff.employed[person]
        return Lengths(read_parameter(self.least, columns), read_parameter(self.most, columns), excused)

    def terms(self, problem: RuleContext, figures: Lengths) -> Iterator[Term]:
        (least, most, excused), table, inside = figures, problem.table, self.of == "work"
        if most is not None and most < len(table.days):
            yield from self._too_long(table, most, excused)
        for length in range(1, min(math.ceil(least or 0), len(table.days))):
            steps = [Step(n, self.duties, inside == (0 < n <= length)) for n in range(length + 2)]
            text = "only {days} running {with_duty}, where the minimum is {least:g}"
            about = Message("run.short", text, days=counted(length, "day"), with_duty=self._with(), least=least)
            missing = math.ceil(least or 0) - length if self.short == "per-day" else 1
            yield from _forbid(self, table, steps, self.days, about, size=missing)

    def _too_long(self, table: ShiftIndex, most: float, excused: int) -> Iterator[Term]:
        """Each day too many is a breach. Squared, the first costs 1, the second 3, the third 5, and so on."""
        inside, dearest = self.of == "work", EXACT_SQUARE if self.charge == "squared" else 1
        text = "more than {days} running {with_duty}"
        about = Message("run.long", text, days=counted(most, "day"), with_duty=self._with())
        for excess in range(1, dearest + 1):
            steps = [Step(n, self.duties, inside) for n in range(int(most) + excess)]
            for term in _forbid(self, table, steps, self.days, about, over=2 * excess - 1):
                before = term.first - 1
                if excused >> term.first & (1 << len(steps)) - 1:
                    continue
                if excess == dearest or not table.is_known(before) or excused >> before & 1:
                    yield term
                else:  # only if the run starts here, or the day has a dearer term
                    parts = [*term.parts, any_of(table.on(before, self.duties), -1 if inside else 1)]
                    bound = len(steps) - 1 if inside else 0
                    yield Term(self, parts, term.first, term.last, most=bound, about=about, over=2 * excess - 1)


class RestAfterRun(SameForAll):
    """When a run of the duties ends, some days are free of `free_of`, or else of a new run of the same duties."""

    kind: Literal["rest-after-run"] = "rest-after-run"
    duties: Duties
    run_days: int = Field(default=1, ge=1, le=LONGEST_RUN_DAYS)
    free_days: int = Field(ge=1, le=LONGEST_RUN_DAYS)
    free_of: Duties = ()

    DUTY_KEYS: ClassVar = ("duties", "free_of")
    SEQUENCE = True

    def only_limits(self) -> bool:
        return False

    def reach_days(self) -> int:
        return self.run_days + self.free_days

    def says(self) -> str:
        return counting(
            "rest-after-run.says",
            self.run_days,
            "after a run of {some_duties}, everyone has {days} free of {free_of}",
            "after {count} or more days running of {some_duties}, everyone has {days} free of {free_of}",
            some_duties=some_duties(self.duties),
            days=counted(self.free_days, "day"),
            free_of=some_duties(self.free_of or self.duties),
        )

    def terms(self, problem: RuleContext, figures: None) -> Iterator[Term]:
        ended = {*(Step(n, self.duties) for n in range(self.run_days)), Step(self.run_days, self.duties, False)}
        for day in range(self.run_days + (not self.free_of), self.run_days + self.free_days):
            new_run = {Step(day - 1, self.duties, False), Step(day, self.duties)}
            then = {Step(day, self.free_of)} if self.free_of else new_run
            yield from _forbid(self, problem.table, sorted(ended | then))


def _weekday_and_duty(text: str) -> str:
    weekday, _, duties = text.partition(" ")
    if weekday.lower() not in WEEKDAYS or not duties.strip():
        raise ValueError('write a weekday and a duty, such as "saturday night"')
    return text


class Link(Setting):
    """Duties of a block that go together."""

    given: Annotated[Text, AfterValidator(_weekday_and_duty)] = Field(alias="if")
    then: Annotated[Names, AfterValidator(lambda texts: tuple(map(_weekday_and_duty, texts))), Field(min_length=1)]
    both_ways: bool = False


def _weekday_or_date(value: object) -> str:
    text = str(value).lower()
    with suppress(ValueError):
        if text in WEEKDAYS or (ISO_DATE.fullmatch(text) and date.fromisoformat(text)):
            return text
    raise ValueError("give a weekday such as monday, or the date on which a block starts, such as 2027-01-04")


class Block(SameForAll):
    """Duties that go to one person: those of `length` days from each `start`, or those that `links` join.

    In a link, whoever has the `if` duty has one of the `then` duties, on the nearest such weekday.
    """

    kind: Literal["block"] = "block"
    links: tuple[Link, ...] = ()
    length: int | None = Field(default=None, ge=2, le=LONGEST_BLOCK_DAYS)
    start: Annotated[str, BeforeValidator(_weekday_or_date)] | None = None
    every: int | None = Field(default=None, ge=2, le=366)  # days from one start to the next
    duties: Duties = ("any",)
    same_duty: bool = True  # False: any of the duties will do on each day

    SEQUENCE = BLOCK = True

    def model_post_init(self, context: object) -> None:
        if self.links:
            if self.length or self.start or self.every or self.duties != ("any",) or not self.same_duty:
                raise ValueError("links name their own days and duties; remove them, or keep only links")
        elif not self.length or not self.start:
            raise ValueError("give length and start, such as length: 7 and start: monday, or else links")
        elif self.start in WEEKDAYS and (self.length > 7 or self.every):
            raise ValueError(
                f"blocks that start on every {self.start.title()} last 7 days at most, and take no every; "
                "for others, give the date on which one starts, such as start: 2027-01-04"
            )
        elif self.every and self.every < self.length:
            raise ValueError(f"every ({self.every}) is below length ({self.length}), so blocks overlap; raise it")

    def only_limits(self) -> bool:
        return False

    def reach_days(self) -> int:
        return max(super().reach_days(), self.length or 0)

    @staticmethod
    def _parsed(text: str) -> tuple[int, list[str]]:
        weekday, _, duties = text.partition(" ")
        return WEEKDAYS.index(weekday.lower()), words(duties)

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        for text in (text for link in self.links for text in (link.given, *link.then)):
            yield from (Mention("links", "duties", word) for word in self._parsed(text)[1])

    @staticmethod
    def _say(link: Link) -> str:
        def say(text: str) -> str:
            weekday, duties = Block._parsed(text)
            names, day = listing(map(labelled, duties)), say_weekday(WEEKDAYS[weekday])
            return Message("block.day", "{duties} on {weekday}", duties=names, weekday=day)

        said = {"given": say(link.given), "then": listing(map(say, link.then))}
        if link.both_ways:
            return Message("block.both-ways", "{given} goes with {then}, and the other way round", **said)
        return Message("block.link", "{given} goes with {then}", **said)

    def says(self) -> str:
        if self.links:
            links = joined(map(self._say, self.links), "; ")
            return Message("block.links", "duties go together for one person: {links}", links=links)
        if (start := self.start or "") in WEEKDAYS:
            when = Message("block.weekly", "every {weekday}", weekday=say_weekday(start))
        else:
            every, day = self.every or self.length, date.fromisoformat(start)
            when = Message("block.every", "every {number} days from {day}", number=every, day=day)
        return Message(
            "block.says",
            "{some_duties} go to one person for blocks of {length} days, starting {when}, {kept}",
            some_duties=some_duties(self.duties),
            length=self.length,
            when=when,
            kept=Message("block.same", "with the same duty throughout")
            if self.same_duty
            else Message("block.any", "with any of them on each day"),
        )

    def describe(self, term: Term, amount: int, held: str) -> str:
        if self.links:
            return Message("block.unlinked", "has a block that is not whole: {link}", link=term.about)
        if term.first == term.last:
            text = "has {held}, in a block that they cannot finish in the next period"
            return Message("block.unfinished", text, held=held)
        if held:
            text = "has a block that is not whole: {duty} on only the first of these days"
            return Message("block.first-only", text, duty=term.about)
        text = "has a block that is not whole: {duty} on only the last of these days"
        return Message("block.last-only", text, duty=term.about)

    def figures(self, problem: RuleContext, person: int, columns: Columns) -> Any:
        """The cells that the person is excused from, or None for links, which are the same for all."""
        return None if self.links else problem.staff.not_expected(person)

    def terms(self, problem: RuleContext, figures: int | None) -> Iterator[Term]:
        return self._linked(problem.table) if self.links else self._day_to_day(problem.table, figures or 0)

    def _spans(self, table: ShiftIndex) -> list[range]:
        """The days of each block, as far as they lie within the horizon."""
        start, length = self.start or "", self.length or 0
        if start in WEEKDAYS:
            first, every = WEEKDAYS.index(start) - table.days[0].weekday(), 7
        else:
            first, every = (date.fromisoformat(start) - table.days[0]).days, self.every or length
        starts = range(first % every - every, len(table.days), every)
        return [range(max(t, 0), min(t + length, len(table.days))) for t in starts]

    def _day_to_day(self, table: ShiftIndex, excused: int) -> Iterator[Term]:
        """Whoever has the duty on one day of a block has it on the next on which it runs, and the other way round."""
        chosen = table.duty_mask(self.duties)
        groups = {table.duties[d].name: 1 << d for d in bits(chosen)}
        for about, duties in groups.items() if self.same_duty else [(a_duty(self.duties), chosen)]:
            for span in self._spans(table):
                cells = {t: own for t in span if (own := duties << t * table.width & table.staffed)}
                for t, later in pairwise(cells):
                    if not table.is_known(t) or not cells[t] & ~excused:
                        continue
                    if table.is_known(later) and cells[later] & ~excused:
                        parts = [any_of(cells[t]), any_of(cells[later], -1)]
                        yield Term(self, parts, t, later, least=0, most=0, about=about)
                    # Leave just after the last planned day would force the next plan to split the block.
                    elif not table.is_known(later) and any(not cells[n] & ~excused for n in cells if n > t):
                        yield Term(self, [any_of(cells[t])], t, t, most=0, about=about)

    def _linked(self, table: ShiftIndex) -> Iterator[Term]:
        for link in self.links:
            (weekday, duties), about = self._parsed(link.given), self._say(link)
            others = [((other - weekday + 3) % 7 - 3, names) for other, names in map(self._parsed, link.then)]
            for t in table.fitting(WEEKDAYS[weekday]):
                days = [t, *(t + offset for offset, _ in others)]
                if all(map(table.is_known, days)):
                    parts = [any_of(table.on(t, duties)), *(any_of(table.on(t + n, names), -1) for n, names in others)]
                    least = 0 if link.both_ways else None
                    yield Term(self, parts, min(days), max(days), least=least, most=0, about=about)
