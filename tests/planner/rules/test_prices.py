"""Costs that are not one weight for each breach. The scorer, CP-SAT and the compiled search find the same."""

import pytest

from planner.model import score
from planner.search import plan
from planner.search.task import PlanningTask
from tests.planner.departments import held, needing, scorer_costs, situation, solver_costs
from tests.planner.search.local.test_compiled import worker_for

SQUARED = {"level": "prefer", "charge": "squared"}
FREE_DAYS = {"kind": "pattern", "level": "prefer", "want": [["free", "free"]]}


def compiled_costs(case):
    task = PlanningTask(case)
    worker = worker_for(task)
    worker.load(task.adopted(case.roster))
    worker.forget_best()
    return {tier: cost for tier, cost in worker.best_cost() if cost}


@pytest.mark.parametrize(
    ("rule", "row", "breaches"),
    [
        ({"kind": "count", "most": 2, "weight": 5}, "DDDDD", [(3, 45)]),
        ({"kind": "count", "target": 6, "under": 2}, "DD", [(4, 32)]),
        ({"kind": "count", "measure": "hours", "most": 16}, "DDDD", [(16, 256)]),
        ({"kind": "count", "measure": "hours", "most": 12}, "DDDD", [(20, 416)]),  # halfway from 16² to 24²
        ({"kind": "count", "measure": "hours", "most": 5.5}, "D", [(2.5, 6.5)]),
        ({"kind": "count", "measure": "days-off", "least": 6, "under": 2}, "DDDDD", [(2, 8)]),
        ({"kind": "run", "least": 4, "short": "per-day"}, ".D.DD", [(3, 9), (2, 4)]),
        ({"kind": "run", "most": 2}, "DDDD.DDD", [(1, 1), (1, 3), (1, 1)]),
        ({"kind": "run", "of": "rest", "most": 2}, "D.....D", [(1, 1), (1, 3), (1, 5)]),
    ],
)
def test_a_squared_breach_is_reported_once_with_its_amount_and_its_cost(rule, row, breaches):
    case = situation({"it": rule | SQUARED}, A=row, days=9)
    assert [(breach.amount, breach.cost) for breach in score(case).breaches] == breaches
    assert scorer_costs(case) == solver_costs(case) == compiled_costs(case)


def test_a_square_spreads_what_cannot_be_avoided():
    case = situation({"it": {"kind": "count", "most": 1} | SQUARED}, people="ABC", days=9, duties=needing(D=1))
    assert [breach.amount for breach in plan(case, seconds=60, spread=False).score.breaches] == [2, 2, 2]


@pytest.mark.parametrize("others", [{}, {"apart": {"kind": "count", "level": "never", "per": "any 2 days", "most": 1}}])
def test_two_free_days_earn_a_reward(others):
    case = situation({"it": FREE_DAYS | {"weight": 2}} | others, A="D..D.D.", duties=needing(D="any"))
    assert score(case).cost == -2
    assert scorer_costs(case) == solver_costs(case) == compiled_costs(case)


def test_a_plan_puts_free_days_together_for_the_reward():
    rules = {"it": FREE_DAYS | {"days": "sunday"}, "five": {"kind": "count", "least": 5, "measure": "days"}}
    assert plan(situation(rules, people="A", duties=needing(D="any")), seconds=60).roster.assignments == held(A="DDDDD")


def test_a_strong_wish_outweighs_two_plain_ones():
    rules = {"it": {"kind": "wishes", "wish": "avoid"}}
    assert [score(situation(rules, A=row, requests={"A": "335"})).cost for row in ("DD", "..D")] == [2, 3]


def test_a_breach_of_days_off_counts_days_off():
    (breach,) = score(situation({"it": {"kind": "count", "measure": "days-off", "least": 2}}, A="DDDDDD")).breaches
    assert breach.text == "Ada, 2027-03-01 to 2027-03-07: has 1 day off, where the minimum is 2 (it)."
