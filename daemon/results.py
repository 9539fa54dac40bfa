"""What use cases and queries hand back. People are ids. `text` is a message, and never says why someone is away.

`flawed` means done, but with open duties or a broken `never` or `must` rule.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Literal, NamedTuple

from planner.domain import Assignment, Fault, Period, Reason, Roster, Score, Slot, Stretch
from planner.model import Department
from replanner.leave.records import Leave
from replanner.record import OpenDuty
from replanner.record.disruption import Option, Stay
from replanner.results import Change, Condition, DutyRisk, Move, PartChange, Resort


class Notice(NamedTuple):
    """Something for the outbox."""

    kind: Literal["change", "alert", "reminder"]
    subject: str
    body: str
    person: str = ""  # empty for the scheduler
    key: str | None = None  # one with a key is raised once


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
    parts: tuple[PartChange, ...] = ()  # of published duties: all that `changes` and `missed` cannot say
    stays: tuple[Stay, ...] = ()  # what was taken back, and does not go back
    stand_down: tuple[Assignment, ...] = ()  # who loses time to come through no word of their own, and must be told
    bent: tuple[str, ...] = ()  # `must` rules that yield
    past: bool = False  # it changes what has been
    rearranged: tuple[Move, ...] = ()  # between published workplaces
    short: tuple[str, ...] = ()  # what the workplaces lack on the days that it changed


@dataclass(frozen=True)
class PeriodReport:
    """A period's roster, and how it fares against the rules."""

    period: Period
    roster: Roster
    score: Score
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Checked:
    """What a check of the input, or of a roster file, has found."""

    text: str
    rules: Mapping[str, str]  # each rule read back as a sentence; empty when a roster is checked
    warnings: tuple[str, ...]
    reports: tuple[PeriodReport, ...] = ()  # of the roster file
    notes: tuple[str, ...] = ()  # on how it was read
    flawed: bool = False


@dataclass(frozen=True)
class Planned:
    """What came of planning. `unchanged` and `repaired` are for a run that left an existing draft standing."""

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
    """A draft that has become the roster."""

    text: str
    version: int
    report: PeriodReport
    changes: tuple[Change, ...] = ()  # that the draft needed, in the light of what has happened since
    flawed: bool = False


@dataclass(frozen=True)
class Imported:
    """What came of taking in a roster file."""

    text: str
    version: int | None  # None for a dry run, or if nothing differed
    reports: tuple[PeriodReport, ...]
    notes: tuple[str, ...]  # on how the file was read
    changes: tuple[Change, ...] = ()  # against the roster that it replaces
    pins: tuple[Assignment, ...] = ()
    flawed: bool = False


@dataclass(frozen=True)
class RosterView:
    """Whole periods of the roster or of the drafts, with the marks that pages and exports show."""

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
    not_yet_told: frozenset[Assignment] = frozenset()
    dropped: frozenset[Assignment] = frozenset()  # published, and given up with no successor and no open seat
    had: Mapping[Assignment, list[Stretch]] = field(default_factory=dict)  # of a shared seat, before their last change


@dataclass(frozen=True)
class Substitutes:
    """A duty's holders, and who could stand in."""

    day: date
    duty: str
    holders: tuple[str, ...]
    people: tuple[str, ...]  # best first
    conditions: tuple[Condition, ...] = ()  # of those who would leave a reserve, or take the rest of a block
    otherwise: tuple[Resort, ...] = ()  # if there is nobody


@dataclass(frozen=True)
class ExposedDay:
    """A day on which some duty has no direct substitute, in words."""

    day: date
    duties: tuple[str, ...]  # a sentence for each
    away: tuple[str, ...]  # who may take them, and is missing
    missing: str
    help: str


@dataclass(frozen=True)
class Risk:
    """How a roster would stand each single sick call."""

    text: str
    periods: tuple[Period, ...]
    draft: bool
    duties: tuple[DutyRisk, ...]
    days: tuple[ExposedDay, ...]


@dataclass(frozen=True)
class Away:
    """The days of an absence. Which kind it is stays out of this."""

    event: str
    person: str
    first: date
    last: date
    until_further_notice: bool
    start: datetime | None = None
    questioned: bool = False  # duties that it would mark as missed wait for an `amend`


