"""The two ways in which the compiled search is run: bargaining for whole rows, and annealing."""

import random
from collections.abc import Iterator

from planner.model import Cost
from planner.search.compiled import Walker
from planner.search.incumbent import Incumbent
from planner.search.meter import Meter

ARCS_A_SECOND, MOVES_A_SECOND = 3e7, 3e6
SLICE_SECONDS, FIRST_MENDING_SECONDS = 0.02, 0.25
FIRST_ROUNDS, MOST_ROUNDS, FEWEST_ROUNDS = 60, 3000, 20
# At level n the stiffness starts at FIRST_STIFFNESS * LEVEL_STEP**n small prices, and ends SPAN times higher.
FIRST_STIFFNESS, LEVEL_STEP, SPAN = 0.6, 2.5, 5
OPENING_LEVELS = (0, -2, -1, 1)  # by thread
POLISH = 0.1  # of a bargain's time

Results = dict[int, list[Cost]]
"""What bargains have come to, by level. The threads share it."""


class Walks:
    """One thread's walks. Prices are kept from one bargain to the next."""

    def __init__(self, walker: Walker, incumbent: Incumbent, meter: Meter, dice: random.Random) -> None:
        self.walker, self.incumbent, self.meter, self.dice = walker, incumbent, meter, dice
        self.energy = walker.model.energy
        self._shown = 0.0
        self._round_seconds = 0.0
        self._rounds: float = FIRST_ROUNDS
        walker.load(incumbent.board)

    @property
    def shortest_bargain(self) -> float:
        return FEWEST_ROUNDS * self._round_seconds

    def bargain(self, results: Results, thread: int) -> bool:
        """Loosens the roster, stiffens it slowly and then quickly until no price moves, and polishes what it finds."""
        before, began = self.incumbent.cost, self.meter.spent
        level = self._next_level(results) if self._round_seconds else OPENING_LEVELS[thread % len(OPENING_LEVELS)]
        if not self._round_seconds:
            self._open_market()
        results.setdefault(level, [])
        seconds = self._rounds * self._round_seconds
        usable = self.meter.left * (0.97 - POLISH) - 12 * self._round_seconds
        if 2.5 * seconds > usable:  # what would not do for another bargain as long is given to this one
            seconds = max(usable, self.meter.left / 2)
        low, rounds = FIRST_STIFFNESS * self.energy.small * LEVEL_STEP**level, self.walker.rounds
        for stage in ((0, 0.1), (0.1, 1)):
            self.walker.forget_best()  # the last bargain's roster would hide what this one finds
            for part in self._parts(seconds * (stage[1] - stage[0])):
                stiffness = low * SPAN ** (stage[0] + part * (stage[1] - stage[0]))
                self._turns(stiffness, stiffness)
        if self.walker.rounds > rounds + 2:
            self._round_seconds = seconds / (self.walker.rounds - rounds)
        self._stiffen(low * SPAN, low * SPAN)
        self.walker.return_to_best()
        self._cool(self.energy.small, min(self.meter.left, (self.meter.spent - began) * POLISH))
        self._rounds = min(self._rounds * 1.5, MOST_ROUNDS)
        results[level].append(self._hand_in())
        return results[level][-1] < before

    def _open_market(self) -> None:
        """The first rounds give everyone a row, and bring the prices from nothing to about their size."""
        began, stiffness = self.meter.spent, 10 * self.energy.small
        while self.meter.left and stiffness > 2 * self.energy.small and self.meter.spent - began < self.meter.left / 8:
            self._round(stiffness, min(stiffness, 3 * self.energy.small))
            stiffness *= 0.7
        self._round_seconds = max(1e-5, (self.meter.spent - began) / max(1, self.walker.rounds))
        # Annealing closes the last gaps at once, so that even a search that is cut short has a whole roster.
        self._cool(self.energy.small, min(self.meter.left / 5, FIRST_MENDING_SECONDS))
        self._hand_in()

    def _next_level(self, results: Results) -> int:
        """Mostly the stiffness that has lately given the best roster, and now and then one beside it."""
        tried = {level: min(costs[-2:]) for level, costs in results.copy().items() if costs}
        best = min(tried, key=tried.__getitem__)
        if self.meter.left < 3 * self._rounds * self._round_seconds:
            return best
        untried = [level for level in (best - 1, best + 1) if level not in results]
        return min(3, max(-5, untried[0] if untried else best + self.dice.choice((0, 0, 0, -1, 1))))

    def _stiffen(self, stiffness: float, softness: float) -> None:
        for _ in range(40):
            if self.meter.left < self.meter.total * 0.02 or (self.walker.settled and stiffness > 4 * softness):
                return
            stiffness *= 1.4
            self._round(stiffness, softness)

    def _round(self, stiffness: float, softness: float) -> None:
        rounds = self.walker.rounds
        while self.walker.rounds == rounds and self.meter.left:
            self._turns(stiffness, softness)

    def _turns(self, stiffness: float, softness: float) -> None:
        self.meter.charge(self.walker.bargain(int(ARCS_A_SECOND * SLICE_SECONDS), stiffness, softness) / ARCS_A_SECOND)
        self._show()

    def anneal(self, seconds: float) -> bool:
        """From the best roster, reheated a little or a lot."""
        before = self.incumbent.cost
        self.walker.load(self.incumbent.board)
        hottest = self.energy.large / 5 if self.incumbent.faults else min(self.energy.large / 5, 20 * self.energy.small)
        coolest = self.energy.small / 3
        self._cool(coolest * max(3, hottest / coolest) ** self.dice.random(), seconds)
        return self._hand_in() < before

    def _cool(self, temperature: float, seconds: float) -> None:
        coldest = self.energy.finest / 8
        moves = int(MOVES_A_SECOND * min(SLICE_SECONDS, seconds / 30)) + 1
        for part in self._parts(seconds):
            self.walker.anneal(moves, temperature * (coldest / temperature) ** part)
            self.meter.charge(moves / MOVES_A_SECOND)
            self._show()

    def _parts(self, seconds: float) -> Iterator[float]:
        """How much of the time has gone, until it has."""
        began = self.meter.spent
        while self.meter.left and (gone := self.meter.spent - began) < seconds:
            yield gone / seconds

    def _show(self) -> None:
        """Now and then, so that the progress is true and a stop loses nothing."""
        if self.meter.spent > self._shown + 0.5:
            self._shown = self.meter.spent
            if (cost := self.walker.best_cost()) < self.incumbent.cost:
                self.incumbent.offer(self.walker.best_rows(), cost, keep=False)

    def _hand_in(self) -> Cost:
        cost = self.walker.best_cost()
        self.incumbent.offer(self.walker.best_rows(), cost)
        return cost
