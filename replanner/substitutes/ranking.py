"""Who is next for a duty: by their wish for that day, and then by the ledger."""

import math
from collections.abc import Collection, Mapping
from functools import cached_property

from planner.domain import Message
from planner.indexing import bits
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
        self._counted = [(n, self.shares.cells(n)) for n, c in counters.items() if c.measure != "wishes"]
        self._wished = problem.staff.memo.of("wishes by cell", self._wishes_by_cell)
        self._keys = problem.staff.memo.of("ranking keys", dict[int, tuple[int, tuple[str, ...]]])
        self._turns: dict[tuple[int, tuple[str, ...]], list[int]] = {}
        self._ahead: dict[tuple[int, tuple[str, ...]], list[float]] = {}

    def _wishes_by_cell(self) -> dict[int, dict[int, int]]:
        """ASKED or RELUCTANT, for those with a wish about the duty. Asking outweighs a "please not" for the day."""
        staff, groups = self.problem.staff, dict[int, dict[int, int]]()
        for wanted, group in ((False, RELUCTANT), (True, ASKED)):
            for p in range(len(staff.people)):
                for cell in bits(staff.wished(p, wanted=wanted)):
                    groups.setdefault(cell, {})[p] = group
        return groups

    def _groups(self, cell: int) -> Mapping[int, int]:
        return self._wished.get(cell, {})

    def _key(self, cell: int) -> tuple[int, tuple[str, ...]]:
        """The duty's period, and the counters that it adds to."""
        if cell not in self._keys:
            counters = tuple(name for name, cells in self._counted if cells >> cell & 1)
            self._keys[cell] = self._period_number[cell // self.problem.table.width], counters
        return self._keys[cell]

    def ahead(self, cell: int) -> list[float]:
        """By person, how many duties they are ahead of their share in the counters that this duty adds to."""
        table, shares = self.problem.table, self.shares
        if (key := self._key(cell)) not in self._ahead:
            totals = [(shares.standing(name, table.periods[key[0]]), shares.unit(name)) for name in key[1]]
            people = range(len(self.problem.staff.people))
            self._ahead[key] = [round(sum(total[p] / unit for total, unit in totals), 6) for p in people]
        return self._ahead[key]

    def room(self, person: int) -> list[tuple[int, int]]:
        """The cells of each counter of duties, and how many more of them keep the person within `most_ahead`."""
        most = self.shares.fairness.most_ahead or 0
        return [(cells, max(0, math.floor(most - balances[person]))) for cells, balances in self._capped]

    @cached_property
    def _capped(self) -> list[tuple[int, list[float]]]:
        table, shares = self.problem.table, self.shares
        if not shares.fairness.most_ahead:
            return []
        found, people = [], range(len(self.problem.staff.people))
        for name in (name for name, counter in shares.fairness.counters.items() if counter.measure == "duties"):
            now, later = shares.standing(name, table.periods[-1]), self.problem.situation.next_balances
            ahead = shares.totals(name, later)
            found.append((shares.cells(name) & table.active, [round(now[p] + ahead[p], 9) for p in people]))
        return found

    def turns(self, cell: int) -> list[int]:
        """Everyone, by their shares alone. Duties with the same counters have the very same list."""
        if (key := self._key(cell)) not in self._turns:
            ahead = self.ahead(cell)
            self._turns[key] = sorted(range(len(ahead)), key=ahead.__getitem__)
        return self._turns[key]

    def is_wished(self, cell: int) -> bool:
        """Whether anyone has a wish for or against the duty."""
        return cell in self._wished

    def by_wishes(self, cell: int, people: list[int]) -> list[int]:
        """People who are in the order of their turns, with those who asked put first and the reluctant last."""
        groups = self._groups(cell)
        return sorted(people, key=lambda p: groups.get(p, INDIFFERENT))

    def ordered(self, cell: int, people: Collection[int]) -> list[int]:
        if len(people) < 2:
            return list(people)
        return self.by_wishes(cell, sorted(sorted(people), key=self.ahead(cell).__getitem__))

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
