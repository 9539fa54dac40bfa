"""Every version with its author, and taking events back."""

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries.history import cancellable, history, to_undo
from daemon.usecases import events
from daemon.web.authorisation import Scheduler
from daemon.web.context import once
from daemon.web.idempotency import Outcome
from daemon.web.routes.cover import shown_as_cover

router = APIRouter()
VERSIONS_AT_FIRST = 30
MOST_VERSIONS = 2000


@router.get("/history")
def versions(context: Scheduler) -> Response:
    count = min(max(context.form.number("count"), VERSIONS_AT_FIRST), MOST_VERSIONS)
    shown, (last, obstacle) = history(context.snapshot, limit=count), to_undo(context.snapshot)
    return context.page(
        "history",
        versions=shown,
        undoable=0 if obstacle else last[0].version,
        cancellable=cancellable(context.snapshot, [event.id for version in shown for event in version.events[:10]]),
        more=min(count * 4, MOST_VERSIONS) if len(shown) == count < MOST_VERSIONS else 0,
    )


@router.post("/history/undo")
@once
def undo(context: Scheduler) -> Outcome:
    version = context.form.number("version")
    receipt = events.undo(context.workspace, author=context.author, seen=version, check=context.consent)
    message = f"What version {version} said is withdrawn." if receipt.stays else f"Version {version} is undone."
    return shown_as_cover(context, receipt, message)


@router.post("/history/cancel")
@once
def cancel(context: Scheduler) -> Outcome:
    receipt = events.cancel(context.workspace, context.form.text("event"), author=context.author, check=context.consent)
    return shown_as_cover(context, receipt, "It is withdrawn." if receipt.stays else "It is taken back.")
