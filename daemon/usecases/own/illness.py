"""A physician's own sick call, where the department allows it. The scheduler is told of each step."""

from datetime import date, datetime

from daemon.results import Receipt
from daemon.state import Snapshot, Workspace
from daemon.usecases import sick_calls
from daemon.usecases.alerts import alert
from daemon.usecases.edits import changing
from planner.domain import DAY, Assignment, Message, Period, joined, refused
from planner.indexing import LONGEST_DUTY_DAYS
from replanner.record import EventRecord, who

MOST_DAYS_AHEAD = 42


def report(workspace: Workspace, person: str, start: date | datetime, last: date | None, *, author: str) -> Receipt:
    with changing(workspace) as snapshot:
        check_allowed(snapshot)
        check_dates(snapshot, person, start, last)
        unknown = Message("own-call.open-ended", "The last day away is not known yet, so later duties may follow.")
        receipt = sick_calls.report_sick(workspace, person, start, last, author=author)
        return told_to_scheduler(workspace, person, receipt, *([] if last else [unknown]))


def come_back(workspace: Workspace, person: str, day: date, *, author: str) -> Receipt:
    with changing(workspace) as snapshot:
        check_allowed(snapshot)
        check_dates(snapshot, person, day, day)
        return told_to_scheduler(workspace, person, sick_calls.report_return(workspace, person, day, author=author))


def take_back(workspace: Workspace, person: str, event: str, *, author: str) -> Receipt:
    with changing(workspace) as snapshot:
        check_taking_back(snapshot, person, event)
        return told_to_scheduler(workspace, person, sick_calls.take_back(workspace, event, author=author)[1])


def current(snapshot: Snapshot, person: str) -> list[EventRecord]:
    """Their illnesses that are not over."""
    return [
        one for one in snapshot.events(snapshot.ahead, person) if one.event.type == "illness" and one.end > snapshot.now
    ]


def is_fresh(snapshot: Snapshot, illness: EventRecord) -> bool:
    """Whether it is so new that it may be a slip, and speaks of no day that is over."""
    return snapshot.now - illness.told_at <= sick_calls.SLIP_WITHIN and illness.start >= snapshot.now - DAY


def check_allowed(snapshot: Snapshot) -> None:
    if not snapshot.inputs.service.own_sick_calls:
        raise refused("", "illness.by-phone", "This department takes sick calls by phone.")


def check_taking_back(snapshot: Snapshot, person: str, event: str) -> None:
    check_allowed(snapshot)
    if not any(one.id == event and is_fresh(snapshot, one) for one in current(snapshot, person)):
        raise refused("", "illness.settled", "Only the office can take that sick call back now.")


def check_dates(snapshot: Snapshot, person: str, start: date | datetime, last: date | None) -> None:
    """Of the past they can speak only for a duty that is running."""
    department, today = snapshot.department, snapshot.today
    rosters = (snapshot.roster(one.period) for one in snapshot.periods(snapshot.ahead, published=True))
    days = Period(today - DAY * LONGEST_DUTY_DAYS, today)
    own = (Assignment(*one[:2], person) for roster in rosters for one in roster.within(days).assignments)
    running = [begins for duty in own for begins, ends in snapshot.stretches(duty) if begins <= snapshot.now < ends]
    earliest = min([snapshot.now - sick_calls.SLIP_WITHIN, *running])
    if start < earliest if isinstance(start, datetime) else start < today:
        raise refused("", "illness.past", "That time has passed. The office can record what has been.")
    for when in (start, last or start):
        if ((department.day_at(when) if isinstance(when, datetime) else when) - today).days > MOST_DAYS_AHEAD:
            words = "That is over {days} days ahead. Check the date, or phone the office."
            raise refused("", "illness.far", words, days=MOST_DAYS_AHEAD)


def told_to_scheduler(workspace: Workspace, person: str, receipt: Receipt, *more: str) -> Receipt:
    if receipt.status == "applied":
        name = who(workspace.snapshot().department, person)
        subject = Message("subject.own-call", "{person} has sent word of their absence", person=name)
        alert(workspace, subject, joined([receipt.text, *more]))
    return receipt
