import re
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from pydantic import ValidationError

from planner.domain import Facts, Handover, Period, Person, Restriction, Roster, Stint
from planner.model import added_breaches, score
from planner.rules import KINDS
from tests.planner.boundaries import BOUNDARIES, SENIORS, count, timed
from tests.planner.departments import (
    absence,
    broken_rules,
    day,
    held,
    needing,
    scorer_costs,
    situation,
    solver_costs,
    with_roster,
)

each_boundary = pytest.mark.parametrize("boundary", BOUNDARIES, ids=lambda boundary: boundary.fact)


def test_every_kind_has_a_boundary():
    """The rule `substitutes` has no terms of its own, and has its tests in search/."""
    assert {boundary.rule["kind"] for boundary in BOUNDARIES} == set(KINDS) - {"substitutes"}


@each_boundary
def test_the_scorer_draws_the_line(boundary):
    assert score(boundary.situation(boundary.kept)).rules["it"].amount == 0
    assert score(boundary.situation(boundary.broken)).rules["it"].amount == boundary.amount


@each_boundary
def test_the_solver_draws_the_same_line(boundary):
    kept, broken = boundary.situation(boundary.kept), boundary.situation(boundary.broken)
    assert solver_costs(kept) == {}
    assert solver_costs(broken) == scorer_costs(broken) != {}


@each_boundary
def test_rules_and_breaches_read_as_sentences(boundary):
    broken = boundary.situation(boundary.broken)
    for text in [*(rule.sentence() for rule in broken.department.rules), *(b.text for b in score(broken).breaches)]:
        assert re.fullmatch(r"[A-Z0-9].* \(.+\)\.", text)
        assert not re.search(r"None|nothing|  |[\[\]{}|]| ,|\b1 (duties|days|hours|people)", text)


@pytest.mark.parametrize(
    ("rule", "sentence"),
    [
        (
            {"kind": "rest", "hours": 11, "after": "N"},
            "After an N duty, everyone rests for 11 hours before their next duty (never broken).",
        ),
        (
            {"kind": "spare", "level": "prefer", "weight": 5, "people": {"years": "<3"}, "days": "work and not friday"},
            'Among those whose "years" is under 3, nobody has a duty on working days except Fridays '
            "(a preference of weight 5).",
        ),
        (
            {"kind": "count", "measure": "hours", "per": "week", "least": 8, "most": "years"},
            'Everyone has from 8 to N hours on duty in each week, where N is their "years" (must hold if it can).',
        ),
    ],
)
def test_a_rule_is_read_back(rule, sentence):
    assert situation({"it": rule}, people={"A": {"years": "9"}}).department.rules[-1].sentence() == sentence


def test_a_breach_names_the_person_the_days_the_duties_and_the_rule():
    (breach,) = score(situation({"sleep": {"kind": "pattern", "forbid": [["N", "D"]]}}, A="ND")).breaches
    assert breach.text == (
        "Ada, 2027-03-01 to 2027-03-02: has N on 2027-03-01 and D on 2027-03-02, "
        "but nobody should have an N duty, then a D duty the next day (sleep)."
    )


@pytest.mark.parametrize(
    ("rule", "advice"),
    [
        ({"kind": "run", "level": "never", "least": 2}, "cannot be never"),
        ({"kind": "pattern", "level": "never", "forbid": [["N", "free"]]}, "cannot be never"),
        ({"kind": "run", "least": 4, "most": 3}, "above most"),
        ({"kind": "run", "least": 40}, "at most 31 days"),
        ({"kind": "count", "most": 3, "per": "fortnight"}, "rolling window"),
        ({"kind": "count", "most": 3, "measure": "hours", "as_one": "L"}, "needs measure: duties"),
        ({"kind": "cover", "people": {"grade": "fellow"}}, "kind: skill"),
        ({"kind": "pattern", "want": [["N", "N"]]}, "level: prefer"),
        ({"kind": "break", "hours": 168}, "lengthen per"),
        ({"kind": "run", "most": 3, "short": "per-day"}, "give least as well"),
        ({"kind": "pattern", "forbid": [["free", "free"]]}, "kind: run"),
        ({"kind": "count", "level": "never", "measure": "days-off", "most": 3}, "cannot be never"),
        ({"kind": "count", "measure": "days-off", "least": 2, "pro_rata": "contract"}, "own figure"),
        ({"kind": "count", "measure": "weekends", "most": 1, "weekend": "monday 05:00-friday 21:00"}, "four days"),
        ({"kind": "block", "length": 7}, "give length and start"),
        ({"kind": "block", "length": 7, "start": "2027-02-30"}, "give a weekday"),
        ({"kind": "block", "length": 14, "start": "monday"}, "give the date"),
        ({"kind": "block", "length": 5, "start": "2027-03-01", "every": 4}, "overlap"),
        ({"kind": "block", "length": 2, "links": [{"if": "monday D", "then": "tuesday D"}]}, "keep only links"),
        ({"kind": "cycle", "anchor": "2027-03-01", "pattern": ["0 x D"]}, "a day or more"),
        ({"kind": "cycle", "anchor": "2027-03-01", "pattern": []}, "name a duty"),
        ({"kind": "cycle", "anchor": "2027-03-01", "pattern": ["9999 x D"]}, "shorten it"),
        ({"kind": "cycle", "anchor": "2027-03-01", "pattern": ["D"], "offset": 1.5}, "whole number"),
        ({"kind": "cycle", "anchor": "2027-03-01", "pattern": ["D", "free"], "level": "never"}, "cannot be never"),
    ],
)
def test_a_rule_that_cannot_work_is_refused_with_a_way_out(rule, advice):
    with pytest.raises(ValidationError, match=advice):
        situation({"it": rule}, people="A")


