"""Backing a department up, and restoring it."""

import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from sqlalchemy.exc import SQLAlchemyError

from daemon.clock import Clock
from daemon.results import BackedUp, Restored
from daemon.state import Workspace
from daemon.usecases.edits import changing, open_workspace
from planner.domain import Fault, Refusal
from planner.wording import counted
from store.backup import archives, restoring
from store.backup.journal_files import Journal
from store.config.settings import SETTINGS_FILE, read_settings
from store.database import FILE_NAME, Database, configurations, schema, versions
from store.system import ChangeLock, run_lock


def backup(workspace: Workspace, out: Path | None = None, *, kind: str = "backup") -> BackedUp:
    """`out` is a file or a folder. The service may be running."""
    if out and not (out.is_dir() or out.parent.is_dir()):
        raise Refusal(Fault(str(out), f"there is no folder {out.parent}. Make it first."))
    if out and out.is_file() and out.suffix != ".zip":
        raise Refusal(Fault(str(out), "this file exists, and is not a backup. Choose another name."))
    with archives.scratch(workspace.folder) as scratch:
        with changing(workspace) as snapshot:
            workspace.write_journal()  # so that it leads on from exactly here
            workspace.database.copy_to(Path(scratch) / FILE_NAME)
        name = archives.name_for(kind, snapshot.now.astimezone(snapshot.department.zone), snapshot.version)
        path = out if out and not out.is_dir() else (out or workspace.folder / archives.FOLDER) / name
        archives.write(Path(scratch), path)
    return BackedUp(f"Version {snapshot.version} is backed up in {path}.", path, snapshot.version)


def nightly_backup(workspace: Workspace) -> BackedUp:
    made, kept = backup(workspace, kind="nightly"), workspace.snapshot().inputs.service.backups_kept
    oldest = archives.prune(workspace.folder, kept)
    if len(archives.listed(workspace.folder)) >= kept:  # or it may serve one kept elsewhere
        with workspace.lock.held():
            Journal(workspace.folder).forget_before(oldest)
    return made


def restore(folder: Path, backup: Path | None = None, *, replay: bool = True) -> Restored:
    """From the newest backup, unless one is named, or else from the journal alone.

    The service must be stopped; the folder need not exist.
    """
    backup, journal = backup or next(reversed(archives.listed(folder)), None), Journal(folder)
    if backup is None and not (replay and journal.records() and not _is_sound(folder)):
        raise Refusal(Fault(str(folder), f"there is no backup in {archives.FOLDER}/. Name the file to restore."))
    if backup and not backup.is_file():
        raise Refusal(Fault(str(backup), "there is no such file."))
    folder.mkdir(parents=True, exist_ok=True)
    with run_lock(folder), archives.scratch(folder) as scratch:
        with (lock := ChangeLock(folder)).held():
            into = Path(scratch)
            with closing(
                archives.unpack(backup, into) if backup else restoring.from_journal(journal, into)
            ) as database:
                _journal_the_last_changes(folder, lock)
                restored = _restore(folder, backup, database, replay)
        with open_workspace(folder) as workspace:
            workspace.catch_up()
    return restored


def _is_sound(folder: Path) -> bool:
    with suppress(sqlite3.Error, SQLAlchemyError):
        if (folder / FILE_NAME).is_file() and schema.revision_of(folder / FILE_NAME):
            with closing(Database(folder)) as database:
                return database.is_sound()
    return False


def _restore(folder: Path, backup: Path | None, database: Database, replay: bool) -> Restored:
    journal, backed_up = Journal(folder), versions.latest(database) if backup else 0
    if replay:
        journal.replay(database)
    reached, replayed = versions.latest(database), len(versions.newest(database, after=backed_up))
    files = configurations.files_in_force(database)
    settings = read_settings(files[SETTINGS_FILE])
    now = Clock.from_environment().now(ZoneInfo(settings.policy.timezone))
    lines = [
        f"Restored version {backed_up} from {backup}." if backup else "There is no backup, but there is a journal."
    ]
    if replayed:
        what = "later version" if backup else "version"
        lines.append(f"Replayed {counted(replayed, what)} from the journal, and sent no notice again.")
    if (highest := max((record.end.version for record in journal.records()), default=0)) > reached:
        restoring.mark_step_back(database, highest + 1, now, f"Restored to version {reached}")
        because = ", because the journal does not lead there" if replay else ""
        lines.append(f"Versions {reached + 1} to {highest} are left out{because}. Nobody has been told of that.")
    lines += _on_retention(folder, database, backed_up, reached, settings.service.retention_days)
    if not restoring.carry_over(folder / FILE_NAME, database):
        old = "Tokens are as they were in the backup: revoke again any that were revoked since."
        lines.append(f"{old if backup else 'Tokens are lost: issue new ones.'} Offers of swaps must be made again.")
    kept = folder / archives.FOLDER / _kept_name(now)
    version = versions.latest(database)
    database.close()
    restoring.swap_in(folder, database.path, files, kept)
    lines.append(f"What was replaced is kept in {kept}.")
    return Restored("\n".join(lines), backup or journal.path, version, replayed, kept)


def _on_retention(folder: Path, database: Database, backed_up: int, reached: int, days: int | None) -> Iterator[str]:
    """What the restore does to erased details, and to the setting that erases them."""
    if _has_erased(database, after=backed_up):
        yield "The replay has erased the details of old events again. To have them back, restore with --no-replay."
    with suppress(Refusal, sqlite3.Error, SQLAlchemyError):
        if _is_sound(folder):
            with closing(Database(folder)) as replaced:
                if _has_erased(replaced, after=reached):
                    yield "Details of old events that had been erased are back."
    with suppress(Refusal, OSError):
        if read_settings((folder / SETTINGS_FILE).read_bytes()).service.retention_days != days:
            then = f"{days}, and the next nightly job erases what is older" if days else "unset, so nothing is erased"
            yield f"service.retention_days is back to {then}. Check {SETTINGS_FILE} before you start the service."


def _has_erased(database: Database, *, after: int) -> bool:
    return any(version.kind == "erasure" for version in versions.newest(database, after=after))


def _journal_the_last_changes(folder: Path, lock: ChangeLock) -> None:
    """A kill can leave the journal a change behind. The database that is to be replaced may be past reading.

    Opening one from before an upgrade migrates it, so that its tokens can be carried over too.
    """
    with suppress(Refusal, sqlite3.Error, SQLAlchemyError):
        if (folder / FILE_NAME).is_file() and schema.revision_of(folder / FILE_NAME):
            with closing(Database(folder, lock)) as database:
                Journal(folder).catch_up(database)


def _kept_name(now: datetime) -> str:
    return f"replaced-{now:%Y%m%dT%H%M%S}-{secrets.token_hex(2)}"
