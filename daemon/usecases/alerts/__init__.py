"""Alerts for the scheduler, and reminders of what is left undone. They wait in the outbox for delivery."""

from collections.abc import Iterator
from datetime import timedelta

from daemon.messages import lines, notices
from daemon.queries import rosters
from daemon.queries.substitutes import risk
from daemon.results import Notice
from daemon.state import Snapshot, Workspace, transaction
from planner.domain import DAY, Message, Period, counting, joined
from replanner.record import duty_on, who
from replanner.record.describing import told
from store.database import versions

GRACE = timedelta(hours=1)  # between telling of something and raising it again
DAYS_AT_RISK = 7


def alert(workspace: Workspace, subject: str, body: str, *, key: str | None = None) -> None:
    """One with a `key` is raised only once."""
    transaction.post(workspace, [Notice("alert", subject, body, key=key)])


def warn_of_risk(workspace: Workspace) -> str:
    """Alerts the scheduler to the next week's duties that one sick call would leave open. Says how many there are."""
    snapshot = workspace.snapshot()
    week = Period(snapshot.today, snapshot.today + DAY * DAYS_AT_RISK)
    is_owed = any(rule.level == "cover" for rule in snapshot.department.rules)  # or else a gap is only a cost
    if not is_owed or not any(slot.day in week for slot in rosters.attention(snapshot).no_substitute):
        return "0"
    found = risk.risk(snapshot, workspace.solver, snapshot.periods(week, published=True), week)
    if uncovered := [one for one in found.duties if one.cover == "open"]:
        single, several = (
            "{count} duty in the next week has no cover left",
            "{count} duties in the next week have no cover left",
        )
        days = (one for one in found.days if any(duty.day == one.day for duty in uncovered))
        body = joined(
            joined([Message("risk.day", "{day:%a} {day}", day=one.day), *one.duties, one.missing, one.help, ""])
            for one in days
        )
        alert(
            workspace, counting("subject.no-cover", len(uncovered), single, several), body, key=f"risk {snapshot.today}"
        )
    return str(len(uncovered))


def raise_reminders(workspace: Workspace) -> int:
    """Each thing is raised once a day, however often this is called. Says how many reminders are new."""
    snapshot = workspace.snapshot()
    due = {f"reminder {snapshot.today} {key}": rest for key, *rest in _reminders(snapshot)}
    known = versions.raised(snapshot.database, list(due))
    if new := [
        Notice("reminder", subject, body, to, key) for key, (subject, body, to) in due.items() if key not in known
    ]:
        transaction.post(workspace, new)
    return len(new)


def _reminders(snapshot: Snapshot) -> Iterator[tuple[str, str, str, str]]:
    """A key, the subject, the body and the person (empty for the scheduler)."""
    department, now, attention = snapshot.department, snapshot.now, rosters.attention(snapshot)
    recent = {
        version.number for version in versions.newest(snapshot.database, limit=500) if abs(now - version.at) < GRACE
    }
    fresh = {seat.change[:2] for seat in snapshot.seat_changes(snapshot.ahead) if seat.version in recent}
    for duty in (duty for duty in attention.unconfirmed if duty[:2] not in fresh):
        what, person, key = (
            lines.timed(department, duty, snapshot.stretches(duty)),
            who(department, duty.person),
            " ".join(map(str, duty)),
        )
        body = Message("reminder.confirm", "You are on {duty}. Please confirm or decline.", duty=what)
        yield f"confirm {key}", Message("subject.confirm", "Please confirm a duty"), body, duty.person
        body = Message("reminder.unconfirmed", "{person} has not confirmed {duty}.", person=person, duty=what)
        yield f"unconfirmed {key}", Message("subject.unconfirmed", "A change is unconfirmed"), body, ""
    if slots := [slot for slot in attention.open if slot not in fresh]:
        subject = counting("subject.still-open", len(slots), "{count} duty is open", "{count} duties are open")
        yield "open", subject, joined(lines.open_duties((duty_on(*slot) for slot in slots), lines.MOST_LINES)), ""
    for proposal in (proposal for proposal in attention.proposals if abs(now - proposal.at) >= GRACE):
        yield f"proposal {proposal.id}", notices.PROPOSAL_WAITING, proposal.text, ""
    for record in snapshot.open_ended():
        if department.day_at(record.told_at) != snapshot.today and record.start <= now:
            subject = Message("subject.back", "Is {person} back?", person=who(department, record.event.person))
            words = "{event}, so far. Send a `return` once the first day back is known."
            yield (
                f"away {record.event.person}",
                subject,
                Message("reminder.away", words, event=told(department, record)),
                "",
            )
