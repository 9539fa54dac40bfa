"""Every version with its author, and taking events back."""

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.desk import applying
from daemon.desk.history import history
from daemon.web.gate import Scheduler
from daemon.web.outcomes import Outcome
from daemon.web.pages.cover import shown_as_cover
from daemon.web.visit import Visit
from planner.refusal import Fault, Refusal
from store.database import entries

router = APIRouter()
VERSIONS_AT_FIRST = 30
MOST_VERSIONS = 2000


@router.get("/history")
def versions(visit: Scheduler) -> Response:
    count = min(max(visit.number("count"), VERSIONS_AT_FIRST), MOST_VERSIONS)
    shown, last = history(visit.desk, limit=count), entries.last_in_force(visit.desk.database)
    told = entries.with_ids(visit.desk.database, [event.id for version in shown for event in version.events[:10]])
    undoable = last[0].version if last else 0
    if any(version.number > undoable and version.kind in ("publish", "import") for version in shown):
        undoable = 0  # the last change is then the publication, which cannot be undone
    return visit.page(
        "history",
        versions=shown,
        undoable=undoable,
        cancellable={entry.id for entry in told if entry.in_force and entry.event.type != "cancel"},
        more=min(count * 4, MOST_VERSIONS) if len(shown) == count < MOST_VERSIONS else 0,
    )


@router.post("/history/undo")
def undo(visit: Scheduler) -> Response:
    return visit.act(_undo)


def _undo(visit: Visit) -> Outcome:
    with visit.desk.lock.held():
        last = entries.last_in_force(visit.desk.database)
        if not last or last[0].version != visit.number("version"):
            raise Refusal(Fault("", "That is no longer the last change. Look at the history as it is now."))
        receipt = applying.undo(visit.desk, author=visit.token.label)
    return shown_as_cover(visit, receipt, f"Version {last[0].version} is undone.")


@router.post("/history/cancel")
def cancel(visit: Scheduler) -> Response:
    return visit.act(_cancel)


def _cancel(visit: Visit) -> Outcome:
    receipt = visit.apply(visit.event("cancel", {"event": visit.text("event")}))
    return shown_as_cover(visit, receipt, "It is taken back.")
