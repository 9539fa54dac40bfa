"""Opening a department's database."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from copy import copy
from pathlib import Path
from typing import TypeVar

from sqlalchemy import QueuePool, create_engine
from sqlmodel import Session
from sqlmodel.sql.expression import SelectOfScalar

from store.database import schema
from store.system import ChangeLock, open_private

T = TypeVar("T")
FILE_NAME = "rosterd.db"
DAMAGED = "The database is damaged. Stop the service, and run `rosterd restore`."


def is_damage(error: Exception) -> bool:
    cause = getattr(error, "orig", error)  # SQLAlchemy wraps SQLite's errors
    return getattr(cause, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


class Database:
    """A department's SQLite file. Safe to share between threads.

    It uses the rollback journal: several processes write, which WAL handles badly.
    """

    _writable = True

    def __init__(self, folder: Path, lock: ChangeLock | None = None) -> None:
        """Create or migrate it if need be. Refuses one from a newer release."""
        self.path = folder.absolute() / FILE_NAME
        self._engine = create_engine(
            "sqlite://", creator=self._connect, poolclass=QueuePool, max_overflow=-1, hide_parameters=True
        )
        if not self.path.exists() or not schema.is_current(self.path):
            with (lock or ChangeLock(folder)).held():
                if not self.path.exists():
                    os.close(open_private(self.path))
                schema.upgrade(self.path, backups=folder / "backups")

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(
            f"{self.path.as_uri()}?mode=rw", uri=True, timeout=60, isolation_level=None, check_same_thread=False
        )
        connection.execute("PRAGMA synchronous = EXTRA")  # with FULL, a power cut can bring the deleted journal back
        return connection

    @contextmanager
    def reading(self) -> Iterator[Session]:
        """No transaction is opened, so a slow reader never holds up a sick call."""
        with Session(self._engine) as session:
            yield session

    def all(self, query: SelectOfScalar[T], **values: object) -> list[T]:
        """Building a query costs more than running it, so those that every change needs are kept, and take `values`."""
        with self.reading() as session:
            return list(session.exec(query, params=values))

    def first(self, query: SelectOfScalar[T]) -> T | None:
        return next(iter(self.all(query.limit(1))), None)

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """One transaction, committed at the end. Keep it short."""
        if not self._writable:
            raise RuntimeError("a reader tried to write to the database")
        with Session(self._engine, expire_on_commit=False) as session:
            session.connection().exec_driver_sql("BEGIN IMMEDIATE")
            yield session
            session.commit()

    def read_only(self) -> "Database":
        """The same database, for those who only read: it refuses `writing`."""
        reader = copy(self)
        reader._writable = False
        return reader

    def copy_to(self, target: Path) -> None:
        """A consistent copy, as private as the original."""
        schema.copy(self.path, target)

    def is_sound(self) -> bool:
        with closing(self._connect()) as connection:
            return bool(connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)])

    def close(self) -> None:
        self._engine.dispose()
