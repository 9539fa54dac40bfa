"""Turns an instance file of the Nottingham shift scheduling benchmark into a department's settings and tables."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import NamedTuple

from planner.domain import DAY, MOST_DAYS_IN_PERIOD, MOST_DUTIES, MOST_PEOPLE, way_out
from store.reading import Faults, Format2Reading, Unreadable, check_size, quoted
from store.reading.formats import csv_bytes, read_text
from store.reading.values import parts

DAY_ZERO = date(2024, 1, 1)  # a Monday, as in every instance
_SETTINGS = Path(__file__).with_suffix(".yaml")  # with gaps for str.format
_LARGEST_WEIGHT = 100_000
_STAFF_FIGURES = ("most minutes", "least minutes", "longest run", "shortest run", "shortest rest", "most weekends")
# In the order in which they are read, since later ones name what earlier ones define. None: any number of fields.
_SECTIONS: dict[str, tuple[str, ...] | None] = {
    "HORIZON": ("days",),
    "SHIFTS": ("id", "minutes", "shifts that cannot follow"),
    "STAFF": ("id", "most of each shift", *_STAFF_FIGURES),
    "DAYS_OFF": None,
    "SHIFT_ON_REQUESTS": ("person", "day", "shift", "weight"),
    "SHIFT_OFF_REQUESTS": ("person", "day", "shift", "weight"),
    "COVER": ("day", "shift", "people", "weight of one too few", "weight of one too many"),
}


class _Contract(NamedTuple):
    """One person's limits, as a line of SECTION_STAFF gives them."""

    most_shifts: dict[str, int]
    most_minutes: int
    least_minutes: int
    longest_run: int
    shortest_run: int
    shortest_rest: int
    most_weekends: int


@dataclass
class _Instance:
    """An instance of the benchmark, filled in line by line."""

    days: int = 0
    minutes: dict[str, int] = field(default_factory=dict)
    barred_after: dict[str, list[str]] = field(default_factory=dict)
    staff: dict[str, _Contract] = field(default_factory=dict)
    wishes: Counter[tuple[date, str, str, str]] = field(default_factory=Counter)  # day, person, wish, shift: weight
    cover: dict[tuple[date, str], tuple[int, int, int]] = field(default_factory=dict)

    def read(self, section: str, cells: list[str]) -> None:
        if (names := _SECTIONS[section]) and len(cells) != len(names):
            raise Unreadable(f"this line has {len(cells)} fields. Give {len(names)}: {', '.join(names)}.")
        if section == "HORIZON":
            if self.days:
                raise Unreadable("the horizon is given twice. Remove one.")
            self.days = _whole(cells[0], "days", 1, MOST_DAYS_IN_PERIOD)
        elif section == "SHIFTS":
            self.minutes[_new(cells[0], self.minutes, MOST_DUTIES)] = _whole(cells[1], "minutes", 1, 1440)
            self.barred_after[cells[0]] = parts(cells[2], "|")
        elif section == "STAFF":
            self.staff[_new(cells[0], self.staff, MOST_PEOPLE)] = self._contract(cells[1], cells[2:])
        elif section == "DAYS_OFF":
            person = _known(cells[0], self.staff, "STAFF")
            self.wishes.update({(self._day(day), person, "away", ""): 0 for day in cells[1:] if day})
        elif section == "COVER":
            self._add_cover(*cells)
        else:
            person, shift = _known(cells[0], self.staff, "STAFF"), _known(cells[2], self.minutes, "SHIFTS")
            wish = "want" if section == "SHIFT_ON_REQUESTS" else "avoid"
            self.wishes[self._day(cells[1]), person, wish, shift] += _whole(cells[3], "weight", 0, _LARGEST_WEIGHT)

    def _day(self, text: str) -> date:
        return DAY_ZERO + DAY * _whole(text, "day", 0, self.days - 1)

    def _contract(self, maxima: str, figures: list[str]) -> _Contract:
        most = {
            _known(shift.strip(), self.minutes, "SHIFTS"): _whole(count.strip(), f"most of {shift}")
            for shift, _, count in (item.partition("=") for item in parts(maxima, "|"))
        }
        contract = _Contract(most, *map(_whole, figures, _STAFF_FIGURES))
        if contract.least_minutes > contract.most_minutes:
            raise Unreadable(f"least minutes ({figures[1]}) is above most minutes ({figures[0]}). Change one.")
        return contract

    def _add_cover(self, day: str, shift: str, people: str, under: str, over: str) -> None:
        slot = self._day(day), _known(shift, self.minutes, "SHIFTS")
        if slot in self.cover:
            raise Unreadable(f"the cover of {shift} on day {day} is given twice. Remove one.")
        too_few, too_many = (_whole(weight, "weight", 0, _LARGEST_WEIGHT) for weight in (under, over))
        self.cover[slot] = _whole(people, "people", 0, MOST_PEOPLE), too_few, too_many

    def binding_maxima(self, contract: _Contract) -> dict[str, int]:
        """Those that the days and the minutes would let someone exceed."""
        return {
            shift: most
            for shift, most in contract.most_shifts.items()
            if 0 < most < min(self.days, contract.most_minutes // self.minutes[shift])
        }


def convert(name: str, data: bytes) -> dict[str, bytes]:
    """The files of a department folder, by name. Raises Refusal, with every faulty line."""
    check_size(name, len(data))
    instance = _read(name, read_text(name, data, Format2Reading(encoding="latin-1")))  # all but comments is ASCII
    limited = {shift for contract in instance.staff.values() for shift in instance.binding_maxima(contract)}
    columns = {shift: f"max_{shift.lower()}_shifts" for shift in instance.minutes if shift in limited}
    wishes = (
        (day, person, wish, shift, weight or "")
        for (day, person, wish, shift), weight in sorted(instance.wishes.items())
        if weight or wish == "away"
    )
    cover = ((shift, day, n, n, under, over) for (day, shift), (n, under, over) in instance.cover.items())
    return {
        "rosterd.yaml": _settings(Path(name).stem, instance, columns).encode(),
        "people.csv": _people(instance, columns),
        "periods.csv": csv_bytes([["from", "to"], (DAY_ZERO, DAY_ZERO + DAY * (instance.days - 1))]),
        "cover.csv": csv_bytes([["duty", "days", "min", "max", "under", "over"], *cover]),
        "wishes.csv": csv_bytes([["date", "person", "wish", "duty", "weight"], *wishes]),
    }


def _read(name: str, text: str) -> _Instance:
    faults, instance = Faults(), _Instance()
    sections = _sections(name, text, faults)
    for section in _SECTIONS:
        for place, cells in sections[section]:
            try:
                instance.read(section, cells)
                for shift in parts(cells[2], "|") if section == "SHIFTS" else ():
                    _known(shift, [row[0] for _, row in sections["SHIFTS"]], "SHIFTS")
            except Unreadable as error:
                faults.add(place, str(error))
        if section in ("SHIFTS", "STAFF"):  # every later line that names a faulty one would be refused for nothing
            faults.refuse_if_any()
    faults.refuse_if_any()
    return instance


def _sections(name: str, text: str, faults: Faults) -> dict[str, list[tuple[str, list[str]]]]:
    """The place and the fields of each line, by section."""
    sections: defaultdict[str, list[tuple[str, list[str]]]] = defaultdict(list)
    section = ""
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        place = f"{name}, line {number}"
        if line.startswith("SECTION_"):
            if (section := line.removeprefix("SECTION_")) not in _SECTIONS:
                faults.add(place, f"{quoted(line)} is not a section. {way_out(section, _SECTIONS)}")
        elif line and not line.startswith("#"):
            if not section:
                faults.add(place, f"{quoted(line)} is in no section. An instance file starts with SECTION_HORIZON.")
                faults.refuse_if_any()
            sections[section].append((place, [cell.strip() for cell in line.split(",")]))
    for needed in ("HORIZON", "SHIFTS", "STAFF", "COVER"):
        if not sections[needed]:
            faults.add(name, f"SECTION_{needed} is missing or empty. Add it, or fetch the whole instance file.")
    faults.refuse_if_any()
    return sections


def _whole(text: str, what: str, least: int = 0, most: int = 1_000_000) -> int:
    if not re.fullmatch(r"-?[0-9]{1,9}", text) or not least <= int(text) <= most:
        raise Unreadable(f"{quoted(text)} will not do for {what}. Use a whole number from {least} to {most}.")
    return int(text)


def _new(text: str, taken: Collection[str], limit: int) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}", text):
        raise Unreadable(f"{quoted(text)} cannot be an id. Use up to 40 letters and digits.")
    if text.lower() in map(str.lower, taken):
        raise Unreadable(f"the id {quoted(text)} is used twice. Rename one.")
    if len(taken) == limit:
        raise Unreadable(f"the limit for this section is {limit} lines. Remove some.")
    return text


