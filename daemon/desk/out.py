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
from replanner.substitutes import substitute_lists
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
    """The caller holds the change lock."""
    published, known = books.plannings(published=True), derived.fingerprints(books.database, "roster")
    stale = [planning for planning in published if known.get(planning.period.first) != str(planning.changed_in)]
    for planning in stale:
        parts = _work_out(books, planning).items()
        derived.put(books.database, [(kind, planning.period.first, str(planning.changed_in), d) for kind, d in parts])

    def chunks(kind: Kind) -> Iterator[bytes]:
        yield _FILES[kind]
        yield from derived.each(books.database, kind, [planning.period.first for planning in published])

    for kind in _FILES:
        path = folder / "out" / f"{kind}.csv"
        if (published or path.exists()) and not out_folder.holds(path, chunks(kind)):
            out_folder.sweep(path)
            out_folder.replace(path, chunks(kind))


def _work_out(books: Books, planning: Planning) -> dict[Kind, bytes]:
    period = planning.period
    situation = ledger.with_balances(books, books.situation([period], department=books.department_for(period)))
    lists, open_slots = substitute_lists(situation), open_duties(situation)
    gaps = Gaps(open_slots, tuple(sorted(slot for slot, people in lists.items() if not people)))
    return {
        "roster": out_folder.roster_rows(situation.department, books.roster(period), open_slots),
        "substitutes": out_folder.substitute_rows(situation.department, lists),
        "gaps": json.dumps(gaps, default=date.isoformat).encode(),
    }


def stored(books: Books, planning: Planning, kind: Kind) -> bytes:
    """A reader who comes between a commit and its export works it out for themselves."""
    data = derived.get(books.database, kind, planning.period.first, str(planning.changed_in))
    return _work_out(books, planning)[kind] if data is None else data


def gaps(books: Books, planning: Planning) -> Gaps:
    lists = json.loads(stored(books, planning, "gaps"))
    return Gaps(*(tuple(Slot(date.fromisoformat(day), duty) for day, duty in slots) for slots in lists))
