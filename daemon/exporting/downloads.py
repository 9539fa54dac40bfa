"""The exports as the scheduler downloads them from the page: each of one period, and under a name of its own."""

from datetime import date
from pathlib import Path

from daemon.exporting import contents
from daemon.exporting.on_request import content_for, workplaces_csv
from daemon.state import Snapshot, derived_tables
from planner.domain import Message, Period, refused
from replanner.record import PeriodState
from store.exports import csv_tables

_OF_A_PERIOD = {
    "roster.xlsx": Message("download.workbook", "The roster for Excel, with substitutes, fairness and hours"),
    "roster.html": Message("download.page", "The roster to print"),
    "roster.ics": Message("download.calendar", "The roster as a calendar"),
    "roster.csv": Message("download.roster", "The duties as a table"),
    "workplaces.csv": Message("download.workplaces", "The workplaces as a table"),
    "stretches.csv": Message("download.stretches", "Who had each seat from when to when"),
    "substitutes.csv": Message("download.substitutes", "The substitute lists"),
}
_OF_NOW = {
    "call-sheet.html": Message("download.call-sheet", "The call sheet for the next seven days"),
    "wishes.xlsx": Message("download.wishes", "A blank request grid for the next period"),
}


def offered(snapshot: Snapshot, planned: PeriodState | None) -> dict[str, str]:
    """By name, with what each is."""
    lacking = {
        "workplaces.csv": not snapshot.department.workplaces,
        "stretches.csv": not (planned and planned.published),
        "substitutes.csv": not (planned and planned.published),
        "call-sheet.html": not snapshot.periods(published=True),
        "wishes.xlsx": not ((period := snapshot.next_period(upcoming=True)) and contents.wishing(snapshot, period)),
    }
    return {
        name: title for name, title in ((_OF_A_PERIOD if planned else {}) | _OF_NOW).items() if not lacking.get(name)
    }


def made(snapshot: Snapshot, name: str, day: date, language: str) -> tuple[str, bytes]:
    """The file's name and its content, for the period that has that day."""
    if name not in offered(snapshot, planned := snapshot.planned_on(day)):
        raise refused("", "download.unknown", "There is no such file for that period. Choose one from the list.")
    if name == "call-sheet.html":
        return _dated(name, snapshot.today), contents.call_sheet(snapshot, snapshot.today, language=language)
    if name == "wishes.xlsx" and (period := snapshot.next_period(upcoming=True)):
        return _dated(name, period.first), contents.wish_workbook(snapshot, period, language=language)
    assert planned is not None
    dated = _dated(name if planned.published else f"draft-{name}", planned.period.first)
    return dated, _of_period(snapshot, name, planned, language)


def _dated(name: str, day: date) -> str:
    return name.replace(".", f"-{day}.")


def _of_period(snapshot: Snapshot, name: str, planned: PeriodState, language: str) -> bytes:
    if name == "stretches.csv":
        return csv_tables.STRETCHES_HEADER + derived_tables.stored(snapshot.cache, snapshot, planned, "stretches")
    if name == "substitutes.csv":
        return csv_tables.SUBSTITUTES_HEADER + derived_tables.stored(snapshot.cache, snapshot, planned, "substitutes")
    days = Period(planned.period.first, planned.period.first)
    view = contents.view_of(snapshot, days, draft=not planned.published, language=language)
    if name == "workplaces.csv":
        return workplaces_csv(snapshot, view)
    return content_for(snapshot, view, Path(name))
