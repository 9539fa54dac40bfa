"""The wall plan, as a page that prints as its one sheet."""

from fastapi import APIRouter, HTTPException
from fastapi.responses import Response

from daemon.exporting import contents
from daemon.web.authorisation import Anyone
from daemon.web.context import RequestContext
from daemon.web.rendering import address
from daemon.web.routes.roster import neighbouring_days
from planner.domain import Assignment
from store.exports.html_pages import wall_sheet
from store.exports.wall.sheets import KINDS, Kind, days_of

router = APIRouter()


@router.get("/wall")
def wall(context: Anyone) -> Response:
    snapshot, draft = context.snapshot, bool(context.form.text("draft"))
    if draft and not context.reader.is_scheduler:
        raise HTTPException(
            403, context.say("A draft is for the scheduler. You are signed in as {label}.", label=context.author)
        )
    if not (periods := [one.period for one in snapshot.periods(published=not draft)]):
        return context.page("wall", sheet=None, draft=draft)
    usual: Kind = "week" if snapshot.department.workplaces else "month"
    kind = next((kind for kind in KINDS if kind == context.form.text("sheet")), usual)
    day = contents.wall_day(snapshot, context.form.day_or(snapshot.today), draft=draft)
    sheet = contents.wall_sheet(snapshot, kind, day, draft=draft, language=context.reader.words.language)
    earlier, later = neighbouring_days(periods, days_of(kind, day))
    drawn = wall_sheet(sheet, lambda seat: seat_address(context, seat, draft=draft))
    return context.page("wall", sheet=sheet, drawn=drawn, day=day, draft=draft, earlier=earlier, later=later)


def seat_address(context: RequestContext, seat: Assignment, *, draft: bool = False) -> str:
    department, slot = context.snapshot.department, {"date": seat.day, "duty": seat.duty}
    if department.is_workplace(seat.duty, seat.day):
        return address("/workplace", **slot, holder=seat.person)
    if department.is_placement(seat.duty, seat.day):
        return ""
    return address("/pin", **slot, replaces=seat.person) if draft else address("/duty", **slot, holder=seat.person)
