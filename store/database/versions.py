"""Versions: everything that one change writes."""

from collections.abc import Collection, Mapping
from datetime import datetime

from sqlalchemy import bindparam, func
from sqlalchemy.dialects.sqlite import insert
from sqlmodel import Session, SQLModel, col, select

from replanner.record import ChangeSet
from store.database import configurations, events, outbox, proposed_repairs
from store.database.configurations import ConfigRevision
from store.database.connection import Database
from store.database.rosters import change_row, period_row, snapshot_row
from store.database.tables import EditionRow, NoticeRow, VersionRow

_LATEST = select(func.max(VersionRow.number))
_TIME = select(VersionRow.at).where(VersionRow.number == bindparam("version"))


def add(
    session: Session,
    row: VersionRow,
    change: ChangeSet,
    configuration: tuple[ConfigRevision, Mapping[str, bytes]] | None,
) -> None:
    version, periods = row.number, change.periods
    session.add(row)
    if configuration:
        configurations.add(session, *configuration, version)
    session.add_all(
        snapshot_row(version, p, periods[p.first].published, roster) for p, roster in change.rosters.items()
    )
    session.add_all(change_row(seat, position) for position, seat in enumerate(change.seats))
    put_rows(session, [period_row(planned) for planned in periods.values()])
    put_rows(session, [events.row_of(record, version) for record in change.events.values()])
    put_rows(session, [proposed_repairs.row_of(proposal, version) for proposal in change.proposals.values()])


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
    return set(database.all(select(col(NoticeRow.key)).where(col(NoticeRow.key).in_(keys))))


def notified(database: Database, numbers: Collection[int]) -> set[tuple[str, int]]:
    """Each person, with those of these versions whose notice has been delivered to them, by any address of theirs."""
    if not numbers:
        return set()
    query = select(NoticeRow.person, VersionRow.number).join(VersionRow, col(VersionRow.at) == NoticeRow.at)
    has_arrived = (col(NoticeRow.state) == "sent") | col(NoticeRow.delivered).contains(outbox.REACHED)
    wanted = has_arrived, NoticeRow.kind == "change", col(VersionRow.number).in_(numbers)
    with database.reading() as session:
        return {(person, number) for person, number in session.exec(query.where(*wanted))}


def latest(database: Database) -> int:
    return database.all(_LATEST)[0] or 0


def last_edit(database: Database, revisions: Collection[int]) -> int:
    """The version that stored the last of these revisions of the settings and tables."""
    return database.first(select(func.max(EditionRow.changed_in)).where(col(EditionRow.number).in_(revisions))) or 0


def newest(database: Database, *, limit: int | None = None, after: int = 0) -> list[VersionRow]:
    query = select(VersionRow).where(VersionRow.number > after).order_by(col(VersionRow.number).desc()).limit(limit)
    return database.all(query)


def time_of(database: Database, version: int) -> datetime | None:
    return next(iter(database.all(_TIME, version=version)), None)
