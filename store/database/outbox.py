"""The notices that have yet to be delivered."""

import sqlalchemy
from sqlmodel import col, select

from store.database.connection import Database
from store.database.tables import NoticeRow

_WAITING = col(NoticeRow.state) == "waiting"


def waiting(database: Database) -> list[NoticeRow]:
    """Oldest first."""
    return database.all(select(NoticeRow).where(_WAITING).order_by(col(NoticeRow.id)))


def update(database: Database, notice: NoticeRow) -> None:
    with database.writing() as session:
        session.merge(notice)


def drop_waiting(database: Database, *, scheduler: bool, people: bool) -> None:
    """Those to the scheduler, or to people, or both. They are never sent, so a new target gets no stale news."""
    if not (scheduler or people):
        return
    chosen = [_WAITING] if scheduler and people else [_WAITING, (col(NoticeRow.person) != "") == people]
    if database.first(select(NoticeRow.state).where(*chosen)) is None:
        return
    with database.writing() as session:
        session.connection().execute(sqlalchemy.update(NoticeRow).where(*chosen).values(state="dropped"))
