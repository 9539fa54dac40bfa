"""Keeping out/roster.csv and out/substitutes.csv equal to the database. Only stale periods are worked out again."""

import json
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

from daemon.desk import ledger
from daemon.desk.books import Books
from planner.results import Slot
from planner.scoring import open_duties
from store import out_folder
from store.database import derived
from store.database.derived import Kind
from store.database.rosters import Planning

# The lists come first, so whoever sees a new roster finds its lists beside it.
_FILES: dict[Kind, bytes] = {"substitutes": out_folder.SUBSTITUTES_HEADER, "roster": out_folder.ROSTER_HEADER}


class Gaps(NamedTuple):
    open: tuple[Slot, ...]
    no_substitute: tuple[Slot, ...]


def refresh(books: Books, folder: Path) -> None:
    """The caller holds the change lock. A changed roster goes out first, and its neighbours' lists a moment later."""
    published, known = books.plannings(published=True), derived.fingerprints(books.database, "roster")
    stale = [planning for planning in published if known.get(planning.period.first) != _fingerprint(books, planning)]
    urgent = [p for p in stale if str(p.version) == _fingerprint(books, p) or p.period.first not in known]
    for plannings in [part for part in (urgent, [p for p in stale if p not in urgent]) if part] or [[]]:
        for planning in plannings:
            first, fingerprint = planning.period.first, _fingerprint(books, planning)
            parts = _work_out(books, planning)
            derived.put(books.database, [(kind, first, fingerprint, data) for kind, data in parts.items()])
        for kind in _FILES:
            surely_new = bool(plannings) and (kind == "substitutes" or plannings is urgent)
            _write(books, kind, folder / "out" / f"{kind}.csv", surely_new=surely_new)


def warm_up(books: Books) -> None:
    """Leaves the lists of the next periods in memory, so that even the first change has only its own part to redo."""
    for planning in [one for one in books.plannings(published=True) if one.period.last >= books.today][:2]:
        _work_out(books, planning)


def _fingerprint(books: Books, planning: Planning) -> str:
    """The last version that bears on a period's lists.

    Any earlier change moves the balances that rank them. Following that in every later period would slow a repair, so
    a period follows it once it is running or comes next.
    """
    if planning.period.last < books.today:
        return str(planning.changed_in)
    earlier = [p for p in books.plannings(published=True) if p.period.last < planning.period.first]
    is_near = sum(p.period.last >= books.today for p in earlier) <= 1
    return str(max([planning.changed_in, *(p.concerned_in for p in earlier if is_near)]))


def _write(books: Books, kind: Kind, path: Path, *, surely_new: bool) -> None:
    firsts = [planning.period.first for planning in books.plannings(published=True)]

    def chunks() -> Iterator[bytes]:
        yield _FILES[kind]
        yield from derived.each(books.database, kind, firsts)

    if (firsts or path.exists()) and (surely_new or not out_folder.holds(path, chunks())):
        out_folder.sweep(path)
        out_folder.replace(path, chunks())


def _work_out(books: Books, planning: Planning) -> dict[Kind, bytes]:
    period = planning.period
    situation = ledger.with_balances(books, books.situation([period], department=books.department_for(period)))
    key = period, planning.editions if period.last < books.today else books.edition, situation.neighbours
    lists, open_slots = books.archive.substitute_lists(key, situation), open_duties(situation)
    gaps = Gaps(open_slots, tuple(sorted(slot for slot, people in lists.items() if not people)))
    return {
        "roster": out_folder.roster_rows(situation.department, books.roster(period), open_slots),
        "substitutes": out_folder.substitute_rows(situation.department, lists),
        "gaps": json.dumps(gaps, default=date.isoformat).encode(),
    }


def stored(books: Books, planning: Planning, kind: Kind) -> bytes:
    """A reader who comes between a commit and its export works it out for themselves."""
    data = derived.get(books.database, kind, planning.period.first, _fingerprint(books, planning))
    return _work_out(books, planning)[kind] if data is None else data


def gaps(books: Books, planning: Planning) -> Gaps:
    return _gaps_from(stored(books, planning, "gaps"))


def stored_gaps(books: Books, planning: Planning) -> Gaps | None:
    data = derived.get(books.database, "gaps", planning.period.first, _fingerprint(books.as_stored(), planning))
    return None if data is None else _gaps_from(data)


def _gaps_from(data: bytes) -> Gaps:
    return Gaps(*(tuple(Slot(date.fromisoformat(day), duty) for day, duty in slots) for slots in json.loads(data)))
