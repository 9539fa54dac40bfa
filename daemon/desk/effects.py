"""What repairs have to say for themselves, gathered for the receipt and the alerts."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from daemon.desk.results import OpenDuty, Option
from planner.results import Breach, Slot
from planner.roster import Assignment
from replanner.differences import given
from replanner.results import Repair


@dataclass
class Effects:
    why: dict[Assignment, str] = field(default_factory=dict)
    open: dict[Slot, OpenDuty] = field(default_factory=dict)
    breaches: list[Breach] = field(default_factory=list)  # added
    alternatives: list[Option] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    proven: bool = True

    def note_open(self, slots: Iterable[Slot]) -> None:
        """For duties that no repair has tried to fill."""
        self.open |= {slot: OpenDuty(*slot) for slot in slots}

    def note(self, repair: Repair) -> None:
        self.why |= {duty: why for change, why in repair.why.items() for duty in given([change])}
        self.proven &= repair.proven
        self.alternatives += [
            Option(other.changes, other.open, tuple(breach.text for breach in other.added))
            for other in repair.alternatives
        ]
