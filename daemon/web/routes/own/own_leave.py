"""A physician's leave: their days left, who else is away, asking, and second thoughts."""

from contextlib import suppress

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries import leave as queries
from daemon.solving.jobs import SolverLost
from daemon.usecases import leave
from daemon.web.authorisation import Physician
from daemon.web.context import once
from daemon.web.forms.leave import leave_in, times_of
from daemon.web.idempotency import Outcome
from daemon.web.rendering import address
from planner.domain import DAY, Period
from planner.domain.policy import ANNUAL
from replanner.leave.quotas import year_of
from replanner.record.event_records import days_between

router = APIRouter()
DAYS_AHEAD = 92  # for which it shows who is away, until some dates are chosen
_FIELDS = ("first", "last", "kind", "from_midday", "to_midday")


@router.get("/me/leave")
def my_leave(context: Physician) -> Response:
    snapshot, form, me = context.snapshot, context.form, context.reader.token.person
    fields = leave_in(form) if form.text("first") else None
    times = times_of(form, fields) if fields else None
    days = (
        days_between(snapshot.department, *times)
        if times
        else Period(snapshot.today, snapshot.today + DAY * DAYS_AHEAD)
    )
    if times:
        queries.check_dates(snapshot, me, days)
    own = queries.of_person(snapshot, me, Period(year_of(snapshot.today.year).first, snapshot.ahead.last))
    years = sorted({snapshot.today.year, days.last.year, *(one.last.year for one in own)})
    return context.page(
        "my_leave",
        allowances=[one for year in years for line in queries.overview(snapshot, year, me) for one in line.allowances],
        leave=sorted(own, key=lambda one: (one.last < snapshot.today, one.start)),
        days=days,
        needed=fields and times and queries.days_needed(snapshot, me, *times, fields.kind or ANNUAL),
        away=[
            (own, person)
            for own, person in queries.who_is_away(snapshot, Period(max(days.first, snapshot.today), days.last))
            if person != me
        ],
    )


@router.post("/me/leave")
@once
def ask(context: Physician) -> Outcome:
    form, workspace, me = context.form, context.workspace, context.reader.token.person
    start, end, kind = fields = leave_in(form)
    if form.text("look"):
        queries.check_dates(context.snapshot, me, days_between(context.snapshot.department, *times_of(form, fields)))
        return Outcome(address("/me/leave", **{name: form.text(name) for name in _FIELDS}))
    asked = leave.ask(workspace, me, start, end, kind or ANNUAL, author=context.author)
    dates = context.reader.dates_of(asked)
    with suppress(SolverLost):  # then it waits, as any other
        if leave.grant_if_clear(workspace, asked.request):
            return Outcome("/me/leave", context.say("Your leave is granted: {dates}.", dates=dates))
    words = "You have asked for leave: {dates}. It counts once the scheduler has granted it."
    lines = queries.overview(context.app.snapshot(), asked.first.year, me)
    own = (one for line in lines for one in line.allowances if one.kind == asked.kind)
    is_over = any(one.left is not None and one.asked > one.left for one in own)
    details = (context.say("You have now asked for more days than you have left."),) if is_over else ()
    return Outcome("/me/leave", context.say(words, dates=dates), details, caution=is_over)


@router.post("/me/leave/withdraw")
@once
def withdraw(context: Physician) -> Outcome:
    own = leave.withdraw_own(
        context.workspace, context.form.text("event"), context.reader.token.person, author=context.author
    )
    return Outcome("/me/leave", context.say("It is withdrawn: {dates}.", dates=context.reader.dates_of(own)))
