"""How far back the retention time reaches. Erasing cannot be undone, so the clock alone is not believed."""

from datetime import datetime, timedelta
from typing import NamedTuple

from daemon.state import Snapshot
from planner.domain import DAY
from store.database import job_runs, versions

LONGEST_GAP = DAY * 7  # the nightly job leaves a record, so a longer one is downtime or a wrong clock


class Horizon(NamedTuple):
    """What was over `before` this moment is old."""

    before: datetime
    days_not_counted: int


def horizon(snapshot: Snapshot, days: int) -> Horizon:
    """A long gap in the record does not count, until someone vouches for the date by planning or publishing."""
    now, stored = snapshot.now, versions.newest(snapshot.database)
    by_hand = (one.at for one in stored if one.kind in ("draft", "publish", "import") and one.author != "rosterd")
    vouched = max((at for at in by_hand if at <= now), default=None)
    times = [*(one.at for one in stored), *job_runs.times(snapshot.database, after=min(one.at for one in stored))]
    later, skipped = now, timedelta()
    for at in sorted((at for at in times if at < now), reverse=True):
        if later <= now - DAY * days - skipped or (vouched and later <= vouched):
            break
        skipped += later - at if later - at > LONGEST_GAP else timedelta()
        later = at
    return Horizon(now - DAY * days - skipped, skipped.days)
