"""The nightly job. The first period is published, and the second, 15 to 28 March, is due on the 10th."""

import itertools
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from daemon.queries import history, rosters
from daemon.queries.status import night_of, status_of
from daemon.service.nightly import NightlyJob
from daemon.solving.jobs import InProcess, SolverLost
from daemon.usecases.edits import open_workspace
from store.backup import archives
from store.database import outbox
from tests.ward import day

SERVICE = {"plan_seconds": 60, "publish_days_before": 5}


@pytest.fixture
def nightly_ward(new_ward):
    return lambda **service: new_ward(service=SERVICE | service).publish()


def night(ward, number, at="03:30"):
    """By a service that has just been started."""
    NightlyJob(ward.at(f"{day(number)}T{at}").workspace).run_if_due()


def kinds(ward):
    return [version.kind for version in reversed(history.history(ward.snapshot()))][2:]


def alerts(ward):
    return [notice.subject for notice in outbox.waiting(ward.workspace.database) if notice.kind == "alert"]


@pytest.mark.parametrize("change", [date(2027, 3, 28), date(2027, 10, 31)])
@pytest.mark.parametrize("at", [time(0, 0), time(2, 30), time(3, 30)])
def test_every_date_has_its_night_across_a_clock_change(change, at):
    start = datetime.combine(change, time(12), UTC) - timedelta(days=2)
    moments = (start + timedelta(minutes=10 * n) for n in range(4 * 144))
    nights = {night_of(moment, ZoneInfo("Europe/Berlin"), at) for moment in moments}
    assert sorted(nights) == [change + timedelta(days=n) for n in range(-2, 3)]


def test_the_hour_that_comes_twice_in_autumn_gives_one_run(new_ward):
    ward = new_ward(timezone="Europe/Berlin", service={"nightly_at": "02:30", "auto_plan": False})
    nightly = NightlyJob(ward.workspace)
    for moment in ("00:20", "00:31", "01:20", "01:31"):  # in Berlin, 02:20 and 02:31 twice
        ward.at(f"2027-10-31T{moment}Z")
        nightly.run_if_due()
    assert [path.name[8:21] for path in archives.listed(ward.folder)] == ["20271031T0220", "20271031T0231"]


def test_it_runs_once_a_date_however_often_the_service_starts(nightly_ward):
    ward = nightly_ward(auto_plan=False)
    for number, at in [(2, "03:30"), (2, "12:00"), (3, "03:29"), (3, "03:30")]:
        night(ward, number, at)
    assert len(archives.listed(ward.folder)) == 2


def test_the_draft_is_made_again_only_when_something_has_changed(nightly_ward):
    ward = nightly_ward()
    night(ward, 2)
    night(ward, 3)
    assert kinds(ward) == ["draft"]
    ward.tell("absence", "A", first=20, last=22)
    night(ward, 4)
    assert kinds(ward) == ["draft", "events", "draft"]


def test_a_clean_draft_is_published_on_its_due_date_and_not_before(nightly_ward):
    ward = nightly_ward(auto_publish=True)
    night(ward, 9)
    assert len(ward.line()) == 14
    night(ward, 10)
    assert (len(ward.line()), "-" in ward.line(), alerts(ward)) == (28, False, [])


def test_without_auto_publish_the_scheduler_is_told(nightly_ward):
    ward = nightly_ward()
    night(ward, 10)
    assert (len(ward.line()), alerts(ward)) == (14, ["The roster for 2027-03-15 to 2027-03-28 is due"])


def test_a_draft_with_an_open_duty_is_left_to_the_scheduler(nightly_ward):
    ward = nightly_ward(auto_publish=True)
    for person in "ABCD":
        ward.tell("absence", person, first=20)
    night(ward, 10)
    assert len(ward.line()) == 14
    assert "The roster for 2027-03-15 to 2027-03-28 is due" in alerts(ward)


def test_after_downtime_every_period_that_has_fallen_due_is_published_from_today(nightly_ward):
    ward = nightly_ward(auto_publish=True)
    night(ward, 25, at="14:00")
    assert len(ward.line()) == 14 + 4 + 14


def test_each_night_covers_one_more_day_of_an_open_ended_illness(nightly_ward):
    ward = nightly_ward(auto_plan=False)
    ward.tell("illness", "A")
    assert ward.holder(9) == "A"
    night(ward, 6)
    assert ward.holder(9) == "C"


def test_a_sick_call_that_comes_during_the_search_is_repaired_at_once_and_the_draft_heeds_it(nightly_ward):
    ward, seen = nightly_ward(plan_seconds=600), []  # it ends at its proof, however busy the machine

    class Interrupted(InProcess):
        def plan(self, job, progress, stop):
            found = job.run(progress, stop)
            ward.tell("illness", "A", first=13, last=28)  # on another workspace, so it needs the lock
            seen.append(ward.holder(13))
            return found

    with open_workspace(ward.folder, clock=ward.clock, solver=Interrupted()) as workspace:
        NightlyJob(workspace).run_if_due()
    draft = rosters.roster(ward.snapshot(), draft=True)
    assert seen == ["C"]
    assert (sorted({duty.person for duty in draft.roster.assignments}), draft.open) == (["B", "C", "D"], ())


def test_a_step_that_fails_is_reported_once_and_tried_again_after_half_an_hour(nightly_ward):
    ward, tries = nightly_ward(), itertools.count(1)

    class DiesTwice(InProcess):
        def plan(self, job, progress, stop):
            if next(tries) <= 2:
                raise SolverLost
            return job.run(progress, stop)

    with open_workspace(ward.folder, clock=ward.clock, solver=DiesTwice()) as workspace:
        nightly = NightlyJob(workspace)
        for minutes in (0, 10, 21):
            ward.clock.advance(timedelta(minutes=minutes))
            nightly.run_if_due()
        assert (kinds(ward), alerts(ward)) == ([], ["The nightly job failed"])
        assert "nightly" in [problem.code for problem in status_of(workspace.snapshot()).problems]
        ward.clock.advance(timedelta(minutes=31))
        nightly.run_if_due()
    assert (kinds(ward), len(archives.listed(ward.folder))) == (["draft"], 1)
