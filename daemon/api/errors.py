"""The one shape of every failure, and what each status means."""

import traceback
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fastapi import Request
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

from planner.domain import Fault, Message, Refusal, way_out
from store.language import Wording
from store.reading.text import excerpt

STATUSES = {
    400: ("malformed", "The body is not JSON."),
    401: ("unauthorised", "The token is missing, unknown or revoked."),
    403: ("forbidden", "The token's role does not go that far."),
    404: ("not-found", "There is no such path."),
    405: ("wrong-method", "The path does not take that method."),
    409: ("conflict", "An `id` belongs to an earlier event that says something else."),
    413: ("too-large", "The body has too many bytes."),
    415: ("wrong-media-type", "The body is not declared as `application/json`."),
    422: (
        "refused",
        "A parameter or an event is wrong or does not fit, or there are too many days or events.",
    ),
    429: ("too-many-requests", "The rate is exceeded."),
    500: ("failed", "A fault in the service. Events may have been stored, and are safe to send again by `id`."),
    503: ("busy", "The request did not get its turn. Nothing was changed."),
}
_RETRY = {"Retry-After": {"description": "Seconds to wait.", "required": True, "schema": {"type": "integer"}}}
_HEADERS = {401: {"WWW-Authenticate": {"required": True, "schema": {"type": "string"}}}, 429: _RETRY, 503: _RETRY}


class ErrorFault(BaseModel):
    """One thing that is wrong."""

    place: str = Field(examples=["body, event 2, person"])
    message: str = Field(description="The value, and the way out.")


class Error(BaseModel):
    """Any failure. Its words may change, and its code does not."""

    status: int
    code: str = Field(json_schema_extra={"enum": [code for code, _ in STATUSES.values()]})
    message: str = Field(description="All faults, a line each.")
    faults: list[ErrorFault] = Field(min_length=1)


class Failure(Refusal):
    """A refusal with a status other than 422."""

    def __init__(self, status: int, *faults: Fault, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(*faults)
        self.status, self.headers = status, headers

    def response(self, words: Wording) -> JSONResponse:
        faults = [Fault(words(fault.place), words(fault.message)) for fault in self.faults]
        error = Error(
            status=self.status,
            code=STATUSES[self.status][0],
            message="\n".join(map(str, faults)),
            faults=[ErrorFault(**vars(fault)) for fault in faults],
        )
        return JSONResponse(error.model_dump(), self.status, self.headers)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`."""
    return {
        status: {"model": Error, "description": STATUSES[status][1], "headers": _HEADERS.get(status, {})}
        for status in statuses
    }


def misfits(place: str, errors: Sequence[Mapping[str, Any]], model: type[BaseModel]) -> Iterator[Fault]:
    """What pydantic has found wrong with a model's fields, as messages. A field's first example shows the way out."""
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    for error in errors:
        name, value = str(error["loc"][0]), excerpt(str(error["input"]))
        if name not in fields:
            words = '"{text}" is not known here. {advice}'
            yield Fault(place, Message("api.unknown", words, text=excerpt(name), advice=way_out(name[:80], fields)))
            continue
        example = (fields[name].examples or [""])[0]
        if error["type"] == "missing":
            words = '"{field}" is missing. Give it, as in "{example}".'
        else:
            words = '"{field}" cannot be {text}. Write it as in "{example}".'
        yield Fault(place, Message("api.misfit", words, field=name, text=f'"{value}"', example=example))


def for_the_log(request: Request, error: Exception) -> dict[str, str]:
    """Neither the address nor the error's own words are logged: they may hold a secret or health data."""
    route, where = getattr(request.scope.get("route"), "path", ""), "".join(traceback.format_tb(error.__traceback__))
    return {"route": route, "error": type(error).__name__, "where": where}
