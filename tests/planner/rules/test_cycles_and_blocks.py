"""Cycles and blocks at the edges of periods and of employment, and under other names."""

from dataclasses import replace

import pytest

from planner.domain import Facts, Period, Person, Stint
from planner.domain.edits import Names
from planner.model import score
from planner.model.renaming import reworded
from planner.search import plan
from tests.planner.boundaries import BLOCK, CYCLE, SATURDAY_NIGHT
from tests.planner.departments import absence, broken_rules, day, held, needing, situation, with_roster
from tests.store.reading.samples import refusal, ward


@pytest.mark.parametrize("first", [-403, -1, 0, 5, 1002])
def test_the_date_alone_places_a_period_in_the_cycle(first):
    row = ("DDN." * 3)[first % 4 :][:7]
    assert plan(situation({"it": CYCLE}, people="A", first=day(first)), seconds=60).roster.assignments == held(
        day(first), A=row
    )


def test_a_cycle_asks_nothing_before_someone_joins_or_after_they_leave():
    assert not broken_rules(
        situation({"it": CYCLE}, people={"A": Person("A", "Ada", (Stint({}, day(1), day(4)),))}, A=".DN.D")
    )


def test_a_new_row_of_people_moves_someone_within_the_cycle():
    ada = Person("A", "Ada", (Stint({"line": "0"}, last=day(3)), Stint({"line": "1"}, first=day(4))))
    assert not broken_rules(situation({"it": CYCLE | {"offset": "line"}}, people={"A": ada}, A="DDN..DD"))


def test_an_illness_is_no_breach_of_a_cycle_or_a_block():
    rules, ill = {"cycle": CYCLE, "block": BLOCK | {"start": "monday", "length": 2}}, Facts((absence("A", 1, 1),))
    assert broken_rules(situation(rules, A="D.N", days=4)) == {"cycle", "block"}
    assert not broken_rules(situation(rules, A="D.N", days=4, facts=ill))


def test_a_breach_of_a_cycle_says_which_day_it_is():
    assert [breach.text for breach in score(situation({"it": CYCLE}, A="DD.L", days=4)).breaches] == [
        "Ada, 2027-03-03: lacks the duty of day 3 of their cycle, a day with an N duty (it).",
        "Ada, 2027-03-04: has L on 2027-03-04, but this is day 4 of their cycle, a day without a duty (it).",
    ]


@pytest.mark.parametrize(
    ("pattern", "offset", "message"),
    [("7 x Dya", "0", 'rules.it.pattern: "Dya" is not a duty'), ("Day", "1.5", "the offset (1.5) is in days")],
)
def test_a_slip_in_a_cycle_is_refused_with_its_place(pattern, offset, message):
    rules = f"rules: {{it: {{kind: cycle, anchor: 2027-03-01, offset: line, pattern: [{pattern}, free]}}}}"
    assert message in refusal(ward, rules, people_csv=f"id,name,line\nA,Ada,{offset}\n")


def test_a_block_that_the_last_period_began_is_finished_by_the_same_person():
    case = situation({"it": BLOCK | {"start": "saturday", "length": 7}}, people="ABC", duties=needing(D=1, N=0))
    case = replace(with_roster(case, held(day(-2), C="DD")), neighbours=(Period(day(-7), day(-1)),))
    found = plan(case, seconds=60)
    assert found.score.clean
    assert held(C="DDDDD") <= found.roster.assignments


def test_anyone_may_finish_a_block_whose_beginning_is_unknown():
    rules = {"it": BLOCK | {"start": "saturday", "length": 7}}
    assert not broken_rules(situation(rules, A="DDDDD"))
    assert broken_rules(replace(situation(rules, A="DDDDD"), neighbours=(Period(day(-7), day(-1)),))) == {"it"}


def test_a_block_goes_whole_to_someone_without_leave_in_it():
    case = situation(
        {"it": BLOCK}, people="AB", days=4, duties=needing(D={"not monday": 1}, N=0), requests={"A": "..4"}
    )
    assert plan(case, seconds=60).roster.assignments == held(B=".DDD")


def test_a_broken_block_says_where_it_breaks():
    assert [breach.text for breach in score(situation({"it": BLOCK}, A=".DD", B="...D")).breaches] == [
        "Ada, 2027-03-03 to 2027-03-04: has a block that is not whole: D on only the first of these days (it).",
        "Ben, 2027-03-03 to 2027-03-04: has a block that is not whole: D on only the last of these days (it).",
    ]


def test_cycles_blocks_and_links_follow_a_renamed_duty():
    rules = {"cycle": CYCLE, "block": BLOCK, "links": {"kind": "block", "links": [SATURDAY_NIGHT]}}
    renamed = reworded(situation(rules, people="A").department.policy, Names(duties={"N": "night"})).rules
    assert renamed["cycle"].pattern == ("D", "D", "night", "free")
    assert renamed["block"].duties == ("D", "night")
    assert "night on Saturday goes with night on Sunday" in renamed["links"].sentence()
