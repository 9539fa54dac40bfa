"""Applying events and wishes, from the inbox, the command line or a page."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby

from sqlmodel import SQLModel

from daemon.desk import edits, messages, receipts, wording
from daemon.desk.books import Books
from daemon.desk.desk import Desk
from daemon.desk.entering import FACTS, Clerk
from daemon.desk.results import Receipt
from planner.refusal import Fault, Refusal
from planner.wording import counted
from replanner.events import Event
from store import inputs, wish_files
from store.database import entries, versions
from store.reading.drops import read_drop
from store.reading.wishes import Wishes

_Told = list[tuple[str, str]]  # each event's id, and a sentence about it
_Content = list[Event] | Wishes | Refusal | Receipt  # of a file; a receipt if it has been applied before


@dataclass(frozen=True)
class Drop:
    """A file of events or wishes. A `claim` is a name that no other file ever has: it is applied only once."""

    name: str
    data: bytes
    claim: str = ""
    claimed_at: datetime | None = None  # what "today" means in the file
    author: str = ""


def stored_receipt(desk: Desk, claim: str) -> Receipt | None:
    stored = versions.receipt_of(desk.database, claim) if claim else None
    return receipts.from_json(stored) if stored else None


def apply_drops(desk: Desk, drops: Sequence[Drop]) -> list[Receipt]:
    """A receipt for each file, oldest first. Absences that follow one another are repaired together."""
    read = [(drop, stored_receipt(desk, drop.claim) or _read(desk, drop)) for drop in drops]
    done: list[Receipt] = []
    for together, run in groupby(read, key=lambda pair: _needs_no_roster(pair[1])):
        files = list(run)
        for batch in [files] if together else [[file] for file in files]:
            with desk.changing():
                done += _apply_batch(desk, batch)
    return done


def apply_file(
    desk: Desk, name: str, data: bytes, *, author: str = "", dry_run: bool = False, alternatives: int = 0
) -> Receipt:
    content = read_drop(name, data, desk.inputs(), desk.today())
    if isinstance(content, Wishes):
        return apply_wishes(desk, content, author=author, dry_run=dry_run)
    return apply_events(desk, content, author=author, dry_run=dry_run, alternatives=alternatives)


def apply_events(
    desk: Desk,
    events: Sequence[Event],
    *,
    author: str = "",
    dry_run: bool = False,
    alternatives: int = 0,
    also: Sequence[SQLModel] = (),
    kind: str = "events",
) -> Receipt:
    """All of them or none. The rows in `also` are stored in the same transaction."""
    with desk.changing(dry_run=dry_run) as books:
        clerk = Clerk(books, desk.solver, alternatives)
        told = _enter(clerk, events, books.now)
        books.amendment.also += also
        receipt = _finish(clerk, [told], dry_run=dry_run)[0] if books.amendment.is_version else receipts.unchanged(told)
        if not dry_run:
            _commit(desk, books, author, kind)
        return receipt


def undo(desk: Desk, *, author: str = "", dry_run: bool = False) -> Receipt:
    """Cancel the events of the last version that has any in force."""
    with desk.changing(dry_run=dry_run):
        if not (last := entries.last_in_force(desk.database)):
            raise Refusal(Fault("undo", "there is no event to undo."))
        for later in versions.newest(desk.database, after=last[0].version):
            if later.kind in ("publish", "import"):
                way_out = f"To withdraw an earlier event, such as {last[-1].id}, send a `cancel` with its id."
                raise Refusal(Fault("undo", f"version {later.number} published a roster, and has no events. {way_out}"))
        cancels = [Event("cancel", event=entry.id, place="undo") for entry in reversed(last)]
        return apply_events(desk, cancels, author=author, dry_run=dry_run, kind="undo")


def extend_absences(desk: Desk) -> Receipt:
    """Cover the new day of each absence that lasts until further notice. A second call on a day does nothing."""
    with desk.changing() as books:
        clerk = Clerk(books, desk.solver)
        if not (extended := clerk.extend()):
            return receipts.unchanged([])
        receipt = _finish(clerk, [[(entry.id, f"{wording.told(books.department, entry)}.") for entry in extended]])[0]
        desk.commit(books, "extension", "rosterd", wording.summary(books.department, extended))
        return receipt


def apply_wishes(desk: Desk, wishes: Wishes, *, author: str = "", dry_run: bool = False) -> Receipt:
    """They become part of the tables, so what clashes with a published duty yields a proposal."""
    with desk.changing(dry_run=dry_run) as before:
        department = before.department
        people = ", ".join(wording.who(department, person) for person in wishes.people[:5])
        people += f" and {len(wishes.people) - 5} more" * (len(wishes.people) > 5)
        days = f" from {min(wishes.days)} to {max(wishes.days)}" if wishes.days else ""
        told = [("", f"The wishes of {people}{days} replace any earlier ones.")]
        if dry_run:
            loaded = inputs.load(wish_files.added(inputs.snapshot(desk.folder), wishes))
            books = Books(before.archive, loaded, before.edition, before.now)
            effects = edits.follow(before, books, desk.solver, "New wishes")
            return receipts.headed(receipts.of_amendment(books, effects), told, dry_run=True)
        wish_files.save(desk.folder, wishes)
        if receipt := desk.take_edit(author):
            return receipts.headed(receipt, told)
        if desk.bad_edit:
            return receipts.unchanged([*told, ("", "They are kept, and count once a faulty table is put right.")])
        return receipts.unchanged([*told, ("", "They are the same as before.")])


def _read(desk: Desk, drop: Drop) -> list[Event] | Wishes | Refusal:
    loaded = desk.inputs()
    try:
        return read_drop(drop.name, drop.data, loaded, loaded.department.day_at(drop.claimed_at or desk.now()))
    except Refusal as refusal:
        return refusal


def _needs_no_roster(content: _Content) -> bool:
    return (
        all(event.type in FACTS for event in content) if isinstance(content, list) else not isinstance(content, Wishes)
    )


def _apply_batch(desk: Desk, files: Sequence[tuple[Drop, _Content]]) -> list[Receipt]:
    """The files' claims are stored with what they change. One whose claim is known has been applied before."""
    known = {n: receipt for n, (drop, _) in enumerate(files) if (receipt := stored_receipt(desk, drop.claim))}
    new = [(n, drop, content) for n, (drop, content) in enumerate(files) if n not in known]
    done = {n: _grid_receipt(desk, content, drop.author) for n, drop, content in new if isinstance(content, Wishes)}
    done |= {n: receipts.rejection(content) for n, _, content in new if isinstance(content, Refusal)}
    books = desk.books()
    clerk = Clerk(books, desk.solver)
    told = {n: _enter_file(clerk, content, drop) for n, drop, content in new if isinstance(content, list)}
    done |= {n: outcome for n, outcome in told.items() if isinstance(outcome, Receipt)}
    if entered := {n: outcome for n, outcome in told.items() if not isinstance(outcome, Receipt)}:
        done |= zip(entered, _finish(clerk, list(entered.values())), strict=True)
    books.amendment.receipts = {drop.claim: receipts.to_json(done[n]) for n, drop, _ in new if drop.claim}
    if rejected := sum(receipt.status == "rejected" for receipt in done.values()):
        body = f"{counted(rejected, 'file')} in the inbox changed nothing. The receipts in inbox/rejected say why."
        books.amendment.notices.append(messages.alert(books.now, "A file was rejected", body))
    _commit(desk, books, next((files[n][0].author for n in entered), "") or "inbox")
    return [(done | known)[n] for n in range(len(files))]


