"""What a query is given, and what a use case starts from."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import cast

from daemon.state.cache import Cache
from daemon.state.history import StoredHistory
from planner.domain import Refusal
from replanner.record import EventRecord, RosterState
from replanner.record.revisions import ProposedEdit
from store.config.inputs import Inputs
from store.database import Database, proposed_repairs


@dataclass(frozen=True, kw_only=True)
class Snapshot(RosterState):
    """The department at one version and one moment, with its settings. Nothing can be written through it."""

    inputs: Inputs
    cache: Cache
    folder: Path
    bad_edit: Refusal | None  # why the folder's newest settings and tables are not in force

    def __post_init__(self) -> None:
        """The history gives people and duties the names that the department has for them."""
        object.__setattr__(self, "history", cast(StoredHistory, self.history).named_by(self.department.lineage))

    @cached_property
    def held_edit(self) -> ProposedEdit | None:
        """An edit in the folder that does not count without approval."""
        return proposed_repairs.held_edit(self.database)

    def renamed(self, records: list[EventRecord]) -> list[EventRecord]:
        """Events that were read from the database itself, under the department's names."""
        return cast(StoredHistory, self.history).renamed(records)

    @property
    def version(self) -> int:
        return self.history.version

    @property
    def database(self) -> Database:
        return self.cache.database
