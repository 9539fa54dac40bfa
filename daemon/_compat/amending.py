"""The released steps of a change, which alter the books, the effects and the disturbance in place."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, TypeVar

from daemon._compat.desk import Books, of_books, rows
from daemon.messages import notices, receipts
from daemon.results import Notice, Receipt
from daemon.solving.jobs import Solver
from daemon.state.workspace import repairer_for
from planner._compat.signatures import with_names
from planner.domain import Assignment, Breach, Period, Place, Roster, Slot
from planner.domain.refusal import Refusal
from planner.model import Situation
from replanner.events import cancelling, entering
from replanner.events.away import absences
from replanner.record import Event, EventRecord, ProposedRepair, RosterState, SeatChange
from replanner.record.disruption import Disruption, OpenDuty, Option, RepairReport
from replanner.results import Repair
from replanner.settling import drafts, edits, proposals, published
from replanner.settling.repairer import Repairer, RepairJob
from store.database.tables import NoticeRow


@dataclass
class Effects:
    """A repair report that is added to in place."""

    why: dict[Assignment, str] = field(default_factory=dict)
    open: dict[Slot, OpenDuty] = field(default_factory=dict)
    breaches: list[Breach] = field(default_factory=list)
    alternatives: list[Option] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    proven: bool = True

    def note_open(self, slots: Iterable[Slot]) -> None:
        self.open |= {slot: OpenDuty(*slot) for slot in slots}

    def note(self, repair: Repair) -> None:
        _copy(_frozen(self, RepairReport()).with_repair(repair), self)


@dataclass
class Disturbance:
    """A disruption that is added to in place."""

    days: list[Period] = field(default_factory=list)
    causes: list[EventRecord] = field(default_factory=list)
    pins: set[Assignment] = field(default_factory=set)
    restore: set[Assignment] = field(default_factory=set)
    cancelled: list[SeatChange] = field(default_factory=list)
    by_hand: bool = False
    withdrawn: list[EventRecord] = field(default_factory=list)
    known: list[EventRecord] = field(default_factory=list)
    reworked: set[str] = field(default_factory=set)
    amended: set[str] = field(default_factory=set)
    replaced: set[Assignment] = field(default_factory=set)
    mend: set[Place] = field(default_factory=set)

    def add(self, cause: EventRecord, days: Period) -> None:
        self.causes.append(cause)
        self.days.append(days)

    def checkpoint(self) -> "Disturbance":
        return Disturbance(**{name: copy(value) for name, value in vars(self).items()})

    def concerns(self, days: Period) -> bool:
        return any(own.overlaps(days) for own in self.days)


T = TypeVar("T", RepairReport, Disruption)


def _frozen(mutable: Effects | Disturbance | None, empty: T) -> T:
    own = vars(mutable) if mutable else {}
    return replace(empty, **{name: type(getattr(empty, name))(value) for name, value in own.items()})


def _copy(frozen: RepairReport | Disruption, mutable: Effects | Disturbance | None) -> None:
    for name, value in vars(mutable).items() if mutable else ():
        setattr(mutable, name, type(value)(getattr(frozen, name)))


def _state(books: Books, effects: Effects | None = None, upset: Disturbance | None = None) -> RosterState:
    return replace(books.state(), report=_frozen(effects, RepairReport()), disruption=_frozen(upset, Disruption()))


def _adopt(state: RosterState, books: Books, effects: Effects | None = None, upset: Disturbance | None = None) -> None:
    books.adopt(state)
    _copy(state.report, effects)
    _copy(state.disruption, upset)


def _repairer(books: Books, solver: Solver, alternatives: int = 0) -> Repairer:
    return repairer_for(solver, books.inputs.service, alternatives)


class Clerk:
    """Enters events in the books."""

    def __init__(self, books: Books, solver: Solver, alternatives: int = 0) -> None:
        self.books, self.department, self.solver, self.alternatives = books, books.department, solver, alternatives
        self.effects, self.upset = Effects(), Disturbance()

    def _before(self) -> tuple[RosterState, Repairer]:
        return _state(self.books, self.effects, self.upset), _repairer(self.books, self.solver, self.alternatives)

    def _after(self, state: RosterState) -> None:
        _adopt(state, self.books, self.effects, self.upset)

    def enter(self, event: Event, told_at: datetime) -> tuple[str, str]:
        state, repairer = self._before()
        state, told = entering.enter(state, event, told_at, repairer)
        self._after(state)
        return told

    def extend(self) -> list[EventRecord]:
        before = self.books.open_ended()
        self._after(absences.extended(*self._before()))
        return [record for record in self.books.open_ended() if record not in before]

    def settle(self) -> None:
        self._after(published.settled(*self._before()))

    def move_end(self, old: EventRecord, new: EventRecord) -> EventRecord:
        self._after(absences.with_ends_moved(self._before()[0], [(old, new)]))
        return self.books.amendment.entries[new.id]

    def illnesses_again(self, person: str) -> list[tuple[EventRecord, EventRecord]]:
        return absences.illnesses_again(self.books.state(), person)


target_of, unworked = of_books(cancelling.target_of), of_books(absences.unworked)
awaited_seats, those_waiting = of_books(proposals.awaited_seats), of_books(proposals.those_waiting)
leavers = with_names(edits.leavers, Books.state, before="before")


def cancel(books: Books, target: EventRecord, cancellation: EventRecord, upset: Disturbance) -> None:
    _adopt(cancelling.withdrawn(_state(books, None, upset), target, cancellation), books, None, upset)


def refitted(
    books: Books, solver: Solver, situation: Situation, restore: frozenset[Assignment] = frozenset()
) -> Roster:
    return drafts.refitted(books.state(), _repairer(books, solver), situation, restore)


def refitted_with_pins(books: Books, solver: Solver, situation: Situation) -> Roster:
    return drafts.refitted_with_pins(books.state(), _repairer(books, solver), situation)


def keep_valid(
    books: Books,
    solver: Solver,
    effects: Effects,
    causes: Sequence[EventRecord] = (),
    pins: frozenset[Assignment] = frozenset(),
    restore: frozenset[Assignment] = frozenset(),
) -> None:
    _adopt(drafts.kept_valid(_state(books, effects), _repairer(books, solver), causes, pins, restore), books, effects)


def follow(before: Books, books: Books, solver: Solver, cause: str) -> Effects:
    _adopt(
        edits.after_edit(before.state(), books.state(), _repairer(books, solver), cause), books, effects := Effects()
    )
    books.amendment.notices += to_scheduler(books, effects)
    return effects


def propose(
    books: Books,
    solver: Solver,
    periods: Sequence[Period],
    days: Period,
    effects: Effects,
    *,
    cause: str,
    events: Sequence[str] = (),
    mend: frozenset[Place] = frozenset(),
    alternatives: int = 0,
) -> None:
    terms: dict[str, Any] = {"cause": cause, "events": events, "mend": mend, "alternatives": alternatives}
    _adopt(proposals.proposed(_state(books, effects), _repairer(books, solver), periods, days, **terms), books, effects)


def named_by(books: Books, event: Event, state: str = "waiting") -> ProposedRepair:
    return proposals.named_by(books.state(), event, state)


def review(books: Books, solver: Solver, effects: Effects) -> None:
    _adopt(proposals.reviewed(_state(books, effects), _repairer(books, solver)), books, effects)


def carry_out(books: Books, solver: Solver, proposal: ProposedRepair, approval: EventRecord, effects: Effects) -> bool:
    state, repairer = _state(books, effects), _repairer(books, solver)
    done = proposals.carried_out(state, repairer, proposal, approval)
    _adopt(done or proposals.renewed(state, repairer, proposal), books, effects)
    return done is not None


def reopen(books: Books, answer: EventRecord, cancellation: EventRecord, effects: Effects) -> None:
    repairer = Repairer(RepairJob.run, books.inputs.service.repair_seconds)
    _adopt(proposals.reopened(_state(books, effects), repairer, answer, cancellation), books, effects)


def settle(books: Books, solver: Solver, upset: Disturbance, effects: Effects, alternatives: int = 0) -> None:
    _adopt(published.settled(_state(books, effects, upset), _repairer(books, solver, alternatives)), books, effects)


def follow_up(books: Books, solver: Solver, causes: list[EventRecord], effects: Effects) -> None:
    _adopt(published.followed_up(_state(books, effects), _repairer(books, solver), causes), books, effects)


def after_swap(books: Books, solver: Solver, before: Situation, swap: EventRecord, effects: Effects) -> None:
    _adopt(published.after_swap(_state(books, effects), _repairer(books, solver), before, swap), books, effects)


def of_amendment(books: Books, effects: Effects) -> Receipt:
    return receipts.of_change(_state(books, effects))


def to_people(books: Books) -> list[NoticeRow]:
    return rows(books.now, notices.to_people(books.state()))


def to_scheduler(books: Books, effects: Effects) -> list[NoticeRow]:
    return rows(books.now, notices.to_scheduler(_state(books, effects)))


def alert(at: datetime, subject: str, body: str, key: str | None = None) -> NoticeRow:
    return rows(at, [Notice("alert", subject, body, key=key)])[0]


def bad_edit(at: datetime, refusal: Refusal, edition: int) -> NoticeRow:
    return rows(at, [notices.bad_edit(refusal, edition)])[0]
