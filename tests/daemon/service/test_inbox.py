"""Files in the inbox. The nights of 1 to 14 March are ABCDABCDABCDAB."""

import os
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.service.rig import drop, is_settled, receipts, wait_for
from daemon.queries import history
from daemon.service import editing, watching
from daemon.service.inbox import InboxProcessor
from daemon.service.watching import InboxWatcher
from daemon.state import claims
from daemon.usecases import files
from daemon.usecases.edits import open_workspace
from store.database import outbox
from store.reading.limits import MOST_BYTES
from tests.ward import event


def settle(workspace):
    inbox = InboxProcessor(workspace)
    wait_for(lambda: inbox.claim_complete_files() is None)
    inbox.settle_claims()


def events_stored(ward):
    return [told.text for version in reversed(history.history(ward.snapshot())) for told in version.events]


@pytest.fixture
def watched(ward, monkeypatch):
    monkeypatch.setattr(watching, "TIMER_SECONDS", 0.1)
    monkeypatch.setattr(editing, "QUIET_SECONDS", 0.2)
    monkeypatch.setattr(editing, "HELD_OPEN_SECONDS", 3600)  # however long a busy machine keeps a test writing
    watcher = InboxWatcher(ward.workspace, alarm=print)
    watcher.start()
    yield ward
    watcher.stop(60)


def test_a_sick_call_ends_in_done_with_a_receipt_that_keeps_the_reason_private(ward):
    drop(ward.folder, "call.json", event("illness", "A", first=5, last=5, note="influenza"))
    settle(ward.workspace)
    [(name, receipt)] = receipts(ward.folder).items()
    assert ward.holder(5) == "C"
    assert name.endswith("-call.json")
    assert "Cy Model (C) takes over from Ada Example (A)" in receipt
    assert "influenza" not in receipt
    assert stat.S_IMODE((ward.folder / "inbox" / "done").stat().st_mode) == 0o700


def test_a_bad_file_is_rejected_and_its_neighbours_are_repaired_together(ward):
    for name, person, day in [("1.json", "A", 5), ("2.json", "Nobody", 5), ("3.json", "B", 10)]:
        drop(ward.folder, name, event("illness", person, first=day, last=day))
    before = ward.snapshot().version
    settle(ward.workspace)
    [why] = receipts(ward.folder, "rejected").values()
    assert "Nobody" in why
    assert (len(receipts(ward.folder)), ward.snapshot().version) == (2, before + 1)


def test_two_files_of_one_name_are_both_applied_and_both_kept(ward):
    for day in (5, 9):
        drop(ward.folder, "call.json", event("absence", "A", first=day))
        settle(ward.workspace)
    assert (len(events_stored(ward)), len(receipts(ward.folder))) == (2, 2)


def test_a_claim_that_outlives_the_service_means_the_day_on_which_it_was_made(ward):
    drop(ward.folder, "call.json", event("absence", "A"))
    InboxProcessor(ward.at("2027-03-05T06:00").workspace).claim_complete_files()
    settle(ward.at("2027-03-09T06:00").workspace)
    assert events_stored(ward) == ["Ada Example (A) is away on 2027-03-05"]


def test_a_file_that_was_committed_and_not_put_away_is_not_applied_again(ward):
    drop(ward.folder, "swap.json", event("swap", "A", on=5, partner="C"))
    InboxProcessor(ward.workspace).claim_complete_files()
    [claim] = claims.standing(ward.folder / "inbox")
    [first] = files.apply_files(ward.workspace, [files.InboxFile(claim.name, claim.read(), claim.mark, claim.at)])
    settle(ward.workspace)
    assert list(receipts(ward.folder).values()) == [first.text + "\n"]
    assert (first.status, len(events_stored(ward))) == ("applied", 1)


def test_links_and_pipes_are_rejected_unread(ward, tmp_path):
    elsewhere = tmp_path / "elsewhere.json"
    elsewhere.write_text('{"type": "absence", "person": "A"}')
    (ward.folder / "inbox" / "link.json").symlink_to(elsewhere)
    os.mkfifo(ward.folder / "inbox" / "pipe.json")
    settle(ward.workspace)
    assert ["a link, a pipe" in why for why in receipts(ward.folder, "rejected").values()] == [True, True]
    assert (events_stored(ward), elsewhere.exists()) == ([], True)
    assert "A file was rejected" in [notice.subject for notice in outbox.waiting(ward.workspace.database)]


def test_a_link_in_the_place_of_done_is_not_followed(ward, tmp_path):
    (public := tmp_path / "public").mkdir()
    (ward.folder / "inbox" / "done").symlink_to(public)
    claims.make_private(ward.folder / "inbox")
    drop(ward.folder, "call.json", event("absence", "A", first=5))
    settle(ward.workspace)
    assert (len(receipts(ward.folder)), list(public.iterdir())) == (1, [])


