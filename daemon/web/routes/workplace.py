"""One workplace on one day, and moving someone to another."""

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries import rosters, workplaces
from daemon.queries.rosters.seats import working_days
from daemon.usecases import events
from daemon.web.authorisation import Anyone, Scheduler
from daemon.web.changes import wording
from daemon.web.context import RequestContext, once
from daemon.web.idempotency import Outcome
from daemon.web.rendering import address
from daemon.web.routes.cover import as_it_came_out, shown_as_cover, workplace_cards
from planner.analysis.day_work import Headcount
from planner.domain import Assignment, Period, Slot, refused
from replanner.events.parts import has_room

router = APIRouter()


@router.get("/workplace")
def workplace(context: Anyone) -> Response:
    """The scheduler sees the draft of a day that is not published."""
    snapshot, slot = context.snapshot, context.form.slot()
    draft = context.reader.is_scheduler and not snapshot.is_published(slot.day)
    if not (found := workplace_cards(context, [slot], draft=draft)):
        raise refused("", "workplace.unknown", "The roster has no workplace {duty} on {day}.", **slot._asdict())
    day = Period(slot.day, slot.day)
    work, there = (
        workplaces.day_work(snapshot, day, draft=draft),
        {seat.person for seat in found[0].seats if not seat.part},
    )
    where = {
        seat.person: context.reader.words.duty(seat.duty)
        for seat in working_days(rosters.roster(snapshot, day, draft=draft), day)
    }
    others = {
        person: where.get(person) or context.reader.attendance(work.attendance.get((person, slot.day), "locum"))
        for person in context.reader.staff_from(slot.day)
        if person not in there and work.attendance.get((person, slot.day)) != "away"
        if snapshot.department.person[person].stint_on(slot.day)
    }
    elsewhere = [count for other, count in work.headcounts.items() if other != slot and _overlaps(context, count, slot)]
    return context.page("workplace", card=found[0], draft=draft, others=others, elsewhere=elsewhere)


def _overlaps(context: RequestContext, count: Headcount, slot: Slot) -> bool:
    one, other = (context.snapshot.department.times(*each[:2]) for each in (count, slot))
    return bool(one and other and max(one[0], other[0]) < min(one[1], other[1]))


@router.post("/workplace")
@once
def move(context: Scheduler) -> Outcome:
    """An `assign` that names the workplace. One that is full asks whose place is meant."""
    form, snapshot = context.form, context.snapshot
    slot, person = form.slot(), form.person()
    if not snapshot.department.is_workplace(slot.duty, slot.day):
        raise refused(
            "", "workplace.is-duty", "{duty} is no workplace. Assign it by hand on its own page.", duty=slot.duty
        )
    duty = Assignment(*slot, person)
    if snapshot.department.times(*slot) and not snapshot.is_on(duty) and not has_room(snapshot, duty):
        full = context.say("{duty} is full. Say whose place it takes.", duty=slot.duty)
        page = address("/pin", date=slot.day, duty=slot.duty)
        return Outcome(page, context.say("Nothing was changed yet."), (full,), True, dict(form.sent))
    receipt = events.assign(context.workspace, duty, author=context.author, part=form.part(slot), check=context.consent)
    message = context.say("{person} is in {duty} on {day}.", **duty._asdict())
    if receipt.changes or receipt.open or receipt.proposed or receipt.short:
        return shown_as_cover(context, receipt, message, also=[slot])
    details = (
        *wording.in_the_draft(context.reader, receipt),
        *wording.reported(context.reader, receipt, snapshot.minute),
    )
    page = address("/workplace", date=slot.day, duty=slot.duty)
    return Outcome(page, as_it_came_out(context, receipt, message), details, caution=wording.needs_heed(receipt))
