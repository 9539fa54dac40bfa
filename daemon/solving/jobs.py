"""The jobs that need a solver, and who runs them. The service passes child processes; a command solves in its own."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from planner.domain import Plan, Progress, Reason, Roster
from planner.model import Problem, Situation
from replanner.leave.check import Finding, LeaveJob
from replanner.results import Repair
from replanner.risk import RiskJob, Risks
from replanner.settling.repairer import RepairJob
from replanner.substitutes.ranking import Ranking
from store.system.cores import cores_by_quota


@dataclass(frozen=True)
class PlanJob:
    """The arguments of one search, as a value that can be sent to another process."""

    situation: Situation
    seconds: float
    seed: int = 0
    warm: Roster | None = None
    method: str = "auto"
    repeatable_seconds: float | None = None
    faulty_seconds: float | None = None
    least_work: float | None = None

    def run(self, progress: Callable[[Progress], None] | None = None, stop: threading.Event | None = None) -> Plan:
        from planner.search import plan

        return plan(**vars(self), progress=progress, stop=stop, cores=cores_by_quota())


@dataclass(frozen=True)
class ReasonsJob:
    """The arguments of one search for reasons, as such a value."""

    situation: Situation
    seconds: float

    def run(self) -> tuple[Reason, ...]:
        from planner.reasons import reasons

        return reasons(self.situation, seconds=self.seconds)


@dataclass(frozen=True)
class WarmUpJob:
    """Has a process make a period's terms before the first sick call needs them."""

    situation: Situation

    def run(self) -> None:
        problem = Problem(self.situation)
        problem.all_terms()
        problem.matrix()
        Ranking(problem)


class SolverLost(Exception):
    """The process that was solving died, or overran its time."""


class Solver(Protocol):
    """Runs a job, which can be pickled, wherever it likes. It passes a Refusal on, and may raise SolverLost."""

    def repair(self, job: RepairJob) -> Repair: ...

    def plan(self, job: PlanJob, progress: Callable[[Progress], None] | None, stop: threading.Event | None) -> Plan: ...

    def reasons(self, job: ReasonsJob) -> tuple[Reason, ...]: ...

    def risk(self, job: RiskJob) -> Risks: ...

    def leave(self, job: LeaveJob) -> Finding: ...


class InProcess:
    """The solver of a command, which runs each job in the calling thread."""

    def repair(self, job: RepairJob) -> Repair:
        return job.run()

    def plan(self, job: PlanJob, progress: Callable[[Progress], None] | None, stop: threading.Event | None) -> Plan:
        return job.run(progress, stop)

    def reasons(self, job: ReasonsJob) -> tuple[Reason, ...]:
        return job.run()

    def risk(self, job: RiskJob) -> Risks:
        return job.run()

    def leave(self, job: LeaveJob) -> Finding:
        return job.run()


def repaired(solver: Solver, job: RepairJob) -> Repair:
    """A valid repair, whatever becomes of the solver: given no time, a repair does without one."""
    try:
        return solver.repair(job)
    except SolverLost:
        return replace(job, seconds=0).run()
