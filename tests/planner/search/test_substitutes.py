"""The rule `substitutes`: how it is counted, and that a plan heeds it."""

from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from planner.indexing import bits
from planner.model import AssignmentMatrix, Problem, score
from planner.model.stand_ins import StandIns
from planner.search import plan
from replanner.substitutes import substitute_lists
from replanner.substitutes.lists import scored
from tests.planner.departments import held, needing, situation, with_roster

ONE_A_DAY = {"one-a-day": {"kind": "one-at-a-time"}}
REST = {"rest": {"kind": "pattern", "level": "never", "forbid": [["any", "any"]]}}


def wanting(least, **keys):
    return {"it": {"kind": "substitutes", "least": least, "weight": 5} | keys}


@pytest.mark.parametrize(("least", "cost"), [(1, 0), (2, 10), (3, 20)])
def test_each_substitute_that_a_duty_lacks_costs_the_weight(least, cost):
    """Only Cy is free on both days."""
    case = situation(REST | wanting(least), days=2, duties=needing(D=1), A="D.", B=".D", C="..")
    assert score(case).rules["it"].cost == scored(case).rules["it"].cost == cost


def test_a_breach_says_what_the_duty_has():
    case = situation(REST | wanting(2, days="monday"), days=2, duties=needing(D=1), A="D.", B=".D", C="..")
    assert [one.text for one in score(case).breaches] == ["2027-03-01: D has 1 substitute, and should have 2 (it)."]


@pytest.mark.parametrize("keys", [{"level": "must"}, {"protect": True}, {"charge": "once"}, {"least": 0}])
def test_it_is_only_ever_a_plain_preference(keys):
    with pytest.raises(ValidationError):
        situation({"it": {"kind": "substitutes"} | keys}, A=".")


def test_the_lists_are_the_judge_where_the_simple_count_is_too_hopeful():
    """Ben could take Monday, but not the rest of its block."""
    block = {"block": {"kind": "block", "links": [{"if": "monday D", "then": "tuesday D"}]}}
    case = situation(
        block | wanting(1, days="monday"), days=2, duties=needing(D=1), requests={"B": ".4"}, A="DD", B=".."
    )
    assert (score(case).cost, scored(case).cost) == (0, 5)


RULES = {
    "rest": {"kind": "pattern", "level": "never", "forbid": [["L", "D"]]},
    "gaps": {"kind": "pattern", "forbid": [["D", "free", "D"]]},
    "most": {"kind": "count", "most": 3},
    "senior": {"kind": "skill", "duties": "D", "people": {"grade": "senior"}, "least": 1},
}
PEOPLE = {person: {"grade": "senior" if person in "ABC" else "junior"} for person in "ABCDE"}


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.lists(st.permutations("DL..."), min_size=4, max_size=4))
def test_the_count_and_the_conditions_agree_with_the_lists(days):
    rows = {person: [day[n] for day in days] for n, person in enumerate(PEOPLE)}
    case = situation(ONE_A_DAY | RULES | wanting(2), days=4, people=PEOPLE, duties=needing(D=1, L=1), **rows)
    problem, lists = Problem(case), substitute_lists(case)
    stand_ins, matrix = StandIns(problem), AssignmentMatrix(problem.held)
    able = stand_ins.of(matrix)
    assert [*able] == [*bits(stand_ins.cells)]
    for want in stand_ins.wants:
        meeting = {p for p in range(5) if not any(matrix.breach(*one) for one in stand_ins.conditions(want, p, matrix))}
        assert able[want.cell] == meeting == {"ABCDE".index(p) for p in lists[problem.table.slot(want.cell)]}


@pytest.mark.parametrize("method", ["auto", "cp-sat"])
@pytest.mark.parametrize("rules", [REST, {"most": {"kind": "count", "level": "never", "most": 2}}])
def test_a_plan_is_as_good_as_the_best_of_all_rosters(rules, method):
    """A limit of two is more than the search's estimate can see."""
    wishes = {"want": {"kind": "wishes", "wish": "want", "weight": 1}}
    requests = {"A": "1.1.", "B": ".1.1", "C": "...4", "D": "4..."}
    case = situation(rules | wishes | wanting(2), days=4, people="ABCD", duties=needing(D=1), requests=requests)
    every = (
        scored(with_roster(case, held(**{p: ["D" if one == p else "." for one in holders] for p in "ABCD"})))
        for holders in product("ABCD", repeat=4)
    )
    found = plan(case, seconds=60, method=method)
    assert scored(replace(case, roster=found.roster)).cost == min(one.cost for one in every if one.clean)
    assert (found.status, found.bound) == ("best found", None)
