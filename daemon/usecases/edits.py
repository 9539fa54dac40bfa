"""Opening a department, and picking up edits of its settings and tables. Every change of the roster starts here."""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from daemon.messages import notices, receipts
from daemon.results import Notice, Receipt
from daemon.state import Snapshot, Workspace, release_edits, transaction
from daemon.state.edit import Edit, edit_of, unrelated_edit
from daemon.state.reload import Configuration, earlier_list, read_folder, stored_files
from planner.domain import Fault, Message, Period, Refusal, joined
from replanner.editing.doubts import Doubts, doubts
from replanner.record.revisions import ProposedEdit
from replanner.settling.edits import after_edit
from store.backup.restoring import refuse_if_database_is_lost
from store.config import earlier_files, inputs, wish_files
from store.config.inputs import Inputs
from store.database import FILE_NAME, configurations, proposed_repairs
from store.database.configurations import ConfigRevision
from store.database.schema import needs_migration
from store.system import is_running

_Files = Mapping[str, bytes]
_REHEARSALS = count(1)


def open_workspace(folder: Path, *, serving: bool = False, **options: Any) -> Workspace:
    """Opens it with any edit picked up. `serving` is for the service itself, and `options` are those of `Workspace`."""
    refuse_if_database_is_lost(folder)
    database = folder / FILE_NAME
    if not serving and database.is_file() and is_running(folder) and needs_migration(database):
        message = "the running service is an older release, which could not go on after a migration. Restart it first."
        raise Refusal(Fault(FILE_NAME, message))
    workspace = Workspace(folder, **options)
    reload(workspace)
    return workspace


class Overtaken(Exception):
    """Something has been stored since a change was shown, so it might now do something else."""


@contextmanager
def changing(workspace: Workspace, *, dry_run: bool = False, seen: int | None = None) -> Iterator[Snapshot]:
    """Holds the change lock, and gives the snapshot that a change starts from. An edit that it approves follows.

    `seen` is the version that it must still be.
    """
    pick_up(workspace)  # reading an edit takes time, which is better spent outside the lock
    with nullcontext() if dry_run else workspace.lock.held():
        pick_up(workspace)  # one that was saved during the wait for the lock
        if seen not in (None, (snapshot := workspace.snapshot()).version):
            raise Overtaken
        yield snapshot
        take_in_if_approved(workspace)


def take_in_if_approved(workspace: Workspace) -> Receipt | None:
    with suppress(Refusal):  # the approval itself is stored; the next change reports what has been broken since
        return reload(workspace) if _is_approved(workspace) and not workspace.edit_is_unfinished() else None
    return None


def pick_up(workspace: Workspace) -> None:
    """Stores an edit, if there is one and it is written in full."""
    if (workspace.has_new_edit() or _is_approved(workspace)) and not workspace.edit_is_unfinished():
        reload(workspace)


def _is_approved(workspace: Workspace) -> bool:
    held = None if workspace.bad_edit else proposed_repairs.held_edit(workspace.database)
    return held is not None and held.state == "approved"


def reload(workspace: Workspace, author: str = "") -> Receipt | None:
    """Reads the folder afresh. If that stores an edit, says what followed from it."""
    stamp, last = inputs.stamp(workspace.folder), _latest(workspace)
    earlier = earlier_list(workspace.database, last) if last else earlier_files.NONE
    found = read_folder(workspace.folder, last.lineage.renamings if last else (), earlier)
    if isinstance(found, Refusal):
        _turn_away(workspace, stamp, found, last)
    elif last and not _edited(last.digests, configurations.digests_of(found[0])):
        _put_in_force(workspace, stamp, Configuration.of(last, found[1]))
        _withdraw(workspace, stamp, "waiting", "approved", "rejected")
    else:
        with workspace.lock.held():
            if stamp != inputs.stamp(workspace.folder) or last != configurations.latest(workspace.database):
                return reload(workspace, author)  # edited again, or stored by someone else
            return _take_in(workspace, stamp, *found, last, author)
    return None


def _edited(old: Mapping[str, str], new: Mapping[str, str]) -> set[str]:
    return {name for name, _ in old.items() ^ new.items()} - {earlier_files.LIST}


def _latest(workspace: Workspace) -> ConfigRevision | None:
    """Makes no database. The revisions of an older release are given their lineage, once."""
    if not (workspace.folder / FILE_NAME).exists():
        return None
    if configurations.without_lineage(database := workspace.database):
        with workspace.lock.held():
            configurations.add_lineage(database, release_edits.worked_out(database))
    return configurations.latest(database)


def _put_in_force(workspace: Workspace, stamp: Hashable, configuration: Configuration) -> None:
    workspace.adopt(configuration)
    workspace.folder_stamp, workspace.bad_edit = stamp, None


def _turn_away(workspace: Workspace, stamp: Hashable, refusal: Refusal, last: ConfigRevision | None) -> None:
    if not (workspace.tolerant and last):
        raise refusal
    workspace.folder_stamp, workspace.bad_edit = stamp, refusal
    transaction.post(workspace, [notices.bad_edit(refusal, last.number)])
    _withdraw(workspace, stamp, "waiting")


