"""The events on record."""

import json
from collections.abc import Collection, Iterable
from dataclasses import asdict
from datetime import date, datetime

from sqlalchemy import ColumnElement, bindparam, func
from sqlalchemy.orm import aliased
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from planner.domain import Slot
from replanner.record import Event, EventRecord
from replanner.record.event_records import Amended, Erased
from store.database.connection import Database
from store.database.tables import EventRow, VersionRow

_DATED = ("start", "end", "day", "partner_day")
_COLUMNS = ("replaces", "kind", "request", "listed", "list_id")
_BETWEEN = select(EventRow).where(col(EventRow.end) >= bindparam("start"), col(EventRow.start) <= bindparam("end"))
_OWN_BETWEEN = _BETWEEN.where(EventRow.person == bindparam("person"))
_WITH_IDS = select(EventRow).where(col(EventRow.id).in_(bindparam("ids")))
_OPEN_ENDED = select(EventRow).where(col(EventRow.open_ended).is_(True), EventRow.cancelled_by == "")


def row_of(record: EventRecord, version: int) -> EventRow:
    told = {name: value for name, value in asdict(record.event).items() if value and name not in ("place", *_COLUMNS)}
    return EventRow(
        number=record.number,
        id=record.id,
        type=record.event.type,
        person=record.event.person,
        told=_json(told),
        told_at=record.told_at,
        version=record.version,
        start=record.start,
        end=record.end,
        open_ended=record.open_ended,
        planned_from=record.planned_from,
        cancelled_by=record.cancelled_by,
        incident=record.incident,
        **{name: getattr(record.event, name) for name in _COLUMNS},
        amended=_json(record.amended) if record.amended else "",
        doubted=_json(record.doubted) if record.doubted else "",
        erased=_json({k: v for k, v in asdict(record.erased).items() if v}) if record.erased else "",
        changed_in=version,
    )


def _json(value: object) -> str:
    return json.dumps(value, default=lambda when: when.isoformat())


def _when(text: str | None) -> date | datetime | None:
    return (datetime if "T" in text else date).fromisoformat(text) if text else None


def _record(row: EventRow) -> EventRecord:
    told = json.loads(row.told)
    told |= {name: _when(told[name]) for name in told.keys() & _DATED}
    amended = json.loads(row.amended or "null")
    return EventRecord(
        Event(**told, **{name: getattr(row, name) for name in _COLUMNS}),
        *(row.number, row.told_at, row.version, row.start, row.end),
        *(row.open_ended, row.planned_from, row.cancelled_by, row.incident),
        amended and Amended(_when(amended[0]), _when(amended[1]), amended[2]),
        tuple((datetime.fromisoformat(a), datetime.fromisoformat(b)) for a, b in json.loads(row.doubted or "[]")),
        _erased(**json.loads(row.erased)) if row.erased else None,
    )


def _erased(
    lost: Iterable[tuple[str, str]] = (), percents: Iterable[tuple[str, float]] = (), onward: bool = False
) -> Erased:
    return Erased(
        tuple(Slot(date.fromisoformat(day), duty) for day, duty in lost),
        tuple((date.fromisoformat(day), percent) for day, percent in percents),
        onward,
    )


def _where(database: Database, *conditions: ColumnElement[bool]) -> list[EventRecord]:
    return _found(database, select(EventRow).where(*conditions))


def _found(database: Database, query: SelectOfScalar[EventRow], **values: object) -> list[EventRecord]:
    return sorted(map(_record, database.all(query, **values)), key=lambda record: record.number)


def between(database: Database, start: datetime, end: datetime, person: str = "") -> list[EventRecord]:
    return _found(database, _OWN_BETWEEN if person else _BETWEEN, start=start, end=end, person=person)


def with_ids(database: Database, ids: list[str]) -> list[EventRecord]:
    return _found(database, _WITH_IDS, ids=ids) if ids else []


def of_incident(database: Database, event_id: str) -> list[EventRecord]:
    return _where(database, col(EventRow.incident) == event_id)


def open_ended(database: Database) -> list[EventRecord]:
    return _found(database, _OPEN_ENDED)


def doubted(database: Database) -> list[EventRecord]:
    return _where(database, col(EventRow.doubted) != "", col(EventRow.cancelled_by) == "")


def not_erased(database: Database, types: Collection[str]) -> list[EventRecord]:
    """Those of these types, and any that has a note."""
    has_note = func.json_extract(EventRow.told, "$.note").is_not(None)
    return _where(database, col(EventRow.erased) == "", col(EventRow.type).in_(types) | has_note)


def since_version(database: Database, version: int) -> list[EventRecord]:
    return _where(database, col(EventRow.version) >= version)


def last_in_force(database: Database) -> list[EventRecord]:
    """Those of the last version that has any, but no cancellation by an undo, or of an event of its own version."""
    undos = select(VersionRow.number).where(VersionRow.kind == "undo")
    counts: tuple[ColumnElement[bool], ...]
    counts = col(EventRow.cancelled_by) == "", (col(EventRow.type) != "cancel") | col(EventRow.version).not_in(undos)
    other = aliased(EventRow)
    counts += (~select(other.id).where(other.cancelled_by == EventRow.id, other.version == EventRow.version).exists(),)
    last = select(EventRow.version).where(*counts).order_by(col(EventRow.number).desc()).limit(1)
    return _where(database, *counts, col(EventRow.version) == last.correlate(None).scalar_subquery())


def last_number(database: Database) -> int:
    return database.first(select(func.max(EventRow.number))) or 0
