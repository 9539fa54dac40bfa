"""A failed export holds up no event. A file in the place of out/ stops root from writing there too."""

import json
import shutil

import pytest

from benchmarks.service.rig import drop, receipts, wait_for
from daemon.exporting import upkeep
from daemon.queries.status import status_of
from daemon.service.watching import InboxWatcher
from daemon.usecases.sick_calls import report_absence
from planner.domain import Assignment
from tests.daemon.cli.terminal import rosterd
from tests.ward import day, event


@pytest.fixture
def blocked(ward):
    shutil.rmtree(ward.folder / "out")
    (ward.folder / "out").touch()
    return ward


def alerts(ward):
    return [notice.subject for notice in ward.outbox() if notice.kind == "alert" and notice.state == "waiting"]


def is_reported(ward):
    return "exports" in [problem.code for problem in status_of(ward.snapshot()).problems]


def test_calls_in_the_inbox_are_applied_with_one_alert_and_the_files_catch_up_by_themselves(blocked, monkeypatch):
    monkeypatch.setattr("daemon.service.watching.LONGEST_RETRY_SECONDS", 0.1)
    (watcher := InboxWatcher(blocked.workspace, alarm=print)).start()
    try:
        for count, (person, number) in enumerate([("A", 5), ("B", 10)], 1):
            drop(blocked.folder, f"{person}.json", event("illness", person, first=number, last=number))
            wait_for(lambda count=count: len(receipts(blocked.folder)) == count)
        assert ["Applied" in text and "out of date" in text for text in receipts(blocked.folder).values()] == [True] * 2
        assert (alerts(blocked), is_reported(blocked)) == (["The exports cannot be written"], True)
        (blocked.folder / "out").unlink()
        wait_for(lambda: not is_reported(blocked), step=0.05)
    finally:
        watcher.stop(60)
    assert (blocked.holder(5), blocked.holder(10)) == ("C", "D")


def test_apply_succeeds_with_one_warning_and_the_next_command_makes_it_good(blocked, tmp_path, monkeypatch):
    def apply(person, number):
        (tmp_path / "call.json").write_text(json.dumps(event("illness", person, first=number, last=number)))
        return rosterd("apply", blocked.folder, tmp_path / "call.json", "--json").json

    monkeypatch.setenv("ROSTERD_NOW", "2027-03-01T06:00")
    result = apply("A", 5)
    assert (result["exit"], result["status"], len(result["warnings"])) == (0, "applied", 1)
    assert alerts(blocked) == ["The exports cannot be written"]
    (blocked.folder / "out").unlink()
    assert (apply("B", 10)["warnings"], is_reported(blocked), blocked.holder(5)) == ([], False, "C")


def test_a_call_on_the_page_is_applied_with_a_warning(blocked):
    receipt = report_absence(blocked.workspace, "A", day(5), day(5), ill=True, author="secretary")
    assert "out of date" in receipt.warnings[0]
    assert blocked.snapshot().holds(Assignment(day(5), "night", "C"))


def test_one_table_that_cannot_be_written_does_not_hold_up_the_other(ward):
    (ward.folder / "out/substitutes.csv").unlink()
    (ward.folder / "out/substitutes.csv").mkdir()
    assert (len(ward.tell("absence", "A", first=5).warnings), ward.holder(5)) == (1, "C")


def test_each_new_spell_of_failure_has_an_alert_of_its_own(ward):
    for spell in (1, 2):
        (page := ward.folder / "out/roster.html").unlink(missing_ok=True)
        page.mkdir()
        for _ in range(2):
            upkeep.refresh(ward.workspace, force=True)
        assert (len(alerts(ward)), is_reported(ward)) == (spell, True)
        page.rmdir()
        assert (upkeep.refresh(ward.workspace), is_reported(ward)) == ((), False)
