"""The ledger and the hours, over stored rosters."""

from collections import Counter
from datetime import date

import pytest
from sqlmodel import delete

from daemon.queries import fairness
from daemon.usecases import planning
from daemon.usecases.planning import PlanRequest
from planner.domain import month_of
from store.database.tables import DerivedRow
from tests.ward import day

BALANCED = {"fair": {"kind": "balance", "counter": "duties"}}


def column(ward, name, counter="duties"):
    lines = fairness.fairness(ward.snapshot()).standings
    return {line.person: getattr(line, name) for line in lines if line.counter == counter}


def test_leave_and_half_time_lower_a_share_and_please_not_does_not(new_ward):
    people = "id,name,contract\nA,Ada,1\nB,Ben,1\nC,Cy,0.5\nD,Di,1\n"
    grid = "date,A,B\n" + "".join(f"{day(n)},4,3\n" for n in range(1, 11))
    counters = {"counters": {"duties": {"weight": "contract"}}}
    ward = new_ward(tables={"people.csv": people, "requests/all.csv": grid}, fairness=counters).publish("CD" * 7)
    shares = column(ward, "share")
    assert shares["A"] < shares["C"] < shares["B"] == shares["D"]


def test_with_nothing_but_maxima_five_people_get_two_of_ten_duties_each(new_ward):
    rules = {"most": {"kind": "count", "level": "never", "most": 5}, **BALANCED}
    ward = new_ward("ABCDE", rules=rules, tables={"periods.csv": "from,to\n2027-03-01,2027-03-10\n"})
    planning.plan(ward.workspace, PlanRequest(seconds=20, publish=True))
    assert Counter(ward.line()) == dict.fromkeys("ABCDE", 2)


def test_the_leftover_saturday_moves_round(new_ward):
    duties = {"night": {"time": {"saturday": "20:00-08:00"}}}
    ward = new_ward("ABCDEFG", duties=duties, rules=BALANCED, rhythm="4 weeks")
    for _ in range(3):
        planning.plan(ward.workspace, PlanRequest(seconds=20, publish=True))
    assert len(set(ward.line()[:8])) == 7
    assert sorted(Counter(ward.line()).values()) == [1, 1, 2, 2, 2, 2, 2]


def test_nobody_owes_for_being_ill_and_the_stand_in_is_credited(ward):
    before = column(ward, "balance")
    ward.tell("illness", "B", first=6, last=6)
    after = column(ward, "balance")
    assert after["B"] == before["B"] and after["D"] > before["D"] and after["A"] < before["A"]
    ward.tell("cancel", event="auto-1")
    assert column(ward, "balance") == before


def test_a_missed_duty_is_not_owed_either(ward):
    before = column(ward, "balance")
    ward.at("2027-03-09T12:00").tell("illness", "B", first=6, last=6)
    assert column(ward, "balance") == before and column(ward, "count")["B"] == 3


def test_a_holiday_on_a_saturday_counts_once(new_ward):
    counters = {"counters": {"free-days": {"days": "off"}}}
    ward = new_ward(
        fairness=counters, tables={"calendar.csv": "from,to,kind\n2027-03-06,2027-03-06,holiday\n"}
    ).publish()
    assert sum(column(ward, "count", "free-days").values()) == 4
    ben = fairness.hours(ward.snapshot(), month_of(day(1)))[1]
    assert (ben.holiday, ben.weekend) == (4, 8 + 4)  # the nights of Saturday the 6th and Sunday the 14th


@pytest.mark.parametrize(("first", "hours"), [(date(2026, 10, 24), 25), (date(2026, 3, 28), 23)])
def test_a_duty_across_a_clock_change_counts_its_elapsed_hours(new_ward, first, hours):
    duties = {"night": {"time": "08:00-08:00"}}
    ward = new_ward(duties=duties, timezone="Europe/Berlin", first_day=str(first)).publish("AB", first=first)
    assert [line.total for line in fairness.hours(ward.snapshot(), month_of(first))][:2] == [hours, 24]


def test_an_opening_balance_puts_someone_first_on_the_lists(new_ward):
    for owing in "DE":
        table = f"date,person,counter,amount,reason\n2027-03-01,{owing},duties,-9,from the old roster\n"
        ward = new_ward("ABCDE", tables={"balances.csv": table}).publish()
        assert ward.substitutes(6)[0] == owing
        assert "from the old roster" in fairness.fairness(ward.snapshot(), person=owing).corrections[0]


@pytest.mark.parametrize(("look_back", "counted"), [("all", 6), (3, 3)])
def test_the_ledger_looks_back_as_far_as_it_is_told(new_ward, look_back, counted):
    ward = new_ward(fairness={"look_back": look_back}).publish("AB" * 7 * 6)
    assert column(ward, "balance") == {"A": 3.5 * counted, "B": 3.5 * counted, "C": -3.5 * counted, "D": -3.5 * counted}


def test_a_correction_long_ago_reaches_todays_balance_and_nothing_kept_matters(new_ward):
    ward = new_ward(now="2027-06-01T12:00").publish("AB" * 7 * 6)
    before = column(ward, "count")
    ward.tell("assign", "C", on=2)
    kept = fairness.fairness(ward.snapshot())
    assert column(ward, "count") == before | {"B": before["B"] - 1, "C": 1}
    with ward.workspace.database.writing() as session:
        session.exec(delete(DerivedRow))
    assert fairness.fairness(ward.snapshot()) == kept


def test_one_persons_account_settles_a_dispute(new_ward):
    ward = new_ward(tables={"requests/a.csv": "date,A\n2027-03-02,1\n"}).publish()
    (account,) = fairness.fairness(ward.snapshot(), person="Ada Example").accounts
    assert [duty.day.day for duty in account.duties] == [1, 5, 9, 13]
    assert "14 of 14 days present" in account.working[0] and account.refused[0].startswith("2027-03-02")


def test_standing_in_moves_someone_down_the_next_periods_lists(new_ward):
    ward = new_ward("ABCDEF").publish().publish("CDABCDABCDABCD", first=15)
    first, second = ward.substitutes(24)[:2]
    ward.tell("swap", "B", on=2, partner=first)
    assert ward.substitutes(24)[:2] == second + first


@pytest.mark.parametrize(
    ("dated", "counted"), [("2027-03-01", 2), ("2027-03-14", 2), ("2027-03-15", 0), ("2027-06-01", 0)]
)
def test_a_correction_counts_once_its_day_is_published(new_ward, dated, counted):
    ward = new_ward(tables={"balances.csv": f"date,person,counter,amount\n{dated},A,duties,2\n"}).publish()
    found = fairness.fairness(ward.snapshot(), person="A")
    assert sum(line.correction for line in found.standings) == counted
    assert ("not counted yet" in found.corrections[0]) == (not counted)
