"""What earlier releases offered under `replanner`, and where it is now."""

from planner._compat.old_names import Moved, install

MOVED: dict[str, Moved] = {
    "replanner.editions": Moved("replanner.record.revisions"),
    "replanner.entries": Moved("replanner.record.event_records", Entry="EventRecord"),
    "replanner.events": Moved("replanner.record.event"),
    "replanner.in_force": Moved("replanner.record.in_force"),
    "replanner.swaps": Moved("replanner.events.swaps"),
    "replanner.leeway": Moved("replanner.repair.scope", Leeway="replanner._compat.repair:Leeway"),
    "replanner.ranking": Moved("replanner.substitutes.ranking"),
    "replanner.reach": Moved("replanner.repair.reach"),
    "replanner.repair": Moved("replanner.repair.outcome"),
    "replanner.repair_goal": Moved("replanner.repair.objective", Goal="replanner._compat.repair:Goal"),
    "replanner.repair_search": Moved("replanner.repair.search", Search="replanner._compat.repair:Search"),
    "replanner.repair_steps": Moved(
        "replanner.repair.steps",
        Change="Delta",
        one_by_one="replanner._compat.repair:one_by_one",
        safe_among="replanner._compat.repair:safe_among",
        tidied="replanner._compat.repair:tidied",
    ),
    "replanner.substitutes": Moved(
        "replanner.substitutes.obstacles",
        "replanner.substitutes.lists",
        "planner.model.guards",
        near_misses="replanner._compat.repair:near_misses",
        passed_over="replanner._compat.repair:passed_over",
    ),
    "replanner.vacating": Moved("replanner.repair.vacating"),
}

install(MOVED)
