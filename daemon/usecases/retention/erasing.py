"""The nightly erasure of old absences' kinds and notes, of the rows that told of them, and of old inbox files."""

from collections.abc import Sequence
from datetime import datetime
from typing import cast

from daemon.queries import clock_jumps, leave
from daemon.state import Snapshot, Workspace, claims, transaction
from daemon.usecases.edits import changing
from daemon.usecases.retention import kept_files, totals
from daemon.usecases.retention.horizon import horizon
from planner.domain import Message
from replanner.record import erasing
from store.database import events, retention

CASES_AT_ONCE = 200  # so that a sick call does not wait for years of history


def erase_what_is_old(workspace: Workspace) -> str:
    """Says what it did, in counts only. If it is cut short, the next run does the rest."""
    with changing(workspace) as snapshot:
        if (days := snapshot.inputs.service.retention_days) is None:
            return "switched off"
        if snapshot.bad_edit or (snapshot.held_edit and snapshot.held_edit.state == "waiting"):
            return "held, since an edit that does not count yet may change the setting"
        before, days_not_counted = horizon(snapshot, days)
    inbox, erased = workspace.folder / "inbox", 0
    while True:
        with changing(workspace) as snapshot:
            due, needed = _old_cases(snapshot, before)
            if not due:
                break
            erased += _erase(workspace, snapshot, due[:CASES_AT_ONCE])
    with workspace.lock.held():
        standing = [claim.mark for claim in claims.standing(inbox)] if inbox.is_dir() else []  # or they apply twice
        rows = retention.clear_traces(workspace.database, before, claims_kept=standing, keys_kept=clock_jumps.KEY)
        retention.compact(workspace.database)
    counts = {"events": erased, "other rows": rows, "files": kept_files.delete_old(inbox, before)}
    notes = {"waiting for an answer": needed, "days not counted": days_not_counted}
    return ", ".join(f"{name}: {n}" for name, n in (counts | {name: n for name, n in notes.items() if n}).items())


def _old_cases(snapshot: Snapshot, before: datetime) -> tuple[list[erasing.Case], int]:
    """Those to erase, and the number of those that a waiting request, a proposal or a question about dates needs."""
    records = snapshot.renamed(events.not_erased(snapshot.database, erasing.ABOUT_ABSENCES))
    old = [
        case
        for case in erasing.cases(snapshot, records)
        if erasing.is_old(case, before) and (erasing.has_a_kind(case) or any(one.event.note for one in case))
    ]
    needed = {event for proposal in snapshot.waiting_proposals() for event in proposal.events}
    needed |= {one.id for one in records if one.in_force and any(a < one.end and one.start < b for a, b in one.doubted)}
    for asked in leave.waiting(snapshot):
        beside = snapshot.events(asked.days, asked.person)
        needed |= {one.id for one in beside if one.start < asked.end and asked.start < one.end}
    due = [case for case in old if needed.isdisjoint(one.id for one in case)]
    return due, len(old) - len(due)


def _erase(workspace: Workspace, snapshot: Snapshot, due: Sequence[erasing.Case]) -> int:
    """In one transaction with what the figures took from them. Gives the number of events."""
    after = cast(Snapshot, erasing.erased(snapshot, due))
    more, lineage = totals.to_keep(snapshot, after), snapshot.department.lineage
    rows = retention.totals_with(snapshot.database, lineage, more, snapshot.next_version) if more else []
    cause = Message("cause.erasure", "The details of old events were erased")
    transaction.commit(workspace, after, "erasure", "rosterd", cause, also=rows)
    return len(after.pending.events)
