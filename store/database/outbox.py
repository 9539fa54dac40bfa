"""The notices that have yet to be delivered."""

from datetime import datetime

import sqlalchemy
from sqlmodel import col, select

from store.database.connection import Database
from store.database.tables import NoticeRow

REACHED = "reached"  # in `delivered`, once one of the person's own addresses has the notice
_WAITING = col(NoticeRow.state) == "waiting"


def waiting(database: Database) -> list[NoticeRow]:
    """Oldest first."""
    return database.all(select(NoticeRow).where(_WAITING).order_by(col(NoticeRow.id)))


def update(database: Database, notice: NoticeRow) -> None:
    """Only how its delivery stands: its key or its date may have been changed since it was read."""
    delivery = notice.model_dump(include={"state", "attempts", "next_try", "delivered", "error"})
    _change(database, [col(NoticeRow.id) == notice.id], **delivery)


def keyed(database: Database, prefix: str) -> list[NoticeRow]:
    """Those whose keys begin so, sent or not. Oldest first."""
    found = database.all(select(NoticeRow).where(col(NoticeRow.key).between(prefix, prefix + "~")))
    return sorted(found, key=lambda notice: notice.id or 0)


def free_key(database: Database, key: str) -> None:
    """So that the same thing can be raised again."""
    _change(database, [col(NoticeRow.key) == key], key=None)


def forget_future(database: Database, after: datetime, now: datetime) -> None:
    """Notices from a date that has not come must not keep its own from being raised. Its reminders are void."""
    future = col(NoticeRow.at) > after
    _change(database, [future, _WAITING, col(NoticeRow.kind) == "reminder"], state="dropped")
    _change(database, [future], key=None, at=now)


def date_waiting(database: Database, now: datetime) -> None:
    _change(database, [_WAITING], at=now)


def drop_waiting(database: Database, *, scheduler: bool, people: bool) -> None:
    """Those to the scheduler, or to people, or both. They are never sent, so a new target gets no stale news."""
    if scheduler or people:
        chosen = [_WAITING] if scheduler and people else [_WAITING, (col(NoticeRow.person) != "") == people]
        _change(database, chosen, state="dropped")


def _change(database: Database, chosen: list[sqlalchemy.ColumnElement[bool]], **values: object) -> None:
    if database.first(select(NoticeRow.state).where(*chosen)) is not None:
        with database.writing() as session:
            session.connection().execute(sqlalchemy.update(NoticeRow).where(*chosen).values(**values))
