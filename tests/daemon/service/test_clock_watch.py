"""Jumps of the clock. 1 to 14 March 2027 is published, and the next period is due on the 10th."""

import os
import time
from datetime import timedelta

import pytest

from daemon.queries.status import status_of
from daemon.service.nightly import NightlyJob
from daemon.service.outbox import OutboxDispatcher
from daemon.usecases import backups, planning
from daemon.usecases.alerts import alert, raise_reminders
from daemon.usecases.events import tell
from store.backup import archives
from store.database import outbox
from tests.ward import day, event

SERVICE = {"plan_seconds": 60, "publish_days_before": 5, "auto_publish": True}
NEXT_YEAR = "2028-03-02T04:00"


@pytest.fixture
def ward(new_ward):
    return new_ward(service=SERVICE).publish()


def started(ward, now):
    NightlyJob(ward.at(now).workspace).run_if_due()
    return ward


def doubt(ward):
    return "".join(problem.text for problem in status_of(ward.snapshot()).problems if problem.code == "clock")


def alerts(ward):
    return [notice.subject for notice in ward.outbox() if notice.kind == "alert"]


def test_a_start_a_year_ahead_is_noticed_and_nothing_is_published(ward):
    started(started(ward, NEXT_YEAR), "2028-03-09T04:00")
    assert "leapt from 2027-03-01 06:00 to 2028-03-02 04:00" in doubt(ward)
    assert (alerts(ward), len(ward.snapshot().periods())) == (["The clock has jumped"], 1)


def test_if_it_really_was_down_for_a_year_planning_by_hand_sets_the_nights_going_again(ward):
    planning.plan(started(ward, NEXT_YEAR).workspace, planning.PlanRequest(ward.snapshot().today))
    started(ward, "2028-03-06T04:00")
    assert (doubt(ward), len(ward.snapshot().periods(published=True))) == ("", 2)


@pytest.mark.parametrize(("days", "noticed"), [(1, False), (3, True)])
def test_a_leap_of_days_is_noticed_while_running(ward, days, noticed):
    (nightly := NightlyJob(ward.workspace)).run_if_due()
    ward.clock.advance(timedelta(days=days))
    nightly.run_if_due()
    assert ("leapt" in doubt(ward)) == noticed


def test_a_clock_that_starts_years_behind_and_is_put_right_holds_nothing_up(ward):
    nightly = NightlyJob(ward.workspace)
    for now in ("2000-01-01T00:00", "2027-03-10T04:00"):
        ward.at(now)
        nightly.run_if_due()
    assert len(ward.line()) == 28


def test_a_week_of_downtime_is_no_jump(ward):
    assert doubt(started(ward, "2027-03-08T04:00")) == ""


def test_a_clock_behind_the_record_is_said_in_status_and_in_the_receipt_of_every_door(ward):
    ward.at("2026-03-01T06:00")
    for receipt in (
        ward.tell("absence", "A", first=5),
        tell(ward.workspace, event("absence", "B", first=10), author=""),
    ):
        assert receipt.warnings == (doubt(ward),)
        assert "the record goes up to 2027-03-01 06:00" in receipt.text


def test_a_nightly_run_from_the_future_is_noticed_with_or_without_the_service(ward):
    started(ward, NEXT_YEAR).at("2027-03-02T05:00")
    assert "goes up to 2028-03-02" in doubt(ward)
    assert "goes up to 2028-03-02" in doubt(started(ward, "2027-03-02T05:00"))
    assert doubt(started(ward, "2027-03-06T05:00")) == ""


def test_a_version_from_the_future_is_not_held_against_the_clock_for_a_year(ward):
    ward.at(NEXT_YEAR).tell("absence", "A", first=400)
    assert ward.at("2027-03-02T05:00").tell("absence", "A", first=40).warnings
    assert not ward.at("2027-03-06T05:00").tell("absence", "A", first=41).warnings


def test_once_the_clock_is_right_the_nights_go_on_and_the_false_one_is_run_when_it_comes(ward):
    started(started(ward, NEXT_YEAR), "2027-03-10T04:00")
    assert len(ward.line()) == 28
    before = len(archives.listed(ward.folder))
    assert len(archives.listed(started(ward, "2028-03-02T04:30").folder)) == before + 1


def test_periods_before_one_that_was_published_on_a_false_date_are_still_published_when_due(ward):
    started(ward, "2027-04-14T04:00")
    for number in (10, 24, 38):
        started(ward, f"{day(number)}T04:00")
    assert [row["date"] for row in ward.out()] == [str(day(n)) for n in range(1, 57)]


def test_a_backup_that_is_dated_ahead_is_not_taken_for_the_newest(new_ward):
    ward = new_ward(service={"backups_kept": 1}).publish()
    os.utime(backups.nightly_backup(ward.at(NEXT_YEAR).workspace).path, (time.time() + 365 * 86_400,) * 2)
    assert [backups.nightly_backup(ward.at("2027-03-02T04:00").workspace).path] == archives.listed(ward.folder)


def test_reminders_of_a_false_date_are_not_sent_and_are_raised_when_it_comes(ward):
    for person in "ABCD":
        ward.tell("absence", person, first=10)
    assert raise_reminders(ward.at("2027-03-09T06:00").workspace) == 1
    started(ward, "2027-03-02T04:00")
    assert "reminder" not in [notice.kind for notice in outbox.waiting(ward.workspace.database)]
    assert raise_reminders(ward.at("2027-03-09T06:00").workspace) == 1


def test_a_failing_notice_outlasts_a_leap_and_is_delivered_afterwards(new_ward, webhook):
    ward = new_ward(service={"auto_plan": False, "notices": {"scheduler": webhook.url}}).publish()
    dispatcher, webhook.status = OutboxDispatcher(ward.workspace), 503
    alert(ward.workspace, "First", "text")
    for _ in range(12):
        ward.clock.advance(timedelta(minutes=10))
        dispatcher.deliver()
    started(ward, NEXT_YEAR)
    dispatcher.deliver()
    webhook.status = 200
    started(ward, "2027-03-01T09:00")
    dispatcher.deliver()
    assert webhook.titles()[0] == "Ward: First"
