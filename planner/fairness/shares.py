"""Fair shares: what each person's part of a counter is in a period, and the target once the ledger has corrected it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from planner.domain import Account, Balances, Period, Person, fixed_number, matches, number
from planner.domain.policy import Counter, FairnessSettings
from planner.indexing import RosterIndex, bits, mask_or


@dataclass(frozen=True)
class Pool:
    """One duty of one counter in one period (all duties at once, for wishes), and those who share it."""

    counter: str
    duty: str
    cells: int
    weights: dict[int, float]
    days_present: dict[int, int]
    planned: float  # what a plan has to share out

    def planned_shares(self) -> dict[int, float]:
        whole = sum(self.weights.values())
        return {p: self.planned * weight / whole if whole else 0 for p, weight in self.weights.items()}


@dataclass(frozen=True)
class Outcome:
    """A person's part of a pool, as the roster has it."""

    share: float
    count: float
    total: float
    lost: float  # to the person's own absences after publication
    taken_on: float  # the person's part of what others lost so


class Shares:
    """Works out each person's fair share of each counter, and the target that a plan aims at."""

    def __init__(self, problem: RosterIndex, fairness: FairnessSettings | None = None) -> None:
        self.problem, self.table, self.staff = problem, problem.table, problem.staff
        self.fairness = fairness or problem.department.policy.fairness
        self._pools: dict[tuple[str, Period], list[Pool]] = {}
        self._targets: dict[tuple[str, Period], dict[str, dict[int, float]]] = {}
        self._closing: dict[Period, Balances] = {}
        self._aims: dict[tuple[str, Period, bool], dict[int, float]] = {}
        self._cells: dict[str, int] = {}
        self._merged: dict[tuple[str, Period], list[Pool]] = {}
        self._standing: dict[tuple[str, Period], defaultdict[int, float]] = {}
        self._brought_forward: dict[str, defaultdict[int, float]] = {}
        self._units: dict[str, float] = {}

    def cells(self, name: str) -> int:
        if name not in self._cells:
            counter = self.fairness.counters[name]
            self._cells[name] = mask_or(self.table.cells(s.duties, s.days) for s in (counter, *counter.also))
        return self._cells[name]

    def counted(self, pool: Pool, person: int) -> int:
        """The cells of the pool that count for this person."""
        wishes = self.fairness.counters[pool.counter].measure == "wishes"
        return pool.cells & self.staff.wished(person, wanted=True) if wishes else pool.cells

    def size(self, name: str, cells: int) -> float:
        if self.fairness.counters[name].measure == "hours":
            return sum((cells & same).bit_count() * minutes for minutes, same in self.table.by_length.items()) / 60
        return cells.bit_count()

    def pools(self, name: str, period: Period) -> list[Pool]:
        if (name, period) not in self._pools:
            self._pools[name, period] = list(self._make_pools(name, self.fairness.counters[name], period))
        return self._pools[name, period]

    def merged_pools(self, name: str, period: Period) -> list[Pool]:
        """Those that the same people share alike, taken as one. It serves wherever only a person's total matters."""
        if (name, period) not in self._merged:
            merged: dict[int, Pool] = {}
            for pool in self.pools(name, period):
                if other := merged.get(id(pool.weights)):
                    pool = replace(other, cells=other.cells | pool.cells, planned=other.planned + pool.planned)
                merged[id(pool.weights)] = pool
            self._merged[name, period] = list(merged.values())
        return self._merged[name, period]

    def _make_pools(self, name: str, counter: Counter, period: Period) -> Iterator[Pool]:
        table, cells = self.table, self.cells(name) & self.table.during(period)
        rows = list(self._rows(counter, period))
        kinds, sharing = {row[1] for row in rows}, dict[frozenset[int], tuple[dict[int, float], dict[int, int]]]()
        if counter.measure == "wishes":
            groups = [("", table.duty_mask(["any"]))]
        else:
            groups = [(duty.name, 1 << d) for d, duty in enumerate(table.duties)]
        for duty, duty_mask in groups:
            if not (pool_cells := cells & table.always(duty_mask)):
                continue
            if (takers := frozenset(duties for duties in kinds if duties & duty_mask)) not in sharing:
                weights, present = sharing[takers] = {}, {}
                for p, _, days, factor in (row for row in rows if row[1] in takers):
                    weights[p] = weights.get(p, 0) + days * factor
                    present[p] = present.get(p, 0) + days
            yield Pool(name, duty, pool_cells, *sharing[takers], self._planned(name, duty, pool_cells, period))

    def _rows(self, counter: Counter, period: Period) -> Iterator[tuple[int, int, int, float]]:
        """Each row of people.csv that takes a share: person, duties, days present, and the weight of such a day."""
        key = "shares", counter.model_dump_json(), period
        rows = self.staff.memo.of(key, lambda: list(self._rows_with_days(counter, period)))
        for p, duties, days, factor in rows:
            yield p, duties, (days & ~self.staff.excused[p]).bit_count(), factor

    def _rows_with_days(self, counter: Counter, period: Period) -> Iterator[tuple[int, int, int, float]]:
        """The same with the set of days on which the row is in force."""
        cells = (stint.columns.get(counter.weight or "", "") for one in self.staff.people for stint in one.stints)
        full_time = max(filter(None, map(number, cells)), default=1)  # what an empty cell stands for
        for p, person in enumerate(self.staff.people):
            for stint in () if person.external else person.stints:
                days = Period(max(stint.first, period.first), min(stint.last, period.last))
                if days.first > days.last or not matches(counter.people, stint.columns):
                    continue
                if fixed_number(stint.columns, counter.fixed):
                    continue
                duties = self.staff.duties_of(stint) & self.table.duty_mask(["any"])
                contract = number(stint.columns.get(counter.weight or "", ""))
                factor = full_time if contract is None else contract
                factor /= max(1, duties.bit_count()) if counter.split_by_duties else 1
                yield p, duties, (1 << len(days)) - 1 << self.table.day_number[days.first], factor

    def _planned(self, name: str, duty: str, cells: int, period: Period) -> float:
        counter, demand = self.fairness.counters[name], self.table.demand
        if counter.measure == "wishes":
            return (cells & mask_or(self.staff.wished(p, wanted=True) for p in self.staff.everyone)).bit_count()
        length, is_hours = self.table.counted_minutes, counter.measure == "hours"
        needed = (demand[c].least * (length(c) / 60 if is_hours else 1) for c in bits(cells) if c in demand)
        total = self.table.memo.of(("needed", cells, is_hours), lambda: sum(needed))
        months = len({(day.year, day.month) for day in period.days}) if counter.fixed else 0
        for p, person in enumerate(self.staff.people) if months else self._externals:
            if person.external:
                total -= self.size(name, cells & (self.problem.held[p] | self.problem.pinned[p]))
            elif months and (stint := person.stint_on(period.first) or person.stint_on(period.last)):
                fixed = fixed_number(stint.columns, counter.fixed)
                total -= months * fixed[1] if fixed and fixed[0] == duty else 0
        return max(0, total)

    @cached_property
    def _externals(self) -> list[tuple[int, Person]]:
        return [(p, person) for p, person in enumerate(self.staff.people) if person.external]

    def outcomes(self, pool: Pool) -> dict[int, Outcome]:
        """What was worked is shared out, so a pool's balances add up to nothing.

        A duty lost to illness comes off that person's share whole. If someone stood in, it goes onto the others'.
        """
        problem, name, weights = self.problem, pool.counter, pool.weights
        counts = {p: self._count(pool, p) for p in weights}
        lost, uncovered = dict.fromkeys(weights, 0.0), dict.fromkeys(weights, 0.0)
        for p in (p for p in weights if problem.lost_to_illness[p]):
            for cell in bits(problem.lost_to_illness[p] & self.counted(pool, p)):
                worked = problem.part_worked.get((p, cell), 1) if problem.held[p] >> cell & 1 else 0
                size = self.size(name, 1 << cell) * (1 - worked)
                lost[p] += size
                on_duty = sum((problem.held[q] & ~problem.left_midway[q]) >> cell & 1 for q in weights)
                demand = self.table.demand.get(cell)
                uncovered[p] += size if not pool.duty or not demand or on_duty < max(1, demand.least) else 0
        total, whole = sum(counts.values()) + sum(uncovered.values()), sum(weights.values())
        passed_on = {p: (lost[p] - uncovered[p]) / (whole - weights[p]) for p in weights if whole > weights[p]}
        passed = sum(passed_on.values())
        outcomes = {}
        for p, weight in weights.items():
            taken_on = weight * (passed - passed_on.get(p, 0))
            share = (total * weight / whole if whole else 0) - lost[p] + taken_on
            outcomes[p] = Outcome(share, counts[p], total, lost[p], taken_on)
        return outcomes

    def _count(self, pool: Pool, person: int) -> float:
        cells = self.problem.held[person] & self.counted(pool, person)
        if not self.problem.part_worked and not self.problem.called_from[person]:
            return self.size(pool.counter, cells)
        parts = [
            (cell, part) for (p, cell), part in self.problem.part_worked.items() if p == person and cells >> cell & 1
        ]
        worked = self.size(pool.counter, cells) - sum(self.size(pool.counter, 1 << c) * (1 - part) for c, part in parts)
        return worked + self.served(pool, person).bit_count()

    def served(self, pool: Pool, person: int) -> int:
        """The reserves that the person was called in from, which count as duties all the same."""
        counts_duties = self.fairness.counters[pool.counter].measure == "duties"
        return self.problem.called_from[person] & pool.cells & ~self.problem.held[person] if counts_duties else 0

    def balances(self, period: Period) -> Balances:
        """As they stand when the period begins."""
        number = self.table.periods.index(period)
        return self.closing(self.table.periods[number - 1]) if number else self.problem.situation.balances

    def closing(self, period: Period) -> Balances:
        if period not in self._closing:
            balances = defaultdict(float, self.balances(period))
            for pool in (pool for name in self.fairness.counters for pool in self.pools(name, period)):
                for p, outcome in self.outcomes(pool).items():
                    balances[Account(self.staff.people[p].id, pool.counter, pool.duty)] += outcome.count - outcome.share
            self._closing[period] = dict(balances)
        return self._closing[period]

    def standing(self, name: str, period: Period) -> defaultdict[int, float]:
        """The `totals` of the `closing` balances, without working out each duty's."""
        if (name, period) not in self._standing:
            totals = self._opening(name, period).copy()
            for pool in self.merged_pools(name, period):
                for p, outcome in self.outcomes(pool).items():
                    totals[p] += outcome.count - outcome.share
            self._standing[name, period] = totals
        return self._standing[name, period]

    def _opening(self, name: str, period: Period) -> defaultdict[int, float]:
        number = self.table.periods.index(period)
        if number:
            return self.standing(name, self.table.periods[number - 1])
        if name not in self._brought_forward:
            self._brought_forward[name] = self.totals(name, self.problem.situation.balances)
        return self._brought_forward[name]

    def unit(self, name: str) -> float:
        """How much of the counter one duty is, on average."""
        if name not in self._units:
            cells = self.cells(name) & self.table.active & self.table.running
            self._units[name] = self.size(name, cells) / cells.bit_count() or 1 if cells else 1
        return self._units[name]

    def totals(self, name: str, balances: Balances) -> defaultdict[int, float]:
        totals: defaultdict[int, float] = defaultdict(float)
        for account, amount in balances.items():
            if account.counter == name and account.person in self.staff.number:
                totals[self.staff.number[account.person]] += amount
        return totals

    def aims(self, name: str, period: Period, *, remember: bool) -> dict[int, float]:
        """Each person's share of the whole counter, less their balance within the limit. It may be negative."""
        if (name, period, remember) not in self._aims:
            aims: defaultdict[int, float] = defaultdict(float)
            for pool in self.merged_pools(name, period):
                for p, share in pool.planned_shares().items():
                    aims[p] += share
            owed = self._opening(name, period) if remember else defaultdict(float)
            limit = self.fairness.max_correction * self.unit(name)
            self._aims[name, period, remember] = {p: aims[p] - min(limit, max(-limit, owed[p])) for p in aims}
        return self._aims[name, period, remember]

    def targets(self, name: str, period: Period) -> dict[str, dict[int, float]]:
        """The corrected shares by duty and person. They are never negative and add up to the duty's total."""
        if (name, period) not in self._targets:
            pools, balances = self.pools(name, period), self.balances(period)
            if not balances:
                return self._targets.setdefault((name, period), {pool.duty: pool.planned_shares() for pool in pools})
            plain, aims = self.aims(name, period, remember=False), self.aims(name, period, remember=True)
            limit = self.fairness.max_correction * self.unit(name)
            own = {
                (p, pool.duty): balances.get(Account(self.staff.people[p].id, name, pool.duty), 0)
                for pool in pools
                for p in pool.weights
            }
            # What the limit holds back, and what is on no duty that the person now takes, is spread over their duties.
            loose = {p: aims[p] - plain[p] for p in aims}
            for (p, _), balance in own.items():
                loose[p] += balance
            self._targets[name, period] = targets = {}
            for pool in pools:
                shares = pool.planned_shares()
                wanted = {p: n - own[p, pool.duty] + (loose[p] * n / plain[p] if n else 0) for p, n in shares.items()}
                room = {p: limit * pool.days_present[p] / len(period) if n else 0 for p, n in shares.items()}
                bounds = {p: (max(0, n - room[p]), n + room[p]) for p, n in shares.items()}
                targets[pool.duty] = _levelled(wanted, bounds, pool.planned)
        return self._targets[name, period]


def _levelled(wanted: dict[int, float], bounds: dict[int, tuple[float, float]], total: float) -> dict[int, float]:
    """Everyone moved by the same amount, within their bounds, until the amounts add up to the total."""

    def moved(shift: float) -> dict[int, float]:
        return {p: min(bounds[p][1], max(bounds[p][0], amount + shift)) for p, amount in wanted.items()}

    # The sum rises by one for each person who is between their bounds, so it is straight from one turn to the next.
    turns = sorted((bound - wanted[p], rise) for p in wanted for bound, rise in zip(bounds[p], (1, -1), strict=True))
    shift, reached, slope = turns[0][0] if turns else 0, sum(low for low, _ in bounds.values()), 0
    for turn, rise in turns:
        if slope > 0 and reached + slope * (turn - shift) >= total:
            return moved(shift + max(0, total - reached) / slope)
        shift, reached, slope = turn, reached + slope * (turn - shift), slope + rise
    return moved(shift)
