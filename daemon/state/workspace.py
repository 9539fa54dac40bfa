"""One open department: its folder, database, clock, solver and lock."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from datetime import datetime
from functools import cached_property, partial
from pathlib import Path
from typing import Self, cast

from daemon.clock import Clock
from daemon.solving.jobs import InProcess, Solver, repaired
from daemon.state import derived_tables, stale_exports
from daemon.state.cache import Cache
from daemon.state.history import StoredHistory
from daemon.state.reload import Configuration, stored_configuration
from daemon.state.snapshot import Snapshot
from planner.domain import Refusal, refused
from replanner.settling.repairer import Repairer
from store.backup import restoring
from store.backup.journal_files import Journal
from store.config import inputs
from store.config.service_settings import ServiceSettings
from store.database import Database, configurations
from store.system import ChangeLock


class Workspace:
    """What use cases work on, and snapshots are taken of. Safe to share between threads.

    A `tolerant` one carries on with the last good settings and tables after a bad edit, and keeps the complaint in
    `bad_edit`. Any other raises it. An edit is not picked up while `edit_is_unfinished` says so.
    """

    def __init__(
        self, folder: Path, *, clock: Clock | None = None, solver: Solver | None = None, tolerant: bool = False
    ) -> None:
        self.folder, self.clock, self.solver = folder, clock or Clock.from_environment(), solver or InProcess()
        self.lock, self.tolerant = ChangeLock(folder), tolerant
        self.folder_stamp: Hashable = None  # of the settings and tables when they were last read
        self.bad_edit: Refusal | None = None
        self.edit_is_unfinished: Callable[[], bool] = lambda: False
        self.stale_tables = ""  # a warning, if the last attempt to write the tables in out/ failed
        self._adopting = threading.Lock()
        self._configuration: Configuration | None = None
        self._configured_at = 0  # the version at which that was last known to be the latest

    @cached_property
    def database(self) -> Database:
        """Opened at its first use, so that none is made in what turns out to be the wrong folder."""
        restoring.refuse_if_database_is_lost(self.folder)
        return Database(self.folder, self.lock)

    @cached_property
    def cache(self) -> Cache:
        return Cache(self.database)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.database.close()

    def snapshot(self, configuration: Configuration | None = None) -> Snapshot:
        """With the latest stored settings and tables, whichever process stored them, or else with those given."""
        history = StoredHistory(self.cache)
        revision, loaded = configuration or self._in_force(history.version)
        now, department = self.clock.now(loaded.department.zone), loaded.department
        return Snapshot(
            history,
            department,
            revision.number,
            now,
            inputs=loaded,
            cache=self.cache,
            folder=self.folder,
            bad_edit=self.bad_edit,
        )

    def _in_force(self, version: int) -> Configuration:
        if self._configuration is None or version > self._configured_at:
            if (latest := configurations.latest(self.database)) is None:
                raise refused(str(self.folder), "folder.unread", "its settings and tables have never been read.")
            if self._configuration is None or latest.number > self._configuration.revision.number:
                self.adopt(stored_configuration(self.database, latest))
            self._configured_at = version
        return cast(Configuration, self._configuration)

    def adopt(self, configuration: Configuration) -> None:
        """Puts a stored revision in force, unless another thread has come first with a later one."""
        with self._adopting:
            if self._configuration is None or configuration.revision.number >= self._configuration.revision.number:
                self._configuration = configuration

    def now(self) -> datetime:
        return self.clock.now(self._in_force(0).inputs.department.zone)

    def has_new_edit(self) -> bool:
        return inputs.stamp(self.folder) != self.folder_stamp

    def repairer(self, snapshot: Snapshot, alternatives: int = 0) -> Repairer:
        return repairer_for(self.solver, snapshot.inputs.service, alternatives)

    def catch_up(self) -> None:
        """Brings the journal and the tables in out/ up to the database, after a commit or a kill.

        The change is stored whatever becomes of them, so a failure is not raised, but kept in `stale_tables`.
        """
        with self.lock.held():
            try:
                self.write_journal()
                derived_tables.refresh(self.database, self.cache, self.snapshot(), self.folder)
                self.stale_tables = ""
            except Exception as error:
                self.stale_tables = stale_exports.warning_for(error)
            stale_exports.note(self.database, "tables", self.stale_tables, self.now())

    def write_journal(self) -> None:
        """The caller holds the lock. If it cannot be written now, the next change makes up for it."""
        with suppress(OSError):
            Journal(self.folder).catch_up(self.database)


def repairer_for(solver: Solver, settings: ServiceSettings, alternatives: int = 0) -> Repairer:
    return Repairer(partial(repaired, solver), settings.repair_seconds, settings.repairs == "propose", alternatives)
