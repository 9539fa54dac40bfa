"""Who is next for a duty: by their wish for that day, and then by the ledger."""

from planner.problem import Problem

ASKED, INDIFFERENT, RELUCTANT = range(3)


class Ranking:
    """Balances are those at the end of the duty's period, as the problem's roster has it."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.shares = problem, problem.shares
        people = range(len(problem.staff.people))
        self._wanted = [problem.staff.wished(p, wanted=True) for p in people]
        self._avoided = [problem.staff.wished(p, wanted=False) for p in people]
        self._counters = [name for name, c in self.shares.fairness.counters.items() if c.measure != "wishes"]
        self._ahead: dict[tuple[int, tuple[str, ...]], list[float]] = {}

    def wish(self, person: int, cell: int) -> int:
        bit = 1 << cell
        return ASKED if self._wanted[person] & bit else RELUCTANT if self._avoided[person] & bit else INDIFFERENT

    def ahead(self, cell: int) -> list[float]:
        """By person, how many duties they are ahead of their share in the counters that this duty adds to."""
        table, shares = self.problem.table, self.shares
        day = table.slot(cell).day
        number = next(n for n, period in enumerate(table.periods) if day in period)
        key = number, tuple(name for name in self._counters if shares.cells(name) & 1 << cell)
        if key not in self._ahead:
            closing = shares.closing(table.periods[number])
            totals = [(shares.totals(name, closing), shares.unit(name)) for name in key[1]]
            self._ahead[key] = [
                round(sum(total[p] / unit for total, unit in totals), 6) for p in range(len(self._wanted))
            ]
        return self._ahead[key]

    def ordered(self, cell: int, people: list[int]) -> list[int]:
        ahead = self.ahead(cell) if people[1:] else None
        return sorted(people, key=lambda p: (self.wish(p, cell), ahead[p], p)) if ahead else people

    def grounds(self, person: int, cell: int) -> str:
        ahead = round(self.ahead(cell)[person], 1)
        standing = f"{abs(ahead):g} {'above' if ahead > 0 else 'below'} a fair share" if ahead else "at a fair share"
        wish = ("asked for it", "has no wish for that day", "asked to be spared that day")[self.wish(person, cell)]
        return f"{wish}, and is {standing} of such duties"
