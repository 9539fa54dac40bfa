"""Repairing the published roster and the drafts after events."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace

from daemon.desk import drafts, ledger, out, proposals, wording
from daemon.desk.books import Books
from daemon.desk.effects import Effects
from daemon.desk.results import OpenDuty
from daemon.solver import RepairJob, Solver, repaired
from planner.periods import DAY, Period
from planner.refusal import Refusal
from planner.results import Slot
from planner.roster import Assignment, Roster
from planner.scoring import added_breaches, open_duties
from planner.situation import Situation
from planner.timetable import LONGEST_DUTY_DAYS
from replanner.differences import changed, differences, given, taken, undone
from replanner.entries import Entry, exchanged
from replanner.reach import never_breaches
from replanner.results import Repair
from replanner.vacating import vacated
from store.database.rosters import SeatChange

NEIGHBOUR_DAYS = 7  # a repair may cross into a period that begins or ends this near
MOST_TIMES_LONGER = 4  # than `repair_seconds`, for many absences at once


@dataclass
class Disturbance:
    """What events have upset since the last repair."""

    days: list[Period] = field(default_factory=list)
    causes: list[Entry] = field(default_factory=list)
    pins: set[Assignment] = field(default_factory=set)
    restore: set[Assignment] = field(default_factory=set)
    cancelled: list[SeatChange] = field(default_factory=list)  # what the cancelled events had changed
    by_hand: bool = False  # someone chose this change, so it waits for no approval

    def add(self, cause: Entry, days: Period) -> None:
        self.causes.append(cause)
        self.days.append(days)

    def checkpoint(self) -> "Disturbance":
        return Disturbance([*self.days], [*self.causes], {*self.pins}, {*self.restore}, [*self.cancelled], self.by_hand)

    def concerns(self, days: Period) -> bool:
        return any(own.overlaps(days) for own in self.days)


def settle(books: Books, solver: Solver, upset: Disturbance, effects: Effects, alternatives: int = 0) -> None:
    for days in upset.days:
        books.touch(days)
    for periods in _runs_of_periods(books, upset):
        if books.inputs.service.repairs == "propose" and not upset.by_hand:
            _vacate_and_propose(books, solver, periods, upset, effects, alternatives)
        else:
            _step_back(books, periods, upset, effects)
            _repair(books, solver, periods, upset, effects, alternatives)
    drafts.keep_valid(books, solver, effects, upset.causes, frozenset(upset.pins), frozenset(upset.restore))
    proposals.review(books, solver, effects)


def follow_up(books: Books, solver: Solver, causes: list[Entry], effects: Effects) -> None:
    """After a change that needs no repair itself."""
    drafts.keep_valid(books, solver, effects, causes)
    proposals.review(books, solver, effects)


def after_swap(books: Books, solver: Solver, before: Situation, swap: Entry, effects: Effects) -> None:
    """No other duty changes hands for a swap, but the floats may have to move."""
    agreed = {new for _, new in exchanged(swap.event)}
    after = books.situation(before.periods, department=before.department, new_pins=agreed)
    published = books.plannings(before.span, published=True)
    if published and any(duty.placement for duty in books.department.duties):
        job = RepairJob(after, books.minute, drafts.SECONDS, leave_open=frozenset(open_duties(after)))
        with suppress(Refusal):
            repair = repaired(solver, job)
            for period in () if repair.changes else before.periods:
                books.change_roster(period, repair.roster.within(period), [swap])
        after = books.situation(before.periods, department=before.department)
    effects.breaches += added_breaches(before, after)
    follow_up(books, solver, [swap], effects)


def _runs_of_periods(books: Books, upset: Disturbance) -> list[list[Period]]:
    """The published periods that a repair may change. Those that follow one another are repaired as one."""
    runs: list[list[Period]] = []
    for period in (planning.period for planning in books.plannings(published=True)):
        if not upset.concerns(period.widened(NEIGHBOUR_DAYS if period.last >= books.today else LONGEST_DUTY_DAYS)):
            continue
        if runs and runs[-1][-1].last + DAY == period.first:
            runs[-1].append(period)
        else:
            runs.append([period])
    return [run for run in runs if upset.concerns(Period(run[0].first - DAY, run[-1].last + DAY * LONGEST_DUTY_DAYS))]


def _step_back(books: Books, periods: list[Period], upset: Disturbance, effects: Effects) -> None:
    """Undo what cancelled events did, exactly and with no solver, if nothing since stands in the way."""
    span = Period(periods[0].first, periods[-1].last)
    seats = [s for s in dict.fromkeys(upset.cancelled) if s.change.day in span and not books.has_started(*s.change[:2])]
    if not seats:
        return
    situation = books.situation(periods)
    roster = situation.roster
    for version in sorted({seat.version for seat in seats}, reverse=True):
        back = undone(seat.change for seat in seats if seat.version == version)
        if (
            not taken(back) <= roster.assignments - upset.pins - situation.facts.pins
            or given(back) & roster.assignments
        ):
            return
        roster = changed(roster, back)
    added = added_breaches(situation, replace(situation, roster=roster))
    told_since = any(
        entry.version >= min(seat.version for seat in seats) for entry in books.entries(span) if entry.is_absence
    )
    if not any(breach.level == "never" or told_since for breach in added):
        for period in periods:
            books.change_roster(period, roster.within(period), upset.causes)
        effects.why |= dict.fromkeys(given(differences(situation.roster, roster)), "It is as it was before.")


def _repair(
    books: Books, solver: Solver, periods: list[Period], upset: Disturbance, effects: Effects, alternatives: int
) -> None:
    situation = ledger.with_balances(books, books.situation(periods, new_pins=upset.pins))
    situation = ledger.with_next_balances(books, situation)
    restore = frozenset(duty for duty in upset.restore if duty.day in situation.span)
    seconds = books.inputs.service.repair_seconds * min(MOST_TIMES_LONGER, 1 + (len(upset.causes) - 1) / 10)
    was_open = _open_now(books, periods)
    waiting = frozenset(was_open) if books.inputs.service.repairs == "propose" else proposals.awaited_seats(books)
    leave_open = waiting - {Slot(duty.day, duty.duty) for duty in restore | upset.pins}
    repair = repaired(solver, RepairJob(situation, books.minute, seconds, alternatives, restore, leave_open=leave_open))
    for period in periods:
        books.change_roster(period, repair.roster.within(period), upset.causes)
    effects.note(repair)
    effects.breaches += repair.added
    _note_open(books, repair, was_open, upset, effects)
    _note_inherited(situation, repair, upset, effects)


def _open_now(books: Books, periods: list[Period]) -> Counter[Slot]:
    stored = [out.stored_gaps(books, planning) for period in periods if (planning := books.stored_planning(period))]
    if any(gaps is None for gaps in stored) or not books.amendment.rosters.keys().isdisjoint(periods):
        return Counter(open_duties(books.situation(periods)))
    return Counter(slot for gaps in stored if gaps for slot in gaps.open)


def _note_open(books: Books, repair: Repair, was_open: Counter[Slot], upset: Disturbance, effects: Effects) -> None:
    """The duties that it opens, and those that stay open on its days, unless the department has priced its cover."""
    now_open, owed = Counter(repair.open), any(rule.level == "cover" for rule in books.department.rules)
    for slot in was_open.keys() - now_open.keys():
        effects.open.pop(slot, None)
    for slot, seats in now_open.items():
        if seats > was_open[slot] or (owed and upset.concerns(Period(slot.day, slot.day))):
            effects.open[slot] = OpenDuty(*slot, repair.near_misses.get(slot, ()))


def _note_inherited(before: Situation, repair: Repair, upset: Disturbance, effects: Effects) -> None:
    """The `never` breaches that stand on the disturbed days, of those who are given a duty."""
    if not (people := {change.after for change in repair.changes} - {""}):
        return
    roster = Roster.joined([repair.roster, *map(before.roster.within, before.neighbours)])
    theirs = replace(roster, assignments=frozenset(duty for duty in roster.assignments if duty.person in people))
    added = {breach.place for breach in repair.added}
    for breach in never_breaches(replace(before, roster=theirs), people):
        if breach.place not in added and upset.concerns(Period(breach.place.first, breach.place.last)):
            effects.warnings.append(f"As before, and left alone: {breach.text}")


def _vacate_and_propose(
    books: Books, solver: Solver, periods: list[Period], upset: Disturbance, effects: Effects, alternatives: int
) -> None:
    """Whoever is away comes off the roster at once. Who stands in is for the scheduler to approve."""
    situation = books.situation(periods)
    roster = vacated(situation, books.minute, frozenset(upset.restore))
    for period in periods:
        books.change_roster(period, roster.within(period), upset.causes)
    effects.note_open(set(open_duties(books.situation(periods))) - set(open_duties(situation)))
    span = situation.span
    first, last = min(days.first for days in upset.days), max(days.last for days in upset.days)
    days = Period(min(max(first, span.first), span.last), max(min(last, span.last), span.first))
    cause, events = wording.summary(books.department, upset.causes), [entry.id for entry in upset.causes]
    proposals.propose(books, solver, periods, days, effects, cause=cause, events=events, alternatives=alternatives)
