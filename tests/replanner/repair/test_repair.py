"""What a repair minimises and in which order, and what it may not touch."""

from dataclasses import replace

import pytest

from planner.domain import Account, CoverRow, Period, Person, Refusal, Restriction, Roster, within
from planner.model import score
from tests.planner.departments import absence, day, held, needing, situation
from tests.replanner.cases import BETTER_NOT_RUNNING, NO_TWO_RUNNING, after, at, changes, repaired, slot, told

ONE_A_DAY = {"one-a-day": {"kind": "one-at-a-time"}}
COUNTED = {"fairness": {"counters": {"all": {"duties": "any"}}}}


def ward(rules=None, *, duties=None, **more):
    days = max(len(row) for name, row in more.items() if name.isupper())
    return situation(rules, duties=duties or needing(D=1), days=days, **more)


def able(**duties):
    return {person: {"duties": "|".join(letters)} for person, letters in duties.items()}


def chain(**more):
    """Only Ben can do Ada's D, and only Cy can take Ben's L."""
    return ward(ONE_A_DAY, duties=needing(D=1, L=1), people=able(A="D", B="DL", C="L"), A="D", B="L", **more)


def test_the_only_colleague_who_is_rested_stands_in():
    result = repaired(ward(NO_TWO_RUNNING, A="D.", B=".D", C=".."), absence("A", 0, 0))
    assert (changes(result), result.open, result.added, result.proven) == (["0 D A>C"], (), (), True)
    assert result.why[result.changes[0]].startswith("Cy is free and qualified")


def test_an_absence_that_costs_no_duty_changes_nothing():
    case = ward(A="D.", B=".D")
    result = repaired(case, absence("A", 1, 1))
    assert (result.roster, result.proven) == (case.roster, True)


def test_a_chain_of_changes_is_better_than_an_open_duty():
    result = repaired(chain(), absence("A", 0, 0))
    assert (changes(result), result.proven) == (["0 D A>B", "0 L B>C"], True)
    assert "This frees Ben" in result.why[result.changes[1]]


def test_a_duty_stays_open_rather_than_break_a_never_rule():
    result = repaired(ward(NO_TWO_RUNNING, A="D.", B=".D"), absence("A", 0, 1))
    assert (changes(result), result.open, result.proven) == (["0 D A>"], (slot(0),), True)


def test_a_must_rule_is_bent_rather_than_leave_a_duty_open():
    result = repaired(ward(BETTER_NOT_RUNNING, A="D.", B=".D"), absence("A", 0, 1))
    assert changes(result) == ["0 D A>B"]
    assert [breach.place.rule for breach in result.added] == ["two-running"]


@pytest.mark.parametrize(
    ("level", "expected"),
    [({}, 2), ({"yield": True}, 1), ({"level": "prefer"}, 1), ({"level": "prefer", "protect": True}, 2)],
)
def test_only_a_protected_rule_is_worth_a_further_change(level, expected):
    rules = {"two-running": BETTER_NOT_RUNNING["two-running"] | level}
    result = repaired(ward(rules, A="D.", B=".D"), absence("A", 0, 0))
    assert changes(result) == ["0 D A>B", "1 D B>A"][:expected]


def test_one_colleague_takes_both_duties_rather_than_two_being_disturbed():
    wishes = {"wishes": {"kind": "wishes", "wish": "want"}}
    case = ward(wishes, people="ABC", requests={"B": "1.", "C": ".1"}, A="DD")
    assert len({change.after for change in repaired(case, absence("A", 0, 1)).changes}) == 1


@pytest.mark.parametrize(("most_ahead", "substitutes"), [(1, 2), (2, 1)])
def test_a_second_colleague_is_asked_rather_than_one_getting_too_far_ahead(most_ahead, substitutes):
    case = ward(people="ABC", settings={"fairness": {"most_ahead": most_ahead}}, A="DD")
    assert len({change.after for change in repaired(case, absence("A", 0, 1)).changes}) == substitutes


