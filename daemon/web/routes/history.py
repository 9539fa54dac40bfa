"""Every version with its author, and taking events back."""

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries.history import cancellable, cited, history, to_undo
from daemon.results import Receipt
from daemon.usecases import events
from daemon.web.authorisation import Scheduler
from daemon.web.context import RequestContext, once
from daemon.web.idempotency import Outcome
from daemon.web.routes.cover import shown_as_cover

router = APIRouter()
VERSIONS_AT_FIRST = 30
MOST_VERSIONS = 2000


@router.get("/history")
def versions(context: Scheduler) -> Response:
    count = min(max(context.form.number("count"), VERSIONS_AT_FIRST), MOST_VERSIONS)
    shown, (last, obstacle) = history(context.snapshot, limit=count), to_undo(context.snapshot)
    events_shown = [event.id for version in shown for event in version.events[:10]]
    return context.page(
        "history",
        versions=shown,
        undoable=0 if obstacle else last[0].version,
        cancellable=cancellable(context.snapshot, events_shown),
        cited=cited(context.snapshot, events_shown),
        more=min(count * 4, MOST_VERSIONS) if len(shown) == count < MOST_VERSIONS else 0,
    )


@router.post("/history/undo")
@once
def undo(context: Scheduler) -> Outcome:
    version = context.form.number("version")
    receipt = events.undo(context.workspace, author=context.author, seen=version, check=context.consent)
    wholly = context.say("Version {n} is undone.", n=version)
    return _shown(context, receipt, wholly, context.say("What version {n} said is withdrawn.", n=version))


@router.post("/history/cancel")
@once
def cancel(context: Scheduler) -> Outcome:
    receipt = events.cancel(context.workspace, context.form.text("event"), author=context.author, check=context.consent)
    return _shown(context, receipt, context.say("It is taken back."), context.say("It is withdrawn."))


def _shown(context: RequestContext, receipt: Receipt, wholly: str, in_word_only: str) -> Outcome:
    if receipt.stays:
        return shown_as_cover(context, receipt, in_word_only)
    moved = receipt.changes or receipt.parts or receipt.missed or receipt.draft_changes
    return shown_as_cover(
        context, receipt, wholly if moved else context.say("{message} No duty changes hands.", message=wholly)
    )
