"""Rules about how many people a duty has."""

import math
from collections.abc import Hashable, Iterator
from datetime import date
from functools import lru_cache
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, TypeAdapter

from planner.domain import Level, Message, Period
from planner.domain.duties import Duty
from planner.domain.fields import Days, Duties, Parameter
from planner.indexing import bits
from planner.rules.base import Mention, Part, Rule, RuleContext, Term, missed_bound
from planner.rules.personal import check_bounds, read_parameter
from planner.wording import (
    counted,
    labelled,
    listing,
    one_duty,
    say_bounds,
    say_columns,
    say_days,
    say_number,
    some_duties,
    those,
)


def _whole(value: float | str) -> int | str:
    if not isinstance(value, str) and value != int(value):
        raise ValueError("give a whole number, or the name of a column that holds one")
    return value if isinstance(value, str) else int(value)


_Number = Annotated[int | str, BeforeValidator(_whole), BeforeValidator(TypeAdapter(Parameter).validate_python)]


def duty_cells(problem: RuleContext, duties: Duties = ("any",), days: str = "all") -> Iterator[tuple[int, int, str]]:
    """Cell, day and duty for each of these duties that runs in the periods at work."""
    table = problem.table
    for cell in bits(table.cells(duties, days) & table.running & table.active):
        yield cell, cell // table.width, table.duties[cell % table.width].name


def staying(problem: RuleContext, people: frozenset[int], cell: int) -> frozenset[int]:
    """Whoever left the duty midway is in the matrix, but has made room for a successor."""
    if not problem.situation.roster.handovers:
        return people
    return frozenset(p for p in people if not problem.left_midway[p] >> cell & 1)


def _say_surplus(term: Term, amount: int) -> str:
    said = {"duty": term.about, "people": counted(amount, "person", "people")}
    if term.most:
        return Message("cover.surplus", "{duty} has {people}, but takes {most}", most=term.most, **said)
    return Message("cover.unwanted", "{duty} has {people}, but takes nobody", **said)


def say_too_few(term: Term, amount: int) -> str:
    said = {"duty": term.about, "least": term.least}
    if amount:
        return Message(
            "cover.too-few", "{duty} has {number} of the {least} people that it needs", number=amount, **said
        )
    return Message("cover.none", "{duty} has none of the {least} people that it needs", **said)


@lru_cache(maxsize=1024)
def _all_of(duties: tuple[str, ...]) -> str:
    return listing(map(labelled, duties), "and")


class SeatRule(Rule):
    """The base of the rules whose terms change only with the seats that duties have."""

    def joint_inputs(self, problem: RuleContext) -> Hashable:
        return problem.seating()


class Cover(SeatRule):
    """Every duty has the people that it needs. As a `prefer` it also prices a surplus, by the weights of cover.csv."""

    kind: Literal["cover"] = "cover"
    level: Level = "cover"

    FILLS_SEATS = True

    def model_post_init(self, context: object) -> None:
        if self.people:
            raise ValueError("cover takes no people; to ask for certain people on a duty, use kind: skill")

    def only_limits(self) -> bool:
        return False

    def fills(self) -> bool:
        return True

    def says(self) -> str:
        if self.level == "prefer":
            return Message("cover.exact", "every duty has the people that it needs, and no more")
        return Message("cover.says", "every duty has the people that it needs")

    def describe(self, term: Term, amount: int, held: str) -> str:
        if amount >= (term.least or 0):
            return _say_surplus(term, amount)
        return (
            Message("cover.open", "{duty} is open", duty=term.about) if term.least == 1 else say_too_few(term, amount)
        )

    def joint_terms(self, problem: RuleContext) -> Iterator[Term]:
        for cell, t, duty in duty_cells(problem):
            (least, most), row = problem.seats(cell), problem.table.demand[cell]
            parts = [Part(1 << cell, people=problem.staff.everyone)]
            if self.level == "prefer":
                yield Term(self, parts, t, t, least=least, most=most, about=duty, under=row.under, over=row.over)
            elif least:
                yield Term(self, parts, t, t, least=least, about=duty)


class Overstaffed(SeatRule):
    """No duty has more people than it takes."""

    kind: Literal["overstaffed"] = "overstaffed"
    level: Level = "never"

    CAPS_SEATS = True

    def covered(self, problem: RuleContext) -> Duties:
        return ("any",)

    def says(self) -> str:
        return Message("overstaffed.says", "no duty has more people than it takes")

    def describe(self, term: Term, amount: int, held: str) -> str:
        return _say_surplus(term, amount)

    def joint_terms(self, problem: RuleContext) -> Iterator[Term]:
        for cell, t, duty in duty_cells(problem, self.covered(problem)):
            if (most := problem.seats(cell)[1]) is not None:
                yield Term(self, [Part(1 << cell, people=problem.staff.everyone)], t, t, most=most, about=duty)


