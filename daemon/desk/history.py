"""The versions, each with its cause, author and time."""

from collections import defaultdict

from daemon.desk import wording
from daemon.desk.desk import Desk
from daemon.desk.results import ToldEvent, Version
from replanner.differences import duties_only
from replanner.results import Change
from store.database import entries, rosters, versions


def history(desk: Desk, *, limit: int | None = None) -> tuple[Version, ...]:
    """Newest first."""
    department, rows = desk.department(), versions.newest(desk.database, limit=limit)
    oldest = min((row.number for row in rows), default=0)
    events, changes = defaultdict[int, list[ToldEvent]](list), defaultdict[int, list[Change]](list)
    for entry in entries.since_version(desk.database, oldest):
        events[entry.version].append(ToldEvent(entry.id, wording.told(department, entry), entry.in_force))
    for seat in rosters.changes(desk.database, since_version=oldest):
        changes[seat.version] += (
            duties_only(department, [seat.change]) if seat.change.before != seat.change.after else ()
        )
    return tuple(
        Version(row.number, row.at, row.kind, row.author, row.cause, (*events[row.number],), (*changes[row.number],))
        for row in rows
    )
