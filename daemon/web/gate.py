"""Who gets through to a route. Each route names its audience by the type of its `visit`."""

import hmac
from collections.abc import Callable
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from starlette.datastructures import ImmutableMultiDict

from daemon import access
from daemon.web.site import Site
from daemon.web.visit import Visit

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


def _admitting(audience: str, fits: Callable[[Visit], bool]) -> Callable[..., Visit]:
    def admit(request: Request, sent: Sent) -> Visit:
        site: Site = request.app.state.site
        secret = request.cookies.get(site.cookie, "")
        if not (token := access.recognise(site.desk, secret)):
            raise HTTPException(401)
        visit = request.state.visit = Visit(request, token, secret, sent)
        if not fits(visit):
            raise HTTPException(403, f"This is for {audience}. You are signed in as {token.label}.")
        if request.method == "POST" and not hmac.compare_digest(
            visit.text("key").encode(errors="replace"), access.form_key(secret).encode()
        ):
            raise HTTPException(403, _NOT_OUR_FORM)
        return visit

    return admit


Anyone = Annotated[Visit, Depends(_admitting("those who are signed in", lambda visit: True))]
Physician = Annotated[Visit, Depends(_admitting("those with a personal link", lambda visit: bool(visit.token.person)))]
Office = Annotated[Visit, Depends(_admitting("the secretary and the scheduler", lambda visit: visit.is_office))]
Scheduler = Annotated[Visit, Depends(_admitting("the scheduler", lambda visit: visit.is_scheduler))]
