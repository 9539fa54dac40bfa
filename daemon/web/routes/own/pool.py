"""Putting a duty into the pool, and taking a pooled or an open one."""

from fastapi import APIRouter

from daemon.usecases.own import pool
from daemon.web.authorisation import Physician
from daemon.web.changes import wording
from daemon.web.context import once
from daemon.web.idempotency import Outcome
from planner.domain import Assignment

router = APIRouter()


@router.post("/me/pool")
@once
def put_in(context: Physician) -> Outcome:
    slot = context.form.slot()
    pool.put_in(context.workspace, Assignment(*slot, context.reader.token.person))
    words = "{duty} on {day} is in the pool. It stays yours until a colleague takes it."
    return Outcome("/me", context.say(words, **slot._asdict()))


@router.post("/me/take")
@once
def take(context: Physician) -> Outcome:
    """With `offer` from the pool, and otherwise an open seat."""
    form, workspace, me, author = context.form, context.workspace, context.reader.token.person, context.author
    if form.text("offer"):
        offer, receipt = pool.take(workspace, form.number("offer"), me, author=author, check=context.consent)
        day, duty = offer.day, offer.duty
    else:
        day, duty = form.slot()
        receipt = pool.take_open(workspace, Assignment(day, duty, me), author=author, check=context.consent)
    if not receipt:
        words = "You were first. {duty} on {day} is yours once the scheduler has approved it."
        return Outcome("/me", context.say(words, duty=duty, day=day))
    details = wording.reported(context.reader, receipt, context.snapshot.minute)
    message = context.say("{duty} on {day} is yours.", duty=duty, day=day)
    return Outcome("/me", message, details, caution=bool(receipt.breaches or receipt.bent))
