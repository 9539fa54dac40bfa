"""The exports in out/, beside the two tables that every change writes itself."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path

from daemon.exporting import contents
from daemon.exporting.on_request import file_stem
from daemon.queries.status import missing_tables
from daemon.state import Snapshot, Workspace, stale_exports
from planner.domain import DAY, Message, Period, joined
from store.exports.view import ExportView
from store.exports.wall.sheets import KINDS
from store.system import files, make_folder, open_private, remember_access

CALENDARS = "calendars"
WALL_PLANS = {f"wall-{kind}.html": kind for kind in KINDS}
FILES = ("call-sheet.html", "roster.html", "roster.ics", "roster.xlsx", *WALL_PLANS, CALENDARS)
_MOST_NAMED = 3
_LOCK = ".exports.lock"  # it also holds the state that the exports were last made from


def state(snapshot: Snapshot) -> str:
    """All that the exports depend on. The call sheet and the wall plan follow the day."""
    return f"{snapshot.version} {snapshot.today}"


def is_fresh(snapshot: Snapshot) -> bool:
    with suppress(FileNotFoundError, NotADirectoryError):
        if not _is_missing_files(snapshot) and (snapshot.folder / _LOCK).read_text() == state(snapshot):
            return True
    return not snapshot.periods(published=True)


def _is_missing_files(snapshot: Snapshot) -> bool:
    out, own = snapshot.folder / "out", {f"{file_stem(person)}.ics" for person in snapshot.department.person}
    is_whole = all((out / name).exists() for name in FILES) and own <= {one.name for one in (out / CALENDARS).iterdir()}
    return not is_whole or bool(missing_tables(snapshot))


def refresh(workspace: Workspace, *, force: bool = False) -> tuple[str, ...]:
    """Returns a warning for each file that could not be replaced. The next refresh tries those again."""
    for name in ("inbox", "out"):
        remember_access(workspace.folder / name)
    warnings = _refresh(workspace, force)
    if warnings[_MOST_NAMED:]:
        others = Message("exports.others", "Other files that are out of date: {n}.", n=len(warnings) - _MOST_NAMED)
        warnings = (*warnings[:_MOST_NAMED], others)
    stale_exports.note(workspace.database, "files", joined(warnings), workspace.now())
    return tuple(dict.fromkeys(filter(None, [workspace.stale_tables, *warnings])))


def _refresh(workspace: Workspace, force: bool) -> tuple[str, ...]:
    try:
        if not workspace.stale_tables and missing_tables(workspace.snapshot()):  # or else it has just been tried
            workspace.catch_up()
        with os.fdopen(open_private(workspace.folder / _LOCK), "r+") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            snapshot = workspace.snapshot()  # only now, or it could be older than what the last holder wrote
            if not force and is_fresh(snapshot):
                return ()
            lock.truncate(0)
            made_from, view = state(snapshot), contents.with_work(snapshot, contents.current_view(snapshot))
            warnings = tuple(_write_all(snapshot, view)) if view.periods else ()
            lock.write("" if warnings else made_from)
            return warnings
    except Exception as error:  # the change itself is stored, and must not be reported as having failed
        return (stale_exports.warning_for(error),)


def _write_all(snapshot: Snapshot, view: ExportView) -> Iterator[str]:
    from store.exports.calendar_files import Calendars

    out, calendars = snapshot.folder / "out", Calendars(view)
    make_folder(out, 0o777)
    make_folder(out / CALENDARS, 0o777)
    for partial in [*(out / CALENDARS).glob(".*.tmp"), *(p for name in FILES for p in out.glob(f".{name}.*.tmp"))]:
        partial.unlink(missing_ok=True)  # left by a process that was killed
    yield from _write(out / "call-sheet.html", contents.call_sheet(snapshot, snapshot.today))
    yield from _write(out / "roster.html", contents.page(view))
    for name, kind in WALL_PLANS.items():
        yield from _write(out / name, contents.wall_page(snapshot, kind, contents.wall_day(snapshot, snapshot.today)))
    yield from _write(out / "roster.ics", calendars.of_department())
    for person in dict.fromkeys([*view.department.person, *view.by_person]):
        yield from _write(out / CALENDARS / f"{file_stem(person)}.ics", calendars.of_person(person))
    for one in view.department.people:  # whoever subscribed to the file under an earlier id
        for path in filter(Path.exists, (out / CALENDARS / f"{file_stem(old)}.ics" for old in one.formerly)):
            yield from _write(path, calendars.of_person(one.id))
    yield from _write(out / "roster.xlsx", contents.workbook(snapshot, view))


def _write(path: Path, content: bytes) -> Iterator[str]:
    try:
        if not files.holds(path, [content]):
            files.write_atomically(path, [content])
    except OSError as error:
        words = "{file} could not be replaced, and is out of date: {why}. Does someone have it open?"
        yield Message("exports.held", words, file=str(path), why=error.strerror)


def days_exported(snapshot: Snapshot, period: Period, *, publish: bool, target: Path | None) -> int:
    """How many days of roster a new plan will have to be written out for, which a time limit must allow for."""
    kept = snapshot.periods(Period(snapshot.today - DAY * contents.DAYS_IN_HINDSIGHT, date.max), published=True)
    own = len(period) if target and target.suffix.lower() != ".csv" else 0
    return own + (len(period) + sum(len(one.period) for one in kept) if publish else 0)
