"""Rules about the day's work: that everyone has a workplace, and every workplace its people."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

from planner.domain import Columns, Level, Message, joined, words
from planner.domain.duties import WORKPLACE
from planner.domain.fields import Column, Days, Duties, Weight
from planner.indexing import bits, mask_or
from planner.rules.base import Mention, Part, RuleContext, Term, any_of
from planner.rules.cover import Overstaffed, SeatRule, duty_cells, say_too_few, staying
from planner.rules.personal import ForEachPerson, PersonalRule, SameForAll
from planner.rules.rest import OneAtATime
from planner.rules.windows import Per, longest_days, say_per, windows
from planner.wording import labelled, say_days


def _places(problem: RuleContext, duties: Duties = (WORKPLACE,)) -> Duties:
    """With the workplaces come the placements that cover.csv staffs like them."""
    return (*duties, *problem.table.department.staffed_placements) if WORKPLACE in duties else duties


class WorkplaceCover(SeatRule):
    """Every workplace has its least number of people, and so has a placement that cover.csv gives one."""

    kind: Literal["workplace-cover"] = "workplace-cover"

    HEADCOUNT = True
    SHORTFALL = True

    def only_limits(self) -> bool:
        return False

    def says(self) -> str:
        return Message("workplace-cover.says", "every workplace has its least number of people")

    def describe(self, term: Term, amount: int, held: str) -> str:
        if term.least == 1:
            return Message("workplace-cover.empty", "{duty} lacks the one person that it needs", duty=term.about)
        return say_too_few(term, amount)

    def joint_terms(self, problem: RuleContext) -> Iterator[Term]:
        for cell, t, name in duty_cells(problem, _places(problem)):
            people = staying(problem, problem.staff.everyone, cell)
            if (least := problem.seats(cell)[0] - len(problem.staff.everyone - people)) > 0:
                yield Term(self, [Part(1 << cell, people=people)], t, t, least=least, about=name)


class FullWorkplace(Overstaffed):
    """No workplace has more people than it takes."""

    def covered(self, problem: RuleContext) -> Duties:
        return _places(problem)

    def says(self) -> str:
        return Message("full-workplace.says", "no workplace has more people than it takes")


class OnePlace(OneAtATime):
    """Nobody is in two workplaces at once, or in one during a duty on site."""

    duties: Duties = ("on-site",)
    per: Literal["day", "moment"] = "moment"

    def says(self) -> str:
        return Message("one-place.says", "nobody is in two workplaces at once, or in one during a duty on site")

    def terms(self, problem: RuleContext, figures: None) -> Iterator[Term]:
        places = _places(problem)
        cells, terms = problem.table.cells(places), self._terms(problem.table, (*self.duties, *places))
        return (term for term in terms if term.cells & cells)


class AtWork(ForEachPerson):
    """Everyone who is at work has a workplace. Whom a duty keeps from all of theirs, by a `never` rule, is not."""

    kind: Literal["at-work"] = "at-work"
    duties: Duties = (WORKPLACE,)
    days: Days = "all"
    weight: Weight = 2  # nobody is sent home to leave room for another

    SHORTFALL = True

    def only_limits(self) -> bool:
        return False

    def says(self) -> str:
        return Message("at-work.says", "everyone who is at work{days} has a workplace", days=say_days(self.days))

    def describe(self, term: Term, amount: int, held: str) -> str:
        if term.about:
            return Message("at-work.unplaced-from", "has no workplace from {time}", time=term.about)
        return Message("at-work.unplaced", "has no workplace")

    def terms(self, problem: RuleContext, figures: int) -> Iterator[Term]:
        table, clashes = problem.table, problem.clashes(figures)
        own = (problem.staff.available[figures] | problem.held[figures]) & ~clashes.barred
        for session in table.sessions(self.duties, self.days):
            if cells := session.cells & own & table.active:
                parts = [Part(cells), Part(clashes.with_all(cells))]
                yield Term(self, parts, session.day, session.day, least=1, about=session.name)


class Wanted(SeatRule):
    """Duties and workplaces have their wanted number of people. Each one fewer is a cost, and leaves nothing open."""

    kind: Literal["wanted"] = "wanted"
    level: Level = "prefer"
    duties: Duties = ("any", WORKPLACE)
    days: Days = "all"

    def only_limits(self) -> bool:
        return False

    def says(self) -> str:
        text = "duties and workplaces have the number of people that is wanted{days}"
        return Message("wanted.says", text, days=say_days(self.days))

    def describe(self, term: Term, amount: int, held: str) -> str:
        if term.least == 1:
            return Message("wanted.empty", "{duty} lacks the one person wanted", duty=term.about)
        if not amount:
            return Message(
                "wanted.none", "{duty} has none of the {least} people wanted", duty=term.about, least=term.least
            )
        text = "{duty} has {number} of the {least} people wanted"
        return Message("wanted.too-few", text, duty=term.about, number=amount, least=term.least)

    def joint_terms(self, problem: RuleContext) -> Iterator[Term]:
        for cell, t, name in duty_cells(problem, _places(problem, self.duties), self.days):
            row = problem.table.demand[cell]
            if row.wanted:
                least = row.wanted + problem.seats(cell)[0] - row.least
                yield Term(self, [Part(1 << cell, people=problem.staff.everyone)], t, t, least=least, about=name)


class HomeWorkplace(PersonalRule[tuple[str, ...]]):
    """People work in the workplace that a column of people.csv names as their home."""

    kind: Literal["home-workplace"] = "home-workplace"
    level: Level = "prefer"
    column: Column = "home"

    def listed(self) -> bool:
        return self.level != "prefer"

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        yield Mention("column", "duty column", self.column)

    def says(self) -> str:
        text = 'everyone works in the workplace under "{column}" in people.csv'
        return Message("home-workplace.says", text, column=self.column)

    def describe(self, term: Term, amount: int, held: str) -> str:
        homes = joined(map(labelled, term.about.split(" or ")), " or ")
        return Message("home-workplace.elsewhere", "has {held}, but belongs in {homes}", held=held, homes=homes)

    def figures(self, problem: RuleContext, person: int, columns: Columns) -> tuple[str, ...]:
        return tuple(words(columns.get(self.column, "")))

    def terms(self, problem: RuleContext, figures: tuple[str, ...]) -> Iterator[Term]:
        table = problem.table
        elsewhere = table.workplaces & table.running & ~table.cells(figures) if figures else 0
        for t in table.active_days:
            if cells := elsewhere & table.between(t, t):
                yield Term(self, [Part(cells)], t, t, most=0, about=" or ".join(figures))


class SameWorkplace(SameForAll):
    """People keep one workplace through a week, or another window."""

    kind: Literal["same-workplace"] = "same-workplace"
    level: Level = "prefer"
    duties: Duties = (WORKPLACE,)
    per: Per = "week"

    def listed(self) -> bool:
        return self.level != "prefer"

    def reach_days(self) -> int:
        return max(4, longest_days(self.per))

    def says(self) -> str:
        return Message("same-workplace.says", "everyone has only one workplace {per}", per=say_per(self.per))

    def terms(self, problem: RuleContext, figures: None) -> Iterator[Term]:
        table = problem.table
        families: defaultdict[str, list[int]] = defaultdict(list)  # a morning and an afternoon are one workplace
        for d in bits(table.duty_mask(self.duties)):
            families[table.duties[d].family].append(table.always(1 << d))
        for first, last, _ in windows(table, self.per):
            within = table.between(first, last) & table.running
            yield Term(self, (any_of(mask_or(own) & within) for own in families.values()), first, last, most=1)
