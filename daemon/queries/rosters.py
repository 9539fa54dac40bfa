"""The roster as exports, the status and the pages show it, with who is away and what needs attention."""

from collections import Counter
from dataclasses import replace
from datetime import date

from daemon.messages.lines import proposal_lines
from daemon.results import Attention, Away, Proposal, RosterView
from daemon.state import Snapshot, derived_tables
from planner.domain import Assignment, Period, Roster, Slot, joined
from planner.model import open_duties
from replanner.differences import differences, given, taken
from replanner.record import EventRecord, in_force, named, situation_of
from store.database import versions


def roster(snapshot: Snapshot, span: Period | None = None, *, draft: bool = False) -> RosterView:
    """The published periods, or the drafts, that overlap these days. Each comes whole."""
    periods = snapshot.periods(span, published=not draft)
    if not periods:
        return RosterView(snapshot.department, (), draft, 0, None, Roster())
    rosters, open_slots, changed = [], list[Slot](), dict[Assignment, str]()
    for planned in periods:
        rosters.append(snapshot.roster(planned.period))
        open_slots += (
            open_duties(situation_of(snapshot, [planned.period]))
            if draft
            else derived_tables.gaps(snapshot.cache, snapshot, planned).open
        )
        for day, duty, before, after in differences(snapshot.first_roster(planned), rosters[-1]):
            changed |= {Assignment(day, duty, after): before} if after else {}
    days, whole = Period(periods[0].period.first, periods[-1].period.last), Roster.joined(rosters)
    changes = [[seat.change] for seat in snapshot.seat_changes(days) if seat.published and not draft]
    version = max(planned.version for planned in periods)
    by_hand = in_force.given_by_hand(snapshot.events(days))
    view = RosterView(snapshot.department, tuple(p.period for p in periods), draft, version, None, whole)
    return replace(
        view,
        at=versions.time_of(snapshot.database, version),
        open=tuple(open_slots),
        changed=changed,
        unconfirmed=frozenset(snapshot.unconfirmed(days)),
        pins=whole.assignments & {duty for duty, record in by_hand.items() if draft or record.event.type == "assign"},
        sequence=dict(Counter(duty for change in changes for duty in given(change) | taken(change))),
    )


def pins(snapshot: Snapshot, period: Period) -> list[EventRecord]:
    """The `assign` events in force on these days, by day."""
    found = (one for one in snapshot.events(period) if one.event.type == "assign" and named(one.event).day in period)
    return sorted(found, key=lambda record: record.start)


def away(snapshot: Snapshot, span: Period) -> tuple[Away, ...]:
    """The absences that events have told of. Leave is in the department's requests."""
    found = (
        _away(snapshot, record) for record in snapshot.events(span) if record.is_absence and record.start < record.end
    )
    return tuple(one for one in found if span.overlaps(Period(one.first, one.last)))


def days_away(snapshot: Snapshot, span: Period, *, leave: bool = True) -> frozenset[tuple[str, date]]:
    """By person and day. Leave and every kind of absence alike, so that the one cannot be told from the other."""
    days, requests = span.days, snapshot.department.requests if leave else {}
    granted = {(request.person, day) for day in days for request in requests.get(day, ()) if request.kind == "away"}
    told = {(one.person, day) for one in away(snapshot, span) for day in days if one.first <= day <= one.last}
    return frozenset(granted | told)


def _away(snapshot: Snapshot, record: EventRecord) -> Away:
    days = record.days(snapshot.department)
    return Away(record.id, record.event.person, days.first, days.last, record.open_ended)


def proposals(snapshot: Snapshot) -> tuple[Proposal, ...]:
    return tuple(
        Proposal(str(p.number), p.at, p.cause, p.changes, joined(proposal_lines(snapshot.department, p)))
        for p in snapshot.waiting_proposals()
        if not all(snapshot.is_over(change.day, change.duty) for change in p.changes)
    )


def attention(snapshot: Snapshot) -> Attention:
    gaps = [
        derived_tables.gaps(snapshot.cache, snapshot, planned)
        for planned in snapshot.periods(snapshot.ahead, published=True)
    ]
    return Attention(
        open=tuple(slot for one in gaps for slot in one.open if not snapshot.is_over(*slot)),
        unconfirmed=tuple(sorted(snapshot.unconfirmed(snapshot.ahead))),
        still_away=tuple(_away(snapshot, record) for record in snapshot.open_ended()),
        proposals=proposals(snapshot),
        no_substitute=tuple(slot for one in gaps for slot in one.no_substitute if not snapshot.is_over(*slot)),
    )
