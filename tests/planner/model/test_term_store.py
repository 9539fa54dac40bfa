"""Terms, rows and lists that are kept from one problem to the next are those that a fresh start would make."""

import pickle
import random
from dataclasses import replace
from datetime import timedelta

import pytest

from planner.domain import Account, Assignment, Facts, Handover, Restriction, Roster
from planner.model import Problem, score
from replanner.substitutes import substitute_lists
from replanner.substitutes.lists import updated_lists
from tests.planner.boundaries import BOUNDARIES
from tests.planner.departments import absence, needing, situation


def cold(case):
    return replace(case, department=pickle.loads(pickle.dumps(case.department)))


def terms_of(case):
    problem = Problem(case)
    return [
        (owner, t.rule.name, t.parts, t.first, t.last, t.least, t.most, t.under, t.over, t.about)
        for t, owner in problem.all_terms()
    ]


def changed(case, chance):
    """With one thing other in the roster, the facts or the balances."""
    department, roster, facts = case.department, case.roster, case.facts
    person, other = (chance.choice(department.people).id for _ in range(2))
    day, duty = chance.choice(case.span.days), chance.choice(department.duties).name
    start, end = department.moment(day), department.moment(day + timedelta(days=chance.choice((1, 3, 9))))
    held = [one for one in sorted(roster.assignments) if department.times(*one[:2]) and one.person != other]
    match chance.choice(("duty", "duty", "away", "away", "back", "restricted", "missed", "left", "balance")):
        case "away":
            away = replace(absence(person, 0, 0), start=start, end=end)
            return replace(case, facts=replace(facts, absences=(*facts.absences, away)))
        case "back":
            return replace(case, facts=replace(facts, absences=facts.absences[1:], restrictions=()))
        case "restricted":
            return replace(case, facts=replace(facts, restrictions=(Restriction(person, duty, start, end),)))
        case "missed" if held:
            return replace(case, roster=replace(roster, missed=frozenset([chance.choice(held)])))
        case "left" if held and not roster.handovers:
            one = chance.choice(held)
            left = Handover(*one[:2], department.times(*one[:2])[0] + timedelta(hours=1), other, one.person)
            return replace(case, roster=replace(roster, handovers=frozenset([left])))
        case "balance":
            counters = department.policy.fairness.counters
            return replace(case, balances={Account(person, name, duty): chance.uniform(-3, 3) for name in counters})
    return replace(case, roster=Roster(roster.assignments ^ {Assignment(day, duty, person)}))


@pytest.mark.parametrize("boundary", BOUNDARIES, ids=lambda one: one.fact)
def test_after_any_changes_all_is_as_from_a_fresh_start(boundary):
    chance, case, earlier = random.Random(boundary.fact), boundary.situation(boundary.broken), None
    for _ in range(10):
        fresh, earlier = cold(case), updated_lists(case, earlier)
        assert terms_of(case) == terms_of(fresh)
        assert earlier.lists == substitute_lists(fresh)
        assert score(case) == score(fresh)
        case = changed(case, chance)


def test_an_absence_has_only_its_own_persons_terms_made_again():
    rules = {"most": {"kind": "count", "most": 3, "days_away": "left-out"}}
    case = situation(rules, duties=needing(D=1), A="D", B=".D")
    before, after = Problem(case), Problem(replace(case, facts=Facts((absence("A", 2, 4),))))
    assert after.own_terms(0) != before.own_terms(0)
    assert after.own_terms(1) == before.own_terms(1) != []
    assert after.joint_terms == before.joint_terms != []


def test_days_that_are_chosen_by_how_many_are_away_follow_each_situation():
    case = situation({"quiet": {"kind": "spare", "days": "1 away"}}, A="D", B=".D")
    crowded = replace(case, facts=Facts((absence("B", 0, 0),)))
    assert [len(score(one).broken) for one in (case, crowded, case)] == [0, 1, 0]
