"""How a search measures its effort: by the clock, or by work done where it must be repeatable."""

import time

from planner.search.deadline import Deadline

# A repeatable search leaves room for the start of the command, and for a slow or busy machine.
STARTING_SECONDS, WORK_A_SECOND = 3, 0.25


def least_work_for(limit: float) -> float:
    """The seconds of a core that a plan with this limit may take for a whole roster, however busy the machine is."""
    return limit / 4 if limit >= 1 else 0


class Budget:
    """Says how much effort a search has spent and has left. Work is counted in rough seconds of one core."""

    def __init__(self, deadline: Deadline, repeatable_seconds: float | None) -> None:
        self.deadline, self._began, self._work = deadline, time.monotonic(), 0.0
        self._repeatable = repeatable_seconds is not None
        self.total = deadline.seconds
        if repeatable_seconds is not None:
            self.total = max(repeatable_seconds / 4, repeatable_seconds - STARTING_SECONDS) * WORK_A_SECOND

    @classmethod
    def of_work(cls, deadline: Deadline, work: float) -> "Budget":
        budget = cls(deadline, repeatable_seconds=work)
        budget.total = work
        return budget

    def charge(self, work: float) -> None:
        self._work += work

    @property
    def spent(self) -> float:
        return self._work if self._repeatable else time.monotonic() - self._began

    @property
    def left(self) -> float:
        return 0 if self.deadline.passed else max(0, self.total - self.spent)

    def limits(self, seconds: float) -> tuple[Deadline, float | None]:
        """The deadline for a solve of so many seconds and, in a repeatable search, its deterministic time."""
        seconds = min(seconds, self.left)
        return (self.deadline, seconds / 2) if self._repeatable else (self.deadline.within(seconds), None)
