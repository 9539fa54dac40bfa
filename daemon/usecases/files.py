"""Applying files of events or wishes: one that is given to a command, or many from the inbox, each exactly once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import groupby

from daemon.messages import notices, receipts
from daemon.queries.history import receipt_json, stored_receipt
from daemon.results import Notice, Receipt
from daemon.state import Snapshot, Workspace
from daemon.usecases.edits import changing, pick_up, take_in_if_approved
from daemon.usecases.events import apply_events, commit_events
from daemon.usecases.monitoring import machine_warnings, warned
from daemon.usecases.wishes import apply_wishes
from planner.domain import Fault, Message, Refusal, counting, joined
from replanner.events.entering import FACTS, Told, enter_all, finished
from replanner.record import Event, RosterState
from store.database.packing import packed
from store.database.tables import ClaimRow
from store.reading.events.redacting import THE_FILE, redacted
from store.reading.formats import code_page_notes, naming_code_pages
from store.reading.grids import Wishes
from store.reading.ignored import in_words
from store.reading.inbox_files import InboxReading, read_with_notes

_LONG_WAIT = timedelta(hours=1)
_Content = InboxReading | Refusal | Receipt  # of a file; a receipt if it has been applied before


@dataclass(frozen=True)
class InboxFile:
    """A file of events or wishes. A `claim` is a name that no other file ever has: it is applied only once."""

    name: str
    data: bytes
    claim: str = ""
    claimed_at: datetime | None = None  # what "today" means in the file
    author: str = ""
    written_at: datetime | None = None  # what its writer may have meant by "today"


def apply_file(
    workspace: Workspace, name: str, data: bytes, *, author: str = "", dry_run: bool = False, alternatives: int = 0
) -> Receipt:
    pick_up(workspace)
    snapshot = workspace.snapshot()
    with naming_code_pages({name: data}, snapshot.inputs.reading):
        read = read_with_notes(name, data, snapshot.inputs, snapshot.today)
    if isinstance(read.content, Wishes):
        receipt = apply_wishes(workspace, read.content, author=author, dry_run=dry_run)
    else:
        receipt = apply_events(workspace, read.events, author=author, dry_run=dry_run, alternatives=alternatives)
    receipt = _with_reading(receipt, read.read_as, read.notes)
    return warned(receipt, [*code_page_notes(name, data, snapshot.inputs.reading), *machine_warnings(workspace)])


def _with_reading(receipt: Receipt, read_as: Iterable[Fault], notes: Iterable[Fault]) -> Receipt:
    """It says what each sheet was taken for, and warns of what was ignored."""
    text = joined([receipt.text, *said]) if (said := in_words(read_as)) else receipt.text
    return warned(replace(receipt, text=text), in_words(notes))


def apply_as_seen(workspace: Workspace, name: str, data: bytes, version: int, *, author: str) -> Receipt:
    """After a dry run at that version."""
    with changing(workspace, seen=version):
        return apply_file(workspace, name, data, author=author)


def apply_files(workspace: Workspace, files: Sequence[InboxFile]) -> list[Receipt]:
    """A receipt for each file, oldest first. Absences that follow one another are repaired together.

    These receipts are kept, so they hold neither a file's name nor any of its words that could say why someone is away.
    """
    pick_up(workspace)
    snapshot, done = workspace.snapshot(), list[Receipt]()
    read = [(file, stored_receipt(snapshot, file.claim) or _read(snapshot, file, file.claimed_at)) for file in files]
    for together, run in groupby(read, key=lambda pair: _needs_no_roster(pair[1])):
        for batch in [list(run)] if together else [[one] for one in run]:
            with changing(workspace) as snapshot:
                known = [stored_receipt(snapshot, file.claim) for file, _ in batch]
                new = iter(_apply_batch(workspace, [one for one, old in zip(batch, known, strict=True) if not old]))
                done += [receipt or next(new) for receipt in known]
                done[-1] = receipts.followed_by(done[-1], take_in_if_approved(workspace))
    warnings = machine_warnings(workspace)
    return [warned(receipt, warnings) for receipt in done]


def _read(snapshot: Snapshot, file: InboxFile, at: datetime | None) -> InboxReading | Refusal:
    try:
        today = snapshot.department.day_at(at or snapshot.now)
        return read_with_notes(file.name, file.data, snapshot.inputs, today)
    except Refusal as refusal:
        return refusal


def _notes(snapshot: Snapshot, file: InboxFile, content: _Content) -> Iterator[str]:
    """What had to be assumed: the file's code page, and what "today" means if it has waited."""
    yield from code_page_notes(THE_FILE, file.data, snapshot.inputs.reading)
    if file.written_at and file.claimed_at and _is_changed_by_waiting(snapshot, file, content):
        written, taken = (
            f"{at.astimezone(snapshot.department.zone):%F %H:%M}" for at in (file.written_at, file.claimed_at)
        )
        words = (
            'The file was written on {written}, and waited until {taken}. A date such as "today", or a left-out '
            '"from", was counted from the later time. If the earlier was meant, send the event with its dates.'
        )
        yield Message("file.waited", words, written=written, taken=taken)


