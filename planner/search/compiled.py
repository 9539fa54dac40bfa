"""The compiled search of native/, as Python objects. Its calls free the interpreter, so threads use all cores."""

import ctypes
import importlib.util
import weakref
from ctypes import c_double, c_int64, c_uint64, c_void_p
from functools import cache
from typing import Any

import numpy as np

from planner.model import AssignmentMatrix, Cost
from planner.search.energy import energy_of
from planner.search.packing import Packing, rows_of, unpacked
from planner.search.task import Task

_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "model_new": (c_void_p, c_void_p, c_void_p, c_int64, c_double),
    "model_free": (None, c_void_p),
    "model_graph": (c_int64, c_void_p, c_int64),
    "walker_new": (c_void_p, c_void_p, c_uint64),
    "walker_free": (None, c_void_p),
    "walker_load": (None, c_void_p, c_void_p),
    "walker_forget": (None, c_void_p),
    "walker_return": (None, c_void_p),
    "walker_best": (None, c_void_p, c_void_p, c_void_p),
    "walker_anneal": (c_int64, c_void_p, c_int64, c_double),
    "walker_bargain": (c_int64, c_void_p, c_int64, c_double, c_double),
    "walker_rounds": (c_int64, c_void_p),
    "walker_unsettled": (c_int64, c_void_p),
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
    def __init__(self, task: Task) -> None:
        self.task, self.energy = task, energy_of(task)
        packing, scales = Packing(task), np.array(self.energy.of_tier)
        arguments = ctypes.addressof(packing.packed), scales.ctypes.data, self.energy.firm_tiers, self.energy.large / 2
        self.pointer = _call("model_new", *arguments)
        weakref.finalize(self, _call, "model_free", self.pointer)

    def build_graph(self, person: int) -> int:
        """Lets the person take part in bargaining. Returns the graph's arcs: 0 if their rules allow no graph."""
        return int(_call("model_graph", self.pointer, person))


class Walker:
    """One thread's roster, with the best that it has passed through since it last forgot."""

    def __init__(self, model: Model, seed: int) -> None:
        self.model, self.task = model, model.task
        self._pointer = _call("walker_new", model.pointer, seed % 2**64)
        weakref.finalize(self, _call, "walker_free", self._pointer)
        self._shift, self._cells = (
            self.task.first_day * self.task.table.width,
            len(self.task.period) * self.task.table.width,
        )

    def load(self, board: AssignmentMatrix) -> None:
        active = self.task.table.active
        held = unpacked([(row & active) >> self._shift for row in board.rows], self._cells)
        _call("walker_load", self._pointer, held.ctypes.data)

    def forget_best(self) -> None:
        _call("walker_forget", self._pointer)

    def return_to_best(self) -> None:
        _call("walker_return", self._pointer)

    def best_cost(self) -> Cost:
        return self._best(None)

    def best_rows(self) -> list[int]:
        held = np.zeros((len(self.task.empty.rows), self._cells), np.uint8)
        self._best(held.ctypes.data)
        return [fixed | row << self._shift for fixed, row in zip(self.task.empty.rows, rows_of(held), strict=True)]

    def _best(self, held: int | None) -> Cost:
        cost = np.zeros(len(self.task.tiers), np.int64)
        _call("walker_best", self._pointer, cost.ctypes.data, held)
        return tuple(zip(self.task.tiers, cost.tolist(), strict=True))

    def anneal(self, moves: int, temperature: float) -> None:
        _call("walker_anneal", self._pointer, moves, temperature)

    def bargain(self, most_arcs: int, stiffness: float, softness: float) -> int:
        return int(_call("walker_bargain", self._pointer, most_arcs, stiffness, softness))

    @property
    def rounds(self) -> int:
        return int(_call("walker_rounds", self._pointer))

    @property
    def settled(self) -> bool:
        """Whether the last round of bargaining moved no price."""
        return not _call("walker_unsettled", self._pointer)
