"""Solving in child processes, whose death is survived: one kept warm for repairs, and a new one for each plan."""

import os
import socket
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, Any, cast

import structlog

from daemon.service.solver_child import STOP
from planner.domain import Refusal
from store.system import child_process

if TYPE_CHECKING:
    from daemon.solving.jobs import PlanJob, ReasonsJob
    from planner.domain import Plan, Progress, Reason
    from planner.model import Situation
    from replanner.leave.check import Finding, LeaveJob
    from replanner.results import Repair
    from replanner.risk import RiskJob, Risks
    from replanner.settling.repairer import RepairJob

log = structlog.get_logger()
_CHILD = "daemon.service.solver_child"
START_SECONDS = 120
PLANNING_NICENESS = 10  # a repair gets nine tenths of a shared core, and a busy machine does not starve the plan


class Died(Exception):
    """The process ended of itself, so another may fare better."""


class GaveUp(Exception):
    """The process overran its time or met an error, and another would do the same."""


class Child:
    """One process that solves, a job at a time."""

    def __init__(self, niceness: int = 0) -> None:
        ours, theirs = socket.socketpair()
        self._running, line = ExitStack(), theirs.fileno()
        with ours, theirs:
            options: dict[str, Any] = {"pass_fds": [line], "env": os.environ | {"OPENBLAS_NUM_THREADS": "1"}}
            self.process = self._running.enter_context(child_process(_CHILD, line, niceness, **options))
            self._line = Connection(ours.detach())
        self._warm = False

    def warm_up(self) -> None:
        if not self._warm:
            self._exchange(None, START_SECONDS)
            self._warm = True

    def solve(
        self,
        job: object,
        seconds: float,
        memory_mb: int,
        progress: "Callable[[Progress], None] | None" = None,
        stop: threading.Event | None = None,
    ) -> Any:
        self.warm_up()
        return self._exchange((job, memory_mb), seconds, progress, stop)

    def _exchange(
        self,
        request: object,
        seconds: float,
        progress: "Callable[[Progress], None] | None" = None,
        stop: threading.Event | None = None,
    ) -> Any:
        deadline = threading.Timer(seconds, self.process.kill)  # which also ends a send that nobody is reading
        deadline.daemon = True
        deadline.start()
        try:
            if request is not None:
                from daemon.solving.pickling import pickled

                self._line.send_bytes(pickled(request))
            return self._answer(progress, stop)
        except (EOFError, OSError):
            self.end()
            if deadline.finished.wait(0.05):
                raise GaveUp(f"no answer in {seconds:.0f} s") from None
            raise Died(f"ended with status {self.process.returncode}") from None
        finally:
            deadline.cancel()

    def _answer(self, progress: "Callable[[Progress], None] | None", stop: threading.Event | None) -> Any:
        while True:
            if stop and stop.is_set():
                self._line.send(STOP)
                stop = None
            if not self._line.poll(0.1):
                continue
            kind, value = self._line.recv()
            if kind == "result":
                return value
            if kind == "refused":
                raise Refusal(*value)
            if kind == "failed":
                self.end()
                raise GaveUp(value)
            if progress:
                progress(value)

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        self._running.close()


class ChildSolver:
    """A Solver that any thread may call. Repairs, plans and checks of leave each queue for a process of their own."""

    def __init__(self, grace_seconds: float = 20) -> None:
        """A job may take half as long again as its limit, and `grace_seconds` more, before its process is killed."""
        self.memory_mb, self._grace_seconds = 4096, grace_seconds
        self._repairing, self._planning, self._starting = threading.Lock(), threading.Lock(), threading.Lock()
        self._checking = threading.Lock()
        self._repairer, self._background = Child(), set[Child]()
        self._plans_wanted = self._open = True

    def keep_warm(self) -> None:
        """Wait until a repair could start at once, with a new process if the last one has died."""
        with self._repairing:
            _twice("start", lambda: self._living_repairer().warm_up())

    def prepare(self, situation: "Situation") -> None:
        """Has the terms of its periods made in the process for repairs. If that fails, the first repair makes them."""
        from daemon.solving.jobs import WarmUpJob

        with self._repairing, suppress(Died, GaveUp):
            self._living_repairer().solve(WarmUpJob(situation), START_SECONDS, self.memory_mb)

    def is_cold(self) -> bool:
        return self._repairer.process.poll() is not None

    def repair(self, job: "RepairJob") -> "Repair":
        seconds = self._allowed(job.seconds * (1 + job.alternatives))
        with self._repairing:
            return cast("Repair", _twice("repair", lambda: self._living_repairer().solve(job, seconds, self.memory_mb)))

    def plan(
        self, job: "PlanJob", progress: "Callable[[Progress], None] | None", stop: threading.Event | None
    ) -> "Plan":
        with self._planning:
            return cast("Plan", _twice("plan", lambda: self._in_background(job, progress, stop)))

    def reasons(self, job: "ReasonsJob") -> "tuple[Reason, ...]":
        with self._planning:
            return cast("tuple[Reason, ...]", _twice("reasons", lambda: self._in_background(job, None, None)))

    def risk(self, job: "RiskJob") -> "Risks":
        with self._planning:
            return cast("Risks", _twice("risk", lambda: self._in_background(job, None, None)))

    def leave(self, job: "LeaveJob") -> "Finding":
        with self._checking:
            return cast("Finding", _twice("leave", lambda: self._in_background(job, None, None)))

    def abandon_plans(self) -> None:
        """Whoever is waiting for a plan, or asks for one later, gets SolverLost."""
        with self._starting:
            self._plans_wanted = False
            for child in self._background:
                child.end()

    def close(self) -> None:
        self.abandon_plans()
        with self._starting:
            self._open = False
            self._repairer.end()

    def _allowed(self, seconds: float) -> float:
        return 1.5 * seconds + self._grace_seconds

    def _living_repairer(self) -> Child:
        with self._starting:
            if not self._open:
                raise GaveUp("the service is stopping")
            if self.is_cold():
                log.warning("solver_restarted", status=self._repairer.process.returncode)
                self._repairer.end()
                self._repairer = Child()
            return self._repairer

    def _in_background(
        self,
        job: "PlanJob | ReasonsJob | RiskJob | LeaveJob",
        progress: "Callable[[Progress], None] | None",
        stop: threading.Event | None,
    ) -> Any:
        with self._starting:
            if not self._plans_wanted:
                raise GaveUp("the service is stopping")
            self._background.add(child := Child(PLANNING_NICENESS))
        try:
            seconds = 3 * self._allowed(job.seconds)  # it gives way to everything else on the machine
            return child.solve(job, seconds, self.memory_mb, progress, stop)
        except Died:
            if self._plans_wanted:
                raise
            raise _lost(GaveUp("the service is stopping")) from None
        finally:
            child.end()  # which hands its memory back
            with self._starting:
                self._background.remove(child)


def _twice(name: str, attempt: Callable[[], Any]) -> Any:
    for last_try in (False, True):
        try:
            return attempt()
        except (Died, GaveUp) as error:
            log.warning("solver_lost", job=name, cause=str(error))
            if last_try or isinstance(error, GaveUp):
                raise _lost(error) from None
    return None


def _lost(error: Exception) -> Exception:
    from daemon.solving.jobs import SolverLost

    return SolverLost(str(error))
