"""After downtime. 1 to 14 March is published. 70 days on, it is 20 May, in the period from 10 to 23 May."""

from datetime import date

import pytest

from daemon.queries.fairness import fairness, hours
from daemon.queries.status import status_of
from daemon.service.nightly import NightlyJob
from daemon.usecases import importing, planning, publishing
from planner.domain import Period, month_of
from tests.ward import NIGHT, day, make_folder, roster_file

SERVICE = {"plan_seconds": 60, "publish_days_before": 2, "auto_publish": True}
BY_HAND = SERVICE | {"auto_publish": False}


def may(number):
    return date(2027, 5, number)


def started(ward, now="2027-05-20T14:00"):
    NightlyJob(ward.at(now).workspace).run_if_due()
    return ward


def periods(ward, *, published=True):
    return [one.period for one in ward.snapshot().periods(published=published) if one.period.first > day(1)]


def problems(ward):
    return {problem.code: problem.text for problem in status_of(ward.snapshot()).problems}


@pytest.fixture
def ward(new_ward):
    return new_ward(service=SERVICE).publish()


def test_the_roster_starts_from_today_and_the_days_before_are_neither_open_nor_hours_nor_shares(ward):
    snapshot = started(ward).snapshot()
    assert periods(ward) == [Period(may(20), may(23))]
    assert (len(ward.line()), "-" in ward.line()) == (14 + 4, False)
    assert sum(line.total for line in hours(snapshot, month_of(may(1)))) == 4 * 12
    assert [line.share for line in fairness(snapshot).standings] == [4.5] * 4


def test_status_names_the_gap_until_it_is_filled_or_long_past(ward):
    assert "2027-03-15 to 2027-05-20" in problems(ward.at("2027-05-20T14:00"))["gap"]
    assert "2027-03-15 to 2027-05-19" in problems(started(ward))["gap"]
    assert "2027-03-15" not in problems(ward.at("2027-09-01T14:00"))["gap"]
    assert "2027-03-15 to 2027-05-19" in status_of(ward.snapshot()).text
    imported = importing.import_roster(ward.at("2027-05-20T15:00").workspace, "r.csv", roster_file(15, night="CD" * 33))
    assert "taken as worked" in imported.text
    assert "gap" not in problems(ward)


def test_a_duty_that_began_earlier_today_gets_nobody_and_tonight_is_covered(new_ward):
    ward = new_ward(service=SERVICE, duties=NIGHT | {"day": {"time": "08:00-20:00"}}, rules={}).publish()
    started(ward)
    assert [bool(ward.holder(may(n), duty)) for n in (20, 21) for duty in ("day", "night")] == [False, True, True, True]


def test_once_all_of_todays_duties_have_begun_it_starts_from_tomorrow(ward):
    assert periods(started(ward, "2027-05-20T21:00")) == [Period(may(21), may(23))]


def test_on_the_last_evening_of_a_period_it_goes_on_to_the_next(ward):
    assert periods(started(ward, "2027-05-23T21:00")) == [Period(may(24), date(2027, 6, 6))]


@pytest.mark.parametrize("edited", [False, True])
def test_a_draft_from_before_the_downtime_is_published_only_from_today(ward, edited):
    started(ward, "2027-03-02T04:00")
    if edited:
        ward.tell("assign", "A", on=16)
        ward.tell("assign", "B", on=25)
    started(ward, "2027-03-24T14:00")
    assert periods(ward) == [Period(day(24), day(28))]
    assert (len(ward.line()), "-" in ward.line()) == (14 + 5, False)
    assert periods(ward, published=False) == [Period(day(29), day(42))]
    assert not edited or ward.holder(25) == "B"


def test_a_draft_that_has_begun_stays_whole_for_a_person_to_publish_and_they_are_told(new_ward):
    ward = started(new_ward(service=BY_HAND).publish(), "2027-03-02T04:00")
    published = publishing.publish(started(ward, "2027-03-24T14:00").workspace)
    assert (len(ward.line()), "-" in ward.line(), "taken as worked" in published.text) == (28, False, True)


def test_a_draft_for_the_rest_of_a_period_outlasts_an_edit_and_can_be_changed_and_published(new_ward):
    ward = started(new_ward(service=BY_HAND).publish())
    make_folder(ward.folder, "ABCDE", service=BY_HAND)
    ward.tell("assign", "E", on=may(22))
    publishing.publish(started(ward, "2027-05-21T04:00").workspace)
    assert (periods(ward), ward.holder(may(22))) == ([Period(may(20), may(23))], "E")


def test_a_person_can_still_plan_the_days_that_went_by_and_is_told(ward):
    planned = planning.plan(started(ward).workspace, planning.PlanRequest(may(12), publish=True))
    assert "taken as worked" in planned.text
    assert periods(ward) == [Period(may(10), may(19)), Period(may(20), may(23))]
