"""Jobs and their results as bytes for another process, which then keeps a department's terms from job to job."""

import io
import pickle
from collections.abc import Callable
from functools import partial
from typing import Any

from planner.domain import Assignment, Roster
from planner.domain.department import with_newest
from planner.model import Department

_Recipe = tuple[Callable[..., object], tuple[Any, ...]]
_received: dict[bytes, Department] = {}


def pickled(value: object) -> bytes:
    """For `pickle.loads`, which gives the very same department again when it is sent again."""
    data = io.BytesIO()
    pickler = pickle.Pickler(data, pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {Department: _by_its_bytes, Roster: _by_columns}
    pickler.dump(value)
    return data.getvalue()


def _by_its_bytes(department: Department) -> _Recipe:
    return _department, (department.kept("pickled", partial(pickle.dumps, department)),)


def _department(data: bytes) -> Department:
    global _received
    department: Department = _received[data] if data in _received else pickle.loads(data)
    _received = with_newest(_received, data, department, department.most_kept)
    return department


def _by_columns(roster: Roster) -> _Recipe:
    """Many times quicker than one assignment after another."""
    return _roster, (tuple(zip(*roster.assignments, strict=True)), roster.missed, roster.handovers)


def _roster(columns: tuple[tuple[Any, ...], ...], *rest: Any) -> Roster:
    return Roster(frozenset(map(partial(tuple.__new__, Assignment), zip(*columns, strict=True))), *rest)
