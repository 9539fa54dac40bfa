"""What the secretary hears on the phone: that someone is away or back, and what a substitute has answered."""

from datetime import date

from daemon.queries import rosters, substitutes
from daemon.results import Away, Receipt
from daemon.state import Snapshot, Workspace
from daemon.usecases.edits import changing
from daemon.usecases.events import cancel, tell
from planner.domain import Assignment, Message, Period, Stretch, refused
from replanner.record import who

_DAY = "{day:%a} {day.day} {day:%b}"


def report_absence(
    workspace: Workspace, person: str, start: date | str, last: date | None, *, ill: bool, author: str
) -> Receipt:
    """`start` is the first day, or the moment as it was typed. With no last day, an illness lasts until a return."""
    if last and last < (start if isinstance(start, date) else workspace.snapshot().today):
        raise refused("", "absence.ends-first", f"The last day, {_DAY}, is before the first. Check both.", day=last)
    return tell(
        workspace, {"type": "illness" if ill else "absence", "person": person, "from": start, "to": last}, author=author
    )


def correct_absence(
    workspace: Workspace,
    event_id: str,
    start: date | str | None,
    last: date | None,
    *,
    author: str,
    dry_run: bool = False,
) -> Receipt:
    """Either end may be left as it is."""
    fields = {"type": "amend", "event": event_id, "from": start, "to": last}
    return tell(workspace, fields, author=author, dry_run=dry_run)


def report_return(workspace: Workspace, person: str, day: date, *, author: str) -> Receipt:
    receipt = tell(workspace, {"type": "return", "person": person, "from": day}, author=author)
    if receipt.status == "unchanged":
        words = f"{{person}} has no sick call that a return on {_DAY} would end."
        raise refused("", "return.needless", words, person=who(workspace.snapshot().department, person), day=day)
    return receipt


def take_back(workspace: Workspace, event_id: str, *, author: str) -> tuple[Away, Receipt]:
    """Absences only: to cancel any other event is for the scheduler."""
    with changing(workspace) as snapshot:
        for absence in rosters.away(snapshot, Period(snapshot.today, snapshot.today).widened(400)):
            if absence.event == event_id:
                return absence, cancel(workspace, event_id, author=author)
    raise refused("", "absence.gone", "That absence is no longer on record. It may have been taken back already.")


def record_answer(workspace: Workspace, duty: Assignment, *, accepted: bool, author: str) -> Receipt:
    with changing(workspace) as snapshot:
        _check_still_held(snapshot, duty)
        fields = {"date": duty.day, "duty": duty.duty, "person": duty.person}
        return tell(workspace, {"type": "confirm" if accepted else "decline", **fields}, author=author)


def hand_over(workspace: Workspace, seat: Assignment, taker: str, *, author: str) -> Receipt:
    """Someone from the list has said yes on the phone. A seat with no person is open."""
    (day, duty, holder), slot = seat, {"date": seat.day, "duty": seat.duty}
    with changing(workspace) as snapshot:
        _check_still_held(snapshot, seat)
        if not any(taker in found.people for found in substitutes.lists(snapshot, Period(day, day), duty)):
            # An `assign` would move other people's duties to make room, which is not what the list promised.
            words = "{person} can no longer take it. Choose from the list as it is now."
            raise refused("", "cover.not-listed", words, person=who(snapshot.department, taker))
        assign: dict[str, object] = {"type": "assign", **slot, "person": taker}
        if part := _rest_of(snapshot, seat):
            declining = [{"type": "decline", **slot, "person": holder}] if holder else []
            handing = [*declining, assign | dict(zip(("from", "to"), part, strict=True))]
        else:
            handing = [assign | {"replaces": holder}]
        return tell(workspace, *handing, {"type": "confirm", **slot, "person": taker}, author=author)


def _rest_of(snapshot: Snapshot, seat: Assignment) -> Stretch | None:
    """What is left to take of a seat that has begun or is shared. None for a whole duty that is to come."""
    whole, now = snapshot.department.times(seat.day, seat.duty), snapshot.minute
    holdings = (one for own in snapshot.seats(seat.day, seat.duty) for one in own.timeline)
    start, end = next((one[:2] for one in holdings if one.person == seat.person and one.end > now), whole or (now, now))
    return None if (start, end) == whole and start >= now else (max(start, now), end)


def _check_still_held(snapshot: Snapshot, seat: Assignment) -> None:
    """What the caller saw may be hours old."""
    person = who(snapshot.department, seat.person)
    duty = Message("duty.short", f"{{duty}} on {_DAY}", duty=seat.duty, day=seat.day)
    now = "This page now shows how things stand."
    if person and not snapshot.is_on(seat):
        raise refused("", "cover.not-held", f"{{person}} no longer has {{duty}}. {now}", person=person, duty=duty)
    if not person and seat[:2] not in rosters.attention(snapshot).open and not snapshot.is_over(*seat[:2]):
        raise refused("", "cover.not-open", f"{{duty}} is no longer open. {now}", duty=duty)
    if snapshot.is_over(seat.day, seat.duty):
        raise refused("", "cover.over", "{duty} is over. The scheduler can record who worked it.", duty=duty)
