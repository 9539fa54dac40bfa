"""The child processes."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import psutil
import pytest

from benchmarks.service.rig import wait_for
from daemon.service.solvers import Child, ChildSolver, GaveUp
from daemon.solving.jobs import PlanJob, SolverLost
from replanner.record import as_judged
from replanner.settling.repairer import RepairJob


def solver_processes():
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.NoSuchProcess):  # it has ended since it was listed
            found += [child] * ("daemon.service.solver_child" in child.cmdline())
    return found


def test_a_repair_survives_its_process_and_does_not_wait_for_a_plan(ward):
    situation = as_judged(ward.snapshot(), ward.snapshot().periods()[0].period)
    job = RepairJob(situation, ward.snapshot().now, seconds=60)
    with closing(ChildSolver()) as solver, ThreadPoolExecutor() as pool:
        [first] = wait_for(solver_processes)
        first.suspend()
        repairing = pool.submit(solver.repair, job)
        wait_for(repairing.running)
        first.kill()
        assert repairing.result().roster == situation.roster

        [repairer] = solver_processes()
        unplanned = as_judged(ward.snapshot(), ward.snapshot().next_period())
        planned = pool.submit(solver.plan, PlanJob(unplanned, 60), None, threading.Event())
        [planner] = wait_for(
            lambda: [child for child in solver_processes() if child != repairer and child.nice() >= 10]
        )
        planner.suspend()
        assert solver.repair(job).roster == situation.roster
        solver.abandon_plans()
        with pytest.raises(SolverLost):
            planned.result()
    assert solver_processes() == []


def test_a_process_that_gives_no_answer_in_time_is_killed(ward):
    child = Child()
    child.warm_up()
    child.process.send_signal(signal.SIGSTOP)
    with pytest.raises(GaveUp, match="no answer"):
        child.solve(b"more than a socket holds" * 100_000, seconds=0.1, memory_mb=4096)
    assert child.process.returncode == -signal.SIGKILL
