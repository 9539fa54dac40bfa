"""The department's books at one moment: what is stored, with a change that is not yet stored laid over it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cached_property

from daemon.desk.archive import Archive
from planner.department import Department
from planner.facts import Facts
from planner.periods import DAY, Period
from planner.roster import Assignment, Roster
from planner.situation import Situation
from planner.timetable import LONGEST_DUTY_DAYS
from replanner import in_force
from replanner.differences import differences, is_placement
from replanner.entries import Entry
from replanner.reach import days_seen
from replanner.results import Change
from store.database import entries, proposals, rosters
from store.database.proposals import ProposedRepair
from store.database.rosters import Planning, SeatChange, State
from store.database.versions import Amendment
from store.inputs import Inputs

SHORT_NOTICE = timedelta(hours=48)


class Books:
    def __init__(self, archive: Archive, inputs: Inputs, edition: int, now: datetime) -> None:
        self.archive, self.database, self.inputs, self.edition, self.now = (
            archive,
            archive.database,
            inputs,
            edition,
            now,
        )
        self.department = inputs.department
        self.today = self.department.day_at(now)
        self.minute = now.replace(second=0, microsecond=0)  # a handover is timed to the minute
        self.version, self._stored = archive.plannings()
        self.amendment = Amendment(self.version + 1, now)
        self._entries: dict[tuple[Period, str], list[Entry]] = {}

    def as_stored(self) -> "Books":
        return Books(self.archive, self.inputs, self.edition, self.now) if self.amendment.is_version else self

    # Periods and their rosters

    def plannings(self, days: Period | None = None, *, published: bool | None = None) -> list[Planning]:
        return [
            planning
            for _, planning in sorted({**self._stored, **self.amendment.plannings}.items())
            if planning.state != "dropped"
            and (days is None or planning.period.overlaps(days))
            and published in (None, planning.published)
        ]

    def planning_on(self, day: date) -> Planning | None:
        return next(iter(self.plannings(Period(day, day))), None)

    def unpublished_periods(self) -> Iterator[Period]:
        """A published period keeps its days, whatever periods.csv has come to say."""
        published = [planning.period for planning in self.plannings(published=True)]
        for period in self.department.all_periods():
            first = period.first
            for taken in (taken for taken in published if taken.overlaps(period)):
                if first < taken.first:
                    yield Period(first, taken.first - DAY)
                first = taken.last + DAY
            if first <= period.last:
                yield Period(first, period.last)

    def period_on(self, day: date) -> Period | None:
        if (planning := self.planning_on(day)) and planning.published:
            return planning.period
        period = next((period for period in self.unpublished_periods() if day <= period.last), None)
        return period if period and day in period else None

    def roster(self, period: Period) -> Roster:
        return self.amendment.rosters.get(period) or self.stored_roster(period)

    def stored_planning(self, period: Period) -> Planning | None:
        planning = self._stored.get(period.first)
        return planning if planning and planning.period == period and planning.state != "dropped" else None

    def stored_roster(self, period: Period) -> Roster:
        planning = self.stored_planning(period)
        return self.archive.roster(planning.version, period) if planning else Roster()

    def first_roster(self, planning: Planning) -> Roster:
        """As it was planned or published."""
        return self.archive.roster(planning.made_in, planning.period)

    def holds(self, duty: Assignment) -> bool:
        planning = self.planning_on(duty.day)
        return planning is not None and duty in self.roster(planning.period).assignments

    def has_started(self, day: date, duty: str) -> bool:
        times = self.department.times(day, duty)
        return times[0] <= self.now if times else day < self.today

    def is_over(self, day: date, duty: str) -> bool:
        times = self.department.times(day, duty)
        return times[1] <= self.now if times else day < self.today

    def is_short_notice(self, day: date, duty: str) -> bool:
        times = None if is_placement(self.department, duty) else self.department.times(day, duty)
        return times is not None and times[0] < self.now + SHORT_NOTICE and self.now < times[1]

    @property
    def ahead(self) -> Period:
        """The days whose duties may not be over."""
        return Period(self.today - DAY * LONGEST_DUTY_DAYS, date(9000, 1, 1))

    def as_it_stood(self, planning: Planning) -> Department:
        return self.archive.as_it_stood(planning, self.department, self.edition)

    def department_for(self, period: Period) -> Department:
        """What a period is judged by: a past one by the tables of its time, a draft by the rules it was made with."""
        planning = self.planning_on(period.first)
        if planning and planning.published and period.last < self.today:
            return self.as_it_stood(planning)
        left_out = [name for name in planning.without if name in self.department.policy.rules] if planning else []
        return self.department.without(left_out) if left_out else self.department

    # Events, and what they have done

    def entries(self, days: Period, person: str = "") -> list[Entry]:
        """Those in force that concern these days, in the order of telling."""
        start, end = self.department.moment(days.first), self.department.moment(days.last + DAY)
        if (days, person) not in self._entries:
            self._entries[days, person] = entries.between(self.database, start, end, person)
        found = {entry.id: entry for entry in self._entries[days, person]} | self.amendment.entries
        near = (e for e in found.values() if e.end >= start and e.start <= end and person in ("", e.event.person))
        return sorted((entry for entry in near if entry.in_force), key=lambda entry: entry.number)

    def entry(self, event_id: str) -> Entry | None:
        return self.amendment.entries.get(event_id) or next(iter(entries.with_ids(self.database, [event_id])), None)

    def open_ended(self) -> list[Entry]:
        found = {entry.id: entry for entry in entries.open_ended(self.database)} | self.amendment.entries
        return [entry for entry in found.values() if entry.open_ended and entry.in_force]

    def next_event_number(self) -> int:
        return max([self._last_event_number, *(entry.number for entry in self.amendment.entries.values())]) + 1

    @cached_property
    def _last_event_number(self) -> int:
        return entries.last_number(self.database)

    def changes(self, days: Period) -> list[SeatChange]:
        pending = [seat for seat in self.amendment.changes if seat.change.day in days]
        return [*rosters.changes(self.database, days=days), *pending]

    def waiting_proposals(self) -> list[ProposedRepair]:
        found = {proposal.number: proposal for proposal in proposals.waiting(self.database)} | self.amendment.proposals
        return [proposal for proposal in found.values() if proposal.state == "waiting"]

    def unconfirmed(self, days: Period) -> set[Assignment]:
        """Duties that were handed to someone at short notice, who has not yet said yes."""
        given = {Assignment(*s.change[:2], s.change.after): s for s in self.changes(days) if s.published}
        waiting = {duty: seat.version for duty, seat in given.items() if seat.short_notice}
        for entry in self.entries(days) if waiting else ():
            if entry.event.type == "confirm" and entry.event.day:
                duty = Assignment(entry.event.day, entry.event.duty, entry.event.person)
                if entry.version >= waiting.get(duty, 0):
                    waiting.pop(duty, None)
        return {duty for duty in waiting if self.holds(duty) and not self.is_over(duty.day, duty.duty)}

    # What the engine is told

    def situation(
        self,
        periods: Sequence[Period],
        *,
        roster: Roster | None = None,
        department: Department | None = None,
        new_pins: Iterable[Assignment] = (),
    ) -> Situation:
        """With no balances, which cost more: `ledger.with_balances` adds them."""
        span = Period(periods[0].first, periods[-1].last)
        department = (department or self.department).around(span)
        horizon = span.widened(department.reach_days)
        neighbours = tuple(p.period for p in self.plannings(horizon, published=True) if p.period not in periods)
        own = Roster.joined(map(self.roster, periods)) if roster is None else roster
        whole = Roster.joined([own, *(self.roster(period).within(horizon) for period in neighbours)])
        facts = self._facts(department, span, horizon.widened(LONGEST_DUTY_DAYS), own, set(new_pins))
        return Situation(department, tuple(periods), whole, neighbours, facts)

    def _facts(self, department: Department, span: Period, near: Period, roster: Roster, new: set[Assignment]) -> Facts:
        told = self.entries(near)
        drafts = [planning.period for planning in self.plannings(span, published=False)]
        # A pin that an absence has overridden stays overridden. In a draft, a swap is pinned too.
        pinned = {
            duty: entry
            for duty, entry in in_force.given_by_hand(told).items()
            if duty.day in span
            and (duty in new or duty in roster.assignments)
            and (duty in new or entry.event.type == "assign" or any(duty.day in draft for draft in drafts))
        }
        possible = new | in_force.still_possible(department, pinned.keys() - new)
        pinned = {duty: entry for duty, entry in pinned.items() if duty in possible}
        illnesses = {entry.id for entry in told if entry.event.type == "illness"}
        seats = self.changes(span) if illnesses else []
        lost = {Assignment(*seat.change[:3]) for seat in seats if seat.published and seat.lost_to in illnesses}
        return replace(
            in_force.facts(department, told, near),
            pins=in_force.pins(department, pinned),
            lost_to_illness=frozenset(
                lost - roster.assignments | in_force.missed_through_illness(department, roster, told)
            ),
        )

    def pins_for_planning(self, period: Period) -> set[Assignment]:
        told = self.entries(period.widened(LONGEST_DUTY_DAYS))
        bars = [entry for entry in told if entry.is_absence or entry.event.type == "restrict"]
        pins = in_force.still_possible(self.department, [d for d in in_force.given_by_hand(told) if d.day in period])
        return {duty for duty in pins if not in_force.cause_of_loss(self.department, duty, bars)}

    # Amending

    def put_entry(self, entry: Entry) -> None:
        self.amendment.entries[entry.id] = entry

    def put_planning(self, planning: Planning) -> None:
        version = self.amendment.version
        self.amendment.plannings[planning.period.first] = replace(planning, concerned_in=version, changed_in=version)

    def touch(self, days: Period) -> None:
        """Something has changed on these days, so what was derived for the periods within its reach is stale."""
        version = self.amendment.version
        for planning in self.plannings(days.widened(self.department.reach_days + LONGEST_DUTY_DAYS)):
            if planning.concerned_in != version and planning.period.overlaps(days.widened(LONGEST_DUTY_DAYS)):
                self.put_planning(planning)
            elif planning.changed_in != version and days_seen(self.department, planning.period).overlaps(days):
                self.amendment.plannings[planning.period.first] = replace(planning, changed_in=version)

    def start_roster(
        self,
        period: Period,
        roster: Roster,
        state: State,
        *,
        edited: bool = False,
        without: Sequence[str] = (),
        basis: str = "",
    ) -> None:
        """A new draft or a newly published roster. It has no changes yet."""
        version = self.amendment.version
        self.put_planning(
            Planning(period, state, version, version, (self.edition,), version, version, edited, (*without,), basis)
        )
        self.amendment.rosters[period] = roster
        if state == "published":
            self.touch(period)

    def change_roster(self, period: Period, roster: Roster, causes: Sequence[Entry] = ()) -> list[Change]:
        planning, old = self.planning_on(period.first), self.roster(period)
        assert planning is not None
        if roster == old:
            return []
        self.put_planning(replace(planning, version=self.amendment.version))
        self.amendment.rosters[period] = roster
        changes = differences(old, roster)
        self.amendment.changes += [self._seat_change(change, planning.published, causes) for change in changes]
        if planning.published:
            for day in {change.day for change in changes} | {duty.day for duty in old.missed ^ roster.missed}:
                self.touch(Period(day, day))
        return changes

    def _seat_change(self, change: Change, published: bool, causes: Sequence[Entry]) -> SeatChange:
        loss = in_force.cause_of_loss(self.department, Assignment(*change[:3]), causes) if change.before else None
        direct = [loss] if loss else [e for e in causes if (e.event.day, e.event.duty) == change[:2]]
        return SeatChange(
            change,
            self.amendment.version,
            published,
            short_notice=published and bool(change.after) and self.is_short_notice(change.day, change.duty),
            events=tuple(entry.id for entry in direct or causes),
            lost_to=loss.id if loss and loss.event.type == "illness" else "",
        )

    def net_changes(self, *, published: bool) -> list[Change]:
        """What the amendment does to rosters that were there before it, all its steps taken together."""
        return [
            change
            for planning in self.plannings(published=published)
            if planning.period in self.amendment.rosters and planning.made_in != self.amendment.version
            for change in differences(self.stored_roster(planning.period), self.roster(planning.period))
        ]
