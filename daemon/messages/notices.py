"""The notices that go into the outbox together with a change."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator

from daemon.messages import lines
from daemon.results import Notice
from planner.domain import Assignment, Message, Period, Refusal, Roster, Seat, Stretch, joined
from planner.domain.seats import seats
from planner.model import Department
from replanner.differences import given
from replanner.record import RosterState, net_changes, net_seats
from replanner.results import Move
from replanner.workplaces.moves import moves, span_of

PROPOSAL_WAITING = Message("subject.proposal", "A proposal is waiting")
_NEWS = {
    "news.on": "You are on {duty}.",
    "news.off": "You are no longer on {duty}.",
    "news.hours": "There are new hours for {duty}.",
}


def bad_edit(refusal: Refusal, revision: int) -> Notice:
    head = Message("edit.refused", "The last good settings and tables stay in force until this is put right.")
    body, subject = joined([head, *lines.faults(refusal)]), Message("subject.bad-edit", "An edit was refused")
    return Notice("alert", subject, body, key=f"edit {revision} {hashlib.sha256(body.encode()).hexdigest()}")


def rejected(body: str, key: str | None = None) -> Notice:
    return Notice("alert", Message("subject.rejected", "A file was rejected"), body, key=key)


def to_people(state: RosterState) -> list[Notice]:
    """One notice to each person whose duties are new or have changed. Duties that are over are no news."""
    new = [one.period for one in state.periods(state.ahead, published=True) if one.made_in == state.next_version]
    department, pairs = state.department, net_seats(state)
    of_duties = [pair for pair in pairs if not department.is_workplace(pair[0].duty)]
    news = sorted(_news(state, new, of_duties), key=lambda item: ([*_NEWS].index(item[0]), item[1]))
    unconfirmed = set() if new else state.unconfirmed_among([duty for _, duty, _ in news])
    own, ask = defaultdict[str, list[str]](list), Message("news.confirm", "Please confirm.")
    for code, duty, stretches in news:
        line = Message(code, _NEWS[code], duty=lines.timed(state.department, duty, stretches))
        own[duty.person].append(joined([line, ask], " ") if duty in unconfirmed else line)
    subject = Message("subject.changed", "Your duties have changed")
    if new:
        subject = Message("subject.published", "Your duties from {days}", days=Period(new[0].first, new[-1].last))
    subjects = dict.fromkeys(own, subject)
    for move in (one for one in moves(department, pairs) if span_of(department, one)[1] > state.now):
        own[move.person].append(_moved(department, move))
    moved = Message("subject.moved", "Your workplace has changed")
    return [Notice("change", subjects.get(person, moved), joined(body), person) for person, body in sorted(own.items())]


def _moved(department: Department, move: Move) -> str:
    place = lines.workplace(department, move)
    if move.before and move.after:
        return Message("news.moved", "You work in {place}, in place of {before}.", place=place, before=move.before)
    if move.after:
        return Message("news.placed", "You work in {place}.", place=place)
    return Message("news.unplaced", "You are no longer in {place}.", place=place)


def _news(
    state: RosterState, published: list[Period], changed: list[tuple[Seat, Seat]]
) -> Iterator[tuple[str, Assignment, list[Stretch]]]:
    """Each with its code, and the person's stretches of the duty."""
    times, pairs = state.department.times, list(changed)
    for seat in seats(times, Roster.joined(map(state.roster, published))):
        pairs.append((seat.held_by(), seat))
    own: defaultdict[Assignment, tuple[list[Stretch], list[Stretch]]] = defaultdict(lambda: ([], []))
    for pair in pairs:
        for side, seat in enumerate(pair):
            for one in (one for one in seat.timeline if one.counts):
                own[Assignment(*seat.slot, one.person)][side].append((one.start, one.end))
    for duty, (before, after) in own.items():
        had, has = ([one for one in stretches if one[1] > state.now] for stretches in (before, after))
        if has and had != has:
            yield "news.hours" if had else "news.on", duty, has
        elif had and not has:
            worked = max((end for _, end in after), default=had[0][0])
            yield "news.off", duty, [(max(start, worked), end) for start, end in had]
    for change in net_changes(state, published=True):
        if change.before and not times(change.day, change.duty) and not state.is_over(change.day, change.duty):
            yield "news.off", Assignment(*change[:3]), []
    moved = [one.change for one in state.pending.seats if one.change.before == one.change.after and not one.was]
    for duty in (duty for duty in given(moved) if not state.is_over(duty.day, duty.duty)):
        has = state.stretches(duty)
        yield "news.hours" if has else "news.off", duty, has


def to_scheduler(state: RosterState) -> list[Notice]:
    """One alert, if the change leaves something to decide or to put right."""
    department, report = state.department, state.report
    waiting = [proposal for proposal in state.pending.proposals.values() if proposal.state == "waiting"]
    swapped = any(record.event.type == "swap" for record in state.pending.events.values())  # with no scheduler by
    broken = [breach for breach in (*report.breaches, *(report.bent if swapped else ())) if not breach.short]
    body = [
        *lines.open_duties(
            line for _, duty in sorted(report.open.items()) for line in lines.open_duty(department, duty)
        ),
        *lines.short(dict.fromkeys(breach.text for breach in report.breaches if breach.short)),
        *lines.newly_broken(breach.text for breach in broken),
        *(line for proposal in waiting for line in lines.proposal_lines(department, proposal)),
        *(doubts := _with_code(report.warnings, "doubt.")),
        *(cautions := _with_code(report.warnings, "leave.")),
    ]
    subjects = {
        PROPOSAL_WAITING: waiting,
        Message("subject.open", "A duty is open"): report.open,
        Message("subject.doubt", "A date needs checking"): doubts,
        Message("subject.short", "A workplace is short"): any(breach.short for breach in report.breaches),
        Message("subject.broken", "A rule is broken"): broken,
        Message("subject.leave", "Some leave needs a look"): cautions,
    }
    return [Notice("alert", subject, joined(body)) for subject, cause in subjects.items() if cause][:1]


def _with_code(messages: Iterable[str], prefix: str) -> list[str]:
    return [one for one in dict.fromkeys(messages) if isinstance(one, Message) and one.code.startswith(prefix)]
