"""Planted shortages: the reason names the cause, and its remedy works."""

from dataclasses import replace
from typing import NamedTuple

import pytest

from planner.domain import Facts, Restriction
from planner.model import AssignmentMatrix, Problem, score
from planner.reasons import ConflictSearch, ReasonWriter, reasons
from planner.search import plan
from planner.search.deadline import Deadline
from tests.planner.boundaries import SENIORS, count
from tests.planner.departments import absence, day, held, needing, situation, with_roster


class Planted(NamedTuple):
    """`cure` changes `department` as the remedy says."""

    name: str
    department: dict
    people: str
    rules: set[str]
    cause: str
    remedy: str
    cure: dict


def only_on(*days, duty="N", people=1):
    return needing(**{duty: {" or ".join(str(day(number)) for number in days): people}})


SPECIALISTS = {"A": {"duties": "D|N"}, "B": {"duties": "D|N"}, "C": {"duties": "D"}}
BOTH = only_on(2) | only_on(2, duty="D", people=2)
WEEK = absence("A", 0, 6)
REST = {"rest": {"kind": "rest", "hours": 11}}
SENIOR = {"senior": {"kind": "skill", "people": {"senior": "yes"}, "least": 1}}

# fmt: off
PLANTED = [
    Planted("both specialists are away",
            {"people": SPECIALISTS, "duties": BOTH | only_on(2, duty="D"), "requests": {"A": "..4", "B": "..4"},
             "rules": {"daily": {"kind": "one-at-a-time"}}},
            "AB", {"cover", "absence"}, "only Ada and Ben may take N; Ada and Ben are away", "is away can leave room",
            {"requests": {}}),
    Planted("nobody is qualified", {"people": {"A": {"duties": "D"}}, "duties": only_on(1) | only_on(4, duty="D")},
            "", {"cover"}, "nobody may take N", "Let Ada qualify for N", {"people": "A"}),
    Planted("the only one is restricted",
            {"people": "A", "duties": only_on(3),
             "facts": Facts(restrictions=(Restriction("A", "N", WEEK.start, WEEK.end),))},
            "A", {"cover", "eligibility"}, "Ada is ruled out by a restriction",
            "Lift what bars Ada from N on 2027-03-04", {"facts": Facts()}),
    Planted("a pin leaves no rest",
            {"people": "A", "duties": only_on(0) | needing(D="any"), "rules": REST, "facts": Facts(pins=held(A=".D"))},
            "A", {"cover", "rest"}, "Ada is pinned to D on 2027-03-02", "Lift the pin of Ada", {"facts": Facts()}),
    Planted("one person for a night and the next morning",
            {"people": "A", "duties": only_on(0) | only_on(1, duty="D"), "rules": REST},
            "A", {"cover", "rest"}, 'the rule "rest" binds Ada', 'relax the rule "rest" for Ada', {"rules": {}}),
    Planted("two duties at once, and a colleague ill",
            {"people": "AB", "duties": only_on(2) | only_on(2, duty="L"),
             "facts": Facts((absence("B", 2, 2, ill=True),))},
            "AB", {"cover", "no-overlap", "absence"}, "Ben is away", "the time that Ben is away", {"facts": Facts()}),
    Planted("the limits add up to too few nights",
            {"people": "AB", "duties": needing(N=1), "rules": {"nights": count(duties="N", most=3)}},
            "AB", {"cover", "nights"}, "at most 3 N duties", 'relax the rule "nights"',
            {"rules": {"nights": count(duties="N", most=4)}}),
    Planted("leave makes a run too long",
            {"people": "AB", "duties": needing(D=1), "requests": {"B": "..444"},
             "rules": {"running": {"kind": "run", "level": "never", "most": 2}}},
            "AB", {"cover", "running", "absence"}, "Ben is away for the duties of 2027-03-03 to 2027-03-05",
            "the time that Ben is away", {"requests": {}}),
    Planted("too few rooms",
            {"people": "ABC", "duties": only_on(1, people=2), "rules": {"rooms": {"kind": "capacity", "most": 1}}},
            "", {"cover", "rooms"}, 'the rule "rooms" says', "Lower the number of people needed for N on 2027-03-02",
            {"rules": {"rooms": {"kind": "capacity", "most": 2}}}),
    Planted("every senior is away",
            {"people": SENIORS, "duties": only_on(4, duty="D"), "rules": SENIOR,
             "requests": {"A": "....4", "C": "....4"}},
            "AC", {"senior", "absence"}, "Ada and Cy are away", "is away can leave room", {"requests": {}}),
    Planted("a minimum that leave puts out of reach",
            {"people": "AB", "duties": needing(D=1), "requests": {"A": "..44444"},
             "rules": {"enough": count(least=3)}},
            "A", {"enough", "absence"}, "Ada is away", "the time that Ada is away", {"requests": {}}),
    Planted("a promised duty that a rule forbids",
            {"people": "A", "requests": {"A": "..N"},
             "rules": {"promised": {"kind": "wishes", "wish": "want", "level": "must"},
                       "no-nights": {"kind": "spare", "duties": "N", "weight": 5}}},
            "A", {"promised", "no-nights"}, "nobody has an N duty", 'Relax the rule "no-nights" for Ada on 2027-03-03',
            {"rules": {"promised": {"kind": "wishes", "wish": "want", "level": "must"}}}),
    Planted("two weekends running",
            {"people": "A", "days": 14, "duties": only_on(5, 13, duty="D"),
             "rules": {"weekends": count(measure="weekends", per="any 2 weeks", most=1)}},
            "A", {"cover", "weekends"}, "must also be filled", 'relax the rule "weekends"', {"rules": {}}),
]
# fmt: on


