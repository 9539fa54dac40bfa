"""Bringing a database up to this release's tables. Alembic is imported only when there is something to do."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import NullPool, create_engine

from planner.domain import Fault, Refusal
from store.system import open_private

MIGRATIONS = Path(__file__).with_name("migrations")


def revisions(migrations: Path = MIGRATIONS) -> list[str]:
    """Oldest first. The file of a migration is named `r0001_what.py` after its revision."""
    return sorted(file.name.partition("_")[0] for file in (migrations / "versions").glob("r*_*.py"))


def revision_of(path: Path) -> str | None:
    """None for a database that is still empty."""
    with closing(sqlite3.connect(path, timeout=60)) as connection:
        if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'alembic_version'").fetchall():
            return None
        return next((str(row[0]) for row in connection.execute("SELECT version_num FROM alembic_version")), None)


def is_current(path: Path, migrations: Path = MIGRATIONS) -> bool:
    found, known = revision_of(path), revisions(migrations)
    if found is not None and found not in known:
        message = f"it was written by a newer release of rosterd (schema {found}; this one knows up to {known[-1]})."
        raise Refusal(Fault(path.name, f"{message} Upgrade rosterd, or restore a backup from before the upgrade."))
    return found == known[-1]


def needs_migration(path: Path) -> bool:
    return revision_of(path) in revisions()[:-1]


def upgrade(path: Path, backups: Path, migrations: Path = MIGRATIONS) -> None:
    """All the way or not at all, after a backup."""
    if is_current(path, migrations):
        return
    if found := revision_of(path):
        backups.mkdir(mode=0o700, exist_ok=True)
        copy(path, backups / f"before-migration-from-{found}.db")

    from alembic import command
    from alembic.config import Config

    engine = create_engine("sqlite://", creator=lambda: sqlite3.connect(path, isolation_level=None), poolclass=NullPool)
    with engine.begin() as connection:
        connection.exec_driver_sql("BEGIN IMMEDIATE")
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(migrations).replace("%", "%%"))
        command.upgrade(config, "head")


def copy(source: Path, target: Path) -> None:
    os.close(open_private(target))
    with closing(sqlite3.connect(source, timeout=60)) as original, closing(sqlite3.connect(target)) as duplicate:
        original.backup(duplicate)