def _known(text: str, choices: Collection[str], section: str) -> str:
    if text not in choices:
        raise Unreadable(f"{quoted(text)} is not in SECTION_{section}. {way_out(text[:60], choices)}")
    return text


def _hours(minutes: int) -> str:
    return f"{minutes / 60:.9f}".rstrip("0").removesuffix(".")


def _people(instance: _Instance, columns: dict[str, str]) -> bytes:
    def row(person: str, contract: _Contract) -> Iterator[object]:
        yield from (person, f"Employee {person}")
        yield "|".join(shift for shift in instance.minutes if contract.most_shifts.get(shift) != 0)
        yield from (_hours(contract.most_minutes), _hours(contract.least_minutes))
        yield from (contract.longest_run, contract.shortest_run, contract.shortest_rest)
        yield contract.most_weekends if contract.most_weekends < (instance.days + 1) // 7 else ""
        maxima = instance.binding_maxima(contract)
        yield from (maxima.get(shift, "") for shift in columns)

    header = ["id", "name", "duties", "max_hours", "min_hours", "max_run", "min_run", "min_rest", "max_weekends"]
    return csv_bytes([[*header, *columns.values()], *(row(*item) for item in instance.staff.items())])


def _successions(instance: _Instance) -> Iterator[str]:
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for shift, barred in instance.barred_after.items():
        if barred:
            groups["|".join(later for later in instance.minutes if later in barred)].append(shift)
    if groups:
        yield from ("  succession:", "    kind: pattern", "    level: never", "    forbid:")
        yield from (f'      - ["{"|".join(shifts)}", "{barred}"]' for barred, shifts in groups.items())


def _settings(title: str, instance: _Instance, columns: dict[str, str]) -> str:
    duties = (
        f'  "{shift}": {{time: 08:00-{(8 + minutes // 60) % 24:02}:{minutes % 60:02}, '
        f"hours: {_hours(minutes)}, needs: any}}"
        for shift, minutes in instance.minutes.items()
    )
    maxima = (
        f'  max-{shift}-shifts: {{kind: count, level: never, duties: "{shift}", most: {column}}}'
        for shift, column in columns.items()
    )
    return _SETTINGS.read_text("utf-8").format(
        name=json.dumps(re.sub(r"[^\w .-]", "", title).strip() or "Nottingham", ensure_ascii=False),
        weeks=min(57, -(-instance.days // 7)),
        duties="\n".join(duties),
        limits="".join(f"{line}\n" for line in (*_successions(instance), *maxima)),
    )
