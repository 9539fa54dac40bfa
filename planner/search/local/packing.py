"""A task as the flat arrays that the compiled search reads. The layouts are those of ../native/network.h."""

import ctypes

import numpy as np
from numpy.typing import NDArray

from planner.indexing import bits
from planner.indexing.arrays import unpacked
from planner.rules import Part, Term
from planner.search.task import PlanningTask

UNBOUNDED = 2**29
_SIZES = ("people", "days", "duties", "first_day", "last_day", "lanes", "tiers", "owned_count")
_ARRAYS = ("list_starts", "list_items", "lane_of", "owned", "parts", "terms", "free", "held")


class Packed(ctypes.Structure):
    """The sizes and the addresses of the arrays."""

    _fields_ = (*((name, ctypes.c_int64) for name in _SIZES), *((name, ctypes.c_void_p) for name in _ARRAYS))


class Packing:
    """Makes a task's arrays, and keeps them alive for as long as `packed` points at them."""

    def __init__(self, task: PlanningTask) -> None:
        self._tiers = {tier: number for number, tier in enumerate(task.tiers)}
        self._starts, self._items = [0], list[int]()
        self._lists: dict[int | frozenset[int], int] = {}
        self._groups: dict[str, int] = {}
        self._parts: list[tuple[int, ...]] = []
        self._terms: list[tuple[int, ...]] = []
        numbers = {term: [*map(self._term, term.pieces())] for term in dict.fromkeys(term for term, _ in task.terms)}
        owned = [(number, owner) for term, owner in task.terms for number in numbers[term]]
        people, days, width = len(task.empty.rows), len(task.table.days), task.table.width
        tables = (self._starts, self._items, task.lanes, owned, self._parts, self._terms)
        self._arrays: list[NDArray[np.int64] | NDArray[np.uint8]] = [
            *(np.array(table, np.int64) for table in tables),
            unpacked([task.free.get(p, 0) for p in range(people)], days * width),
            unpacked(task.empty.rows, days * width),
        ]
        sizes = (people, days, width, task.first_day, task.last_day, max(task.lanes) + 1, len(task.tiers), len(owned))
        self.packed = Packed(*sizes, *(array.ctypes.data for array in self._arrays))

    def _new_list(self, members: int | frozenset[int]) -> int:
        self._items += bits(members) if isinstance(members, int) else sorted(members)
        self._starts.append(len(self._items))
        return len(self._starts) - 2

    def _list(self, members: int | frozenset[int] | None) -> int:
        if members is None:
            return -1
        if members not in self._lists:
            self._lists[members] = self._new_list(members)
        return self._lists[members]

    def _part(self, part: Part) -> tuple[int, ...]:
        cells, people, unless = self._list(part.cells), self._list(part.people), self._list(part.unless or None)
        also = [self._new_list(more) for more in part.also] or [0]
        return cells, part.weight, people, part.fact, also[0], also[0] + len(part.also), unless

    def _term(self, term: Term) -> int:
        first, once = len(self._parts), term.charge == "once"
        self._parts += map(self._part, term.parts)
        group = self._groups.setdefault(term.rule.name, len(self._groups)) if term.charge == "worst" else -1
        bounds = -UNBOUNDED if term.least is None else term.least, UNBOUNDED if term.most is None else term.most
        prices = (price * (term.scale if once else 1) for price in (term.under, term.over))
        self._terms.append(
            (first, len(self._parts), *bounds, *prices, self._tiers[term.tier], once, group, term.first, term.last)
        )
        return len(self._terms) - 1
