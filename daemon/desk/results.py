"""What the use cases hand back. People are ids. `text` is plain words, and never says why someone is away.

`flawed` means done, but with open duties or a broken `never` or `must` rule.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal, NamedTuple

from planner.department import Department
from planner.periods import Period
from planner.refusal import Fault
from planner.results import Reason, Score, Slot
from planner.roster import Assignment, Roster
from replanner.results import Change, Verdict


@dataclass(frozen=True)
class Option:
    """Another way to repair."""

    changes: tuple[Change, ...]
    open: tuple[Slot, ...]
    added: tuple[str, ...]


@dataclass(frozen=True)
class OpenDuty:
    day: date
    duty: str
    near_misses: tuple[Verdict, ...] = ()


@dataclass(frozen=True)
class Receipt:
    """What events did. Files that were repaired together share their version and their changes."""

    status: Literal["applied", "unchanged", "rehearsed", "rejected"]
    text: str
    version: int | None = None
    events: tuple[str, ...] = ()  # their ids, for a later `cancel`
    changes: tuple[Change, ...] = ()  # of published duties
    moves: tuple[Change, ...] = ()  # of published placements
    draft_changes: tuple[Change, ...] = ()
    why: tuple[str, ...] = ()  # a sentence, or nothing, for each of `changes`
    missed: tuple[Assignment, ...] = ()
    unconfirmed: tuple[Assignment, ...] = ()
    open: tuple[OpenDuty, ...] = ()
    breaches: tuple[str, ...] = ()  # that it added
    proven: bool = True  # no smaller repair exists
    alternatives: tuple[Option, ...] = ()
    proposal: str = ""  # the id of the proposal that now waits
    proposed: tuple[Change, ...] = ()
    warnings: tuple[str, ...] = ()
    faults: tuple[Fault, ...] = ()  # why it was rejected
    flawed: bool = False


@dataclass(frozen=True)
class PeriodReport:
    period: Period
    roster: Roster
    score: Score
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Checked:
    text: str
    rules: Mapping[str, str]  # each rule read back as a sentence; empty when a roster is checked
    warnings: tuple[str, ...]
    reports: tuple[PeriodReport, ...] = ()  # of the roster file
    notes: tuple[str, ...] = ()  # on how it was read
    flawed: bool = False


@dataclass(frozen=True)
class Planned:
    """`unchanged` and `repaired` are the outcomes of a run that left an existing draft standing."""

    text: str
    status: Literal["optimal", "best found", "out of time", "unchanged", "repaired"]
    version: int
    report: PeriodReport
    bound: float | None = None
    seconds: float = 0
    reasons: tuple[Reason, ...] = ()
    published: bool = False
    flawed: bool = False


@dataclass(frozen=True)
class Published:
    text: str
    version: int
    report: PeriodReport
    changes: tuple[Change, ...] = ()  # that the draft needed, in the light of what has happened since
    flawed: bool = False


@dataclass(frozen=True)
class Imported:
    text: str
    version: int | None  # None for a dry run, or if nothing differed
    reports: tuple[PeriodReport, ...]
    notes: tuple[str, ...]  # on how the file was read
    changes: tuple[Change, ...] = ()  # against the roster that it replaces
    pins: tuple[Assignment, ...] = ()
    flawed: bool = False


class PeriodState(NamedTuple):
    period: Period
    published: bool
    version: int  # that last changed its roster
    edited: bool  # a draft that was changed by hand
    changed_in: int  # rises whenever its roster, its facts or its substitutes may have changed


@dataclass(frozen=True)
class RosterView:
    department: Department
    periods: tuple[Period, ...]  # none if there is no such roster yet
    draft: bool
    version: int  # the last that changed these periods; 0 if there are none
    at: datetime | None  # the time of that version
    roster: Roster
    open: tuple[Slot, ...] = ()  # once for each missing person
    changed: Mapping[Assignment, str] = field(default_factory=dict)  # since publication, with the holder before
    unconfirmed: frozenset[Assignment] = frozenset()
    pins: frozenset[Assignment] = frozenset()
    sequence: Mapping[Assignment, int] = field(default_factory=dict)  # 0 if absent; also for those now given up


@dataclass(frozen=True)
class Substitutes:
    day: date
    duty: str
    holders: tuple[str, ...]
    people: tuple[str, ...]  # best first


@dataclass(frozen=True)
class Away:
    """Which kind of absence it is stays out of this."""

    event: str
    person: str
    first: date
    last: date
    until_further_notice: bool


@dataclass(frozen=True)
class Proposal:
    id: str
    at: datetime
    cause: str
    changes: tuple[Change, ...]
    text: str


@dataclass(frozen=True)
class Attention:
    """What someone should look at, among the published duties that are not over."""

    open: tuple[Slot, ...]
    unconfirmed: tuple[Assignment, ...]
    still_away: tuple[Away, ...]  # until further notice
    proposals: tuple[Proposal, ...]
    no_substitute: tuple[Slot, ...]


@dataclass(frozen=True)
class Offer:
    id: int
    at: datetime
    day: date
    duty: str
    person: str
    partner: str
    partner_day: date | None
    partner_duty: str


class ToldEvent(NamedTuple):
    id: str
    text: str
    in_force: bool


@dataclass(frozen=True)
class Version:
    number: int
    at: datetime
    kind: str  # events, undo, extension, edit, draft, publish, import or restore
    author: str
    cause: str
    events: tuple[ToldEvent, ...]
    changes: tuple[Change, ...]  # of duties, published or in a draft


@dataclass(frozen=True)
class Standing:
    """A line of the ledger. The balance is count - share + correction; above 0 is more than one's share."""

    person: str
    counter: str
    duty: str
    share: float
    count: float
    correction: float
    balance: float


@dataclass(frozen=True)
class PeriodAccount:
    """One person's period, in enough detail to settle a dispute."""

    period: Period
    duties: tuple[Assignment, ...]
    working: tuple[str, ...]  # how each share was worked out
    refused: tuple[str, ...]  # wishes


@dataclass(frozen=True)
class Fairness:
    periods: tuple[Period, ...]
    standings: tuple[Standing, ...]
    accounts: tuple[PeriodAccount, ...] = ()  # if one person was asked for
    corrections: tuple[str, ...] = ()  # that person's rows of balances.csv
