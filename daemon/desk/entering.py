"""Entering events in the books, in order. Those that can be repaired together wait for `settle`."""

from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime

from daemon.desk import cancelling, proposals, repairing, wording
from daemon.desk.books import Books
from daemon.desk.effects import Effects
from daemon.desk.repairing import Disturbance
from daemon.solver import Solver
from planner.periods import DAY, Period
from planner.refusal import Fault, Refusal
from planner.results import Slot
from planner.roster import Assignment
from replanner import swaps
from replanner.differences import duties_only, given
from replanner.entries import (
    FOREVER,
    Entry,
    as_of,
    days_between,
    entered,
    exchanged,
    given_id,
    named,
    repeats,
    says_the_same,
)
from replanner.events import Event
from store.database.proposals import ProposedRepair

FACTS = ("illness", "absence", "restrict")  # they need no roster, so they can always be repaired together
ANSWERS = ("approve", "reject")


class NoEffect(Exception):
    """The event is good, and there is nothing for it to do."""

    def __init__(self, reason: str, event_id: str = "") -> None:
        self.reason, self.event_id = reason, event_id


class Clerk:
    def __init__(self, books: Books, solver: Solver, alternatives: int = 0) -> None:
        self.books, self.department, self.solver, self.alternatives = books, books.department, solver, alternatives
        self.effects, self.upset = Effects(), Disturbance()

    def enter(self, event: Event, told_at: datetime) -> tuple[str, str]:
        """The event's id, and a sentence about it. An event that is refused leaves the books as they were."""
        number = self.books.next_event_number()
        entry = entered(event, self.department, number, told_at, self.books.amendment.version)
        try:
            cancelled = self._told_before(entry)
            if event.type in FACTS and not event.id:  # one with an id can be cancelled by it, so it is kept
                self._stop_if_repeated(entry)
            remark = self._remark(entry)
            while not entry.id or (not event.id and self.books.entry(entry.id)):
                entry, number = replace(entry, event=replace(event, id=given_id(number))), number + 1
            self._carry_out(entry)
        except NoEffect as nothing:
            return nothing.event_id, f"{wording.told(self.department, entry)}: {nothing.reason}, so nothing changes."
        if cancelled and (cancellation := self.books.entry(cancelled.cancelled_by)):
            self.books.put_entry(replace(cancellation, cancelled_by=entry.id))  # so that it too can be sent again
        told = wording.told(self.department, self.books.entry(entry.id) or entry)
        return entry.id, f"{told} (event {entry.id}).{remark}"

    def extend(self) -> list[Entry]:
        """Carry each open-ended illness on to its new last day."""
        extended = []
        for old in self.books.open_ended():
            new = as_of(old, (), self.department, self.books.today)
            if new.end > old.end:
                self._by_hand(False)
                extended.append(self.move_end(old, new))
        return extended

    def settle(self) -> None:
        upset, self.upset = self.upset, Disturbance()
        if upset.days:
            repairing.settle(self.books, self.solver, upset, self.effects, self.alternatives)

    def move_end(self, old: Entry, new: Entry) -> Entry:
        days = days_between(self.department, min(old.end, new.end), max(old.end, new.end))
        if new.end > old.end and self.books.plannings(days, published=True):
            new = replace(new, planned_from=max(new.planned_from, self._first_unpublished(days.first)))
        self.books.put_entry(new)
        if new.end < old.end:
            self.upset.restore |= cancelling.unworked(self.books, old)
        if new.end != old.end:
            self.upset.add(new, days)
        return new

    def illnesses_again(self, person: str) -> list[tuple[Entry, Entry]]:
        """The person's illnesses whose end is no longer what their returns make it: each as it is and should be."""
        told = self.books.entries(Period(date(1900, 1, 1), FOREVER.date()), person)
        illnesses = [entry for entry in told if entry.event.type == "illness"]
        pairs = [(entry, as_of(entry, told, self.department, self.books.today)) for entry in illnesses]
        return [(old, new) for old, new in pairs if old != new]

    def _carry_out(self, entry: Entry) -> None:
        getattr(self, f"_{entry.event.type}")(entry)

    def _told_before(self, entry: Entry) -> Entry | None:
        """The cancelled event with this id, which may be told afresh."""
        known = self.books.entry(entry.id) if entry.id else None
        if known and not says_the_same(known.event, entry.event):
            message = f'the id "{entry.id}" belongs to an earlier event that says something else. Use a new id.'
            raise Refusal(Fault(entry.event.place, message))
        if known and known.in_force:
            raise NoEffect(f"event {known.id} is already known", known.id)
        return known

    def _remark(self, entry: Entry) -> str:
        if entry.event.type == "cancel" and (target := self.books.entry(entry.event.event)):
            return f" It said: {wording.told(self.department, target)}."
        if entry.event.type in FACTS and (same := self._repeated(entry)):
            return f" This is already known as event {same.id}, and holds until both are cancelled."
        return ""

    def _repeated(self, entry: Entry) -> Entry | None:
        earlier = self.books.entries(entry.days(self.department), entry.event.person)
        return next((old for old in reversed(earlier) if repeats(entry, old)), None)

    def _stop_if_repeated(self, entry: Entry) -> None:
        if same := self._repeated(entry):
            raise NoEffect(f"this is already known as event {same.id}", same.id)

    def _by_hand(self, by_hand: bool) -> None:
        """A repair that needs approval is never mixed with one that does not."""
        if self.books.inputs.service.repairs == "propose" and by_hand != self.upset.by_hand:
            self.settle()
        self.upset.by_hand = by_hand

    def _first_unpublished(self, day: date) -> date:
        for planning in self.books.plannings(published=True):
            day = planning.period.last + DAY if day in planning.period else day
        return day

    def _absence(self, entry: Entry) -> None:
        self._by_hand(False)
        days = entry.days(self.department)
        entry = replace(entry, planned_from=self._first_unpublished(days.first))
        self.books.put_entry(entry)
        self.upset.add(entry, days)

    _illness = _restrict = _absence

    def _return(self, entry: Entry) -> None:
        self.books.put_entry(entry)
        ended = [(old, new) for old, new in self.illnesses_again(entry.event.person) if not new.open_ended]
        del self.books.amendment.entries[entry.id]
        if not ended:
            self._stop_if_repeated(entry)
            raise NoEffect("no absence is cut short by that (leave is withdrawn with `cancel`)")
        self._by_hand(False)
        self.books.put_entry(entry)
        for old, new in ended:
            self.move_end(old, new)

    def _cancel(self, entry: Entry) -> None:
        target = cancelling.target_of(self.books, entry.event)
        if not target.in_force:
            raise NoEffect(f"event {target.cancelled_by} has already done so", target.cancelled_by)
        if target.version == entry.version or target.event.type in ANSWERS:
            self.settle()
        if target.event.type in ANSWERS:
            proposals.reopen(self.books, target, entry, self.effects)
        elif target.event.type == "cancel":
            self._reinstate(cancelling.target_of(self.books, target.event), entry)
        self._by_hand(True)
        self.books.put_entry(entry)
        cancelling.cancel(self.books, target, entry, self.upset)
        if target.event.type == "return":
            for old, new in self.illnesses_again(target.event.person):
                self.move_end(old, new)

    def _reinstate(self, cancelled: Entry, by: Entry) -> None:
        """It keeps its place in the order of telling, so that a `return` still ends it."""
        event = replace(cancelled.event, place=by.event.place)
        with suppress(NoEffect):
            self._carry_out(replace(cancelled, event=event, version=by.version, cancelled_by=""))

    def _assign(self, entry: Entry) -> None:
        duty, place = named(entry.event), entry.event.place
        if (period := self.books.period_on(duty.day)) is None:
            raise Refusal(Fault(place, f"{duty.day} is in no period. Check the date, or add a period for it."))
        if self.department.times(duty.day, duty.duty) is None:
            raise Refusal(Fault(place, f"{duty.duty} does not run on {duty.day}. Check the date and the duty."))
        planned = self.books.planning_on(duty.day) is not None
        if self.books.holds(duty) if planned else duty in self._pins_on(period):
            self._stop_if_repeated(entry)
        self._by_hand(True)
        self.books.put_entry(entry)
        if planned:
            self.upset.pins.add(duty)
            self.upset.add(entry, Period(duty.day, duty.day))
            return
        try:
            situation = self.books.situation([period])
            swaps.check_pins(situation, self._pins_on(period) - {duty}, frozenset([duty]), place)
        except Refusal:
            del self.books.amendment.entries[entry.id]
            raise
        self.effects.warnings.append(f"{duty.day} has no roster yet. This is kept for when it is planned.")

    def _pins_on(self, period: Period) -> frozenset[Assignment]:
        return self.books.situation([period], new_pins=self.books.pins_for_planning(period)).facts.pins

    def _swap(self, entry: Entry) -> None:
        self.settle()
        books, swap, pairs = self.books, entry.event, exchanged(entry.event)
        if all(books.holds(new) and not books.holds(old) for old, new in pairs):
            self._stop_if_repeated(entry)
        plannings = books.plannings(entry.days(self.department))
        for old, _new in pairs:
            self._must_be_planned(old, swap.place)
        if len({planning.published for planning in plannings}) > 1:
            raise Refusal(Fault(swap.place, "one duty is published and the other is in a draft. Send two swaps."))
        periods, published = [planning.period for planning in plannings], plannings[0].published
        situation = books.situation(
            periods, department=self.department if published else books.department_for(periods[0])
        )
        roster = swaps.swapped(situation, swap, books.now if published else None)
        books.put_entry(entry)
        for planning in plannings:
            if not published:
                books.put_planning(replace(planning, edited=True))
            books.change_roster(planning.period, roster.within(planning.period), [entry])
        repairing.after_swap(books, self.solver, situation, entry, self.effects)

    def _must_be_planned(self, duty: Assignment, place: str) -> None:
        if self.books.planning_on(duty.day) is None:
            raise Refusal(Fault(place, f"{duty.day} has no roster yet, so nobody holds {duty.duty} then."))

    def _must_hold(self, duty: Assignment, place: str) -> None:
        self._must_be_planned(duty, place)
        if not self.books.holds(duty):
            message = f"{duty.person} does not hold {duty.duty} on {duty.day}. Check the date, the duty and the person."
            raise Refusal(Fault(place, message))

    def _confirm(self, entry: Entry) -> None:
        self.settle()
        duty = named(entry.event)
        self._must_hold(duty, entry.event.place)
        if duty not in self.books.unconfirmed(Period(duty.day, duty.day)):
            self._stop_if_repeated(entry)
        self.books.put_entry(entry)

    def _decline(self, entry: Entry) -> None:
        self.settle()
        duty, place = named(entry.event), entry.event.place
        if not any(duty in given(proposal.changes) for proposal in self.books.waiting_proposals()):
            if not self.books.holds(duty):
                self._stop_if_repeated(entry)
            self._must_hold(duty, place)
        planning = self.books.planning_on(duty.day)
        if planning and planning.published and self.books.is_over(duty.day, duty.duty):
            raise Refusal(Fault(place, f"{duty.duty} on {duty.day} is over. Record who worked it with an `assign`."))
        self._by_hand(False)
        self.books.put_entry(entry)
        self.upset.add(entry, Period(duty.day, duty.day))

    def _approve(self, entry: Entry) -> None:
        self.settle()
        proposal = self._waiting(entry, "approved")
        if not proposals.carry_out(self.books, self.solver, proposal, entry, self.effects):
            raise NoEffect("it no longer fits the roster")
        self.books.put_entry(entry)
        repairing.follow_up(self.books, self.solver, [entry], self.effects)

    def _reject(self, entry: Entry) -> None:
        self.settle()
        proposal = self._waiting(entry, "rejected")
        self.books.amendment.proposals[proposal.number] = replace(proposal, state="rejected")
        self.books.put_entry(entry)
        self.effects.note_open(Slot(*c[:2]) for c in duties_only(self.department, proposal.changes) if not c.before)

    def _waiting(self, entry: Entry, outcome: str) -> ProposedRepair:
        proposal = proposals.named_by(self.books, entry.event)
        if proposal.state == outcome:
            raise NoEffect(f"it is already {outcome}")
        if proposal.state != "waiting":
            message = f"proposal {proposal.number} is {proposal.state}. {proposals.those_waiting(self.books)}"
            raise Refusal(Fault(entry.event.place, message))
        return proposal
