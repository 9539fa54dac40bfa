"""The versions, each with its cause, author and time; which of them an undo would take back; and stored receipts."""

from collections import defaultdict
from dataclasses import replace
from functools import cache

from pydantic import TypeAdapter

from daemon.results import Receipt, ToldEvent, Version
from daemon.state import Snapshot
from planner.domain import Message
from replanner.differences import duties_only
from replanner.record import EventRecord
from replanner.record.describing import as_told
from replanner.results import Change
from store.database import events, versions
from store.database.packing import unpacked
from store.database.tables import ClaimRow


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


def to_undo(snapshot: Snapshot) -> tuple[list[EventRecord], str]:
    """The events of the last version that has any in force, and why they cannot be undone, if they cannot."""
    if not (last := events.last_in_force(snapshot.database)) or any(one.erased for one in last):
        return last, Message("undo.nothing", "there is no event to undo.")
    for later in versions.newest(snapshot.database, after=last[0].version):
        if later.kind in ("publish", "import"):
            words = "version {n} published a roster, and has no events. To withdraw an earlier event, such as {id}, "
            return last, Message(
                "undo.published", words + "send a `cancel` with its id.", n=later.number, id=last[-1].id
            )
    return last, ""


def stored_receipt(snapshot: Snapshot, claim: str) -> Receipt | None:
    with snapshot.database.reading() as session:
        row = session.get(ClaimRow, claim) if claim else None
    if row is None:
        return None
    receipt = receipt_json().validate_json(row.receipt)
    return replace(receipt, text=unpacked(row.data, receipt.text)[0])
