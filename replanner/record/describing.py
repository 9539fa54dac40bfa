"""People, duties and events as messages. An illness is worded as any other absence, and has no note."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time

from planner.domain import DAY, Message, joined
from planner.model import Department
from replanner.record.event import Event
from replanner.record.event_records import FOREVER, EventRecord, exchanged, named, part_of, redated

_TOLD = {
    "absence": "{person} is away {during}",
    "return": "{person} is back on {start}",
    "restrict": "{person} takes no {kind} duties {during}",
    "amend": "Event {event} is corrected",
    "cancel": "Event {event} is cancelled",
    "assign": "{person} is assigned {duty}",
    "confirm": "{person} confirms {duty}",
    "decline": "{person} declines {duty}",
    "call-out": "{person} was called out during {duty}",
    "approve": "Approval of proposal {proposal}",
    "reject": "Rejection of proposal {proposal}",
    "request": "{person} asks for leave {during}",
    "refuse": "{person} is refused leave {during}",
}


def who(department: Department, person: str) -> str:
    known = department.person.get(person)
    has_name = known and known.name not in ("", person)
    return Message("person", "{name} ({id})", name=known.name, id=person) if known and has_name else person


def bare(person: str) -> str:
    """The id alone, which a page turns into the name."""
    return Message("person-id", "{person}", person=person)


def duty_on(day: date, duty: str) -> str:
    return Message("duty", "{duty} on {day:%a} {day}", duty=duty, day=day)


def _moment(department: Department, moment: datetime, *, is_end: bool = False) -> str:
    local = moment.astimezone(department.zone)
    if local.time() == time():
        return Message("day", "{day}", day=local.date() - DAY * is_end)
    return Message("moment", "{day} {time}", day=local.date(), time=f"{local:%H:%M}")


def during(department: Department, record: EventRecord) -> str:
    first, last = _moment(department, record.start), _moment(department, record.end, is_end=True)
    if record.end == FOREVER:  # only an illness is open-ended, so that is worded by the days that are covered so far
        return Message("during.from", "from {first} on", first=first)
    if record.end <= record.start and not record.erased:
        return Message("during.nothing", "from {first}, and was back at once", first=first)
    if first == last or record.end <= record.start:
        return Message("during.day", "on {first}", first=first)
    days = record.days(department)
    is_early, is_late = record.start == department.moment(days.first), record.end == department.moment(days.first + DAY)
    if (record.event.kind or record.erased) and len(days) == 1 and is_early != is_late:
        words = "on {day} until {time}" if is_early else "on {day} from {time}"
        at = clock_time(department, record.end if is_early else record.start)
        return Message("during.half-day", words, day=days.first, time=at)
    return Message("during.days", "from {first} to {last}", first=first, last=last)


def told(department: Department, record: EventRecord) -> str:
    event, kind = record.event, "absence" if record.is_absence else record.event.type
    if kind == "swap":
        return swap(department, event)
    if kind == "amend" and record.erased:  # it may have been a request or a return
        return Message("event.about-absence", "An entry about an absence, whose details are erased")
    said = {"person": who(department, event.person), "event": event.event, "proposal": event.proposal}
    said |= {
        "duty": _duty(department, event) if event.day else "",
        "kind": Message("duty-name", "{duty}", duty=event.duty),
    }
    said |= {"start": _moment(department, record.start), "during": during(department, record)}
    what = Message(f"event.{kind}", _TOLD[kind], **{k: v for k, v in said.items() if f"{{{k}}}" in _TOLD[kind]})
    if event.replaces:
        return Message("event.replacing", "{event}, in place of {who}", event=what, who=who(department, event.replaces))
    return what


def as_told(department: Department, record: EventRecord) -> str:
    """For the history: an absence with the dates that it came with, and a correction with those that it gave."""
    event = record.event
    if event.type != "amend" or record.erased:
        return told(department, redated(replace(record, amended=None), department) if record.amended else record)
    ends, words = (("from", event.start), ("to", event.end)), {"from": "from {when}", "to": "to {when}"}
    dates = [
        Message(f"amended.{end}", words[end], when=_moment(department, at) if isinstance(at, datetime) else at)
        for end, at in ends
        if at
    ]
    dates = dates or [Message("amended.kind", "another kind of leave")]
    return Message("event.amended", "{event}: {dates}", event=told(department, record), dates=joined(dates, " "))


def clock_time(department: Department, moment: datetime) -> str:
    return f"{moment.astimezone(department.zone):%H:%M}"


def duty_during(department: Department, day: date, duty: str, start: datetime, end: datetime) -> str:
    times = {"start": clock_time(department, start), "end": clock_time(department, end)}
    if (later := department.day_at(start)) != day:
        words = "{duty}, {day:%a} {start} to {end}"
        return Message("duty.timed-later", words, duty=duty_on(day, duty), day=later, **times)
    return Message("duty.timed", "{duty}, {start} to {end}", duty=duty_on(day, duty), **times)


def _duty(department: Department, event: Event) -> str:
    (day, duty, _), part = named(event), part_of(event, department) if event.is_for_part else None
    return duty_during(department, day, duty, *part) if part else duty_on(day, duty)


def swap(department: Department, event: Event) -> str:
    duty, theirs = _duty(department, event), [duty_on(old.day, old.duty) for old, _ in exchanged(event)[1:]]
    said = {"person": who(department, event.person), "duty": duty, "partner": who(department, event.partner)}
    if theirs:
        return Message("event.trade", "{person} gives {duty} to {partner}, for {theirs}", theirs=theirs[0], **said)
    return Message("event.swap", "{person} gives {duty} to {partner}", **said)


def and_more(count: int) -> str:
    return Message("more", "and {count} more", count=count)


def summary(department: Department, records: Sequence[EventRecord]) -> str:
    more = [and_more(len(records) - 3)] if records[3:] else []
    return joined([*(told(department, record) for record in records[:3]), *more], "; ")
