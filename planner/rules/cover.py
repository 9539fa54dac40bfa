"""Rules about how many people a duty has."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from planner.fields import Days, Duties, Figure
from planner.results import Level
from planner.rules.base import Mention, Rule, read_figure, say_bounds, say_days, say_duties, say_figure
from planner.terms import Part, Term, bits

if TYPE_CHECKING:
    from planner.problem import Problem


def _duty_cells(problem: "Problem", duties: Duties = ("any",), days: str = "all") -> Iterator[tuple[int, int, str]]:
    """Cell, day and duty for each of these duties that runs in the periods at work."""
    table = problem.table
    for cell in bits(table.cells(duties, days) & table.running & table.active):
        yield cell, cell // table.width, table.duties[cell % table.width].name


class Cover(Rule):
    """Priced as a `prefer`, it also prices a surplus, by the weights of cover.csv."""

    kind: Literal["cover"] = "cover"
    level: Level = "cover"

    def only_limits(self) -> bool:
        return False

    def fills(self) -> bool:
        return True

    def says(self) -> str:
        return "every duty has the people that it needs"

    def describe(self, term: Term, amount: int, held: str) -> str:
        if amount < (term.least or 0):
            return f"{term.about} is open" if term.least == 1 else f"{term.about} has {amount} of {term.least} people"
        return f"{term.about} has {amount} people, and takes {term.most}"

    def joint_terms(self, problem: "Problem") -> Iterator[Term]:
        for cell, t, duty in _duty_cells(problem):
            (least, most), row = problem.seats(cell), problem.table.demand[cell]
            parts = [Part(1 << cell, people=problem.staff.everyone)]
            if self.level == "prefer":
                yield Term(self, parts, t, t, least=least, most=most, about=duty, under=row.under, over=row.over)
            elif least:
                yield Term(self, parts, t, t, least=least, about=duty)


class Overstaffed(Rule):
    kind: Literal["overstaffed"] = "overstaffed"
    level: Level = "never"

    def says(self) -> str:
        return "no duty has more people than it takes"

    def describe(self, term: Term, amount: int, held: str) -> str:
        return f"{term.about} has {amount} people, and takes {term.most}"

    def joint_terms(self, problem: "Problem") -> Iterator[Term]:
        for cell, t, duty in _duty_cells(problem):
            if (most := problem.seats(cell)[1]) is not None:
                yield Term(self, [Part(1 << cell, people=problem.staff.everyone)], t, t, most=most, about=duty)


class Skill(Rule):
    """Wherever one of the duties needs people, so many of them are of the chosen kind."""

    kind: Literal["skill"] = "skill"
    duties: Duties = ("any",)
    days: Days = "all"
    least: int | None = Field(default=None, ge=0)
    most: int | None = Field(default=None, ge=0)

    def only_limits(self) -> bool:
        return not self.least

    def fills(self) -> bool:
        return self.level == "cover"

    def model_post_init(self, context: object) -> None:
        if self.least is None and self.most is None:
            raise ValueError("give least, most or both")

    def says(self) -> str:
        return f"{say_bounds(self.least, self.most)} of them on {say_duties(self.duties)}{say_days(self.days)}"

    def joint_terms(self, problem: "Problem") -> Iterator[Term]:
        skilled = {t: problem.staff.matching(self.people, problem.table.days[t]) for t in problem.table.active_days}
        for cell, t, duty in _duty_cells(problem, self.duties, self.days):
            least = self.least if problem.seats(cell)[0] else None
            parts = [Part(1 << cell, people=skilled[t])]
            yield Term(self, parts, t, t, least=least, most=self.most, about=f"such people on {duty}")


class Capacity(Rule):
    """Each person on a duty uses some of a resource. Figures may be columns of duties.csv."""

    kind: Literal["capacity"] = "capacity"
    level: Level = "never"
    duties: Duties = ("any",)
    days: Days = "all"
    uses: Figure = 1
    most: Figure
    shared: bool = False  # one resource for all the duties that run at the same time, not one for each

    def says(self) -> str:
        what = f"{say_duties(self.duties)}{' together' if self.shared else ''}{say_days(self.days)}"
        return f"{what} uses at most {say_figure(self.most)} at a time, at {say_figure(self.uses)} a person"

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        for key, figure in (("uses", self.uses), ("most", self.most)):
            if isinstance(figure, str):
                yield Mention(key, "duty figure", figure)

    def joint_terms(self, problem: "Problem") -> Iterator[Term]:
        table = problem.table
        cells = table.cells(self.duties, self.days) & table.running
        for group in table.simultaneous(cells) if self.shared else (1 << cell for cell in bits(cells)):
            duties = {cell: table.duties[cell % table.width] for cell in bits(group)}
            limits = [most for duty in duties.values() if (most := read_figure(self.most, duty.columns)) is not None]
            if not limits:
                continue
            first, last = min(duties) // table.width, max(duties) // table.width
            people = problem.staff.matching(self.people, table.days[last]) if self.people else problem.staff.everyone
            uses = {
                cell: 1 if (n := read_figure(self.uses, duty.columns)) is None else n for cell, duty in duties.items()
            }
            scale = 1 if all(n == int(n) for n in uses.values()) else 100
            parts = [Part(1 << cell, round(n * scale), people) for cell, n in uses.items()]
            about = "in use by " + ", ".join(duty.name for duty in duties.values())
            yield Term(self, parts, first, last, most=math.floor(min(limits) * scale), about=about, scale=scale)
