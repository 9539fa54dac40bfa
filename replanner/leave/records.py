"""Leave as one record, whether a request grid, a file or the page told of it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal, NamedTuple

from planner.domain import DAY, MINUTE, Period
from planner.domain.periods import days_running
from planner.domain.policy import ANNUAL
from planner.model import Department
from replanner.record import EventRecord, RosterState
from replanner.record.event_records import days_between

LeaveState = Literal["asked", "granted", "refused", "withdrawn"]


class HalfDay(NamedTuple):
    """What leave is counted in."""

    day: date
    is_afternoon: bool


@dataclass(frozen=True)
class Leave:
    """Some time off that is not known as an illness. Only granted leave binds."""

    event: str  # of its absence, or else of its request; empty for days of a request grid
    person: str
    kind: str  # empty for an absence that names none
    state: LeaveState
    first: date
    last: date
    start: datetime
    end: datetime
    request: str = ""  # if it was asked for
    number: int = 0  # of its event, in the order of telling
    erased: bool = False  # so it may have been any absence

    @property
    def days(self) -> Period:
        return Period(self.first, self.last)


def midday(department: Department, day: date) -> datetime:
    at = department.policy.leave.midday
    return department.moment(day, at.hour * 60 + at.minute)


def halves(department: Department, start: datetime, end: datetime) -> frozenset[HalfDay]:
    """A morning counts if the time takes in its last minute, and an afternoon if it takes in its first."""
    return frozenset(
        HalfDay(day, is_afternoon)
        for day in days_between(department, start, end).days
        for is_afternoon in (False, True)
        if start <= midday(department, day) - MINUTE * (not is_afternoon) < end
    )


def answer_to(state: RosterState, request: EventRecord) -> EventRecord | None:
    """The grant, or else the refusal, that is in force."""
    answers = (one for one in state.events_of(request.event.person) if one.event.request == request.id)
    return max(answers, key=lambda one: one.is_absence, default=None)


def kind_of(state: RosterState, absence: EventRecord) -> str:
    """As it was last corrected."""
    corrections = (one for one in state.of_incident(absence.id) if one.in_force and one.event.type == "amend")
    return [absence.event.kind, *filter(None, (one.event.kind for one in corrections))][-1]


def on_record(state: RosterState, span: Period, person: str = "") -> list[Leave]:
    """All that overlaps these days, in whichever state, by its start."""
    department = state.department
    stored = state.history.events(department.moment(span.first), department.moment(span.last + DAY), person)
    told = {**{one.id: one for one in stored}, **state.pending.events}.values()
    found = [*filter(None, (of_event(state, one) for one in told)), *_in_grids(department, person)]
    own = (one for one in found if one.days.overlaps(span) and person in ("", one.person))
    return sorted(own, key=lambda one: (one.start, one.person))


def of_event(state: RosterState, record: EventRecord) -> Leave | None:
    """None if the event is no leave, or another stands for it: a request for its cancelled grant, or the reverse."""
    event, days = record.event, record.days(state.department)
    dates = days.first, days.last, record.start, record.end
    if record.erased and record.end <= record.start:
        return None
    if event.type == "absence" and (record.in_force or not event.request):
        how: LeaveState = "granted" if record.in_force else "withdrawn"
        kind, is_erased = kind_of(state, record), bool(record.erased)
        return Leave(record.id, event.person, kind, how, *dates, event.request, record.number, is_erased)
    if event.type != "request" or ((answer := answer_to(state, record)) and answer.is_absence):
        return None
    how = "withdrawn" if not record.in_force else "refused" if answer else "asked"
    return Leave(record.id, event.person, event.kind, how, *dates, record.id, record.number)


def _in_grids(department: Department, person: str) -> Iterator[Leave]:
    """Days running make one. A grid names no kind, so it is annual leave."""
    away: defaultdict[str, list[date]] = defaultdict(list)
    for day, requests in department.requests.items():
        for one in {r.person for r in requests if r.kind == "away" and person in ("", r.person)}:
            away[one].append(day)
    for one, own in away.items():
        for days in days_running(own):
            times = department.moment(days.first), department.moment(days.last + DAY)
            yield Leave("", one, ANNUAL, "granted", days.first, days.last, *times)
