"""Whether the clock can be trusted, going by the times in the record and by the jumps that the service has seen."""

from datetime import datetime, timedelta

from sqlmodel import col, select

from daemon.state import Snapshot
from planner.domain import Message
from replanner.record import RosterState
from store.database import job_runs, outbox, versions
from store.database.packing import unpacked
from store.database.tables import VersionRow

SLACK = timedelta(minutes=15)  # by which a clock may be corrected without remark
SAID_FOR = timedelta(days=3)
KEY = "clock "  # begins the key of each alert about a jump
HOLDING_KEY = f"{KEY}holding "  # and this, of one so large that nothing is planned unattended


def doubts(snapshot: Snapshot) -> list[str]:
    """One sentence if the clock has lately jumped, or may be wrong now."""
    if future := latest_in_future(snapshot):
        return [behind(snapshot, future)]
    recent = [one for one in outbox.keyed(snapshot.database, KEY) if abs(snapshot.now - one.at) < SAID_FOR]
    return [unpacked(one.data, one.subject, one.body)[1] for one in recent[-1:]] or holding(snapshot)


def latest_in_future(snapshot: Snapshot) -> datetime | None:
    """Of the versions and nightly runs. Versions cannot be removed, so they cease to count once work has gone on."""
    database, now = snapshot.database, snapshot.now
    times = job_runs.times(database, after=now + SLACK)
    if future := _versions_after(snapshot, now + SLACK):
        resumed = versions.time_of(database, future[-1].number + 1)
        if resumed is None or now - resumed < SAID_FOR:
            times += [version.at for version in future]
    return max(times, default=None)


def holding(snapshot: Snapshot) -> list[str]:
    """Why nothing is planned unattended, if that is so. Whoever plans by hand vouches for the date."""
    leaps = [one for one in outbox.keyed(snapshot.database, HOLDING_KEY) if one.at <= snapshot.now + SLACK]
    return [
        unpacked(leap.data, leap.subject, leap.body)[1]
        for leap in leaps[-1:]
        if snapshot.inputs.service.auto_plan
        and not any(one.kind in ("draft", "publish", "import") for one in _versions_after(snapshot, leap.at))
    ]


def behind(state: RosterState, future: datetime) -> str:
    words = (
        "The clock has jumped back: the record goes up to {then}, but it is now {now}. "
        "Check the clock, and in the history what was done while it was wrong."
    )
    return Message("clock.behind", words, then=_local(state, future), now=_local(state, state.now))


def ahead(state: RosterState, leap: timedelta) -> str:
    words = "The clock has leapt from {then} to {now}. Unless rosterd was down for that long, put the clock right."
    return Message("clock.ahead", words, then=_local(state, state.now - leap), now=_local(state, state.now))


def _versions_after(snapshot: Snapshot, moment: datetime) -> list[VersionRow]:
    return snapshot.database.all(select(VersionRow).where(VersionRow.at > moment).order_by(col(VersionRow.number)))


def _local(state: RosterState, moment: datetime) -> str:
    return f"{moment.astimezone(state.department.zone):%Y-%m-%d %H:%M}"
