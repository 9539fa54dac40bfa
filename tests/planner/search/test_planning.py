import threading
from collections import Counter
from dataclasses import replace

import pytest

from planner.domain import Assignment, Facts, Period, Refusal, Roster
from planner.model import score
from planner.search import METHODS, plan, portfolio
from planner.search.cpsat.program import Program
from planner.search.local import compiled
from store.config.scaffold import templates
from tests.planner.departments import absence, day, held, needing, situation
from tests.planner.samples import first_period, template_files

REST = {"rest": {"kind": "pattern", "level": "never", "forbid": [["N", "any"]]}}
WISHES = {"granted": {"kind": "wishes", "wish": "want", "reward": True}}
FAIR = {"fair": {"kind": "balance", "counter": "duties"}}


def nights(rules=None, people="ABC", days=6, **more):
    return situation(REST | (rules or {}), people=people, days=days, duties=needing(N=1), **more)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_covers_the_duties_and_grants_what_can_be_granted(method):
    case = nights(WISHES, days=16, requests={"A": "1.1.", "B": ".1.............1"})
    found = plan(case, seconds=60, method=method)
    assert found.score.clean
    assert held(A="N.N", B=".N.............N") <= found.roster.assignments
    assert found.score == score(replace(case, roster=found.roster))


def test_a_search_that_has_proven_its_roster_stops_and_reports_the_bound():
    found = plan(nights(WISHES, requests={"A": "11"}), seconds=3600)  # the two wishes exclude each other
    assert (found.status, found.score.cost, found.bound) == ("optimal", -1, -1)


def test_ten_duties_for_five_people_are_two_each():
    found = plan(nights(FAIR, people="ABCDE", days=10), seconds=60)
    assert Counter(a.person for a in found.roster.assignments) == dict.fromkeys("ABCDE", 2)


def test_a_shortage_leaves_duties_open_and_breaks_no_rest():
    found = plan(nights(people="A", days=3), seconds=60)
    assert found.roster.assignments == held(A="N.N")
    assert (found.status, [breach.level for breach in found.score.broken]) == ("optimal", ["cover"])


def test_a_must_rule_is_bent_least_before_a_duty_stays_open():
    found = plan(nights({"few": {"kind": "count", "most": 2}}, people="AB", days=5), seconds=60)
    assert [(breach.place.rule, breach.amount) for breach in found.score.broken] == [("few", 1)]


def test_a_pin_is_kept_and_the_wish_for_the_night_before_it_is_refused():
    case = nights(WISHES, requests={"A": "1"}, facts=Facts(pins=held(A=".N")))
    found = plan(case, seconds=60)
    assert held(A=".N") <= found.roster.assignments
    assert found.score.wishes_granted == 0


def test_an_absence_overrides_a_pin():
    found = plan(nights(facts=Facts((absence("A", 1, 1),), pins=held(A=".N"))), seconds=60)
    assert found.score.clean
    assert Assignment(day(1), "N", "A") not in found.roster.assignments


def test_rest_holds_against_the_published_periods_on_both_sides():
    around = Period(day(-3), day(-1)), Period(day(2), day(4))
    case = nights(WISHES, days=2, requests={"A": "1.", "B": ".1"})
    case = replace(case, neighbours=around, roster=Roster(held(day(-1), A="N", B="...N")))
    found = plan(case, seconds=60)
    assert (found.score.clean, found.score.wishes_granted) == (True, 0)
    assert {a.day for a in found.roster.assignments} == {day(0), day(1)}


def test_with_no_time_the_result_is_out_of_time_and_not_impossible():
    found = plan(nights(), seconds=0)
    assert (found.status, found.roster, found.bound) == ("out of time", Roster(), None)


def test_a_warm_start_keeps_what_still_holds_of_the_last_draft():
    draft = Roster(held(A="N.N.N.", B=".N.N.N"))
    found = plan(nights(requests={"B": ".....4"}), seconds=0, warm=draft)
    assert found.roster.assignments == held(A="N.N.N.", B=".N.N..")


def test_a_stop_ends_the_search_with_the_roster_that_was_last_reported():
    stop, reported = threading.Event(), []

    def watch(progress):
        if progress.broken == 0:
            reported.append(progress.cost)
            stop.set()

    found = plan(first_period(template_files("minimax")), seconds=3600, progress=watch, stop=stop)
    assert (found.status, found.score.clean) == ("best found", True)
    assert found.score.cost <= reported[0]


def test_a_repeatable_search_gives_the_same_roster_for_the_same_seed():
    case = first_period(template_files("minimax"))
    first, again, other = (plan(case, seconds=600, seed=seed, repeatable_seconds=4).roster for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("template", templates())
def test_a_short_plan_of_a_template_gives_duties_and_breaks_no_never_rule(template):
    found = plan(first_period(template_files(template)), seconds=600, repeatable_seconds=4)
    assert found.roster.assignments
    assert "never" not in {breach.level for breach in found.score.broken}


def test_without_the_compiled_search_cp_sat_plans_alone(monkeypatch):
    monkeypatch.setattr(compiled, "available", lambda: False)
    found = plan(nights(WISHES | FAIR, requests={"A": "1..1"}), seconds=60)
    assert (found.status, found.score.clean, found.score.wishes_granted) == ("optimal", True, 2)


def test_without_the_compiled_search_everyone_has_work_before_the_threads_begin(monkeypatch):
    monkeypatch.setattr(compiled, "available", lambda: False)
    monkeypatch.setattr(portfolio, "thread_count", lambda: 2)
    case, begun = first_period(template_files("anaesthesia")), threading.Event()
    found = plan(case, seconds=600, progress=lambda now: begun.set() if now.step != "starting" else None, stop=begun)
    assert {assignment.person for assignment in found.roster.assignments} == set(case.department.person)


def test_a_search_that_a_busy_machine_left_no_time_still_finds_a_whole_and_even_roster():
    found = plan(nights(people="ABCDE", days=10), seconds=0, faulty_seconds=0.001, least_work=60)
    assert (found.status, found.score.clean) == ("optimal", True)
    assert Counter(a.person for a in found.roster.assignments) == dict.fromkeys("ABCDE", 2)


def test_a_model_that_the_solver_refuses_is_not_called_out_of_time(monkeypatch):
    monkeypatch.setattr(compiled, "available", lambda: False)
    monkeypatch.setattr(Program, "_new", lambda self, *_, new=Program._new: new(self, 2**63 - 1, 0))
    with pytest.raises(Refusal, match="The solver cannot work with these rules"):
        plan(nights(), seconds=60, method="cp-sat", least_work=0)
