"""Signing in and out, and the two addresses that need no signing in."""

from typing import Annotated, cast

from fastapi import APIRouter, Depends, HTTPException, Request
from fastapi.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response

from daemon.exporting.contents import calendar_feed
from daemon.queries import access
from daemon.web.app_state import AppState
from daemon.web.authorisation import Anyone, Sent
from daemon.web.rendering import templates

router = APIRouter()
SIGNED_IN_SECONDS = 400 * 86_400  # the most that browsers allow; revoking the token ends it sooner


async def _state(request: Request) -> AppState:
    return cast(AppState, request.app.state.site)


State = Annotated[AppState, Depends(_state)]


@router.api_route("/healthz", methods=["GET", "HEAD"])
def health(app: State) -> Response:
    app.snapshot()  # fails if the database cannot be read
    return PlainTextResponse("ok\n")


@router.api_route("/calendar/{key}.ics", methods=["GET", "HEAD"])
def feed(app: State, key: str) -> Response:
    if not (token := access.recognise_feed(snapshot := app.snapshot(), key)):
        raise HTTPException(404)
    return Response(calendar_feed(snapshot, token.person), media_type="text/calendar")


@router.api_route("/sign-in", methods=["GET", "POST"])
def sign_in(request: Request, app: State, sent: Sent) -> Response:
    """No page is ever shown at an address that holds a token, so none stays in the address bar."""
    if "token" not in sent:
        return sign_in_page(app, 200, unknown="unknown" in sent)
    secret = sent["token"].rpartition("=")[2].strip()  # the whole link may have been pasted
    if not (token := access.recognise(app.snapshot(), secret)):
        return RedirectResponse("/sign-in?unknown=1", 303)
    response = RedirectResponse("/me" if token.role == "personal" else "/", 303)
    secure = request.url.scheme == "https" or app.public_url.startswith(f"https://{request.url.netloc}")
    # Lax, since a strict cookie is withheld from a link that is opened in a mail.
    response.set_cookie(app.cookie, secret, SIGNED_IN_SECONDS, httponly=True, samesite="lax", secure=secure)
    return response


@router.post("/sign-out")
def sign_out(context: Anyone) -> Response:
    response = RedirectResponse("/sign-in", 303)
    response.delete_cookie(context.app.cookie)
    return response


def sign_in_page(app: AppState, status: int, *, unknown: bool = False, lost_form: bool = False) -> Response:
    html = templates.get_template("sign_in.html").render(app.for_strangers(), unknown=unknown, lost_form=lost_form)
    return HTMLResponse(html, status)
