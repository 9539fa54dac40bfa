"""Search for a period's roster. The solver is imported only when a search begins."""

import threading
import time
from collections.abc import Callable

from planner.domain import Plan, Progress, Roster
from planner.model import Situation
from planner.search.budget import least_work_for

METHODS = ("auto", "cp-sat", "weeks-weeks", "weeks-shifts", "shifts-weeks", "shifts-shifts")
"""The last four name how relax-and-fix constructs, and then how fix-and-optimize improves."""


def plan(
    situation: Situation,
    *,
    seconds: float,
    seed: int = 0,
    warm: Roster | None = None,
    method: str = "auto",
    repeatable_seconds: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    spread: bool = True,
    faulty_seconds: float | None = None,
    least_work: float | None = None,
    cores: int | None = None,
) -> Plan:
    """The best roster found for the situation's one period. It keeps the pins, and adds no `never` breach.

    Setting `stop` ends the search with the best roster so far. With `repeatable_seconds`, the search does a fixed
    amount of work that fits well into that time. It then gives the same roster for the same seed, unless `seconds`
    cuts it short. With `spread`, ties are broken towards an even spread of the duties.

    A search whose roster still has faults ends after `faulty_seconds`, but not before the machine has given it
    `least_work` seconds of a core, which by default follow from `seconds`. It uses no more than `cores` threads.
    """
    began = time.monotonic()
    from planner.search.planning import Request, search

    limits = faulty_seconds, least_work_for(seconds) if least_work is None else least_work, cores
    request = Request(began, seconds, seed, warm, method, repeatable_seconds, progress, stop, spread, *limits)
    return search(situation, request)
