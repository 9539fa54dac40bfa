"""The operators of the compiled search, with their schedules: the augmented Lagrangian, reheating and annealing."""

import math
import random
from collections.abc import Iterator

from planner.model import Cost
from planner.search.budget import Budget
from planner.search.local.compiled import PACE, Worker
from planner.search.solution_pool import Incumbent, faults_in

ARCS_A_SECOND, MOVES_A_SECOND = 1e8, 3e6
SLICE_SECONDS, FIRST_MENDING_SECONDS = 0.02, 0.25
FIRST_ROUNDS, MOST_ROUNDS = 60, 3000
# At level n the penalty starts at FIRST_PENALTY * LEVEL_STEP**n small prices, and ends SPAN times higher.
FIRST_PENALTY, LEVEL_STEP, SPAN = 0.6, 2.5, 5
OPENING_LEVELS = (0, -1, -2, 1)  # by thread
GROWTH, LONGEST_RUN = 1.8, 1 / 28  # of the rounds from run to run, until one takes this part of the time
TRIAL = 1 / 30  # of the time, in which the best run of a thread is reheated, to see whether it overtakes the incumbent
POLISH = 0.1  # of a run's time
SETTLING_ROUNDS, RESUMING_ROUNDS = 400, 40  # before a run that finds multipliers of its own, and before another
RESUMING_CHANCE = 2 / 3  # at the level whose multipliers are kept
SETTLING_PENALTY = 0.25  # down to this part of the run's lowest
CALM_PACE, CALMEST_PACE = 0.2, 0.1  # of the multipliers, in a short run and in a long one
REHEATED_DAYS, REHEATED_ROUNDS, REHEATED_SPAN = (12, 40), (20, 70), 8
REHEATED_LEVELS = (-1.2, 0.2)  # beside the best one
ROUNDS_FOR_SEVERAL = 1000  # with time for fewer, there is only one run
STEEP_PENALTY = 0.4  # of a large price: the multipliers first settle from there, and the only run ends there
ONLY_RUN = (0.4, 0.25)  # the parts of the time left in which it settles the multipliers, and raises the penalty
DRIFT = 0.3  # in small prices: a reheated roster that is about so much worse is gone on from all the same

Results = dict[int, list[Cost]]
"""What runs of the Lagrangian have come to, by level. The threads share it."""


