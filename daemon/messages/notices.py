"""The notices that go into the outbox together with a change."""

import hashlib
from collections import defaultdict

from daemon.messages import lines
from daemon.results import Notice
from planner.domain import Message, Period, Refusal, joined
from replanner.differences import given, taken
from replanner.record import RosterState, net_changes

PROPOSAL_WAITING = Message("subject.proposal", "A proposal is waiting")


def bad_edit(refusal: Refusal, revision: int) -> Notice:
    head = Message("edit.refused", "The last good settings and tables stay in force until this is put right.")
    body, subject = joined([head, *lines.faults(refusal)]), Message("subject.bad-edit", "An edit was refused")
    return Notice("alert", subject, body, key=f"edit {revision} {hashlib.sha256(body.encode()).hexdigest()}")


def rejected(body: str, key: str | None = None) -> Notice:
    return Notice("alert", Message("subject.rejected", "A file was rejected"), body, key=key)


def to_people(state: RosterState) -> list[Notice]:
    """One notice to each person whose duties are new or have changed. Duties that are over are no news."""
    changes = net_changes(state, published=True)
    new = [one.period for one in state.periods(state.ahead, published=True) if one.made_in == state.next_version]
    moved = [seat.change for seat in state.pending.seats if seat.change.before == seat.change.after]
    unconfirmed = state.unconfirmed(state.ahead) if changes else set()
    news = {
        ("news.on", "You are on {duty}."): given(changes).union(*(state.roster(period).assignments for period in new)),
        ("news.off", "You are no longer on {duty}."): taken(changes),
        ("news.hours", "There are new hours for {duty}."): given(moved),
    }
    own, ask = defaultdict[str, list[str]](list), Message("news.confirm", "Please confirm.")
    for words, duties in news.items():
        ahead = {slot for slot in {duty[:2] for duty in duties} if not state.is_over(*slot)}
        for duty in sorted(duty for duty in duties if duty[:2] in ahead):
            line = Message(*words, duty=lines.timed(state.department, duty))
            own[duty.person].append(joined([line, ask], " ") if duty in unconfirmed else line)
    subject = Message("subject.changed", "Your duties have changed")
    if new:
        subject = Message("subject.published", "Your duties from {days}", days=Period(new[0].first, new[-1].last))
    return [Notice("change", subject, joined(body), person) for person, body in sorted(own.items())]


def to_scheduler(state: RosterState) -> list[Notice]:
    """One alert, if the change leaves something to decide or to put right."""
    department, report = state.department, state.report
    waiting = [proposal for proposal in state.pending.proposals.values() if proposal.state == "waiting"]
    body = [
        *lines.open_duties(
            line for _, duty in sorted(report.open.items()) for line in lines.open_duty(department, duty)
        ),
        *lines.newly_broken(breach.text for breach in report.breaches),
        *(line for proposal in waiting for line in lines.proposal_lines(department, proposal)),
    ]
    subject = ("subject.open", "A duty is open") if report.open else ("subject.broken", "A rule is broken")
    return [Notice("alert", PROPOSAL_WAITING if waiting else Message(*subject), joined(body))] if body else []
