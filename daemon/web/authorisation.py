"""Who gets through to a route. Each route names its audience by the type of its `context`."""

import hmac
from collections.abc import Callable
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from starlette.datastructures import ImmutableMultiDict

from daemon.queries import access
from daemon.web.app_state import AppState
from daemon.web.context import RequestContext
from daemon.web.form import Form
from daemon.web.reader import Reader

LARGEST_FORM_BYTES = 64 * 1024
_NOT_OUR_FORM = "That form is out of date, or came from another site. Nothing was changed. Open the page again."


async def sent_with(request: Request) -> ImmutableMultiDict[str, str]:
    if request.method != "POST":
        return request.query_params
    if request.headers.get("sec-fetch-site", "same-origin") not in ("same-origin", "none"):
        raise HTTPException(403, _NOT_OUR_FORM)
    length = request.headers.get("content-length", "")
    if not length.isdecimal() or int(length) > LARGEST_FORM_BYTES:
        raise HTTPException(413, "That is more than any form here holds. Nothing was changed.")
    form = await request.form(max_files=0, max_fields=2000)
    return ImmutableMultiDict([(name, str(value)) for name, value in form.multi_items()])


Sent = Annotated[ImmutableMultiDict[str, str], Depends(sent_with)]


def _admitting(audience: str, fits: Callable[[Reader], bool]) -> Callable[..., RequestContext]:
    def admit(request: Request, sent: Sent) -> RequestContext:
        app: AppState = request.app.state.site
        secret, snapshot = request.cookies.get(app.cookie, ""), app.snapshot()
        if not (token := access.recognise(snapshot, secret)):
            raise HTTPException(401)
        reader, form = Reader(token, snapshot.department), Form(sent, snapshot)
        context = request.state.context = RequestContext(request, secret, reader, form, snapshot)
        if not fits(reader):
            raise HTTPException(403, f"This is for {audience}. You are signed in as {token.label}.")
        key = form.text("key").encode(errors="replace")
        if request.method == "POST" and not hmac.compare_digest(key, access.form_key(secret).encode()):
            raise HTTPException(403, _NOT_OUR_FORM)
        return context

    return admit


Anyone = Annotated[RequestContext, Depends(_admitting("those who are signed in", lambda _: True))]
Physician = Annotated[RequestContext, Depends(_admitting("those with a personal link", lambda r: bool(r.token.person)))]
Office = Annotated[RequestContext, Depends(_admitting("the secretary and the scheduler", lambda r: r.is_office))]
Scheduler = Annotated[RequestContext, Depends(_admitting("the scheduler", lambda r: r.is_scheduler))]
