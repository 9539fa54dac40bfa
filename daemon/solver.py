"""Where solving happens. The service passes child processes; a command solves in its own."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Protocol

from planner.results import Place, Plan, Progress, Reason, Slot
from planner.roster import Assignment, Roster
from planner.situation import Situation
from replanner.results import Repair


@dataclass(frozen=True)
class RepairJob:
    situation: Situation
    now: datetime
    seconds: float
    alternatives: int = 0
    restore: frozenset[Assignment] = frozenset()
    mend: frozenset[Place] = frozenset()
    leave_open: frozenset[Slot] = frozenset()
    spread: bool = False

    def run(self) -> Repair:
        from replanner.repair import repair

        return repair(
            self.situation,
            self.now,
            seconds=self.seconds,
            alternatives=self.alternatives,
            restore=self.restore,
            mend=self.mend,
            leave_open=self.leave_open,
            spread=self.spread,
        )


@dataclass(frozen=True)
class PlanJob:
    situation: Situation
    seconds: float
    seed: int = 0
    warm: Roster | None = None
    method: str = "auto"
    repeatable_seconds: float | None = None

    def run(self, progress: Callable[[Progress], None] | None = None, stop: threading.Event | None = None) -> Plan:
        from planner.search import plan

        return plan(
            self.situation,
            seconds=self.seconds,
            seed=self.seed,
            warm=self.warm,
            method=self.method,
            repeatable_seconds=self.repeatable_seconds,
            progress=progress,
            stop=stop,
        )


@dataclass(frozen=True)
class ReasonsJob:
    situation: Situation
    seconds: float

    def run(self) -> tuple[Reason, ...]:
        from planner.reasons import reasons

        return reasons(self.situation, seconds=self.seconds)


class SolverLost(Exception):
    """The process that was solving died, or overran its time."""


class Solver(Protocol):
    """Runs a job, which can be pickled, wherever it likes. It passes a Refusal on, and may raise SolverLost."""

    def repair(self, job: RepairJob) -> Repair: ...

    def plan(self, job: PlanJob, progress: Callable[[Progress], None] | None, stop: threading.Event | None) -> Plan: ...

    def reasons(self, job: ReasonsJob) -> tuple[Reason, ...]: ...


class InProcess:
    def repair(self, job: RepairJob) -> Repair:
        return job.run()

    def plan(self, job: PlanJob, progress: Callable[[Progress], None] | None, stop: threading.Event | None) -> Plan:
        return job.run(progress, stop)

    def reasons(self, job: ReasonsJob) -> tuple[Reason, ...]:
        return job.run()


def repaired(solver: Solver, job: RepairJob) -> Repair:
    """A valid repair, whatever becomes of the solver: given no time, a repair does without one."""
    try:
        return solver.repair(job)
    except SolverLost:
        return replace(job, seconds=0).run()
