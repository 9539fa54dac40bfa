"""What must be true of the duty that an event names."""

from datetime import date

from planner.domain import Assignment, refused
from planner.model import Department
from replanner.record import EventRecord, RosterState, named


def check_runs(department: Department, day: date, duty: str, place: str) -> None:
    if department.times(day, duty) is None:
        words = "{duty} does not run on {day}. Check the date and the duty."
        raise refused(place, "duty.not-running", words, duty=duty, day=day)


def check_whole_unless_published(state: RosterState, record: EventRecord) -> None:
    if record.event.is_for_part and not state.is_published(day := named(record.event).day):
        words = "{day} is not published, and a plan gives only whole duties. Send this again once it is."
        raise refused(record.event.place, "part.unpublished", words, day=day)


def check_planned(state: RosterState, duty: Assignment, place: str) -> None:
    if state.planned_on(duty.day) is None:
        raise refused(
            place, "duty.unplanned", "{day} has no roster yet, so nobody holds {duty} then.", **duty._asdict()
        )


def check_held(state: RosterState, duty: Assignment, place: str) -> None:
    check_planned(state, duty, place)
    if not state.is_on(duty):
        words = "{person} does not hold {duty} on {day}. Check the date, the duty and the person."
        raise refused(place, "duty.not-held", words, **duty._asdict())
