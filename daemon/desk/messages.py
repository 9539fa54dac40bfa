"""The notices that go into the outbox together with a change."""

import hashlib
from collections import defaultdict
from datetime import datetime

from daemon.desk import wording
from daemon.desk.books import Books
from daemon.desk.effects import Effects
from planner.department import Department
from planner.periods import Period
from planner.refusal import Refusal
from planner.roster import Assignment
from replanner.differences import given, taken
from store.database.proposals import ProposedRepair
from store.database.tables import NoticeRow


def alert(at: datetime, subject: str, body: str, key: str | None = None) -> NoticeRow:
    return NoticeRow(at=at, kind="alert", subject=subject, body=body, key=key)


def bad_edit(at: datetime, refusal: Refusal, edition: int) -> NoticeRow:
    body = f"The last good settings and tables stay in force until this is put right.\n{refusal}"
    return alert(at, "An edit was refused", body, f"edit {edition} {hashlib.sha256(body.encode()).hexdigest()}")


def to_people(books: Books) -> list[NoticeRow]:
    """One message to each person whose duties are new or have changed. Duties that are over are no news."""
    amendment, changes = books.amendment, books.net_changes(published=True)
    new = [p.period for p in books.plannings(books.ahead, published=True) if p.made_in == amendment.version]
    moved = [seat.change for seat in amendment.changes if seat.change.before == seat.change.after]
    unconfirmed = books.unconfirmed(books.ahead) if changes else set()
    news = {
        "You are on": given(changes).union(*(books.roster(period).assignments for period in new)),
        "You are no longer on": taken(changes),
        "There are new hours for": given(moved),
    }
    lines: defaultdict[str, list[str]] = defaultdict(list)
    for words, duties in news.items():
        ahead = {slot for slot in {duty[:2] for duty in duties} if not books.is_over(*slot)}
        for duty in sorted(duty for duty in duties if duty[:2] in ahead):
            lines[duty.person].append(
                f"{words} {timed(books.department, duty)}.{' Please confirm.' * (duty in unconfirmed)}"
            )
    subject = f"Your duties from {Period(new[0].first, new[-1].last)}" if new else "Your duties have changed"
    return [
        NoticeRow(at=books.now, kind="change", person=person, subject=subject, body="\n".join(own))
        for person, own in sorted(lines.items())
    ]


def timed(department: Department, duty: Assignment) -> str:
    times = department.times(duty.day, duty.duty) or ()
    hours = " to ".join(f"{moment.astimezone(department.zone):%H:%M}" for moment in times)
    return wording.duty_on(duty.day, duty.duty) + f", {hours}" * bool(hours)


def proposal_lines(department: Department, proposal: ProposedRepair) -> list[str]:
    title = f"Proposal {proposal.number} waits for `approve` or `reject` ({proposal.cause}):"
    return wording.listed(title, (wording.change(department, change) for change in proposal.changes))


def to_scheduler(books: Books, effects: Effects) -> list[NoticeRow]:
    """One alert, if the change leaves something to decide or to put right."""
    department, waiting = books.department, [p for p in books.amendment.proposals.values() if p.state == "waiting"]
    open_duties = (line for _, duty in sorted(effects.open.items()) for line in wording.open_duty(department, duty))
    lines = [
        *wording.listed("Open:", open_duties),
        *wording.listed("Rules that are now broken:", (breach.text for breach in effects.breaches)),
        *(line for proposal in waiting for line in proposal_lines(department, proposal)),
    ]
    subject = "A proposal is waiting" if waiting else "A duty is open" if effects.open else "A rule is broken"
    return [alert(books.now, subject, "\n".join(lines))] if lines else []
