"""Putting a database, and the settings and tables that it holds, in the place of a department's own."""

import shutil
import sqlite3
from collections.abc import Mapping
from contextlib import closing
from datetime import datetime
from pathlib import Path

from sqlmodel import col, update

from planner.domain import Fault, Refusal
from store.backup import archives
from store.backup.journal_files import Journal
from store.config.inputs import input_names
from store.database import FILE_NAME, Database, configurations, outbox, schema
from store.database.tables import OfferRow, VersionRow
from store.system import hand_over, make_folder

_UNVERSIONED = ("token", "outbox", "offer", "answer_link")


def refuse_if_database_is_lost(folder: Path) -> None:
    """Starting afresh would empty out/ and hide the loss."""
    database = folder / FILE_NAME
    if not (database.exists() and database.stat().st_size) and (archives.listed(folder) or Journal(folder).records()):
        way_out = f"Bring it back with `rosterd restore`, or move {archives.FOLDER}/ away to start afresh."
        raise Refusal(Fault(FILE_NAME, f"the database is missing. {way_out}"))


def from_journal(journal: Journal, into: Path) -> Database:
    """A new database with all that the journal holds. Until there is a backup, it reaches back to the first version."""
    database = Database(into)
    journal.replay(database)
    if not configurations.latest(database):
        database.close()
        message = "there is no backup, and the journal's first file is missing or damaged. Name a backup to restore."
        raise Refusal(Fault(str(journal.path), message))
    return database


def carry_over(old: Path, database: Database) -> bool:
    """Take from the database that is being replaced what no version covers, so that a revoked token stays revoked.

    False if that one cannot be read. The backup's unsent notices are then dropped, since they may have gone out,
    and its offers lapse, since they may have been answered.
    """
    try:
        if old.is_file() and schema.revision_of(old) == schema.revision_of(database.path):
            with closing(sqlite3.connect(database.path)) as connection:
                connection.execute("ATTACH ? AS old", (str(old),))
                with connection:
                    for table in _UNVERSIONED:
                        connection.execute(f"INSERT OR REPLACE INTO main.{table} SELECT * FROM old.{table}")
            return True
    except sqlite3.DatabaseError:
        pass
    outbox.drop_waiting(database, scheduler=True, people=True)
    with database.writing() as session:
        session.connection().execute(
            update(OfferRow).where(col(OfferRow.state).in_(("waiting", "agreed"))).values(state="lapsed")
        )
    return False


def mark_step_back(database: Database, number: int, at: datetime, cause: str) -> None:
    """A version above all that were given up, so that no number is ever used twice."""
    with database.writing() as session:
        session.add(VersionRow(number=number, at=at, kind="restore", author="rosterd", cause=cause))


def swap_in(folder: Path, database: Path, files: Mapping[str, bytes], kept: Path) -> None:
    """Everything that is replaced goes to `kept` first. If this is cut short, doing it again finishes it."""
    if strays := [name for name in files if Path(name).is_absolute() or ".." in Path(name).parts]:
        raise Refusal(Fault(strays[0], "the backup names a file outside the department's folder. Choose another."))
    present = input_names(folder)
    make_folder(kept)
    for name in (*present, FILE_NAME, f"{FILE_NAME}-journal"):
        if (folder / name).is_file():
            make_folder((kept / name).parent)
            shutil.copy2(folder / name, kept / name)
            hand_over(kept / name)
    for name in (*(set(present) - set(files)), f"{FILE_NAME}-journal"):
        (folder / name).unlink(missing_ok=True)
    for name, data in files.items():
        path, new = folder / name, not (folder / name).exists()
        make_folder(path.parent, 0o777)
        path.write_bytes(data)  # in place, so that whoever could edit it still can
        if new:
            hand_over(path)
    database.replace(folder / FILE_NAME)
    hand_over(folder / FILE_NAME)
