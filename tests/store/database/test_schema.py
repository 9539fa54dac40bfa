"""Migrations, and the journal."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlmodel import SQLModel

from daemon.queries import history
from daemon.usecases.edits import open_workspace
from planner.domain import Refusal
from store.database import Database, journal, schema
from store.system import run_lock
from tests.ward import make_folder

NEXT = """
from alembic import op

revision, down_revision = "r9000", "{last}"


def upgrade():
    op.execute("CREATE TABLE later (n)")
    {then}
"""


def release_with_a_migration(tmp_path, then=""):
    migrations = shutil.copytree(schema.MIGRATIONS, tmp_path / "migrations")
    (migrations / "versions/r9000_later.py").write_text(NEXT.format(last=schema.revisions()[-1], then=then))
    return migrations


def test_the_migrations_make_the_tables_of_the_models(tmp_path):
    database = Database(tmp_path)
    with database.reading() as session:
        assert compare_metadata(MigrationContext.configure(session.connection()), SQLModel.metadata) == []
    database.close()


def test_a_backup_comes_before_a_migration_and_the_older_release_then_refuses(ward, tmp_path):
    schema.upgrade(ward.workspace.database.path, tmp_path / "backups", release_with_a_migration(tmp_path))
    (backup,) = (tmp_path / "backups").iterdir()
    assert schema.revision_of(backup) == schema.revisions()[-1] and backup.stat().st_mode & 0o777 == 0o600
    with pytest.raises(Refusal, match="newer release"):
        open_workspace(ward.folder)


def test_a_migration_that_fails_leaves_the_database_as_it_was(ward, tmp_path):
    path = ward.workspace.database.path
    with pytest.raises(ZeroDivisionError):
        schema.upgrade(path, tmp_path / "backups", release_with_a_migration(tmp_path, then="1 / 0"))
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("SELECT * FROM sqlite_master WHERE name = 'later'").fetchall() == []
    assert schema.is_current(path)


def test_the_journal_brings_a_copy_up_to_date_without_its_notices(ward, tmp_path):
    copy = shutil.copytree(ward.folder, tmp_path / "copy")
    records, notices = [], len(ward.outbox())
    for change in (lambda: ward.tell("illness", "B", first=6, last=6), lambda: ward.publish("CDAB", first=15)):
        version = ward.snapshot().version
        change()
        records.append(json.dumps(journal.rows_after(ward.workspace.database, version)))
    with open_workspace(copy, clock=ward.clock) as workspace:
        for record in [*records, *records]:
            journal.merge(workspace.database, json.loads(record))
        workspace.catch_up()
        assert history.history(workspace.snapshot()) == history.history(ward.snapshot())
    for name in ("roster.csv", "substitutes.csv"):
        assert (copy / "out" / name).read_bytes() == (ward.folder / "out" / name).read_bytes()
    with closing(sqlite3.connect(copy / "rosterd.db")) as connection:
        assert connection.execute("SELECT count(*) FROM outbox").fetchone() == (notices,)


def test_a_command_does_not_migrate_the_database_of_a_service_that_is_still_running(tmp_path):
    folder, first = make_folder(tmp_path / "ward"), shutil.copytree(schema.MIGRATIONS, tmp_path / "migrations")
    for later in sorted((first / "versions").glob("r*.py"))[1:]:
        later.unlink()
    schema.upgrade(folder / "rosterd.db", tmp_path / "backups", first)
    with run_lock(folder):
        with pytest.raises(Refusal, match="Restart it first"):
            open_workspace(folder)
        assert schema.revision_of(folder / "rosterd.db") == "r0001"
        with open_workspace(folder, serving=True):
            assert schema.is_current(folder / "rosterd.db")