class Skill(SeatRule):
    """Wherever one of the duties needs people, so many of them are of the chosen kind."""

    kind: Literal["skill"] = "skill"
    duties: Duties = ("any",)
    days: Days = "all"
    least: _Number | None = None
    most: _Number | None = None

    SHORTFALL = True

    def only_limits(self) -> bool:
        return not self.least

    def fills(self) -> bool:
        return self.level == "cover"

    def model_post_init(self, context: object) -> None:
        check_bounds(self.least, self.most)

    def says(self) -> str:
        return Message(
            "skill.says",
            "every {one_duty}{days} has {people}{columns}",
            one_duty=one_duty(self.duties),
            days=say_days(self.days),
            people=those(say_bounds(self.least, self.most, "person", "people"), self.people),
            columns=say_columns(self.least, self.most, of_duty=True),
        )

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        for key in ("least", "most"):
            if isinstance(column := getattr(self, key), str):
                yield Mention(key, "duty figure", column)

    def clause(self) -> str:
        return self.says()

    def describe(self, term: Term, amount: int, held: str) -> str:
        said = {"duty": term.about, "bound": missed_bound(term, amount)}
        if not amount:
            return Message("skill.none", "{duty} has nobody{whose}, {bound}", whose=those("", self.people), **said)
        people = those(counted(amount, "person", "people"), self.people)
        return Message("skill.missed", "{duty} has {people}, {bound}", people=people, **said)

    def joint_terms(self, problem: RuleContext) -> Iterator[Term]:
        skilled = {t: problem.staff.matching(self.people, problem.table.days[t]) for t in problem.table.active_days}
        for cell, t, duty in duty_cells(problem, self.duties, self.days):
            own, seats = problem.table.duties[cell % problem.table.width], problem.seats(cell)
            figures = (read_parameter(bound, own.columns) for bound in (self.least, self.most))
            least, most = (None if figure is None else math.ceil(figure) for figure in figures)
            is_staffed = seats[1] != 0 if own.workplace else seats[0]
            parts = [Part(1 << cell, people=staying(problem, skilled[t], cell))]
            yield Term(self, parts, t, t, least=least if is_staffed else None, most=most, about=duty)


class Substitutes(Rule):
    """Every duty has so many people who could stand in. `planner.model.stand_ins` says who they would be."""

    kind: Literal["substitutes"] = "substitutes"
    level: Level = "prefer"
    duties: Duties = ("any",)
    days: Days = "all"
    least: int = Field(default=1, ge=1, le=20)

    WANTS_SUBSTITUTES = True

    def model_post_init(self, context: object) -> None:
        if self.level != "prefer" or self.protect or self.charge != "per-unit" or self.people:
            raise ValueError("substitutes is a plain prefer rule; remove level, protect, charge and people")

    def only_limits(self) -> bool:
        return False

    def says(self) -> str:
        said = {"one_duty": one_duty(self.duties), "days": say_days(self.days)}
        text = "every {one_duty}{days} has at least {substitutes}"
        return Message("substitutes.says", text, substitutes=counted(self.least, "substitute"), **said)

    def describe(self, term: Term, amount: int, held: str) -> str:
        said = {"duty": term.about, "least": self.least}
        if had := self.least - term.breach(amount):
            text = "{duty} has {substitutes}, and should have {least}"
            return Message("substitutes.too-few", text, substitutes=counted(had, "substitute"), **said)
        return Message("substitutes.none", "{duty} has no substitute, and should have {least}", **said)

    def substitutes_wanted(self, problem: RuleContext) -> dict[int, int]:
        days = Period(self.starts or date.min, self.until or date.max)
        cells = (cell for cell, t, _ in duty_cells(problem, self.duties, self.days) if problem.table.days[t] in days)
        return {cell: self.least for cell in cells if not problem.table.placements >> cell & 1}


class Capacity(SeatRule):
    """Limits a resource of which each person on a duty uses some. Its numbers may be columns of duties.csv."""

    kind: Literal["capacity"] = "capacity"
    level: Level = "never"
    duties: Duties = ("any",)
    days: Days = "all"
    uses: Parameter = 1
    most: Parameter
    shared: bool = False  # one resource for all the duties that run at the same time, not one for each

    def says(self) -> str:
        most, uses = (
            Message("capacity.column", 'its "{column}" in duties.csv', column=n)
            if isinstance(n, str)
            else say_number(n)
            for n in (self.most, self.uses)
        )
        said = {"most": most, "uses": uses, "days": say_days(self.days)}
        if self.shared:
            text = "all {some_duties} together use at most {most} at a time{days}, and each person takes {uses}"
            return Message("capacity.shared", text, some_duties=some_duties(self.duties), **said)
        text = "each {one_duty} uses at most {most} at a time{days}, and each person takes {uses}"
        return Message("capacity.says", text, one_duty=one_duty(self.duties), **said)

    def describe(self, term: Term, amount: int, held: str) -> str:
        used, bound = say_number(amount / term.scale), missed_bound(term, amount)
        return Message(
            "capacity.over", "{number} in use by {duties}, {bound}", number=used, duties=term.about, bound=bound
        )

    def used_by(self, duty: Duty) -> float:
        uses = read_parameter(self.uses, duty.columns)
        return 1 if uses is None else uses

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        for key, value in (("uses", self.uses), ("most", self.most)):
            if isinstance(value, str):
                yield Mention(key, "duty figure", value)

    def joint_terms(self, problem: RuleContext) -> Iterator[Term]:
        table = problem.table
        cells = table.cells(self.duties, self.days) & table.running
        for group in table.simultaneous(cells) if self.shared else (1 << cell for cell in bits(cells)):
            duties = {cell: table.duties[cell % table.width] for cell in bits(group)}
            limits = [most for duty in duties.values() if (most := read_parameter(self.most, duty.columns)) is not None]
            if not limits:
                continue
            first, last = min(duties) // table.width, max(duties) // table.width
            people = problem.staff.matching(self.people, table.days[last]) if self.people else problem.staff.everyone
            uses = {cell: self.used_by(duty) for cell, duty in duties.items()}
            scale = 1 if all(n == int(n) for n in uses.values()) else 100
            parts = [Part(1 << cell, round(n * scale), staying(problem, people, cell)) for cell, n in uses.items()]
            about = _all_of(tuple(duty.name for duty in duties.values()))
            yield Term(self, parts, first, last, most=math.floor(min(limits) * scale + 1e-6), about=about, scale=scale)
