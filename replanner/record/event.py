"""Events as they are told, before anything is known of their effect."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal

EventType = Literal[
    "illness", "absence", "return", "restrict", "amend", "cancel",
    "swap", "assign", "confirm", "decline", "approve", "reject", "call-out",
    "request", "grant", "refuse",
]  # fmt: skip
# What a list of leave says of a row. It is `unstated` in a list with no status, and `unapproved` for a bare no.
Listed = Literal["", "unstated", "approved", "pending", "rejected", "cancelled", "unapproved"]
VOID = ("rejected", "cancelled", "unapproved")


@dataclass(frozen=True)
class Event:
    """Something that has happened or been decided. People are ids, and duties are names.

    A `datetime` is timezone-aware, and a `date` means the whole day.
    """

    type: EventType
    person: str = ""
    start: date | datetime | None = None  # `from`
    end: date | datetime | None = None  # `to`
    day: date | None = None  # `date`
    duty: str = ""
    partner: str = ""  # `with`
    partner_day: date | None = None  # `with_date`
    partner_duty: str = ""  # `with_duty`
    event: str = ""
    proposal: str = ""
    id: str = ""
    note: str = field(default="", repr=False)  # may hold health data
    by: str = ""
    place: str = field(default="", compare=False)  # where it stands in its file, for a refusal
    replaces: str = ""  # whose seat an `assign` takes
    kind: str = field(default="", compare=False)  # of leave
    request: str = ""  # the id of the request for leave that it answers
    listed: Listed = field(default="", compare=False)  # the status of the list's row that it comes from
    list_id: str = field(default="", compare=False)  # that row's id as a request, which outlasts any one event

    @property
    def is_void(self) -> bool:
        """Whether it is a row that says that its leave does not hold."""
        return self.listed in VOID

    @property
    def is_for_part(self) -> bool:
        """Whether it is about a part of a duty."""
        return self.type in ("assign", "swap", "call-out") and bool(self.start or self.end)
