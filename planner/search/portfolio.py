"""The default search. Every thread keeps choosing a way to improve the roster, favouring those that have paid."""

import os
import random
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from planner.search import compiled
from planner.search.incumbent import Incumbent
from planner.search.meter import Meter
from planner.search.subproblems import BUILD_SECONDS_A_TERM, Subproblems
from planner.search.walks import Results, Walks

MOST_THREADS = 8
WHOLE_CHOICES_A_SECOND = 500  # CP-SAT is given a whole problem only if it has a chance with it in the time
MOST_CHOICES_FOR_CP_SAT = 30_000  # beyond this, building its models costs more than they gain
MOST_ARCS = 120_000_000  # about 1 GB


@dataclass
class Way:
    name: str
    run: Callable[[], bool]  # whether it found a new best
    share: float  # of the time, before its results are known
    needs: Callable[[], float]  # the fewest seconds in which it can do anything
    seconds: float = 0
    merit: float = 1

    def claim(self, faulty: bool) -> float:
        """Lowest goes next. Bargaining bends no `must` rule to fill a duty, so it is of less use against faults."""
        return self.seconds / (self.share * self.merit) * (5 if faulty and self.name == "bargaining" else 1)


def thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, MOST_THREADS)


class Portfolio:
    def __init__(self, incumbent: Incumbent, meter: Meter, seed: int) -> None:
        self.incumbent, self.meter, self.seed = incumbent, meter, seed
        self.model = compiled.Model(incumbent.task) if compiled.available() else None
        self._arcs: list[int] = []
        self._results: Results = {}
        self._whole_seconds = max(1.0, meter.total / 15)

    def search(self, threads: int) -> None:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(self._build_graph, self.incumbent.task.free))
            list(pool.map(self._work, range(threads)))

    def _build_graph(self, person: int) -> None:
        if self.model and self.meter.left > self.meter.total / 3 and sum(self._arcs) < MOST_ARCS:
            self._arcs.append(self.model.build_graph(person))

    def _work(self, thread: int) -> None:
        try:
            if self.meter.left:
                self._improve(self._ways(thread))
        except BaseException:
            self.meter.total = 0  # the other threads end too
            raise

    def _ways(self, thread: int) -> list[Way]:
        incumbent, meter, dice = self.incumbent, self.meter, random.Random(f"{self.seed} {thread}")
        choices, ways = incumbent.task.choices, []
        bargaining = 2 * sum(map(bool, self._arcs)) > len(incumbent.task.free)
        if self.model:
            walks = Walks(compiled.Walker(self.model, dice.getrandbits(63)), incumbent, meter, dice)
            if bargaining:
                ways.append(
                    Way("bargaining", lambda: walks.bargain(self._results, thread), 8, lambda: walks.shortest_bargain)
                )
            ways.append(Way("annealing", lambda: walks.anneal(min(meter.left, meter.total / 25)), 1, lambda: 0))
            if (
                thread or choices > MOST_CHOICES_FOR_CP_SAT
            ):  # beside the compiled search, CP-SAT gets part of one thread
                return ways
        subproblems = Subproblems(incumbent, meter, dice)
        building = len(incumbent.task.terms) * BUILD_SECONDS_A_TERM
        if not thread and choices <= WHOLE_CHOICES_A_SECOND * max(meter.total, 8):
            ways.insert(bool(ways), Way("solving whole", lambda: self._whole(subproblems), 3, lambda: 3 * building))
        elif not thread and not self.model:
            subproblems.person_by_person()
        if self.model:
            ways.append(Way("blending", lambda: subproblems.blend(meter.total / 20), 1.5, lambda: 2 * building))
        return [*ways, Way("neighbourhoods", subproblems.neighbourhood, 0.5 if bargaining else 8, lambda: building)]

    def _whole(self, subproblems: Subproblems) -> bool:
        """Each try begins anew, so each gets twice as long."""
        self._whole_seconds *= 2
        return subproblems.whole(self._whole_seconds / 2)

    def _improve(self, ways: list[Way]) -> None:
        meter = self.meter
        while possible := [way for way in ways if way.needs() < meter.left]:
            faulty = bool(self.incumbent.faults) and not self.incumbent.faults_proven
            way, began = min(possible, key=lambda way: way.claim(faulty)), meter.spent
            self.incumbent.step = way.name
            better = way.run()
            meter.charge(0.01)
            way.seconds += max(meter.spent - began, meter.total / 200)
            way.merit = min(4, way.merit * 1.6) if better else max(0.4, way.merit * 0.9)
