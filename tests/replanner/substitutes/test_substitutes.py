from dataclasses import replace

from planner.domain import Account, Handover, Person, Roster
from replanner.substitutes import substitute_lists, verdicts
from tests.planner.departments import absence, day, held, needing, situation
from tests.replanner.cases import BETTER_NOT_RUNNING, NO_TWO_RUNNING, at, slot, told


def monday(rules=None, *, needs=1, **more):
    return situation(rules, days=1, duties=needing(D=needs), **more)


def needs_one(column):
    return {column: {"kind": "skill", "people": {column: "yes"}, "least": 1}}


def test_those_who_asked_come_first_the_reluctant_last_and_between_them_the_ledger_decides():
    settings = {"fairness": {"counters": {"all": {"duties": "any"}}}}
    case = monday(people="ABCDEF", requests={"B": "3", "E": "1", "F": "D"}, settings=settings, A="D")
    behind = {Account(person, "all", "D"): -amount for person, amount in (("B", 9), ("D", 2), ("F", 1))}
    assert substitute_lists(replace(case, balances=behind))[slot(0)] == tuple("FEDCB")


def test_never_and_protected_rules_keep_people_off_a_list_and_a_yielding_one_does_not():
    yielding = {"two-running": BETTER_NOT_RUNNING["two-running"] | {"yield": True}}
    cases = (
        situation(r, days=2, duties=needing(D=1), A="D.", B=".D")
        for r in (NO_TWO_RUNNING, BETTER_NOT_RUNNING, yielding)
    )
    assert [substitute_lists(case)[slot(0)] for case in cases] == [(), (), ("B",)]


def test_an_open_duty_has_a_list_and_one_that_needs_nobody_has_none():
    assert substitute_lists(situation(people="A", days=1, duties=needing(D=1, L=0))) == {slot(0): ("A",)}


def test_a_substitute_has_to_replace_one_holder_in_every_respect():
    people = {"A": {"senior": "yes"}, "B": {"driver": "yes"}, "C": {}, "D": {"driver": "yes"}}
    case = monday(needs_one("senior") | needs_one("driver"), needs=2, people=people, A="D", B="D")
    assert substitute_lists(case)[slot(0)] == ("D",)
    assert [one.person for one in verdicts(case, slot(0)) if not one.rules] == ["D"]


def test_anyone_may_take_the_open_seat_beside_the_one_senior():
    case = monday(needs_one("senior"), needs=2, people={"A": {"senior": "yes"}, "B": {}}, A="D")
    assert substitute_lists(case)[slot(0)] == ("B",)


def test_after_a_handover_it_is_the_successor_who_would_be_replaced():
    case = monday(needs_one("senior"), people={"A": {}, "B": {"senior": "yes"}, "C": {}})
    roster = Roster(held(B="D"), handovers=frozenset({Handover(day(0), "D", at(0, 10), "A", "B")}))
    assert substitute_lists(replace(case, roster=roster))[slot(0)] == ()


def test_everyone_gets_a_verdict_with_the_rule_in_their_way():
    people = {"A": {}, "B": {}, "C": {}, "D": Person("D", "Di", external=True), "E": {}}
    case = told(
        situation(NO_TWO_RUNNING, people=people, days=2, duties=needing(D=1), A="D.", B=".D"), absence("C", 0, 0)
    )
    found = verdicts(case, slot(0))
    assert [(one.person, *one.rules) for one in found] == [
        ("E",),
        ("B", "two-running"),
        ("C", "absence"),
        ("A", "holder"),
        ("D", "external"),
    ]
    assert found[0].text.startswith("Ed can take it")
    assert "D on 2027-03-02" in found[1].text


def test_there_are_no_verdicts_on_a_day_outside_the_periods():
    assert verdicts(monday(A="D", B="."), slot(1)) == ()
