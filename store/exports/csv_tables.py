"""The two CSV tables in out/ that other systems read: the roster, and its substitute lists."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from planner.domain import Assignment, Handover, Roster, Slot
from planner.model import Department
from replanner.results import SubstituteLists
from store.reading.formats import csv_bytes

ROSTER_HEADER = b"date,duty,person,missed,relieved,relieved_at\n"
SUBSTITUTES_HEADER = b"date,duty,rank,person\n"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def roster_csv(department: Department, roster: Roster, open_slots: Iterable[Slot]) -> bytes:
    return ROSTER_HEADER + roster_rows(department, roster, open_slots)


def roster_rows(department: Department, roster: Roster, open_slots: Iterable[Slot]) -> bytes:
    """One row a seat. An open seat has no person, and `relieved` names those who left the seat midway."""
    order = {duty.name: number for number, duty in enumerate(department.duties)}
    seats = [*roster.assignments, *(Assignment(day, duty, "") for day, duty in open_slots)]
    seats.sort(key=lambda seat: (seat.day, order.get(seat.duty, len(order)), seat.duty, not seat.person, seat.person))
    handovers: defaultdict[Assignment, list[Handover]] = defaultdict(list)
    for handover in sorted(roster.handovers):
        handovers[Assignment(handover.day, handover.duty, handover.successor)].append(handover)
    rows = []
    for seat in seats:
        chain: list[Handover] = []
        while earlier := handovers.get(seat._replace(person=chain[0].person) if chain else seat):
            chain.insert(0, earlier.pop())
        relieved = "|".join(handover.person for handover in chain)
        times = "|".join(h.at.astimezone(department.zone).isoformat(timespec="minutes") for h in chain)
        missed = "yes" if seat in roster.missed else ""
        rows.append((seat.day.isoformat(), _text(seat.duty), _text(seat.person), missed, _text(relieved), times))
    return csv_bytes(rows)


def substitute_rows(department: Department, lists: SubstituteLists) -> bytes:
    order = {duty.name: number for number, duty in enumerate(department.duties)}
    # A year for 150 people has a million rows, so each name is quoted once.
    cells = {name: csv_bytes([[_text(name)]]).decode()[:-1] for name in (*order, *set().union(*lists.values()))}
    parts = []
    for slot in sorted(lists, key=lambda slot: (slot.day, order[slot.duty])):
        start = f"{slot.day},{cells[slot.duty]},"
        parts.append("".join([f"{start}{rank},{cells[person]}\n" for rank, person in enumerate(lists[slot], 1)]))
    return "".join(parts).encode()


def read_substitute_rows(rows: bytes, first: date, last: date) -> Iterator[tuple[Slot, str]]:
    """Those of these days, in order."""
    earliest, latest = first.isoformat(), last.isoformat()
    for day, duty, _, person in csv.reader(io.StringIO(rows.decode(), newline="")):
        if day > latest:
            return
        if day >= earliest:
            yield Slot(date.fromisoformat(day), _plain(duty)), _plain(person)


def _text(cell: str) -> str:
    """A spreadsheet must not take a name for a formula."""
    return f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell


def _plain(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell
