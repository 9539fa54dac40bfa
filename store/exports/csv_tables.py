"""The CSV tables in out/ that other systems read: the roster, its stretches, the workplaces and the substitutes."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from itertools import groupby
from operator import add

from planner.domain import Assignment, Handover, Roster, Seat, Slot
from planner.domain.seats import handover_chains
from planner.domain.seats import seats as timelines
from planner.model import Department
from replanner.results import SubstituteLists
from store.reading.formats import csv_bytes

ROSTER_HEADER = b"date,duty,person,missed,relieved,relieved_at\n"
STRETCHES_HEADER = b"date,duty,seat,from,to,person,missed,follows\n"
WORKPLACES_HEADER = b"date,workplace,person\n"
SUBSTITUTES_HEADER = b"date,duty,rank,person\n"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def roster_csv(department: Department, roster: Roster, open_slots: Iterable[Slot]) -> bytes:
    return ROSTER_HEADER + roster_rows(department, roster, open_slots)


def roster_rows(
    department: Department, roster: Roster, open_slots: Iterable[Slot], *, workplaces: bool = False
) -> bytes:
    """One row a seat. An open seat has no person, and `relieved` names those who left the seat midway."""
    held = (one for one in roster.assignments if workplaces or not department.is_workplace(one.duty, one.day))
    seats = _in_order(department, held, open_slots)
    chains: defaultdict[Assignment, list[list[Handover]]] = defaultdict(list)
    for chain in handover_chains(roster):
        chains[Assignment(chain[0].day, chain[0].duty, chain[-1].successor)].append(chain)
    rows = []
    for seat in seats:
        chain = [handover for handover in (chains[seat].pop() if chains.get(seat) else ()) if handover.person]
        relieved = "|".join(handover.person for handover in chain)
        times = "|".join(_time(department, handover.at) for handover in chain)
        missed = "yes" if seat in roster.missed else ""
        rows.append((seat.day.isoformat(), _text(seat.duty), _text(seat.person), missed, _text(relieved), times))
    return csv_bytes(rows)


def workplace_rows(department: Department, roster: Roster, missing: Iterable[Slot]) -> bytes:
    """One row for each who is there to the end, and one with no person for each who is missing."""
    held = (one for one in roster.assignments - roster.missed if department.is_workplace(one.duty, one.day))
    return csv_bytes(
        (str(day), _text(place), _text(person)) for day, place, person in _in_order(department, held, missing)
    )


def _in_order(department: Department, held: Iterable[Assignment], lacking: Iterable[Slot]) -> list[Assignment]:
    order = {duty.name: number for number, duty in enumerate(department.duties)}
    seats = [*held, *(Assignment(day, duty, "") for day, duty in lacking)]
    return sorted(
        seats, key=lambda one: (one.day, order.get(one.duty, len(order)), one.duty, not one.person, one.person)
    )


def stretch_rows(department: Department, roster: Roster, open_slots: Iterable[Slot]) -> bytes:
    """One row for each stretch of a seat. Nobody has one with no person, and it names whom it `follows`."""
    order = {duty.name: number for number, duty in enumerate(department.duties)}
    found = [seat for seat in timelines(department.times, roster) if not department.is_float(seat.duty, seat.day)]
    open_slots = list(open_slots)
    done = {seat for seat in found if department.may_stay_empty(seat.duty) and seat.slot not in open_slots}
    unheld = Counter(open_slots) - Counter(seat.slot for seat in found if not seat.holder)
    found += [Seat.whole(slot, times) for slot in unheld.elements() if (times := department.times(*slot))]
    found.sort(key=lambda seat: (seat.day, order.get(seat.duty, len(order)), seat.duty))
    return csv_bytes(
        (
            *(
                seat.day.isoformat(),
                _text(seat.duty),
                str(number),
                _time(department, one.start),
                _time(department, one.end),
            ),
            *(_text(one.person), "yes" if one.missed else "", _text(seat.relieved_by(one))),
        )
        for _, own in groupby(found, key=lambda seat: seat.slot)
        for number, seat in enumerate(own, 1)
        for one in seat.timeline
        if one.start < one.end and (one.person or one.end < seat.end or seat not in done)
    )


def _time(department: Department, moment: datetime) -> str:
    return moment.astimezone(department.zone).isoformat(timespec="minutes")


def substitute_rows(department: Department, lists: SubstituteLists) -> bytes:
    order = {duty.name: number for number, duty in enumerate(department.duties)}
    # A year for 150 people has a million rows, so each name is quoted once.
    cells = {name: csv_bytes([[_text(name)]]).decode()[:-1] for name in (*order, *set().union(*lists.values()))}
    parts, longest = [], max(map(len, lists.values()), default=0)
    ranks, quoted = [f"{rank}," for rank in range(1, longest + 1)], any(name != cell for name, cell in cells.items())
    for slot in sorted((slot for slot in lists if lists[slot]), key=lambda slot: (slot.day, order[slot.duty])):
        start, people = (
            f"{slot.day},{cells[slot.duty]},",
            map(cells.__getitem__, lists[slot]) if quoted else lists[slot],
        )
        parts += [start, f"\n{start}".join(map(add, ranks, people)), "\n"]
    return "".join(parts).encode()


def read_substitute_rows(rows: bytes, first: date, last: date) -> Iterator[tuple[Slot, str]]:
    """Those of these days, in order."""
    earliest, latest = first.isoformat(), last.isoformat()
    for day, duty, _, person in csv.reader(io.StringIO(rows.decode(), newline="")):
        if day > latest:
            return
        if day >= earliest:
            yield Slot(date.fromisoformat(day), _plain(duty)), _plain(person)


def table_csv(rows: Iterable[Iterable[object]]) -> bytes:
    """Any table, with its text kept as text."""
    return csv_bytes([_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)


def _text(cell: str) -> str:
    """A spreadsheet must not take a name for a formula."""
    return f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell


def _plain(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell
