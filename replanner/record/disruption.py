"""What goes into a repair and what comes out: the disruption that waits for it, and its report."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Literal

from planner.domain import Assignment, Breach, Period, Place, Slot
from replanner.record.change_set import SeatChange
from replanner.record.event_records import EventRecord
from replanner.results import Change, Repair, Verdict

Reason = Literal["worked", "over", "overtaken"]


@dataclass(frozen=True)
class Disruption:
    """What events have upset since the last repair."""

    days: tuple[Period, ...] = ()
    causes: tuple[EventRecord, ...] = ()
    pins: frozenset[Assignment] = frozenset()
    restore: frozenset[Assignment] = frozenset()
    cancelled: tuple[SeatChange, ...] = ()  # what the cancelled events had changed
    by_hand: bool = False  # someone chose this change, so it waits for no approval
    withdrawn: tuple[EventRecord, ...] = ()  # the cancelled events
    known: tuple[EventRecord, ...] = ()  # absences among the causes as they were before, and so are on record already
    reworked: frozenset[str] = frozenset()  # the incidents whose repair is worked out afresh
    amended: frozenset[str] = frozenset()  # those of them whose dates were corrected
    replaced: frozenset[Assignment] = frozenset()  # seats that the pins take
    mend: frozenset[Place] = frozenset()  # `never` breaches that later duties must give way to

    def concerns(self, days: Period) -> bool:
        return any(own.overlaps(days) for own in self.days)


@dataclass(frozen=True)
class Option:
    """Another way to repair."""

    changes: tuple[Change, ...]
    open: tuple[Slot, ...]
    added: tuple[str, ...]


@dataclass(frozen=True)
class OpenDuty:
    """A duty that lacks someone, with those who came closest to being able to take it."""

    day: date
    duty: str
    near_misses: tuple[Verdict, ...] = ()


@dataclass(frozen=True)
class Stay:
    """A stretch that has lost its cause, and does not go back. With no person, it stays open."""

    day: date
    duty: str
    person: str
    start: datetime
    end: datetime
    reason: Reason


@dataclass(frozen=True)
class RepairReport:
    """What repairs have to say for themselves, gathered for the receipt and the alerts."""

    why: Mapping[Assignment, str] = field(default_factory=dict)
    open: Mapping[Slot, OpenDuty] = field(default_factory=dict)
    breaches: tuple[Breach, ...] = ()  # added
    alternatives: tuple[Option, ...] = ()
    warnings: tuple[str, ...] = ()
    proven: bool = True
    bent: tuple[Breach, ...] = ()  # added to `must` rules that yield
    stays: tuple[Stay, ...] = ()

    def with_repair(self, repair: Repair) -> "RepairReport":
        why = {Assignment(*change[:2], change.after): text for change, text in repair.why.items()}
        others = [Option(one.changes, one.open, tuple(b.text for b in one.added)) for one in repair.alternatives]
        proven = self.proven and repair.proven
        return replace(self, why={**self.why, **why}, alternatives=(*self.alternatives, *others), proven=proven)
