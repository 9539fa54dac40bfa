"""The compiled search keeps its own account of the cost, which must be the scorer's."""

import pytest
from hypothesis import given, settings

from planner.model import AssignmentMatrix
from planner.rules import NEVER_TIER
from planner.search import compiled
from planner.search.task import Task
from store.config.scaffold import templates
from tests.planner.departments import needing, situation
from tests.planner.samples import first_period, template_files
from tests.planner.test_agreement import SOME_RULES, situations


def walker_for(task):
    model = compiled.Model(task)
    assert all(model.build_graph(person) for person in task.free)
    walker = compiled.Walker(model, seed=1)
    walker.load(task.empty)
    return walker


def bargain(walker, rounds, stiffness):
    for _ in range(rounds):
        walker.bargain(10**12, stiffness, stiffness)


def test_the_compiled_search_was_built():
    assert compiled.available()


@pytest.mark.parametrize("template", templates())
def test_its_cost_is_the_scorers_for_good_and_bad_rosters(template):
    task = Task(first_period(template_files(template)))
    walker, costs = walker_for(task), []
    for walk in (
        lambda: walker.anneal(5000, 100 * walker.model.energy.large),  # so hot that it breaks every kind of rule
        lambda: bargain(walker, 3, 10),
        lambda: walker.anneal(20_000, 1),
    ):
        walk()
        walker.forget_best()
        costs.append(walker.best_cost())
        assert costs[-1] == task.cost(AssignmentMatrix(walker.best_rows()))
    assert len(set(costs)) > 1


def test_bargaining_alone_finds_the_one_row_that_keeps_runs_and_hours():
    # 40 hours in runs of exactly five days, with days 0 to 2 and 8 to 11 away.
    rules = {
        "run": {"kind": "run", "least": 5, "most": 5},
        "hours": {"kind": "count", "measure": "hours", "target": 40},
    }
    task = Task(situation(rules, people="A", days=12, duties=needing(D="any"), requests={"A": "444.....4444"}))
    walker = walker_for(task)
    bargain(walker, 1, 1)
    assert [cost for _, cost in walker.best_cost()] == [0, 0]
    assert walker.best_rows() == [task.free[0]]


def test_prices_move_people_from_the_day_that_all_want_to_the_days_that_nobody_wants():
    rules = {"one": {"kind": "count", "level": "never", "most": 1}, "wish": {"kind": "wishes", "wish": "want"}}
    task = Task(situation(rules, people="ABC", days=3, duties=needing(D=1), requests=dict.fromkeys("ABC", "1")))
    walker = walker_for(task)
    bargain(walker, 50, 1)
    assert [cost // 60_000 for _, cost in walker.best_cost()] == [0, 0, 2]  # never, open, refused wishes


@settings(max_examples=60, derandomize=True, deadline=None)
@given(situations(SOME_RULES))
def test_on_random_departments_its_cost_is_the_scorers_and_its_best_breaks_no_never_rule(case):
    task = Task(case)
    model = compiled.Model(task)
    for person in task.free:
        model.build_graph(person)
    walker = compiled.Walker(model, seed=1)
    walker.load(task.adopted(case.roster))
    bargain(walker, 5, 1)
    walker.anneal(3000, 3)
    assert walker.best_cost() == task.cost(AssignmentMatrix(walker.best_rows()))
    assert walker.best_cost()[0] == (NEVER_TIER, 0)


def test_annealing_fills_a_duty_although_that_bends_many_must_terms():
    rules = {f"run-{n}": {"kind": "run", "most": n} for n in (2, 3, 4)}
    task = Task(situation(rules, people="A", days=21, duties=needing(D=1)))
    walker = walker_for(task)
    walker.anneal(20_000, 0.1)
    assert walker.best_rows() == [task.free[0]]


@pytest.mark.parametrize("impossible", [{"kind": "count", "least": 12}, {"kind": "run", "of": "rest", "most": 2}])
def test_someone_who_cannot_keep_a_must_rule_still_bargains_for_the_row_that_bends_it_least(impossible):
    case = situation({"rule": impossible}, people="A", days=14, duties=needing(D=1), requests={"A": "....444"})
    task = Task(case)
    walker = walker_for(task)
    bargain(walker, 10, 1)
    assert walker.best_rows() == [task.free[0]]
