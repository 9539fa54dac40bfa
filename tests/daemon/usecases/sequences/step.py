"""One step as the invariants see it: what was done, what was answered, and the outputs before and after."""

from dataclasses import dataclass
from functools import cached_property

from daemon.results import Receipt
from tests.daemon.usecases.sequences.model import Model, Told
from tests.daemon.usecases.sequences.outputs import Duty, Outputs, Slot, Work, local, without


@dataclass
class Step:
    kind: str  # an event's type, or extend, wait, edit, plan, publish, restart, backup, restore or nothing
    now: int
    old: Model
    model: Model
    before: Outputs
    after: Outputs
    receipt: Receipt | None = None
    event: Told | None = None

    @cached_property
    def lost(self) -> Work:
        return without(self.before.work, self.after.work)

    @cached_property
    def gained(self) -> Work:
        """On days that were published already."""
        found = without(self.after.work, self.before.work)
        return {duty: ticks for duty, ticks in found.items() if duty[0] in self.before.seats}

    @cached_property
    def changed(self) -> Work:
        return {
            duty: self.lost.get(duty, frozenset()) | self.gained.get(duty, set()) for duty in self.lost | self.gained
        }

    @cached_property
    def past(self) -> Work:
        """What changed of the time that has elapsed."""
        elapsed = {duty: frozenset(one for one in ticks if one < self.now) for duty, ticks in self.changed.items()}
        return {duty: ticks for duty, ticks in elapsed.items() if ticks}

    @cached_property
    def targets(self) -> list[Told]:
        return self.model.chain(self.event) if self.event else []

    @cached_property
    def carried_on(self) -> list[Told]:
        """The illnesses with no end that now cover more days. Any event sees to that, if the night's job has not."""
        known = (one for one in self.model.without_end() if one["id"] in self.old.told)
        return [
            one for one in known if local(one.covered_on).date() > local(self.old.told[one["id"]].covered_on).date()
        ]

    def duty(self, day, duty: str, person: str) -> Duty:
        """As a receipt names it."""
        first_name = self.model.settings.first_name
        return Slot(day, first_name(duty)), first_name(person)
