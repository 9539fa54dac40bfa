"""Changing a table from the page. The file stays the truth, and one that is newer on disk is never overwritten."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import PurePosixPath
from typing import NamedTuple

from daemon.results import Receipt
from daemon.state import Snapshot, Workspace
from daemon.usecases.edits import rehearse, reload
from planner.domain import Refusal, matches, refused
from store.config import inputs
from store.config.inputs import Inputs
from store.config.people_file import PeopleFile
from store.config.read_back import rows_as_read
from store.database import configurations
from store.reading import read_file
from store.reading.formats import TABLE_SUFFIXES
from store.reading.text import Unreadable
from store.reading.values import read_tick
from store.system import write_atomically
from store.system.files import write_in_place_of

MOST_ROWS_SHOWN = 200


@dataclass(frozen=True)
class TableFile:
    """A table as the folder has it, or is to have it. With no name, it has none."""

    table: str
    name: str = ""
    data: bytes = b""

    @property
    def mark(self) -> str:
        """By which a form says which state of the file it was made from."""
        return hashlib.sha256(self.name.encode() + b"\0" + self.data).hexdigest()[:24]


@dataclass(frozen=True)
class Rehearsal:
    """What would come of saving a table."""

    read: Inputs
    receipt: Receipt
    doubts: str  # why it would wait for approval
    warnings: tuple[str, ...]  # that are new


class TableAsRead(NamedTuple):
    """The first rows of a table, beside those of the file that it replaces."""

    headings: list[str]
    rows: list[tuple[list[str], bool]]  # and whether it is new or changed
    gone: list[list[str]]
    more: int


def name_on_disk(snapshot: Snapshot, table: str) -> str:
    return next((one for one in inputs.input_names(snapshot.folder) if inputs.table_in(one) == table), "")


def on_disk(snapshot: Snapshot, table: str) -> TableFile:
    name = name_on_disk(snapshot, table)
    return TableFile(table, name, read_file(snapshot.folder / name, name)) if name else TableFile(table)


def uploaded(table: str, filename: str, data: bytes) -> TableFile:
    """Of the name that it came with, only a known suffix is used."""
    suffix = PurePosixPath(filename.lower()).suffix
    if table not in inputs.TABLES or suffix not in TABLE_SUFFIXES:
        raise refused("", "table.suffix", "That is no table. Save it as a .csv or .xlsx file, and choose it again.")
    return TableFile(table, table + suffix, data)


def rehearsed(workspace: Workspace, new: TableFile) -> Rehearsal:
    """Beside the other files as they are on disk; or, if one of those is faulty too, as they last were in force."""
    snapshot = workspace.snapshot()
    try:
        read, receipt, doubts = rehearse(workspace, _with(inputs.snapshot(workspace.folder), new))
    except Refusal:
        if not snapshot.bad_edit:
            raise
        read, receipt, doubts = rehearse(workspace, _with(configurations.files_in_force(snapshot.database), new))
    return Rehearsal(read, receipt, doubts, tuple(one for one in read.warnings if one not in snapshot.inputs.warnings))


def as_read(snapshot: Snapshot, new: TableFile, rehearsal: Rehearsal) -> TableAsRead:
    """As the rules see it, with its dates and names resolved."""
    (headings, rows), (_, old) = (rows_as_read(one.department, new.table) for one in (rehearsal.read, snapshot.inputs))
    was, now = ({(*row,) for row in each} for each in (old, rows))
    marked = sorted(((row, (*row,) not in was) for row in rows), key=lambda pair: not pair[1])
    gone = [row for row in old if (*row,) not in now]
    return TableAsRead(headings, marked[:MOST_ROWS_SHOWN], gone[:MOST_ROWS_SHOWN], len(marked[MOST_ROWS_SHOWN:]))


def _with(files: Mapping[str, bytes], new: TableFile) -> dict[str, bytes]:
    return {name: data for name, data in files.items() if inputs.table_in(name) != new.table} | {new.name: new.data}


def save(workspace: Workspace, new: TableFile, seen: str, *, author: str) -> Receipt | None:
    """`seen` is the mark of the file that it replaces. There is no receipt if it does not count, or changes nothing."""
    rehearsed(workspace, new)
    with workspace.lock.held():
        old = check_unchanged(workspace.snapshot(), new.table, seen)
        name = old.name if old.name.lower() == new.name.lower() else new.name
        try:
            if old.name:
                write_in_place_of(workspace.folder / old.name, workspace.folder / name, new.data)
            else:
                write_atomically(workspace.folder / name, [new.data])
        except OSError as error:
            message = "{file} cannot be written: {cause}. Please tell the administrator."
            raise refused("", "table.unwritable", message, file=name, cause=error.strerror or "") from None
        return reload(workspace, author)


def check_unchanged(snapshot: Snapshot, table: str, seen: str) -> TableFile:
    if (file := on_disk(snapshot, table)).mark != seen:
        message = "Someone has changed {file} since you opened it. Look at it as it is now, and make your change again."
        raise refused("", "table.overtaken", message, file=file.name or table)
    return file


def people_file(snapshot: Snapshot, file: TableFile) -> PeopleFile:
    return PeopleFile(file.name, file.data, snapshot.inputs.reading)


def is_ticked(cell: str) -> bool:
    with suppress(Unreadable):
        return bool(read_tick(cell))
    return False


def with_person(snapshot: Snapshot, seen: str, row: int | None, cells: Mapping[str, str]) -> TableFile:
    """The table of people with that row changed, or with None one more."""
    people = people_file(snapshot, file := check_unchanged(snapshot, "people", seen))
    if row is not None and row not in people.rows:
        raise refused("", "people.no-row", "There is no such row. Choose someone from the list.")
    return TableFile("people", file.name, people.with_row(row, cells))


def add_locum(workspace: Workspace, name: str, phone: str, duty: str, *, author: str) -> str:
    """Someone external who may take this duty. Gives their id, also if they were there already."""
    snapshot = workspace.snapshot()
    department = snapshot.department
    if known := next((one for one in department.people if one.name.casefold() == name.casefold()), None):
        if known.external:
            return known.id
        raise refused("", "locum.ours", "{person} is with the department. Choose them from the list.", person=known.id)
    file, setting = on_disk(snapshot, "people"), department.duty[duty].setting
    taken = {one.casefold() for person in department.people for one in (person.id, *person.formerly)}
    person = next(one for n in count(1) if (one := f"locum-{n}") not in taken)
    able = (s.columns for one in department.people for s in one.stints if matches(setting.who, s.columns))
    cells = {column: cell for column, cell in next(able, {}).items() if column in setting.who}
    cells |= (
        {setting.listed_in: duty}
        if any(setting.listed_in in s.columns for one in department.people for s in one.stints)
        else {}
    )
    cells |= {"id": person, "name": name, "phone": phone, "external": "yes"}
    spelt = {"_".join(column.replace("-", " ").split()): column for column in people_file(snapshot, file).headings}
    new = with_person(snapshot, file.mark, None, {spelt.get(column, column): cell for column, cell in cells.items()})
    save(workspace, new, file.mark, author=author)
    return person
