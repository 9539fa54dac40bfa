"""The roster as an Excel workbook, which can be edited and imported again."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from planner.hours import PersonHours
from planner.results import Breach
from replanner.results import SubstituteLists
from store.exports.issue import Issue
from store.exports.roster_grids import Grids
from store.exports.sheets import Book, Cell
from store.out_folder import roster_csv
from store.reading.rosters import AS_EXPORTED
from store.reading.settings import ReadingSettings

Rows = list[tuple[Sequence[Cell], str]]
SUBSTITUTES_NAMED = 6


class LedgerLine(NamedTuple):
    person: str
    counter: str
    duty: str
    share: float
    done: float
    correction: float
    balance: float


@dataclass(frozen=True)
class Appendix:
    """What the workbook shows beside the roster."""

    substitutes: SubstituteLists = field(default_factory=dict)
    breaches: Sequence[Breach] = ()
    ledger: Sequence[LedgerLine] = ()
    hours: Mapping[date, Sequence[PersonHours]] = field(default_factory=dict)  # by the month's first day


def roster_workbook(issue: Issue, appendix: Appendix, reading: ReadingSettings) -> bytes:
    book = Book(issue.title, f"{issue.span}. {issue.imprint}.", issue.at)
    grids = Grids(book, issue, reading)
    grids.by_day("By day", issue.duties())
    grids.by_person()
    if floats := issue.duties(placements=True):
        grids.by_day("Floats", floats)
    if not issue.draft:
        _substitutes(book, issue, appendix.substitutes)
        _changes(book, issue)
    _breaches(book, issue, appendix.breaches)
    _fairness(book, issue, appendix.ledger)
    _hours(book, issue, appendix.hours)
    # An import tells by this sheet which cells were edited, and on which of the others.
    listed = roster_csv(issue.department, issue.roster, issue.open).decode()
    book.hidden_sheet(AS_EXPORTED, csv.reader(io.StringIO(listed, newline="")))
    return book.finished()


def _substitutes(book: Book, issue: Issue, lists: SubstituteLists) -> None:
    rows: Rows = []
    for (day, duty), people in lists.items():
        holders = ", ".join(issue.name(seat.person) or "OPEN" for seat in issue.by_slot.get((day, duty), ()))
        names = [*map(issue.name, people[:SUBSTITUTES_NAMED])] or ["nobody"]
        cells: list[Cell] = [day, duty, holders, *names, *[""] * (SUBSTITUTES_NAMED - len(names)), len(people)]
        rows.append((cells, "off" * issue.department.calendar.is_off(day) if people else "open"))
    ranks = {f"Substitute {rank}": "" for rank in range(1, SUBSTITUTES_NAMED + 1)}
    legend = "Who could take the duty with no other change, best first. The whole lists are in substitutes.csv."
    book.table("Substitutes", legend, {"Date": "date", "Duty": "", "Held by": "", **ranks, "In all": "centre"}, rows)


def _changes(book: Book, issue: Issue) -> None:
    rows: Rows = []
    for seat, before in sorted(issue.changed.items()):
        state = "unconfirmed" * (seat in issue.unconfirmed)
        rows.append(((seat.day, seat.duty, issue.name(seat.person), issue.name(before), state), state and "changed"))
    legend = "Duties that have changed hands since publication." if rows else "Nothing has changed since publication."
    book.table("Changes", legend, {"Date": "date", "Duty": "", "Now": "", "Before": "", "State": ""}, rows)


def _breaches(book: Book, issue: Issue, breaches: Sequence[Breach]) -> None:
    rows: Rows = [
        ((b.place.first, b.level, b.place.rule, issue.name(b.place.person), b.text), "open" * (b.level != "prefer"))
        for b in sorted(breaches, key=lambda breach: (breach.level == "prefer", breach.place.first))
    ]
    broken = sum(breach.level != "prefer" for breach in breaches)
    legend = f"Open duties and broken rules: {broken or 'none'}. Preferences not met: {len(rows) - broken or 'none'}."
    book.table("Breaches", legend, {"From": "date", "Level": "", "Rule": "", "Person": "", "What": ""}, rows)


def _fairness(book: Book, issue: Issue, ledger: Sequence[LedgerLine]) -> None:
    columns = {"Person": "", "Counter": "", "Duty": "", "Share": "figure", "Count": "figure"}
    rows: Rows = [((issue.name(line.person), *line[1:]), "") for line in ledger]
    legend = "The ledger of the published periods. A balance above 0 is more than one's share."
    book.table("Fairness", legend, columns | {"Correction": "signed", "Balance": "signed"}, rows)


def _hours(book: Book, issue: Issue, months: Mapping[date, Sequence[PersonHours]]) -> None:
    figures = dict.fromkeys(("Hours", "Night", "Weekend", "Holiday", "Stood in"), "figure")
    rows: Rows = [
        ((issue.name(x.person), month, x.duties, x.part_duties, x.total, x.night, x.weekend, x.holiday, x.stood_in), "")
        for month, people in months.items()
        for x in people
        if x.duties
    ]
    legend = 'Elapsed hours, in the month in which a duty starts. "Stood in" is owed to the time account.'
    book.table(
        "Hours", legend, {"Person": "", "Month": "month", "Duties": "centre", "In part": "centre", **figures}, rows
    )
