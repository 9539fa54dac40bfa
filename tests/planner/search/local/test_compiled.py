"""The compiled search keeps its own account of the cost, which must be the scorer's."""

import pytest
from hypothesis import given, settings

from planner.indexing import mask_or
from planner.model import AssignmentMatrix
from planner.rules import NEVER_TIER
from planner.search.local import compiled
from planner.search.task import PlanningTask
from store.config.scaffold import templates
from tests.planner.departments import needing, situation
from tests.planner.samples import first_period, template_files
from tests.planner.test_agreement import SOME_RULES, situations


def worker_for(task, threads=1):
    model = compiled.Model(task)
    assert all(model.build_graph(person) for person in task.free)
    worker = compiled.Worker(model, seed=1, threads=threads)
    worker.load(task.empty)
    return worker


def lagrangian(worker, rounds, penalty):
    for _ in range(rounds):
        worker.take_turns(10**12, penalty, penalty)


def test_the_compiled_search_was_built():
    assert compiled.available()


@pytest.mark.parametrize("template", templates())
def test_its_cost_is_the_scorers_for_good_and_bad_rosters(template):
    task = PlanningTask(first_period(template_files(template)))
    worker, costs = worker_for(task), []
    for step in (
        lambda: worker.anneal(5000, 100 * worker.model.energy.large),  # so hot that it breaks every kind of rule
        lambda: lagrangian(worker, 3, 10),
        lambda: worker.anneal(20_000, 1),
    ):
        step()
        worker.forget_best()
        costs.append(worker.best_cost())
        assert costs[-1] == task.cost(AssignmentMatrix(worker.best_rows()))
    assert len(set(costs)) > 1


def test_the_lagrangian_alone_finds_the_one_row_that_keeps_runs_and_hours():
    # 40 hours in runs of exactly five days, with days 0 to 2 and 8 to 11 away.
    rules = {
        "run": {"kind": "run", "least": 5, "most": 5},
        "hours": {"kind": "count", "measure": "hours", "target": 40},
    }
    task = PlanningTask(situation(rules, people="A", days=12, duties=needing(D="any"), requests={"A": "444.....4444"}))
    worker = worker_for(task)
    lagrangian(worker, 1, 1)
    assert [cost for _, cost in worker.best_cost()] == [0, 0]
    assert worker.best_rows() == [task.free[0]]


def test_multipliers_move_people_from_the_day_that_all_want_to_the_days_that_nobody_wants():
    rules = {"one": {"kind": "count", "level": "never", "most": 1}, "wish": {"kind": "wishes", "wish": "want"}}
    task = PlanningTask(situation(rules, people="ABC", days=3, duties=needing(D=1), requests=dict.fromkeys("ABC", "1")))
    worker = worker_for(task)
    lagrangian(worker, 50, 1)
    assert [cost // 60_000 for _, cost in worker.best_cost()] == [0, 0, 2]  # never, open, refused wishes


@settings(max_examples=60, derandomize=True, deadline=None)
@given(situations(SOME_RULES))
def test_on_random_departments_its_cost_is_the_scorers_and_its_best_breaks_no_never_rule(case):
    task = PlanningTask(case)
    model = compiled.Model(task)
    for person in task.free:
        model.build_graph(person)
    worker = compiled.Worker(model, seed=1)
    worker.load(task.adopted(case.roster))
    lagrangian(worker, 5, 1)
    worker.anneal(3000, 3)
    assert worker.best_cost() == task.cost(AssignmentMatrix(worker.best_rows()))
    assert worker.best_cost()[0] == (NEVER_TIER, 0)


def test_annealing_fills_a_duty_although_that_bends_many_must_terms():
    rules = {f"run-{n}": {"kind": "run", "most": n} for n in (2, 3, 4)}
    task = PlanningTask(situation(rules, people="A", days=21, duties=needing(D=1)))
    worker = worker_for(task)
    worker.anneal(20_000, 0.1)
    assert worker.best_rows() == [task.free[0]]


@pytest.mark.parametrize("impossible", [{"kind": "count", "least": 12}, {"kind": "run", "of": "rest", "most": 2}])
def test_someone_who_cannot_keep_a_must_rule_still_gets_the_row_that_bends_it_least(impossible):
    case = situation({"rule": impossible}, people="A", days=14, duties=needing(D=1), requests={"A": "....444"})
    task = PlanningTask(case)
    worker = worker_for(task)
    lagrangian(worker, 10, 1)
    assert worker.best_rows() == [task.free[0]]


@pytest.mark.parametrize("template", ["minimax", "nottingham"])
def test_a_confined_run_changes_only_its_days_and_breaks_nothing_across_their_ends(template):
    task = PlanningTask(first_period(template_files(template)))
    worker, days = worker_for(task), range(4, 11)
    lagrangian(worker, 20, 3)
    worker.forget_best()
    before = worker.best_rows()
    worker.confine(days, len(before))
    lagrangian(worker, 20, 0.1)
    worker.forget_best()
    changed = mask_or(old ^ new for old, new in zip(before, worker.best_rows(), strict=True))
    assert changed and not changed & ~task.table.between(task.first_day + days[0], task.first_day + days[-1])
    after = AssignmentMatrix(worker.best_rows())
    assert worker.best_cost() == task.cost(after)
    assert not any(after.breach(term, owner) for term, owner in task.terms if owner >= 0 and term.tier == NEVER_TIER)


def test_threads_that_share_the_turns_keep_one_true_account():
    task = PlanningTask(first_period(template_files("orthopedics")))
    worker = worker_for(task, threads=3)
    lagrangian(worker, 20, 1)
    worker.forget_best()
    assert worker.rounds == 20
    assert worker.best_cost() == task.cost(AssignmentMatrix(worker.best_rows())) != task.cost(task.empty)
