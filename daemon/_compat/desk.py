"""`Desk` and `Books`, as facades over the workspace and the replanner's frozen state."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime
from functools import cached_property, wraps
from pathlib import Path
from typing import Any

from daemon.clock import Clock
from daemon.messages import notices
from daemon.results import (
    Attention,
    Checked,
    Imported,
    Notice,
    Planned,
    Proposal,
    Published,
    Receipt,
    ToldEvent,
    Version,
)
from daemon.solving.jobs import Solver
from daemon.state import Cache, Snapshot, Workspace, derived_tables
from daemon.state.history import StoredHistory
from daemon.usecases import edits
from planner._compat.signatures import with_names
from planner.domain import Message, Period, Roster
from planner.model import Department
from replanner.differences import differences
from replanner.record import EventRecord, PeriodState, RosterState, amending, situations
from replanner.record.change_set import Stage
from replanner.record.disruption import Option
from replanner.results import Change
from store._compat.database import Amendment, save
from store.config.inputs import Inputs
from store.database import Database
from store.database.tables import NoticeRow


class Archive(Cache):
    """The cache, with its released names."""

    def __init__(self, database: Database) -> None:
        super().__init__(database)
        self.database = database

    def plannings(self) -> tuple[int, Mapping[date, PeriodState]]:
        version, periods = self.periods()
        return version, dict(sorted(periods.items()))

    as_it_stood = with_names(Cache.as_it_stood, planned="planning", current_revision="current_edition")


class Books:
    """The record at one moment, with an amendment that is changed in place."""

    def __init__(self, archive: Archive, inputs: Inputs, edition: int, now: datetime) -> None:
        self.archive, self.database, self.inputs = archive, archive.database, inputs
        self.edition, self.now, self.department = edition, now, inputs.department
        self._history = StoredHistory(archive)
        self.version, self.amendment = self._history.version, Amendment(self._history.version + 1, now)
        self.today, self.minute = self.state().today, self.state().minute

    def state(self) -> Snapshot:
        frozen = self._history, self.department, self.edition, self.now, self.amendment.change_set()
        return Snapshot(
            *frozen, inputs=self.inputs, cache=self.archive, folder=self.database.path.parent, bad_edit=None
        )

    def adopt(self, state: RosterState) -> None:
        new, own = state.pending, self.amendment
        own.changes[:] = new.seats
        own.plannings.update(new.periods)
        own.rosters.update(new.rosters)
        own.entries.update(new.events)
        own.proposals.update(new.proposals)

    def as_stored(self) -> "Books":
        return Books(self.archive, self.inputs, self.edition, self.now) if self.amendment.is_version else self

    @property
    def ahead(self) -> Period:
        return self.state().ahead

    def as_it_stood(self, planning: PeriodState) -> Department:
        return self._history.as_it_stood(self.state(), planning)

    def put_entry(self, entry: EventRecord) -> None:
        self.adopt(self.state().with_event(entry))

    def put_planning(self, planning: PeriodState) -> None:
        self.adopt(amending.with_period(self.state(), planning))

    def touch(self, days: Period) -> None:
        self.adopt(amending.touched(self.state(), days))

    def start_roster(
        self,
        period: Period,
        roster: Roster,
        state: Stage,
        *,
        edited: bool = False,
        without: Sequence[str] = (),
        basis: str = "",
    ) -> None:
        more = {"edited": edited, "without": (*without,), "basis": basis}
        self.adopt(amending.with_new_roster(self.state(), period, roster, state, **more))

    def change_roster(self, period: Period, roster: Roster, causes: Sequence[EventRecord] = ()) -> list[Change]:
        changes = differences(self.roster(period), roster)
        self.adopt(amending.with_roster(self.state(), [period], roster, causes))
        return changes

    @staticmethod
    def _read(method: Callable[..., Any], first: str = "self", **old: str) -> Any:
        return with_names(method, lambda books: books.state(), **{first: "self"}, **old)

    plannings, planning_on = _read(RosterState.periods), _read(RosterState.planned_on)
    unpublished_periods, period_on = _read(RosterState.unpublished_periods), _read(RosterState.period_on)
    roster, stored_roster = _read(RosterState.roster), _read(RosterState.stored_roster)
    stored_planning, first_roster = (
        _read(RosterState.stored_period),
        _read(RosterState.first_roster, planned="planning"),
    )
    holds, has_started, is_over = _read(RosterState.holds), _read(RosterState.has_started), _read(RosterState.is_over)
    is_short_notice, department_for = _read(RosterState.is_short_notice), _read(RosterState.department_for)
    entries, entry, open_ended = _read(RosterState.events), _read(RosterState.event), _read(RosterState.open_ended)
    next_event_number, changes = _read(RosterState.next_event_number), _read(RosterState.seat_changes)
    waiting_proposals, unconfirmed = _read(RosterState.waiting_proposals), _read(RosterState.unconfirmed)
    situation, net_changes = _read(situations.situation_of, "state"), _read(amending.net_changes, "state")
    pins_for_planning = _read(situations.pins_for_planning, "state")


class Desk(Workspace):
    """A workspace that picks up edits whenever it is asked anything, and journals only if `after_commit` does."""

    def __init__(
        self,
        folder: Path,
        *,
        clock: Clock | None = None,
        solver: Solver | None = None,
        tolerant: bool = False,
        after_commit: "Callable[[Desk], None] | None" = None,
    ) -> None:
        super().__init__(folder, clock=clock, solver=solver, tolerant=tolerant)
        self.listeners: list[Callable[[], None]] = []
        self._after_commit, self._announced = after_commit, 0
        edits.reload(self)
        self._announced = self.version()

    @cached_property
    def cache(self) -> Archive:
        return Archive(self.database)

    def inputs(self) -> Inputs:
        return current(self).inputs

    def take_edit(self, author: str = "") -> Receipt | None:
        return edits.reload(self, author)

    def department(self) -> Department:
        return current(self).department

    def today(self) -> date:
        return current(self).today

    def version(self) -> int:
        return self.snapshot().version

    def books(self) -> Books:
        snapshot = current(self)
        return Books(self.cache, snapshot.inputs, snapshot.revision, snapshot.now)

    @contextmanager
    def changing(self, *, dry_run: bool = False) -> Iterator[Books]:
        with edits.changing(self, dry_run=dry_run):
            yield self.books()

    def commit(self, books: Books, kind: str, author: str, cause: str) -> None:
        books.amendment.notices += rows(books.now, notices.to_people(books.state()))
        save(self.database, books.amendment, kind, author, cause)
        self.catch_up()

    def catch_up(self) -> None:
        with self.lock.held():
            try:
                if self._after_commit:
                    self._after_commit(self)
            finally:
                derived_tables.refresh(self.database, self.cache, self.snapshot(), self.folder)
            before, self._announced = self._announced, self.version()
        for listener in self.listeners if before != self._announced else ():
            listener()

    def refresh_out(self) -> None:
        with self.lock.held():
            derived_tables.refresh(self.database, self.cache, current(self), self.folder)

    def warm_up(self) -> None:
        for planned in derived_tables.upcoming(state := current(self))[:2]:
            derived_tables.warmed(self.cache, state, planned)


def current(desk: Workspace) -> Snapshot:
    return picked_up(desk).snapshot()


def picked_up(desk: Workspace) -> Workspace:
    edits.pick_up(desk)
    return desk


def plain_text(result: Any) -> Any:
    """A result with its messages as plain text, which some serialisers insist on. Breaches and verdicts keep theirs."""
    if isinstance(result, Message):
        return str(result)
    if type(result) in (tuple, list):
        return type(result)(map(plain_text, result))
    if isinstance(result, ToldEvent):
        return result._replace(text=str(result.text))
    if isinstance(result, Receipt | Planned | Published | Imported | Checked | Version | Proposal | Attention | Option):
        return replace(result, **{name: plain_text(value) for name, value in vars(result).items()})
    return result


def in_plain_text(new: Any) -> Any:
    return wraps(new)(lambda *args, **kwargs: plain_text(new(*args, **kwargs)))


def query(new: Any, **old: str) -> Any:
    """The query as a function of a desk."""
    return with_names(in_plain_text(new), current, snapshot="desk", **old)


def use_case(new: Any, **old: str) -> Any:
    return with_names(in_plain_text(new), picked_up, workspace="desk", **old)


def of_books(new: Callable[..., Any], first: str = "state", **old: str) -> Any:
    """A function of the state, as a function of the books."""
    return with_names(new, Books.state, **{first: "books"}, **old)


def rows(at: datetime, outgoing: Iterable[Notice]) -> list[NoticeRow]:
    return [NoticeRow(at=at, **notice._asdict()) for notice in outgoing]
