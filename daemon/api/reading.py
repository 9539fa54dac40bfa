"""The routes that only read."""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response

from daemon import schemas
from daemon.api import models
from daemon.api.callers import Caller, Known
from daemon.api.errors import documented
from daemon.api.limits import MOST_DAYS, MOST_DAYS_OF_SUBSTITUTES
from daemon.api.parameters import DaysAndDuty, DaysOrDraft, Moment, MonthAndPerson, Parameters, parameters
from daemon.queries import fairness, rosters
from daemon.queries.rosters.seats import Seat, duty_seats, on_at, seats_of
from daemon.queries.status import status_of
from daemon.queries.substitutes import advised, lists
from daemon.queries.workplaces import day_work
from daemon.results import RosterView
from planner.domain import DAY, Message, Period
from planner.indexing import LONGEST_DUTY_DAYS
from store.exports.view import shortfalls
from store.reading.values import find_duty, find_person

Route = Callable[[Request, Caller], Awaitable[Response]]

router = APIRouter()
ROSTER_DAYS = 28
_OF_THE_OFFICE = ("questioned", "proposals")  # problems that tell of an absence, or of a repair that waits


def _get(path: str, answer: type[schemas.Schema], asked: type[Parameters], *statuses: int) -> Callable[[Route], Route]:
    responses = documented(401, 422, *statuses)
    return router.get(path, response_model=answer, responses=responses, openapi_extra=asked.documented())


@_get("/roster", models.ROSTER, DaysOrDraft, 403)
async def roster(request: Request, caller: Known) -> Response:
    """Who has each duty, with a row for each part of a seat that is shared. With no `to`, for 28 days."""
    asked = parameters(request, DaysOrDraft)
    span = asked.span(caller.snapshot, most=MOST_DAYS, usual=ROSTER_DAYS)

    def answer() -> dict[str, Any]:
        view = _view(caller, span, asked)
        duties = [seat for seat in duty_seats(view) if seat.day in span]
        floats = [one for one in _seats(view) if one.day in span and caller.department.is_float(one.duty, one.day)]
        listed = {"duties": models.stretches(caller, duties), "floats": models.stretches(caller, floats)}
        return models.ROSTER.of(view, first=span.first, last=span.last, **listed)

    return await caller.reads(answer)


@_get("/workplaces", models.WORKPLACES, DaysOrDraft, 403)
async def workplaces(request: Request, caller: Known) -> Response:
    """Who stands where, against each workplace's numbers, and where everyone else is. With no `to`, for one day."""
    asked = parameters(request, DaysOrDraft)
    span = asked.span(caller.snapshot, most=MOST_DAYS)

    def answer() -> dict[str, Any]:
        view, words = _view(caller, span, asked), caller.words
        work, seats = day_work(caller.snapshot, span, draft=view.draft), seats_of(view)
        places = [
            models.Workplace(
                *(*slot, words.duty(slot.duty), count.present, count.least, count.wanted, count.is_short),
                shortfalls=[*map(words, shortfalls(count))],
                people=models.stretches(caller, seats.get(slot, [])),
            )
            for slot, count in work.headcounts.items()
        ]
        attendance = sorted(models.Whereabouts(day, who, state) for (who, day), state in work.attendance.items())
        return models.WORKPLACES.of(view, first=span.first, last=span.last, workplaces=places, attendance=attendance)

    return await caller.reads(answer)


@_get("/on-now", models.ON_NOW, Moment)
async def on_now(request: Request, caller: Known) -> Response:
    """Who is on duty or in a workplace at this minute, or at another. Phone numbers are for the office's tokens."""
    snapshot, department = caller.snapshot, caller.department
    at = parameters(request, Moment).moment(snapshot)

    def answer() -> dict[str, Any]:
        day = department.day_at(at)
        view = rosters.roster(snapshot, Period(day - DAY * LONGEST_DUTY_DAYS, day))
        placed = [seat for seat in _seats(view) if department.is_workplace(seat.duty, seat.day)]
        return models.ON_NOW.of(
            view,
            at=at.astimezone(department.zone),
            published=snapshot.is_published(day),
            duties=models.stretches(caller, on_at(snapshot, duty_seats(view), at)),
            workplaces=models.stretches(caller, on_at(snapshot, placed, at)),
        )

    return await caller.reads(answer)


@_get("/substitutes", schemas.LISTS, DaysAndDuty)
async def substitutes(request: Request, caller: Known) -> Response:
    """Who could take each published duty, best first. Last resorts are for the office. With no `to`, for one day."""
    snapshot, asked = caller.snapshot, parameters(request, DaysAndDuty)
    span = asked.span(snapshot, most=MOST_DAYS_OF_SUBSTITUTES)

    def answer() -> dict[str, Any]:
        found = advised(
            snapshot, lists(snapshot, span, asked.duty and find_duty(asked.duty, caller.department, "duty"))
        )
        bare = (one for one in found if not one.people)
        return schemas.LISTS.of(
            lists=[caller.worded(one if caller.is_office else replace(one, otherwise=())) for one in found],
            warnings=[caller.words.say("{duty} on {day} has no substitute.", duty=x.duty, day=x.day) for x in bare],
        )

    return await caller.reads(answer)


@_get("/hours", schemas.HOURS, MonthAndPerson, 403)
async def hours(request: Request, caller: Known) -> Response:
    """A month's hours: everyone's for the scheduler, and one's own for any other token that has a person."""
    asked, own = parameters(request, MonthAndPerson), "" if caller.is_scheduler else caller.token.person
    month = asked.span(caller.snapshot)

    def answer() -> dict[str, Any]:
        person = find_person(asked.person, caller.department, "person") if asked.person else own
        if not caller.is_scheduler and (not own or person != own):
            audience = Message("role.hours", "the scheduler, and the person whose hours they are")
            raise caller.forbidden("person" if asked.person else "Authorization", audience)
        found = [line for line in fairness.hours(caller.snapshot, month) if person in ("", line.person)]
        return schemas.HOURS.of(month=f"{month.first:%Y-%m}", hours=found)

    return await caller.reads(answer)


@_get("/status", schemas.STATUS, Parameters)
async def status(request: Request, caller: Known) -> Response:
    """The service and the roster. The problems' texts, the next period and the backup are for the scheduler."""
    parameters(request, Parameters)

    def answer() -> dict[str, Any]:
        found = status_of(caller.snapshot)
        if not caller.is_scheduler:
            problems = (one for one in found.problems if caller.is_office or one.code not in _OF_THE_OFFICE)
            found = replace(found, problems=tuple(replace(x, text="") for x in problems), next=None, last_backup=None)
        return schemas.STATUS.of(found, attention=found.attention and caller.worded(caller.attention(found.attention)))

    return await caller.reads(answer)


def _view(caller: Caller, span: Period, asked: DaysOrDraft) -> RosterView:
    if asked.draft == "true" and not caller.is_scheduler:
        raise caller.forbidden("draft", Message("role.scheduler", "the scheduler"))
    return rosters.roster(caller.snapshot, span, draft=asked.draft == "true")


def _seats(view: RosterView) -> list[Seat]:
    return [seat for seats in seats_of(view).values() for seat in seats]
