"""The two operators of the compiled search, with their schedules: the augmented Lagrangian, and annealing."""

import random
from collections.abc import Iterator

from planner.model import Cost
from planner.search.budget import Budget
from planner.search.local.compiled import Worker
from planner.search.solution_pool import Incumbent

ARCS_A_SECOND, MOVES_A_SECOND = 3e7, 3e6
SLICE_SECONDS, FIRST_MENDING_SECONDS = 0.02, 0.25
FIRST_ROUNDS, MOST_ROUNDS, FEWEST_ROUNDS = 60, 3000, 20
# At level n the penalty starts at FIRST_PENALTY * LEVEL_STEP**n small prices, and ends SPAN times higher.
FIRST_PENALTY, LEVEL_STEP, SPAN = 0.6, 2.5, 5
OPENING_LEVELS = (0, -2, -1, 1)  # by thread
POLISH = 0.1  # of a run's time

Results = dict[int, list[Cost]]
"""What runs of the Lagrangian have come to, by level. The threads share it."""


class LocalSearch:
    """Drives one thread's worker. Multipliers are kept from one run of the Lagrangian to the next."""

    def __init__(self, worker: Worker, incumbent: Incumbent, budget: Budget, rng: random.Random) -> None:
        self.worker, self.incumbent, self.budget, self.rng = worker, incumbent, budget, rng
        self.energy = worker.model.energy
        self._shown = 0.0
        self._round_seconds = 0.0
        self._rounds: float = FIRST_ROUNDS
        worker.load(incumbent.matrix)

    @property
    def shortest_run(self) -> float:
        return FEWEST_ROUNDS * self._round_seconds

    def run_lagrangian(self, results: Results, thread: int) -> bool:
        """Raises a low penalty slowly and then quickly until no multiplier moves, and polishes what it finds."""
        before, began = self.incumbent.cost, self.budget.spent
        level = self._next_level(results) if self._round_seconds else OPENING_LEVELS[thread % len(OPENING_LEVELS)]
        if not self._round_seconds:
            self._warm_up()
        results.setdefault(level, [])
        seconds = self._rounds * self._round_seconds
        usable = self.budget.left * (0.97 - POLISH) - 12 * self._round_seconds
        if 2.5 * seconds > usable:  # what would not do for another run as long is given to this one
            seconds = max(usable, self.budget.left / 2)
        low, rounds = FIRST_PENALTY * self.energy.small * LEVEL_STEP**level, self.worker.rounds
        for stage in ((0, 0.1), (0.1, 1)):
            self.worker.forget_best()  # the last run's roster would hide what this one finds
            for part in self._parts(seconds * (stage[1] - stage[0])):
                penalty = low * SPAN ** (stage[0] + part * (stage[1] - stage[0]))
                self._turns(penalty, penalty)
        if self.worker.rounds > rounds + 2:
            self._round_seconds = seconds / (self.worker.rounds - rounds)
        self._raise_penalty(low * SPAN, low * SPAN)
        self.worker.return_to_best()
        self._cool(self.energy.small, min(self.budget.left, (self.budget.spent - began) * POLISH))
        self._rounds = min(self._rounds * 1.5, MOST_ROUNDS)
        results[level].append(self._hand_in())
        return results[level][-1] < before

    def _warm_up(self) -> None:
        """The first rounds give everyone a row, and bring the multipliers from nothing to about their size."""
        began, penalty = self.budget.spent, 10 * self.energy.small
        while self.budget.left and penalty > 2 * self.energy.small and self.budget.spent - began < self.budget.left / 8:
            self._round(penalty, min(penalty, 3 * self.energy.small))
            penalty *= 0.7
        self._round_seconds = max(1e-5, (self.budget.spent - began) / max(1, self.worker.rounds))
        # Annealing closes the last gaps at once, so that even a search that is cut short has a whole roster.
        self._cool(self.energy.small, min(self.budget.left / 5, FIRST_MENDING_SECONDS))
        self._hand_in()

    def _next_level(self, results: Results) -> int:
        """Mostly the penalty that has lately given the best roster, and now and then one beside it."""
        tried = {level: min(costs[-2:]) for level, costs in results.copy().items() if costs}
        best = min(tried, key=tried.__getitem__)
        if self.budget.left < 3 * self._rounds * self._round_seconds:
            return best
        untried = [level for level in (best - 1, best + 1) if level not in results]
        return min(3, max(-5, untried[0] if untried else best + self.rng.choice((0, 0, 0, -1, 1))))

    def _raise_penalty(self, penalty: float, grain: float) -> None:
        for _ in range(40):
            if self.budget.left < self.budget.total * 0.02 or (self.worker.settled and penalty > 4 * grain):
                return
            penalty *= 1.4
            self._round(penalty, grain)

    def _round(self, penalty: float, grain: float) -> None:
        rounds = self.worker.rounds
        while self.worker.rounds == rounds and self.budget.left:
            self._turns(penalty, grain)

    def _turns(self, penalty: float, grain: float) -> None:
        self.budget.charge(self.worker.take_turns(int(ARCS_A_SECOND * SLICE_SECONDS), penalty, grain) / ARCS_A_SECOND)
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