class LocalSearch:
    """Drives one thread's worker. The multipliers of its best run of the Lagrangian start the next."""

    def __init__(self, worker: Worker, incumbent: Incumbent, budget: Budget, rng: random.Random) -> None:
        self.worker, self.incumbent, self.budget, self.rng = worker, incumbent, budget, rng
        self.energy = worker.model.energy
        self._shown = 0.0
        self._round_seconds = 0.0
        self._rounds: float = FIRST_ROUNDS
        self._best_run: Cost | None = None
        self._kept_level: int | None = None  # at which the kept multipliers were settled
        self._walked = self._seen = incumbent.pool[0]  # the roster that is reheated, and the best when that was chosen
        worker.load(incumbent.matrix)

    @property
    def can_reheat(self) -> bool:
        return bool(self._best_run)

    @property
    def _has_time(self) -> bool:
        return self.worker.threads == 1 and self.budget.total > ROUNDS_FOR_SEVERAL * self._round_seconds

    @property
    def shortest_run(self) -> float:
        """A run that is much shorter than the earlier ones could not beat them."""
        if not self._best_run:
            return 0
        return self._rounds * self._round_seconds if self._has_time else math.inf

    def run_lagrangian(self, results: Results, thread: int) -> bool:
        """Raises a low penalty slowly and then quickly until no multiplier moves, and polishes what it finds."""
        before = self.incumbent.cost
        level = self._next_level(results) if self._round_seconds else OPENING_LEVELS[thread % len(OPENING_LEVELS)]
        self.worker.confine(range(len(self.worker.task.period)), len(self.worker.task.empty.rows))
        if self._best_run:
            self._start_afresh()
        else:
            self._warm_up()
        results.setdefault(level, [])
        low, left = self._lowest_penalty(level), self.budget.left
        resumes = level == self._kept_level and self.rng.random() < RESUMING_CHANCE
        if self._has_time:
            settling = min((RESUMING_ROUNDS if resumes else SETTLING_ROUNDS) * self._round_seconds, left / 8)
            seconds = min(self._rounds * self._round_seconds, left / 2)
            self._settle_multipliers(low * SETTLING_PENALTY ** self.rng.random(), settling)
            self._run(low, low * SPAN, seconds)
        else:
            self._settle_multipliers(low, left * ONLY_RUN[0])
            self._run(low, max(low * SPAN, STEEP_PENALTY * self.energy.large), seconds := left * ONLY_RUN[1])
        longest = max(self._rounds, LONGEST_RUN * self.budget.total / self._round_seconds)
        self._rounds = min(self._rounds * GROWTH, longest, MOST_ROUNDS)
        results[level].append(cost := self._hand_in())
        # Many sets of multipliers are as good as prices, and some lead to far better rosters than others.
        if self._best_run is None or cost <= self._best_run:
            self._best_run = cost
            if not resumes:
                self._kept_level = level
                self.worker.keep_multipliers()
            if cost > self.incumbent.cost:
                self._try_out(cost, results, min(seconds, TRIAL * self.budget.total))
        return self.incumbent.cost < before

    def _run(self, low: float, high: float, seconds: float) -> None:
        rounds = self.worker.rounds
        pace = min(CALM_PACE, max(CALMEST_PACE, CALM_PACE * FIRST_ROUNDS * self._round_seconds / max(seconds, 1e-3)))
        for stage in ((0, 0.1), (0.1, 1)):
            self.worker.forget_best()  # the last run's roster would hide what this one finds
            for part in self._parts(seconds * (stage[1] - stage[0])):
                penalty = low * (high / low) ** (stage[0] + part * (stage[1] - stage[0]))
                self._turns(penalty, self._grain(penalty), pace)
        if self.worker.rounds > rounds + 2:
            self._round_seconds = seconds / (self.worker.rounds - rounds)
        self._raise_penalty(high)
        self.worker.return_to_best()
        self._cool(self.energy.small, min(self.budget.left, seconds * POLISH))

    def _try_out(self, cost: Cost, results: Results, seconds: float) -> None:
        """Where reheating ends depends on where it starts, and the incumbent has had its gains already."""
        rows = self.worker.best_rows()
        for _ in self._parts(seconds):
            if (found := self._reheated(rows, results)) <= cost:
                cost, rows = found, self.worker.best_rows()
        self.incumbent.offer(rows, cost)

    def _start_afresh(self) -> None:
        """From a roster, too high a penalty would only hand that roster back, and so seem to be the best."""
        model, rows = self.worker.model, self.incumbent.matrix.rows
        self.worker.load_rows(
            [model.task.empty.rows[p] if p in model.with_graph else row for p, row in enumerate(rows)]
        )
        self.worker.restore_multipliers()

    def _settle_multipliers(self, low: float, seconds: float) -> None:
        """They take many more rounds than a roster does, so each run goes on from those of the best so far."""
        # A multiplier moves by a part of the penalty, so only a high one brings it as far as a large price.
        high = 3 * low if self._best_run else max(10 * low, STEEP_PENALTY * self.energy.large)
        for part in self._parts(seconds):
            self._turns(penalty := high * (low / high) ** min(1, 1.25 * part), self._grain(penalty))
        self.worker.settle_multipliers()

    def _grain(self, penalty: float) -> float:
        """A small difference in energy, for the noise and the long terms."""
        return min(penalty / 3, 3 * self.energy.small)

    def _lowest_penalty(self, level: float) -> float:
        return FIRST_PENALTY * self.energy.small * math.pow(LEVEL_STEP, level)

    def reheat(self, results: Results) -> bool:
        """Short runs on a stretch of days or on some people, for a while. Each is kept unless it is clearly worse."""
        before = self.incumbent.cost
        for _ in self._parts(self.budget.total / 50):
            if self.incumbent.cost < self._seen[0]:
                self._walked = self._seen = self.incumbent.pool[0]
            cost, drift = self._reheated(self._walked[1], results), DRIFT * self.energy.small * self.rng.expovariate(1)
            if cost <= self._walked[0] or self.energy.rise(self.incumbent.cost, cost) <= drift:
                self._walked = cost, self.worker.best_rows()
                self.incumbent.offer(self._walked[1], cost)
        return self.incumbent.cost < before

    def _reheated(self, rows: list[int], results: Results) -> Cost:
        worker, rng = self.worker, self.rng
        low = self._lowest_penalty(_best_level(results) + rng.uniform(*REHEATED_LEVELS))
        days, people = len(worker.task.period), len(rows)
        length = min(rng.randint(*REHEATED_DAYS), round(days * 0.7))
        if rng.random() < 0.2 and days < 3 * REHEATED_DAYS[1]:
            length, people = days, max(2, round(people * length / days))
        first = min(max(0, rng.randint(-length // 3, days - length + length // 3)), days - length)
        worker.load_rows(rows)
        worker.restore_multipliers()
        worker.confine(range(first, first + length), min(people, len(rows)))
        rounds, high = rng.randint(*REHEATED_ROUNDS), low * REHEATED_SPAN
        high *= max(1, STEEP_PENALTY * self.energy.large / high) ** rng.random()
        for number in range(rounds):
            if number == rounds // 3:
                worker.forget_best()
            self._round(penalty := low * (high / low) ** (number / rounds), self._grain(penalty), CALM_PACE)
        self._raise_penalty(high)
        return worker.best_cost()

    def _warm_up(self) -> None:
        """The first rounds give everyone a row, and bring the multipliers from nothing to about their size."""
        began, penalty = self.budget.spent, 10 * self.energy.small
        while self.budget.left and penalty > 2 * self.energy.small and self.budget.spent - began < self.budget.left / 8:
            self._round(penalty, self._grain(penalty))
            penalty *= 0.7
        self._round_seconds = max(1e-5, (self.budget.spent - began) / max(1, self.worker.rounds))
        # Annealing closes the last gaps at once, so that even a search that is cut short has a whole roster.
        self._cool(self.energy.small, min(self.budget.left / 5, FIRST_MENDING_SECONDS))
        self._hand_in()

    def _next_level(self, results: Results) -> int:
        """Mostly the penalty that has lately given the best roster, and now and then one beside it."""
        best = _best_level(results)
        if self.budget.left < 3 * self._rounds * self._round_seconds:
            return best
        untried = [level for level in (best - 1, best + 1) if level not in results]
        return min(3, max(-5, untried[0] if untried else best + self.rng.choice((0, 0, 0, 0, -1, 1))))

    def _raise_penalty(self, penalty: float) -> None:
        grain, least = self._grain(penalty), 4 * penalty
        for _ in range(40):
            is_firm = self.worker.settled or (penalty > self.energy.large and not faults_in(self.worker.best_cost()))
            if self.budget.left < self.budget.total * 0.02 or (is_firm and penalty > least):
                return
            penalty *= 1.4
            self._round(penalty, grain)

    def _round(self, penalty: float, grain: float, pace: float = PACE) -> None:
        rounds = self.worker.rounds
        while self.worker.rounds == rounds and self.budget.left:
            self._turns(penalty, grain, pace)

    def _turns(self, penalty: float, grain: float, pace: float = PACE) -> None:
        most = int(ARCS_A_SECOND * SLICE_SECONDS * self.worker.threads)
        self.budget.charge(self.worker.take_turns(most, penalty, grain, pace) / ARCS_A_SECOND)
        self._show()

    def anneal(self, seconds: float) -> bool:
        """From the best roster, reheated a little or a lot."""
        before = self.incumbent.cost
        self.worker.load(self.incumbent.matrix)
        hottest = self.energy.large / 5 if self.incumbent.faults else min(self.energy.large / 5, 20 * self.energy.small)
        coolest = self.energy.small / 3
        self._cool(coolest * max(3, hottest / coolest) ** self.rng.random(), seconds)
        return self._hand_in() < before

    def _cool(self, temperature: float, seconds: float) -> None:
        coldest = self.energy.finest / 8
        moves = int(MOVES_A_SECOND * min(SLICE_SECONDS, seconds / 30)) + 1
        for part in self._parts(seconds):
            self.worker.anneal(moves, temperature * (coldest / temperature) ** part)
            self.budget.charge(moves / MOVES_A_SECOND)
            self._show()

    def _parts(self, seconds: float) -> Iterator[float]:
        """How much of the time has gone, until it has."""
        began = self.budget.spent
        while self.budget.left and (gone := self.budget.spent - began) < seconds:
            yield gone / seconds

    def _show(self) -> None:
        """Now and then, so that the progress is true and a stop loses nothing."""
        if self.budget.spent > self._shown + 0.5:
            self._shown = self.budget.spent
            if (cost := self.worker.best_cost()) < self.incumbent.cost:
                self.incumbent.offer(self.worker.best_rows(), cost, keep=False)

    def _hand_in(self) -> Cost:
        cost = self.worker.best_cost()
        self.incumbent.offer(self.worker.best_rows(), cost)
        return cost


def _best_level(results: Results) -> int:
    tried = {level: min(costs[-2:]) for level, costs in results.copy().items() if costs}
    return min(tried, key=tried.__getitem__)
