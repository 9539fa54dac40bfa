"""The route that takes events."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from daemon.api.callers import Known
from daemon.api.errors import Failure, documented
from daemon.api.event_bodies import BODY, REQUEST_BODY, events_in
from daemon.api.limits import MOST_BYTES
from daemon.api.models import RECEIPT
from daemon.api.parameters import Rehearsal, parameters
from daemon.usecases.sending import send
from daemon.usecases.sending.permissions import NotPermitted
from planner.domain import Fault, Message, Refusal
from store.reading.text import excerpt

router = APIRouter()


@router.post(
    "/events",
    response_model=RECEIPT,
    responses=documented(400, 401, 403, 409, 413, 415, 422),
    openapi_extra=Rehearsal.documented() | {"requestBody": REQUEST_BODY},
)
async def events(request: Request, caller: Known) -> Response:
    """Applies one event or a list, whole or not at all. A retry with the same `id` has the status `unchanged`."""
    if not caller.is_office and not caller.token.person:
        raise caller.forbidden("Authorization", Message("role.sender", "the office, and those with a personal token"))
    caller.api.sendings.count(caller.token.id)
    dry_run, body = parameters(request, Rehearsal).dry_run == "true", await _body(request)

    def answer() -> Response:
        raw_events = events_in(body)
        try:
            receipt = caller.worded(send(caller.api.workspace, caller.token, raw_events, dry_run=dry_run))
        except Refusal as refusal:
            is_taken = any(getattr(fault.message, "code", "") == "event.id-taken" for fault in refusal.faults)
            status = 403 if isinstance(refusal, NotPermitted) else 409 if is_taken else 422
            raise Failure(status, *refusal.faults) from None
        return JSONResponse(RECEIPT.of(receipt, message=receipt.text))

    return await caller.api.sending.run(answer)


async def _body(request: Request) -> bytes:
    """Counted as it arrives, since one that comes in chunks has no declared length."""
    if (kind := request.headers.get("content-type", "")).partition(";")[0].strip().lower() != "application/json":
        words = '"{text}" is not taken. Send the events as application/json.'
        raise Failure(415, Fault("Content-Type", Message("api.media-type", words, text=excerpt(kind))))
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MOST_BYTES:
            words = "it has more than the limit of {most:,} bytes. Send the events in smaller lists."
            raise Failure(413, Fault(BODY, Message("api.bytes", words, most=MOST_BYTES)))
    return bytes(body)
