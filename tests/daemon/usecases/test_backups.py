"""Backup, journal and restore. The nights of 1 to 14 March are ABCDABCDABCDAB."""

import stat
import zipfile

import pytest

from daemon.queries import access, history
from daemon.usecases import backups, tokens
from daemon.usecases.edits import open_workspace
from daemon.usecases.monitoring import status
from planner.domain import Refusal
from store.backup import archives as backup_files
from store.backup.journal_files import Journal
from store.database import outbox
from store.system import run_lock
from tests.ward import make_folder


@pytest.fixture
def ward(new_ward):
    return new_ward().publish()


def restore(ward, *backup, **options):
    ward.workspace.close()
    restored = backups.restore(ward.folder, *backup, **options)
    ward.workspace = open_workspace(ward.folder, clock=ward.clock)
    return restored


def test_a_backup_is_private_and_holds_the_database_the_settings_and_the_tables(ward):
    path = backups.backup(ward.workspace).path
    assert sorted(zipfile.ZipFile(path).namelist()) == ["people.csv", "rosterd.db", "rosterd.yaml"]
    assert [stat.S_IMODE(one.stat().st_mode) for one in (path, path.parent)] == [0o600, 0o700]


def test_a_destroyed_database_comes_back_with_all_that_happened_since_and_no_notice_is_repeated(ward):
    backups.backup(ward.workspace)
    ward.tell("illness", "A", first=5, last=5)
    make_folder(ward.folder, "ABCDE")
    ward.tell("swap", "B", on=10, partner="E")
    line, versions = ward.line(), history.history(ward.snapshot())
    (ward.folder / "rosterd.db").write_bytes(b"rubbish" * 1000)
    (ward.folder / "people.csv").unlink()
    (ward.folder / "out" / "roster.csv").unlink()
    restored = restore(ward)
    assert (restored.replayed, ward.line(), history.history(ward.snapshot())) == (3, line, versions)
    assert outbox.waiting(ward.workspace.database) == []
    assert (restored.kept / "rosterd.db").read_bytes().startswith(b"rubbish")


def test_a_change_that_a_kill_kept_out_of_the_journal_is_not_lost(ward):
    backups.backup(ward.workspace)
    ward.tell("absence", "A", first=5)
    journal = Journal(ward.folder)
    (journal.path / journal.records()[0].name).unlink()
    restore(ward)
    assert ward.holder(5) == "C"


def test_going_back_uses_no_number_twice_and_what_was_given_up_stays_so(ward):
    backup = backups.backup(ward.workspace).path
    given_up = ward.tell("absence", "A", first=5).version
    assert "left out" in restore(ward, backup, replay=False).text
    assert ward.tell("absence", "B", first=10).version > given_up
    restore(ward, backup)
    assert (ward.holder(5), ward.holder(10)) == ("A", "D")


def test_a_gap_in_the_journal_ends_the_replay_and_is_reported(ward):
    backups.backup(ward.workspace)
    for day in (1, 5, 9):
        ward.tell("absence", "A", first=day)
    journal = Journal(ward.folder)
    (journal.path / journal.records()[1].name).write_bytes(b"torn")
    assert "Versions 4 to 5 are left out" in restore(ward).text
    assert ward.holder(1) != ward.holder(5) == ward.holder(9) == "A"


def test_a_token_that_was_revoked_after_the_backup_stays_revoked(ward):
    token = tokens.issue(ward.workspace, "viewer").token
    backups.backup(ward.workspace)
    tokens.revoke(ward.workspace, token.id)
    restore(ward)
    assert access.listed(ward.snapshot())[0].revoked_at


def test_a_backup_alone_makes_the_department_on_a_new_server(ward, tmp_path):
    backups.restore(tmp_path / "new", backups.backup(ward.workspace, tmp_path / "copy.zip").path)
    for name in ("rosterd.yaml", "people.csv", "out/roster.csv", "out/substitutes.csv"):
        assert (tmp_path / "new" / name).read_bytes() == (ward.folder / name).read_bytes()


def test_the_bare_database_from_before_a_migration_can_be_restored(ward, tmp_path):
    ward.workspace.database.copy_to(tmp_path / "before.db")
    ward.tell("absence", "A", first=5)
    assert restore(ward, tmp_path / "before.db").replayed == 1


def test_restore_needs_the_service_stopped(ward):
    backups.backup(ward.workspace)
    with run_lock(ward.folder), pytest.raises(Refusal, match="running"):
        backups.restore(ward.folder)


@pytest.mark.parametrize("kept_bytes", [0, 10, 3000])
def test_a_damaged_backup_is_refused_and_changes_nothing(ward, kept_bytes):
    path, database = backups.backup(ward.workspace).path, ward.folder / "rosterd.db"
    path.write_bytes(path.read_bytes()[:kept_bytes])
    before = database.read_bytes()
    with pytest.raises(Refusal, match="damaged"):
        backups.restore(ward.folder)
    assert database.read_bytes() == before


def test_a_backup_does_not_overwrite_another_kind_of_file(ward):
    with pytest.raises(Refusal, match="not a backup"):
        backups.backup(ward.workspace, ward.folder / "rosterd.db")


def test_old_nightly_backups_go_and_the_journal_still_leads_on_from_the_oldest_that_is_left(ward):
    make_folder(ward.folder, service={"backups_kept": 2})
    for day in (1, 5, 9):
        ward.tell("absence", "A", first=day)
        backups.nightly_backup(ward.workspace)
    oldest, _ = backup_files.listed(ward.folder)
    assert len(Journal(ward.folder).records()) == 2
    assert restore(ward, oldest).replayed == 1


def test_a_lost_database_is_not_silently_replaced_by_an_empty_one(ward):
    backups.backup(ward.workspace)
    (ward.folder / "rosterd.db").unlink()
    with pytest.raises(Refusal, match="rosterd restore"):
        status(ward.folder)


@pytest.mark.parametrize("left", [None, b"", b"rubbish" * 1000], ids=["deleted", "emptied", "damaged"])
def test_a_database_that_is_lost_before_the_first_backup_comes_back_from_the_journal(ward, left):
    ward.tell("illness", "A", first=5, last=5)
    line, versions, database = ward.line(), ward.history(), ward.folder / "rosterd.db"
    database.unlink() if left is None else database.write_bytes(left)
    if not left:
        with pytest.raises(Refusal, match="rosterd restore"):
            status(ward.folder)
    assert ward.line() == line
    assert (restore(ward).replayed, ward.line(), ward.history()) == (3, line, versions)


def test_a_journal_without_its_beginning_restores_nothing(ward):
    journal = Journal(ward.folder)
    (journal.path / journal.records()[-1].name).unlink()
    (ward.folder / "rosterd.db").unlink()
    with pytest.raises(Refusal, match="first file"):
        backups.restore(ward.folder)
    assert not (ward.folder / "rosterd.db").exists()


def test_a_sound_database_is_not_replaced_by_the_journal(ward):
    with pytest.raises(Refusal, match="no backup"):
        backups.restore(ward.folder)
