"""A physician's wishes for a period that is not published yet.

Leave is shown, and can be neither entered nor removed here: it binds the plan and lowers a share, so the department
grants it.
"""

from datetime import date

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries.wishes import open_for_wishes, wish_days
from daemon.usecases.wishes import mark_days
from daemon.web.authorisation import Physician
from daemon.web.context import once
from daemon.web.idempotency import Outcome

router = APIRouter()


@router.get("/me/wishes")
def wishes_form(context: Physician) -> Response:
    periods = open_for_wishes(context.snapshot)
    day = context.form.day_or(date.min)
    if not (period := next((period for period in periods if day <= period.last), None)):
        return context.page("wishes", period=None)
    days = wish_days(context.snapshot.department, period, context.reader.token.person)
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

    if not mark_days(context.workspace, context.reader.token.person, context.form.day(), marks, author=context.author):
        return Outcome(context.form.back, "Your wishes are as they were.")
    held_up = "They will show here once the scheduler has put a faulty table right."
    return Outcome(context.form.back, "Your wishes are saved.", (held_up,) if context.workspace.bad_edit else ())
