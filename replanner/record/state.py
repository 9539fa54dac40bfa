"""The department's record at one moment: what is stored, with a change that is not yet stored laid over it."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from typing import Any, Protocol, Self

from planner.domain import DAY, Assignment, Balances, Breach, Period, Roster, Seat, Slot, Stretch
from planner.domain.seats import differing, seats_of
from planner.indexing import LONGEST_DUTY_DAYS
from planner.model import Department
from replanner.differences import is_placement
from replanner.record.change_set import ChangeSet, PeriodState, ProposedRepair, SeatChange
from replanner.record.disruption import Disruption, OpenDuty, RepairReport
from replanner.record.event_records import FOREVER, EventRecord, KeptTotal, named, part_of
from replanner.record.trails import Trail, trails
from replanner.repair.policy import SHORT_NOTICE

_RECONSIDERING = ("cancel", "amend", "decline")  # the events after which a seat may go back to an earlier holder


class History(Protocol):
    """What is stored, as of one version. It is asked piece by piece, so that years of it cost nothing."""

    version: int
    periods: Mapping[date, PeriodState]  # by their first days

    def roster(self, version: int, period: Period) -> Roster: ...
    def roster_before(self, version: int, period: Period) -> Roster: ...
    def events(self, start: datetime, end: datetime, person: str) -> Sequence[EventRecord]: ...
    def event(self, event_id: str) -> EventRecord | None: ...
    def of_incident(self, event_id: str) -> Sequence[EventRecord]: ...
    def open_ended(self) -> Sequence[EventRecord]: ...
    def kept_totals(self) -> Sequence[KeptTotal]: ...
    def last_edit(self, revisions: Collection[int]) -> int: ...
    def last_event_number(self) -> int: ...
    def seat_changes(self, days: Period | None, since_version: int = 0, event: str = "") -> Sequence[SeatChange]: ...
    def waiting_proposals(self) -> Sequence[ProposedRepair]: ...
    def proposals_named(self, name: str) -> Sequence[ProposedRepair]: ...
    def last_proposal_number(self) -> int: ...
    def as_it_stood(self, state: "RosterState", period: PeriodState) -> Department: ...
    def balances(self, state: "RosterState", before: date) -> Balances: ...
    def own_balances(self, state: "RosterState", period: PeriodState) -> Balances: ...
    def known_open(self, state: "RosterState", period: PeriodState) -> Sequence[Slot] | None: ...


@dataclass(frozen=True)
class RosterState:
    """The record as it would be with `pending` stored. Each step gives a new state, so a refusal leaves no trace."""

    history: History
    department: Department
    revision: int  # of the settings and tables
    now: datetime
    pending: ChangeSet = field(default_factory=ChangeSet)
    disruption: Disruption = field(default_factory=Disruption)  # in `pending`, and not yet repaired
    report: RepairReport = field(default_factory=RepairReport)

    @property
    def next_version(self) -> int:
        return self.history.version + 1

    def as_stored(self) -> Self:
        return replace(self, pending=ChangeSet()) if self.pending else self

    # The clock

    @cached_property
    def today(self) -> date:
        return self.department.day_at(self.now)

    @property
    def minute(self) -> datetime:
        """A handover is timed to the minute."""
        return self.now.replace(second=0, microsecond=0)

    @property
    def ahead(self) -> Period:
        """The days whose duties may not be over."""
        return Period(self.today - DAY * LONGEST_DUTY_DAYS, date(9000, 1, 1))

    def has_started(self, day: date, duty: str) -> bool:
        times = self.department.times(day, duty)
        return times[0] <= self.now if times else day < self.today

    def is_over(self, day: date, duty: str) -> bool:
        times = self.department.times(day, duty)
        return times[1] <= self.now if times else day < self.today

    def is_short_notice(self, day: date, duty: str) -> bool:
        times = None if is_placement(self.department, duty) else self.department.times(day, duty)
        return times is not None and times[0] < self.now + SHORT_NOTICE and self.now < times[1]

    # Periods and their rosters

    def periods(self, days: Period | None = None, *, published: bool | None = None) -> list[PeriodState]:
        """Those that have a draft or are published, in order."""
        return [
            one
            for _, one in sorted({**self.history.periods, **self.pending.periods}.items())
            if one.state != "dropped"
            and (days is None or one.period.overlaps(days))
            and published in (None, one.published)
        ]

    def planned_on(self, day: date) -> PeriodState | None:
        return next(iter(self.periods(Period(day, day))), None)

    def is_published(self, day: date) -> bool:
        return bool(self.periods(Period(day, day), published=True))

    def unpublished_periods(self) -> Iterator[Period]:
        """A published period keeps its days, whatever periods.csv has come to say.

        A draft for the rest of a period that had begun is apart from the days that went before it.
        """
        published = [one.period for one in self.periods(published=True)]
        rests = {
            p.period.last: p.period.first for p in self.periods(published=False) if p.period.first <= self.today + DAY
        }
        for period in self.department.all_periods():
            first = period.first
            for taken in (taken for taken in published if taken.overlaps(period)):
                if first < taken.first:
                    yield Period(first, taken.first - DAY)
                first = taken.last + DAY
            if first < (rest := rests.get(period.last, first)):
                yield Period(first, rest - DAY)
                first = rest
            if first <= period.last:
                yield Period(first, period.last)

    def next_period(self, *, upcoming: bool = False) -> Period | None:
        """The first that is not published; if `upcoming`, the first of those that is not over."""
        return next((one for one in self.unpublished_periods() if not upcoming or one.last >= self.today), None)

    def period_on(self, day: date) -> Period | None:
        if (planned := self.planned_on(day)) and planned.published:
            return planned.period
        period = next((period for period in self.unpublished_periods() if day <= period.last), None)
        return period if period and day in period else None

    def roster(self, period: Period) -> Roster:
        return self.pending.rosters.get(period) or self.stored_roster(period)

    def stored_period(self, period: Period) -> PeriodState | None:
        stored = self.history.periods.get(period.first)
        return stored if stored and stored.period == period and stored.state != "dropped" else None

    def stored_roster(self, period: Period) -> Roster:
        stored = self.stored_period(period)
        return self.history.roster(stored.version, period) if stored else Roster()

    def first_roster(self, planned: PeriodState) -> Roster:
        """As it was planned or published."""
        return self.history.roster(planned.made_in, planned.period)

    def holds(self, duty: Assignment) -> bool:
        planned = self.planned_on(duty.day)
        return planned is not None and duty in self.roster(planned.period).assignments

    def seats(self, day: date, duty: str) -> list[Seat]:
        planned = self.planned_on(day)
        return seats_of(self.department.times, self.roster(planned.period), (day, duty)) if planned else []

    def stretches(self, duty: Assignment) -> list[Stretch]:
        """What the person has worked of the duty, or will."""
        return [one for seat in self.seats(duty.day, duty.duty) for one in seat.stretches_of(duty.person)]

    def is_on(self, duty: Assignment) -> bool:
        """Whether the person holds the duty, or a part of it."""
        return self.holds(duty) or bool(self.stretches(duty))

    def department_for(self, period: Period) -> Department:
        """What a period is judged by: a past one by the tables of its time, a draft by the rules it was made with."""
        planned = self.planned_on(period.first)
        if planned and planned.published and period.last < self.today:
            return self.history.as_it_stood(self, planned)
        left_out = [name for name in planned.without if name in self.department.policy.rules] if planned else []
        return self.department.without(left_out) if left_out else self.department

    # Events, and what they have done

    def events(self, days: Period, person: str = "") -> list[EventRecord]:
        """Those in force that concern these days, in the order of telling."""
        start, end = self.department.moment(days.first), self.department.moment(days.last + DAY)
        found = {**{record.id: record for record in self.history.events(start, end, person)}, **self.pending.events}
        near = (e for e in found.values() if e.end >= start and e.start <= end and person in ("", e.event.person))
        return sorted((record for record in near if record.in_force), key=lambda record: record.number)

    def events_of(self, person: str) -> list[EventRecord]:
        """All of the person's that are in force, whatever their dates."""
        return self.events(Period(date(1900, 1, 1), FOREVER.date()), person)

    def event(self, event_id: str) -> EventRecord | None:
        return self.pending.events.get(event_id) or self.history.event(event_id)

    def of_incident(self, event_id: str) -> list[EventRecord]:
        """The events that follow from that one, or correct it, in force or not."""
        found = {**{record.id: record for record in self.history.of_incident(event_id)}, **self.pending.events}
        return sorted((record for record in found.values() if record.incident == event_id), key=lambda one: one.number)

    def open_ended(self) -> list[EventRecord]:
        found = {**{record.id: record for record in self.history.open_ended()}, **self.pending.events}
        return [record for record in found.values() if record.open_ended and record.in_force]

    def next_event_number(self) -> int:
        return max([self.history.last_event_number(), *(record.number for record in self.pending.events.values())]) + 1

    def seat_changes(self, days: Period) -> list[SeatChange]:
        return [*self.history.seat_changes(days), *(seat for seat in self.pending.seats if seat.change.day in days)]

    def changes_by(self, record: EventRecord) -> list[SeatChange]:
        """Also the published ones from before it was cancelled and brought back, which hold again."""
        pending = (seat for seat in self.pending.seats if record.id in seat.events)
        stored = self.history.seat_changes(None, 0, record.id)
        return [*(seat for seat in stored if seat.published or seat.version >= record.version), *pending]

    def trails(self, days: Period) -> list[Trail]:
        return trails((change for change in self.seat_changes(days) if change.published), self._goes_back)

    def _goes_back(self, change: SeatChange) -> bool:
        return any(record.in_force for record in self._reconsidering(change))

    def _reconsidering(self, change: SeatChange) -> list[EventRecord]:
        """A cancellation that was brought back has a later version, and its first changes hold again."""
        causes = (one for one in map(self.event, change.events) if one and one.event.type in _RECONSIDERING)
        causes = (one for one in causes if not (one.erased and one.erased.onward))
        return [one for one in causes if one.version == change.version or one.event.type == "cancel"]

    def gained(self, days: Period) -> dict[Assignment, SeatChange]:
        """The duties that people are on through a change, and have neither confirmed nor been recorded at since.

        Having one back is no gain.
        """
        moved = self.trails(days)
        answers = (one for one in self.events(days) if self._confirms(one)) if moved else ()
        confirmed = {named(one.event): one.version for one in sorted(answers, key=lambda one: one.version)}
        return {duty: step for trail in moved for duty, step in self._gained_in(trail, confirmed).items()}

    def _confirms(self, record: EventRecord) -> bool:
        """So does an `assign` that says since when the person has been at work."""
        event = record.event
        part = part_of(event, self.department) if event.type == "assign" and event.start else None
        return event.type == "confirm" or bool(part and part[0] < record.told_at.replace(second=0, microsecond=0))

    def _gained_in(self, trail: Trail, confirmed: Mapping[Assignment, int]) -> dict[Assignment, SeatChange]:
        found: dict[Assignment, SeatChange] = {}
        for number, step in enumerate(trail.steps):
            awaited = {duty.person for duty, gain in found.items() if gain.short_notice}
            for duty in step.gains:
                if not (any(duty in one.losses for one in trail.steps[:number]) and self._reconsidering(step)):
                    found[duty] = step
            at_work = {*self._recorded_at_work(step, awaited)}
            found = {
                duty: gain
                for duty, gain in found.items()
                if duty.person not in at_work and confirmed.get(duty, -1) < gain.version
            }
        return {duty: gain for duty, gain in found.items() if duty.person in trail.people}

    def _recorded_at_work(self, step: SeatChange, awaited: Collection[str]) -> Iterator[str]:
        """Those who were given time that had passed: by naming it, or in place of someone who counted as there.

        To be given an open seat or an awaited substitute's, with no times, is only to be chosen.
        """
        if not (step.begun and step.was and step.now):
            return
        for record in filter(None, map(self.event, step.events)):
            event, told = record.event, record.told_at.replace(second=0, microsecond=0)
            taker = {"assign": event.person, "swap": event.partner}.get(event.type)
            if taker and (event.day, event.duty) == step.now.slot:
                past = (old for old, new in differing(step.was, step.now) if new.person == taker and old.start < told)
                if any(event.is_for_part or (old.counts and old.person not in awaited) for old in past):
                    yield taker

    def has_time_left(self, duty: Assignment) -> bool:
        """Whether the person has some of the duty still to work."""
        return any(end > self.now for _, end in self.stretches(duty))

    def waiting_proposals(self) -> list[ProposedRepair]:
        found = {**{one.number: one for one in self.history.waiting_proposals()}, **self.pending.proposals}
        return [proposal for proposal in found.values() if proposal.state == "waiting"]

    def unconfirmed(self, days: Period) -> set[Assignment]:
        """Duties that were handed to someone at short notice, who has not yet said yes."""
        soon = (duty for duty, change in self.gained(days).items() if change.short_notice)
        return {duty for duty in soon if not self.is_over(duty.day, duty.duty) and self.has_time_left(duty)}

    def unconfirmed_among(self, duties: Collection[Assignment]) -> set[Assignment]:
        """Reads the changes of their days alone, and of none that are far off."""
        soon = [duty.day for duty in duties if self.is_short_notice(duty.day, duty.duty)]
        return self.unconfirmed(Period(min(soon), max(soon))).intersection(duties) if soon else set()

    # The same state, with one thing more

    def with_event(self, *records: EventRecord) -> Self:
        events = {**self.pending.events, **{record.id: record for record in records}}
        return replace(self, pending=replace(self.pending, events=events))

    def with_proposal(self, proposal: ProposedRepair) -> Self:
        proposals = {**self.pending.proposals, proposal.number: proposal}
        return replace(self, pending=replace(self.pending, proposals=proposals))

    def disrupted(self, **more: Iterable[Any]) -> Self:
        """With more in these fields of its disruption."""
        sums = {name: type(old := getattr(self.disruption, name))([*old, *new]) for name, new in more.items()}
        return replace(self, disruption=replace(self.disruption, **sums))

    def noting(
        self, *warnings: str, breaches: Iterable[Breach] = (), opened: Iterable[Slot] = (), bent: Iterable[Breach] = ()
    ) -> Self:
        """With more in its report. `opened` are duties that no repair has tried to fill."""
        old, gaps = self.report, {**self.report.open, **{slot: OpenDuty(*slot) for slot in opened}}
        new = replace(old, warnings=(*old.warnings, *warnings), open=gaps, bent=(*old.bent, *bent))
        new = replace(new, breaches=tuple(dict.fromkeys((*old.breaches, *breaches))))
        return replace(self, report=new)
