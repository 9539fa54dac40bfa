"""The scheduler's draft: planning it, what is wrong with it and why, pins, and publishing."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries import reports, rosters
from daemon.queries.rosters.seats import Seat, seats_of
from daemon.queries.substitutes import risk
from daemon.queries.wishes import without_wishes
from daemon.results import Receipt, Risk
from daemon.solving.jobs import SolverLost
from daemon.state import Snapshot
from daemon.usecases import events, planning, publishing
from daemon.web.authorisation import Scheduler
from daemon.web.changes import wording
from daemon.web.context import RequestContext, once
from daemon.web.form import Form
from daemon.web.grid import laid_out, shown_span
from daemon.web.idempotency import Outcome
from daemon.web.rendering import address, minute
from daemon.web.routes.cover import as_it_came_out, shown_as_cover
from daemon.web.routes.roster import neighbouring_days
from planner.domain import Assignment, Breach, Message, Period, Reason, Score, Slot, joined
from replanner.events.parts import has_room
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
    at_risk = None
    if report and reasons is not None and not context.app.background_plan.running:
        at_risk = context.app.solving.result("risk", period, state.changed_in, lambda: _risk(context, state))
    earlier, later = neighbouring_days(drafts, shown)
    short = [one for one in report.score.broken if _is_shortfall(snapshot, one)] if report else []
    return {
        "short": short,
        "short_count": len({(one.place.first, one.place.about) for one in short}),
        "grid": laid_out(context, view, shown),
        "view": view,
        "draft_version": state.version,
        "replanned": reports.changed_by_plan(snapshot, state),
        "earlier": earlier,
        "later": later,
        "report": report,
        "risk": at_risk,
        "preferences": _preferences(report.score) if report else {},
        "reasons": None if reasons is None else {reason.breach.place: reason for reason in reasons},
    }


def _is_shortfall(snapshot: Snapshot, breach: Breach) -> bool:
    rules = {rule.name for rule in snapshot.department.rules if rule.SHORTFALL}
    return breach.place.rule in rules and snapshot.department.is_workplace(breach.place.about)


def _reasons(context: RequestContext, period: Period) -> tuple[Reason, ...]:
    try:
        return reports.explain(context.snapshot, context.workspace.solver, period, seconds=REASONS_SECONDS)
    except SolverLost:
        return ()  # the breaches are still shown


def _risk(context: RequestContext, draft: PeriodState) -> Risk:
    try:
        return risk.risk(context.snapshot, context.workspace.solver, [draft], seconds=REASONS_SECONDS)
    except SolverLost:
        failed = Message("check.fault", "The check was cut short by a fault, which is in the service's log.")
        return Risk(failed, (draft.period,), True, (), ())


def _preferences(score: Score) -> dict[str, list[Breach]]:
    by_rule = defaultdict(list)
    for breach in score.breaches:
        if breach.level == "prefer":
            by_rule[breach.place.rule].append(breach)
    return dict(sorted(by_rule.items(), key=lambda item: -score.rules[item[0]].cost))


@router.post("/draft/plan")
@once
def plan(context: Scheduler) -> Outcome:
    context.app.background_plan.start(context.form.day(), context.author, close=not context.form.text("afresh"))
    return Outcome(address("/draft", date=context.form.day()))


@router.post("/draft/undo")
@once
def undo_plan(context: Scheduler) -> Outcome:
    day = context.form.day()
    planning.undo_plan(context.workspace, day, context.form.number("version"), author=context.author)
    return Outcome(address("/draft", date=day), context.say("The earlier draft is back."))


@router.post("/draft/publish")
@once
def publish(context: Scheduler) -> Outcome:
    day, seen, only_if_clean = context.form.day(), context.form.number("version"), not context.form.text("anyway")
    published = publishing.publish_reviewed(
        context.workspace, day, seen, only_if_clean=only_if_clean, author=context.author
    )
    late = [wording.handed(context.reader, change) for change in published.changes]
    message = context.say("The roster for {days} is published.", days=published.report.period)
    return Outcome(address("/roster", date=day), message, tuple(late))


@router.get("/pin")
def pin_form(context: Scheduler) -> Response:
    """With a duty that has a roster, it asks whose seat is meant. `replaces` is the holder who was clicked."""
    form, snapshot = context.form, context.snapshot
    people = context.reader.staff_from(min(form.day_or(snapshot.today), snapshot.today))
    slot = form.slot() if form.text("date") and form.text("duty") else None
    if not slot or not (choices := _seat_choices(snapshot, slot)):
        return context.page("pin", people=people, choices={}, published=False)
    clicked = [value for value, seat in choices.items() if seat and seat.person == form.text("replaces") != ""]
    seats = {value: seat for value, seat in choices.items() if seat}
    wanting = [value for value, seat in seats.items() if not seat.person or seat.missed or seat.unconfirmed]
    chosen = next(iter(clicked[::-1] or wanting[::-1] or (list(choices) if len(choices) == 1 else [])), None)
    published = snapshot.is_published(slot.day)
    return context.page("pin", people=people, slot=slot, choices=choices, chosen=chosen, published=published)


def _seat_choices(snapshot: Snapshot, slot: Slot) -> dict[str, Seat | None]:
    """By the value of `replaces`: the holder, and for a stretch of a shared seat its times. None is a further seat."""
    if not (planned := snapshot.planned_on(slot.day)) or not snapshot.department.times(*slot):
        return {}
    choices: dict[str, Seat | None] = {}
    for seat in seats_of(rosters.roster(snapshot, planned.period, draft=not planned.published)).get(slot, ()):
        if not seat.part:
            choices[seat.person] = seat
        elif seat.part[0] < seat.part[1]:
            choices["|".join([seat.person or seat.before, *map(minute, seat.part)])] = seat
    if "" not in choices and has_room(snapshot, Assignment(*slot, "")):
        choices[""] = None
    return choices


@router.post("/pin")
@once
def pin(context: Scheduler) -> Outcome:
    form, snapshot = context.form, context.snapshot
    slot, person = form.slot(), form.person()
    if "replaces" not in form.sent and len(_seat_choices(snapshot, slot)) > 1:
        page = address("/pin", date=slot.day, duty=slot.duty)
        question = context.say("Say whose seat it takes.")
        return Outcome(page, context.say("Nothing was changed yet."), (question,), True, dict(form.sent))
    replaces, part = _seat_meant(form, slot)
    duty, consent = Assignment(*slot, person), replace(context.consent, always=bool(form.text("preview")))
    receipt = events.assign(context.workspace, duty, author=context.author, replaces=replaces, part=part, check=consent)
    message = _assigned(context, duty, receipt)
    if snapshot.is_published(slot.day):
        return shown_as_cover(context, receipt, message, also=[slot])
    reader = context.reader
    details = (*wording.in_the_draft(reader, receipt), *wording.reported(reader, receipt, snapshot.minute))
    message = as_it_came_out(context, receipt, message)
    return Outcome(address("/draft", date=slot.day), message, details, caution=wording.needs_heed(receipt))


def _seat_meant(form: Form, slot: Slot) -> tuple[str, events.Part]:
    """Times that were typed outrank those of the stretch that was chosen."""
    start, end = form.part(slot)
    stretch = re.fullmatch(r"(.*)\|([^|]+)\|([^|]+)", form.text("replaces"))
    if not stretch:
        return form.text("replaces"), (start, end)
    first, last = (own if isinstance(own := form.moment_in(text), datetime) else None for text in stretch.groups()[1:])
    return stretch[1], (start or first, end or last)


def _assigned(context: RequestContext, duty: Assignment, receipt: Receipt) -> str:
    """Names whoever went, as the receipt has it."""
    names, what = context.names, context.reader.duty_on(duty.day, duty.duty)
    parts = [part for part in receipt.parts if (part.day, part.duty, part.after) == duty]
    changes = [one for one in (*receipt.changes, *receipt.draft_changes) if (one.day, one.duty, one.after) == duty]
    if parts:
        what += wording.during(context.reader, parts[0].start, parts[-1].end)
    gone = [part.before for part in parts] if parts else [change.before for change in changes]
    if went := joined((names[person] for person in dict.fromkeys(gone) if person), " and "):
        what = context.say("{what}, in place of {who}", what=what, who=went)
    words = (
        "{person} worked {what}." if context.snapshot.is_over(duty.day, duty.duty) else "{person} is pinned to {what}."
    )
    return context.say(words, person=duty.person, what=what)
