"""Lists for blocks, and what is offered where a list is empty."""

from dataclasses import replace

import pytest

from planner.domain import Assignment, Facts
from planner.model import added_breaches
from replanner.differences import changed
from replanner.results import Condition
from replanner.substitutes import substitute_lists, verdicts
from replanner.substitutes.advice import advice
from tests.planner.departments import absence, day, needing, situation
from tests.replanner.cases import NO_TWO_RUNNING, at, changes, repaired, slot
from tests.replanner.oracle import Ward

LINKS = [{"if": "saturday D", "then": "friday D"}, {"if": "saturday D", "then": "sunday D"}]
WEEKEND = {"weekend": {"kind": "block", "links": LINKS}}


def weekend(**more):
    return situation(WEEKEND, duties=needing(D=1), **{"A": "....DDD", "B": "DDDD...", "C": "......."} | more)


def resorts(case, where, now=None):
    found = advice(case, {where: substitute_lists(case)[where]}, now)[where].otherwise
    return [(changes(one), one.bends) for one in found]


def test_a_substitute_for_saturday_is_someone_who_can_take_sunday_too():
    case = weekend(requests={"C": "......4"})
    lists = substitute_lists(case)
    assert (lists[slot(4)], lists[slot(5)], lists[slot(6)]) == (("C", "B"), ("B",), ("B",))
    assert advice(case, lists)[slot(5)].conditions == (Condition("B", rest=(slot(6),)),)
    assert "with the rest of the block (D on Sun 2027-03-07)" in verdicts(case, slot(5))[0].text


def test_a_repair_on_saturday_gives_the_rest_of_the_block_to_the_first_on_its_list():
    first = substitute_lists(case := weekend())[slot(5)][0]
    assert changes(repaired(case, absence("A", 5, 5), now=at(5, 6))) == [f"5 D A>{first}", f"6 D A>{first}"]


def test_a_block_of_a_week_is_taken_from_any_of_its_days_to_its_end():
    rules = {"week": {"kind": "block", "length": 7, "start": "monday"}}
    case = situation(rules, duties=needing(D=1), requests={"C": "..4...."}, A="DDDDDDD", B=".......", C=".......")
    assert [set(people) for people in substitute_lists(case).values()] == [{"B"}] * 3 + [{"B", "C"}] * 4


def test_nobody_is_offered_the_rest_of_a_block_that_is_pinned():
    assert substitute_lists(weekend(facts=Facts(pins=frozenset({Assignment(day(6), "D", "A")}))))[slot(5)] == ()


def test_two_changes_are_offered_where_no_one_would_do():
    """Ben could take Monday if Cy, who is away that day, took his Tuesday. Once that has begun, he cannot."""
    case = situation(NO_TWO_RUNNING, days=2, duties=needing(D=1), requests={"C": "4."}, A="D.", B=".D", C="..")
    assert resorts(case, slot(0)) == [(["0 D A>B", "1 D B>C"], ())]
    case = situation(NO_TWO_RUNNING, days=2, duties=needing(D=1), requests={"C": ".4"}, A=".D", B="D.", C="..")
    assert (len(resorts(case, slot(1))), resorts(case, slot(1), at(0, 9))) == (1, [])


def test_one_change_that_bends_a_rule_is_offered_where_two_would_not_do():
    rules = {"apart": {"kind": "pattern", "forbid": [["any", "any"]]}}
    case = situation(rules, days=2, duties=needing(D=1), requests={"A": ".4"}, A="D.", B=".D")
    assert resorts(case, slot(0)) == [(["0 D A>B"], ("apart",))]


@pytest.mark.parametrize("seed", range(40))
def test_a_last_resort_adds_only_the_breaches_that_it_names_and_none_that_is_a_never(seed):
    case = replace(Ward.drawn(seed), away=set(), pins=frozenset()).situation()
    for one in advice(case, substitute_lists(case)).values():
        for way in one.otherwise:
            added = added_breaches(case, replace(case, roster=changed(case.roster, way.changes)))
            assert sorted({breach.place.rule for breach in added}) == [*way.bends]
            assert all(breach.level != "never" for breach in added)


def test_a_trade_with_the_holder_is_offered_where_nobody_else_could_step_in():
    rules = {"most": {"kind": "count", "level": "never", "most": 1}}
    assert resorts(situation(rules, days=2, duties=needing(D=1), A="D.", B=".D"), slot(0)) == [
        (["0 D A>B", "1 D B>A"], ())
    ]
