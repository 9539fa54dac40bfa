"""The one language that rules speak, and that scoring, search and repair read.

A *cell* is one duty on one day, numbered `day * len(duties) + duty`. A set of cells is an int with those bits set,
and so is a person's row of the roster. Counting what someone holds among some cells is then one `&`.
"""

from collections.abc import Iterable, Iterator
from copy import copy
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from planner.rules.base import Rule

PRICE_UNIT = 60_000  # a weight of 1; whole numbers then hold a thousandth of a weight for a minute of an hour
NOBODY = -1  # the owner of a term that is about several people

# Costs are minimised tier by tier. Repairs put tiers of their own into the gaps.
NEVER_TIER, COVER_TIER, MUST_TIER = 0, 10, 20


def bits(mask: int) -> Iterator[int]:
    """The positions of the set bits, lowest first."""
    at = -1
    while mask:
        step = (mask & -mask).bit_length()
        at += step
        mask >>= step
        yield at


def mask_of(positions: Iterable[int]) -> int:
    mask = 0
    for position in positions:
        mask |= 1 << position
    return mask


def mask_or(masks: Iterable[int]) -> int:
    union = 0
    for mask in masks:
        union |= mask
    return union


class Part(NamedTuple):
    """`weight` times the number of `cells` held, summed over `people` (None: the owner of the term).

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
        return int(bool(row & self.cells) and not row & self.unless and all(row & cells for cells in self.also))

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
    with `about`, name the place. A negative price is a reward, and is allowed only where it is linear: parts that
    cannot be negative, and `most` 0.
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
        self.parts = tuple(part for part in parts if part.cells and part.weight)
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

    def breach(self, amount: int) -> int:
        if self.most is not None and amount > self.most:
            return amount - self.most
        return self.least - amount if self.least is not None and amount < self.least else 0

    def price(self, amount: int) -> int:
        steps = self.breach(amount)
        if not steps:
            return 0
        price = self.over if self.most is not None and amount > self.most else self.under
        return price * (self.scale if self.charge == "once" else steps)

    def tolerating(self, amount: int) -> "Term":
        """With the bounds widened to take in this amount, so that only an added breach counts."""
        if not self.breach(amount):
            return self
        term = copy(self)
        term.least = None if self.least is None else min(self.least, amount)
        term.most = None if self.most is None else max(self.most, amount)
        return term

    def counted(self, tier: int) -> "Term":
        """In another tier, at 1 for each unit of breach whatever the rule's weight."""
        term = copy(self)
        term.tier, term.charge = tier, "per-unit"
        term.under = term.over = PRICE_UNIT // self.scale
        return term


Owned = tuple[Term, int]
"""A term and its owner. People to whom a rule gives the same figures share the term itself."""
