"""Working ahead while the inbox is quiet, so that a sick call has only its own part to do."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import pairwise

import structlog

from daemon.state import Snapshot, Workspace, derived_tables, ledger
from planner.domain import Period
from planner.model import Situation
from replanner.record import PeriodState, situation_of, with_balances

log = structlog.get_logger()


class Warmer:
    """Keeps the terms, lists and balances of the published periods ready, after a start, an edit or a change."""

    def __init__(self, workspace: Workspace, prepare_solver: Callable[[Situation], None]) -> None:
        self._workspace, self._prepare_solver = workspace, prepare_solver
        self._listed_at: Hashable = None
        self._pieces: dict[Hashable, Callable[[], object]] = {}
        self._done: set[Hashable] = set()

    def step(self) -> bool:
        """Does the most urgent piece of work, if there is any. It is short, since a sick call may be waiting."""
        state = self._workspace.snapshot()
        if self._listed_at != (state.version, state.today):
            self._listed_at, self._pieces = (state.version, state.today), dict(self._listed(state))
            self._done.intersection_update(self._pieces)
        for mark, work in self._pieces.items():
            if mark not in self._done:
                self._done.add(mark)
                try:
                    work()
                except Exception:
                    log.exception("not_warmed")  # it only costs a repair some time
                return True
        return False

    def _listed(self, state: Snapshot) -> Iterator[tuple[Hashable, Callable[[], object]]]:
        """Each under a mark of what it depends on. Near the end of a period, a repair takes in the next one too."""
        periods = derived_tables.upcoming(state)
        runs = [[first] for first in periods[:1]]
        for earlier, later in pairwise(periods):
            runs += [[later], [earlier, later]]
        runs = runs[: state.department.most_kept - 1]
        for run in runs:
            seen = Period(run[0].period.first, run[-1].period.last).widened(state.department.reach_days)
            neighbours = (one.period for one in state.periods(seen, published=True))
            yield (state.revision, seen, *neighbours), partial(self._warm, state, run)
        for first in sorted({run[0].period.first for run in runs}):
            yield (state.version, first), partial(ledger.balances, state.cache, state, first)

    def _warm(self, state: Snapshot, run: list[PeriodState]) -> None:
        if len(run) == 1:
            self._prepare_solver(derived_tables.warmed(state.cache, state, run[0]))
        else:
            self._prepare_solver(with_balances(state, situation_of(state, [one.period for one in run])))
