"""Repairs and lists of random tiny departments with reserves, against trying everything."""

from dataclasses import replace

import pytest

from planner.domain import Facts, Slot
from replanner.repair import repair, search
from replanner.substitutes import Earlier, substitute_lists, verdicts
from tests.planner.departments import NAMES, day
from tests.replanner.cases import after
from tests.replanner.oracle import seats_of
from tests.replanner.reserve_oracle import Ward

SEEDS = range(60)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_repair_is_the_best_there_is_and_a_hasty_one_is_valid_and_honest(seed):
    ward = Ward.drawn(seed)
    valid = ward.repairs()
    best = min(map(ward.grade, valid))
    thorough, hasty = (repair(ward.situation(), ward.now, seconds=seconds) for seconds in (60, 0))
    found, guessed = (seats_of(result.roster.assignments) for result in (thorough, hasty))
    assert {found, guessed} <= valid
    assert (thorough.proven, ward.grade(found)) == (True, best)
    assert len(thorough.open) == best[0] + best[2]
    assert not hasty.proven or ward.grade(guessed)[:5] == best[:5]


def test_the_departments_have_call_ins_of_every_kind():
    wards = [ward for ward in map(Ward.drawn, SEEDS) if ward.call_ins]
    kinds = {
        (ward.running, ward.reserves[reserve[1]]["refill"]) for ward in wards for reserve in ward.call_ins.values()
    }
    assert len(wards) > len(SEEDS) / 2 and len(kinds) == 4


@pytest.mark.parametrize("choices_a_second", [0.2, 4000])
@pytest.mark.parametrize("seed", range(100, 120))
def test_searching_by_windows_never_claims_a_false_proof(seed, choices_a_second, monkeypatch):
    for name, value in {"CHOICES_A_SECOND": choices_a_second, "FEW_CHOICES": 0, "WINDOW_DAYS": (0,)}.items():
        monkeypatch.setattr(search, name, value)
    ward = Ward.drawn(seed)
    result = repair(ward.situation(), ward.now, seconds=60)
    valid, found = ward.repairs(), seats_of(result.roster.assignments)
    assert found in valid
    assert not result.proven or ward.grade(found)[:5] == min(map(ward.grade, valid))[:5]


@pytest.mark.parametrize("seed", range(200, 230))
def test_the_first_on_a_list_is_whom_a_single_repair_chooses_unless_it_says_why_not(seed):
    ward = replace(Ward.drawn(seed), away=frozenset())
    lists = substitute_lists(ward.situation())
    for t, duty, person in sorted(ward.published):
        slot = Slot(day(t), duty)
        assert lists[slot] == tuple(one.person for one in verdicts(ward.situation(), slot) if not one.rules)
        result = repair(replace(ward, away=frozenset({(person, t)})).situation(), ward.now, seconds=60)
        for change in (one for one in result.changes if one[:3] == (*slot, person) and lists[slot]):
            first = lists[slot][0]
            passed_over = f"{NAMES[first]} was first on the list" in result.why.get(change, "")
            assert passed_over or (t, duty, first) in seats_of(result.roster.assignments)


@pytest.mark.parametrize("seed", range(300, 320))
def test_refreshed_lists_equal_fresh_ones(seed):
    ward = Ward.drawn(seed)
    ill = ward.situation()
    healthy, mended = replace(ill, facts=Facts()), after(ill, repair(ill, ward.now, seconds=0))
    for then, now in ((healthy, mended), (mended, healthy)):
        assert substitute_lists(now, Earlier(substitute_lists(then), then.roster, then.facts)) == substitute_lists(now)
