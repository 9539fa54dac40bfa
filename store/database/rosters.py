"""Periods, their snapshots, and the seats that changed hands."""

import json
import zlib
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from typing import Any, cast

from sqlmodel import col, select

from planner.domain import DAY, Assignment, Handover, Holding, Period, Roster, Seat
from replanner.record import PeriodState, SeatChange
from replanner.record.change_set import Stage
from replanner.results import Change
from store.database.connection import Database
from store.database.tables import ChangeRow, PeriodRow, SnapshotRow


def period_row(planned: PeriodState) -> PeriodRow:
    lists: dict[str, Any] = {name: json.dumps(getattr(planned, name)) for name in ("editions", "without")}
    return PeriodRow(**vars(planned) | vars(planned.period) | lists)


def change_row(seat: SeatChange, position: int) -> ChangeRow:
    more: dict[str, Any] = {"position": position, "events": json.dumps(seat.events)}
    if seat.was and seat.now:
        more["timelines"] = json.dumps([seat.was.timeline, seat.now.timeline, seat.begun], default=datetime.isoformat)
    return ChangeRow(**vars(seat) | seat.change._asdict() | more)


def period_states(database: Database, changed_after: int = 0) -> list[PeriodState]:
    """Dropped drafts too."""
    return [
        PeriodState(
            Period(row.first, row.last),
            cast(Stage, row.state),
            row.version,
            row.made_in,
            tuple(json.loads(row.editions)),
            row.concerned_in,
            row.changed_in,
            row.edited,
            tuple(json.loads(row.without)),
            row.basis,
        )
        for row in database.all(select(PeriodRow).where(PeriodRow.changed_in > changed_after))
    ]


def snapshot_row(version: int, period: Period, published: bool, roster: Roster) -> SnapshotRow:
    days: defaultdict[str, defaultdict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    first = period.first.toordinal()
    for day, duty, person in roster.assignments:
        days[duty][person].append(day.toordinal() - first)
    content = {
        "days": {duty: {person: sorted(own[person]) for person in sorted(own)} for duty, own in sorted(days.items())},
        "missed": [[day.isoformat(), duty, person] for day, duty, person in sorted(roster.missed)],
        "handovers": [_step(h) for h in sorted(roster.handovers) if h.person],
        # Apart from the handovers, so that a release that knows no gaps can read those after a rollback.
        "gaps": [
            [*_step(h), (h.since or h.at).isoformat()] for h in sorted(roster.handovers) if h.since or not h.person
        ],
    }
    data = zlib.compress(json.dumps(content, separators=(",", ":")).encode(), level=3)
    return SnapshotRow(version=version, first=period.first, last=period.last, published=published, data=data)


def _step(handover: Handover) -> list[str]:
    return [handover.day.isoformat(), handover.duty, handover.at.isoformat(), handover.person, handover.successor]


def _handovers(content: dict[str, Any]) -> Iterator[Handover]:
    later = {tuple(step): since for *step, since in content.get("gaps", ())}
    for step in {*map(tuple, content["handovers"]), *later}:
        day, duty, at, person, successor = step
        since = datetime.fromisoformat(later[step]) if later.get(step, at) != at else None
        yield Handover(date.fromisoformat(day), duty, datetime.fromisoformat(at), person, successor, since)


def snapshot(database: Database, version: int, period: Period) -> Roster:
    with database.reading() as session:
        content = json.loads(zlib.decompress(session.get_one(SnapshotRow, (version, period.first)).data))
    days = [period.first + DAY * n for n in range(len(period))]
    return Roster(
        frozenset(
            Assignment(days[n], duty, person)
            for duty, people in content["days"].items()
            for person, numbers in people.items()
            for n in numbers
        ),
        frozenset(Assignment(date.fromisoformat(day), duty, person) for day, duty, person in content["missed"]),
        frozenset(_handovers(content)),
    )


def last_version_before(database: Database, version: int, period: Period) -> int | None:
    """Of the period's roster."""
    query = select(SnapshotRow.version).where(SnapshotRow.first == period.first, SnapshotRow.version < version)
    return database.first(query.order_by(col(SnapshotRow.version).desc()))


def drafts_of_version(database: Database, version: int) -> list[Period]:
    query = select(col(SnapshotRow.first), col(SnapshotRow.last)).where(
        SnapshotRow.version == version, ~col(SnapshotRow.published)
    )
    with database.reading() as session:
        return sorted(Period(first, last) for first, last in session.exec(query))


def seat_changes(
    database: Database, *, days: Period | None = None, since_version: int = 0, event: str = ""
) -> list[SeatChange]:
    """Oldest first."""
    query = select(ChangeRow)
    if days:
        query = query.where(col(ChangeRow.day).between(days.first, days.last))
    if since_version:
        query = query.where(ChangeRow.version >= since_version)
    if event:
        query = query.where(col(ChangeRow.events).contains(json.dumps(event), autoescape=True))
    rows = sorted(database.all(query), key=lambda row: (row.version, row.position))
    return [
        SeatChange(
            Change(row.day, row.duty, row.before, row.after),
            row.version,
            row.published,
            row.short_notice,
            tuple(json.loads(row.events)),
            row.lost_to,
            *_timelines(row),
        )
        for row in rows
    ]


def _timelines(row: ChangeRow) -> tuple[Seat | None, Seat | None, bool]:
    if not row.timelines:
        return None, None, False
    *timelines, begun = json.loads(row.timelines)
    read = datetime.fromisoformat
    was, now = ([Holding(read(start), read(end), *rest) for start, end, *rest in one] for one in timelines)
    return Seat(row.day, row.duty, (*was,)), Seat(row.day, row.duty, (*now,)), begun