def _take_in(
    workspace: Workspace, stamp: Hashable, files: _Files, new: Inputs, last: ConfigRevision | None, author: str
) -> Receipt | None:
    stored = None
    with suppress(Refusal):  # a later release may refuse what an earlier one accepted
        stored = workspace.snapshot() if last else None
    if not (stored and last):
        now = workspace.clock.now(new.department.zone)
        return _store(workspace, stamp, unrelated_edit(last, files, new, now), last, author)
    try:
        edit = edit_of(stored, last, files, new)
    except Refusal as refusal:
        _turn_away(workspace, stamp, refusal, last)
        return None
    asked = stored.held_edit
    found = doubts(stored, edit.names, edit.listed, asked)
    is_asked = asked is not None and found.are_in(asked)
    if not any(found) or (is_asked and asked and asked.state == "approved"):
        return _store(workspace, stamp, edit, last, author, settles=asked)
    if not is_asked:
        _hold(workspace, stored, found, author)
    return _store_wishes_alone(workspace, stamp, files, last, author)


def _store(
    workspace: Workspace,
    stamp: Hashable,
    edit: Edit,
    last: ConfigRevision | None,
    author: str,
    settles: ProposedEdit | None = None,
) -> Receipt:
    revision, snapshot = edit.configuration.revision, workspace.snapshot(edit.configuration)
    snapshot, cause = snapshot.with_proposal(settles.closed()) if settles else snapshot, cause_of(last, revision)
    state = after_edit(edit.before or snapshot, snapshot, workspace.repairer(snapshot), cause)
    receipt, alerts = receipts.of_change(state), notices.to_scheduler(state)
    stored = revision, edit.files
    transaction.save(workspace, state, "edit", author, cause, alerts=alerts, configuration=stored, also=edit.offers)
    _put_in_force(workspace, stamp, edit.configuration)
    workspace.catch_up()
    return receipt


def rehearse(workspace: Workspace, files: _Files) -> tuple[Inputs, Receipt, str]:
    """What the folder would say with these files, what would follow, and why the edit would wait for approval."""
    stored, last = workspace.snapshot(), _latest(workspace)
    assert last is not None
    files = {**files, **earlier_list(workspace.database, last)}
    edit = edit_of(stored, last, files, new := inputs.load(files, last.lineage.renamings))
    found = doubts(stored, edit.names, edit.listed, stored.held_edit)
    # A number that no stored revision will ever have, since figures are cached by it.
    after = replace(workspace.snapshot(edit.configuration), revision=-next(_REHEARSALS))
    state = after_edit(
        edit.before or after, after, workspace.repairer(after), cause_of(last, edit.configuration.revision)
    )
    return new, receipts.of_change(state), found.text if any(found) else ""


def _hold(workspace: Workspace, stored: Snapshot, found: Doubts, author: str) -> None:
    """Puts the edit to the scheduler, in place of any that was put to them before."""
    state = stored.with_proposal(stored.held_edit.closed()) if stored.held_edit else stored
    number, today = stored.history.last_proposal_number() + 1, Period(stored.today, stored.today)
    asked = ProposedEdit(number, stored.now, found.text, today, (), duties=(*found.duties,), people=(*found.people,))
    subject = Message("subject.held-edit", "An edit waits for approval")
    alert = Notice("alert", subject, asked.text)
    transaction.commit(workspace, state.with_proposal(asked), "edit", author, subject, alerts=[alert])


def _store_wishes_alone(
    workspace: Workspace, stamp: Hashable, files: _Files, last: ConfigRevision, author: str
) -> Receipt | None:
    """Grids that are sent in while an edit waits do not wait with it."""
    receipt = None
    if wish_files.last_received(files) > wish_files.last_received(last.digests):
        files = wish_files.with_received(stored_files(workspace.database, last), files)
        with suppress(Refusal):
            edit = edit_of(workspace.snapshot(), last, files, inputs.load(files, last.lineage.renamings))
            receipt = _store(workspace, stamp, edit, last, author)
    workspace.folder_stamp, workspace.bad_edit = stamp, None
    return receipt


def _withdraw(workspace: Workspace, stamp: Hashable, *states: str) -> None:
    """The folder no longer holds the edit that was put to the scheduler."""
    if not proposed_repairs.held_edit(workspace.database):
        return
    with workspace.lock.held():
        held = (stored := workspace.snapshot()).held_edit
        if held and held.state in states and stamp == inputs.stamp(workspace.folder):
            cause = Message("cause.edit-withdrawn", "The edit of proposal {n} is no longer there", n=held.number)
            transaction.commit(workspace, stored.with_proposal(held.closed()), "edit", "", cause)


def cause_of(last: ConfigRevision | None, revision: ConfigRevision) -> str:
    if last is None:
        return Message("cause.first", "The settings and tables were read for the first time")
    grids = Message("cause.requests", "the requests")
    names = {grids if "/" in name else name for name in _edited(last.digests, revision.digests)}
    return Message("cause.edited", "Edited: {files}", files=joined(sorted(names), ", "))
