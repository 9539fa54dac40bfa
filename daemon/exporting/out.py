"""The exports in out/, beside the two tables that every change writes itself."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from daemon.desk import Desk, views
from daemon.exporting import rendering
from daemon.exporting.files import file_stem
from planner.periods import DAY, Period
from store import out_folder
from store.exports.issue import Issue
from store.locks import open_private

CALENDARS = "calendars"
FILES = ("call-sheet.html", "roster.html", "roster.ics", "roster.xlsx", CALENDARS)
_LOCK = ".exports.lock"  # it also holds the state that the exports were last made from
_LOADING_SECONDS, _SECONDS_A_CELL, _SECONDS_A_CELL_AND_DUTY = 0.7, 1.2e-4, 8e-6  # a cell is one person's day


def state(desk: Desk) -> str:
    """All that the exports depend on. The call sheet starts on the day."""
    today = desk.today()  # first, since it takes in an edit, which makes a version
    return f"{desk.version()} {today}"


def is_fresh(desk: Desk) -> bool:
    with suppress(FileNotFoundError):
        present = all((desk.folder / "out" / name).exists() for name in FILES)
        if present and (desk.folder / _LOCK).read_text() == state(desk):
            return True
    return not any(period.published for period in views.periods(desk))


def refresh(desk: Desk, *, force: bool = False) -> tuple[str, ...]:
    """Returns a warning for each file that could not be replaced. The next refresh tries those again."""
    try:
        with os.fdopen(open_private(desk.folder / _LOCK), "r+") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not force and is_fresh(desk):
                return ()
            lock.truncate(0)
            made_from, issue = state(desk), rendering.current_issue(desk)
            warnings = tuple(_write_all(desk, issue)) if issue.periods else ()
            lock.write("" if warnings else made_from)
            return warnings
    except Exception as error:  # the change itself is stored, and must not be reported as having failed
        cause = error.strerror if isinstance(error, OSError) else repr(error)
        return (f"The exports in out/ could not be made: {cause}.",)


def _write_all(desk: Desk, issue: Issue) -> Iterator[str]:
    from store.exports.calendars import Calendars

    out, calendars = desk.folder / "out", Calendars(issue)
    _make_folder(out)
    _make_folder(out / CALENDARS)
    for partial in [*(out / CALENDARS).glob(".*.tmp"), *(p for name in FILES for p in out.glob(f".{name}.*.tmp"))]:
        partial.unlink(missing_ok=True)  # left by a process that was killed
    yield from _write(out / "call-sheet.html", rendering.call_sheet(desk, desk.today()))
    yield from _write(out / "roster.html", rendering.page(issue))
    yield from _write(out / "roster.ics", calendars.of_department())
    for person in dict.fromkeys([*issue.department.person, *issue.by_person]):
        yield from _write(out / CALENDARS / f"{file_stem(person)}.ics", calendars.of_person(person))
    yield from _write(out / "roster.xlsx", rendering.workbook(desk, issue))


def _make_folder(path: Path) -> None:
    """In the name of the department's user even when root runs the command, or the service could not write there."""
    if not path.is_dir():
        path.mkdir()
        if os.geteuid() == 0:
            owner = path.parent.stat()
            os.chown(path, owner.st_uid, owner.st_gid)


def _write(path: Path, content: bytes) -> Iterator[str]:
    try:
        if not out_folder.holds(path, [content]):
            out_folder.replace(path, [content])
    except OSError as error:
        yield f"{path} could not be replaced, and is out of date: {error.strerror}. Does someone have it open?"


def seconds_needed(desk: Desk, period: Period, *, publish: bool, target: Path | None) -> float:
    """A generous guess at how long the exports of a new plan will take, for a time limit to keep back."""
    department, since = desk.department(), desk.today() - DAY * rendering.DAYS_IN_HINDSIGHT
    days = len(period) if target and target.suffix.lower() != ".csv" else 0
    if publish:
        days += len(period) + sum(len(s.period) for s in views.periods(desk) if s.published and s.period.last >= since)
    duties = sum(not duty.placement for duty in department.duties)
    each_day = len(department.people) * (_SECONDS_A_CELL + duties * _SECONDS_A_CELL_AND_DUTY)
    return _LOADING_SECONDS + days * each_day if days else 0
