"""What a query is given, and what a use case starts from."""

from dataclasses import dataclass
from pathlib import Path

from daemon.state.cache import Cache
from planner.domain import Refusal
from replanner.record import RosterState
from store.config.inputs import Inputs
from store.database import Database


@dataclass(frozen=True, kw_only=True)
class Snapshot(RosterState):
    """The department at one version and one moment, with its settings. Nothing can be written through it."""

    inputs: Inputs
    cache: Cache
    folder: Path
    bad_edit: Refusal | None  # why the folder's newest settings and tables are not in force

    @property
    def version(self) -> int:
        return self.history.version

    @property
    def database(self) -> Database:
        return self.cache.database
