"""What earlier releases offered under `replanner`, and where it is now."""

from planner._compat.old_names import Moved, install

MOVED: dict[str, Moved] = {
    "replanner.editions": Moved("replanner.record.revisions"),
    "replanner.entries": Moved("replanner.record.event_records", Entry="EventRecord"),
    "replanner.events": Moved("replanner.record.event"),
    "replanner.in_force": Moved("replanner.record.in_force"),
    "replanner.swaps": Moved("replanner.events.swaps"),
}

install(MOVED)
