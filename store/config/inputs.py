"""A department's settings and tables: which files they are, and what they say."""

import difflib
import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from planner.analysis import consistency
from planner.domain import MOST_DUTIES, Columns, Fault, Message, Person, Refusal, Roster, refused, way_out
from planner.domain.edits import Renaming
from planner.model import Department
from store.config import earlier_files, former_names
from store.config.service_settings import ServiceSettings
from store.config.settings import SETTINGS_FILE, Settings, read_settings
from store.config.wish_files import REQUESTS, Answered, Requests, read_requests
from store.reading import Faults, ReadingSettings, Sheet, is_far_too_long, read_file
from store.reading.formats import TABLE_SUFFIXES, SheetFiles, code_page_warnings, is_temporary, naming_code_pages
from store.reading.ignored import in_words, sheet_notes
from store.reading.places import noted
from store.reading.rosters import roster_in
from store.reading.tables import PEOPLE, TOO_MANY_PEOPLE, Layout, Table, find_table, read_people
from store.reading.tables import department_tables as tables
from store.reading.values import Choices

T = TypeVar("T")
TABLES = (
    "people", "periods", "calendar", "balances", "previous", "teams", "duties", "cover", "ideal", "wishes",
    "workplaces",
)  # fmt: skip
_KEY_COLUMN = {"people": "id", "teams": "team", "duties": "duty", "cover": "duty", "workplaces": "workplace"}


@dataclass(frozen=True)
class Inputs:
    """One configuration revision as it was read: the department, its settings, and warnings about its files."""

    department: Department
    service: ServiceSettings
    reading: ReadingSettings
    warnings: tuple[str, ...] = ()
    answered: Answered = frozenset()


def input_names(folder: Path) -> list[str]:
    """The settings and tables that are there, by their names relative to the folder."""

    def files_in(path: Path) -> list[str]:
        with suppress(FileNotFoundError, NotADirectoryError), os.scandir(path) as entries:
            return sorted(entry.name for entry in entries if not entry.is_dir() and not is_temporary(entry.name))
        return []

    try:
        names = [name for name in files_in(folder) if name == SETTINGS_FILE or table_in(name) or _meant_as(name)]
        return names + [
            f"{REQUESTS}/{name}"
            for name in files_in(folder / REQUESTS)
            if name.lower().endswith(TABLE_SUFFIXES) and not name.lower().startswith("readme")
        ]
    except OSError as error:
        words = "the folder cannot be read: {why}."
        raise refused(str(error.filename), "folder.unreadable", words, why=error.strerror) from None


def table_in(name: str) -> str | None:
    stem, dot, suffix = name.lower().rpartition(".")
    return stem if stem in TABLES and dot + suffix in TABLE_SUFFIXES else None


def _meant_as(name: str) -> str | None:
    """The table that a file such as calender.csv was probably meant to be."""
    stem, dot, suffix = name.lower().rpartition(".")
    if stem in TABLES or dot + suffix not in TABLE_SUFFIXES or "/" in name:
        return None
    near = difflib.get_close_matches(stem, [*TABLES, REQUESTS], n=1, cutoff=0.85)
    return None if not near else f"{REQUESTS}/{name}" if near == [REQUESTS] else f"{near[0]}.{suffix}"


def snapshot(folder: Path) -> dict[str, bytes]:
    names = input_names(folder)
    if SETTINGS_FILE not in names:
        raise Refusal(Fault(str(folder), f"there is no {SETTINGS_FILE} here. Make a department with `rosterd init`."))
    return {name: read_file(folder / name, name) for name in names}


