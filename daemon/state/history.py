"""The database as the replanner asks for it: piece by piece, and as of one version."""

from collections.abc import Collection
from copy import copy
from datetime import date, datetime
from functools import cache

from daemon.state import derived_tables, ledger
from daemon.state.cache import Cache
from planner.domain import Balances, Period, Roster, Slot
from planner.domain.edits import Lineage
from planner.model import Department
from replanner.record import EventRecord, PeriodState, ProposedRepair, RosterState, SeatChange
from replanner.record.event_records import KeptTotal
from store.database import configurations, events, proposed_repairs, retention, rosters, versions


class StoredHistory:
    """The replanner's `History`. Rosters, events and seat changes that a later version adds are not seen.

    Proposals, and the end or cancellation of an event, are as they stand when they are read. A reader takes no lock
    and so may see those a version ahead; a writer holds the lock.

    Rows keep the names of the version that wrote them, and are put into the department's as they are read.
    """

    def __init__(self, cache: Cache) -> None:
        self._cache, self._database = cache, cache.database
        self.version, self.periods = cache.periods()
        self._last_event_number: int | None = None
        self._use(Lineage())

    def _use(self, lineage: Lineage) -> None:
        """What is read is kept, under these names."""
        self._lineage = lineage
        self._events: dict[tuple[datetime, datetime, str], list[EventRecord]] = {}
        self._by_id: dict[str, EventRecord | None] = {}
        self._seat_changes: dict[tuple[Period | None, int, str], list[SeatChange]] = {}
        self._open_ended: list[EventRecord] | None = None
        self._kept_totals: list[KeptTotal] | None = None

    def named_by(self, lineage: Lineage) -> "StoredHistory":
        if lineage.renamings == self._lineage.renamings:
            return self
        named = copy(self)
        named._use(lineage)
        return named

    def roster(self, version: int, period: Period) -> Roster:
        return self._cache.roster(version, period, self._lineage.names_since(version))

    def roster_before(self, version: int, period: Period) -> Roster:
        last = rosters.last_version_before(self._database, min(version, self.version + 1), period)
        return self.roster(last, period) if last else Roster()

    def events(self, start: datetime, end: datetime, person: str) -> list[EventRecord]:
        if (start, end, person) not in self._events:
            changes = (renaming.names.people for renaming in self._lineage.renamings)
            was_renamed = any(person in change or person in change.values() for change in changes)
            found = self._seen(events.between(self._database, start, end, "" if was_renamed else person))
            self._events[start, end, person] = [record for record in found if person in ("", record.event.person)]
        return self._events[start, end, person]

    def event(self, event_id: str) -> EventRecord | None:
        if event_id not in self._by_id:
            self._by_id[event_id] = next(iter(self._seen(events.with_ids(self._database, [event_id]))), None)
        return self._by_id[event_id]

    def of_incident(self, event_id: str) -> list[EventRecord]:
        return self._seen(events.of_incident(self._database, event_id))

    def open_ended(self) -> list[EventRecord]:
        if self._open_ended is None:
            self._open_ended = self._seen(events.open_ended(self._database))
        return self._open_ended

    def kept_totals(self) -> list[KeptTotal]:
        if self._kept_totals is None:
            self._kept_totals = [*retention.totals(self._database, self._lineage).values()]
        return self._kept_totals

    def _seen(self, records: list[EventRecord]) -> list[EventRecord]:
        return self.renamed([record for record in records if record.version <= self.version])

    def renamed(self, records: list[EventRecord]) -> list[EventRecord]:
        """Events as the database has them, under the department's names."""
        last = max((renaming.version for renaming in self._lineage.renamings), default=0)
        if not (older := [record.number for record in records if record.version < last]):
            return records
        written, names = configurations.last_written(self._database, older), cache(self._lineage.names_since)
        return [names(written.get(record.number, last)).of(record) for record in records]

    def last_edit(self, revisions: Collection[int]) -> int:
        return versions.last_edit(self._database, revisions)

    def last_event_number(self) -> int:
        if self._last_event_number is None:
            self._last_event_number = events.last_number(self._database)
        return self._last_event_number

    def seat_changes(self, days: Period | None, since_version: int = 0, event: str = "") -> list[SeatChange]:
        if (key := (days, since_version, event)) not in self._seat_changes:
            found = rosters.seat_changes(self._database, days=days, since_version=since_version, event=event)
            names = cache(self._lineage.names_since)
            self._seat_changes[key] = [names(seat.version).of(seat) for seat in found if seat.version <= self.version]
        return self._seat_changes[key]

    def waiting_proposals(self) -> list[ProposedRepair]:
        return proposed_repairs.waiting(self._database, self._lineage)

    def proposals_named(self, name: str) -> list[ProposedRepair]:
        return proposed_repairs.named(self._database, name, self._lineage)

    def last_proposal_number(self) -> int:
        return proposed_repairs.last_number(self._database)

    def as_it_stood(self, state: RosterState, period: PeriodState) -> Department:
        return self._cache.as_it_stood(period, state.department, state.revision)

    def balances(self, state: RosterState, before: date) -> Balances:
        return ledger.balances(self._cache, state, before)

    def own_balances(self, state: RosterState, period: PeriodState) -> Balances:
        return {key: count - share for key, (share, count) in ledger.figures(self._cache, state, period).items()}

    def known_open(self, state: RosterState, period: PeriodState) -> tuple[Slot, ...] | None:
        gaps = derived_tables.known_gaps(self._cache, state, period)
        return gaps.open if gaps else None
