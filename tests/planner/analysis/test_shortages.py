from hypothesis import given, settings
from hypothesis import strategies as st

from planner.analysis.shortages import short_days, shortages
from planner.domain import Facts
from planner.search import plan
from tests.planner.boundaries import SENIORS, count
from tests.planner.departments import absence, needing, situation

SPECIALISTS = {"A": {"duties": "D|N"}, "B": {"duties": "D|N"}, "C": {"duties": "D"}}
DAILY = {"daily": {"kind": "one-at-a-time"}}


def test_the_day_the_duty_and_both_absences_are_named_but_not_their_cause():
    case = situation(
        people=SPECIALISTS,
        duties=needing(D=1, N={"wednesday": 1}),
        requests={"A": "..4"},
        facts=Facts((absence("B", 2, 2, ill=True),)),
    )
    assert shortages(case) == ["2027-03-03: N needs 1 person, and nobody can take it; Ada and Ben are away."]


def test_duties_of_one_day_compete_for_people_only_if_nobody_may_have_two():
    department = {"people": "AB", "duties": needing(D=1, L=1), "requests": {"B": ".44"}}
    assert shortages(situation(**department)) == []
    assert shortages(situation(DAILY, **department)) == [
        "2027-03-02 to 2027-03-03: D and L need 2 people, and only Ada can take them; Ben is away."
    ]


def test_people_are_moved_about_before_a_day_is_called_short():
    people = {"A": {"duties": "D|N"}, "B": {"duties": "D"}}
    assert shortages(situation(DAILY, people=people, duties=needing(D=1, N=1))) == []


def test_limits_that_add_up_to_too_little():
    def warnings(most):
        return shortages(situation({"nights": count(duties="N", most=most)}, people="AB", duties=needing(N=1), days=8))

    assert warnings(4) == []
    (warning,) = warnings(3)
    assert '"nights". 8 N duties are needed, and the rule allows 6.' in warning


def test_a_small_group_is_overloaded_though_the_department_is_not():
    people = {"A": {"duties": "N"}, **{person: {"duties": "D"} for person in "BCD"}}
    rules = {"hours": count(measure="hours", per="week", most=40)}
    (warning,) = shortages(situation(rules, people=people, duties=needing(D=1, N=1)))
    assert "more of N than Ada can take" in warning


def test_a_duty_that_a_never_rule_bars_for_everyone():
    case = situation({"short": {"kind": "stretch", "hours": 7}}, people="A", duties=needing(D=1), days=1)
    assert "Ada is barred by a restriction or a rule" in shortages(case)[0]


def test_a_minimum_out_of_reach():
    def warnings(leave):
        return shortages(situation(DAILY | {"enough": count(least=3)}, people="A", requests={"A": leave}))

    assert warnings("4444") == []
    assert "has 2 duties, where the minimum is 3" in warnings("44444")[0]


def test_a_day_without_a_senior():
    rules = {"senior": {"kind": "skill", "people": {"senior": "yes"}, "least": 1}}
    (warning,) = shortages(situation(rules, people=SENIORS, duties=needing(D=1), requests={"A": ".4", "C": ".4"}))
    assert warning.startswith('2027-03-02: the rule "senior" cannot be kept')


def test_a_rule_that_chooses_nobody_is_pointed_out():
    (warning,) = shortages(situation({"it": {"kind": "spare", "people": {"senior": "yse"}}}, people=SENIORS))
    assert "yse" in warning


LIMITS = [
    count(duties="N", most=2),
    count(measure="hours", per="any 3 days", most=16),
    count(measure="days", most=3),
    count(least=3),
    {"kind": "run", "most": 2},
    {"kind": "rest", "hours": 11},
    {"kind": "pattern", "forbid": [["N", "any"]]},
    DAILY["daily"],
]


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(LIMITS), min_size=1, max_size=2), st.text("..4", max_size=5), st.integers(3, 5))
def test_where_there_is_a_warning_no_clean_roster_exists(rules, leave, days):
    named = {f"rule-{n}": rule for n, rule in enumerate(rules)}
    case = situation(named, people=SPECIALISTS, duties=needing(D=1, N=1), days=days, requests={"A": leave})
    assert not shortages(case) or not plan(case, seconds=30, method="cp-sat").score.clean


def test_a_value_that_is_nearly_one_that_a_rule_asks_for():
    rules = {"rested": {"kind": "spare", "people": {"grade": "resident"}, "days": "monday"}}
    people = {"A": {"grade": "Resident"}, "B": {"grade": "residnet"}, "C": {"grade": "fellow"}}
    assert shortages(situation(rules, people=people)) == [
        'Ben has the grade "residnet", which no rule or duty knows. Is it "resident"?'
    ]


def test_too_many_days_off_are_told_as_the_work_that_they_leave_undone():
    rules = {"off": {"kind": "count", "measure": "days-off", "least": 2}}
    (warning,) = shortages(situation(rules, people="A", duties=needing(D=1)))
    assert "7 days with a duty are needed, and the rule allows 5." in warning


def test_the_short_days_are_those_that_lack_people_or_skills_and_nothing_else():
    rules = {"senior": {"kind": "skill", "people": {"senior": "yes"}, "least": 1}, "enough": count(least=7)}
    away = {"A": "44444", "B": "4", "C": "44444"}
    case = situation(rules, people=SENIORS, duties=needing(D=1), requests=away)
    nobody, *no_senior = short_days(case)
    assert nobody == "2027-03-01: D needs 1 person, and nobody can take it; Ada, Ben and Cy are away."
    assert [text[:29] for text in no_senior] == [f'2027-03-0{n}: the rule "senior"' for n in range(1, 6)]
    assert short_days(situation(rules | {"few": count(most=1)}, people=SENIORS, duties=needing(D=1))) == []
