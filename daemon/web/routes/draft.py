"""The scheduler's draft: planning it, what is wrong with it and why, pins, and publishing."""

from collections import defaultdict
from datetime import date
from typing import Any

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries import reports, rosters
from daemon.queries.wishes import without_wishes
from daemon.solving.jobs import SolverLost
from daemon.usecases import events, publishing
from daemon.web.authorisation import Scheduler
from daemon.web.context import RequestContext, once
from daemon.web.grid import laid_out, shown_span
from daemon.web.idempotency import Outcome
from daemon.web.rendering import address, short_day, span
from daemon.web.routes.cover import shown_as_cover
from daemon.web.routes.roster import neighbouring_days
from planner.domain import Assignment, Breach, Period, Reason, Score
from replanner.record import PeriodState

router = APIRouter()
REASONS_SECONDS = 20
PROGRESS_EVERY_SECONDS = 2


@router.get("/draft")
def draft(context: Scheduler) -> Response:
    running = context.app.background_plan.running
    # A snapshot from after that question, or a plan that ends just now would be missed.
    context = RequestContext(context.request, context.secret, context.reader, context.form, context.app.snapshot())
    drafts = context.snapshot.periods(published=False)
    day = context.form.day_or(context.snapshot.today)
    state = next((state for state in drafts if day <= state.period.last), drafts[-1] if drafts else None)
    period = state.period if state else context.snapshot.next_period(upcoming=True)
    review = _review(context, state, day, [state.period for state in drafts]) if state else {"grid": None}
    return context.page(
        "draft",
        reload_seconds=1 if state and not review["report"] else PROGRESS_EVERY_SECONDS if running else 0,
        period=period,
        running=running,
        run=context.app.background_plan,
        proposals=rosters.proposals(context.snapshot),
        pins=rosters.pins(context.snapshot, period) if period else [],
        without_wishes=without_wishes(context.snapshot, period) if period else (),
        **review,
    )


def _review(context: RequestContext, state: PeriodState, day: date, drafts: list[Period]) -> dict[str, Any]:
    snapshot, period = context.snapshot, state.period
    view, shown = rosters.roster(snapshot, period, draft=True), shown_span(period, day)
    report = context.later("report", period, lambda: reports.report(snapshot, period))
    reasons: tuple[Reason, ...] | None = ()
    if report and not report.score.clean and not context.app.background_plan.running:
        # These take many seconds, for which a page that kept reloading could not be used.
        reasons = context.app.solving.result("reasons", period, state.changed_in, lambda: _reasons(context, period))
    earlier, later = neighbouring_days(drafts, shown)
    return {
        "grid": laid_out(context, view, shown),
        "view": view,
        "draft_version": state.version,
        "earlier": earlier,
        "later": later,
        "report": report,
        "preferences": _preferences(report.score) if report else {},
        "reasons": None if reasons is None else {reason.breach.place: reason for reason in reasons},
    }


def _reasons(context: RequestContext, period: Period) -> tuple[Reason, ...]:
    try:
        return reports.explain(context.snapshot, context.workspace.solver, period, seconds=REASONS_SECONDS)
    except SolverLost:
        return ()  # the breaches are still shown


def _preferences(score: Score) -> dict[str, list[Breach]]:
    by_rule = defaultdict(list)
    for breach in score.breaches:
        if breach.level == "prefer":
            by_rule[breach.place.rule].append(breach)
    return dict(sorted(by_rule.items(), key=lambda item: -score.rules[item[0]].cost))


@router.post("/draft/plan")
@once
def plan(context: Scheduler) -> Outcome:
    context.app.background_plan.start(context.form.day(), context.author)
    return Outcome(address("/draft", date=context.form.day()))


@router.post("/draft/publish")
@once
def publish(context: Scheduler) -> Outcome:
    day, seen, only_if_clean = context.form.day(), context.form.number("version"), not context.form.text("anyway")
    published = publishing.publish_reviewed(
        context.workspace, day, seen, only_if_clean=only_if_clean, author=context.author
    )
    late = [f"{c.duty} on {short_day(c.day)} went to {context.names[c.after] or 'nobody'}." for c in published.changes]
    message = f"The roster for {span(published.report.period)} is published."
    return Outcome(address("/roster", date=day), message, tuple(late))


@router.get("/pin")
def pin_form(context: Scheduler) -> Response:
    today = context.snapshot.today
    return context.page("pin", people=context.reader.staff_from(min(context.form.day_or(today), today)))


@router.post("/pin")
@once
def pin(context: Scheduler) -> Outcome:
    slot, person = context.form.slot(), context.form.person()
    receipt = events.assign(context.workspace, Assignment(*slot, person), author=context.author)
    message = f"{context.names[person]} is pinned to {slot.duty} on {short_day(slot.day)}."
    if context.snapshot.is_published(slot.day):
        return shown_as_cover(context, receipt, message, also=[slot])
    names = context.names
    moved = [
        f"{c.duty} on {short_day(c.day)}: {names[c.after] or 'open'}, before {names[c.before] or 'open'}."
        for c in receipt.draft_changes
    ]
    return Outcome(address("/draft", date=slot.day), message, (*moved, *receipt.breaches, *receipt.warnings))