def test_a_file_over_the_limit_is_rejected(ward):
    with (ward.folder / "inbox" / "large.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    settle(ward.workspace)
    [why] = receipts(ward.folder, "rejected").values()
    assert "10 MB" in why


@pytest.mark.parametrize("name", ["é" * 124 + ".json", "two\nlines.json", os.fsdecode(b"M\xfcller.json")], ids=ascii)
def test_an_awkward_name_is_no_obstacle(ward, name):
    drop(ward.folder, name, event("absence", "A", first=5))
    settle(ward.workspace)
    assert (ward.holder(5), len(receipts(ward.folder))) == ("C", 1)


def test_a_file_on_which_rosterd_fails_does_not_hold_up_the_others(ward):
    class FailsForAda:
        def repair(self, job):
            if any(absence.person == "A" for absence in job.situation.facts.absences):
                raise ZeroDivisionError("influenza")
            return job.run()

    drop(ward.folder, "1.json", event("absence", "A", first=5))
    drop(ward.folder, "2.json", event("absence", "B", first=10))
    with open_workspace(ward.folder, clock=ward.clock, solver=FailsForAda()) as workspace:
        settle(workspace)
    [why] = receipts(ward.folder, "rejected").values()
    assert "ZeroDivisionError" in why
    assert (ward.holder(5), ward.holder(10)) == ("A", "D")


def test_a_slowly_written_file_is_applied_whole(watched):
    with (watched.folder / "inbox" / "slow.yaml").open("w") as file:
        print("type: absence\nperson: A\nfrom: 2027-03-05", file=file, flush=True)
        drop(watched.folder, "quick.json", event("absence", "B", first=2))
        wait_for(lambda: receipts(watched.folder))
        print("to: 2027-03-09", file=file)
    wait_for(lambda: is_settled(watched.folder))
    assert events_stored(watched)[1] == "Ada Example (A) is away from 2027-03-05 to 2027-03-09"


def test_an_inbox_that_is_deleted_and_made_again_is_still_watched(watched, monkeypatch):
    monkeypatch.setattr(watching, "MISSING_SECONDS", 3600)
    inbox = watched.folder / "inbox"
    for folder in (inbox / "done", inbox / "rejected", inbox):
        folder.rmdir()
    inbox.mkdir()
    drop(watched.folder, "call.json", event("absence", "A", first=5))
    wait_for(lambda: receipts(watched.folder))
    assert watched.holder(5) == "C"


def test_an_inbox_that_stays_away_is_made_again(watched, monkeypatch):
    monkeypatch.setattr(watching, "MISSING_SECONDS", 0)
    (watched.folder / "inbox").rename(watched.folder / "old")
    assert wait_for((watched.folder / "inbox").is_dir)


def test_apply_racing_the_service_loses_nothing(watched):
    def apply(day):
        with open_workspace(watched.folder, clock=watched.clock) as own:
            files.apply_file(own, "call.yaml", f"type: absence\nperson: B\nfrom: 2027-03-{day:02}".encode())

    with ThreadPoolExecutor() as pool:
        applied = pool.map(apply, (2, 6, 10))
        for day in (1, 5, 9):
            drop(watched.folder, f"{day}.json", event("absence", "A", first=day))
        list(applied)
    wait_for(lambda: is_settled(watched.folder))
    line = watched.line()
    assert len(events_stored(watched)) == 6
    assert "A" not in line[0:9:4]
    assert "B" not in line[1:10:4]


def test_an_edit_is_picked_up_with_no_file_in_the_inbox(watched):
    with (watched.folder / "people.csv").open("a") as file:
        file.write("E,Ed Proof\n")
    assert wait_for(lambda: "E" in watched.substitutes(5), step=0.05)


def test_half_of_a_slowly_written_table_is_not_taken_for_an_edit(watched):
    path, version = watched.folder / "people.csv", watched.snapshot().version
    rows = path.read_text().splitlines(keepends=True)
    with path.open("w") as file:
        print(*rows[:3], sep="", end="", file=file, flush=True)
        drop(watched.folder, "call.json", event("illness", "B", first=6, last=6))
        wait_for(lambda: watched.holder(6) == "D", step=0.05)
        file.writelines([*rows[3:], "E,Ed Proof\n"])
    drop(watched.folder, "new.json", event("assign", "E", on=9))
    wait_for(lambda: watched.holder(9) == "E", step=0.05)
    assert [v.kind for v in history.history(watched.snapshot()) if v.number > version] == ["events", "edit", "events"]
