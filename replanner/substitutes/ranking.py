"""Who is next for a duty: by their wish for that day, and then by the ledger."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cached_property

from planner.domain import Message
from planner.indexing import Wish, bits
from planner.model import Problem

ASKED, INDIFFERENT, RELUCTANT = range(3)
_SAID = {
    ASKED: Message("wish.asked", "asked for it"),
    INDIFFERENT: Message("wish.none", "has no wish for that day"),
    RELUCTANT: Message("wish.spared", "asked to be spared that day"),
}


class Ranking:
    """Orders people for a duty. Balances are those at the end of its period, as the problem's roster has it."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.shares = problem, problem.shares
        table, counters = problem.table, self.shares.fairness.counters
        self._period_number = {table.day_number[day]: n for n, one in enumerate(table.periods) for day in one.days}
        self._counted = [(n, set(bits(self.shares.cells(n)))) for n, c in counters.items() if c.measure != "wishes"]
        self._wishes: defaultdict[int, list[tuple[int, Wish]]] = defaultdict(list)  # by day
        for p, wishes in enumerate(problem.staff.wishes):
            for wish in wishes:
                self._wishes[wish.day].append((p, wish))
        self._ahead: dict[tuple[int, tuple[str, ...]], list[float]] = {}

    def _groups(self, cell: int) -> dict[int, int]:
        """ASKED or RELUCTANT, for those with a wish about the duty. Asking outweighs a "please not" for the day."""
        bit, groups = 1 << cell, dict[int, int]()
        for p, wish in self._wishes[cell // self.problem.table.width]:
            if wish.cells & bit and groups.get(p) != ASKED:
                groups[p] = ASKED if wish.wanted else RELUCTANT
        return groups

    def ahead(self, cell: int) -> list[float]:
        """By person, how many duties they are ahead of their share in the counters that this duty adds to."""
        table, shares = self.problem.table, self.shares
        key = self._period_number[cell // table.width], tuple(n for n, cells in self._counted if cell in cells)
        if key not in self._ahead:
            closing = shares.closing(table.periods[key[0]])
            totals = [(shares.totals(name, closing), shares.unit(name)) for name in key[1]]
            people = range(len(self.problem.staff.people))
            self._ahead[key] = [round(sum(total[p] / unit for total, unit in totals), 6) for p in people]
        return self._ahead[key]

    def room(self, person: int) -> list[tuple[int, int]]:
        """The cells of each counter of duties, and how many more of them keep the person within `most_ahead`."""
        most = self.shares.fairness.most_ahead or 0
        return [(cells, max(0, math.floor(most - balances[person]))) for cells, balances in self._capped]

    @cached_property
    def _capped(self) -> list[tuple[int, Mapping[int, float]]]:
        table, shares = self.problem.table, self.shares
        if not shares.fairness.most_ahead:
            return []
        balances = defaultdict(float, shares.closing(table.periods[-1]))
        for account, amount in self.problem.situation.next_balances.items():
            balances[account] += amount
        names = (name for name, counter in shares.fairness.counters.items() if counter.measure == "duties")
        return [(shares.cells(name) & table.active, shares.totals(name, balances)) for name in names]

    def ordered(self, cell: int, people: Collection[int]) -> list[int]:
        if len(people) < 2:
            return list(people)
        groups, ahead = self._groups(cell), self.ahead(cell)
        return sorted(people, key=lambda p: (groups.get(p, INDIFFERENT), ahead[p], p))

    def grounds(self, person: int, cell: int) -> Message:
        """As a clause, what puts the person where they are in the order."""
        ahead, wish = round(self.ahead(cell)[person], 1), _SAID[self._groups(cell).get(person, INDIFFERENT)]
        if not ahead:
            return Message("grounds.even", "{wish}, and is at a fair share of such duties", wish=wish)
        if ahead > 0:
            return Message(
                "grounds.above", "{wish}, and is {n:g} above a fair share of such duties", wish=wish, n=ahead
            )
        return Message("grounds.below", "{wish}, and is {n:g} below a fair share of such duties", wish=wish, n=-ahead)
