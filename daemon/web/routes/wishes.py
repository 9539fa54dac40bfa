"""A physician's wishes for a period that is not published yet.

Leave is shown, and can be neither entered nor removed here: it binds the plan and lowers a share, so it is asked for.
"""

from datetime import date

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries.wishes import days_to_wish_for, open_for_wishes
from daemon.usecases.wishes import mark_days
from daemon.web.authorisation import Physician
from daemon.web.context import once
from daemon.web.idempotency import Outcome
from daemon.web.rendering import address

router = APIRouter()


@router.get("/me/wishes")
def wishes_form(context: Physician) -> Response:
    periods = open_for_wishes(context.snapshot)
    day = context.form.day_or(date.min)
    if not (period := next((period for period in periods if day <= period.last), None)):
        return context.page("wishes", period=None)
    days = days_to_wish_for(context.snapshot, period, context.reader.token.person)
    limit = context.snapshot.department.policy.requests.void_above
    return context.page(
        "wishes",
        period=period,
        periods=periods,
        days=days,
        most_avoided=limit and int(limit * sum(one.chosen != "away" for one in days)),
    )


@router.post("/me/wishes")
@once
def save(context: Physician) -> Outcome:
    def marks(day: date) -> tuple[str, str]:
        return context.form.text(str(day)), context.form.text(f"was {day}")

    form, me = context.form, context.reader.token.person
    page = address("/me/wishes", date=form.day("then")) if form.text("then") else form.back
    if form.text("then") and not any(
        value != form.text(name[4:]) != "" for name, value in form.sent.items() if name[:4] == "was "
    ):
        return Outcome(page)  # only a look at another period, which is not yet the answer "no wishes"
    if not mark_days(context.workspace, me, form.day(), marks, author=context.author):
        return Outcome(page, context.say("Your wishes are as they were."))
    held_up = context.say("They will show here once the scheduler has put a faulty table right.")
    return Outcome(page, context.say("Your wishes are saved."), (held_up,) if context.workspace.bad_edit else ())
