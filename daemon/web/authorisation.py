"""Who gets through to a route. Each route names its audience by the type of its `context`."""

import hashlib
import hmac
from collections.abc import Callable
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import ImmutableMultiDict

from daemon.queries import access
from daemon.web.app_state import AppState
from daemon.web.context import RequestContext
from daemon.web.form import Form
from daemon.web.reader import Reader
from planner.domain import Message
from store.reading.limits import MOST_BYTES

LARGEST_FORM_BYTES = 64 * 1024
UPLOADS = "/files/upload"  # the one address that takes a file
_NOT_OUR_FORM = Message(
    "form.not-ours", "That form is out of date, or came from another site. Nothing was changed. Open the page again."
)


async def sent_with(request: Request) -> ImmutableMultiDict[str, str]:
    if request.method != "POST":
        return request.query_params
    if request.headers.get("sec-fetch-site", "same-origin") not in ("same-origin", "none"):
        raise HTTPException(403, _NOT_OUR_FORM)
    length, files = request.headers.get("content-length", ""), int(await _may_upload(request))
    if not length.isdecimal() or int(length) > LARGEST_FORM_BYTES + files * MOST_BYTES:
        raise HTTPException(
            413, Message("form.too-large", "That is more than any form here holds. Nothing was changed.")
        )
    async with request.form(max_files=files, max_fields=2000) as form:
        fields = [(name, value) for name, value in form.multi_items() if isinstance(value, str)]
        request.state.file = "", b""
        for file in (value for value in form.values() if not isinstance(value, str)):
            request.state.file = file.filename or "", await file.read()
            fields.append(("digest", hashlib.sha256(request.state.file[1]).hexdigest()))  # another file is another form
    return ImmutableMultiDict(fields)


async def _may_upload(request: Request) -> bool:
    """Nobody else gets to fill the memory."""
    if request.url.path != UPLOADS:
        return False
    app: AppState = request.app.state.site
    token = await run_in_threadpool(lambda: access.recognise(app.snapshot(), request.cookies.get(app.cookie, "")))
    if not token:
        raise HTTPException(401)
    return token.role == "scheduler"


Sent = Annotated[ImmutableMultiDict[str, str], Depends(sent_with)]


def _admitting(audience: str, fits: Callable[[Reader], bool]) -> Callable[..., RequestContext]:
    def admit(request: Request, sent: Sent) -> RequestContext:
        app: AppState = request.app.state.site
        secret, snapshot = request.cookies.get(app.cookie, ""), app.snapshot()
        if not (token := access.recognise(snapshot, secret)):
            raise HTTPException(401)
        reader, form = Reader(token, snapshot.department, snapshot.today), Form(sent, snapshot)
        context = request.state.context = RequestContext(request, secret, reader, form, snapshot)
        if not fits(reader):
            words = "This is for {audience}. You are signed in as {label}."
            raise HTTPException(403, Message("role.other", words, audience=audience, label=token.label))
        key = form.text("key").encode(errors="replace")
        if request.method == "POST" and not hmac.compare_digest(key, access.form_key(secret).encode()):
            raise HTTPException(403, _NOT_OUR_FORM)
        return context

    return admit


Anyone = Annotated[
    RequestContext, Depends(_admitting(Message("role.anyone", "those who are signed in"), lambda _: True))
]
Physician = Annotated[
    RequestContext,
    Depends(_admitting(Message("role.physician", "those with a personal link"), lambda r: bool(r.token.person))),
]
Office = Annotated[
    RequestContext,
    Depends(_admitting(Message("role.office", "the secretary and the scheduler"), lambda r: r.is_office)),
]
Scheduler = Annotated[
    RequestContext, Depends(_admitting(Message("role.scheduler", "the scheduler"), lambda r: r.is_scheduler))
]
