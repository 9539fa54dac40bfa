"""The events on record."""

import json
from dataclasses import asdict
from datetime import date, datetime

from sqlalchemy import ColumnElement, func
from sqlmodel import col, select

from replanner.entries import Entry
from replanner.events import Event
from store.database.connection import Database
from store.database.tables import EventRow, VersionRow

_DATED = ("start", "end", "day", "partner_day")


def row_of(entry: Entry, version: int) -> EventRow:
    told = {name: value for name, value in asdict(entry.event).items() if value and name != "place"}
    return EventRow(
        number=entry.number,
        id=entry.id,
        type=entry.event.type,
        person=entry.event.person,
        told=json.dumps(told, default=lambda when: when.isoformat()),
        told_at=entry.told_at,
        version=entry.version,
        start=entry.start,
        end=entry.end,
        open_ended=entry.open_ended,
        planned_from=entry.planned_from,
        cancelled_by=entry.cancelled_by,
        changed_in=version,
    )


def _entry(row: EventRow) -> Entry:
    told = json.loads(row.told)
    for name in told.keys() & _DATED:
        told[name] = (datetime if "T" in told[name] else date).fromisoformat(told[name])
    times = row.told_at, row.version, row.start, row.end
    return Entry(Event(**told), row.number, *times, row.open_ended, row.planned_from, row.cancelled_by)


def _where(database: Database, *conditions: ColumnElement[bool]) -> list[Entry]:
    with database.reading() as session:
        return sorted(map(_entry, session.exec(select(EventRow).where(*conditions))), key=lambda entry: entry.number)


def between(database: Database, start: datetime, end: datetime, person: str = "") -> list[Entry]:
    conditions = [col(EventRow.end) >= start, col(EventRow.start) <= end]
    return _where(database, *conditions, *([col(EventRow.person) == person] if person else []))


def with_ids(database: Database, ids: list[str]) -> list[Entry]:
    return _where(database, col(EventRow.id).in_(ids)) if ids else []


def open_ended(database: Database) -> list[Entry]:
    return _where(database, col(EventRow.open_ended).is_(True), col(EventRow.cancelled_by) == "")


def since_version(database: Database, version: int) -> list[Entry]:
    return _where(database, col(EventRow.version) >= version)


def last_in_force(database: Database) -> list[Entry]:
    """Those of the last version that has any, leaving aside the cancellations that an undo made."""
    undos = select(VersionRow.number).where(VersionRow.kind == "undo")
    counts = col(EventRow.cancelled_by) == "", (col(EventRow.type) != "cancel") | col(EventRow.version).not_in(undos)
    last = select(EventRow.version).where(*counts).order_by(col(EventRow.number).desc()).limit(1)
    return _where(database, *counts, col(EventRow.version) == last.correlate(None).scalar_subquery())


def last_number(database: Database) -> int:
    with database.reading() as session:
        return session.exec(select(func.max(EventRow.number))).one() or 0
