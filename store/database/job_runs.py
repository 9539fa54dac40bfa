"""Which steps of the nightly job have run, for which date."""

from datetime import date, datetime

from sqlmodel import col, delete, select

from store.database.connection import Database
from store.database.tables import JobRunRow


def succeeded(database: Database, job: str, day: date) -> bool:
    with database.reading() as session:
        row = session.get(JobRunRow, (job, day))
        return row is not None and row.ok


def record(database: Database, job: str, day: date, at: datetime, *, ok: bool, detail: str) -> None:
    with database.writing() as session:
        session.merge(JobRunRow(job=job, day=day, at=at, ok=ok, detail=detail))


def last_night(database: Database, until: date) -> list[JobRunRow]:
    """The steps of the latest date, up to this one, that has any."""
    days = select(col(JobRunRow.day)).where(JobRunRow.day <= until).order_by(col(JobRunRow.day).desc()).limit(1)
    day = database.first(days)
    return database.all(select(JobRunRow).where(JobRunRow.day == day)) if day else []


def times(database: Database, *, after: datetime) -> list[datetime]:
    return database.all(select(col(JobRunRow.at)).where(JobRunRow.at > after))


def forget_after(database: Database, day: date) -> None:
    """Or those nights would count as done when they really come."""
    with database.writing() as session:
        session.connection().execute(delete(JobRunRow).where(col(JobRunRow.day) > day))
