"""Backup files: a zip of the database with the settings and tables in force."""

import re
import shutil
import sqlite3
import tempfile
import time
import zipfile
import zlib
from contextlib import closing
from datetime import datetime
from pathlib import Path

from planner.domain import Fault, Refusal
from store.database import FILE_NAME, Database, configurations, schema
from store.system import atomic_file, make_folder

FOLDER = "backups"
_NAME = re.compile(r"(nightly|backup)-\d{8}T\d{6}-v(\d+)\.zip")
_DAY_SECONDS = 86_400


def name_for(kind: str, at: datetime, version: int) -> str:
    return f"{kind}-{at:%Y%m%dT%H%M%S}-v{version}.zip"


def listed(folder: Path) -> list[Path]:
    """Those in the department's own folder, oldest first. One that a wrong clock dated ahead counts as old."""
    found = [path for path in (folder / FOLDER).glob("*.zip") if _NAME.fullmatch(path.name)]
    tomorrow = time.time() + _DAY_SECONDS
    return sorted(found, key=lambda path: (path.stat().st_mtime < tomorrow, path.stat().st_mtime_ns, path.name))


def write(copy: Path, target: Path) -> None:
    """`copy` is a folder that holds a copy of the database."""
    with closing(Database(copy)) as database:
        if not database.is_sound():
            raise sqlite3.DatabaseError("the database is damaged, so no backup was made")
        files = configurations.files_in_force(database)
    with atomic_file(target, private=True) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(copy / FILE_NAME, FILE_NAME)
        for name, data in files.items():
            archive.writestr(name, data)


def scratch(folder: Path) -> tempfile.TemporaryDirectory[str]:
    """A private folder on the same disk as the database."""
    make_folder(folder / FOLDER)
    return tempfile.TemporaryDirectory(prefix=".scratch-", dir=folder / FOLDER)


def prune(folder: Path, nightly_kept: int) -> int:
    """Remove old nightly backups, and what a kill left behind. Gives the oldest version that is still backed up."""
    for path in [path for path in listed(folder) if path.name.startswith("nightly")][:-nightly_kept]:
        path.unlink()
    for path in [*(folder / FOLDER).glob(".scratch-*"), *(folder / FOLDER).glob("**/.*.tmp")]:
        if path.exists() and path.stat().st_mtime < time.time() - _DAY_SECONDS:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    return min((int(found[2]) for path in listed(folder) if (found := _NAME.fullmatch(path.name))), default=0)


def unpack(backup: Path, into: Path) -> Database:
    """Its database, checked and migrated. The bare database that is kept before a migration will do too."""
    if not backup.is_file():
        raise Refusal(Fault(str(backup), "there is no such file."))
    target = into / FILE_NAME
    target.touch(mode=0o600)
    try:
        if zipfile.is_zipfile(backup):
            with zipfile.ZipFile(backup) as archive, archive.open(FILE_NAME) as packed, target.open("wb") as file:
                shutil.copyfileobj(packed, file)
        else:
            shutil.copyfile(backup, target)
        if schema.revision_of(target):
            database = Database(into)
            if database.is_sound() and configurations.latest(database):
                return database
            database.close()
    except (KeyError, EOFError, zipfile.BadZipFile, zlib.error, sqlite3.DatabaseError):
        pass
    raise Refusal(Fault(str(backup), "this is not a backup of rosterd's, or it is damaged. Choose another."))