@dataclass(frozen=True)
class Proposal:
    """A repair that waits for the scheduler."""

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
    not_yet_told: tuple[Assignment, ...] = ()  # of a duty that they have gained
    questioned: tuple[Away, ...] = ()


@dataclass(frozen=True)
class Offer:
    """A duty that is to change hands. With no `partner` it is in the pool, and with no `person` its seat is open."""

    id: int
    at: datetime
    day: date
    duty: str
    person: str
    partner: str
    partner_day: date | None
    partner_duty: str
    state: str = "waiting"  # see OfferRow
    pooled: bool = False


class Dates(NamedTuple):
    """From one day up to and including another."""

    first: date
    last: date


@dataclass(frozen=True)
class LeaveCheck:
    """Whether some leave could be granted, as things stand."""

    text: str
    verdict: Literal["yes", "no", "unknown"]
    person: str
    first: date
    last: date
    kind: str
    days_needed: float
    days_left: float | None  # before it, in the year in which it begins; None if there is no number
    changes: tuple[Change, ...]  # of published duties
    draft_changes: tuple[Change, ...]
    days: tuple[date, ...]  # those that stand in its way
    duties: tuple[Slot, ...]  # that would be open
    breaches: tuple[str, ...]
    quota: tuple[str, ...]  # the limits that it would exceed
    nearest: tuple[Dates, ...]
    waiting: tuple[Leave, ...]  # colleagues' requests for some of the same days
    lines: tuple[str, ...] = ()  # `text`, from its second line on


class ToldEvent(NamedTuple):
    """An event, as the history shows it."""

    id: str
    text: str
    in_force: bool


@dataclass(frozen=True)
class Version:
    """A line of the history."""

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
class Debt:
    """A duty that someone owes to the holder of a reserve who was called in for it. It is in both their balances."""

    day: date
    duty: str
    person: str
    to: str
    text: str


@dataclass(frozen=True)
class Fairness:
    """Everyone's standing in the ledger."""

    periods: tuple[Period, ...]
    standings: tuple[Standing, ...]
    accounts: tuple[PeriodAccount, ...] = ()  # if one person was asked for
    corrections: tuple[str, ...] = ()  # that person's rows of balances.csv
    debts: tuple[Debt, ...] = ()  # that no later period has settled


def staffing(department: Department, score: Score) -> dict[str, float] | None:
    """The teams' shortfalls from absences alone, and with the duties. None if no rule is about them."""
    tallies = [score.rules[r.name] for r in department.rules if r.STAFFING and r.name in score.rules]
    before, added = sum(tally.unavoidable for tally in tallies), sum(tally.amount for tally in tallies)
    return {"before": before, "after": before + added} if tallies else None


class Exported(NamedTuple):
    """The files that an export has written."""

    files: tuple[Path, ...]
    periods: tuple[Period, ...]
    version: int


@dataclass(frozen=True)
class Delivery:
    """What became of a test message to one recipient."""

    target: str  # its place in the settings
    person: str  # empty for the scheduler, and for a recipient of everybody's notices
    address: str  # empty unless it is mail
    sent: bool
    reason: str  # why it was not


@dataclass(frozen=True)
class BackedUp:
    """A backup that has been written."""

    text: str
    path: Path
    version: int


@dataclass(frozen=True)
class Restored:
    """What a restore has brought back."""

    text: str
    backup: Path
    version: int
    replayed: int  # versions
    kept: Path  # what was replaced


@dataclass(frozen=True)
class Problem:
    """Something that needs attention."""

    code: str  # never changes, so that a monitor can rely on it
    exit_code: int
    text: str


@dataclass(frozen=True)
class NextPeriod:
    """How far the next period to be published has come."""

    period: Period
    due: date
    draft_version: int | None
    without_wishes: tuple[str, ...]


@dataclass(frozen=True)
class Status:
    """The state of the service and of the roster."""

    text: str
    exit_code: int  # the highest of its problems'
    problems: tuple[Problem, ...]
    running: bool
    version: int
    published_until: date | None = None
    next: NextPeriod | None = None
    attention: Attention | None = None
    files_waiting: int = 0
    notices_waiting: int = 0
    last_night: date | None = None
    last_backup: Path | None = None


@dataclass(frozen=True)
class Token:
    """What is known of a token. The label is the author of every change made with it."""

    id: int
    role: str
    person: str
    label: str
    issued_at: datetime
    revoked_at: datetime | None
