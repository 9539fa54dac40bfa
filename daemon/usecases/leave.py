"""Asking for leave, answering a request, and recording, correcting or withdrawing leave."""

from dataclasses import replace
from datetime import date, datetime

from daemon.queries import leave
from daemon.results import LeaveCheck, Receipt
from daemon.state import Snapshot, Workspace
from daemon.usecases.edits import changing
from daemon.usecases.events import Check, apply_events, tell
from daemon.usecases.wishes import apply_wishes
from planner.domain import Period, Request, refused
from planner.domain.policy import ANNUAL
from replanner.leave import records
from replanner.leave.records import Leave
from replanner.record import Event, entered
from store.reading.events import event_from
from store.reading.grids import Wishes

When = date | datetime
"""A whole day, or the moment at which a half day begins or ends."""

_TRIES = 3  # of a check that a change has overtaken


def ask(workspace: Workspace, person: str, start: When, end: When, kind: str, *, author: str, note: str = "") -> Leave:
    with changing(workspace) as snapshot:
        fields = {"type": "request", "person": person, "from": start, "to": end, "leave_kind": kind, "note": note}
        event = event_from(fields, snapshot.inputs, snapshot.today)
        check_asking(snapshot, event)
        [asked] = apply_events(workspace, [event], author=author).events
        return leave.with_id(workspace.snapshot(), asked)


def check_asking(snapshot: Snapshot, event: Event) -> None:
    """Refuses a request that a physician cannot make for themselves."""
    department, person = snapshot.department, event.person
    wanted = entered(event, department, 0, snapshot.now, 0)
    days = wanted.days(department)
    leave.check_dates(snapshot, person, days)
    if days.first < snapshot.today:
        raise refused("", "leave.begun", "{day} is over. The office can record leave that has begun.", day=days.first)
    held = (one for one in records.on_record(snapshot, days, person) if one.state in ("asked", "granted"))
    known = {half for one in held for half in records.halves(department, one.start, one.end)}
    if records.halves(department, wanted.start, wanted.end) <= known:
        raise refused("", "leave.known", "You have leave on those days already, or have asked for it.")


def grant_if_clear(workspace: Workspace, request: str) -> bool:
    """Where the department lets it. The check holds no lock, so it counts only if nothing has changed meanwhile."""
    for _ in range(_TRIES):
        seen = workspace.snapshot()
        if not seen.department.policy.leave.auto_grant or not (asked := _waiting(seen, request)):
            break
        if asked.first <= seen.today or not _is_clear(
            leave.check(seen, workspace.solver, asked.person, asked.start, asked.end, asked.kind)
        ):
            break
        with changing(workspace) as snapshot:
            if snapshot.version == seen.version:
                return apply_events(workspace, [Event("grant", event=request)], author="rosterd").status == "applied"
    return False


def _is_clear(found: LeaveCheck) -> bool:
    """It costs no colleague a published duty, and goes ahead of nobody who waits for the same days.

    A kind with no number of days, such as parental leave, is for a person to grant, unless it is annual leave.
    """
    is_bounded = found.kind == ANNUAL or found.days_left is not None
    return found.verdict == "yes" and is_bounded and not found.changes and not found.waiting


def grant_those_that_are_clear(workspace: Workspace) -> str:
    """Says how many. This is for requests that came as files, or that have become clear since."""
    snapshot = workspace.snapshot()
    asked = leave.waiting(snapshot, snapshot.ahead) if snapshot.department.policy.leave.auto_grant else []
    return str(sum(grant_if_clear(workspace, one.request) for one in asked if one.person in snapshot.department.person))


