"""The verdict on some leave in words, and the notices about a request."""

from collections.abc import Iterator

from daemon.messages import lines
from daemon.results import LeaveCheck, Notice
from planner.domain import Message, Period, counting, joined
from planner.model import Department
from replanner.leave.check import NEAR_DAYS
from replanner.leave.describing import some_days
from replanner.record import RosterState, duty_on, who
from replanner.record.describing import during, told

MOST_NAMED = 8


def verdict(department: Department, found: LeaveCheck) -> str:
    said = {"person": who(department, found.person), "days": some_days(Period(found.first, found.last))}
    words = {
        "yes": "Yes: {person} can be away, {days}.",
        "no": "No: {person} cannot be away, {days}.",
        "unknown": "Not known: time ran out before it was settled whether {person} can be away, {days}.",
    }
    return Message(f"leave.{found.verdict}", words[found.verdict], **said)


def grounds(department: Department, found: LeaveCheck, *, is_cut_short: bool) -> Iterator[str]:
    """Each is a sentence of its own."""
    yield from found.quota
    if found.duties:
        duties = _some([duty_on(*slot) for slot in dict.fromkeys(found.duties)])
        words = "Nobody could take {duties}." if found.verdict == "no" else "Nobody was found for {duties}."
        yield Message(f"leave.open-{found.verdict}", words, duties=duties)
    for breach in found.breaches[:MOST_NAMED]:
        yield Message("leave.breach", "It would break a rule: {breach}", breach=breach)
    if found.verdict == "yes":
        yield from (lines.change(department, one) for one in found.changes)
        yield from [] if found.changes else [Message("receipt.no-change", "No published duty changes hands.")]
        if count := len(found.draft_changes):
            yield counting(
                "leave.draft", count, "{count} duty changes in the draft.", "{count} duties change in the draft."
            )
    if found.nearest:
        dates = joined((some_days(Period(*one)) for one in found.nearest), "; or ")
        yield Message("leave.nearest", "The nearest dates that would work: {dates}.", dates=dates)
    elif found.verdict == "no" and is_cut_short:
        yield Message("leave.nearest-unknown", "No other dates were found in the time allowed.")
    elif found.verdict == "no":
        yield Message("leave.no-nearest", "No other dates within {n} days would work.", n=NEAR_DAYS)
    if found.waiting:
        asked = [joined([who(department, one.person), some_days(one.days)], ", ") for one in found.waiting]
        words = "Not counted, since they wait for an answer: {requests}."
        yield Message("leave.waiting", words, requests=joined(asked, "; "))


def _some(names: list[str]) -> str:
    more = [Message("and-others", "{n} more", n=len(rest))] if (rest := names[MOST_NAMED:]) else []
    return joined([*names[:MOST_NAMED], *more], ", ")


def notices(state: RosterState) -> Iterator[Notice]:
    """The scheduler hears of a request, and whoever asked of each turn that its answer takes."""
    department, told_now = state.department, state.pending.events.values()
    for record in (one for one in told_now if one.event.type == "request" or one.event.request):
        event, was = record.event, state.history.event(record.id)
        when, is_new = during(department, record), not (was and was.in_force)
        if event.type == "request" and record.in_force and is_new:
            body = Message(
                "leave.asked", "{event}. The page Leave shows where it stands.", event=told(department, record)
            )
            yield Notice("alert", Message("subject.leave-asked", "Someone asks for leave"), body)
        if not event.request or record.in_force != is_new:
            continue
        if record.in_force and record.is_absence:
            subject = Message("subject.leave-granted", "Your leave is granted")
            yield Notice(
                "change",
                subject,
                Message("leave.is-granted", "Your leave {during} is granted.", during=when),
                event.person,
            )
        elif record.in_force:
            subject = Message("subject.leave-refused", "Your leave is not granted")
            body = Message("leave.is-refused", "Your leave {during} cannot be granted.", during=when)
            yield Notice("change", subject, body, event.person)
        elif record.is_absence:
            subject = Message("subject.leave-off", "Your leave is no longer granted")
            body = Message("leave.is-off", "Your leave {during} is no longer granted.", during=when)
            yield Notice("change", subject, body, event.person)
