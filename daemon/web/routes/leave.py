"""Leave for the office: the requests with the solver's verdict, the year's overview, and each person's absences."""

from datetime import date, datetime

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries import leave as queries
from daemon.queries import rosters
from daemon.results import LeaveCheck, Receipt
from daemon.solving.jobs import SolverLost
from daemon.usecases import leave, sick_calls
from daemon.web.authorisation import Office, Scheduler
from daemon.web.changes import wording
from daemon.web.context import RequestContext, once
from daemon.web.forms.leave import leave_in, times_of
from daemon.web.idempotency import Outcome
from daemon.web.rendering import address
from daemon.web.routes.cover import as_it_came_out, shown_as_cover
from planner.domain import Message, Period, Refusal, refused
from replanner.leave.quotas import year_of
from replanner.leave.records import Leave, midday
from replanner.record.event_records import days_between

router = APIRouter()
MOST_CHECKED = 20  # the oldest; each takes the solver a moment


@router.get("/leave")
def overview(context: Office) -> Response:
    snapshot, year = context.snapshot, context.form.year()
    waiting, days = queries.waiting(snapshot), year_of(year)
    verdicts = {one.event: _verdict(context, one) for one in waiting[:MOST_CHECKED] if context.reader.is_scheduler}
    return context.page(
        "leave",
        reload_seconds=2 if None in verdicts.values() else 0,
        waiting=waiting,
        verdicts=verdicts,
        year=year,
        days=days,
        months=[date(year, month, 1) for month in range(1, 13)],
        lines=sorted(queries.overview(snapshot, year), key=lambda line: context.names[line.person].casefold()),
    )


def _verdict(context: RequestContext, asked: Leave) -> LeaveCheck | str | None:
    """None until it is ready, and a sentence if there can be none."""

    def work() -> LeaveCheck | str:
        if context.app.snapshot().version != context.snapshot.version:  # overtaken while it waited for its turn
            return ""
        try:
            return queries.check(
                context.snapshot, context.workspace.solver, asked.person, asked.start, asked.end, asked.kind
            )
        except Refusal as refusal:
            return refusal.faults[0].message
        except SolverLost:
            return Message("check.fault", "The check was cut short by a fault, which is in the service's log.")

    return context.app.checking.result("leave", (asked.event, context.snapshot.today), context.snapshot.version, work)


@router.post("/leave/answer")
@once
def answer(context: Scheduler) -> Outcome:
    form = context.form
    if form.text("answer") not in ("grant", "refuse"):
        raise refused("", "leave.unanswered", "Grant the leave, or refuse it.")
    grant = form.text("answer") == "grant"
    asked, receipt = leave.answer(
        context.workspace, form.text("event"), grant=grant, author=context.author, check=context.consent
    )
    words = "The leave of {person} is granted: {dates}." if grant else "The leave of {person} is refused: {dates}."
    return _shown(context, receipt, context.say(words, person=asked.person, dates=context.reader.dates_of(asked)))


@router.get("/leave/person")
def absences(context: Office) -> Response:
    """All of one person's in a year, of whatever kind."""
    snapshot, person, year = context.snapshot, context.form.person(), context.form.year()
    days = year_of(year)
    told = (
        (one, sick_calls.absence_on_record(snapshot, one.event))
        for one in rosters.away(snapshot, days, void=True)
        if one.person == person
    )
    return context.page(
        "leave_person",
        person=person,
        year=year,
        allowances=[one for line in queries.overview(snapshot, year, person) for one in line.allowances],
        leave=queries.of_person(snapshot, person, days),
        illnesses=[(one, record) for one, record in told if record.event.type == "illness"],
        midday=lambda day: midday(snapshot.department, day),
    )


@router.post("/leave")
@once
def record(context: Office) -> Outcome:
    """New leave, or with `event` its correction."""
    form, workspace, author = context.form, context.workspace, context.author
    person, fields = form.person(), leave_in(form)
    if event := form.text("event"):
        start, end = _as_on_record(context, event, fields.start, fields.end)
        receipt = leave.correct(workspace, event, start, end, fields.kind, author=author, check=context.consent)
    else:
        receipt = leave.record(workspace, person, *fields, author=author, check=context.consent)
    now = queries.with_id(context.app.snapshot(), event or receipt.events[0])
    words = "Corrected: {person} is away, {dates}." if event else "{person} is away, {dates}."
    message = context.say(words, person=now.person, dates=context.reader.dates_of(now))
    return _shown(context, receipt, message, address("/leave/person", person=now.person, year=now.first.year))


def _as_on_record(
    context: RequestContext, event: str, start: date | datetime, end: date | datetime
) -> tuple[date | datetime, date | datetime]:
    """The form has no times but midday, so another time stays as it is unless its day was changed."""
    old, department = queries.with_id(context.snapshot, event), context.snapshot.department
    keeps_start = start == old.first and old.start != midday(department, old.first)
    keeps_end = end == old.last and old.end != midday(department, old.last)
    return old.start if keeps_start else start, old.end if keeps_end else end


@router.post("/leave/withdraw")
@once
def withdraw(context: Office) -> Outcome:
    own, receipt = leave.withdraw(
        context.workspace, context.form.text("event"), author=context.author, check=context.consent
    )
    words = "The leave of {person} is taken back: {dates}."
    return _shown(context, receipt, context.say(words, person=own.person, dates=context.reader.dates_of(own)))


@router.post("/leave/grid")
@once
def correct_grid(context: Office) -> Outcome:
    """Leave from a request grid, which has whole days and no kind."""
    form, person = context.form, context.form.person()
    old = Period(form.day("old_first"), form.day("old_last"))
    new = None if form.text("remove") else days_between(context.snapshot.department, *times_of(form, leave_in(form)))
    receipt = leave.move_in_grid(context.workspace, person, old, new, author=context.author)
    if receipt.status == "unchanged":
        return Outcome(form.back, context.reader.words(receipt.text), caution=True)
    words = "Corrected: {person} is away, {dates}." if new else "The leave of {person} is taken back: {dates}."
    days = new or old
    return _shown(
        context, receipt, context.say(words, person=person, dates=context.reader.dates(days.first, days.last))
    )


def _shown(context: RequestContext, receipt: Receipt, message: str, page: str = "") -> Outcome:
    """On the page Cover, if there is someone to phone."""
    if receipt.changes or receipt.open or receipt.proposed or receipt.parts or receipt.missed:
        return shown_as_cover(context, receipt, message)
    details = [*wording.reported(context.reader, receipt, context.snapshot.minute)]
    details += [context.say("The draft of the next period was adjusted too.")] if receipt.draft_changes else []
    message = as_it_came_out(context, receipt, message)
    return Outcome(page or context.form.back, message, tuple(details), caution=wording.needs_heed(receipt))