def stamp(folder: Path) -> Hashable:
    """Changes whenever the snapshot would, and reads no file."""
    marks = []
    with suppress(Refusal):
        for name in input_names(folder):
            with suppress(OSError):
                status = os.stat(f"{folder}/{name}")  # noqa: PTH116 (thousands of grids, on every request)
                marks.append((name, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    return tuple(marks)


def load(files: Mapping[str, bytes], renamings: Sequence[Renaming] = ()) -> Inputs:
    """Tables are read in the order in which they depend on each other, and the faults of each stage come together.

    `renamings` are those of earlier edits, whose old names the files may still use.
    """
    if SETTINGS_FILE not in files:
        raise Refusal(Fault(SETTINGS_FILE, "the file is missing. Make a department with `rosterd init`."))
    settings = read_settings(files[SETTINGS_FILE])
    with naming_code_pages(files, settings.reading):
        return _read_tables(files, settings, renamings)


def _read_tables(files: Mapping[str, bytes], settings: Settings, renamings: Sequence[Renaming]) -> Inputs:
    found = _Tables(files, settings)
    department = _with_people(found, settings, renamings)
    reading = former_names.in_codes(settings.reading, department)
    department = replace(
        department,
        previous=found.previous(department),
        corrections=found.read("balances", tables.BALANCES, tables.read_balances, (), department),
        cover=found.read("cover", tables.COVER, tables.read_cover, (), department),
        ideal=found.read("ideal", tables.IDEAL, tables.read_ideal, frozenset(), department),
    )
    listed: Requests = found.read("wishes", tables.WISHES, tables.read_listed_wishes, {}, department)
    requests, answered, warnings = read_requests(files, listed, department, reading, found.faults, renamings)
    department = replace(department, requests=requests)
    found.faults.extend(Fault(found.place(fault.where), fault.message) for fault in consistency.faults(department))
    found.faults.refuse_if_any()
    words = "{file} is not read. Should it be {meant}?"
    warnings += [Message("file.misnamed", words, file=n, meant=meant) for n in files if (meant := _meant_as(n))]
    warnings += [noted(found.place(doubt.where), doubt.message) for doubt in consistency.doubts(department)]
    warnings += settings.warnings
    warnings += code_page_warnings({n: data for n, data in files.items() if not _meant_as(n)}, settings.reading)
    return Inputs(department, settings.service, reading, (*found.notes(), *warnings), answered)


def _with_people(found: "_Tables", settings: Settings, renamings: Sequence[Renaming]) -> Department:
    """The department as far as the other tables refer to it: its days, duties and people."""
    department = Department(
        settings.policy,
        people=(),
        periods=found.read("periods", tables.PERIODS, tables.read_periods, ()),
        marked_days=found.read("calendar", tables.CALENDAR, tables.read_calendar, {}),
        teams=found.read("teams", tables.TEAMS, tables.read_keyed, {}, "team"),
        duty_rows=found.read("duties", tables.DUTIES, tables.read_keyed, {}, "duty"),
        workplace_rows=found.workplaces(),
    )
    if (count := len(department.duties)) > MOST_DUTIES:
        said = "there are {n} duties, and the limit is {most}."
        raise refused(settings.place(["duties"]), "duties.too-many", said, n=count, most=MOST_DUTIES)
    department = former_names.with_former_duties(department, renamings)
    meanings = Choices([*department.duty, *(duty.family for duty in department.duties), "away", "none"], "a duty")
    for code, words in settings.reading.codes.items():
        for word in words:
            if word not in meanings.names and word not in department.former_duties:
                said = '"{text}" is not a duty, away or none. {advice}'
                message = Message("code.unknown", said, text=word, advice=way_out(word, meanings.names))
                found.faults.add(settings.place(["reading", "codes", code]), message)
    if "people" not in found.names:
        said = "the file is missing. It needs a row for each person, with id and name."
        found.faults.add("people.csv", Message("people.missing", said))
    people: tuple[Person, ...] = found.read("people", PEOPLE, read_people, (), department)
    found.faults.refuse_if_any()
    return former_names.with_former_ids(replace(department, people=people), renamings)


class _Tables:
    """The tables among a department's files, and the faults found in them so far."""

    def __init__(self, files: Mapping[str, bytes], settings: Settings) -> None:
        self.faults, self._settings = Faults(), settings
        self.names: dict[str, str] = {}
        self._read: dict[str, Table] = {}
        self._sheets: list[Sheet] = []
        for name in sorted(files):
            if (table := table_in(name)) and (other := self.names.setdefault(table, name)) != name:
                words = "{other} is there as well, and only one can count. Remove the other."
                self.faults.add(name, Message("table.two-files", words, other=other))
        if (name := self.names.get("people", "")) and is_far_too_long(files[name]):
            raise Refusal(Fault(name, TOO_MANY_PEOPLE))
        tables = {name: files[name] for name in self.names.values()}
        self._files = SheetFiles(tables, settings.reading, earlier_files.unchanged(files))

    def read(self, table: str, layout: Layout, reader: Callable[..., T], absent: T, *arguments: object) -> T:
        if table not in self.names:
            return absent
        try:
            self._sheets += (sheets := self._files.sheets(self.names[table]))
            self._read[table] = find_table(sheets, layout, self._settings.reading, self.faults)
            read = reader(self._read[table], *arguments)
            self._read[table].close()
            return read
        except Refusal as refusal:
            self.faults.extend(refusal.faults)
            return absent

    def workplaces(self) -> dict[str, Columns]:
        """A file of that name is a department's own affair until its settings ask for it."""
        if not (asking := [name for name in self._settings.policy.duties if "{workplace}" in name]):
            return {}
        if "workplaces" not in self.names:
            way = "It needs a row for each, with the columns workplace, least, wanted and most."
            message = Message("workplaces.missing", f"workplaces.csv is missing. {way}")
            self.faults.add(self._settings.place(["duties", asking[0]]), message)
        return self.read("workplaces", tables.WORKPLACES, tables.read_workplaces, {})

    def previous(self, department: Department) -> Roster:
        try:
            if "previous" in self.names:
                self._sheets += (sheets := self._files.sheets(self.names["previous"]))
                read = roster_in(sheets, department, self._settings.reading)
                return read.roster if read else Roster()
        except Refusal as refusal:
            self.faults.extend(refusal.faults)
        return Roster()

    def notes(self) -> list[str]:
        return in_words(sheet_notes(self._sheets))

    def place(self, where: tuple[str, ...]) -> str:
        """The file and cell of an inconsistency."""
        name, *keys = where
        if name == "settings":
            return self._settings.place(keys)
        if name not in self._read:
            return self.names.get(name, f"{name}.csv")
        table = self._read[name]
        row = next((row for row in table.rows if keys and table.text(row, _KEY_COLUMN.get(name, "")) == keys[0]), None)
        return table.sheet.title if row is None else table.place(row, keys[1] if keys[1:] else "")