def answer(
    workspace: Workspace, request: str, *, grant: bool, author: str, note: str = "", check: Check | None = None
) -> tuple[Leave, Receipt]:
    """One that was refused can still be granted."""
    with changing(workspace) as snapshot:
        record = snapshot.event(request)
        asked = record and record.event.type == "request" and records.of_event(snapshot, record)
        if not asked or asked.state not in (("asked", "refused") if grant else ("asked",)):
            raise refused("", "leave.answered", "That request no longer waits. It has been answered or withdrawn.")
        fields = {"type": "grant" if grant else "refuse", "event": request, "note": note}
        return asked, tell(workspace, fields, author=author, check=check)


def record(
    workspace: Workspace, person: str, start: When, end: When, kind: str, *, author: str, check: Check | None = None
) -> Receipt:
    """Leave that is granted already."""
    fields = {"type": "absence", "person": person, "from": start, "to": end, "leave_kind": kind}
    return tell(workspace, fields, author=author, check=check)


def correct(
    workspace: Workspace, event: str, start: When, end: When, kind: str, *, author: str, check: Check | None = None
) -> Receipt:
    """What is as it is on record is left out, so that this vouches for nothing."""
    with changing(workspace) as snapshot:
        old, department = leave.with_id(snapshot, event, "granted"), snapshot.department
        new = entered(Event("absence", old.person, start, end), department, 0, snapshot.now, 0)
        given = {"from": (start, new.start != old.start), "to": (end, new.end != old.end)}
        changed = {name: value for name, (value, differs) in given.items() if differs}
        if not (fields := changed | ({"leave_kind": kind} if kind not in ("", old.kind) else {})):
            raise refused("", "leave.same", "That is how it is on record. Change a day, or the kind.")
        return tell(workspace, {"type": "amend", "event": event, **fields}, author=author, check=check)


def withdraw(workspace: Workspace, event: str, *, author: str, check: Check | None = None) -> tuple[Leave, Receipt]:
    """A request, or granted leave together with its request."""
    with changing(workspace) as snapshot:
        own = leave.with_id(snapshot, event, "asked", "granted")
        in_force = (one for one in map(snapshot.event, dict.fromkeys([own.event, own.request])) if one and one.in_force)
        return own, apply_events(
            workspace, [Event("cancel", event=one.id) for one in in_force], author=author, check=check
        )


def withdraw_own(workspace: Workspace, event: str, person: str, *, author: str) -> Leave:
    """What they asked for themselves, as long as it has not begun and no colleague has a duty because of it."""

    def check(snapshot: Snapshot, _: object, receipt: Receipt) -> None:
        if receipt.changes or receipt.parts:
            words = "Colleagues have taken over duties for this leave, so only the office can take it back."
            raise refused("", "leave.relied-on", words)

    with changing(workspace) as snapshot:
        own = leave.with_id(snapshot, event, "asked", "granted", person=person)
        if own.state == "granted" and (own.start <= snapshot.now or not own.request):
            raise refused("", "leave.not-own", "Only the office can take this leave back.")
        return withdraw(workspace, event, author=author, check=check)[0]


def move_in_grid(workspace: Workspace, person: str, old: Period, new: Period | None, *, author: str) -> Receipt:
    """Leave from a request grid is corrected as a later grid would: by one that speaks for these days alone."""
    with changing(workspace) as snapshot:
        if not any(not one.event and one.days == old for one in records.on_record(snapshot, old, person)):
            raise refused("", "leave.gone", "That leave is no longer on record as it was shown. Look again.")
        if new == old:
            raise refused("", "leave.same", "That is how it is on record. Change a day, or the kind.")
        if new and len(new) > leave.LONGEST_CHECK_DAYS:
            leave.check_dates(snapshot, person, replace(new, last=max(new.last, snapshot.today)))
        away: dict[date, tuple[Request, ...]] = dict.fromkeys(new.days if new else (), (Request(person, "away"),))
        return apply_wishes(workspace, Wishes((person,), tuple(sorted({*old.days, *away})), away), author=author)


def _waiting(snapshot: Snapshot, request: str) -> Leave | None:
    found = (record := snapshot.event(request)) and records.of_event(snapshot, record)
    return found if found and found.state == "asked" else None
