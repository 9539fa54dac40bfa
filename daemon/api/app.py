"""The application: its routes and their document, and the gate that every request passes."""

from collections.abc import Awaitable, Callable
from typing import Any

import structlog
from fastapi import FastAPI, Request, Response
from fastapi.openapi.utils import get_openapi
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from daemon.api import event_bodies, events, reading
from daemon.api.callers import BEARER, ApiState, Caller
from daemon.api.errors import Failure, documented, for_the_log
from daemon.api.limits import MOST_BYTES, MOST_DAYS, MOST_DAYS_OF_SUBSTITUTES, MOST_EVENTS, Limits
from daemon.queries import access
from daemon.state import Workspace
from planner.domain import Fault, Message, Refusal
from store.language import Wording, language_of
from store.reading.text import excerpt

log = structlog.get_logger()

PREFIX = "/api/v1"
DOCUMENT = f"{PREFIX}/openapi.json"
ROUTERS = (reading.router, events.router)
_FAILED = Message(
    "api.failed", "Something went wrong, and is in the service's log. Events with an `id` are safe to send again."
)


def create_api(workspace: Workspace, limits: Limits) -> FastAPI:
    api = FastAPI(
        openapi_url=DOCUMENT,
        docs_url=None,  # both pages would load their scripts from other hosts
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    api.state.api = ApiState(workspace, limits)
    for router in ROUTERS:
        api.include_router(router, prefix=PREFIX, responses=documented(429, 500, 503))
    api.exception_handler(HTTPException)(_no_such_route)
    api.middleware("http")(_gate)

    def document() -> dict[str, Any]:
        """Made when it is first asked for, so that the page starts no later for it."""
        if not api.openapi_schema:
            api.openapi_schema = get_openapi(
                title="rosterd", version="1", description=_terms(limits), routes=api.routes
            )
            api.openapi_schema["components"]["schemas"] |= event_bodies.components()
        return api.openapi_schema

    api.openapi = document  # type: ignore[method-assign]
    return api


def _terms(limits: Limits) -> str:
    return (
        "A department's duty roster. A token has the same role as on the web page. People are ids, and empty is "
        "nobody. Keys may be added, and none is renamed. Unknown parameters and fields are refused. Every failure is "
        "an `Error`, also 404 for an unknown path and 405 for a wrong method.\n\n"
        f"- A body has at most {MOST_BYTES} bytes and {MOST_EVENTS} events.\n"
        f"- `from` to `to` are at most {MOST_DAYS} days, or {MOST_DAYS_OF_SUBSTITUTES} for substitutes.\n"
        f"- In any minute, a token may make {limits.requests} requests, of which {limits.sendings} send events.\n"
        f"- Callers without a valid token may make {limits.strangers} between them, and as many for this document.\n"
        f"- A request waits at most {limits.wait_seconds:g} seconds for its turn."
    )


async def _gate(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
    """Counts the request against its rate, and gives whatever goes wrong the one shape."""
    api: ApiState = request.app.state.api
    words, sent = Wording(), await BEARER(request)
    try:
        caller, words = await api.recognising.run(lambda: _recognised(api, sent.credentials if sent else ""))
        request.state.caller = caller
        if caller:
            api.requests.count(caller.token.id)
        else:  # a system that polls with a revoked token must not keep others from the document
            api.strangers.count(request.scope["path"] == DOCUMENT)
        return await answer(request)
    except Failure as failure:
        return failure.response(words)
    except Refusal as refusal:
        return Failure(422, *refusal.faults).response(words)
    except ClientDisconnect:
        return Response(status_code=400)  # nobody is left to read it
    except Exception as error:
        log.error("api_failed", **for_the_log(request, error))
        return Failure(500, Fault("", _FAILED)).response(words)


def _recognised(api: ApiState, secret: str) -> tuple[Caller | None, Wording]:
    snapshot = api.workspace.snapshot()
    if token := access.recognise(snapshot, secret):
        caller = Caller(token, snapshot, api)
        return caller, caller.words
    return None, Wording(language_of(snapshot.department))


async def _no_such_route(request: Request, error: HTTPException) -> Response:
    words = "There is no {method} {path}. {document} lists what there is."
    said = {"method": excerpt(request.method), "path": excerpt(request.scope["path"]), "document": DOCUMENT}
    raise Failure(error.status_code, Fault("", Message("api.route", words, **said)), headers=error.headers)
