"""One request by someone who is signed in, and the two ways to answer it: with a page, or by acting on a form."""

import hashlib
import secrets
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Self, TypeVar, cast

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.datastructures import URL

from daemon.queries import access
from daemon.state import Snapshot, Workspace
from daemon.web.app_state import AppState
from daemon.web.changes.consent import Consent, NotAgreed
from daemon.web.form import Form
from daemon.web.idempotency import Outcome
from daemon.web.reader import Reader
from daemon.web.rendering import Names, templates
from planner.domain import Refusal, refused

T = TypeVar("T")
_MEDIA_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "ics": "text/calendar",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@dataclass(frozen=True)
class RequestContext:
    """Who asks, what they sent, and the snapshot that the whole answer is made from."""

    request: Request
    secret: str
    reader: Reader
    form: Form
    snapshot: Snapshot

    @property
    def app(self) -> AppState:
        return cast(AppState, self.request.app.state.site)

    @property
    def workspace(self) -> Workspace:
        return self.app.workspace

    @property
    def names(self) -> Names:
        return self.reader.names

    @property
    def say(self) -> Callable[..., str]:
        return self.reader.say

    @property
    def author(self) -> str:
        return self.reader.token.label

    @property
    def consent(self) -> Consent:
        """For a use case's `check`."""
        return Consent(self.reader, self.form.text("agreed"))

    @property
    def page_address(self) -> str:
        return self.app.public_url or str(self.request.base_url).rstrip("/")

    @property
    def feed_address(self) -> str:
        return f"{self.page_address}/calendar/{access.feed_key(self.reader.token, self.secret)}.ics"

    def later(self, kind: str, about: Hashable, work: Callable[[], T]) -> T | None:
        """Something slow, which stays good until the next version. None until it is ready."""
        return self.app.deferred.result(kind, about, self.snapshot.version, work)

    def template_values(self) -> dict[str, Any]:
        """What every template can use. `typed` is what to put in a field: after a refusal, what was typed there."""
        outcome = self.app.outcomes.shown_to(self.reader.token.id, self.form.text("done"))
        here = str(URL(path=self.request.url.path, query=self.request.url.query).remove_query_params("done"))
        # Every form carries proof of where it came from, its page, and a mark of this showing of it.
        hidden = {"key": access.form_key(self.secret), "back": here, "shown": secrets.token_hex(8)}
        values = {"reader": self.reader, "names": self.reader.names, "query": self.form, "snapshot": self.snapshot}
        typed = outcome.typed if outcome else {}
        return (
            values
            | self.reader.words.for_templates()
            | {
                "outcome": outcome,
                "hidden": hidden,
                "typed": lambda name, usual="": typed.get(name, str(usual)),
            }
        )

    def page(self, template: str, status: int = 200, *, reload_seconds: int = 0, **values: object) -> Response:
        html = templates.get_template(f"{template}.html").render(self.template_values() | values)
        return HTMLResponse(html, status, {"Refresh": str(reload_seconds)} if reload_seconds else None)

    def file(self, name: str, content: bytes) -> Response:
        """A download. Its name is ours, and never a user's text."""
        kind = _MEDIA_TYPES.get(name.rpartition(".")[2], "application/octet-stream")
        return Response(content, headers={"Content-Disposition": f'attachment; filename="{name}"'}, media_type=kind)

    def act(self, action: Callable[[Self], Outcome]) -> Response:
        """Carries out a form once, however often it is sent, and leads to the page that shows what came of it."""

        def attempt() -> Outcome:
            try:
                if self.form.text("enter"):
                    raise refused(
                        "", "form.enter", "The Enter key chooses nothing here. Press the button that you mean."
                    )
                return action(self)
            except Refusal as refusal:
                faults, typed = self.reader.faults(refusal), dict(self.form.sent)
                return Outcome(self.form.back, self.say("Nothing was changed."), faults, refused=True, typed=typed)
            except NotAgreed as ask:
                typed, path = dict(self.form.sent), self.request.url.path
                return Outcome(self.form.back, ask.reason, ask.lines, typed=typed, asks=ask.mark, action=path)

        key = hashlib.sha256(repr((self.request.url.path, self.form.sent.multi_items())).encode()).hexdigest()[:16]
        outcome = self.app.outcomes.once(self.reader.token.id, key, attempt)
        return RedirectResponse(URL(outcome.to).include_query_params(done=key), 303)


def once(action: Callable[[RequestContext], Outcome]) -> Callable[[RequestContext], Response]:
    """Makes a form's action into its route, which answers through `RequestContext.act`."""

    def route(context: RequestContext) -> Response:
        return context.act(action)

    route.__name__, route.__annotations__["context"] = action.__name__, action.__annotations__["context"]
    return route
