"""What events have established about people. Moments are timezone-aware, and an `end` is not included."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, tzinfo

from planner.domain.results import Slot
from planner.domain.roster import Assignment


@dataclass(frozen=True, order=True)
class Absence:
    """A time during which someone is away."""

    person: str
    start: datetime
    end: datetime
    ill: bool = False  # health data: the ledger needs it, and nothing shows it to colleagues
    # The first day that was not yet published when this was told. From then on an illness lowers a share as leave
    # does, since it was planned round; before, it lowers the share by the duties that it cost.
    planned_from: date = date.min
    told: datetime | None = None  # what was worked before then is not held against anyone
    timed: bool = False  # it starts at an hour that was given, even if that is midnight
    # Once its kind is erased, `ill` says only that `planned_from` counts. These two stay out of a draft's fingerprint.
    erased: bool = field(default=False, repr=False)
    percents: tuple[tuple[date, float], ...] = field(default=(), repr=False)  # credited in place of the rate for leave

    def is_by_day(self, zone: tzinfo, begins: datetime) -> bool:
        """Whether it says nothing of the hour, for a duty that begins then. Midnight before it only names the day."""
        return self.start.astimezone(zone).time() == time() and not (self.timed and begins <= self.start)

    def leaves_worked(self, zone: tzinfo, begins: datetime, ends: datetime) -> bool:
        """Whether a duty that it overlaps was over when this was told, and counts as worked.

        "Away today" does not mean that last night's duty was left at midnight, nor that this morning's was missed.
        """
        if not self.told or ends > self.told or not self.is_by_day(zone, begins):
            return False
        from_today = self.told.astimezone(zone).date() == self.start.astimezone(zone).date() and self.told < self.end
        return from_today or begins < self.start


@dataclass(frozen=True, order=True)
class Restriction:
    """A time during which someone may not take certain duties."""

    person: str
    duty: str  # a name or a tag
    start: datetime
    end: datetime


@dataclass(frozen=True, order=True)
class CallIn:
    """The holder of a reserve who has left it for a duty that it backs up."""

    duty: Assignment
    reserve: Slot
    owed_by: str = ""  # whoever was away, if the reserve has payback


@dataclass(frozen=True)
class Facts:
    """All that events have established, and that plans and repairs must heed."""

    absences: tuple[Absence, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    pins: frozenset[Assignment] = frozenset()
    declined: frozenset[Assignment] = frozenset()
    lost_to_illness: frozenset[Assignment] = frozenset()  # published duties that illness took from their holder
    # Those who are away until further notice, with the moment from which they are given nothing new.
    indefinite: tuple[tuple[str, datetime], ...] = ()
    call_ins: frozenset[CallIn] = frozenset()
