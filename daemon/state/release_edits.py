"""The lineage of revisions that were stored without one, worked out from their files and their times.

Such an edit counted for the whole period in which it was made. It still does, so that an upgrade changes no hours.
"""

from contextlib import suppress
from dataclasses import replace

from daemon.state.reload import stored_files
from planner.domain import MINUTE, Refusal
from planner.domain.edits import Lineage
from planner.model import Department
from replanner.editing.superseding import lineage_after
from store.config import inputs
from store.config.wish_files import REQUESTS
from store.database import Database, configurations


def worked_out(database: Database) -> dict[int, Lineage]:
    """What each adds. Request grids define nothing, so the many revisions that only add one are not read."""
    additions = dict.fromkeys(configurations.without_lineage(database), Lineage())
    last: Department | None = None
    seen: dict[str, str] = {}
    for number in additions:
        (revision,) = configurations.numbered(database, [number])
        digests = {name: digest for name, digest in revision.digests.items() if not name.startswith(f"{REQUESTS}/")}
        if digests == seen:
            continue
        seen = digests
        with suppress(Refusal):  # a later release may be stricter than the one that accepted these files
            new = inputs.load(stored_files(database, replace(revision, digests=digests))).department
            if last:
                at, published = configurations.circumstances(database, revision)
                if period := last.period_of(last.day_at(at)):
                    at = last.moment(period.first) - MINUTE
                new = replace(new, lineage=lineage_after(last, new, at, published, number))
                additions[number] = new.lineage.minus(last.lineage)
            last = new
    return additions
