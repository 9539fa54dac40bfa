"""Applying events, whichever door they came through, and undoing them."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime

from sqlmodel import SQLModel

from daemon.messages import notices, receipts
from daemon.queries.history import to_undo
from daemon.results import Notice, Receipt
from daemon.state import Snapshot, Workspace, transaction
from daemon.usecases.edits import changing, take_in_if_approved
from daemon.usecases.monitoring import machine_warnings, warned
from planner.domain import Assignment, Fault, Message, Refusal, Slot, joined, refused
from replanner.events.away import absences
from replanner.events.entering import enter_all, finished
from replanner.record import Event, RosterState, summary
from replanner.record.describing import told
from store.reading.events import event_from

Check = Callable[[Snapshot, Sequence[Event], Receipt], None]
"""Sees what events would do, under the lock and before anything is stored. It raises to stop them."""

Part = tuple[datetime | None, datetime | None]
"""From when to when, within a duty. None is the duty's own start or end."""


def apply_events(
    workspace: Workspace,
    events: Sequence[Event],
    *,
    author: str = "",
    dry_run: bool = False,
    alternatives: int = 0,
    also: Sequence[SQLModel] = (),
    kind: str = "events",
    check: Check | None = None,
    revive: bool = True,
) -> Receipt:
    """Applies all of them or none. The rows in `also` are stored in the same transaction."""
    with changing(workspace, dry_run=dry_run) as snapshot:
        repairer = workspace.repairer(snapshot, alternatives)
        state, sentences = enter_all(snapshot, events, snapshot.now, repairer, revive=revive)
        receipt = receipts.unchanged(sentences)
        if state.pending:
            state = finished(state, repairer)
            receipt = receipts.headed(receipts.of_change(state), sentences, dry_run=dry_run)
        if check and receipt.status != "unchanged":
            check(snapshot, events, receipt)
        if not dry_run:
            commit_events(workspace, state, author, kind, also=also)
            receipt = receipts.followed_by(receipt, take_in_if_approved(workspace))
        return warned(receipt, machine_warnings(workspace))


def commit_events(
    workspace: Workspace, state: RosterState, author: str, kind: str, *alerts: Notice, also: Sequence[SQLModel]
) -> None:
    new = [record for record in state.pending.events.values() if record.version == state.next_version]
    authors = ", ".join(dict.fromkeys(record.event.by or author for record in new)) or author
    cause = summary(state.department, new) or Message("cause.renewed", "A proposal was renewed")
    transaction.commit(
        workspace, state, kind, authors, cause, alerts=[*notices.to_scheduler(state), *alerts], also=also
    )


def tell(
    workspace: Workspace, *events: Mapping[str, object], author: str, dry_run: bool = False, check: Check | None = None
) -> Receipt:
    """Applies events that are given by their fields, as in a file."""
    with changing(workspace, dry_run=dry_run) as snapshot:
        read = [event_from(fields, snapshot.inputs, snapshot.today) for fields in events]
        return apply_events(workspace, read, author=author, dry_run=dry_run, check=check)


def fields_of(duty: Assignment, part: Part = (None, None)) -> dict[str, object]:
    return {"date": duty.day, "duty": duty.duty, "person": duty.person, "from": part[0], "to": part[1]}


def assign(
    workspace: Workspace,
    duty: Assignment,
    *,
    author: str,
    replaces: str = "",
    part: Part = (None, None),
    check: Check | None = None,
) -> Receipt:
    """`replaces` is anyone in the seat that is meant, which may be the person's own."""
    fields = {"type": "assign", **fields_of(duty, part), "replaces": "" if replaces == duty.person else replaces}
    return tell(workspace, fields, author=author, check=check)


def swap(
    workspace: Workspace,
    duty: Assignment,
    partner: str,
    in_return: Slot | None,
    *,
    author: str,
    part: Part = (None, None),
    check: Check | None = None,
) -> Receipt:
    """One that both have agreed to."""
    theirs = dict(zip(("with_date", "with_duty"), in_return or (), strict=False))
    fields = {"type": "swap", **fields_of(duty, part), "with": partner, **theirs}
    return tell(workspace, fields, author=author, check=check)


def cancel(workspace: Workspace, event_id: str, *, author: str, check: Check | None = None) -> Receipt:
    return tell(workspace, {"type": "cancel", "event": event_id}, author=author, check=check)


def answer_proposal(
    workspace: Workspace, proposal: str, *, approve: bool, author: str, check: Check | None = None
) -> Receipt:
    fields = {"type": "approve" if approve else "reject", "proposal": proposal}
    return tell(workspace, fields, author=author, check=check)


def undo(
    workspace: Workspace,
    *,
    author: str = "",
    dry_run: bool = False,
    seen: int | None = None,
    check: Check | None = None,
) -> Receipt:
    """Cancels the events of the last version that has any in force. `seen` is the version that is meant."""
    with changing(workspace, dry_run=dry_run) as snapshot:
        last, obstacle = to_undo(snapshot, chosen=seen is not None)
        if seen is not None and not (last and last[0].version == seen):
            raise refused("", "undo.overtaken", "That is no longer the last change. Look at the history as it is now.")
        if obstacle:
            raise Refusal(Fault("undo", obstacle))
        cancels = [Event("cancel", event=record.id, place="undo") for record in reversed(last)]
        return apply_events(workspace, cancels, author=author, dry_run=dry_run, kind="undo", check=check)


def extend_absences(workspace: Workspace) -> Receipt:
    """Covers the new day of each absence that lasts until further notice. A second call on a day does nothing."""
    with changing(workspace) as snapshot:
        repairer, department = workspace.repairer(snapshot), snapshot.department
        state = absences.extended(snapshot, repairer)
        if not state.pending:
            return receipts.unchanged([])
        extended, state = [*state.pending.events.values()], finished(state, repairer)
        sentences = [(one.id, joined([told(department, one), "."], "")) for one in extended]
        cause = summary(department, extended) or Message("cause.clock", "The clock was put right")
        receipt = receipts.of_change(state)
        receipt, alerts = receipts.headed(receipt, sentences) if extended else receipt, notices.to_scheduler(state)
        transaction.commit(workspace, state, "extension", "rosterd", cause, alerts=alerts)
        return receipt
