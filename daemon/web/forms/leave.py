"""The days and the kind of some leave, from the fields that its forms share."""

from datetime import date, datetime
from typing import NamedTuple

from daemon.usecases.sick_calls import check_order
from daemon.web.form import Form
from planner.domain import DAY, Message, Stretch, refused
from replanner.leave.records import midday


class LeaveFields(NamedTuple):
    """A `date` is the whole day."""

    start: date | datetime
    end: date | datetime
    kind: str


def leave_in(form: Form) -> LeaveFields:
    department = form.snapshot.department
    form.required("first", Message("form.first-day", "the first day"))
    first, last = form.day("first"), form.optional_day("last") or form.day("first")
    check_order(form.snapshot, first, last)
    if first == last and form.text("from_midday") and form.text("to_midday"):
        raise refused("", "leave.no-time", "On a single day, tick the morning or the afternoon, and not both.")
    if (kind := form.text("kind")) and kind not in department.policy.leave.kinds:
        raise refused("", "form.missing", "Choose {what}.", what=Message("form.kind", "a kind of leave"))
    start = midday(department, first) if form.text("from_midday") else first
    return LeaveFields(start, midday(department, last) if form.text("to_midday") else last, kind)


def times_of(form: Form, leave: LeaveFields) -> Stretch:
    moment, (start, end, _) = form.snapshot.department.moment, leave
    return start if isinstance(start, datetime) else moment(start), end if isinstance(end, datetime) else moment(
        end + DAY
    )