def _grid_receipt(desk: Desk, wishes: Wishes, author: str) -> Receipt:
    try:
        return apply_wishes(desk, wishes, author=author)
    except Refusal as refusal:
        return receipts.rejection(refusal)


def _enter_file(clerk: Clerk, events: Sequence[Event], drop: Drop) -> _Told | Receipt:
    """Its receipt, if it changes nothing. A file that is refused leaves no trace in the books."""
    books = clerk.books
    before, upset = books.amendment.checkpoint(), clerk.upset.checkpoint()
    try:
        told = _enter(clerk, events, drop.claimed_at or books.now)
    except Refusal as refusal:
        books.amendment, clerk.upset = before, upset
        return receipts.rejection(refusal)
    same = (books.amendment.entries, books.amendment.proposals) == (before.entries, before.proposals)
    return receipts.unchanged(told) if same else told


def _enter(clerk: Clerk, events: Sequence[Event], told_at: datetime) -> _Told:
    """Refuses with the faults of every event. Whatever could still be refused in its repair is repaired here."""
    told, faults = [], list[Fault]()
    for event in events:
        try:
            told.append(clerk.enter(event, told_at))
        except Refusal as refusal:
            faults += refusal.faults
    if faults:
        raise Refusal(*faults)
    if not _needs_no_roster(list(events)) and clerk.books.amendment.is_version:
        clerk.extend()
        try:
            clerk.settle()
        except Refusal as refusal:  # a pin that cannot be kept
            place = next((event.place for event in events if event.type == "assign"), "")
            raise Refusal(*(Fault(fault.place or place, fault.message) for fault in refusal.faults)) from None
    return told


def _finish(clerk: Clerk, files: list[_Told], *, dry_run: bool = False) -> list[Receipt]:
    clerk.extend()  # so that no repair calls on someone who is away until further notice
    clerk.settle()
    clerk.books.amendment.notices += messages.to_scheduler(clerk.books, clerk.effects)
    shared = receipts.of_amendment(clerk.books, clerk.effects)
    return [receipts.headed(shared, told, others=len(files) - 1, dry_run=dry_run) for told in files]


def _commit(desk: Desk, books: Books, author: str, kind: str = "events") -> None:
    new = [entry for entry in books.amendment.entries.values() if entry.version == books.amendment.version]
    authors = ", ".join(dict.fromkeys(entry.event.by or author for entry in new)) or author
    desk.commit(books, kind, authors, wording.summary(books.department, new) or "A proposal was renewed")
