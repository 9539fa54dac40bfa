"""Alerts for the scheduler, and reminders of what is left undone. They wait in the outbox for delivery."""

from collections.abc import Iterator
from datetime import timedelta

from daemon.desk import messages, views, wording
from daemon.desk.books import Books
from daemon.desk.desk import Desk
from daemon.desk.results import Attention
from planner.wording import counted
from store.database import versions
from store.database.tables import NoticeRow

GRACE = timedelta(hours=1)  # between telling of something and raising it again


def alert(desk: Desk, subject: str, body: str, *, key: str | None = None) -> None:
    """One with a `key` is raised only once."""
    with desk.database.writing() as session:
        versions.add_notices(session, [messages.alert(desk.now(), subject, body, key)])


def raise_reminders(desk: Desk) -> int:
    """Each thing is raised once a day, however often this is called. Says how many reminders are new."""
    books = desk.books()
    due = {f"reminder {books.today} {key}": rest for key, *rest in _reminders(books, views.attention(desk))}
    known = versions.raised(desk.database, list(due))
    new = [
        NoticeRow(at=books.now, kind="reminder", person=person, subject=subject, body=body, key=key)
        for key, (person, subject, body) in due.items()
        if key not in known
    ]
    if new:
        with desk.database.writing() as session:
            versions.add_notices(session, new)
    return len(new)


def _reminders(books: Books, attention: Attention) -> Iterator[tuple[str, str, str, str]]:
    """A key, the person (empty for the scheduler), the subject and the body."""
    department, recent = (
        books.department,
        {v.number for v in versions.newest(books.database, limit=500) if books.now - v.at < GRACE},
    )
    fresh = {seat.change[:2] for seat in books.changes(books.ahead) if seat.version in recent}
    for duty in (duty for duty in attention.unconfirmed if duty[:2] not in fresh):
        what, name = messages.timed(department, duty), wording.who(department, duty.person)
        key = f"{duty.day} {duty.duty} {duty.person}"
        yield f"confirm {key}", duty.person, "Please confirm a duty", f"You are on {what}. Please confirm or decline."
        yield f"unconfirmed {key}", "", "A change is unconfirmed", f"{name} has not confirmed {what}."
    if slots := [slot for slot in attention.open if slot not in fresh]:
        lines = wording.listed("Open:", (wording.duty_on(*slot) for slot in slots), wording.MOST_LINES)
        yield "open", "", f"{counted(len(slots), 'duty is', 'duties are')} open", "\n".join(lines)
    for proposal in (proposal for proposal in attention.proposals if books.now - proposal.at >= GRACE):
        yield f"proposal {proposal.id}", "", "A proposal is waiting", proposal.text
    for entry in books.open_ended():
        if department.day_at(entry.told_at) < books.today and entry.start <= books.now:
            body = f"{wording.told(department, entry)}, so far. Send a `return` once the first day back is known."
            yield f"away {entry.event.person}", "", f"Is {wording.who(department, entry.event.person)} back?", body
