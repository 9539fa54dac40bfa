"""Versions: everything that one change writes, and the one transaction that writes it."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field, fields
from datetime import date, datetime

from sqlalchemy import func
from sqlalchemy.dialects.sqlite import insert
from sqlmodel import Session, SQLModel, col, select

from planner.periods import Period
from planner.roster import Roster
from replanner.entries import Entry
from store.database import editions, entries
from store.database.connection import Database
from store.database.editions import Edition
from store.database.proposals import ProposedRepair
from store.database.rosters import Planning, SeatChange, snapshot_row
from store.database.tables import ClaimRow, NoticeRow, VersionRow


@dataclass
class Amendment:
    """A version in the making."""

    version: int
    at: datetime
    plannings: dict[date, Planning] = field(default_factory=dict)  # by the period's first day
    rosters: dict[Period, Roster] = field(default_factory=dict)
    changes: list[SeatChange] = field(default_factory=list)
    entries: dict[str, Entry] = field(default_factory=dict)
    proposals: dict[int, ProposedRepair] = field(default_factory=dict)
    edition: tuple[Edition, Mapping[str, bytes]] | None = None
    notices: list[NoticeRow] = field(default_factory=list)
    receipts: dict[str, str] = field(default_factory=dict)  # by the name of the claimed file
    also: list[SQLModel] = field(default_factory=list)  # other rows that stand or fall with it

    @property
    def is_version(self) -> bool:
        """False if there is no more to store than receipts and notices."""
        return bool(self.plannings or self.entries or self.proposals or self.edition)

    def checkpoint(self) -> "Amendment":
        return Amendment(**{f.name: copy(getattr(self, f.name)) for f in fields(self)})


def save(database: Database, amendment: Amendment, kind: str, author: str, cause: str) -> None:
    version = amendment.version if amendment.is_version else amendment.version - 1
    snapshots = [
        snapshot_row(version, period, amendment.plannings[period.first].published, roster)
        for period, roster in amendment.rosters.items()
    ]
    with database.writing() as session:
        if amendment.is_version:
            session.add(VersionRow(number=version, at=amendment.at, kind=kind, author=author, cause=cause))
        if amendment.edition:
            editions.add(session, *amendment.edition, version)
        session.add_all(snapshots)
        session.add_all(change.row(position) for position, change in enumerate(amendment.changes))
        for name, receipt in amendment.receipts.items():
            session.add(ClaimRow(name=name, at=amendment.at, receipt=receipt, changed_in=version))
        put_rows(session, [planning.row() for planning in amendment.plannings.values()])
        put_rows(session, [entries.row_of(entry, version) for entry in amendment.entries.values()])
        put_rows(session, [proposal.row(version) for proposal in amendment.proposals.values()])
        for row in amendment.also:
            session.merge(row)
        add_notices(session, amendment.notices)


def put_rows(session: Session, rows: list[SQLModel]) -> None:
    """Rows of one table, each in place of the one with its key."""
    if rows:
        statement = insert(type(rows[0])).prefix_with("OR REPLACE")
        session.connection().execute(statement, [row.model_dump() for row in rows])


def add_notices(session: Session, notices: list[NoticeRow]) -> None:
    """One whose key is known already is left out."""
    if notices:
        statement = insert(NoticeRow).on_conflict_do_nothing()
        session.connection().execute(statement, [notice.model_dump() for notice in notices])


def raised(database: Database, keys: list[str]) -> set[str | None]:
    with database.reading() as session:
        return set(session.exec(select(NoticeRow.key).where(col(NoticeRow.key).in_(keys))))


def latest(database: Database) -> int:
    with database.reading() as session:
        return session.exec(select(func.max(VersionRow.number))).one() or 0


def newest(database: Database, *, limit: int | None = None, after: int = 0) -> list[VersionRow]:
    query = select(VersionRow).where(VersionRow.number > after).order_by(col(VersionRow.number).desc()).limit(limit)
    with database.reading() as session:
        return list(session.exec(query))


def time_of(database: Database, version: int) -> datetime | None:
    with database.reading() as session:
        return session.exec(select(VersionRow.at).where(VersionRow.number == version)).first()


def receipt_of(database: Database, claim: str) -> str | None:
    with database.reading() as session:
        return session.exec(select(ClaimRow.receipt).where(ClaimRow.name == claim)).first()
