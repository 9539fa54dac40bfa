"""inbox/ and out/ after they were deleted, and what someone on a share sees of a rejection."""

import os
import shutil
import time

import pytest

from benchmarks.service.rig import drop, wait_for
from daemon.exporting import upkeep
from daemon.queries.status import status_of
from daemon.service import rejection_notes, watching
from daemon.service.watching import InboxWatcher
from store.system.shared_folders import MARKER, access_of
from tests.daemon.service.test_inbox import settle
from tests.ward import event

GROUP = 4321 if os.geteuid() == 0 else max([os.getegid(), *os.getgroups()])


@pytest.fixture
def shared(ward):
    for name, mode in (("inbox", 0o3770), ("out", 0o2750)):
        os.chown(ward.folder / name, -1, GROUP)
        (ward.folder / name).chmod(mode)
    upkeep.refresh(ward.workspace)
    return ward


def problems(ward):
    return {one.code: one.text for one in status_of(ward.snapshot()).problems if one.code in ("folder", "exports")}


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.suffix != ".xlsx"}


def test_a_deleted_out_is_reported_and_comes_back_with_its_group_its_mode_and_all_its_files(shared):
    before = files(out := shared.folder / "out")
    shutil.rmtree(out)
    assert "roster.csv, substitutes.csv, stretches.csv" in problems(shared)["exports"]
    assert upkeep.refresh(shared.workspace) == ()
    assert (access_of(out), files(out), problems(shared)) == ((GROUP, 0o2750), before, {})
    assert {path.stat().st_gid for path in out.rglob("*")} == {GROUP}


@pytest.mark.parametrize("name", ["roster.csv", "substitutes.csv", "stretches.csv", "calendars/B.ics"])
def test_one_deleted_file_comes_back(shared, name):
    (path := shared.folder / "out" / name).unlink()
    assert not upkeep.is_fresh(shared.snapshot())
    upkeep.refresh(shared.workspace)
    assert path.exists() and upkeep.is_fresh(shared.snapshot())


def test_a_sick_call_that_finds_out_gone_restores_its_access_too(shared):
    shutil.rmtree(shared.folder / "out")
    shared.tell("absence", "A", first=5)
    assert (access_of(shared.folder / "out"), shared.holder(5)) == ((GROUP, 0o2750), "C")


def test_the_service_makes_the_inbox_again_as_it_last_was_at_its_start_and_while_it_runs(shared, monkeypatch):
    monkeypatch.setattr(watching, "MISSING_SECONDS", 0)
    monkeypatch.setattr(watching, "TIMER_SECONDS", 0.02)
    shutil.rmtree(inbox := shared.folder / "inbox")
    assert "no folder inbox/" in problems(shared)["folder"]
    (watcher := InboxWatcher(shared.workspace, alarm=print)).start()
    try:
        assert access_of(inbox) == (GROUP, 0o3770)
        inbox.chmod(0o3730)
        wait_for(lambda: "3730" in (shared.folder / ".inbox.access").read_text())
        inbox.rename(shared.folder / "old")
        wait_for((inbox / "rejected").is_dir)
    finally:
        watcher.stop(60)
    assert (access_of(inbox), problems(shared)) == ((GROUP, 0o3730), {})


@pytest.mark.parametrize("accepted", [False, True])
def test_a_group_that_cannot_be_given_back_is_reported_until_someone_sees_to_it(shared, monkeypatch, accepted):
    def chown(path, user, group, **options):
        if group == GROUP:
            raise PermissionError

    shutil.rmtree(out := shared.folder / "out")
    with monkeypatch.context() as patch:
        patch.setattr(os, "chown", chown)  # as for a user who is not in the group, which root cannot be made to feel
        for _ in range(2):
            upkeep.refresh(shared.workspace)
    assert f"chgrp -R {GROUP} {out} && chmod 2750 {out}" in problems(shared)["folder"]
    assert (access_of(out).mode, shared.holder(5)) == (0o700, "A")
    if accepted:
        (out / MARKER).unlink()
    else:
        os.chown(out, -1, GROUP)
        out.chmod(0o2750)
    assert problems(shared) == {}
    upkeep.refresh(shared.workspace)
    assert not (out / MARKER).exists()


def test_a_rejected_file_leaves_a_note_that_the_group_can_read_for_a_week(shared):
    inbox = shared.folder / "inbox"
    drop(shared.folder, "good.json", event("absence", "A", first=5))
    drop(shared.folder, "migraine.json", event("migraine", "B"))
    settle(shared.workspace)
    [note] = (inbox / "not-applied").iterdir()
    assert "was not applied" in note.read_text() and "is not a type of event" in note.read_text()
    assert note.name.startswith("2027-03-01 06.") and "migraine" not in note.name + note.read_text()
    assert [(access_of(path).group, access_of(path).mode & 0o060) for path in (note, note.parent)] == [
        (GROUP, 0o040)
    ] * 2
    for days, stays in ((6, True), (8, False)):
        os.utime(note, (time.time() - days * 86_400,) * 2)
        rejection_notes.remove_old(inbox)
        assert note.parent.exists() == stays


def test_a_link_in_the_place_of_the_notes_is_not_followed(ward, tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    (elsewhere / "old.txt").touch()
    os.utime(elsewhere / "old.txt", (0, 0))
    (ward.folder / "inbox/not-applied").symlink_to(elsewhere)
    rejection_notes.remove_old(ward.folder / "inbox")
    drop(ward.folder, "call.json", event("nonsense", "B"))
    settle(ward.workspace)
    assert [path.name for path in elsewhere.iterdir()] == ["old.txt"]
