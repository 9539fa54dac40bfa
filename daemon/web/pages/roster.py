"""The published roster, and one duty of it with its substitutes."""

from datetime import date

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.desk import substitutes, views
from daemon.web.discretion import obstacle
from daemon.web.gate import Anyone
from daemon.web.grid import grid_of, shown_span
from daemon.web.pages.cover import cards
from daemon.web.rendering import short_day
from daemon.web.visit import Visit
from planner.periods import DAY, Period
from planner.refusal import Fault, Refusal
from planner.results import Slot
from replanner.results import Verdict

router = APIRouter()


@router.get("/roster")
def roster(visit: Anyone) -> Response:
    published = [state.period for state in views.periods(visit.desk) if state.published]
    if not published:
        return visit.page("roster", grid=None)
    day = visit.day() if visit.text("date") else visit.today
    period = next((period for period in published if day <= period.last), published[-1])
    span, view = shown_span(period, day), views.roster(visit.desk, period)
    earlier, later = neighbouring_days(published, span)
    return visit.page("roster", grid=grid_of(visit, view, span), view=view, earlier=earlier, later=later)


def neighbouring_days(periods: list[Period], span: Period) -> tuple[date | None, date | None]:
    """The nearest day of these periods on each side of what is shown."""
    before = [min(period.last, span.first - DAY) for period in periods if period.first < span.first]
    after = [max(period.first, span.last + DAY) for period in periods if period.last > span.last]
    return max(before, default=None), min(after, default=None)


@router.get("/duty")
def duty(visit: Anyone) -> Response:
    slot = visit.slot()
    if not (found := cards(visit, [slot])):
        raise Refusal(Fault("", f"The published roster has no {slot.duty} on {short_day(slot.day)}."))
    holders = {seat.person for seat in found[0].seats}
    verdicts = _verdicts(visit, slot)
    others = [verdict for verdict in verdicts or () if verdict.rules and verdict.person not in holders]
    not_listed = [verdict.person for verdict in others if "eligibility" in verdict.rules]
    away = [verdict.person for verdict in others if "absence" in verdict.rules and verdict.person not in not_listed]
    hindered = {v.person: obstacle(visit, v) for v in others if not {"eligibility", "absence"} & set(v.rules)}
    return visit.page(
        "duty", card=found[0], ready=verdicts is not None, hindered=hindered, away=away, not_listed=not_listed
    )


def _verdicts(visit: Visit, slot: Slot) -> tuple[Verdict, ...] | None:
    """Begun at once, but waited for only on request, so that the list does not reload under someone who is phoning."""
    if visit.is_over(*slot) or not visit.department.times(*slot):
        return ()
    verdicts = visit.later("verdicts", slot, lambda: substitutes.verdicts(visit.desk, *slot))
    if not visit.text("why"):
        visit.reload_seconds = 0
    return verdicts