def planned(case):
    return replace(case, roster=plan(case, seconds=30, method="cp-sat").roster)


@pytest.mark.parametrize("planted", PLANTED, ids=lambda planted: planted.name)
def test_the_reason_names_the_planted_cause_and_its_remedy_works(planted):
    case = planned(situation(**planted.department))
    (reason,) = reasons(case, seconds=60)
    assert reason.confirmed
    assert ("".join(reason.people), set(reason.rules)) == (planted.people, planted.rules)
    assert planted.cause in reason.text
    assert planted.remedy in reason.remedy
    assert not {"ill", "illness", "sick"} & set(f"{reason.text} {reason.remedy}".split())
    moved = case.roster.assignments - set(reason.taken) | set(reason.given)
    assert score(with_roster(situation(**planted.department | planted.cure), moved)).clean


def test_bystanders_and_other_days_and_rules_are_left_out():
    rules = REST | {"running": {"kind": "run", "most": 5}, "hours": count(measure="hours", per="week", most=48)}
    people = SPECIALISTS | {"D": {"duties": "D"}}
    requests = {"A": "...4", "B": "...4", "C": "4"}
    case = situation(rules, people=people, duties=needing(D=1) | only_on(1, 3), requests=requests)
    (reason,) = reasons(planned(case), seconds=60)
    assert (reason.people, reason.days, reason.rules) == (("A", "B"), (day(3),), ("cover", "absence"))


def test_a_gap_that_nothing_forces_is_not_called_impossible():
    case = situation(REST, duties=only_on(0) | only_on(1, duty="D"), people=SPECIALISTS, A=".D", requests={"B": "44"})
    (reason,) = reasons(case, seconds=60)
    assert "can be filled" in reason.text
    assert reason.remedy == "Give N on 2027-03-01 to Ada and give D on 2027-03-02 to Cy in place of Ada."


def test_a_must_is_never_the_reason_for_an_open_duty():
    case = situation({"running": {"kind": "run", "most": 2}}, duties=only_on(0, 1, 2), A="NN")
    (reason,) = reasons(case, seconds=60)
    assert reason.text.endswith('can be filled by bending "running".')
    assert reason.remedy == "Give N on 2027-03-03 to Ada."


def test_without_time_nothing_is_claimed():
    (reason,) = reasons(situation(duties=only_on(0), people="AB", requests={"B": "4"}), seconds=0)
    assert not reason.confirmed
    assert reason.text.startswith("Time ran out")
    assert reason.text.endswith("Ben is away.")


def test_a_clean_roster_needs_no_reason():
    assert reasons(situation(duties=only_on(0), A="N"), seconds=60) == ()


def test_a_team_that_absences_alone_leave_short_names_them():
    rules = {"teams": {"kind": "team-presence", "level": "must", "most_out": 1}}
    people = {person: {"team": "G"} for person in "ABC"}
    (reason,) = reasons(situation(rules, people=people, requests={"A": "4", "C": "4"}), seconds=60)
    assert "Ada and Cy are away" in reason.text


def test_a_week_that_is_short_of_hours_is_told_as_one_shortage():
    rules = {"daily": {"kind": "one-at-a-time"}, "hours": count(measure="hours", per="week", most=32, level="must")}
    case = situation(
        rules,
        duties=needing(D=1, L=1),
        people="ABCD",
        days=7,
        requests={"D": "4444444"},
        A="DDDDD",
        B=".LLL.DD",
        C="L...LLL",
    )
    found = reasons(case, seconds=60)
    assert [reason.breach.place.person for reason in found] == ["A", "B"]
    for reason in found:
        assert reason.confirmed
        assert {"hours", "cover", "absence"} <= set(reason.rules)
        assert "Di is away" in reason.text
        assert reason.taken


def test_a_collision_that_wider_changes_might_clear_says_so():
    case = situation(REST, duties=only_on(0) | only_on(1, duty="D"), people=SPECIALISTS, A=".D", requests={"B": "44"})
    problem = Problem(case)
    matrix = AssignmentMatrix(problem.held)
    ((term, owner, _),) = matrix.charged(problem.all_terms())
    finding = ConflictSearch(problem, matrix, (term, owner), Deadline.after(60), work=1).find_at_hand()
    reason = ReasonWriter(problem, matrix, (term, owner), score(case).broken[0]).settled(finding)
    assert "cannot be filled while the other duties stay as they are" in reason.text
    assert (reason.people, set(reason.rules)) == (("A", "B"), {"cover", "rest", "absence"})
