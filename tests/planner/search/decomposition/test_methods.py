import random

import pytest

from planner.model import AssignmentMatrix
from planner.search import METHODS, plan
from planner.search.budget import Budget
from planner.search.cpsat.program import Program
from planner.search.cpsat.subproblems import Subproblems
from planner.search.deadline import Deadline
from planner.search.decomposition import fix_and_optimize, partition
from planner.search.decomposition.relaxation import solve_relaxed
from planner.search.solution_pool import Incumbent
from planner.search.task import PlanningTask
from tests.planner.departments import held, needing, situation

DAILY = {"daily": {"kind": "one-at-a-time"}}
WISHES = {"wishes": {"kind": "wishes", "wish": "want", "weight": 1000}}


def only_a_can_do_nights():
    people = {"A": {"duties": "D|N"}, "B": {"duties": "D"}}
    return situation(DAILY | WISHES, people=people, duties=needing(D=1, N=1), days=3, requests={"A": "DDD"})


@pytest.mark.parametrize("method", METHODS[2:])
def test_no_wish_in_an_early_part_leaves_a_later_one_short(method):
    assert plan(only_a_can_do_nights(), seconds=600, method=method).roster.assignments == held(A="NNN", B="DDD")


def test_the_relaxed_later_parts_decide_who_is_free_for_the_first():
    task = PlanningTask(only_a_can_do_nights())
    program = Program(task.empty, task.free, task.terms, task.table.width, task.firm_tiers)
    found = solve_relaxed(task, program, partition(task, "shifts")[0], Deadline.after(600))
    assert task.problem.roster_of(found).assignments == held(B="DDD")


def test_a_worst_week_in_each_part_is_mended_though_no_part_gains_alone():
    rules = {"even": {"kind": "count", "level": "prefer", "charge": "worst", "per": "week", "target": 3.5}}
    task = PlanningTask(situation(rules, people="AB", duties=needing(D=1), days=28))
    incumbent = Incumbent(task, AssignmentMatrix(task.problem.rows_of(held(A="D" * 28))))
    subproblems = Subproblems(incumbent, Budget(Deadline.after(600), None), random.Random(1))
    assert any(cost for _, cost in incumbent.cost)
    fix_and_optimize(incumbent, subproblems, partition(task, "weeks"))
    assert not any(cost for _, cost in incumbent.cost)
