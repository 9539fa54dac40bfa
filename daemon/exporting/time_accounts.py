"""A month's time accounts as tables, and as a CSV file or a workbook for payroll. They never go into out/."""

from datetime import date, datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import NamedTuple

from daemon.exporting.on_request import check_target
from daemon.state import Snapshot
from planner.accounts.results import TimeAccounts
from planner.domain import Fault, Message, Refusal, refused, way_out
from store.exports.csv_tables import table_csv
from store.exports.wording import ExportWording
from store.language import Wording
from store.system import write_atomically

SUFFIXES = (".csv", ".xlsx")
_SHARED_FOLDERS = ("out", "inbox", "requests")


class Layout(NamedTuple):
    """One table: where its rows come from, and its columns after those of the person. Title and legend are messages."""

    field: str
    title: str
    legend: str
    columns: str


TABLES = {
    "hours": Layout(
        "lines",
        Message("accounts.title", "Hours"),
        Message("accounts.legend", "By person and duty. Night, Sunday, holiday and planned hours are among the hours."),
        "kind duty level percent count hours counted to_account night sunday holiday planned",
    ),
    "accounts": Layout(
        "accounts",
        Message("accounts.title", "Accounts"),
        Message("accounts.legend", "In hours: brought forward + worked + credited - target + corrections = balance."),
        "brought_forward worked credited target corrections balance",
    ),
    "changes": Layout(
        "changes",
        Message("accounts.title", "Changes"),
        Message(
            "accounts.legend",
            "Duties that people were given after publication. Notice below 0 was recorded afterwards.",
        ),
        "date duty cause in_place_of start changed_at notice_hours",
    ),
    "call-outs": Layout(
        "call_outs",
        Message("accounts.title", "Call-outs"),
        Message("accounts.legend", "Work during duties from home."),
        "date duty start end event",
    ),
}
_AS_GIVEN = ("percent", "count")  # the figures that are not hours
_HEADINGS = {
    "person": "Person", "name": "Name", "kind": "Kind", "duty": "Duty", "level": "Level", "percent": "Percent",
    "count": "Count", "hours": "Hours", "counted": "Counted", "to_account": "To account", "night": "Night",
    "sunday": "Sunday", "holiday": "Holiday", "planned": "Planned", "brought_forward": "Brought forward",
    "worked": "Worked", "credited": "Credited", "target": "Target", "corrections": "Corrections", "balance": "Balance",
    "date": "Date", "cause": "Cause", "in_place_of": "In place of", "start": "Start", "changed_at": "Changed at",
    "notice_hours": "Notice hours", "end": "End", "event": "Event",
}  # fmt: skip
_KINDS_AND_CAUSES = {  # as a catalogue finds them
    "duty": "duty", "workplace": "workplace", "call-out": "call-out", "illness": "illness", "leave": "leave",
    "after call": "after call", "repair": "repair", "swap": "swap", "assign": "assign", "import": "import",
    "new hours": "new hours", "absence": "absence",
}  # fmt: skip


class Table(NamedTuple):
    """Rows under their columns' names, of which the first two are the person's id and name."""

    layout: Layout
    columns: list[str]
    rows: list[list[str | float | date]]

    @property
    def headings(self) -> list[str]:
        return [Message("accounts.heading", _HEADINGS[name]) for name in self.columns]

    def as_text(self) -> list[list[str]]:
        return [[_written(cell, name) for cell, name in zip(row, self.columns, strict=True)] for row in self.rows]


def table(snapshot: Snapshot, accounts: TimeAccounts, name: str) -> Table:
    layout, names = TABLES[name], {person.id: person.name for person in snapshot.department.people}
    columns = layout.columns.split()
    rows = [
        [one.person, names.get(one.person, ""), *(getattr(one, "day" if key == "date" else key) for key in columns)]
        for one in getattr(accounts, layout.field)
    ]
    return Table(layout, ["person", "name", *columns], rows)


def _written(cell: str | float | date, column: str) -> str:
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M}"
    return str(cell) if isinstance(cell, str | date) else f"{cell:g}" if column in _AS_GIVEN else f"{cell:z.2f}"


