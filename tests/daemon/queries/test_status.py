"""The status, while the run lock is held as the service holds it."""

import pytest

from daemon.queries import status
from daemon.usecases import monitoring
from store.system import run_lock
from tests.ward import make_folder


@pytest.fixture
def ward(new_ward, monkeypatch):
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-01T06:00")
    monkeypatch.setattr(status, "LOW_DISK_BYTES", 0)
    return new_ward(service={"publish_days_before": 5}).publish()


def verdict(ward):
    with run_lock(ward.folder):
        found = monitoring.status(ward.folder)
    return found.exit_code, [problem.code for problem in found.problems]


def test_all_is_well(ward):
    assert verdict(ward) == (0, [])


def test_a_stopped_service_needs_attention(ward):
    found = monitoring.status(ward.folder)
    assert (found.exit_code, found.running, found.problems[0].code) == (1, False, "stopped")


def test_an_open_duty_needs_attention(ward):
    for person in "ABCD":
        ward.tell("illness", person, first=10, last=10, note="influenza")
    assert verdict(ward) == (1, ["open"])
    assert "influenza" not in monitoring.status(ward.folder).text


def test_a_change_at_short_notice_needs_attention_until_it_is_confirmed(ward):
    ward.tell("absence", "B", first=2)
    assert verdict(ward) == (1, ["unconfirmed"])
    ward.tell("confirm", ward.holder(2), on=2)
    assert verdict(ward) == (0, [])


def test_a_broken_never_rule_needs_attention_until_it_is_past(ward, monkeypatch):
    ward.publish("AACDABCDABCDAB")
    assert "broken" in verdict(ward)[1]
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-04T06:00")
    assert verdict(ward) == (0, [])


def test_a_roster_past_its_due_date_needs_attention(ward, monkeypatch):
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-11T06:00")
    assert verdict(ward) == (1, ["overdue"])


def test_a_refused_edit_is_status_2(ward):
    make_folder(ward.folder, service={"nightly_at": "25:00"})
    assert verdict(ward) == (2, ["edit"])
    assert "such as 03:30" in monitoring.status(ward.folder).text


def test_a_file_that_the_running_service_does_not_take_is_status_3(ward, monkeypatch):
    (ward.folder / "inbox" / "call.json").touch()
    assert verdict(ward) == (0, [])
    monkeypatch.setattr(status, "STALE_FILE_SECONDS", -1)
    assert verdict(ward) == (3, ["inbox"])


def test_a_damaged_database_is_status_3(ward):
    with (ward.folder / "rosterd.db").open("r+b") as file:
        file.seek(8192)
        file.write(b"rubbish" * 5000)
    assert verdict(ward) == (3, ["database"])


def test_it_lists_who_has_sent_no_wishes_for_the_next_period(ward):
    (ward.folder / "requests" / "march.csv").write_text("date,A,C\n2027-03-16,1,3\n")
    assert "No wishes yet from: Ben Sample (B), Di Pattern (D)" in monitoring.status(ward.folder).text
