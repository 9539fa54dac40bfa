"""The `leave` part of rosterd.yaml: its kinds, the days that people have of each, and how many may be away at once."""

from datetime import time
from typing import Annotated

from pydantic import AfterValidator, Field

from planner.domain.fields import Column, Days, Parameter, People, Setting, Text, TimeOfDay

ANNUAL = "annual"
USUAL_KINDS = (ANNUAL, "study", "parental")


class LeaveKind(Setting):
    """One kind of leave."""

    label: Text = ""
    days_a_year: Parameter | None = None


class AwayLimit(Setting):
    """How many of some people may be away at once."""

    label: Text = ""
    people: People = Field(default_factory=dict)
    most: int = Field(ge=0)
    days: Days = "all"


def _with_the_usual(kinds: dict[str, LeaveKind]) -> dict[str, LeaveKind]:
    return dict.fromkeys(USUAL_KINDS, LeaveKind()) | kinds


class LeaveSettings(Setting):
    """What bears on a request for leave. No plan or repair reads it: to those, granted leave is an absence."""

    kinds: Annotated[dict[Column, LeaveKind], AfterValidator(_with_the_usual)] = Field(
        default_factory=lambda: _with_the_usual({})
    )
    days: Days = "work"  # those that use up a day of leave
    midday: TimeOfDay = time(12)  # where a half day ends or begins
    away_at_once: dict[Text, AwayLimit] = Field(default_factory=dict)
    auto_grant: bool = False