def check_table(name: str, place: str = "") -> None:
    if name not in TABLES:
        words = '"{text}" is not a table. {advice}'
        raise refused(place, "accounts.no-table", words, text=name[:40], advice=way_out(name[:40], TABLES))


def as_csv(snapshot: Snapshot, accounts: TimeAccounts, name: str) -> bytes:
    """Times carry their offset, and every row its month, so that files can be joined."""
    found, month = table(snapshot, accounts, name), f"{accounts.month.first:%Y-%m}"
    rows = ([month, *map(_in_csv, row, found.columns)] for row in found.rows)
    return table_csv([["month", *found.columns], *rows])


def _in_csv(cell: str | float | date, column: str) -> object:
    """A figure is kept from being taken for text, which would be guarded for its minus sign."""
    if isinstance(cell, datetime):
        return cell.isoformat(timespec="minutes")
    return cell if isinstance(cell, str | date) else Decimal(_written(cell, column))


def as_workbook(snapshot: Snapshot, accounts: TimeAccounts, *, language: str = "") -> bytes:
    """In the department's language, unless another is given."""
    from store.exports.sheets import StyledWorkbook  # slow to import

    department, words = snapshot.department, ExportWording(snapshot.department, language)
    made, state = snapshot.now.astimezone(department.zone), "" if accounts.complete else " Not complete."
    what = "time accounts, recounted" if accounts.recounted else "time accounts"
    title = words.say("{name}: " + what + ", {month:%B %Y}", name=department.policy.name, month=accounts.month.first)
    imprint = words.say("Confidential. Version {n}, {made}." + state, n=accounts.version, made=_moment(words, made))
    book = StyledWorkbook(title, imprint, made, words)
    for found in (table(snapshot, accounts, name) for name in ("accounts", "hours", "changes", "call-outs")):
        rows = [[*map(partial(_in_workbook, words), row, found.columns)] for row in found.rows]
        styles = map(_style, found.columns, rows[0] if rows else [""] * len(found.columns))
        columns = dict(zip(map(words, found.headings), styles, strict=True))
        book.table(words(found.layout.title), words(found.layout.legend), columns, [(row, "") for row in rows])
    if accounts.warnings:
        warnings = [([words.finding(one)], "") for one in accounts.warnings]
        book.table(words.say("Warnings"), words.say("Read these first."), {words.say("Warning"): "text"}, warnings)
    return book.finished()


def _in_workbook(words: ExportWording, cell: str | float | date, column: str) -> str | float | date:
    if not isinstance(cell, str):
        return _moment(words, cell) if isinstance(cell, datetime) else cell
    if column in ("kind", "cause") and cell in _KINDS_AND_CAUSES:
        return in_words(words, cell)
    return words.duty(cell) if column == "duty" else cell


def in_words(words: Wording, kind_or_cause: str) -> str:
    return words.say(_KINDS_AND_CAUSES[kind_or_cause])


def _moment(words: ExportWording, at: datetime) -> str:
    """In figures, to keep a column narrow. The catalogue has the pattern."""
    return at.strftime(words.say("%Y-%m-%d %H:%M"))


def _style(column: str, cell: str | float | date) -> str:
    if isinstance(cell, str | date):
        return "text" if isinstance(cell, str) else "date"
    return "centre" if column in _AS_GIVEN else "figure"


def check_place(snapshot: Snapshot, target: Path) -> None:
    """Before any work is done. Credits show who was ill, and colleagues read the department's shared folders."""
    check_target(snapshot, target, SUFFIXES)
    for name in _SHARED_FOLDERS:
        shared = (snapshot.folder / name).resolve()
        if target.parent.resolve().is_relative_to(shared) or target.resolve().is_relative_to(shared):
            message = f"time accounts show who was ill, and others can read {name}/. Choose a folder of your own."
            raise Refusal(Fault(str(target), message))


def write(snapshot: Snapshot, accounts: TimeAccounts, target: Path, name: str = "hours") -> None:
    """A workbook with all tables, or a CSV file with the named one. Only its owner can read it."""
    check_place(snapshot, target)
    is_csv = target.suffix.lower() == ".csv"
    content = as_csv(snapshot, accounts, name) if is_csv else as_workbook(snapshot, accounts)
    write_atomically(target, [content], private=True)
