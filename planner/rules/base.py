"""What every rule kind has in common."""

from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, ClassVar, Generic, Literal, NamedTuple, Self, TypeVar

from pydantic import Field, model_validator

from planner.fields import Figure, People, Setting, Weight
from planner.people import Columns, number
from planner.results import Level
from planner.terms import COVER_TIER, MUST_TIER, NEVER_TIER, Term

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
        whom = " and ".join(
            f"{column} is {listing(t or 'empty' for t in tests)}" for column, tests in self.people.items()
        )
        said = f"where {whom}, {self.says()}" if whom else self.says()
        notes = [self.level.replace("cover", "before every must rule")]
        if self.level == "prefer":
            notes = [f"{'reward' if self.rewards() else 'cost'} {self.weight:g}"]
            notes += {"once": ["however far off"], "worst": ["for each person's worst"]}.get(self.charge, [])
            notes += [f"tier {self.tier}"] if self.tier > 1 else []
        notes += ["yields in repairs"] if self.yields else ["protected in repairs"] if self.protect else []
        return f"{said[0].upper()}{said[1:]} ({', '.join(notes)})."

    def describe(self, term: Term, amount: int, held: str) -> str:
        """What is wrong at one place. `held` lists the duties involved."""
        bound = (
            f"at most {term.most / term.scale:g}"
            if term.most is not None and amount > term.most
            else f"at least {(term.least or 0) / term.scale:g}"
        )
        return f"{amount / term.scale:g} {term.about}, where it should be {bound}"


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
        return f"{held}, but {self.says()}" if held else self.says()


class ForEachPerson(PersonalRule[int]):
    """A personal rule whose terms differ for everyone."""

    def figures(self, problem: "Problem", person: int, columns: Columns) -> int:
        return person


def read_figure(figure: Figure | None, columns: Columns) -> float | None:
    return number(columns.get(figure, "")) if isinstance(figure, str) else figure


def say_figure(figure: Figure) -> str:
    return f"[{figure}]" if isinstance(figure, str) else f"{figure:g}"


def say_bounds(least: Figure | None, most: Figure | None) -> str:
    if least is not None and most is not None:
        return say_figure(most) if least == most else f"from {say_figure(least)} to {say_figure(most)}"
    return f"at most {say_figure(most)}" if most is not None else f"at least {say_figure(least or 0)}"


def listing(names: Iterable[str], joiner: str = "or") -> str:
    *others, last = list(names) or ["nothing"]
    return f"{', '.join(others)} {joiner} {last}" if others else last


def say_duties(duties: Iterable[str]) -> str:
    duties = list(duties)
    left_out = [word.removeprefix("not ") for word in duties if word.startswith("not ")]
    said = listing(
        [word.replace("any", "any duty") if word == "any" else word for word in duties if not word.startswith("not ")]
        or ["any duty"]
    )
    return f"{said} but {listing(left_out)}" if left_out else said


def say_days(days: str) -> str:
    return "" if days == "all" else f" on days that are {days}"
