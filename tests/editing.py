"""Short ways to edit a ward's files, and to read what an edit must leave alone."""

import json
from datetime import date

from icalendar import Calendar

from daemon.exporting.contents import calendar_feed
from daemon.queries import fairness
from daemon.usecases import backups
from daemon.usecases.edits import open_workspace, pick_up
from planner.domain import month_of
from planner.model import score
from replanner.record import as_judged
from tests.ward import day


def edit(ward, tables=None, **settings):
    """One edit of several files. `settings` replace keys of rosterd.yaml, and the others stay."""
    path = ward.folder / "rosterd.yaml"
    if settings:
        path.write_text(json.dumps(json.loads(path.read_text()) | settings, indent=2))
    for name, text in (tables or {}).items():
        (ward.folder / name).write_text(text)
    pick_up(ward.workspace)
    return ward


def night(time="20:00-08:00", name="night", **keys):
    return {name: {"time": time, **keys}}


def hours(ward, month=date(2027, 3, 1), figure="total"):
    found = fairness.hours(ward.snapshot(), month_of(month))
    return {line.person: getattr(line, figure) for line in found if line.duties}


def ledger(ward):
    lines = fairness.fairness(ward.snapshot()).standings
    return {(line.person, line.counter, line.duty): (line.count, line.share, line.balance) for line in lines}


def breaches(ward, number=1):
    """Rule, person and last day of March, in the period of that day."""
    snapshot = ward.snapshot()
    broken = score(as_judged(snapshot, snapshot.period_on(day(number)))).broken
    return [(one.place.rule, one.place.person, one.place.last.day) for one in broken]


def entry_ids(ward, person=""):
    events = Calendar.from_ical(calendar_feed(ward.snapshot(), person)).walk("VEVENT")
    return sorted(str(event["UID"]) for event in events)


def restart(ward):
    ward.workspace.close()
    ward.workspace = open_workspace(ward.folder, clock=ward.clock)
    return ward


def restore(ward):
    """From the last backup and the journal, with the database lost."""
    ward.workspace.close()
    (ward.folder / "rosterd.db").unlink()
    backups.restore(ward.folder)
    return restart(ward)
