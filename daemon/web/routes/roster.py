"""The published roster, and one duty of it with its substitutes."""

from datetime import date
from typing import Any

from fastapi import APIRouter
from fastapi.responses import RedirectResponse, Response

from daemon.queries import rosters, substitutes
from daemon.web.authorisation import Anyone
from daemon.web.context import RequestContext
from daemon.web.grid import laid_out, shown_span
from daemon.web.rendering import address
from daemon.web.routes.cover import cards
from planner.domain import DAY, Period, Slot, refused
from replanner.results import Verdict

router = APIRouter()


@router.get("/roster")
def roster(context: Anyone) -> Response:
    published = [one.period for one in context.snapshot.periods(published=True)]
    if not published:
        return context.page("roster", grid=None)
    day = context.form.day_or(context.snapshot.today)
    period = next((period for period in published if day <= period.last), published[-1])
    span, view = shown_span(period, day), rosters.roster(context.snapshot, period)
    earlier, later = neighbouring_days(published, span)
    return context.page("roster", grid=laid_out(context, view, span), view=view, earlier=earlier, later=later)


def neighbouring_days(periods: list[Period], span: Period) -> tuple[date | None, date | None]:
    """The nearest day of these periods on each side of what is shown."""
    before = [min(period.last, span.first - DAY) for period in periods if period.first < span.first]
    after = [max(period.first, span.last + DAY) for period in periods if period.last > span.last]
    return max(before, default=None), min(after, default=None)


@router.get("/duty")
def duty(context: Anyone) -> Response:
    slot = context.form.slot()
    if context.snapshot.department.is_workplace(slot.duty, slot.day):
        return RedirectResponse(
            address("/workplace", date=slot.day, duty=slot.duty, holder=context.form.text("holder")), 303
        )
    if not (found := cards(context, [slot])):
        raise refused("", "duty.unpublished", "The published roster has no {duty} on {day}.", **slot._asdict())
    holders = {seat.person for seat in found[0].seats if not seat.is_over(context.snapshot)}
    verdicts = _verdicts(context, slot)
    others = [verdict for verdict in verdicts or () if verdict.rules and verdict.person not in holders]
    not_listed = [verdict.person for verdict in others if "eligibility" in verdict.rules]
    away = [verdict.person for verdict in others if "absence" in verdict.rules and verdict.person not in not_listed]
    hindered = {v.person: context.reader.obstacle(v) for v in others if not {"eligibility", "absence"} & set(v.rules)}
    shown: dict[str, Any] = {"card": found[0], "hindered": hindered, "away": away, "not_listed": not_listed}
    shown["people"] = context.reader.staff_from(slot.day)
    # Verdicts are begun at once, but waited for only on request, so that the list does not reload under a caller.
    waits = verdicts is None and bool(context.form.text("why"))
    return context.page("duty", reload_seconds=int(waits), ready=verdicts is not None, **shown)


def _verdicts(context: RequestContext, slot: Slot) -> tuple[Verdict, ...] | None:
    if context.snapshot.is_over(*slot) or not context.snapshot.department.times(*slot):
        return ()
    return context.later("verdicts", slot, lambda: substitutes.verdicts(context.snapshot, *slot))
