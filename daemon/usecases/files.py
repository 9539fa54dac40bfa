"""Applying files of events or wishes: one that is given to a command, or many from the inbox, each exactly once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import groupby

from daemon.messages import lines, notices, receipts
from daemon.queries.history import receipt_json, stored_receipt
from daemon.results import Notice, Receipt
from daemon.state import Snapshot, Workspace
from daemon.usecases.edits import changing, pick_up
from daemon.usecases.events import apply_events, commit_events
from daemon.usecases.wishes import apply_wishes
from planner.domain import Refusal, joined
from replanner.events.entering import FACTS, Told, enter_all, finished
from replanner.record import Event, RosterState
from store.database.packing import packed
from store.database.tables import ClaimRow
from store.reading.formats import code_page_notes, naming_code_pages
from store.reading.grids import Wishes
from store.reading.inbox_files import read_inbox_file

_Content = list[Event] | Wishes | Refusal | Receipt  # of a file; a receipt if it has been applied before


@dataclass(frozen=True)
class InboxFile:
    """A file of events or wishes. A `claim` is a name that no other file ever has: it is applied only once."""

    name: str
    data: bytes
    claim: str = ""
    claimed_at: datetime | None = None  # what "today" means in the file
    author: str = ""


def apply_file(
    workspace: Workspace, name: str, data: bytes, *, author: str = "", dry_run: bool = False, alternatives: int = 0
) -> Receipt:
    pick_up(workspace)
    snapshot = workspace.snapshot()
    with naming_code_pages({name: data}, snapshot.inputs.reading):
        content = read_inbox_file(name, data, snapshot.inputs, snapshot.today)
    if isinstance(content, Wishes):
        receipt = apply_wishes(workspace, content, author=author, dry_run=dry_run)
    else:
        receipt = apply_events(workspace, content, author=author, dry_run=dry_run, alternatives=alternatives)
    return _with_notes(receipt, snapshot, name, data)


def _with_notes(receipt: Receipt, snapshot: Snapshot, name: str, data: bytes) -> Receipt:
    """The receipt says if a code page had to be assumed for the file."""
    notes = code_page_notes(name, data, snapshot.inputs.reading)
    return (
        replace(receipt, text=joined([receipt.text, *notes]), warnings=receipt.warnings + notes) if notes else receipt
    )


def apply_files(workspace: Workspace, files: Sequence[InboxFile]) -> list[Receipt]:
    """A receipt for each file, oldest first. Absences that follow one another are repaired together."""
    pick_up(workspace)
    snapshot, done = workspace.snapshot(), list[Receipt]()
    read = [(file, stored_receipt(snapshot, file.claim) or _read(snapshot, file)) for file in files]
    for together, run in groupby(read, key=lambda pair: _needs_no_roster(pair[1])):
        for batch in [list(run)] if together else [[one] for one in run]:
            with changing(workspace) as snapshot:
                known = [stored_receipt(snapshot, file.claim) for file, _ in batch]
                new = iter(_apply_batch(workspace, [one for one, old in zip(batch, known, strict=True) if not old]))
                done += [receipt or next(new) for receipt in known]
    return done


def _read(snapshot: Snapshot, file: InboxFile) -> list[Event] | Wishes | Refusal:
    try:
        today = snapshot.department.day_at(file.claimed_at or snapshot.now)
        return read_inbox_file(file.name, file.data, snapshot.inputs, today)
    except Refusal as refusal:
        return refusal


def _needs_no_roster(content: _Content) -> bool:
    return all(e.type in FACTS for e in content) if isinstance(content, list) else not isinstance(content, Wishes)


def _apply_batch(workspace: Workspace, files: Sequence[tuple[InboxFile, _Content]]) -> list[Receipt]:
    """The files' claims are stored with what they change."""
    done, entered = dict[int, Receipt](), dict[int, list[Told]]()
    for n, (file, content) in enumerate(files):
        try:
            if isinstance(content, Wishes):
                done[n] = apply_wishes(workspace, content, author=file.author)
        except Refusal as refusal:
            done[n] = receipts.rejection(refusal)
        if isinstance(content, Refusal):
            done[n] = receipts.rejection(content)
    state: RosterState = (snapshot := workspace.snapshot())
    repairer = workspace.repairer(snapshot)
    for n, (file, content) in enumerate(files):
        try:
            if isinstance(content, list):
                before = state.pending
                state, sentences = enter_all(state, content, file.claimed_at or state.now, repairer)
                if (state.pending.events, state.pending.proposals) == (before.events, before.proposals):
                    done[n] = receipts.unchanged(sentences)
                else:
                    entered[n] = sentences
        except Refusal as refusal:
            done[n] = receipts.rejection(refusal)
    if entered:
        shared = receipts.of_change(state := finished(state, repairer))
        done |= {n: receipts.headed(shared, sentences, others=len(entered) - 1) for n, sentences in entered.items()}
    done = {n: _with_notes(done[n], snapshot, file.name, file.data) for n, (file, _) in enumerate(files)}
    claims = [_claim(state, file.claim, done[n]) for n, (file, _) in enumerate(files) if file.claim]
    author = next((files[n][0].author for n in entered), "") or "inbox"
    commit_events(workspace, state, author, "events", *_alerts(done.values()), also=claims)
    return list(done.values())


def _claim(state: RosterState, name: str, receipt: Receipt) -> ClaimRow:
    version = state.next_version if state.pending else state.history.version
    text = receipt_json().dump_json(receipt).decode()
    return ClaimRow(name=name, at=state.now, receipt=text, data=packed(receipt.text), changed_in=version)


def _alerts(done: Iterable[Receipt]) -> Iterator[Notice]:
    if count := sum(receipt.status == "rejected" for receipt in done):
        rest = "in the inbox changed nothing. The receipts in inbox/rejected say why."
        yield notices.rejected(
            lines.count("inbox.rejected", count, f"{{count}} file {rest}", f"{{count}} files {rest}")
        )