@pytest.mark.parametrize(("busy", "chosen"), ["BC", "CB"])
def test_what_the_next_period_already_gives_someone_counts_towards_being_too_far_ahead(busy, chosen):
    case = ward(people="ABC", settings={"fairness": {"most_ahead": 2}}, A="D")
    case = replace(case, next_balances={Account(busy, "duties", "D"): 2})
    assert changes(repaired(case, absence("A", 0, 0))) == [f"0 D A>{chosen}"]


@pytest.mark.parametrize("wish", ["1....", "....1"])
def test_the_further_change_is_not_made_at_short_notice(wish):
    rules = {"two": {"kind": "count", "level": "never", "most": 2}, "wishes": {"kind": "wishes", "wish": "want"}}
    case = ward(rules, requests={"A": wish}, A="..D..", B="D...D", C=".D.D.")
    result = repaired(case, absence("A", 1, 3), now=at(0))
    assert changes(result) == ["2 D A>B", "4 D B>A"]


@pytest.mark.parametrize(("spared", "chosen"), ["BC", "CB"])
def test_among_equal_repairs_wishes_decide(spared, chosen):
    case = ward({"wishes": {"kind": "wishes", "wish": "avoid"}}, people="ABC", requests={spared: "3"}, A="D")
    assert changes(repaired(case, absence("A", 0, 0))) == [f"0 D A>{chosen}"]


@pytest.mark.parametrize("behind", "BC")
@pytest.mark.parametrize("row", ["D", "DD"])
def test_and_then_whoever_is_behind_in_the_ledger_stands_in(behind, row):
    case = replace(ward(people="ABC", settings=COUNTED, A=row), balances={Account(behind, "all", "D"): -3})
    assert {change.after for change in repaired(case, absence("A", 0, 1)).changes} == {behind}


@pytest.mark.parametrize(("weight", "chosen"), [(5, "B"), (20, "C")])
def test_a_must_rule_that_yields_is_weighed_against_wishes(weight, chosen):
    rules = {
        "one": {"kind": "count", "most": 1, "yield": True, "weight": weight},
        "wishes": {"kind": "wishes", "wish": "avoid", "weight": 10},
    }
    result = repaired(ward(rules, people="ABC", requests={"C": "3"}, A="D.", B=".D"), absence("A", 0, 0))
    assert changes(result) == [f"0 D A>{chosen}"]
    passed_over = "Ben was first on the list, but would do worse under the rule one."
    assert (passed_over in result.why[result.changes[0]]) == (chosen == "C")


def test_the_reason_for_a_choice_is_data_that_names_the_rule():
    rules = {"one": {"kind": "count", "most": 1, "yield": True}}
    (why,) = repaired(ward(rules, people="ABC", requests={"C": "3"}, A="D.", B=".D"), absence("A", 0, 0)).why.values()
    said = {message.code: message.params for message in within(why)}
    assert (said["why.free"]["name"], said["why.passed-over"]["name"]) == ("Cy", "Ben")
    assert said["objection.rule"] == {"rule": "one"}
    assert "wish.spared" in said


def test_an_inherited_breach_is_left_alone():
    result = repaired(ward(NO_TWO_RUNNING, A="DD..", B="...D", C="..D."), absence("B", 3, 3))
    assert (changes(result), result.added) == (["3 D B>A"], ())


def test_a_duty_that_was_open_before_is_filled_if_it_can_be():
    assert changes(repaired(ward(NO_TWO_RUNNING, A="D.", B=".."))) == ["1 D >B"]


def test_a_seat_that_waits_for_a_decision_is_left_open():
    result = repaired(ward(A="DD", B=".."), absence("A", 0, 1), leave_open=frozenset({slot(0)}))
    assert (changes(result), result.open) == (["0 D A>", "1 D A>B"], (slot(0),))


def test_restrictions_and_declines_bar_a_duty_as_an_absence_does():
    case = told(ward(people="ABC", A="D"), restrictions=(Restriction("A", "D", at(0), at(1)),), declined=held(B="D"))
    assert changes(repaired(case)) == ["0 D A>C"]


