"""The released names of `store.database` whose parameters or values have changed."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field, fields
from datetime import date, datetime

from sqlmodel import SQLModel, select

from planner._compat.signatures import with_names
from planner.domain import Period, Roster
from replanner.record import ChangeSet, EventRecord, PeriodState, ProposedRepair, SeatChange
from store.database import configurations, events, proposed_repairs, rosters, versions
from store.database.configurations import ConfigRevision
from store.database.connection import Database
from store.database.tables import ClaimRow, NoticeRow, VersionRow

# The values have moved to the replanner, which knows no rows. A program that uses these names gets the methods back.
PeriodState.row = with_names(rosters.period_row, planned="self")  # type: ignore[attr-defined]
SeatChange.row = with_names(rosters.change_row, seat="self")  # type: ignore[attr-defined]
ProposedRepair.row = with_names(proposed_repairs.row_of, proposal="self")  # type: ignore[attr-defined]

plannings, changes, waiting = rosters.period_states, rosters.seat_changes, proposed_repairs.waiting
row_of = with_names(events.row_of, record="entry")
files_of, add = (with_names(new, revision="edition") for new in (configurations.files_of, configurations.add))


def of_event(database: Database, event_id: str) -> list[ProposedRepair]:
    return [proposal for proposal in proposed_repairs.named(database, event_id) if event_id in proposal.events]


def numbered(database: Database, number: int) -> ProposedRepair | None:
    return next((one for one in proposed_repairs.named(database, str(number)) if one.number == number), None)


@dataclass
class Amendment:
    """A version in the making, to be changed in place."""

    version: int
    at: datetime
    plannings: dict[date, PeriodState] = field(default_factory=dict)
    rosters: dict[Period, Roster] = field(default_factory=dict)
    changes: list[SeatChange] = field(default_factory=list)
    entries: dict[str, EventRecord] = field(default_factory=dict)
    proposals: dict[int, ProposedRepair] = field(default_factory=dict)
    edition: tuple[ConfigRevision, Mapping[str, bytes]] | None = None
    notices: list[NoticeRow] = field(default_factory=list)
    receipts: dict[str, str] = field(default_factory=dict)
    also: list[SQLModel] = field(default_factory=list)

    @property
    def is_version(self) -> bool:
        return bool(self.plannings or self.entries or self.proposals or self.edition)

    def checkpoint(self) -> "Amendment":
        return Amendment(**{f.name: copy(getattr(self, f.name)) for f in fields(self)})

    def change_set(self) -> ChangeSet:
        return ChangeSet({**self.plannings}, {**self.rosters}, (*self.changes,), {**self.entries}, {**self.proposals})


def save(database: Database, amendment: Amendment, kind: str, author: str, cause: str) -> None:
    version = amendment.version if amendment.is_version else amendment.version - 1
    with database.writing() as session:
        if amendment.is_version:
            row = VersionRow(number=version, at=amendment.at, kind=kind, author=author, cause=cause)
            versions.add(session, row, amendment.change_set(), amendment.edition)
        for name, receipt in amendment.receipts.items():
            session.add(ClaimRow(name=name, at=amendment.at, receipt=receipt, changed_in=version))
        for other in amendment.also:
            session.merge(other)
        versions.add_notices(session, amendment.notices)


def receipt_of(database: Database, claim: str) -> str | None:
    with database.reading() as session:
        return session.exec(select(ClaimRow.receipt).where(ClaimRow.name == claim)).first()
