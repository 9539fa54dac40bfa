"""What the secretary hears on the phone: that someone is away or back, and what a substitute has answered."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from sqlmodel import SQLModel

from daemon.queries import rosters, substitutes
from daemon.results import Receipt
from daemon.state import Snapshot, Workspace
from daemon.usecases.edits import changing
from daemon.usecases.events import Check, apply_events, cancel, fields_of, tell
from planner.domain import DAY, Assignment, Period, Stretch, refused
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.record import EventRecord, duty_on, named, who
from store.reading.events import event_from

SLIP_WITHIN = timedelta(minutes=15)  # a yes that is followed so soon by a no was never one, and earns no hours


def report_absence(
    workspace: Workspace,
    person: str,
    start: date | datetime,
    last: date | None,
    *,
    ill: bool,
    author: str,
    check: Check | None = None,
) -> Receipt:
    """`start` is the first day, or the moment. With no last day, an illness lasts until a return."""
    check_order(workspace.snapshot(), start, last)
    fields = {"type": "illness" if ill else "absence", "person": person, "from": start, "to": last}
    return tell(workspace, fields, author=author, check=check)


def report_sick(
    workspace: Workspace,
    person: str,
    start: date | datetime,
    last: date | None,
    *,
    author: str,
    check: Check | None = None,
) -> Receipt:
    """A call that someone is ill from about now. If that is known already, it corrects the last day."""
    with changing(workspace) as snapshot:
        moment = start if isinstance(start, datetime) else snapshot.department.moment(start)
        moment = snapshot.now if start == snapshot.today else moment
        day = snapshot.department.day_at(moment)
        told = (one for one in snapshot.events(Period(day, day), person) if one.event.type == "illness")
        known = [one for one in told if one.start <= moment < one.end]
        if known and last:
            check_order(snapshot, start, last)
            corrections = ({"type": "amend", "event": one.id, "to": last} for one in known)
            return tell(workspace, *corrections, author=author, check=check)
        start = next((first_of(snapshot, one) for one in known if one.open_ended), start)
        return report_absence(workspace, person, start, last, ill=True, author=author, check=check)


def correct_absence(
    workspace: Workspace,
    event_id: str,
    start: date | datetime | None,
    last: date | None,
    *,
    author: str,
    check: Check | None = None,
) -> Receipt:
    """An end that is None, or as it is on record, stays as it is. So this vouches for nothing."""
    with changing(workspace) as snapshot:
        absence = absence_on_record(snapshot, event_id)
        check_order(snapshot, start or absence.start, last or _last_of(snapshot, absence))
        start = None if start == first_of(snapshot, absence) else start
        last = None if last == _last_of(snapshot, absence) else last
        if not start and not last:
            raise refused("", "absence.same", "Those are the dates on record. Change the first day or the last.")
        fields = {"type": "amend", "event": event_id, "from": start, "to": last}
        return tell(workspace, fields, author=author, check=check)


def vouch_for(workspace: Workspace, event_id: str, *, author: str, check: Check | None = None) -> Receipt:
    """A questioned absence is right as it stands, so the duties within it were missed."""
    with changing(workspace) as snapshot:
        start = first_of(snapshot, absence_on_record(snapshot, event_id))
        return tell(workspace, {"type": "amend", "event": event_id, "from": start}, author=author, check=check)


def absence_on_record(snapshot: Snapshot, event_id: str) -> EventRecord:
    if (record := snapshot.event(event_id)) and record.is_absence and record.in_force:
        return record
    raise refused("", "absence.gone", "That absence is no longer on record. It may have been taken back already.")


def first_of(snapshot: Snapshot, absence: EventRecord) -> date | datetime:
    """Its start as it was told: a day, or a moment."""
    return absence.corrected.start or snapshot.department.day_at(absence.start)


def _last_of(snapshot: Snapshot, absence: EventRecord) -> date | None:
    return None if absence.open_ended else absence.days(snapshot.department).last


def check_order(snapshot: Snapshot, start: date | datetime, last: date | None) -> None:
    first = snapshot.department.day_at(start) if isinstance(start, datetime) else start
    if last and not isinstance(last, datetime) and last < first:
        words = "The last day, {day}, is before the first, {first}. Check both."
        raise refused("", "absence.ends-first", words, day=last, first=first)


def report_return(workspace: Workspace, person: str, day: date, *, author: str, check: Check | None = None) -> Receipt:
    receipt = tell(workspace, {"type": "return", "person": person, "from": day}, author=author, check=check)
    if receipt.status == "unchanged":
        words = "{person} has no sick call that a return on {day} would end."
        raise refused("", "return.needless", words, person=who(workspace.snapshot().department, person), day=day)
    return receipt


def take_back(workspace: Workspace, event_id: str, *, author: str, check: Check | None = None) -> tuple[str, Receipt]:
    """Says whose it was. Absences only: to cancel any other event is for the scheduler."""
    with changing(workspace) as snapshot:
        person = absence_on_record(snapshot, event_id).event.person
        return person, cancel(workspace, event_id, author=author, check=check)


def record_answer(workspace: Workspace, duty: Assignment, *, accepted: bool, author: str) -> Receipt:
    with changing(workspace) as snapshot:
        check_still_held(snapshot, duty)
        cancels = ({"type": "cancel", "event": one.id} for one in ([] if accepted else slips(snapshot, duty)))
        answer = {"type": "confirm" if accepted else "decline", **fields_of(duty)}
        return tell(workspace, *cancels, answer, author=author)


def slips(snapshot: Snapshot, duty: Assignment) -> list[EventRecord]:
    """The confirmations that a no would still take back."""
    told = (one for one in snapshot.events(Period(duty.day, duty.day), duty.person) if one.event.type == "confirm")
    return [one for one in told if named(one.event) == duty and snapshot.now - one.told_at <= SLIP_WITHIN]


def fill(
    workspace: Workspace,
    duty: Assignment,
    *,
    author: str,
    dry_run: bool = False,
    also: Sequence[SQLModel] = (),
    check: Check | None = None,
) -> Receipt:
    """Someone who is on no list has said yes to an open seat: a locum, or a colleague who has rung back."""
    with changing(workspace, dry_run=dry_run) as snapshot:
        check_still_held(snapshot, seat := duty._replace(person=""))
        if snapshot.has_time_left(duty):
            said = {"person": who(snapshot.department, duty.person), "duty": duty_on(duty.day, duty.duty)}
            raise refused("", "cover.on-it", "{person} is on {duty} already. Choose someone else.", **said)
        _check_not_away(snapshot, duty, rest := _rest_of(snapshot, seat))
        assign = {"type": "assign", **fields_of(duty, rest or (None, None))}
        told = [
            event_from(one, snapshot.inputs, snapshot.today) for one in (assign, {"type": "confirm", **fields_of(duty)})
        ]
        return apply_events(workspace, told, author=author, dry_run=dry_run, also=also, check=check)


def _check_not_away(snapshot: Snapshot, duty: Assignment, part: tuple[datetime, datetime] | None) -> None:
    if not (times := part or snapshot.department.times(duty.day, duty.duty)):
        return
    for one in snapshot.events(Period(duty.day, duty.day + DAY * LONGEST_DUTY_DAYS), duty.person):
        if one.is_absence and one.start < times[1] and times[0] < one.end:
            words = "{person} is on record as away then. Record their return, or correct the dates, and then their yes."
            raise refused("", "cover.away", words, person=who(snapshot.department, duty.person))


def hand_over(
    workspace: Workspace, seat: Assignment, taker: str, *, author: str, check: Check | None = None
) -> Receipt:
    """Someone from the list has said yes on the phone. A seat with no person is open."""
    (day, duty, holder), taken = seat, seat._replace(person=taker)
    with changing(workspace) as snapshot:
        check_still_held(snapshot, seat)
        lists = substitutes.advised(snapshot, substitutes.lists(snapshot, Period(day, day), duty))
        resorts = [way.changes[1:] for found in lists for way in found.otherwise if way.changes[0].after == taker]
        if not resorts and not any(taker in found.people for found in lists):
            # An `assign` would move other people's duties to make room, which is not what the list promised.
            words = "{person} can no longer take it. Choose from the list as it is now."
            raise refused("", "cover.not-listed", words, person=who(snapshot.department, taker))
        assign = {"type": "assign", **fields_of(taken, _rest_of(snapshot, seat) or (None, None)), "replaces": holder}
        told = [assign, {"type": "confirm", **fields_of(taken)}]
        # What the list showed beside the name is what was agreed, so it is not left to a repair.
        for when, other, before, after in (change for changes in resorts for change in changes if change.after):
            told.append({"type": "assign", **fields_of(Assignment(when, other, after)), "replaces": before})
        for slot in (slot for found in lists for one in found.conditions if one.person == taker for slot in one.rest):
            if snapshot.holds(Assignment(*slot, holder)):
                later = fields_of(Assignment(*slot, taker))
                told += [{"type": "assign", **later, "replaces": holder}, {"type": "confirm", **later}]
        return tell(workspace, *told, author=author, check=check)


def _rest_of(snapshot: Snapshot, seat: Assignment) -> Stretch | None:
    """What is left to take of a seat that has begun or is shared. None for a whole duty that is to come."""
    whole, now = snapshot.department.times(seat.day, seat.duty), snapshot.minute
    holdings = (one for own in snapshot.seats(seat.day, seat.duty) for one in own.timeline)
    start, end = next((one[:2] for one in holdings if one.person == seat.person and one.end > now), whole or (now, now))
    return None if (start, end) == whole and start >= now else (max(start, now), end)


def check_still_held(snapshot: Snapshot, seat: Assignment) -> None:
    """What the caller saw may be hours old."""
    person = who(snapshot.department, seat.person)
    duty = duty_on(seat.day, seat.duty)
    now = "This page now shows how things stand."
    if person and not snapshot.is_on(seat):
        raise refused("", "cover.not-held", f"{{person}} no longer has {{duty}}. {now}", person=person, duty=duty)
    if not person and seat[:2] not in rosters.attention(snapshot).open and not snapshot.is_over(*seat[:2]):
        raise refused("", "cover.not-open", f"{{duty}} is no longer open. {now}", duty=duty)
    if snapshot.is_over(seat.day, seat.duty):
        raise refused("", "cover.over", "{duty} is over. The scheduler can record who worked it.", duty=duty)
