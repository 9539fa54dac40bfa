"""Rules that bar single duties for a person."""

from collections.abc import Hashable, Iterator
from typing import Literal

from pydantic import Field

from planner.domain import Level, Message, counting
from planner.domain.fields import Days, Duties
from planner.indexing import bits, mask_or
from planner.rules.base import Part, RuleContext, Term, against_the_rule
from planner.rules.personal import ForEachPerson, SameForAll
from planner.rules.windows import touching
from planner.wording import a_duty, counted, say_days


class _Bar(ForEachPerson):
    """The base of the built-in rules that bar a set of cells for each person."""

    level: Level = "never"

    UNAVAILABILITY = True

    def barred(self, problem: RuleContext, person: int) -> int:
        raise NotImplementedError

    def inputs(self, problem: RuleContext, figures: int) -> tuple[int, int]:
        """The barred cells that the roster holds, and the others."""
        barred = self.barred(problem, figures) & problem.table.active & ~problem.left_midway[figures]
        return barred & problem.held[figures], barred & ~problem.held[figures]

    def terms(self, problem: RuleContext, figures: int) -> Iterator[Term]:
        """A place for each barred duty that the roster holds, and one for all the others."""
        table, (held, others) = problem.table, self.inputs(problem, figures)
        for cell in bits(held):
            t = cell // table.width
            yield Term(self, [Part(1 << cell)], t, t, most=0, about=table.slot(cell).duty)
        if others:
            yield Term(self, [Part(others)], *table.numbers(problem.situation.span), most=0)


class Eligibility(_Bar):
    """People take only duties that they qualify for, are not restricted from and have not declined."""

    kind: Literal["eligibility"] = "eligibility"

    def barred(self, problem: RuleContext, person: int) -> int:
        return ~(problem.staff.qualified[person] & problem.table.running) | problem.staff.told_not[person]

    def says(self) -> str:
        text = "people take only duties that they qualify for, are not restricted from and have not declined"
        return Message("eligibility.says", text)

    def describe(self, term: Term, amount: int, held: str) -> str:
        if term.about:
            return Message("eligibility.barred", "may not take {duty} on that day", duty=term.about)
        return Message("eligibility.barred-any", "may not take it on that day")


class Away(_Bar):
    """Nobody has a duty that runs into their time away."""

    kind: Literal["absence"] = "absence"

    def barred(self, problem: RuleContext, person: int) -> int:
        return problem.staff.absent(person)

    def says(self) -> str:
        return Message("away.says", "nobody has a duty that runs into their time away")

    def describe(self, term: Term, amount: int, held: str) -> str:
        if term.about:
            return Message("away.clash", "has {duty}, which clashes with time away", duty=term.about)
        return Message("away.clash-any", "has a duty, which clashes with time away")


class Spare(SameForAll):
    """The chosen people do not get these duties on these days."""

    kind: Literal["spare"] = "spare"
    duties: Duties = ("any",)
    days: Days = "all"
    overnight: bool = False  # nor one that runs into such a day

    PRIVATE = True

    def says(self) -> str:
        said = {"a_duty": a_duty(self.duties), "days": say_days(self.days)}
        if self.overnight and self.days != "all":
            return Message("spare.overnight", "nobody has {a_duty}{days}, or one that runs into them", **said)
        return Message("spare.says", "nobody has {a_duty}{days}", **said)

    def terms(self, problem: RuleContext, figures: None) -> Iterator[Term]:
        table = problem.table
        days = set(table.fitting(self.days))
        into = mask_or(touching(table, t) for t in days) if self.overnight else 0
        for t in range(len(table.days)):
            if cells := table.on(t, self.duties) & (-1 if t in days else into):
                yield Term(self, [Part(cells)], t, t, most=0)


class AfterAbsence(ForEachPerson):
    """Spares people certain duties in their first days back from a long absence."""

    kind: Literal["after-absence"] = "after-absence"
    duties: Duties
    away_days: int = Field(ge=1, le=366)
    first_days: int = Field(ge=1, le=31)

    PRIVATE = True

    def reach_days(self) -> int:
        return self.away_days + self.first_days

    def says(self) -> str:
        return counting(
            "after-absence.says",
            self.first_days,
            "after {days} or more away, nobody has {a_duty} on the first day back",
            "after {days} or more away, nobody has {a_duty} in the first {count} days back",
            days=counted(self.away_days, "day"),
            a_duty=a_duty(self.duties),
        )

    def describe(self, term: Term, amount: int, held: str) -> str:
        return against_the_rule(self, held)

    def inputs(self, problem: RuleContext, figures: int) -> Hashable:
        return problem.staff.away[figures]

    def terms(self, problem: RuleContext, figures: int) -> Iterator[Term]:
        away, stretch = problem.staff.away[figures], (1 << self.away_days) - 1
        for back in bits(away << 1 & ~away):
            if back >= self.away_days and away >> back - self.away_days & stretch == stretch:
                for t in range(back, min(back + self.first_days, len(problem.table.days))):
                    yield Term(self, [Part(problem.table.on(t, self.duties))], t, t, most=0)
