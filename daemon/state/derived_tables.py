"""Each period's part of the CSV tables in out/. Only stale periods are worked out again."""

import json
from collections.abc import Iterator
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from daemon.state.cache import Cache
from planner.domain import Slot
from planner.model import Situation, open_duties
from replanner.record import PeriodState, RosterState, as_judged
from store.database import Database, derived
from store.database.derived import Kind
from store.exports.csv_tables import (
    ROSTER_HEADER,
    STRETCHES_HEADER,
    SUBSTITUTES_HEADER,
    WORKPLACES_HEADER,
    substitute_rows,
)
from store.system import holds, sweep_leftovers, write_atomically

# The roster comes last, so whoever sees a new one finds the others beside it.
_FILES: dict[Kind, bytes] = {
    "substitutes": SUBSTITUTES_HEADER,
    "stretches": STRETCHES_HEADER,
    "workplaces": WORKPLACES_HEADER,
    "roster": ROSTER_HEADER,
}
_HELD_BACK = 3  # so many periods' parts are stored only after the files, which people are waiting for


class Gaps(NamedTuple):
    """A period's duties that lack a person, and those that lack a substitute."""

    open: tuple[Slot, ...]
    no_substitute: tuple[Slot, ...]


def refresh(database: Database, cache: Cache, state: RosterState, folder: Path) -> None:
    """Renews the tables, under the change lock. A changed roster goes out first, then its neighbours' lists.

    A file that cannot be written holds up nothing else, and its error is raised at the end.
    """
    failures = []
    published, known = state.periods(published=True), derived.fingerprints(cache.database, "stretches")
    stale = [planned for planned in published if known.get(planned.period.first) != _fingerprint(state, planned)]
    urgent = [p for p in stale if str(p.version) == _fingerprint(state, p) or p.period.first not in known]
    for periods in [part for part in (urgent, [p for p in stale if p not in urgent]) if part] or [[]]:
        for planned in periods[_HELD_BACK:]:
            derived.put(database, _rows(cache, state, planned))
        rows = [row for planned in periods[:_HELD_BACK] for row in _rows(cache, state, planned)]
        for kind in _FILES:
            surely_new = bool(periods) and (kind == "substitutes" or periods is urgent)
            fresh = {first: data for own, first, _, data in rows if own == kind}
            try:
                _write(cache, state, kind, folder / "out" / f"{kind}.csv", fresh, surely_new=surely_new)
            except OSError as error:
                failures.append(error)
        if rows:
            derived.put(database, rows)
    if unsaved := [(*key, *cache.unsaved.pop(key)) for key in list(cache.unsaved)]:
        derived.put(database, unsaved)
    if failures:
        raise failures[0]


def _rows(cache: Cache, state: RosterState, planned: PeriodState) -> list[tuple[Kind, date, str, bytes]]:
    first, fingerprint = planned.period.first, _fingerprint(state, planned)
    return [(kind, first, fingerprint, data) for kind, data in _work_out(cache, state, planned).items()]


def upcoming(state: RosterState) -> list[PeriodState]:
    """The published periods that are not over."""
    return [one for one in state.periods(published=True) if one.period.last >= state.today]


def warmed(cache: Cache, state: RosterState, planned: PeriodState) -> Situation:
    """The period as it is judged. Its lists and rows stay in memory, so that a change has only its own part to redo."""
    _tables(cache, state, situation := as_judged(state, planned.period), planned)
    return situation


def _fingerprint(state: RosterState, planned: PeriodState) -> str:
    """The last version that bears on a period's lists.

    Any earlier change moves the balances that rank them. Following that in every later period would slow a repair, so
    a period follows it once it is running or comes next.
    """
    if planned.period.last < state.today:
        return str(planned.changed_in)
    earlier = [p for p in state.periods(published=True) if p.period.last < planned.period.first]
    is_near = sum(p.period.last >= state.today for p in earlier) <= 1
    return str(max([planned.changed_in, *(p.concerned_in for p in earlier if is_near)]))


def _write(
    cache: Cache, state: RosterState, kind: Kind, path: Path, fresh: dict[date, bytes], *, surely_new: bool
) -> None:
    """`fresh` are the parts that the database does not have yet."""
    firsts = [planned.period.first for planned in state.periods(published=True)]

    def chunks() -> Iterator[bytes]:
        yield _FILES[kind]
        for run in (list(run) for _, run in groupby(firsts, fresh.__contains__)):
            yield from (fresh[first] for first in run) if run[0] in fresh else derived.each(cache.database, kind, run)

    is_due = firsts and (kind != "workplaces" or state.department.workplaces)
    if (is_due or path.exists()) and (surely_new or not holds(path, chunks())):
        sweep_leftovers(path)
        write_atomically(path, chunks())


def _work_out(cache: Cache, state: RosterState, planned: PeriodState) -> dict[Kind, bytes]:
    return _tables(cache, state, as_judged(state, planned.period), planned)


def _tables(cache: Cache, state: RosterState, situation: Situation, planned: PeriodState) -> dict[Kind, bytes]:
    period = planned.period
    key = period, planned.editions if period.last < state.today else state.revision, situation.neighbours
    lists, open_slots = cache.substitute_lists(key, situation), open_duties(situation)
    gaps = Gaps(open_slots, tuple(sorted(slot for slot, people in lists.items() if not people)))
    roster, stretches, workplaces = cache.roster_tables(situation, state.roster(period), open_slots)
    return {
        "roster": roster,
        "stretches": stretches,
        "workplaces": workplaces,
        "substitutes": substitute_rows(situation.department, lists),
        "gaps": json.dumps(gaps, default=date.isoformat).encode(),
    }


def stored(cache: Cache, state: RosterState, planned: PeriodState, kind: Kind) -> bytes:
    """A reader who comes between a commit and its export works it out for themselves."""
    data = derived.get(cache.database, kind, planned.period.first, _fingerprint(state, planned))
    return _work_out(cache, state, planned)[kind] if data is None else data


def gaps(cache: Cache, state: RosterState, planned: PeriodState) -> Gaps:
    return _gaps_from(stored(cache, state, planned, "gaps"))


def known_gaps(cache: Cache, state: RosterState, planned: PeriodState) -> Gaps | None:
    data = derived.get(cache.database, "gaps", planned.period.first, _fingerprint(state, planned))
    return None if data is None else _gaps_from(data)


def _gaps_from(data: bytes) -> Gaps:
    return Gaps(*(tuple(Slot(date.fromisoformat(day), duty) for day, duty in slots) for slots in json.loads(data)))
