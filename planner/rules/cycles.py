"""A pattern of days that repeats from an anchor date, and that each person enters at an offset of their own."""

import re
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from itertools import groupby
from typing import Annotated, ClassVar, Literal, NamedTuple

from pydantic import AfterValidator

from planner.domain import Columns, Message, joined, words
from planner.domain.fields import Days, Duties, Names, Parameter
from planner.rules.base import Mention, Part, RuleContext, Term, any_of
from planner.rules.personal import PersonalRule, read_parameter
from planner.wording import counted, say_days, with_duty

LONGEST_CYCLE_DAYS = 3660
_REPEATED = re.compile(r"(\d{1,9}) ?x +(.+)")


def _day_by_day(pattern: tuple[str, ...]) -> tuple[str, ...]:
    runs = [(int(found[1]), found[2].strip()) if (found := _REPEATED.fullmatch(t)) else (1, t) for t in pattern]
    if not all(count and words(step.removeprefix("no ")) for count, step in runs):
        raise ValueError("every step names a duty, free or *, and lasts a day or more, as in [7 x day, 7 x free]")
    if (days := sum(count for count, _ in runs)) > LONGEST_CYCLE_DAYS:
        raise ValueError(f"the cycle has {days} days, and the limit is {LONGEST_CYCLE_DAYS}; shorten it")
    if all(step == "*" for _, step in runs):
        raise ValueError("name a duty or a free day in it, as in [7 x day, 7 x free]")
    return tuple(step for count, step in runs for _ in range(count))


@lru_cache(maxsize=4096)
def _say_place(place: int, duties: Duties, held: bool) -> str:
    text = "day {number} of their cycle, a day {with_duty}"
    return Message("cycle.day", text, number=place + 1, with_duty=with_duty(duties, held))


class Phase(NamedTuple):
    """A person's parameters for `Cycle`."""

    offset_days: int
    excused: int  # the cells that they cannot be expected to take


class Cycle(PersonalRule[Phase | None]):
    """People follow a pattern of days over and over. The date alone says where in it they are, so no period matters."""

    kind: Literal["cycle"] = "cycle"
    pattern: Annotated[Names, AfterValidator(_day_by_day)]
    anchor: date
    offset: Parameter = 0
    duties: Duties = ("any",)  # all that it is about: `any` is one of these, and `free` none
    days: Days = "all"

    FIGURE_KEYS: ClassVar = ("offset",)
    SEQUENCE = True

    def model_post_init(self, context: object) -> None:
        if not isinstance(self.offset, str) and self.offset % 1:
            raise ValueError(f"the offset ({self.offset:g}) is in days; give a whole number, or a column")

    def row_faults(self, columns: Columns) -> Iterator[tuple[str, str]]:
        if (offset := read_parameter(self.offset, columns) or 0) % 1:
            text = "the offset ({offset:g}) is in days. Give a whole number, or nothing."
            yield str(self.offset), Message("row.offset", text, offset=offset)

    def _meaning(self, step: str) -> tuple[tuple[str, ...], bool]:
        """The step's duties, and whether one of them is to be held."""
        named = "any" if step == "free" else step.removeprefix("no ")
        return self.duties if named == "any" else tuple(words(named)), named == step

    def _steps(self) -> list[str]:
        return [step for step in dict.fromkeys(self.pattern) if step != "*"]

    def only_limits(self) -> bool:
        return not any(self._meaning(step)[1] for step in self._steps())

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        for step in self._steps():
            named = () if step == "free" else words(step.removeprefix("no "))
            yield from (Mention("pattern", "duties", word) for word in named)

    def _say(self, step: str) -> str:
        return Message("cycle.open", "left open") if step == "*" else with_duty(*self._meaning(step))

    def says(self) -> str:
        runs = (joined([counted(len([*days]), "day"), self._say(step)], " ") for step, days in groupby(self.pattern))
        start: date | str = self.anchor
        if isinstance(self.offset, str):
            text = 'N days after {day}, where N is their "{column}"'
            start = Message("cycle.own-offset", text, day=self.anchor, column=self.offset)
        elif self.offset:
            start = Message("cycle.offset", "{days} after {day}", days=counted(self.offset, "day"), day=self.anchor)
        only = Message("cycle.only", ", which holds only{days}", days=say_days(self.days)) if self.days != "all" else ""
        text = "everyone repeats a cycle of {runs}, counted from {start}{only}"
        return Message("cycle.says", text, runs=joined(runs, ", then "), start=start, only=only)

    def describe(self, term: Term, amount: int, held: str) -> str:
        if term.least is None:
            return Message("cycle.not-free", "has {held}, but this is {cycle_day}", held=held, cycle_day=term.about)
        if held:
            return Message("cycle.beside", "has another duty beside that of {cycle_day}", cycle_day=term.about)
        return Message("cycle.lacks", "lacks the duty of {cycle_day}", cycle_day=term.about)

    def figures(self, problem: RuleContext, person: int, columns: Columns) -> Phase | None:
        offset, staff = read_parameter(self.offset, columns), problem.staff
        if offset is None or staff.people[person].external:
            return None
        return Phase(int(offset), staff.not_expected(person))

    def terms(self, problem: RuleContext, figures: Phase | None) -> Iterator[Term]:
        if figures is None:
            return
        table = problem.table
        for t in table.fitting(self.days):
            place = ((table.days[t] - self.anchor).days - figures.offset_days) % len(self.pattern)
            if (step := self.pattern[place]) == "*" or not table.active & table.between(t, t):
                continue
            duties, held = self._meaning(step)
            cells, about = table.on(t, duties), _say_place(place, duties, held)
            if not held:
                yield Term(self, [any_of(cells)], t, t, most=0, about=about)
            elif cells & table.staffed & ~figures.excused:
                alone = Part(cells, fact=True, unless=table.on(t, self.duties) & ~cells)
                yield Term(self, [alone], t, t, least=1, about=about)
