"""The roster as exports, the status and the pages show it, with who is away and what needs attention."""

from collections import Counter
from dataclasses import replace
from datetime import date

from daemon.messages.lines import proposal_lines
from daemon.results import Attention, Away, Proposal, RosterView
from daemon.state import Snapshot, derived_tables
from planner.domain import Assignment, Period, Roster, Seat, Slot, joined
from planner.domain.seats import split_seats
from planner.model import open_duties
from replanner.differences import differences, given, is_placement, taken
from replanner.events.away.doubts import is_questioned
from replanner.record import EventRecord, SeatChange, in_force, pins_for_planning, situation_of
from replanner.settling.recording import gaps_ahead
from store.database import events, versions


def roster(snapshot: Snapshot, span: Period | None = None, *, draft: bool = False) -> RosterView:
    """The published periods, or the drafts, that overlap these days. Each comes whole."""
    periods = snapshot.periods(span, published=not draft)
    if not periods:
        return RosterView(snapshot.department, (), draft, 0, None, Roster())
    rosters, open_slots, changed = [], list[Slot](), dict[Assignment, str]()
    dropped = set[Assignment]()
    for planned in periods:
        rosters.append(snapshot.roster(planned.period))
        open_slots += (
            open_duties(situation_of(snapshot, [planned.period]))
            if draft
            else derived_tables.gaps(snapshot.cache, snapshot, planned).open
        )
        known = (trail.change for trail in snapshot.trails(planned.period))
        for day, duty, before, after in differences(snapshot.first_roster(planned), rosters[-1], known):
            changed |= {Assignment(day, duty, after): before} if after else {}
            dropped |= set() if after or Slot(day, duty) in open_slots else {Assignment(day, duty, before)}
        for seat in split_seats(snapshot.department.times, rosters[-1]):
            changed = _in_place_of(seat, snapshot.first_roster(planned)) | changed
    days, whole = Period(periods[0].period.first, periods[-1].period.last), Roster.joined(rosters)
    changes = [seat for seat in snapshot.seat_changes(days) if seat.published and not draft]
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
        sequence=dict(Counter(duty for change in changes for duty in _concerned(change))),
        not_yet_told=frozenset() if draft else not_yet_told(snapshot, days),
        dropped=frozenset(duty for duty in dropped if not draft and not is_placement(snapshot.department, duty.duty)),
        had={duty: one.was.stretches_of(duty.person) if one.was else [] for one in changes for duty in _concerned(one)},
    )


def _in_place_of(seat: Seat, published: Roster) -> dict[Assignment, str]:
    """For those who have a part of the seat, and were not published for it."""
    duties = [Assignment(*seat.slot, person) for person in seat.people]
    first = next((duty.person for duty in duties if duty in published.assignments), "")
    return {duty: first for duty in duties if duty not in published.assignments}


def _concerned(seat: SeatChange) -> set[Assignment]:
    """Those whose calendar entry it changes."""
    if not (seat.was and seat.now):
        return given([seat.change]) | taken([seat.change])
    people = (
        one for one in {*seat.was.people, *seat.now.people} if seat.was.stretches_of(one) != seat.now.stretches_of(one)
    )
    return {Assignment(*seat.now.slot, person) for person in people}


def not_yet_told(snapshot: Snapshot, days: Period) -> frozenset[Assignment]:
    """Duties to come that someone has gained, with no notice delivered and no `confirm`. Who swaps knows of it."""
    gained = {duty: one for duty, one in snapshot.gained(days).items() if not snapshot.is_over(duty.day, duty.duty)}
    swaps = (one for one in snapshot.events(days) if one.event.type == "swap") if gained else ()
    agreed = {(duty, one.version) for one in swaps for duty in in_force.gives(one)}
    reached = versions.notified(snapshot.database, {one.version for one in gained.values()})
    return frozenset(
        duty
        for duty, one in gained.items()
        if (duty, one.version) not in agreed
        and (duty.person, one.version) not in reached
        and not is_placement(snapshot.department, duty.duty)
    )


def pins(snapshot: Snapshot, period: Period) -> list[EventRecord]:
    """The `assign` events that pin a duty on these days, by day. One that has given way pins nothing."""
    waiting = () if snapshot.periods(period) else pins_for_planning(snapshot, period)
    pinned = situation_of(snapshot, [period], new_pins=waiting).facts.pins
    found = (one for duty, one in in_force.given_by_hand(snapshot.events(period)).items() if duty in pinned)
    return sorted((one for one in found if one.event.type == "assign"), key=lambda one: (one.start, one.number))


def away(snapshot: Snapshot, span: Period, *, void: bool = False) -> tuple[Away, ...]:
    """The absences that events have told of. Leave is in the department's requests.

    With `void`, those too that a return has left nothing of.
    """
    told = (one for one in snapshot.events(span) if one.is_absence and (void or one.start < one.end))
    found = (_away(snapshot, record) for record in told)
    return tuple(one for one in found if span.overlaps(Period(one.first, one.last)))


def days_away(snapshot: Snapshot, span: Period, *, leave: bool = True) -> frozenset[tuple[str, date]]:
    """By person and day. Leave and every kind of absence alike, so that the one cannot be told from the other."""
    days, requests = span.days, snapshot.department.requests if leave else {}
    granted = {(request.person, day) for day in days for request in requests.get(day, ()) if request.kind == "away"}
    told = {(one.person, day) for one in away(snapshot, span) for day in days if one.first <= day <= one.last}
    return frozenset(granted | told)


def _away(snapshot: Snapshot, record: EventRecord) -> Away:
    days = record.days(snapshot.department)
    questioned = is_questioned(snapshot, record)
    return Away(record.id, record.event.person, days.first, days.last, record.open_ended, record.start, questioned)


def proposals(snapshot: Snapshot) -> tuple[Proposal, ...]:
    held = [edit for edit in [snapshot.held_edit] if edit and edit.state == "waiting"]
    return tuple(Proposal(str(edit.number), edit.at, edit.cause, (), edit.text) for edit in held) + tuple(
        Proposal(str(p.number), p.at, p.cause, p.changes, joined(proposal_lines(snapshot.department, p)))
        for p in snapshot.waiting_proposals()
        if not all(snapshot.is_over(change.day, change.duty) for change in p.changes)
    )


def attention(snapshot: Snapshot) -> Attention:
    gaps = [
        derived_tables.gaps(snapshot.cache, snapshot, planned)
        for planned in snapshot.periods(snapshot.ahead, published=True)
    ]
    published = Roster.joined(snapshot.roster(one.period) for one in snapshot.periods(snapshot.ahead, published=True))
    whole = [slot for one in gaps for slot in one.open if not snapshot.is_over(*slot)]
    doubted = (_away(snapshot, one) for one in events.doubted(snapshot.database) if one.version <= snapshot.version)
    return Attention(
        open=tuple(sorted([*whole, *(seat.slot for seat, _ in gaps_ahead(snapshot, published))], key=lambda s: s.day)),
        unconfirmed=tuple(sorted(snapshot.unconfirmed(snapshot.ahead))),
        still_away=tuple(_away(snapshot, record) for record in snapshot.open_ended()),
        proposals=proposals(snapshot),
        no_substitute=tuple(slot for one in gaps for slot in one.no_substitute if not snapshot.is_over(*slot)),
        not_yet_told=tuple(sorted(not_yet_told(snapshot, snapshot.ahead))),
        questioned=tuple(one for one in doubted if one.questioned),
    )
