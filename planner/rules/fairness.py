"""Rules that keep people near their fair share of a counter, as corrected by the ledger."""

import math
from collections.abc import Hashable, Iterator
from functools import lru_cache
from typing import ClassVar, Literal

from pydantic import Field

from planner.domain import Level, Message, Period, joined
from planner.domain.fields import Duties, Names, Text
from planner.indexing import mask_or
from planner.rules.base import Part, RuleContext, Term, missed_bound
from planner.rules.personal import ForEachPerson
from planner.wording import listing, one_duty, say_number, some_duties

ROUNDING = 1e-7
BENDS = 4  # a square is followed for so many duties to each side of the aim, and is straight from there


def _parts(problem: RuleContext, counter: str, cells: int) -> tuple[list[Part], int]:
    """The counter's amount among these cells, and how many steps of it make a unit."""
    if problem.shares.fairness.counters[counter].measure != "hours":
        return [Part(cells)], 1
    lengths = {minutes: cells & same for minutes, same in problem.table.by_length.items() if cells & same}
    step = math.gcd(60, *lengths)
    return [Part(same, minutes // step) for minutes, same in lengths.items()], 60 // step


def _counted(problem: RuleContext, counter: str, period: Period, person: int) -> int:
    pools = problem.shares.merged_pools(counter, period)
    return mask_or(problem.shares.counted(pool, person) for pool in pools if person in pool.weights)


@lru_cache(maxsize=1024)
def _say_counters(counters: Names, duty: str = "") -> str:
    names = listing((f'"{name}"' for name in counters), "plus")
    return Message("share.duty", "{duty} under {counters}", duty=duty, counters=names) if duty else names


class _Fair(ForEachPerson):
    """The base of the rules that hold each person to their fair share of some counters."""

    COUNTER_KEYS: ClassVar[tuple[str, ...]] = ("counter",)

    def only_limits(self) -> bool:
        return False


class Share(_Fair):
    """Keeps everyone near their target: from it rounded up less `below`, to it rounded down plus `above`."""

    kind: Literal["share"] = "share"
    counter: Names = Field(min_length=1)  # several are added up
    duties: Duties = ("any",)
    each_duty: bool = False
    below: int = Field(default=1, ge=0)
    above: int = Field(default=1, ge=0)

    FOLLOWS_PRESENCE = True

    def says(self) -> str:
        text = "everyone is at most {below} below and {above} above their fair share of {counters}"
        said = [Message("share.says", text, below=self.below, above=self.above, counters=_say_counters(self.counter))]
        if self.each_duty:
            said.append(Message("share.each", "counting each {one_duty} apart", one_duty=one_duty(self.duties)))
        elif (duties := some_duties(self.duties)) != "duties":
            said.append(Message("share.only", "counting {some_duties}", some_duties=duties))
        return joined(said, ", ")

    def describe(self, term: Term, amount: int, held: str) -> str:
        had, bound = say_number(amount / term.scale), missed_bound(term, amount)
        text = "has {number} of {counters}, {bound} for a fair share"
        return Message("share.missed", text, number=had, counters=term.about, bound=bound)

    def terms(self, problem: RuleContext, figures: int) -> Iterator[Term]:
        table, shares = problem.table, problem.shares
        chosen = table.cells(self.duties)
        for period in table.periods:
            owed = [
                (pool, shares.targets(name, period)[pool.duty][figures])
                for name in self.counter
                for pool in shares.pools(name, period)
                if figures in pool.weights and pool.cells & chosen
            ]
            # Someone who takes no share of one of the counters has no band for their sum.
            if {pool.counter for pool, _ in owed} != {name for name in self.counter if shares.pools(name, period)}:
                continue
            for duty in dict.fromkeys(pool.duty if self.each_duty else "" for pool, _ in owed):
                some = [(pool, target) for pool, target in owed if duty in ("", pool.duty)]
                target = sum(target for _, target in some)
                cells = mask_or(shares.counted(pool, figures) for pool, _ in some)
                parts, scale = _parts(problem, self.counter[0], cells)
                least, most = math.ceil(target - ROUNDING) - self.below, math.floor(target + ROUNDING) + self.above
                about = _say_counters(self.counter, duty)
                least, most = min(least, most) * scale, max(least, most) * scale
                yield Term(self, parts, *table.numbers(period), least=least, most=most, about=about, scale=scale)


class Balance(_Fair):
    """Pulls everyone to their target by the square of the distance, so that two people 1 off beat one person 2 off."""

    kind: Literal["balance"] = "balance"
    level: Level = "prefer"
    counter: Text
    remember: bool = True  # False: this period's share, whatever the ledger says
    needs_ledger: bool = False  # True: it rests until the ledger has an entry

    def model_post_init(self, context: object) -> None:
        if self.level != "prefer" or self.protect or self.charge != "per-unit":
            raise ValueError("a balance is a plain prefer rule; for a firm band use kind: share")

    def listed(self) -> bool:
        return False

    def says(self) -> str:
        text = 'everyone is as near as can be to their fair share of "{counter}"'
        said = [
            Message("balance.says", text, counter=self.counter),
            Message("balance.remembers", "corrected by the ledger")
            if self.remember
            else Message("balance.forgets", "in this period alone"),
        ]
        if self.needs_ledger:
            said.append(Message("balance.waits", "once the ledger has entries"))
        return joined(said, ", ")

    def inputs(self, problem: RuleContext, figures: int) -> Hashable:
        return tuple(self._squares(problem, figures))

    def _squares(self, problem: RuleContext, figures: int) -> Iterator[tuple[Period, int, int, int, tuple[float, ...]]]:
        """For each period: the cells, the centre, one duty's amount, and the slopes over the first on each side."""
        shares = problem.shares
        for period in problem.table.periods:
            aim = shares.aims(self.counter, period, remember=self.remember).get(figures)
            if aim is None or (self.needs_ledger and not shares.balances(period)):
                continue
            cells = _counted(problem, self.counter, period, figures)
            _, scale = _parts(problem, self.counter, cells)
            step, aim = max(1, round(shares.unit(self.counter) * scale)), aim * scale
            centre = min(max(0, round(aim)), round(shares.size(self.counter, cells) * scale))
            off = (centre - aim) / step
            yield period, cells, centre, step, (round(max(0, 1 - 2 * off), 2), round(max(0, 1 + 2 * off), 2))

    def terms(self, problem: RuleContext, figures: int) -> Iterator[Term]:
        for period, cells, centre, step, slopes in self._squares(problem, figures):
            (parts, scale), (first, last) = _parts(problem, self.counter, cells), problem.table.numbers(period)
            for bend in range(BENDS):
                under, over = (slope * scale / step for slope in ((2, 2) if bend else slopes))  # 2 more with each duty
                least, most = centre - bend * step, centre + bend * step
                yield Term(self, parts, first, last, least=least, most=most, under=under, over=over, scale=scale)


class Ratio(_Fair):
    """A person's duties of two counters stand to each other as the department's do."""

    kind: Literal["ratio"] = "ratio"
    level: Level = "prefer"
    counter: Text
    to: Text

    COUNTER_KEYS: ClassVar = ("counter", "to")

    def listed(self) -> bool:
        return self.level != "prefer"

    def says(self) -> str:
        text = 'everyone has "{counter}" and "{other}" in the same proportion as the department'
        return Message("ratio.says", text, counter=self.counter, other=self.to)

    def describe(self, term: Term, amount: int, held: str) -> str:
        off = say_number(term.breach(amount) / term.scale)
        text = 'has "{counter}" and "{other}" out of proportion by {number}'
        return Message("ratio.off", text, counter=self.counter, other=self.to, number=off)

    def terms(self, problem: RuleContext, figures: int) -> Iterator[Term]:
        shares, names, scale = problem.shares, (self.counter, self.to), 20
        for period in problem.table.periods:
            first, second = (sum(pool.planned for pool in shares.pools(name, period)) for name in names)
            aims = [shares.aims(name, period, remember=True).get(figures) for name in names]
            if not first or not second or aims[0] is None or aims[1] is None:
                continue
            weights = round(scale * second / (first + second)), -round(scale * first / (first + second))
            cells = [_counted(problem, name, period, figures) for name in names]
            aim = round(weights[0] * aims[0] + weights[1] * aims[1])
            first, last = problem.table.numbers(period)
            yield Term(self, map(Part, cells, weights), first, last, least=aim, most=aim, scale=scale)
