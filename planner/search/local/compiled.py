"""The compiled search of ../native, as Python objects. Calls free the interpreter, so threads use all cores."""

import ctypes
import importlib.util
import weakref
from ctypes import c_double, c_int64, c_uint64, c_void_p
from functools import cache
from typing import Any

import numpy as np

from planner.indexing.arrays import rows_of, unpacked
from planner.model import AssignmentMatrix, Cost
from planner.search.local.energy import energy_of
from planner.search.local.packing import Packing
from planner.search.task import PlanningTask

PACE = 0.4  # of the multipliers, in penalties, while they settle
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "model_new": (c_void_p, c_void_p, c_void_p, c_int64, c_double),
    "model_free": (None, c_void_p),
    "model_graph": (c_int64, c_void_p, c_int64),
    "worker_new": (c_void_p, c_void_p, c_uint64, c_int64),
    "worker_free": (None, c_void_p),
    "worker_load": (None, c_void_p, c_void_p),
    "worker_forget": (None, c_void_p),
    "worker_return": (None, c_void_p),
    "worker_best": (None, c_void_p, c_void_p, c_void_p),
    "worker_anneal": (c_int64, c_void_p, c_int64, c_double),
    "worker_take_turns": (c_int64, c_void_p, c_int64, c_double, c_double, c_double),
    "worker_confine": (None, c_void_p, c_int64, c_int64, c_int64),
    "worker_settle_multipliers": (c_int64, c_void_p),
    "worker_keep_multipliers": (c_int64, c_void_p),
    "worker_restore_multipliers": (c_int64, c_void_p),
    "worker_rounds": (c_int64, c_void_p),
    "worker_unsettled": (c_int64, c_void_p),
}


@cache
def _library() -> ctypes.CDLL | None:
    spec = importlib.util.find_spec("planner.search._native")
    if spec is None or spec.origin is None:
        return None
    library = ctypes.CDLL(spec.origin)
    for name, (result, *arguments) in _SIGNATURES.items():
        getattr(library, name).restype, getattr(library, name).argtypes = result, arguments
    return library


def available() -> bool:
    """False where the package was built without a C++ compiler."""
    return _library() is not None


def _call(name: str, *arguments: object) -> Any:
    result = getattr(_library(), name)(*arguments)
    if result == -1 or (result is None and name.endswith("_new")):
        raise MemoryError
    return result


class Model:
    """A task in the form that the compiled search works on. All threads share it."""

    def __init__(self, task: PlanningTask) -> None:
        self.task, self.energy = task, energy_of(task)
        self.with_graph: set[int] = set()  # people
        packing, scales = Packing(task), np.array(self.energy.of_tier)
        arguments = ctypes.addressof(packing.packed), scales.ctypes.data, self.energy.firm_tiers, self.energy.large / 2
        self.pointer = _call("model_new", *arguments)
        weakref.finalize(self, _call, "model_free", self.pointer)

    def build_graph(self, person: int) -> int:
        """Lets the person take turns in the Lagrangian. Returns the graph's arcs: 0 if their rules allow none."""
        if arcs := int(_call("model_graph", self.pointer, person)):
            self.with_graph.add(person)
        return arcs


class Worker:
    """One thread's roster, with the best that it has passed through since it last forgot."""

    def __init__(self, model: Model, seed: int, threads: int = 1) -> None:
        """With more `threads`, it starts others to share the turns of the Lagrangian."""
        self.model, self.task, self.threads = model, model.task, threads
        self._pointer = _call("worker_new", model.pointer, seed % 2**64, threads)
        weakref.finalize(self, _call, "worker_free", self._pointer)
        width = self.task.table.width
        self._shift, self._cells = self.task.first_day * width, len(self.task.period) * width

    def load(self, matrix: AssignmentMatrix) -> None:
        self.load_rows(matrix.rows)

    def load_rows(self, rows: list[int]) -> None:
        active = self.task.table.active
        held = unpacked([(row & active) >> self._shift for row in rows], self._cells)
        _call("worker_load", self._pointer, held.ctypes.data)

    def forget_best(self) -> None:
        _call("worker_forget", self._pointer)

    def return_to_best(self) -> None:
        _call("worker_return", self._pointer)

    def best_cost(self) -> Cost:
        return self._best(None)

    def best_rows(self) -> list[int]:
        held = np.zeros((len(self.task.empty.rows), self._cells), np.uint8)
        self._best(held.ctypes.data)
        return [fixed | row << self._shift for fixed, row in zip(self.task.empty.rows, rows_of(held), strict=True)]

    def _best(self, held: int | None) -> Cost:
        cost = np.zeros(len(self.task.tiers), np.int64)
        _call("worker_best", self._pointer, cost.ctypes.data, held)
        return tuple(zip(self.task.tiers, cost.tolist(), strict=True))

    def anneal(self, moves: int, temperature: float) -> None:
        _call("worker_anneal", self._pointer, moves, temperature)

    def take_turns(self, most_arcs: int, penalty: float, grain: float, pace: float = PACE) -> int:
        """Goes on with the Lagrangian's round, until it ends or has looked at so many arcs. Returns how many."""
        return int(_call("worker_take_turns", self._pointer, most_arcs, penalty, grain, pace))

    def confine(self, days: range, people: int) -> None:
        """Until it is called again, so many people take turns, for these days of the period."""
        _call("worker_confine", self._pointer, days.start, days.stop, people)

    def settle_multipliers(self) -> None:
        """Sets them to their recent averages."""
        _call("worker_settle_multipliers", self._pointer)

    def keep_multipliers(self) -> None:
        """As they were last settled, for `restore_multipliers`."""
        _call("worker_keep_multipliers", self._pointer)

    def restore_multipliers(self) -> None:
        _call("worker_restore_multipliers", self._pointer)

    @property
    def rounds(self) -> int:
        return int(_call("worker_rounds", self._pointer))

    @property
    def settled(self) -> bool:
        """Whether the last round of the Lagrangian moved no multiplier."""
        return not _call("worker_unsettled", self._pointer)
