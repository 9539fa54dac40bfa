"""Whatever is told, in whatever order, the roster stays safe and out/ stays true."""

import tempfile
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from daemon.queries import rosters
from daemon.usecases.events import extend_absences, undo
from planner.domain import Period, Refusal
from replanner.record import as_judged
from replanner.substitutes import substitute_lists
from tests.ward import Ward, day

PEOPLE, DAYS, LAST = st.sampled_from("ABCDE"), st.integers(0, 8), 14


class AnySequence(RuleBasedStateMachine):
    """Two published weeks, each a period, with one night a day. Days are counted from today."""

    @initialize(repairs=st.sampled_from(["apply", "apply", "propose"]))
    def open_ward(self, repairs):
        self.folder = tempfile.TemporaryDirectory()
        self.ward = Ward(Path(self.folder.name), "ABCDE", rhythm="1 week", service={"repairs": repairs}).publish()
        self.told, self.before = [], rosters.roster(self.ward.snapshot()).roster

    def teardown(self):
        self.ward.workspace.close()
        self.folder.cleanup()

    def ahead(self, days):
        return min(LAST, self.ward.snapshot().today.day + days)

    def tell(self, kind, person="", **fields):
        version = self.ward.snapshot().version
        try:
            self.told += self.ward.tell(kind, person, **fields).events
        except Refusal:
            assert self.ward.snapshot().version == version

    @rule(
        kind=st.sampled_from(["illness", "absence"]), person=PEOPLE, start=st.integers(-1, 8), length=st.integers(0, 4)
    )
    def away(self, kind, person, start, length):
        self.tell(kind, person, first=self.ahead(start), last=self.ahead(start) + length)

    @rule(person=PEOPLE)
    def ill_until_further_notice(self, person):
        self.tell("illness", person)

    @rule(person=PEOPLE, days=DAYS)
    def back(self, person, days):
        self.tell("return", person, first=self.ahead(days))

    @rule(person=PEOPLE, days=DAYS)
    def restrict(self, person, days):
        self.tell("restrict", person, duty="night", first=self.ahead(days), last=self.ahead(days) + 2)

    @rule(kind=st.sampled_from(["swap", "confirm", "decline"]), days=DAYS, partner=PEOPLE)
    def holder_speaks(self, kind, days, partner):
        if holder := self.ward.holder(self.ahead(days)):
            self.tell(kind, holder, on=self.ahead(days), **({"partner": partner} if kind == "swap" else {}))

    @rule(person=PEOPLE, days=st.integers(1, 8))
    def assign(self, person, days):
        if self.ahead(days) > self.ahead(0):
            self.tell("assign", person, on=self.ahead(days))

    @precondition(lambda self: self.told)
    @rule(choice=st.integers(0, 50))
    def cancel(self, choice):
        self.tell("cancel", event=self.told[choice % len(self.told)])

    @rule()
    def undo(self):
        with suppress(Refusal):
            undo(self.ward.workspace)

    @rule(kind=st.sampled_from(["approve", "approve", "reject"]))
    def decide(self, kind):
        for proposal in rosters.proposals(self.ward.snapshot())[:1]:
            self.tell(kind, proposal=proposal.id)

    @rule(hours=st.sampled_from([5, 16, 24]))
    def time_passes(self, hours):
        if self.ahead(2) < LAST:
            self.ward.clock.advance(timedelta(hours=hours))
            extend_absences(self.ward.workspace)

    @invariant()
    def holds(self):
        workspace = self.ward.workspace
        view = rosters.roster(workspace.snapshot())
        self.nobody_works_two_nights_running(view.roster)
        self.nobody_is_on_duty_while_away(view)
        self.started_duties_are_untouched(view)
        self.out_equals_the_database(view)
        self.before = view.roster

    def nobody_works_two_nights_running(self, roster):
        worked = {(duty.person, duty.day) for duty in roster.assignments - roster.missed}
        assert not any((person, night + timedelta(days=1)) in worked for person, night in worked)

    def nobody_is_on_duty_while_away(self, view):
        now, absences = self.ward.snapshot().now, rosters.away(self.ward.snapshot(), Period(day(0), day(40)))
        for night, duty, person in view.roster.assignments - view.roster.missed:
            if now < view.department.times(night, duty)[1]:
                nights = Period(max(night, now.date()), night + timedelta(days=1))
                assert not any(
                    one.person == person and nights.overlaps(Period(one.first, one.last)) for one in absences
                )

    def started_duties_are_untouched(self, view):
        """But for the rest of one that is handed over, and for taking that back."""
        left = {(handover.day, handover.duty) for handover in view.roster.handovers | self.before.handovers}
        for night, duty, _ in view.roster.assignments ^ self.before.assignments:
            assert self.ward.snapshot().now < view.department.times(night, duty)[0] or (night, duty) in left

    def out_equals_the_database(self, view):
        seats = [*view.roster.assignments, *((*slot, "") for slot in view.open)]
        assert [(r["date"], r["person"]) for r in self.ward.out()] == sorted((str(s[0]), s[2]) for s in seats)
        listed = {(row["date"], row["person"]) for row in self.ward.out("substitutes.csv")}
        lists = [substitute_lists(as_judged(self.ward.snapshot(), period)) for period in view.periods]
        assert listed == {(str(slot.day), person) for one in lists for slot in one for person in one[slot]}


TestAnySequence = AnySequence.TestCase
TestAnySequence.settings = settings(
    max_examples=10, stateful_step_count=14, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
