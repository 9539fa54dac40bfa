"""Puts the prices of all tiers on the one scale that the compiled search works with."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from planner.model import Cost
from planner.rules import COVER_TIER, MUST_TIER
from planner.search.task import PlanningTask

COVER_OVER_MUST = 50


@dataclass(frozen=True)
class Energy:
    """The scale. `small` and `large` are a duty's usual least and greatest cost in the first priced tier."""

    of_tier: tuple[float, ...]  # for a firm tier, the energy of being one duty out; otherwise a factor on prices
    firm_tiers: int
    small: float
    large: float
    finest: float  # the smallest that matters in any tier

    def rise(self, before: Cost, after: Cost) -> float:
        """By the first tier that differs. A rise in a firm one has no price."""
        for tier, ((_, old), (_, new)) in enumerate(zip(before, after, strict=True)):
            if new != old:
                return (new - old) * (math.inf if tier < self.firm_tiers else self.of_tier[tier])
        return 0


def energy_of(task: PlanningTask) -> Energy:
    prices: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for term, times in Counter(term for term, _ in task.terms if term.tier > MUST_TIER).items():
        step = term.scale if term.charge == "once" else max((abs(part.weight) for part in term.parts), default=0)
        for price, bound in ((term.under, term.least), (term.over, term.most)):
            if price and step and bound is not None:
                prices[term.tier][abs(price) * step] += times
    factors, large, finest = [], 1.0, 1.0
    for number, tier in enumerate(tier for tier in task.tiers if tier > MUST_TIER):
        ordered = sorted(prices[tier].elements()) or [1]
        low, high = ordered[len(ordered) // 10], ordered[-1]
        # The first tier's small price is 1. The dearest of a later tier is well below the cheapest before it.
        factors.append(finest / 2 / high if number else 1 / low)
        large, finest = large if number else high / low, low * factors[-1]
    # One more duty can bend many `must` terms at once, and must still be worth giving.
    above_must = COVER_OVER_MUST if {COVER_TIER, MUST_TIER} <= set(task.tiers) else 1
    firm = [1.5 * large * (above_must if tier < MUST_TIER else 1) for tier in task.firm_tiers]
    return Energy((*firm, *factors), len(firm), small=1.0, large=large, finest=finest)
