from datetime import UTC, date, datetime

import pytest

from planner.analysis.hours import hours
from planner.domain import Handover, Roster, month_of
from tests.planner.boundaries import count, timed
from tests.planner.departments import broken_rules, day, held, situation

BERLIN = {"timezone": "Europe/Berlin"}


def of(case, roster=None, **keys):
    return {row.person: row for row in hours(case.department, roster or case.roster, month_of(case.span.first), **keys)}


@pytest.mark.parametrize(("first", "elapsed"), [(date(2026, 10, 24), 25), (date(2026, 3, 28), 23)])
def test_a_duty_across_a_clock_change_has_its_elapsed_hours_and_meets_the_next(first, elapsed):
    keys = {"first": first, "days": 2, "settings": BERLIN, **timed(D="08:00-08:00")}
    case = situation(A="D", B=".D", **keys)
    assert (of(case)["A"].total, of(case)["B"].total) == (elapsed, 24)
    assert case.department.times(first, "D")[1] == case.department.times(case.span.last, "D")[0]
    assert not broken_rules(situation(A="DD", **keys))
    assert bool(broken_rules(situation({"it": count(measure="hours", most=24)}, A="D", **keys))) == (elapsed > 24)


def test_hours_are_split_by_the_clock():
    friday_night = of(situation(A="....N"))["A"]
    assert (friday_night.total, friday_night.night, friday_night.weekend, friday_night.holiday) == (8, 7, 6, 0)


def test_a_holiday_on_a_saturday_is_holiday_and_not_also_weekend():
    row = of(situation(A=".....D", tables={"marked_days": {day(5): frozenset({"holiday"})}}))["A"]
    assert (row.weekend, row.holiday) == (0, 8)


def test_a_duty_belongs_to_the_month_in_which_it_starts():
    assert of(situation(first=date(2027, 3, 31), A="NN"))["A"].total == 8


def test_a_missed_duty_has_no_hours():
    assert of(situation(people="A"), Roster(held(A="DD"), missed=held(A="D")))["A"].total == 8


def test_a_handover_splits_the_hours_and_the_substitute_is_owed_theirs():
    handover = Handover(day(0), "D", datetime(2027, 3, 1, 11, tzinfo=UTC), "A", "B")
    rows = of(situation(people="AB"), Roster(held(B="D"), handovers=frozenset({handover})), stood_in=held(B="D"))
    assert [(row.total, row.part_duties, row.stood_in) for row in rows.values()] == [(3, 1, 0), (5, 1, 5)]
