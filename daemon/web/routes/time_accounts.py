"""The scheduler's time accounts: a month's figures, their downloads, and recording call-outs."""

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.exporting import time_accounts as export
from daemon.queries.time_accounts.balances import time_accounts
from daemon.queries.time_accounts.records import call_outs, duties_from_home
from daemon.usecases import events
from daemon.web.authorisation import Scheduler
from daemon.web.context import RequestContext, once
from daemon.web.idempotency import Outcome
from daemon.web.routes.cover import as_it_came_out
from planner.domain import DAY, Message, Period, month_of, month_start, refused
from store.reading.values.dates import typed_day

router = APIRouter()


def _asked(context: RequestContext) -> tuple[Period, str, bool]:
    """The month, the person if it is about one, and whether it is a recount."""
    form = context.form
    person = form.person() if form.text("person") else ""
    return month_of(form.day_or(context.snapshot.today)), person, bool(form.text("recount"))


@router.get("/accounts")
def accounts(context: Scheduler) -> Response:
    snapshot, (month, person, recount) = context.snapshot, _asked(context)
    about = month, person, recount, snapshot.today, snapshot.now.hour  # what is planned turns into what was worked
    found = context.later("time", about, lambda: time_accounts(snapshot, month, person=person, recount=recount))
    days = Period(month.first - DAY, month.last)  # the month's first hours belong to a duty of the day before
    at_home = [duty for duty in duties_from_home(snapshot, days) if person in ("", duty.person)]
    times = filter(None, (snapshot.department.times(duty.day, duty.duty) for duty in at_home))
    return context.page(
        "time_accounts",
        reload_seconds=int(not found),
        month=month,
        before=month_start(month.first, -1),
        after=month_start(month.first, 1),
        person=person,
        recount="yes" if recount else "",
        found=found,
        tables={name: layout.title for name, layout in export.TABLES.items()},
        at_home=at_home,
        cause_of=lambda cause: export.in_words(context.reader.words, cause),
        has_long_duty=any(end - start > DAY for start, end in times),
        call_outs=[one for one in call_outs(snapshot, days) if person in ("", one.person)],
    )


@router.get("/accounts/download")
def download(context: Scheduler) -> Response:
    """One table as CSV, or with none named the workbook."""
    snapshot, (month, person, recount), table = context.snapshot, _asked(context), context.form.text("table")
    export.check_table(table or "hours")
    found = time_accounts(snapshot, month, person=person, recount=recount)
    name = f"time-accounts-{month.first:%Y-%m}{'-recount' * recount}{f'-{table}.csv' if table else '.xlsx'}"
    content = (
        export.as_csv(snapshot, found, table)
        if table
        else export.as_workbook(snapshot, found, language=context.reader.words.language)
    )
    return context.file(name, content)


@router.post("/accounts/call-out")
@once
def record_call_out(context: Scheduler) -> Outcome:
    form, held = context.form, context.form.required("held", Message("form.duty", "a duty"))
    day = typed_day(held.partition(" ")[0], context.snapshot.inputs.reading, context.snapshot.today)
    offered = duties_from_home(context.snapshot, Period(day, day))
    if not (duty := next((one for one in offered if held == f"{one.day} {one.duty} {one.person}"), None)):
        raise refused("", "call-out.gone", "That person no longer has that duty from home. Choose again.")
    began = form.required("from", Message("form.began", "when it began"))
    ended = form.required("to", Message("form.ended", "when it ended"))
    times = {"from": f"{form.optional_day('on') or ''} {began}", "to": ended}
    receipt = events.tell(
        context.workspace, {"type": "call-out", **events.fields_of(duty), **times}, author=context.author
    )
    message = context.say("The call-out of {person} during {duty} on {day} is recorded.", **duty._asdict())
    return Outcome(form.back, as_it_came_out(context, receipt, message))


@router.post("/accounts/call-out/cancel")
@once
def cancel_call_out(context: Scheduler) -> Outcome:
    known = context.snapshot.event(context.form.text("event"))
    if not known or known.event.type != "call-out":
        raise refused("", "call-out.unknown", "There is no such call-out. Choose one from the list.")
    events.cancel(context.workspace, known.id, author=context.author)
    return Outcome(context.form.back, context.say("The call-out is taken back."))
