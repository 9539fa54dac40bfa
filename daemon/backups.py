"""Backing a department up, and restoring it."""

import secrets
import sqlite3
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from sqlalchemy.exc import SQLAlchemyError

from daemon.clock import Clock
from daemon.desk import Desk
from planner.refusal import Fault, Refusal
from planner.wording import counted
from store import backups, inputs, restoring
from store.database import editions, schema, versions
from store.database.connection import FILE_NAME, Database
from store.journal_files import Journal
from store.locks import ChangeLock, run_lock


@dataclass(frozen=True)
class BackedUp:
    text: str
    path: Path
    version: int


@dataclass(frozen=True)
class Restored:
    text: str
    backup: Path
    version: int
    replayed: int  # versions
    kept: Path  # what was replaced


def after_commit(desk: Desk) -> None:
    """Every desk is opened with this. If the journal cannot be written now, the next change makes up for it."""
    with suppress(OSError):
        Journal(desk.folder).catch_up(desk.database)


def backup(desk: Desk, out: Path | None = None, *, kind: str = "backup") -> BackedUp:
    """`out` is a file or a folder. The service may be running."""
    if out and not (out.is_dir() or out.parent.is_dir()):
        raise Refusal(Fault(str(out), f"there is no folder {out.parent}. Make it first."))
    if out and out.is_file() and out.suffix != ".zip":
        raise Refusal(Fault(str(out), "this file exists, and is not a backup. Choose another name."))
    zone = desk.department().zone
    with backups.scratch(desk.folder) as scratch:
        with desk.lock.held():
            after_commit(desk)  # so that the journal leads on from exactly here
            version = desk.version()
            desk.database.copy_to(Path(scratch) / FILE_NAME)
        name = backups.name_for(kind, desk.now().astimezone(zone), version)
        path = out if out and not out.is_dir() else (out or desk.folder / backups.FOLDER) / name
        backups.write(Path(scratch), path)
    return BackedUp(f"Version {version} is backed up in {path}.", path, version)


def nightly_backup(desk: Desk) -> BackedUp:
    made = backup(desk, kind="nightly")
    oldest = backups.prune(desk.folder, desk.inputs().service.backups_kept)
    if len(backups.listed(desk.folder)) >= desk.inputs().service.backups_kept:  # or it may serve one kept elsewhere
        with desk.lock.held():
            Journal(desk.folder).forget_before(oldest)
    return made


def refuse_if_database_is_lost(folder: Path) -> None:
    """Starting afresh would empty out/ and hide the loss."""
    database = folder / FILE_NAME
    if not (database.exists() and database.stat().st_size) and backups.listed(folder):
        way_out = f"Bring it back with `rosterd restore`, or move {backups.FOLDER}/ away to start afresh."
        raise Refusal(Fault(FILE_NAME, f"the database is missing. {way_out}"))


def restore(folder: Path, backup: Path | None = None, *, replay: bool = True) -> Restored:
    """From the newest backup, unless one is named. The service must be stopped; the folder need not exist."""
    if backup is None and not (backup := next(reversed(backups.listed(folder)), None)):
        raise Refusal(Fault(str(folder), f"there is no backup in {backups.FOLDER}/. Name the file to restore."))
    if not backup.is_file():
        raise Refusal(Fault(str(backup), "there is no such file."))
    folder.mkdir(parents=True, exist_ok=True)
    with run_lock(folder), backups.scratch(folder) as scratch:
        with ChangeLock(folder).held(), closing(backups.unpack(backup, Path(scratch))) as database:
            restored = _restore(folder, backup, database, replay)
        with Desk(folder, after_commit=after_commit) as desk, desk.lock.held():
            after_commit(desk)
            desk.refresh_out()
    return restored


def _restore(folder: Path, backup: Path, database: Database, replay: bool) -> Restored:
    journal, backed_up = Journal(folder), versions.latest(database)
    _journal_the_last_changes(folder, journal)
    if replay:
        journal.replay(database)
    reached, replayed = versions.latest(database), len(versions.newest(database, after=backed_up))
    files = editions.files_in_force(database)
    now = Clock.from_environment().now(inputs.load(files).department.zone)
    lines = [f"Restored version {backed_up} from {backup}."]
    if replayed:
        lines.append(f"Replayed {counted(replayed, 'later version')} from the journal, and sent no notice again.")
    if (highest := max((record.end.version for record in journal.records()), default=0)) > reached:
        restoring.mark_step_back(database, highest + 1, now, f"Restored to version {reached}")
        because = ", because the journal does not lead there from this backup" if replay else ""
        lines.append(f"Versions {reached + 1} to {highest} are left out{because}. Nobody has been told of that.")
    if not restoring.carry_over(folder / FILE_NAME, database):
        lines.append("Tokens are as they were in the backup: revoke again any that were revoked since.")
    kept = folder / backups.FOLDER / _kept_name(now)
    version = versions.latest(database)
    database.close()
    restoring.swap_in(folder, database.path, files, kept)
    lines.append(f"What was replaced is kept in {kept}.")
    return Restored("\n".join(lines), backup, version, replayed, kept)


def _journal_the_last_changes(folder: Path, journal: Journal) -> None:
    """A kill can leave the journal a change behind. The database that is to be replaced may be past reading."""
    with suppress(Refusal, sqlite3.Error, SQLAlchemyError):
        if (folder / FILE_NAME).is_file() and schema.is_current(folder / FILE_NAME):
            with closing(Database(folder)) as database:
                journal.catch_up(database)


def _kept_name(now: datetime) -> str:
    return f"replaced-{now:%Y%m%dT%H%M%S}-{secrets.token_hex(2)}"