def test_a_locum_is_given_a_duty_only_by_hand():
    case = ward(people={"A": {}, "B": Person("B", "Ben", external=True)}, A="D")
    assert repaired(case, absence("A", 0, 0)).open == (slot(0),)
    assert changes(repaired(case, absence("A", 0, 0), pins=held(B="D"))) == ["0 D A>B"]


def test_a_pinned_duty_is_no_link_in_a_chain():
    assert changes(repaired(chain(), absence("A", 0, 0), pins=held(B="L"))) == ["0 D A>"]


def test_an_absence_overrides_a_pin():
    assert changes(repaired(ward(A="D", B="."), absence("A", 0, 0), pins=held(A="D"))) == ["0 D A>B"]


def test_a_new_pin_is_repaired_round():
    result = repaired(ward(NO_TWO_RUNNING, A="D.", B=".D"), pins=held(B="D"))
    assert (changes(result), result.proven) == (["0 D A>B", "1 D B>A"], True)
    assert result.why[result.changes[0]] == "Ben was assigned by hand."


def test_a_pin_costs_its_holder_the_duty_that_nobody_else_has_to_take():
    rules, cover = {"two": {"kind": "count", "level": "never", "most": 2}}, CoverRow("D", "monday", 0, 1)
    case = ward(rules, tables={"cover": (cover,)}, A="DD.", B="..D")
    assert changes(repaired(case, pins=held(A="..D"))) == ["0 D A>", "2 D B>A"]
    assert not repaired(case, pins=held(A="..D"), seconds=0).proven


def test_a_pin_that_clashes_with_another_is_refused_with_the_rule():
    with pytest.raises(Refusal, match="two-running") as refused:
        repaired(ward(NO_TWO_RUNNING, A="D.", B=".D"), pins=held(B="DD"))
    message = refused.value.faults[0].message
    assert (message.code, message.params["rule"]) == ("pin.refused", "two-running")


def test_a_duty_that_has_begun_is_no_link_in_a_chain():
    case = ward(NO_TWO_RUNNING, A=".D", B="D.")
    assert changes(repaired(case, absence("A", 1, 1), now=at(0, 7))) == ["0 D B>A", "1 D A>B"]
    assert changes(repaired(case, absence("A", 1, 1), now=at(0, 9))) == ["1 D A>"]


def test_restoring_gives_duties_back_unless_a_never_rule_now_stands_in_the_way():
    result = repaired(ward(NO_TWO_RUNNING, A="....D", B="D..D.", C=".D...", D="..D.."), restore=held(A="D..D"),
                      pins=held(A="....D"))  # fmt: skip
    assert changes(result) == ["0 D B>A"]
    assert result.why[result.changes[0]] == "Ada had this duty before."


@pytest.mark.parametrize("rules", [NO_TWO_RUNNING, BETTER_NOT_RUNNING])
def test_only_the_breach_to_be_mended_is_cleared(rules):
    case = ward(rules, A="DD..", B="..DD", C="....")
    adas, bens = (breach.place for breach in score(case).broken)
    result = repaired(case, mend=frozenset({adas}))
    assert (len(result.changes), result.proven) == (1, True)
    assert [breach.place for breach in score(after(case, result)).broken] == [bens]


def test_alternatives_name_each_other_substitute_and_never_leave_the_duty_open():
    result = repaired(ward(people="ABC", A="D"), absence("A", 0, 0), alternatives=5)
    assert [changes(one) for one in (result, *result.alternatives)] == [["0 D A>B"], ["0 D A>C"]]


def test_an_open_duty_names_those_who_came_closest_and_what_is_in_their_way():
    case = ward(NO_TWO_RUNNING, people=able(C="L", A="D", B="D"), duties=needing(D=1, L=0), A="D.", B=".D")
    misses = repaired(case, absence("A", 0, 1)).near_misses[slot(0)]
    assert [(one.person, one.rules) for one in misses] == [
        ("B", ("two-running",)),
        ("A", ("absence",)),
        ("C", ("eligibility",)),
    ]


