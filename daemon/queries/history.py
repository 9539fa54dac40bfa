"""The versions, each with its cause, author and time; which of them an undo would take back; and stored receipts."""

import json
from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import pairwise

from pydantic import TypeAdapter
from sqlalchemy import func
from sqlmodel import col, select

from daemon.results import Receipt, ToldEvent, Version
from daemon.state import Snapshot
from planner.domain import Message
from replanner.differences import duties_only
from replanner.record import EventRecord
from replanner.record.describing import as_told
from replanner.results import Change
from store.config.wish_files import last_received
from store.database import events, versions
from store.database.packing import unpacked
from store.database.tables import ClaimRow, EditionRow


@cache
def receipt_json() -> TypeAdapter[Receipt]:
    return TypeAdapter(Receipt)


def history(snapshot: Snapshot, *, limit: int | None = None) -> tuple[Version, ...]:
    """Newest first."""
    department, rows = snapshot.department, versions.newest(snapshot.database, limit=limit)
    oldest = min((row.number for row in rows), default=0)
    said, changes = defaultdict[int, list[ToldEvent]](list), defaultdict[int, list[Change]](list)
    for record in snapshot.renamed(events.since_version(snapshot.database, oldest)):
        said[record.version].append(ToldEvent(record.id, as_told(department, record), record.in_force))
    for seat in snapshot.history.seat_changes(None, oldest):
        if seat.change.before != seat.change.after:
            changes[seat.version] += duties_only(department, [seat.change])
    return tuple(
        Version(n, row.at, row.kind, row.author, unpacked(row.data, row.cause)[0], (*said[n],), (*changes[n],))
        for row in rows
        if (n := row.number) <= snapshot.version
    )


def cancellable(snapshot: Snapshot, ids: list[str]) -> set[str]:
    """Those of the events that are worth offering to take back."""
    found = events.with_ids(snapshot.database, ids)
    return {one.id for one in found if one.in_force and one.event.type != "cancel" and not one.erased}


def cited(snapshot: Snapshot, ids: list[str]) -> dict[str, str]:
    """For those of the events that cancel or correct another, what that one said."""
    citing = (one for one in events.with_ids(snapshot.database, ids) if one.event.event)
    return {one.id: as_told(snapshot.department, other) for one in citing if (other := snapshot.event(one.event.event))}


def to_undo(snapshot: Snapshot, *, chosen: bool = True) -> tuple[list[EventRecord], str]:
    """The events of the last version that has any in force, and why they cannot be undone, if they cannot.

    Someone who has not `chosen` that version by sight may mean a grid that came after it.
    """
    if not (last := events.last_in_force(snapshot.database)) or any(one.erased for one in last):
        return last, Message("undo.nothing", "there is no event to undo.")
    for later in versions.newest(snapshot.database, after=last[0].version):
        if later.kind in ("publish", "import"):
            words = "version {n} published a roster, and has no events. To withdraw an earlier event, such as {id}, "
            return last, Message(
                "undo.published", words + "send a `cancel` with its id.", n=later.number, id=last[-1].id
            )
    if not chosen and (grid := _first_grid_after(snapshot, last[0].version)):
        said = (
            "version {n} took in wishes, which cannot be undone. To correct them, send in another grid. "
            "To withdraw an earlier event, such as {id}, send a `cancel` with its id."
        )
        return last, Message("undo.wishes", said, n=grid, id=last[-1].id)
    return last, ""


def _first_grid_after(snapshot: Snapshot, version: int) -> int | None:
    """The first later version with a request grid that was sent in."""
    with snapshot.database.reading() as session:
        stored = col(EditionRow.changed_in)
        since = select(func.coalesce(func.max(stored), 0)).where(stored <= version).correlate(None).scalar_subquery()
        rows = session.exec(select(stored, col(EditionRow.files)).where(stored >= since).order_by(stored))
        grids = ((n, last_received(json.loads(files))) for n, files in rows)
        return next((n for (_, before), (n, after) in pairwise(grids) if after > before), None)


def stored_receipt(snapshot: Snapshot, claim: str) -> Receipt | None:
    with snapshot.database.reading() as session:
        row = session.get(ClaimRow, claim) if claim else None
    if row is None:
        return None
    receipt = receipt_json().validate_json(row.receipt)
    return replace(receipt, text=unpacked(row.data, receipt.text)[0])
