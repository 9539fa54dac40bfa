"""The application: its routes, the headers of every answer, and a page for everything that can go wrong."""

from collections.abc import Awaitable, Callable
from pathlib import Path

import structlog
from fastapi import FastAPI, Request
from fastapi.responses import HTMLResponse, Response
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.routing import Route

from daemon.api.app import create_api
from daemon.api.errors import for_the_log
from daemon.api.limits import USUAL_LIMITS, Limits
from daemon.web.app_state import AppState
from daemon.web.rendering import templates
from daemon.web.routes import (
    cover,
    draft,
    entrance,
    fairness,
    history,
    leave,
    personal,
    roster,
    sick_call,
    time_accounts,
    today,
    wall,
    wishes,
    workplace,
)
from daemon.web.routes.own import answers, illness, own_leave, pool
from daemon.web.routes.tables import files, people
from planner.domain import Message, Refusal

log = structlog.get_logger()

_OF_THE_ROSTER = (today, sick_call, cover, roster, wall, workplace, draft, history)
_OF_THE_OFFICE = (leave, fairness, time_accounts, people, files)
_OWN = (personal, wishes, own_leave, pool, answers, illness)
ROUTERS = [page.router for page in (entrance, *_OF_THE_ROSTER, *_OF_THE_OFFICE, *_OWN)]
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "X-Robots-Tag": "noindex",
}
_FAILED = Message(
    "page.failed",
    "The fault is in the service's log, so please tell the administrator. "
    "If you were making a change, look at the roster to see whether it was made.",
)


def create_app(state: AppState, api_limits: Limits = USUAL_LIMITS) -> FastAPI:
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.state.site = state
    for router in ROUTERS:
        app.include_router(router)
    app.mount(
        "/static", StaticFiles(directory=Path(__file__).with_name("static"), packages=[("store.exports", "static")])
    )
    # Not mounted, so that the API sees, and documents, its whole paths.
    app.router.routes.append(Route("/api/{rest:path}", create_api(state.workspace, api_limits)))
    app.exception_handler(HTTPException)(_turned_away)
    app.exception_handler(Refusal)(_not_understood)
    app.middleware("http")(_guarded)
    for name in templates.list_templates():  # compiled now, so that the first visitor does not wait for it
        templates.get_template(name)
    return app


async def _guarded(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
    try:
        response = await answer(request)
    except Exception as error:
        log.error("web page failed", **for_the_log(request, error))
        response = _problem(request, 500, Message("page.wrong", "Something went wrong"), _FAILED)
    response.headers.update(HEADERS)
    response.headers["Cache-Control"] = "no-cache" if request.url.path.startswith("/static/") else "no-store"
    return response


def _turned_away(request: Request, error: HTTPException) -> Response:
    if error.status_code == 401:
        return entrance.sign_in_page(request.app.state.site, 401, lost_form=request.method == "POST")
    if error.status_code in (404, 405):
        title = Message("page.unknown", "There is no such page")
        return _problem(request, error.status_code, title, Message("page.old", "The address may be mistyped or old."))
    return _problem(request, error.status_code, Message("page.impossible", "That is not possible"), error.detail)


def _not_understood(request: Request, refusal: Refusal) -> Response:
    lines = request.state.context.reader.faults(refusal) if hasattr(request.state, "context") else ()
    return _problem(request, 400, Message("page.unshown", "That cannot be shown"), *lines)


def _problem(request: Request, status: int, title: str, *lines: str) -> Response:
    is_signed_in = hasattr(request.state, "context")
    values = request.state.context.template_values() if is_signed_in else request.app.state.site.for_strangers()
    return HTMLResponse(templates.get_template("problem.html").render(values, title=title, lines=lines), status)
