"""`Visit` and `Site`, as facades over the request context and the application's state, and what took them."""

import socket
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from functools import cached_property
from operator import attrgetter
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Request, Response
from fastapi.responses import HTMLResponse
from starlette.datastructures import ImmutableMultiDict

from daemon._compat.desk import Desk
from daemon.queries import rosters, wishes
from daemon.results import Receipt, Token
from daemon.service.editing import is_unfinished
from daemon.state import Snapshot
from daemon.state.reload import Configuration, earlier_list, read_folder
from daemon.usecases.edits import pick_up
from daemon.usecases.events import apply_events
from daemon.web import app, authorisation, grid, server
from daemon.web.app_state import AppState
from daemon.web.background_plan import BackgroundPlan
from daemon.web.context import RequestContext
from daemon.web.form import Form
from daemon.web.idempotency import Outcome
from daemon.web.reader import Reader
from daemon.web.rendering import templates
from daemon.web.routes import cover as _cover
from planner._compat.signatures import with_names
from planner.domain import Fault, Period, Refusal
from replanner.record import Event
from replanner.results import Verdict
from replanner.settling.edits import leavers
from store.database import configurations
from store.database.configurations import ConfigRevision
from store.language import Wording
from store.reading.events import event_from

T = TypeVar("T")
EDIT_SECONDS = 5


class PlanRun(BackgroundPlan):
    """The background plan of a desk."""

    def __init__(self, desk: Desk, stopping: threading.Event) -> None:
        super().__init__(desk, stopping)


class Site(AppState):
    """The application's state, for a desk that may have no service to pick up its edits."""

    def __init__(self, desk: Desk, public_url: str, stopping: threading.Event) -> None:
        super().__init__(desk, public_url, stopping)
        self.desk, self.plan_run = desk, self.background_plan
        threading.Thread(target=self._pick_up_edits, args=(stopping,), name="web-edits", daemon=True).start()

    def _pick_up_edits(self, stopping: threading.Event) -> None:
        """Reading never writes, so this does what the service's watcher does."""
        while not stopping.wait(EDIT_SECONDS):
            with suppress(Exception):  # the next change reports it to someone who can act
                if not is_unfinished(self.desk.folder):
                    pick_up(self.desk)

    def snapshot(self) -> Snapshot:
        """Pages show the edited tables at once. Lists and proposals follow when the edit is stored."""
        stored, desk = self.desk.snapshot(), self.desk
        if not desk.has_new_edit() or desk.edit_is_unfinished() or not (last := configurations.latest(desk.database)):
            return stored
        found = read_folder(desk.folder, stored.department.lineage.renamings, earlier_list(desk.database, last))
        if isinstance(found, Refusal):
            return stored
        gone, lineage = leavers(stored, found[1].department), stored.department.lineage
        revision = ConfigRevision(stored.revision + 1, stored.today, {}, gone, lineage)
        return desk.snapshot(Configuration.of(revision, found[1]))


class WebServer(server.PageServer):
    """The page server of a desk."""

    def __init__(self, desk: Desk, listener: socket.socket, public_url: str) -> None:
        super().__init__(desk, listener, public_url)

    def _app_state(self, workspace: Any, public_url: str) -> Site:
        return Site(workspace, public_url, self._stopping)


def serve(desk: Desk, *, host: str = "127.0.0.1", port: int, public_url: str = "") -> WebServer:
    return WebServer(desk, server.listening(host, port), public_url)


def _part(path: str) -> Any:
    """A property that reads from the part of the context where the thing now is."""
    return property(attrgetter(path))


def _method(method: Callable[..., Any], part: str) -> Any:
    return with_names(method, attrgetter(part), self="self")


class Visit(RequestContext):
    """A request context with all of its parts' members as its own."""

    def __init__(self, request: Request, token: Token, secret: str, sent: ImmutableMultiDict[str, str]) -> None:
        snapshot = request.app.state.site.snapshot()
        super().__init__(
            request, secret, Reader(token, snapshot.department, snapshot.today), Form(sent, snapshot), snapshot
        )
        self.reload_seconds = 0

    site, desk, token, sent = map(_part, ("app", "app.workspace", "reader.token", "form.sent"))
    inputs, department, now, today = (_part(f"snapshot.{name}") for name in ("inputs", "department", "now", "today"))
    is_scheduler, is_office, back = map(_part, ("reader.is_scheduler", "reader.is_office", "form.back"))
    text, required, number, day = (_method(m, "form") for m in (Form.text, Form.required, Form.number, Form.day))
    person, slot, slot_in = (_method(m, "form") for m in (Form.person, Form.slot, Form.slot_in))
    clock, when, hours = (_method(m, "reader") for m in (Reader.clock, Reader.when, Reader.hours))
    phone, staff_from = (_method(m, "reader") for m in (Reader.phone, Reader.staff_from))
    has_begun, is_over = (_method(m, "snapshot") for m in (Snapshot.has_started, Snapshot.is_over))
    is_published = _method(Snapshot.is_published, "snapshot")

    @cached_property
    def outcome(self) -> Outcome | None:
        return self.app.outcomes.shown_to(self.token.id, self.text("done"))

    @cached_property
    def form_fields(self) -> dict[str, str]:
        return dict(self.template_values()["hidden"])

    @cached_property
    def here(self) -> str:
        return self.form_fields["back"]

    def typed(self, name: str, default: object = "") -> str:
        return self.outcome.typed.get(name, str(default)) if self.outcome else str(default)

    def event(self, kind: str, fields: dict[str, object]) -> Event:
        return event_from({"type": kind, **fields}, self.inputs, self.today)

    def apply(self, *events: Event) -> Receipt:
        return apply_events(self.desk, events, author=self.author)

    def later(self, kind: str, about: Hashable, work: Callable[[], T]) -> T | None:
        if (result := super().later(kind, about, work)) is None:
            self.reload_seconds = 1
        return result

    def page(self, template: str, status: int = 200, **values: Any) -> Response:
        values.setdefault("reload_seconds", self.reload_seconds)
        return super().page(template, status, visit=self, **values)


def _visit(context: RequestContext) -> Visit:
    return Visit(context.request, context.reader.token, context.secret, context.form.sent)


def _admitted(audience: Any) -> Any:
    def visit(context: audience) -> Visit:
        return _visit(context)

    return Annotated[Visit, Depends(visit)]


Anyone, Physician = _admitted(authorisation.Anyone), _admitted(authorisation.Physician)
Office, Scheduler = _admitted(authorisation.Office), _admitted(authorisation.Scheduler)
build, grid_of = with_names(app.create_app, state="site"), with_names(grid.laid_out, context="visit")
open_for_wishes = with_names(wishes.open_for_wishes, lambda visit: visit.app.snapshot(), snapshot="visit")
# Called after a change, so it needs a newer snapshot than the request began with.
cards = with_names(_cover.cards, _visit, context="visit")


def days_away(visit: Visit, span: Period) -> set[tuple[str, date]]:
    return set(rosters.days_away(visit.snapshot, span))


def obstacle(visit: Visit, verdict: Verdict) -> str:
    return visit.reader.obstacle(verdict)


@contextmanager
def discreet_refusals(visit: Visit) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        if all(visit.reader.may_see(fault.message) for fault in refusal.faults):
            raise
        raise Refusal(*(Fault("", text) for text in visit.reader.faults(refusal))) from None


def sign_in_form(status: int, *, unknown: bool = False, lost_form: bool = False) -> Response:
    values = {"reader": None, "unknown": unknown, "lost_form": lost_form, **Wording().for_templates()}
    return HTMLResponse(templates.get_template("sign_in.html").render(values), status)
