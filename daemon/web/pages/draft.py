"""The scheduler's draft: planning it, what is wrong with it and why, pins, and publishing."""

from collections import defaultdict
from datetime import date

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.desk import Desk, planning, publishing, views
from daemon.desk.results import PeriodState
from daemon.solver import SolverLost
from daemon.web.gate import Scheduler
from daemon.web.grid import grid_of, shown_span
from daemon.web.outcomes import Outcome
from daemon.web.pages.cover import shown_as_cover
from daemon.web.pages.roster import neighbouring_days
from daemon.web.rendering import address, short_day, span
from daemon.web.visit import Visit
from planner.periods import DAY, Period
from planner.refusal import Fault, Refusal
from planner.results import Breach, Reason, Score
from replanner.entries import Entry
from store.database import entries

router = APIRouter()
REASONS_SECONDS = 20
PROGRESS_EVERY_SECONDS = 2


@router.get("/draft")
def draft(visit: Scheduler) -> Response:
    running = visit.site.plan_run.running  # asked first, or a plan that ends just now would be missed
    visit.reload_seconds = PROGRESS_EVERY_SECONDS if running else 0
    drafts = [state for state in views.periods(visit.desk) if not state.published]
    day = visit.day() if visit.text("date") else visit.today
    state = next((state for state in drafts if day <= state.period.last), drafts[-1] if drafts else None)
    period = state.period if state else planning.next_period(visit.desk, upcoming=True)
    return visit.page(
        "draft",
        period=period,
        running=running,
        run=visit.site.plan_run,
        proposals=views.proposals(visit.desk),
        pins=_pins(visit, period) if period else [],
        without_wishes=views.without_wishes(visit.desk, period) if period else (),
        **(_review(visit, state, day, [state.period for state in drafts]) if state else {"grid": None}),
    )


def _review(visit: Visit, state: PeriodState, day: date, drafts: list[Period]) -> dict[str, object]:
    desk, period = visit.desk, state.period
    view, shown = views.roster(desk, period, draft=True), shown_span(period, day)
    report = visit.later("report", period, lambda: views.report(desk, period))
    reasons: tuple[Reason, ...] | None = ()
    if report and not report.score.clean and not visit.site.plan_run.running:
        # These take many seconds, for which a page that kept reloading could not be used.
        reasons = visit.site.solving.result("reasons", period, state.changed_in, lambda: _reasons(desk, period))
    earlier, later = neighbouring_days(drafts, shown)
    return {
        "grid": grid_of(visit, view, shown),
        "view": view,
        "draft_version": state.version,
        "earlier": earlier,
        "later": later,
        "report": report,
        "preferences": _preferences(report.score) if report else {},
        "reasons": None if reasons is None else {reason.breach.place: reason for reason in reasons},
    }


def _reasons(desk: Desk, period: Period) -> tuple[Reason, ...]:
    try:
        return planning.explain(desk, period, seconds=REASONS_SECONDS)
    except SolverLost:
        return ()  # the breaches are still shown


def _preferences(score: Score) -> dict[str, list[Breach]]:
    by_rule = defaultdict(list)
    for breach in score.breaches:
        if breach.level == "prefer":
            by_rule[breach.place.rule].append(breach)
    return dict(sorted(by_rule.items(), key=lambda item: -score.rules[item[0]].cost))


def _pins(visit: Visit, period: Period) -> list[Entry]:
    moment = visit.department.moment
    told = entries.between(visit.desk.database, moment(period.first), moment(period.last + DAY))
    pins = [e for e in told if e.in_force and e.event.type == "assign" and e.event.day and e.event.day in period]
    return sorted(pins, key=lambda entry: entry.start)


@router.post("/draft/plan")
def plan(visit: Scheduler) -> Response:
    return visit.act(_plan)


def _plan(visit: Visit) -> Outcome:
    visit.site.plan_run.start(visit.day(), visit.token.label)
    return Outcome(address("/draft", date=visit.day()))


@router.post("/draft/publish")
def publish(visit: Scheduler) -> Response:
    return visit.act(_publish)


def _publish(visit: Visit) -> Outcome:
    day, desk = visit.day(), visit.desk
    with desk.lock.held():
        state = next((state for state in views.periods(desk) if day in state.period), None)
        if not state or state.published:
            raise Refusal(Fault("", "There is no such draft any more. It may have been published already."))
        if state.version != visit.number("version"):
            raise Refusal(Fault("", "The draft has changed since you opened it. Look it over, and publish again."))
        published = publishing.publish(desk, day=day, only_if_clean=not visit.text("anyway"), author=visit.token.label)
    late = [f"{c.duty} on {short_day(c.day)} went to {visit.names[c.after] or 'nobody'}." for c in published.changes]
    return Outcome(address("/roster", date=day), f"The roster for {span(state.period)} is published.", tuple(late))


@router.get("/pin")
def pin_form(visit: Scheduler) -> Response:
    return visit.page(
        "pin", people=visit.staff_from(min(visit.day(), visit.today) if visit.text("date") else visit.today)
    )


@router.post("/pin")
def pin(visit: Scheduler) -> Response:
    return visit.act(_pin)


def _pin(visit: Visit) -> Outcome:
    slot, person = visit.slot(), visit.person()
    receipt = visit.apply(visit.event("assign", {"date": slot.day, "duty": slot.duty, "person": person}))
    message = f"{visit.names[person]} is pinned to {slot.duty} on {short_day(slot.day)}."
    if visit.is_published(slot.day):
        return shown_as_cover(visit, receipt, message, also=[slot])
    moved = [
        f"{c.duty} on {short_day(c.day)}: {visit.names[c.after] or 'open'}, before {visit.names[c.before] or 'open'}."
        for c in receipt.draft_changes
    ]
    return Outcome(address("/draft", date=slot.day), message, (*moved, *receipt.breaches, *receipt.warnings))
