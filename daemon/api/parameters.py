"""The query parameters of each route. Any other is refused, so that a misspelt `dry_run` changes nothing."""

from collections import Counter
from datetime import datetime
from typing import Annotated, Any, Literal, TypeVar

from fastapi import Request
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from daemon.api.errors import misfits
from daemon.state import Snapshot
from planner.domain import DAY, Fault, Period, Refusal, month_of, refused
from store.reading.events.reader import given_twice
from store.reading.text import Unreadable
from store.reading.values import DateReader
from store.reading.values.dates import typed_day

_MONTH = "[0-9]{4}-(0[1-9]|1[0-2])"
_DAY = f"{_MONTH}-[0-3][0-9]"
_MOMENT = rf"{_DAY}T[0-2][0-9]:[0-5][0-9](:[0-5][0-9](\.[0-9]+)?)?(Z|[+-][01][0-9]:[0-5][0-9])?"
Day = Annotated[str, Field(pattern=f"^{_DAY}$", examples=["2027-03-10"], json_schema_extra={"format": "date"})]
Flag = Annotated[Literal["true", "false"], Field(examples=["true"])]


class Parameters(BaseModel):
    """Of a route that takes none. Text that is left out is empty."""

    model_config = ConfigDict(extra="forbid")

    @classmethod
    def documented(cls) -> dict[str, Any]:
        """For a route's `openapi_extra`."""
        listed = []
        for name, schema in cls.model_json_schema()["properties"].items():
            own = {key: value for key, value in schema.items() if key not in ("title", "description") and value != ""}
            listed.append({"name": name, "in": "query", "description": schema["description"], "schema": own})
        return {"parameters": listed}


P = TypeVar("P", bound=Parameters)


def parameters(request: Request, model: type[P]) -> P:
    counts = Counter(name for name, _ in request.query_params.multi_items())
    if faults := [Fault("query", given_twice(name)) for name, count in counts.items() if count > 1]:
        raise Refusal(*faults)
    try:
        return model.model_validate(dict(request.query_params))
    except ValidationError as error:
        raise Refusal(*misfits("query", error.errors(), model)) from None


class Days(Parameters):
    """Some days on end."""

    first: Day = Field("", alias="from", description="The first day. Today, if left out.")
    last: Day = Field("", alias="to", description="The last day, which is included.")

    def span(self, snapshot: Snapshot, *, most: int, usual: int = 1) -> Period:
        reading, today = snapshot.inputs.reading, snapshot.today
        first = typed_day(self.first, reading, today, "from") if self.first else today
        last = typed_day(self.last, reading, today, "to") if self.last else first + DAY * (usual - 1)
        if last < first:
            words = '"to" ({end}) is before "from" ({start}). Mend one of them.'
            raise refused("to", "field.ends-first", words, start=str(first), end=str(last))
        if len(span := Period(first, last)) > most:
            words = "these are {days} days, and the limit is {most}. Ask for them in parts."
            raise refused("to", "api.days", words, days=len(span), most=most)
        return span


class DaysOrDraft(Days):
    """Some days of the roster or of the draft."""

    draft: Flag = Field("false", description="The draft instead of what is published. For the scheduler.")


class DaysAndDuty(Days):
    """Some days, and perhaps one duty."""

    duty: str = Field("", description="Only this duty.", examples=["night"])


class Moment(Parameters):
    """A point in time."""

    at: str = Field(
        "",
        pattern=f"^{_MOMENT}$",
        description="Now, if left out. With no offset it is the department's time. In a URL, `+` is `%2B`.",
        examples=["2027-03-10T02:30"],
    )

    def moment(self, snapshot: Snapshot) -> datetime:
        try:
            at = DateReader(None, snapshot.today).moment(self.at, snapshot.department.zone) if self.at else snapshot.now
        except Unreadable as error:
            raise Refusal(Fault("at", error.message)) from None
        assert isinstance(at, datetime)
        return at


class MonthAndPerson(Parameters):
    """A month, and perhaps one person."""

    month: str = Field("", pattern=f"^{_MONTH}$", description="This month, if left out.", examples=["2027-03"])
    person: str = Field("", description="Only this person, by id or name.", examples=["P07"])

    def span(self, snapshot: Snapshot) -> Period:
        first = f"{self.month or snapshot.today.strftime('%Y-%m')}-01"
        return month_of(typed_day(first, snapshot.inputs.reading, snapshot.today, "month"))


class Rehearsal(Parameters):
    """Whether events are meant to count."""

    dry_run: Flag = Field("false", description="Show what would happen, and store nothing.")
