"""What a rule is, and the terms that it yields: the one language that scoring, search and repair read.

A rule makes terms and each term names its rule, so the two share a module.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from copy import copy
from datetime import date
from itertools import pairwise
from typing import ClassVar, Literal, NamedTuple, Protocol, Self

from pydantic import Field, model_validator

from planner.domain import Columns, Level, Message
from planner.domain.department import BaseSituation
from planner.domain.fields import People, Setting, Text, Weight
from planner.domain.policy import Counter
from planner.fairness.shares import Shares
from planner.indexing import ShiftIndex, Staff
from planner.indexing.clashes import Clashes
from planner.wording import capitalised, labelled, say_number, say_people

PRICE_UNIT = 60_000  # a weight of 1; whole numbers then hold a thousandth of a weight for a minute of an hour
NOBODY = -1  # the owner of a term that is about several people

# Costs are minimised tier by tier. Repairs put tiers of their own into the gaps.
NEVER_TIER, COVER_TIER, MUST_TIER = 0, 10, 20

# A square is exact at these breaches, in units, and straight between and beyond them. Each is a term for the solvers.
EXACT_SQUARE = 12
_KNOTS = (*range(EXACT_SQUARE + 1), 16, 24, 32, 48, 64, 96)
_SLOPES = [low + high for low, high in pairwise(_KNOTS)]
_BENDS = [(knot, slope - before) for knot, before, slope in zip(_KNOTS, [0, *_SLOPES], _SLOPES, strict=False)]


class Part(NamedTuple):
    """One summand of a term: `weight` times the number of `cells` held by `people` (None: the term's owner).

    A `fact` counts 1 instead for each person who holds any of `cells`, any of each of `also`, and none of `unless`.
    """

    cells: int
    weight: int = 1
    people: frozenset[int] | None = None
    fact: bool = False
    also: tuple[int, ...] = ()
    unless: int = 0

    def value(self, row: int) -> int:
        if not self.fact:
            return (row & self.cells).bit_count()
        if not row & self.cells or row & self.unless:
            return 0
        return int(all(row & cells for cells in self.also)) if self.also else 1

    @property
    def reach(self) -> int:
        """Every cell on which the value depends."""
        cells = self.cells | self.unless if self.unless else self.cells
        for more in self.also:
            cells |= more
        return cells


def any_of(cells: int, weight: int = 1, people: frozenset[int] | None = None) -> Part:
    return Part(cells, weight, people, fact=True)


class Term:
    """A sum of parts, bounds on it, and the price of each step below (`under`) or above (`over`) them.

    `scale` steps make one unit of the rule, as 60 minutes make an hour. `first` and `last` are day numbers that,
    with `about`, name the place. An `about` with words in it is a message that many terms share. A negative price is
    a reward, and is allowed only where it is linear: parts that cannot take the sum below `most`.
    """

    __slots__ = (
        "about", "cells", "charge", "first", "last", "least", "most", "over", "parts", "room", "rule", "scale", "tier",
        "under",
    )  # fmt: skip

    def __init__(
        self,
        rule: "Rule",
        parts: Iterable[Part],
        first: int,
        last: int,
        *,
        least: int | None = None,
        most: int | None = None,
        about: str = "",
        under: float = 1,
        over: float = 1,
        scale: int = 1,
    ) -> None:
        self.rule, self.first, self.last, self.about = rule, first, last, about
        self.parts = tuple([part for part in parts if part.cells and part.weight])
        self.least, self.most, self.scale = least, most, scale
        self.tier: int = rule.rank
        self.charge: str = rule.charge
        price = rule.weight * PRICE_UNIT / scale
        self.under, self.over = round(price * under), round(price * over)
        cells = gaining = heaviest = 0
        simple = least is None and most is not None
        for part in self.parts:
            cells |= part.reach
            if part.weight > 0:
                simple = simple and not gaining & part.cells
                gaining |= part.cells
                heaviest = max(heaviest, part.weight)
        self.cells = cells
        # An owner who holds no more than this many of the cells cannot break the term, which spares most sums.
        self.room = (most or 0) // max(heaviest, 1) if simple else -1

    def __copy__(self) -> "Term":
        """The general way takes several times as long, and a repair makes thousands."""
        term = Term.__new__(Term)
        term.rule, term.parts, term.cells, term.room = self.rule, self.parts, self.cells, self.room
        term.first, term.last, term.about, term.tier = self.first, self.last, self.about, self.tier
        term.least, term.most, term.scale = self.least, self.most, self.scale
        term.under, term.over, term.charge = self.under, self.over, self.charge
        return term

    def breach(self, amount: int) -> int:
        if self.most is not None and amount > self.most:
            return amount - self.most
        return self.least - amount if self.least is not None and amount < self.least else 0

    def is_broken_by(self, row: int) -> bool:
        """For a term of one person."""
        return bool(self.breach(sum(part.weight * part.value(row) for part in self.parts)))

    def alike(self, cells: int) -> list[int]:
        """The cells in groups, within each of which it cannot tell one from another."""
        groups = [cells] if cells else []
        for mask in (mask for part in self.parts for mask in (part.cells, part.unless, *part.also) if mask):
            groups = [half for group in groups for half in (group & mask, group & ~mask) if half]
        return groups

    def price(self, amount: int) -> int:
        steps = self.breach(amount)
        if not steps:
            return 0
        price = self.over if self.most is not None and amount > self.most else self.under
        if self.charge == "squared":
            return price * sum(rise * max(0, steps - knot * self.scale) for knot, rise in _BENDS)
        return price * (self.scale if self.charge == "once" else steps)

    def pieces(self) -> list["Term"]:
        """For the solvers, which know no squares: terms with straight prices that add up to this one's."""
        if self.charge != "squared":
            return [self]
        ends = [
            part.weight
            * (1 if part.fact else part.cells.bit_count())
            * (1 if part.people is None else len(part.people))
            for part in self.parts
        ]
        lowest, highest = sum(min(0, end) for end in ends), sum(max(0, end) for end in ends)
        pieces = []
        for knot, rise in _BENDS:
            piece, beyond = copy(self), knot * self.scale
            piece.least = None if self.least is None or self.least - beyond <= lowest else self.least - beyond
            piece.most = None if self.most is None or self.most + beyond >= highest else self.most + beyond
            if piece.least is None and piece.most is None:
                break
            piece.charge, piece.under, piece.over = "per-unit", self.under * rise, self.over * rise
            pieces.append(piece)
        return pieces

    def tolerating(self, amount: int) -> "Term":
        """With the bounds widened to take in this amount, so that only an added breach counts."""
        if not self.breach(amount):
            return self
        term = copy(self)
        term.least = None if self.least is None else min(self.least, amount)
        term.most = None if self.most is None else max(self.most, amount)
        return term

    def tolerating_only(self, held: int) -> "Term":
        """For a term that the cells `held` breach: one that allows that clash, and no other."""
        term, amount = copy(self), sum(part.weight * part.value(held) for part in self.parts)
        others = self.cells & ~held
        term.parts = (*self.parts, any_of(others, amount - (self.most or 0))) if others else self.parts
        term.most, term.room = amount, -1
        return term

    def counted(self, tier: int) -> "Term":
        """In another tier, at 1 for each unit of breach whatever the rule's weight."""
        term = copy(self)
        term.tier, term.charge = tier, "per-unit"
        term.under = term.over = PRICE_UNIT // self.scale
        return term


Owned = tuple[Term, int]
"""A term and its owner. People to whom a rule gives the same parameters share the term itself."""


class RuleContext(Protocol):
    """All that a rule may know of the problem for which it makes terms."""

    table: ShiftIndex
    staff: Staff
    left_midway: list[int]

    @property
    def situation(self) -> BaseSituation: ...
    @property
    def shares(self) -> Shares: ...
    @property
    def held(self) -> list[int]: ...
    @property
    def takers(self) -> list[frozenset[int]]: ...
    def seats(self, cell: int) -> tuple[int, int | None]: ...
    def seating(self) -> Hashable: ...
    def clashes(self, person: int) -> Clashes: ...


class Mention(NamedTuple):
    """Something that a rule names under `key`, and that the department must therefore have."""

    key: str
    what: Literal["duties", "days", "column", "duty column", "figure", "team figure", "duty figure", "counter"]
    value: str


_CHARGES = {
    "once": "counted once however far off",
    "worst": "only the worst counts",
    "squared": "its cost grows with the square",
}


class Rule(Setting):
    """The base of every rule kind: the keys that all share, and what the engine may ask of one."""

    name: str = ""
    kind: str
    level: Level = "must"
    weight: Weight = 1
    tier: int = Field(default=1, ge=1, le=9)
    charge: Literal["per-unit", "once", "worst", "squared"] = "per-unit"
    yields: bool = Field(default=False, alias="yield")
    protect: bool = False
    enabled: bool = True
    people: People = Field(default_factory=dict)
    starts: date | None = Field(default=None, alias="from")
    until: date | None = None
    label: Text = ""  # what people read in place of its name

    DUTY_KEYS: ClassVar[tuple[str, ...]] = ("duties",)
    PEOPLE_KEYS: ClassVar[tuple[str, ...]] = ("people",)
    DAY_KEYS: ClassVar[tuple[str, ...]] = ("days",)
    FIGURE_KEYS: ClassVar[tuple[str, ...]] = ()
    COUNTER_KEYS: ClassVar[tuple[str, ...]] = ()
    PRIVATE: ClassVar[bool] = False  # it could betray someone's health, so colleagues are not told of it
    STAFFING: ClassVar[bool] = False  # its amount is people missing from their teams, which reports sum up
    FILLS_SEATS: ClassVar[bool] = False  # each term is the people that one duty needs, so a shortfall is an open seat
    CAPS_SEATS: ClassVar[bool] = False  # it forbids more people on a duty than the duty takes
    UNAVAILABILITY: ClassVar[bool] = False  # it only restates who is away, restricted or unqualified
    BINDS_LOCUMS: ClassVar[bool] = False  # a duty that breaks it all by itself is ruled out for a locum too
    NAMES_UNIT: ClassVar[bool] = False  # the `about` of its terms is the unit of their amounts
    FOLLOWS_PRESENCE: ClassVar[bool] = False  # its bounds rise with the days that someone is present
    OWED_DUTIES: ClassVar[bool] = False  # its amount is duties over or under what people owe
    CLASHES: ClassVar[bool] = False  # its breach is between certain duties, and one with another duty is a new breach
    OFF_IDEAL: ClassVar[bool] = False  # its amount is duties that lie outside the ideal schedule
    ERGONOMIC: ClassVar[bool] = False  # it keeps its `duties` apart as heavy ones, which takes spare capacity
    HEADCOUNT: ClassVar[bool] = False  # each term is the least number of people of one workplace or placement
    SHORTFALL: ClassVar[bool] = False  # in a workplace its breach is a lack of people, which every repair makes good
    SEQUENCE: ClassVar[bool] = False  # it is about runs, blocks or cycles, to which a call-in is still the reserve
    BLOCK: ClassVar[bool] = False  # its terms tie a person's duties together, so a substitute takes the rest of them
    WANTS_SUBSTITUTES: ClassVar[bool] = False  # it is judged by the substitute lists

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

    @model_validator(mode="after")
    def _dates_fit(self) -> Self:
        if self.starts and self.until and self.until < self.starts:
            raise ValueError(f"until ({self.until}) is before from ({self.starts}); mend one of the dates")
        if self.dated and self.FILLS_SEATS:
            raise ValueError("cover takes no dates; give them in a duty's needs, such as {from 2027-02-01: 2, all: 1}")
        return self

    @property
    def dated(self) -> bool:
        return bool(self.starts or self.until)

    @property
    def rank(self) -> int:
        return {"never": NEVER_TIER, "cover": COVER_TIER, "must": MUST_TIER}.get(self.level, MUST_TIER + self.tier)

    @property
    def protected(self) -> bool:
        """Whether a repair avoids adding a breach before it counts changes."""
        return self.level == "never" or self.protect or (self.level == "must" and not self.yields)

    @property
    def exclusive_per(self) -> str | None:
        """`day` or `moment`, if each of its terms is a set of duties of which a person may then have only one."""
        return None

    def binds_all(self, per: str) -> bool:
        """Whether it keeps everyone, without fail, to one duty of any kind a `day` or at a `moment`."""
        return False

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

    def keeps_to_months(self) -> bool:
        """Whether each of its terms lies within a calendar month, however far `reach_days` is."""
        return False

    def joint_terms(self, problem: RuleContext) -> Iterable[Term]:
        """Its terms about several people."""
        return ()

    def joint_inputs(self, problem: RuleContext) -> Hashable:
        """All that `joint_terms` reads of the roster, the facts and the balances. While it is equal, they are kept."""
        return object()

    def substitutes_wanted(self, problem: RuleContext) -> dict[int, int]:
        """By cell. No term can say who could stand in, so a plan and a score see to these, and a repair does not."""
        return {}

    def unavoidable(self, problem: RuleContext) -> float:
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
            if isinstance(column := getattr(self, key), str):
                yield Mention(key, "figure", column)
        for key in self.COUNTER_KEYS:
            names = getattr(self, key)
            yield from (Mention(key, "counter", name) for name in ([names] if isinstance(names, str) else names))

    def says(self) -> str:
        """What it asks, as a clause."""
        raise NotImplementedError

    def sentence(self) -> str:
        """The rule read back in plain words."""
        level = {"never": "never broken", "cover": "left open only if nobody can", "must": "must hold if it can"}
        notes = [level.get(self.level, f"a {'reward' if self.rewards() else 'preference'} of weight {self.weight:g}")]
        notes += [f"{word} {day}" for word, day in (("from", self.starts), ("until", self.until)) if day]
        notes += [f"in tier {self.tier}"] if self.level == "prefer" and self.tier > 1 else []
        notes += [_CHARGES[self.charge]] if self.charge in _CHARGES else []
        notes += ["yields in repairs"] if self.yields else ["protected in repairs"] if self.protect else []
        return f"{capitalised(self.clause())} ({'; '.join(notes)})."

    def clause(self) -> str:
        """What it asks, and of whom."""
        if not self.people:
            return self.says()
        return Message("rule.among", "among those {whose}, {says}", whose=say_people(self.people), says=self.says())

    def describe(self, term: Term, amount: int, held: str) -> str:
        """What is wrong at one place. `held` lists the duties involved."""
        had, bound = say_number(amount / term.scale), missed_bound(term, amount)
        return Message("rule.missed", "has {number} {unit}, {bound}", number=had, unit=term.about, bound=bound)

    def subject(self, term: Term) -> str:
        """What one of its terms about several people is about."""
        return labelled(term.about)

    def absentees(self, problem: RuleContext, term: Term) -> frozenset[int]:
        """Those whose absence has tightened the term's bounds."""
        return frozenset()

    def counter_faults(self, counters: Mapping[str, Counter]) -> Iterable[str]:
        """A message for each counter that it names and cannot work with."""
        return ()

    def row_faults(self, columns: Columns) -> Iterable[tuple[str, str]]:
        """Column and message for each number in a row of people.csv that the rule cannot work with."""
        return ()


def missed_bound(term: Term, amount: int) -> str:
    over = term.most is not None and amount > term.most
    bound = say_number(((term.most if over else term.least) or 0) / term.scale)
    if term.least == term.most:
        return Message("missed.target", "where the target is {number}", number=bound)
    if over:
        return Message("missed.limit", "where the limit is {number}", number=bound)
    return Message("missed.minimum", "where the minimum is {number}", number=bound)


def against_the_rule(rule: Rule, held: str) -> str:
    """For a breach that is best told by the duties that clash."""
    return Message("rule.against", "has {held}, but the rule is that {clause}", held=held, clause=rule.clause())
