"""Exports on request, to a file whose suffix says which."""

import hashlib
import os
import re
from dataclasses import replace
from datetime import date
from pathlib import Path
from urllib.parse import quote

from daemon.exporting import contents
from daemon.results import Exported, PeriodReport
from daemon.state import Snapshot
from planner.domain import Fault, Period, Refusal, Slot
from planner.wording import listing
from store.config.inputs import input_names
from store.exports.csv_tables import WORKPLACES_HEADER, roster_csv, workplace_rows
from store.exports.view import ExportView
from store.exports.wall.sheets import KINDS, days_of
from store.reading.text import quoted
from store.reading.values import find_person
from store.system import write_atomically

SUFFIXES = (".csv", ".xlsx", ".ics", ".html")
_LONGEST_STEM = 60


def export(
    snapshot: Snapshot, target: Path, *, draft: bool = False, day: date | None = None, person: str = ""
) -> Exported:
    """All that is published, or the drafts; or only the period with that day in it."""
    check_target(snapshot, target)
    if person and target.suffix.lower() != ".ics":
        raise Refusal(Fault("--person", "it picks a calendar or a wish workbook. Export to .ics, or add --wishes."))
    person = person and find_person(person, snapshot.department, "--person")
    _check_planned(snapshot, day, draft=draft)
    view = contents.view_of(snapshot, Period(day, day) if day else None, draft=draft)
    write_atomically(target, [content_for(snapshot, view, target, person)])
    return Exported((target,), view.periods, view.version)


def _check_planned(snapshot: Snapshot, day: date | None, *, draft: bool) -> None:
    if not snapshot.periods(Period(day, day) if day else None, published=not draft):
        what = f"there is no {'draft' if draft else 'published roster'}{f' for {day}' if day else ''}"
        raise Refusal(Fault("", f"{what}. {'Run `rosterd plan`.' if draft else 'Publish one, or add --draft.'}"))


def export_workplaces(snapshot: Snapshot, target: Path, *, draft: bool = False, day: date | None = None) -> Exported:
    """The table of out/workplaces.csv, for all that is published or the drafts, or for one period."""
    check_target(snapshot, target, (".csv",))
    _check_planned(snapshot, day, draft=draft)
    view = contents.view_of(snapshot, Period(day, day) if day else None, draft=draft)
    if not view.workplaces():
        raise Refusal(Fault("--workplaces", "the department has no workplaces. Leave it out."))
    write_atomically(target, [workplaces_csv(snapshot, view)])
    return Exported((target,), view.periods, view.version)


def workplaces_csv(snapshot: Snapshot, view: ExportView) -> bytes:
    short = contents.with_work(snapshot, view).work.short
    missing = [Slot(one.day, one.workplace) for one in short for _ in range(one.least - one.present)]
    return WORKPLACES_HEADER + workplace_rows(view.department, view.roster, missing)


def export_wall(
    snapshot: Snapshot, target: Path, kind: str, *, draft: bool = False, day: date | None = None
) -> Exported:
    """The sheet of the wall plan that has that day; or today, or else the nearest day with a roster."""
    if kind not in KINDS:
        raise Refusal(Fault("--wall", f"{quoted(kind)} is no sheet of the wall plan. Use {listing(KINDS)}."))
    check_target(snapshot, target, (".html",))
    _check_planned(snapshot, day, draft=draft)
    day = day or contents.wall_day(snapshot, snapshot.today, draft=draft)
    write_atomically(target, [contents.wall_page(snapshot, kind, day, draft=draft)])
    span = days_of(kind, day)
    planned = snapshot.periods(span, published=not draft)
    shown = Period(max(span.first, planned[0].period.first), min(span.last, planned[-1].period.last))
    return Exported((target,), (shown,), max(one.version for one in planned))


