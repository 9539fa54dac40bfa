"""Opening a department, and picking up edits of its settings and tables. Every change of the roster starts here."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from daemon.messages import notices, receipts
from daemon.results import Receipt
from daemon.state import Snapshot, Workspace, transaction
from daemon.state.reload import Configuration, read_folder
from planner.domain import Fault, Message, Refusal, joined
from replanner.settling.edits import after_edit, leavers
from store.backup.restoring import refuse_if_database_is_lost
from store.config import inputs
from store.config.inputs import Inputs
from store.database import FILE_NAME, configurations
from store.database.configurations import ConfigRevision
from store.database.schema import needs_migration
from store.system import is_running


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


@contextmanager
def changing(workspace: Workspace, *, dry_run: bool = False) -> Iterator[Snapshot]:
    """Holds the change lock, and gives the snapshot that a change starts from."""
    pick_up(workspace)  # reading an edit takes time, which is better spent outside the lock
    with nullcontext() if dry_run else workspace.lock.held():
        pick_up(workspace)  # one that was saved during the wait for the lock
        yield workspace.snapshot()


def pick_up(workspace: Workspace) -> None:
    """Stores an edit, if there is one and it is written in full."""
    if workspace.has_new_edit() and not workspace.edit_is_unfinished():
        reload(workspace)


def reload(workspace: Workspace, author: str = "") -> Receipt | None:
    """Reads the folder afresh. If that stores an edit, says what followed from it."""
    stamp, found = inputs.stamp(workspace.folder), read_folder(workspace.folder)
    if isinstance(found, Refusal):
        usable = workspace.tolerant and (workspace.folder / FILE_NAME).exists()
        if not (last := configurations.latest(workspace.database) if usable else None):
            raise found
        workspace.folder_stamp, workspace.bad_edit = stamp, found
        transaction.post(workspace, [notices.bad_edit(found, last.number)])
    elif (last := configurations.latest(workspace.database)) and last.digests == configurations.digests_of(found[0]):
        _put_in_force(workspace, stamp, Configuration.of(last, found[1]))
    else:
        with workspace.lock.held():
            if stamp != inputs.stamp(workspace.folder) or last != configurations.latest(workspace.database):
                return reload(workspace, author)  # edited again, or stored by someone else
            return _store(workspace, stamp, *found, last, author)
    return None


def _put_in_force(workspace: Workspace, stamp: Hashable, configuration: Configuration) -> None:
    workspace.adopt(configuration)
    workspace.folder_stamp, workspace.bad_edit = stamp, None


def _store(
    workspace: Workspace,
    stamp: Hashable,
    files: dict[str, bytes],
    new: Inputs,
    last: ConfigRevision | None,
    author: str,
) -> Receipt:
    before = None
    with suppress(Refusal):  # a later release may refuse what an earlier one accepted
        before = workspace.snapshot() if last else None
    today = new.department.day_at(workspace.clock.now(new.department.zone))
    gone = leavers(before, new.department) if before else last.leavers if last else ()
    revision = ConfigRevision(last.number + 1 if last else 1, today, configurations.digests_of(files), gone)
    snapshot, cause = workspace.snapshot(configuration := Configuration.of(revision, new)), cause_of(last, revision)
    state = after_edit(before or snapshot, snapshot, workspace.repairer(snapshot), cause)
    receipt, alerts = receipts.of_change(state), notices.to_scheduler(state)
    transaction.save(workspace, state, "edit", author, cause, alerts=alerts, configuration=(revision, files))
    _put_in_force(workspace, stamp, configuration)
    workspace.catch_up()
    return receipt


def cause_of(last: ConfigRevision | None, revision: ConfigRevision) -> str:
    if last is None:
        return Message("cause.first", "The settings and tables were read for the first time")
    grids = Message("cause.requests", "the requests")
    names = {grids if "/" in name else name for name, _ in last.digests.items() ^ revision.digests.items()}
    return Message("cause.edited", "Edited: {files}", files=joined(sorted(names), ", "))
