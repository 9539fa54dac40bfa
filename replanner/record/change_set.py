"""What one version writes: the states of periods, rosters, seats that change hands, events and proposals."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Literal

from planner.domain import Assignment, Period, Place, Roster, Seat
from replanner.record.event_records import EventRecord
from replanner.results import Change

Stage = Literal["draft", "published", "dropped"]  # dropped: a draft whose period no longer exists


@dataclass(frozen=True)
class PeriodState:
    """Where a period that has a roster stands."""

    period: Period
    state: Stage
    version: int  # of its roster
    made_in: int  # the version that planned, imported or published it
    editions: tuple[int, ...]  # the configuration revision of that version, and the later ones that concern its days
    concerned_in: int  # the last version whose roster, facts or edits concern its own days
    changed_in: int  # the last that changed anything within the reach of its rules
    edited: bool = False  # a draft that someone has changed by hand
    without: tuple[str, ...] = ()  # rules that a draft was planned without
    basis: str = ""  # a fingerprint of what a draft was planned from

    @property
    def published(self) -> bool:
        return self.state == "published"


@dataclass(frozen=True)
class SeatChange:
    """A seat that changed in a version. `change` has its last holders.

    One that had begun, or is split, has its timelines too. With none, and the same holder, its hours were changed.
    """

    change: Change
    version: int
    published: bool
    short_notice: bool = False
    events: tuple[str, ...] = ()  # the ids of those behind it
    lost_to: str = ""  # the id of the illness that took it from `before`
    was: Seat | None = None
    now: Seat | None = None
    begun: bool = False  # so the change may have recorded the past

    @property
    def gains(self) -> set[Assignment]:
        """Those who had no part in the seat before, and have one now."""
        return self._only_in(self.now, self.was, self.change.after, self.change.before)

    @property
    def losses(self) -> set[Assignment]:
        return self._only_in(self.was, self.now, self.change.before, self.change.after)

    def _only_in(self, one: Seat | None, other: Seat | None, holder: str, other_holder: str) -> set[Assignment]:
        people = {*one.people} - {*other.people} if one and other else {holder} - {other_holder, ""}
        return {Assignment(self.change.day, self.change.duty, person) for person in people}


@dataclass(frozen=True)
class ProposedRepair:
    """A repair that waits for the scheduler's word, or did."""

    number: int
    at: datetime
    cause: str
    days: Period  # those that were disturbed
    changes: tuple[Change, ...]  # of duties and placements
    events: tuple[str, ...] = ()
    mend: tuple[Place, ...] = ()  # the breaches that an edit caused
    state: Literal["waiting", "approved", "rejected", "outdated"] = "waiting"

    def outdated(self) -> "ProposedRepair":
        return replace(self, state="outdated")


@dataclass(frozen=True)
class ChangeSet:
    """A version in the making. It is true if there is anything in it to store."""

    periods: Mapping[date, PeriodState] = field(default_factory=dict)  # by their first days
    rosters: Mapping[Period, Roster] = field(default_factory=dict)
    seats: tuple[SeatChange, ...] = ()
    events: Mapping[str, EventRecord] = field(default_factory=dict)
    proposals: Mapping[int, ProposedRepair] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.periods or self.events or self.proposals)
