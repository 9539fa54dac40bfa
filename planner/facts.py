"""What events have established about people. Moments are timezone-aware, and an `end` is not included."""

from dataclasses import dataclass
from datetime import datetime

from planner.roster import Assignment


@dataclass(frozen=True, order=True)
class Absence:
    person: str
    start: datetime
    end: datetime
    ill: bool = False  # health data: the ledger needs it, and nothing shows it to colleagues


@dataclass(frozen=True, order=True)
class Restriction:
    person: str
    duty: str  # a name or a tag
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Facts:
    absences: tuple[Absence, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    pins: frozenset[Assignment] = frozenset()
    declined: frozenset[Assignment] = frozenset()
    lost_to_illness: frozenset[Assignment] = frozenset()  # published duties that illness took from their holder
