"""Repairs and substitute lists of random tiny departments, against trying everything."""

from dataclasses import replace

import pytest

from planner.domain import Assignment, Facts, Refusal
from planner.model import added_breaches
from replanner.repair import repair, search
from replanner.substitutes import Earlier, substitute_lists, verdicts
from tests.planner.departments import with_roster
from tests.replanner.cases import after, at
from tests.replanner.oracle import Ward, seats_of


@pytest.mark.parametrize("seed", range(80))
def test_a_repair_is_the_best_there_is_and_a_hasty_one_is_valid_and_honest(seed):
    ward = Ward.drawn(seed)
    valid, grade, now = set(ward.repairs()), ward.grader(), at(ward.today, 6)
    if not valid:
        with pytest.raises(Refusal):
            repair(ward.situation(), now, seconds=60)
        return
    best = min(map(grade, valid))
    thorough, hasty = (repair(ward.situation(), now, seconds=seconds) for seconds in (60, 0))
    found, guessed = (seats_of(result.roster.assignments) for result in (thorough, hasty))
    assert {found, guessed} <= valid
    assert thorough.proven
    assert grade(found) == best
    assert not hasty.proven or grade(guessed)[:3] == best[:3]


@pytest.mark.parametrize("seed", range(200, 230))
def test_alternatives_are_valid_distinct_and_never_better_than_the_repair(seed):
    ward = replace(Ward.drawn(seed), pins=frozenset())
    first = repair(ward.situation(), at(ward.today, 6), seconds=60, alternatives=2)
    rosters = [seats_of(result.roster.assignments) for result in (first, *first.alternatives)]
    grades = [ward.grader()(roster)[:3] for roster in rosters]
    assert len(set(rosters) & set(ward.repairs())) == len(rosters)
    assert grades == sorted(grades)


def by_trying_every_swap(case, slot, needed):
    holders = [held for held in case.roster.assignments if held[:2] == slot]
    leaving = [{holder} for holder in holders] + [set()] * (len(holders) < needed)
    return {
        person
        for person in case.department.person.keys() - {holder.person for holder in holders}
        for gone in leaving
        if not added_breaches(case, with_roster(case, case.roster.assignments - gone | {Assignment(*slot, person)}))
    }


@pytest.mark.parametrize("seed", range(40))
def test_a_list_holds_exactly_those_whose_swap_adds_no_breach_and_the_verdicts_agree(seed):
    ward = Ward.drawn(seed)
    case = ward.situation()
    lists = substitute_lists(case)
    assert lists.keys() >= {held[:2] for held in case.roster.assignments}
    for slot, people in lists.items():
        assert set(people) == by_trying_every_swap(case, slot, ward.needs[slot.duty][0])
        assert people == tuple(verdict.person for verdict in verdicts(case, slot) if not verdict.rules)


@pytest.mark.parametrize("seed", range(60))
def test_refreshed_lists_equal_fresh_ones_after_a_repair_and_after_its_undoing(seed):
    ward = replace(Ward.drawn(seed), pins=frozenset())
    ill = ward.situation()
    healthy, mended = replace(ill, facts=Facts()), after(ill, repair(ill, at(ward.today, 12), seconds=0))
    for then, now in ((healthy, mended), (mended, healthy)):
        assert substitute_lists(now, Earlier(substitute_lists(then), then.roster, then.facts)) == substitute_lists(now)


@pytest.mark.parametrize("choices_a_second", [0.2, 4000])
@pytest.mark.parametrize("seed", range(300, 330))
def test_searching_by_windows_as_in_a_large_roster_never_claims_a_false_proof(seed, choices_a_second, monkeypatch):
    for name, value in {"CHOICES_A_SECOND": choices_a_second, "FEW_CHOICES": 0, "WINDOW_DAYS": (0,)}.items():
        monkeypatch.setattr(search, name, value)
    ward = replace(Ward.drawn(seed), pins=frozenset())
    result = repair(ward.situation(), at(ward.today, 6), seconds=60)
    valid, grade, found = set(ward.repairs()), ward.grader(), seats_of(result.roster.assignments)
    assert found in valid
    assert not result.proven or grade(found)[:3] == min(map(grade, valid))[:3]
