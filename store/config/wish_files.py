"""The grids in requests/: their order, and how one that was sent in is kept.

Where two grids speak for the same person and day, the later wins. Later means later by name, so that the order
survives a copy, a backup and the database, and grids that were sent in are numbered and come after all others.
"""

import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cache
from pathlib import Path

from planner.domain import Message, Period, Refusal, Request
from planner.domain.edits import Renaming, composed
from planner.domain.tables import wish_in_words
from planner.model import Department
from store.config import earlier_files
from store.reading import Faults, ReadingSettings
from store.reading.formats import SheetFiles, csv_bytes, read_sheets
from store.reading.grids import KEEP, Wishes, WishReader
from store.reading.ignored import in_words, sheet_notes
from store.system import write_atomically

REQUESTS = "requests"
_RECEIVED = re.compile(rf"{REQUESTS}/received-(\d{{1,12}})\.csv")

Requests = dict[date, tuple[Request, ...]]
Answered = frozenset[tuple[str, Period]]  # who has sent in a grid, and for which days
_Grid = tuple[Wishes, list[str]]  # and the notes on its file

_last_read: dict[bytes, _Grid] = {}  # by a digest of the file and of all that its reading depends on


def read_requests(
    files: Mapping[str, bytes],
    listed: Requests,
    department: Department,
    reading: ReadingSettings,
    faults: Faults,
    renamings: Sequence[Renaming] = (),
) -> tuple[Requests, Answered, list[str]]:
    """All requests in force, who sent some in, and warnings. `listed` ones add to the grids; received ones replace."""
    grid_files = {name: data for name, data in files.items() if name.startswith(f"{REQUESTS}/")}
    read = _read_grids(grid_files, department, reading, faults, renamings, earlier_files.unchanged(files))
    grids = {name: wishes for name, (wishes, _) in read.items()}
    requests: Requests = {}
    warnings = [note for name in sorted(read) for note in read[name][1]]
    for name in sorted((name for name in grids if not _RECEIVED.fullmatch(name)), key=_in_natural_order):
        laid = grids[name].laid_over(requests)
        if lost := [(day, r.person) for day in laid if day in requests for r in set(requests[day]) - set(laid[day])]:
            day, person = min(lost)
            words = "{file} replaces wishes of a file whose name sorts before it, first {person}'s for {day}."
            warnings.append(Message("wishes.replaced", words, file=name, person=person, day=day))
        requests |= laid
    requests |= {day: requests.get(day, ()) + wishes for day, wishes in listed.items()}
    for name in _received(grids):
        requests |= grids[name].laid_over(requests)
    return {day: requests[day] for day in sorted(requests) if requests[day]}, _answered(grids), warnings


def _answered(grids: Mapping[str, Wishes]) -> Answered:
    """A grid of one's own counts even if it is blank."""
    return frozenset(
        (person, Period(min(grid.days), max(grid.days)))
        for grid in (grids[name] for name in _received(grids) if grids[name].days)
        for person in ({r.person for day in grid.requests.values() for r in day} if grid.people[1:] else grid.people)
    )


def _read_grids(
    files: Mapping[str, bytes],
    department: Department,
    reading: ReadingSettings,
    faults: Faults,
    renamings: Sequence[Renaming],
    lenient: set[str],
) -> dict[str, _Grid]:
    global _last_read
    policy, people = department.policy, [(p.id, p.name, p.aliases, p.formerly) for p in department.people]
    duties = [(duty.name, duty.label, sorted(duty.tags), duty.setting.tags) for duty in department.duties]
    names = people, duties, department.former_duties, renamings
    words = repr((names, policy.requests, policy.first_day, department.periods, reading))
    setting = hashlib.sha256(words.encode()).digest()
    digests = {n: hashlib.sha256(setting + repr((n, n in lenient)).encode() + files[n]).digest() for n in files}
    known = _last_read
    grids = {name: known[digest] for name, digest in digests.items() if digest in known}
    unread = {name: data for name, data in files.items() if name not in grids}
    sheet_files = SheetFiles(unread, reading, lenient)
    without_layouts = reading.model_copy(update={"layouts": {}})
    by_name = WishReader(department, reading)

    @cache
    def by_id(known: int) -> WishReader:
        """For the grids that were sent in when so many renamings had been made."""
        return WishReader(department, reading, by_id=True, since=composed(renamings[known:]))

    for name in unread:
        received = _RECEIVED.fullmatch(name)
        reader = by_id(sum(one.received < int(received[1]) for one in renamings)) if received else by_name
        try:
            sheets = read_sheets(name, files[name], without_layouts) if received else sheet_files.sheets(name)
            grids[name] = reader.read(sheets), [] if received else in_words(sheet_notes(sheets))
        except Refusal as refusal:
            faults.extend(refusal.faults)
    _last_read = {digests[name]: wishes for name, wishes in grids.items()}
    return grids


def _in_natural_order(name: str) -> tuple[list[str], str]:
    """`wishes 2` after `wishes`, and `wishes 10` after `wishes 9`."""
    pieces = re.split(r"(\d+)", name.rpartition(".")[0].lower())
    return [piece.zfill(20) if piece.isdigit() else piece for piece in pieces], name


def _received(names: Iterable[str]) -> list[str]:
    return sorted(filter(_RECEIVED.fullmatch, names), key=_in_natural_order)


def last_received(names: Iterable[str]) -> int:
    """The number of the latest grid that was sent in."""
    return max((int(found[1]) for found in map(_RECEIVED.fullmatch, names) if found), default=0)


def with_received(files: Mapping[str, bytes], others: Mapping[str, bytes]) -> dict[str, bytes]:
    """The files, and those of the others that are grids which were sent in."""
    return {**files, **{name: others[name] for name in _received(others) if name not in files}}


def _next_name(received: list[str]) -> str:
    return f"{REQUESTS}/received-{last_received(received) + 1:06}.csv"


def added(files: Mapping[str, bytes], wishes: Wishes) -> dict[str, bytes]:
    """The department's files as they would be after `save`."""
    received, grid = _received(files), _as_grid(wishes)
    return dict(files) if received and files[received[-1]] == grid else {**files, _next_name(received): grid}


def save(folder: Path, wishes: Wishes) -> Path:
    """Saving the same grid again straight away, as after a crash, adds nothing. The caller holds the change lock."""
    (folder / REQUESTS).mkdir(exist_ok=True)
    received, grid = _received(f"{REQUESTS}/{path.name}" for path in (folder / REQUESTS).iterdir()), _as_grid(wishes)
    if received and (folder / received[-1]).read_bytes() == grid:
        return folder / received[-1]
    path = folder / _next_name(received)
    write_atomically(path, [grid])
    return path


def _as_grid(wishes: Wishes) -> bytes:
    """In words, not codes, so that it keeps its meaning if the department changes its codes."""
    rows = [["date", *(re.sub(r"^(?='*[-=+@])", "'", person) for person in wishes.people)]]
    for day in wishes.days:
        cells: dict[str, list[str]] = {p: [KEEP] if (p, day) in wishes.unstated else [] for p in wishes.people}
        for request in wishes.requests.get(day, ()):
            cells[request.person].append(wish_in_words(request, strong=request.weight > 1))
        rows.append([str(day), *map("|".join, cells.values())])
    return csv_bytes(rows)