def export_report(snapshot: Snapshot, target: Path, report: PeriodReport, *, draft: bool) -> None:
    """A roster that was just planned, as it was planned."""
    if target.suffix.lower() == ".csv":  # spares a large department a second of its time limit
        write_atomically(target, [roster_csv(snapshot.department, report.roster, report.score.open)])
        return
    stored = contents.view_of(snapshot, report.period, draft=draft)
    view = replace(stored, periods=(report.period,), roster=report.roster, open=report.score.open)
    write_atomically(target, [content_for(snapshot, view, target, reports=(report,))])


def content_for(
    snapshot: Snapshot, view: ExportView, target: Path, person: str = "", reports: tuple[PeriodReport, ...] = ()
) -> bytes:
    match target.suffix.lower():
        case ".xlsx":
            return contents.workbook(snapshot, contents.with_work(snapshot, view), reports)
        case ".ics":
            return contents.calendar(view, person)
        case ".html":
            return contents.page(contents.with_work(snapshot, view))
    return roster_csv(view.department, view.roster, view.open)


def export_call_sheet(snapshot: Snapshot, target: Path, first: date | None = None) -> Exported:
    check_target(snapshot, target, (".html",))
    from store.exports.html_pages import call_sheet_days

    first = first or snapshot.today
    write_atomically(target, [contents.call_sheet(snapshot, first)])
    return Exported((target,), (Period(first, call_sheet_days(first).last),), snapshot.version)


def export_wishes(snapshot: Snapshot, target: Path, *, day: date | None = None, person: str = "") -> Exported:
    """One workbook, for the person or for all; or, into a folder, one for each person."""
    department = snapshot.department
    person = person and find_person(person, department, "--person")
    period = department.period_of(day) if day else snapshot.next_period(upcoming=True)
    if period is None:
        raise Refusal(Fault("--period", f"{day or 'what comes next'} is in no period. List it in periods.csv."))
    people = [person] if person else [one.id for one in contents.wishing(snapshot, period)]
    if not people:
        raise Refusal(Fault("people.csv", f"nobody is with the department from {period}. Check `from` and `to`."))
    in_folder = target.is_dir() or not target.suffix
    files = {target / f"wishes-{period.first}-{file_stem(one)}.xlsx": one for one in people}
    files = files if in_folder else {target: person}
    for path in files:
        check_target(snapshot, path, (".xlsx",), new_folder=in_folder)
    for path, one in files.items():
        write_atomically(path, [contents.wish_workbook(snapshot, period, one)])
    return Exported(tuple(files), (period,), snapshot.version)


def check_target(
    snapshot: Snapshot, target: Path, suffixes: tuple[str, ...] = SUFFIXES, *, new_folder: bool = False
) -> None:
    """Refuses before any work is done, above all a name that would overwrite the department's own files."""
    home, place = snapshot.folder.resolve(), target.resolve()
    parent = place.parent.parent if new_folder and not place.parent.exists() else place.parent
    kept = (f"out/{name}.csv" for name in ("roster", "workplaces", "stretches", "substitutes"))
    own = {home / name for name in (*input_names(snapshot.folder), *kept)}
    is_table = place.parent == home and any(
        place.stem.lower() == path.stem.lower() for path in own if path.parent == home
    )
    if target.suffix.lower() not in suffixes:
        problem = f"the name must end in {' or '.join(suffixes)}, which says what to write."
    elif place in own or is_table or place.parent in (home / "requests", home / "inbox"):
        problem = "rosterd reads or keeps this file itself. Choose another name or folder."
    elif place.exists() and not place.is_file():
        problem = "this is not a file. Choose another name."
    elif not parent.is_dir():
        problem = "its folder does not exist. Make it first."
    elif not os.access(parent, os.W_OK):
        problem = "you may not write in its folder. Choose another."
    else:
        return
    raise Refusal(Fault(str(target), problem))


def file_stem(person: str) -> str:
    """An id as a file's name that stays in its folder and is valid on a Windows share."""
    stem = re.sub(r"[^\w.-]|^\.", lambda sign: quote(sign[0], safe="").replace(".", "%2E"), person)
    if len(stem.encode()) > _LONGEST_STEM * 2:
        return f"{stem[: _LONGEST_STEM // 2]}-{hashlib.sha256(person.encode()).hexdigest()[:12]}"
    return stem
