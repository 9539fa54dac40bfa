"""What every rule kind has in common."""

from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, ClassVar, Generic, Literal, NamedTuple, Self, TypeVar

from pydantic import Field, model_validator

from planner.fields import Figure, People, Setting, Weight
from planner.people import Columns, number
from planner.results import Level
from planner.terms import COVER_TIER, MUST_TIER, NEVER_TIER, Term
from planner.wording import capitalised, figure, say_people

if TYPE_CHECKING:
    from planner.problem import Problem

Figures = TypeVar("Figures", bound=Hashable)


class Mention(NamedTuple):
    """Something that a rule names under `key`, and that the department must therefore have."""

    key: str
    what: Literal["duties", "days", "column", "figure", "team figure", "duty figure", "counter"]
    value: str


class Rule(Setting):
    name: str = ""
    kind: str
    level: Level = "must"
    weight: Weight = 1
    tier: int = Field(default=1, ge=1, le=9)
    charge: Literal["per-unit", "once", "worst"] = "per-unit"
    yields: bool = Field(default=False, alias="yield")
    protect: bool = False
    enabled: bool = True
    people: People = Field(default_factory=dict)

    DUTY_KEYS: ClassVar[tuple[str, ...]] = ("duties",)
    DAY_KEYS: ClassVar[tuple[str, ...]] = ("days",)
    FIGURE_KEYS: ClassVar[tuple[str, ...]] = ()
    PRIVATE: ClassVar[bool] = False  # it could betray someone's health, so colleagues are not told of it
    STAFFING: ClassVar[bool] = False  # its amount is people missing from their teams, which reports sum up

    @model_validator(mode="after")
    def _level_fits(self) -> Self:
        if self.level == "never" and not self.only_limits():
            raise ValueError("taking someone off a duty could break this rule, so it cannot be never; use level: must")
        if self.level == "never" and (self.yields or self.charge != "per-unit" or not self.weight):
            raise ValueError("a never rule takes no yield, charge or zero weight; remove it, or use level: must")
        if self.level == "cover" and not self.fills():
            raise ValueError("only rules that ask for people on a duty can have level: cover; use level: must")
        if self.rewards() and (self.level != "prefer" or self.protect or self.charge != "per-unit"):
            raise ValueError("a reward needs level: prefer, and takes no protect or charge")
        return self

    @property
    def rank(self) -> int:
        return {"never": NEVER_TIER, "cover": COVER_TIER, "must": MUST_TIER}.get(self.level, MUST_TIER + self.tier)

    @property
    def protected(self) -> bool:
        """Whether a repair avoids adding a breach before it counts changes."""
        return self.level == "never" or self.protect or (self.level == "must" and not self.yields)

    def only_limits(self) -> bool:
        """Whether taking someone off a duty can never break it."""
        return True

    def fills(self) -> bool:
        """Whether falling short of it is an open duty, which a repair mends first."""
        return False

    def rewards(self) -> bool:
        return False

    def listed(self) -> bool:
        """Whether its costs are breaches that a scheduler wants to see one by one."""
        return not self.rewards()

    def reach_days(self) -> int:
        """How many days beyond a period it looks."""
        return 4

    def joint_terms(self, problem: "Problem") -> Iterable[Term]:
        """Its terms about several people."""
        return ()

    def unavoidable(self, problem: "Problem") -> float:
        """How much of it no roster can keep."""
        return 0

    def mentions(self) -> Iterator[Mention]:
        for column in self.people:
            yield Mention("people", "column", column)
        for key in self.DUTY_KEYS:
            yield from (Mention(key, "duties", word) for word in getattr(self, key, None) or ())
        for key in self.DAY_KEYS:
            if days := getattr(self, key, None):
                yield Mention(key, "days", days)
        for key in self.FIGURE_KEYS:
            if isinstance(figure := getattr(self, key), str):
                yield Mention(key, "figure", figure)

    def says(self) -> str:
        """What it asks, as a clause."""
        raise NotImplementedError

    def sentence(self) -> str:
        """The rule read back in plain words."""
        level = {"never": "never broken", "cover": "left open only if nobody can", "must": "must hold if it can"}
        notes = [level.get(self.level, f"a {'reward' if self.rewards() else 'preference'} of weight {self.weight:g}")]
        notes += [f"in tier {self.tier}"] if self.level == "prefer" and self.tier > 1 else []
        notes += {"once": ["counted once however far off"], "worst": ["only the worst counts"]}.get(self.charge, [])
        notes += ["yields in repairs"] if self.yields else ["protected in repairs"] if self.protect else []
        return f"{capitalised(self.clause())} ({'; '.join(notes)})."

    def clause(self) -> str:
        """What it asks, and of whom."""
        return f"among those {say_people(self.people)}, {self.says()}" if self.people else self.says()

    def describe(self, term: Term, amount: int, held: str) -> str:
        """What is wrong at one place. `held` lists the duties involved."""
        return f"has {figure(amount / term.scale)} {term.about}, {missed_bound(term, amount)}"

    def absentees(self, problem: "Problem", term: Term) -> frozenset[int]:
        """Those whose absence has tightened the term's bounds."""
        return frozenset()

    def row_faults(self, columns: Columns) -> Iterable[tuple[str, str]]:
        """Column and message for each figure in a row of people.csv that the rule cannot work with."""
        return ()


class PersonalRule(Rule, Generic[Figures]):
    """A rule about one person at a time. People with the same figures share the same terms."""

    def figures(self, problem: "Problem", person: int, columns: Columns) -> Figures:
        """All that `terms` needs to know of the person."""
        raise NotImplementedError

    def terms(self, problem: "Problem", figures: Figures) -> Iterable[Term]:
        raise NotImplementedError


class SameForAll(PersonalRule[None]):
    """A personal rule without figures, whose breach is best told by the duties that clash."""

    def figures(self, problem: "Problem", person: int, columns: Columns) -> None:
        return None

    def describe(self, term: Term, amount: int, held: str) -> str:
        return f"has {held}, but the rule is that {self.says()}"


class ForEachPerson(PersonalRule[int]):
    """A personal rule whose terms differ for everyone."""

    def figures(self, problem: "Problem", person: int, columns: Columns) -> int:
        return person


def read_figure(figure: Figure | None, columns: Columns) -> float | None:
    return number(columns.get(figure, "")) if isinstance(figure, str) else figure


def missed_bound(term: Term, amount: int) -> str:
    over = term.most is not None and amount > term.most
    bound = figure(((term.most if over else term.least) or 0) / term.scale)
    if term.least == term.most:
        return f"where the target is {bound}"
    return f"where the {'limit' if over else 'minimum'} is {bound}"


def check_bounds(least: Figure | None, most: Figure | None) -> None:
    if least is None and most is None:
        raise ValueError("give least, most or both")
    if isinstance(least, int | float) and isinstance(most, int | float) and least > most:
        raise ValueError(f"least ({least:g}) is above most ({most:g}); change one")


def crossed_bounds(least: Figure | None, most: Figure | None, columns: Columns) -> Iterator[tuple[str, str]]:
    low, high = read_figure(least, columns), read_figure(most, columns)
    if low is not None and high is not None and low > high:
        column = least if isinstance(least, str) else str(most)
        yield column, f"the minimum ({low:g}) is above the maximum ({high:g}). Change one."