def _is_changed_by_waiting(snapshot: Snapshot, file: InboxFile, content: _Content) -> bool:
    assert file.written_at and file.claimed_at
    overnight = snapshot.department.day_at(file.written_at) < snapshot.department.day_at(file.claimed_at)
    from_today = {event.type for event in _events(content) or () if event.start is None}
    if overnight and not from_today.isdisjoint((*FACTS, "return")):
        return True
    if not from_today.isdisjoint(("illness", "absence")):  # the hour decides what counts as worked
        return file.claimed_at - file.written_at > _LONG_WAIT
    if not overnight or _wishes(content):
        return False
    return _events(_read(snapshot, file, file.written_at)) != _events(content)


def _events(read: _Content) -> list[Event] | None:
    return read.events if isinstance(read, InboxReading) and isinstance(read.content, list) else None


def _wishes(read: _Content) -> Wishes | None:
    return read.content if isinstance(read, InboxReading) and isinstance(read.content, Wishes) else None


def _needs_no_roster(content: _Content) -> bool:
    """A row with a status may cancel or correct leave."""
    facts = (event.type in FACTS and event.listed in ("", "unstated") for event in _events(content) or ())
    return all(facts) and not _wishes(content)


def _apply_batch(workspace: Workspace, files: Sequence[tuple[InboxFile, _Content]]) -> list[Receipt]:
    """The files' claims are stored with what they change."""
    done, entered, refusals = dict[int, Receipt](), dict[int, list[Told]](), dict[int, Refusal]()
    for n, (file, content) in enumerate(files):
        try:
            if wishes := _wishes(content):
                done[n] = apply_wishes(workspace, wishes, author=file.author)
        except Refusal as refusal:
            refusals[n] = refusal
        if isinstance(content, Refusal):
            refusals[n] = content
    state: RosterState = (snapshot := workspace.snapshot())
    repairer = workspace.repairer(snapshot)
    for n, (file, content) in enumerate(files):
        try:
            if (events := _events(content)) is not None:
                before = state.pending
                state, sentences = enter_all(state, events, file.claimed_at or state.now, repairer)
                if (state.pending.events, state.pending.proposals) == (before.events, before.proposals):
                    done[n] = receipts.unchanged(sentences)
                else:
                    entered[n] = sentences
        except Refusal as refusal:
            refusals[n] = refusal
    for n, refused in refusals.items():
        done[n] = receipts.rejection(redacted(refused, files[n][0].name, snapshot.department))
    if entered:
        shared = receipts.of_change(state := finished(state, repairer))
        done |= {n: receipts.headed(shared, sentences, others=len(entered) - 1) for n, sentences in entered.items()}
    for n, (file, content) in enumerate(files):
        if isinstance(content, InboxReading) and n not in refusals:
            kept = (
                redacted(Refusal(*notes), file.name, snapshot.department) for notes in (content.read_as, content.notes)
            )
            done[n] = _with_reading(done[n], *(one.faults for one in kept))
    done = {n: warned(done[n], _notes(snapshot, file, content)) for n, (file, content) in enumerate(files)}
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
        yield notices.rejected(counting("inbox.rejected", count, f"{{count}} file {rest}", f"{{count}} files {rest}"))
