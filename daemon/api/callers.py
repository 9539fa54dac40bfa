"""Who calls, and what the API keeps from one request to the next."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from datetime import datetime
from typing import Annotated, Any, TypeVar, cast

from fastapi import Depends, Request
from fastapi.responses import JSONResponse
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from daemon.api.errors import Failure
from daemon.api.limits import Limits
from daemon.api.throttle import Lane, RateLimit
from daemon.queries.privacy import Audience
from daemon.results import Token
from daemon.state import Snapshot, Workspace
from planner.domain import Fault, Message
from store.language import Wording, language_of

T = TypeVar("T")
BEARER = HTTPBearer(scheme_name="token", description="The secret from `rosterd token issue`.", auto_error=False)


class ApiState:
    """The department, the rates so far, and the lanes. The switchboard never waits behind a repair."""

    def __init__(self, workspace: Workspace, limits: Limits) -> None:
        self.workspace = workspace
        self.requests, self.sendings, self.strangers = map(
            RateLimit, (limits.requests, limits.sendings, limits.strangers)
        )
        self.recognising, self.reading = Lane(1, limits.wait_seconds), Lane(2, limits.wait_seconds)
        self.sending = Lane(1, limits.wait_seconds)  # so that at most one waits for the lock beside the inbox


class Caller(Audience):
    """The holder of a valid token, with the snapshot that their answer is made from."""

    def __init__(self, token: Token, snapshot: Snapshot, api: ApiState) -> None:
        super().__init__(token, snapshot.department)
        self.snapshot, self.api = snapshot, api
        self.words = Wording(
            language_of(self.department, token.person, snapshot.today), self.department, snapshot.today
        )

    async def reads(self, answer: Callable[[], dict[str, Any]]) -> JSONResponse:
        return await self.api.reading.run(lambda: JSONResponse(answer()))

    def forbidden(self, place: str, audience: str) -> Failure:
        words = 'This is for {audience}. The token "{label}" has the role {role}.'
        said = {"audience": audience, "label": self.token.label, "role": self.token.role}
        return Failure(403, Fault(place, Message("api.role", words, **said)))

    def worded(self, result: T) -> T:
        """With every message in it put into their language, and every moment into the department's time."""
        if isinstance(result, datetime):
            return cast(T, result.astimezone(self.department.zone))
        if isinstance(result, Message):
            return cast(T, self.words(result))
        if is_dataclass(result) and not isinstance(result, type):
            return replace(result, **{one.name: self.worded(getattr(result, one.name)) for one in fields(result)})
        if isinstance(result, tuple):
            return cast(T, getattr(result, "_make", tuple)(map(self.worded, result)))
        return result


async def _known(request: Request, _: Annotated[HTTPAuthorizationCredentials | None, Depends(BEARER)]) -> Caller:
    if not request.state.caller:
        words = "The token is missing, unknown or revoked. Send one from `rosterd token issue` as `Bearer TOKEN`."
        fault = Fault("Authorization", Message("api.token", words))
        raise Failure(401, fault, headers={"WWW-Authenticate": "Bearer"})
    return cast(Caller, request.state.caller)


Known = Annotated[Caller, Depends(_known)]