def test_a_wanted_pattern_is_a_reward_for_scorer_and_solver():
    case = situation({"it": {"kind": "pattern", "level": "prefer", "weight": 2, "want": [["L", "L"]]}}, A="LLL.L")
    assert score(case).cost == -4
    assert solver_costs(case) == scorer_costs(case)


@pytest.mark.parametrize(("duty", "clashes"), [("N", True), ("L", False)])
@pytest.mark.parametrize("away", [{"requests": {"A": ".4"}}, {"facts": Facts((absence("A", 1, 1),))}])
def test_a_night_runs_into_the_next_day_away_and_a_duty_until_midnight_does_not(duty, clashes, away):
    case = situation(A=duty, **away)
    assert broken_rules(case) == ({"absence"} if clashes else set())
    assert (solver_costs(case) is None) == clashes


def test_people_take_only_what_they_qualify_for_and_only_while_they_are_here():
    leaver = Person("B", "Ben", (Stint({"duties": "D|N"}, last=day(2)),))
    people = {"A": {"duties": "D"}, "B": leaver}
    assert not broken_rules(situation(people=people, A="D", B="..N"))
    assert broken_rules(situation(people=people, A="N")) == {"eligibility"}
    assert broken_rules(situation(people=people, B="...D")) == {"eligibility"}


def test_a_restriction_bars_its_duty_only():
    away = absence("A", 0, 6)
    facts = Facts(restrictions=(Restriction("A", "on-site-night", away.start, away.end),))
    assert not broken_rules(situation(A="DL", facts=facts))
    assert broken_rules(situation(A="N", facts=facts)) == {"eligibility"}


def test_a_duty_takes_no_more_people_than_it_needs():
    assert broken_rules(situation(duties=needing(D=1), days=1, A="D", B="D")) == {"overstaffed"}


def test_one_duty_a_day_does_not_allow_an_overlap_with_the_next_day():
    rules = {"daily": {"kind": "one-at-a-time"}}
    assert broken_rules(situation(rules, A="ND", **timed(N="20:00-08:30", D="08:00-16:00"))) == {"no-overlap"}


def test_an_absence_takes_back_a_wish_for_that_day():
    rules = {"promised": {"kind": "wishes", "wish": "want", "level": "must"}}
    assert broken_rules(situation(rules, A="", requests={"A": "D"})) == {"promised"}
    assert not broken_rules(situation(rules, A="", requests={"A": "D"}, facts=Facts((absence("A", 0, 0),))))


def test_whoever_left_a_duty_midway_neither_takes_up_its_room_nor_lends_it_their_skill():
    rules = {
        "room": {"kind": "capacity", "most": 1},
        "senior": {"kind": "skill", "people": {"senior": "yes"}, "least": 1},
    }
    case = situation(rules, people=SENIORS, duties=needing(D=1), days=1)
    handover = Handover(day(0), "D", datetime(2027, 3, 1, 12, tzinfo=UTC), "A", "B")
    assert broken_rules(replace(case, roster=Roster(held(B="D"), handovers=frozenset({handover})))) == {"senior"}


@pytest.mark.parametrize(("neighbour", "row"), [(-7, "......ND"), (7, "." * 13 + "ND")])
def test_rest_holds_across_both_edges_of_a_period(neighbour, row):
    case = with_roster(situation({"rest": {"kind": "rest", "hours": 11}}, people="A"), held(day(-7), A=row))
    case = replace(case, neighbours=(Period(day(neighbour), day(neighbour + 6)),))
    assert broken_rules(case) == {"rest"}
    assert solver_costs(case) is None


def test_a_weekend_split_by_the_edge_of_a_period_counts_once():
    def sunday_first(row):
        case = situation({"it": count(measure="weekends", per="any 2 weeks", most=1)}, people="A", first=day(6), days=8)
        return replace(with_roster(case, held(day(5), A=row)), neighbours=(Period(day(-1), day(5)),))

    assert not broken_rules(sunday_first("DD"))
    assert broken_rules(sunday_first("D......D")) == {"it"}


def test_a_minimum_spares_a_week_that_is_not_wholly_known():
    assert not broken_rules(situation({"it": count(per="week", least=2)}, A="DD", days=10))


def test_an_inherited_breach_is_not_an_added_one():
    rules = {"nights": count(duties="N", most=1)}
    assert not added_breaches(situation(rules, A="NN"), situation(rules, A="N.N"))
    assert len(added_breaches(situation(rules, A="NN"), situation(rules, A="NNN"))) == 1


def test_too_many_please_nots_void_all_wishes():
    def cost(marks):
        rules, settings = {"it": {"kind": "wishes", "wish": "avoid"}}, {"requests": {"void_above": 0.5}}
        return score(situation(rules, A="D", days=6, requests={"A": marks}, settings=settings)).cost

    assert (cost("333"), cost("3333")) == (1, 0)
