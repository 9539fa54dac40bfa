"""Kinds of day: weekends, even and odd weeks, and named days."""

from datetime import date

import pytest

from planner.domain import Calendar, Period
from store.exports.view import day_note
from tests.editing import edit, hours, ledger, restart
from tests.store.reading.samples import refusal, ward


def days_of(calendar, kind, year=2027):
    return [f"{day:%m-%d}" for day in Period(date(year, 1, 1), date(year, 12, 31)).days if calendar.fits(kind, day)]


@pytest.mark.parametrize(
    ("when", "year", "days"),
    [
        ("fourth thursday of november", 2027, ["11-25"]),
        ("Fourth Thursday in November", 2029, ["11-22"]),  # which has five
        ("last monday of may", 2027, ["05-31"]),
        ("last monday of may", 2026, ["05-25"]),
        ("fifth monday of every month", 2027, ["03-29", "05-31", "08-30", "11-29"]),
    ],
)
def test_a_named_day_may_be_a_weekday_of_a_month(when, year, days):
    department = ward(f"named_days: {{feast: {when}}}").department
    assert days_of(department.calendar, "feast", year) == days
    assert day_note(department, date.fromisoformat(f"{year}-{days[0]}")) == "feast"


def test_two_odd_weeks_meet_after_a_year_of_53():
    mondays = date(2026, 12, 21), date(2026, 12, 28), date(2027, 1, 4), date(2027, 1, 11)
    assert [Calendar({}, "", {}).fits("odd-week", day) for day in mondays] == [False, True, True, False]


def test_a_department_that_marks_its_own_even_weeks_keeps_them():
    calendar = ward(calendar_csv="from,to,kind\n2027-03-01,2027-03-02,even-week\n").department.calendar
    assert days_of(calendar, "even-week") == ["03-01", "03-02"]


@pytest.mark.parametrize(
    ("written", "days"), [("[Saturday, friday]", [5, 6]), ("friday", [5]), ("[sunday, monday]", [1, 7])]
)
def test_the_days_off_follow_the_weekend(written, days):
    calendar = ward(f"weekend: {written}").department.calendar
    assert [n for n in range(1, 8) if calendar.fits("weekend and off and not weekday", date(2027, 3, n))] == days


@pytest.mark.parametrize(
    ("setting", "advice"),
    [
        ("weekend: [friday, sunday]", "line 7, weekend: give 1 to 3 days that follow each other"),
        ("weekend: [fri, sat]", "is not a weekday; write each in full"),
        ("weekend: []", "give 1 to 3 days"),
        ("named_days: {feast: sixth monday of may}", '"last monday of may", not "sixth monday of may"'),
    ],
)
def test_a_day_that_cannot_be_is_refused(setting, advice):
    assert advice in refusal(ward, setting)


def test_an_edit_of_the_weekend_leaves_what_has_been_worked(new_ward):
    duties, counters = {"day": {"time": "08:00-16:00"}}, {"counters": {"weekends": {"days": "weekend"}}}
    ward = new_ward(duties=duties, rules={}, fairness=counters).publish(day="DDDDABCDDDDABC")
    edit(ward.at("2027-03-11T18:00"), weekend=["friday", "saturday"])
    # Ada has both Fridays, Ben both Saturdays and Cy both Sundays.
    assert hours(restart(ward), figure="weekend") == {"A": 8, "B": 16, "C": 8, "D": 0}
    assert [ledger(ward)[person, "weekends", "day"][0] for person in "ABC"] == [1, 2, 1]


def test_a_duty_that_has_begun_keeps_the_weekend_of_its_start(new_ward):
    ward = new_ward(duties={"day": {"time": "08:00-16:00"}}, rules={}).publish(day="DDDDADDDDDDDDD")
    edit(ward.at("2027-03-05T18:00"), weekend=["friday", "saturday"])
    assert hours(ward, figure="weekend")["A"] == 0