def test_whoever_has_the_other_seat_is_no_near_miss_even_for_a_duty_that_was_open_before():
    misses = repaired(ward(duties=needing(D=2), A="D", B="."), absence("B", 0, 0)).near_misses
    assert [one.person for one in misses[slot(0)]] == ["B"]


def test_with_no_time_a_direct_substitute_is_found_and_proven_but_a_chain_is_neither():
    direct, chained = (repaired(case, absence("A", 0, 0), seconds=0) for case in (ward(A="D", B="."), chain()))
    assert (changes(direct), direct.proven) == (["0 D A>B"], True)
    assert (changes(chained), chained.proven) == (["0 D A>"], False)


def two_periods(at_work: slice):
    case = ward(NO_TWO_RUNNING, A="D.", B=".D")
    periods = Period(day(0), day(0)), Period(day(1), day(1))
    others = tuple(period for period in periods if period not in periods[at_work])
    return replace(case, periods=periods[at_work], neighbours=others)


@pytest.mark.parametrize(("away", "number"), [("A", 0), ("B", 1)])
def test_a_neighbouring_period_binds_from_either_side_and_is_not_changed(away, number):
    result = repaired(two_periods(slice(number, number + 1)), absence(away, number, number))
    assert (changes(result), result.roster) == ([f"{number} D {away}>"], Roster())


def test_a_chain_crosses_into_the_next_period_if_that_is_at_work_too():
    assert changes(repaired(two_periods(slice(2)), absence("A", 0, 0))) == ["0 D A>B", "1 D B>A"]


def test_the_days_before_the_first_period_bind():
    case = ward(NO_TWO_RUNNING, people="ABC", tables={"previous": Roster(held(day(-1), B="D"))}, A="D")
    assert changes(repaired(case, absence("A", 0, 0))) == ["0 D A>C"]


PRICED = {"cover": {"kind": "cover", "level": "prefer"}}


def test_with_priced_cover_only_what_was_published_is_made_good():
    result = repaired(ward(PRICED, A="D.", B=".."), absence("A", 0, 0))
    assert (changes(result), result.open, result.proven) == (["0 D A>B"], (slot(1),), True)


@pytest.mark.parametrize("seconds", [0, 60])
def test_priced_cover_is_not_bought_with_a_must_rule(seconds):
    result = repaired(ward(PRICED | BETTER_NOT_RUNNING, A="D.", B=".D"), absence("A", 0, 1), seconds=seconds)
    assert (changes(result), result.added) == (["0 D A>"], ())


def test_nobody_stands_in_on_a_duty_that_still_has_its_minimum():
    case = ward(people="ABC", tables={"cover": (CoverRow("D", "all", 1, 3),)}, A="D", B="D")
    assert changes(repaired(case, absence("A", 0, 0))) == ["0 D A>"]


def test_a_commitment_is_made_up_on_another_day_of_the_week():
    rules = {
        "owed": {"kind": "commitments", "level": "prefer", "bound": "least"},
        "no-more": {"kind": "commitments", "level": "never", "bound": "most"},
    }
    case = ward(rules, people="AB", duties=needing(D="any"), tables={"ideal": held(A="D")}, A="D.")
    result = repaired(case, absence("A", 0, 0), alternatives=1)
    assert (changes(result), result.proven, result.alternatives) == (["0 D A>", "1 D >A"], True, ())


def test_a_float_moves_to_the_team_that_an_absence_leaves_short_and_no_further():
    rules = {"teams": {"kind": "team-presence", "protect": True, "most_out": 0, "floats": "float"}}
    rules["one-team"] = {"kind": "one-at-a-time", "duties": "float"}
    floats = {"float:{team}": {"time": "08:00-16:00", "placement": True, "listed_in": "float_teams"}}
    people = {"A": {"team": "X"}, "B": {"team": "Y"}, "C": {"float_teams": "X|Y"}}
    case = ward(rules, people=people, duties=floats | needing(N=0), tables={"teams": {"X": {}, "Y": {}}},
                C=["float:Y"] * 2)  # fmt: skip
    result = repaired(case, absence("A", 0, 0))
    assert (result.changes, result.roster.assignments) == ((), held(C=["float:X", "float:Y"]))
