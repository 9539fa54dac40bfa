"""A roster as a list of date, duty and person, with missed and handed-over duties if it says so."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import partial

from planner.domain import Assignment, Handover, Message, Roster, joined, way_out
from planner.model import Department
from store.reading.settings import ReadingSettings
from store.reading.tables import Layout, Table
from store.reading.text import Unreadable, excerpt, key
from store.reading.values import (
    Choices,
    PersonNames,
    duty_names,
    is_blank,
    labelled_duties,
    parts,
    plain_number,
    read_tick,
)

ROSTER = Layout(("date", "duty", "person"), ("slot", "missed", "relieved", "relieved_at"), daily=True)
_NOBODY = {"open", "offen", "vacant", "unfilled", "nn", "tbd", "tba", "nobody", "none", "unbesetzt"}
_NO_DUTY = {"away", "off", "free", "leave", "none", "frei", "aftercall", "abwesend", "freinachdienst"}
_HOURS = re.compile(r"\s+\d\d?[:.]\d\d ?[-\u2013] ?\d\d?[:.]\d\d( ?(h|uhr))?$", re.IGNORECASE)
_WORD_FOR_DUTY = re.compile(r"(?<=\w) (shift|duty|dienst)$", re.IGNORECASE)


@dataclass(frozen=True)
class SheetRoster:
    """What one sheet says. Its days include those on which nobody has a duty."""

    roster: Roster
    days: frozenset[date]
    unheld: frozenset[str] = frozenset()  # duties and workplaces that a list names with nobody


@dataclass
class RosterCells:
    """The people and duties that a roster's cells name. It remembers those that were not written as they are stored."""

    department: Department
    reading: ReadingSettings
    read_as: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.names, self._duties = PersonNames(self.department.people), duty_names(self.department)
        self._codes, self._labels = Choices(self.reading.codes, "a code"), labelled_duties(self.department)
        self._ignored = {key(name) for name in self.reading.ignore}

    def people(self, text: str) -> list[str]:
        """Nobody, one person, or several. `Weber, Anna` is one person and `Weber, Roth` two."""
        if text in self.department.person:
            return [text]
        if not self.names.candidates(text) or ("|" in text and text not in (p.name for p in self.department.people)):
            if is_blank(text) or key(text) in _NOBODY or text == "?":
                return []
            if key(text) in self._ignored:
                self.read_as[text] = Message("roster.nobody", "nobody")
                return []
            for separators in ("\n|", ";/+&", ",", " "):
                pieces = parts(text.replace(" and ", "&").replace(" und ", "&"), separators)
                if len(pieces) > 1 and self._are_people(pieces, separators):
                    return [person for piece in pieces for person in self.people(piece)]
            if plain := _without_remark(text):
                return self._people_before_remark(text, plain)
        person = self.names.find(text)
        if text != self.department.person[person].name:
            self.read_as[text] = self.names.label(person)
        return [person]

    def _people_before_remark(self, text: str, plain: str) -> list[str]:
        people, remark = self.people(plain), text.rpartition("(")[2].rstrip(")* ")
        if (others := self.names.candidates(remark)) and not remark.isdigit() and not set(others) & set(people):
            said = '"{text}" names someone else in brackets. Keep only whoever has the duty.'
            raise Unreadable(Message("roster.two-names", said, text=excerpt(text)))
        return people

    def _are_people(self, pieces: list[str], separators: str) -> bool:
        if separators == " ":
            return all(piece in self.department.person for piece in pieces)
        if separators == ",":  # one colleague's surname and another's first name are an outsider, not two people
            found = [(piece, self.names.candidates(piece)) for piece in pieces]
            given = (self.department.person[ids[0]].name.startswith(f"{piece} ") for piece, ids in found if ids)
            return all(ids for _, ids in found) and not any(given)
        return True

    def duties(self, text: str, slot: str = "") -> list[str]:
        if (found := self._duties_in(text, slot)) is not None:
            return found
        if (found := self._duties_in(_without_hours(text), slot)) is not None:
            return found
        if self._labels.get(plain := _without_remark(text)):  # before it is cut at a comma
            return self.duties(plain, slot)
        for separators in ("\n", "\n|;,", "/+&", " "):  # lines first, since a label may hold a comma
            pieces = parts(text, separators)
            if len(pieces) > 1 and (separators[0] == "\n" or all(self._duties_in(p, slot) for p in pieces)):
                return [duty for piece in pieces for duty in self.duties(piece, slot)]
        if plain:
            return self.duties(plain, slot)
        known = [duty.name for duty in self.department.duties if not duty.placement or duty.family in text]
        said = '"{text}" is not a duty. {advice} A local code goes under reading.codes in rosterd.yaml.'
        raise Unreadable(Message("roster.unknown-duty", said, text=excerpt(text), advice=way_out(text[:80], known)))

    def names_a_duty(self, text: str) -> bool:
        return bool(self.duty_named(text))

    def duty_named(self, text: str) -> str:
        """The first duty that a heading stands for, if any."""
        plain = _without_remark(text) or text
        found = (self._duties_in(form, slot) for form in (text, plain, _without_hours(plain)) for slot in ("", "AM"))
        return next((duties[0] for duties in found if duties), "")

    def names_either(self, text: str) -> bool:
        return bool(text) and (self.names_a_duty(text) or bool(self.names.candidates(text)))

    def _duties_in(self, text: str, slot: str) -> list[str] | None:
        if not slot and text in self.department.duty and text not in self.reading.codes:
            return [text]
        if code := self._codes.get(plain_number(text)):
            self.read_as[text] = joined(self.reading.codes[code], " and ")
            words = [word for word in self.reading.codes[code] if word not in ("away", "none")]
            return [self._duties.get(f"{word}:{slot}") or self._duties.find(word) for word in words]
        if duty := (slot and self._duties.get(f"{text}:{slot}")) or self._duties.get(text):
            return [duty]
        if is_blank(text) or key(text) in _NO_DUTY:
            return []
        labelled = (slot and self._labels.get(f"{text}:{slot}")) or self._labels.get(text)
        return [labelled] if labelled else None


def _without_hours(text: str) -> str:
    """`Night shift 20:00-08:00` as `Night`, and `clinic (AM)` as `clinic AM`."""
    return _WORD_FOR_DUTY.sub("", _HOURS.sub("", re.sub(r"\((AM|PM)\)$", r"\1", text[:300])))


def _without_remark(text: str) -> str:
    """`Weber (until noon)` as `Weber`. Empty if there is no remark."""
    return text.rpartition("(")[0].strip() if text.rstrip("* ").endswith(")") else ""


def read_list(table: Table, words: RosterCells) -> SheetRoster:
    assignments: dict[Assignment, int] = {}
    missed: set[Assignment] = set()
    handovers: set[Handover] = set()
    days, day, unheld = set(), None, set[str]()
    dates = [text for row in table.rows if (text := table.text(row, "date"))]
    once_a_day = len(set(dates)) == len(dates)  # then a date that is left out is the one above it
    for row in table.rows:
        day = day if day and once_a_day and not table.text(row, "date") else table.day(row)
        duties = table.required(row, "duty", partial(words.duties, slot=table.text(row, "slot")))
        people = table.optional(row, "person", words.people) or []
        _check_second_name(table, row, people, words.names)
        if day is None:
            continue
        days.add(day)
        unheld.update(() if people else duties or ())
        for duty in duties or ():
            for person in people:
                assignment = Assignment(day, duty, person)
                if assignment in assignments:
                    said = "{person} is on {duty} twice on {day}, also in row {row}. Remove one."
                    also = assignments[assignment] + 1
                    table.fault(row, "person", Message("roster.row-twice", said, row=also, **assignment._asdict()))
                assignments[assignment] = row
                missed |= {assignment} if table.optional(row, "missed", read_tick) else set()
            handovers |= set(_handovers(table, row, Assignment(day, duty, "".join(people[:1])), words))
    roster = Roster(frozenset(assignments), frozenset(missed), frozenset(handovers))
    return SheetRoster(roster, frozenset(days), frozenset(unheld))


def _check_second_name(table: Table, row: int, people: list[str], names: PersonNames) -> None:
    """A list may have an id and a name, of which one is read."""
    for column in ("id", "name"):
        text = table.text(row, column)
        others = names.candidates(text) if text and not text.isdigit() else []  # a number may count the rows
        if others and len(people) == 1 and people[0] not in others:
            table.fault(row, column, names.disagreement(text, people[0]))


def _handovers(table: Table, row: int, seat: Assignment, words: RosterCells) -> list[Handover]:
    if not (relieved := table.optional(row, "relieved", words.people)):
        return []

    def moments(text: str) -> list[datetime]:
        read = [table.dates.moment(piece, words.department.zone) for piece in parts(text, "|")]
        if len(read) != len(relieved):
            said = '"{text}" does not give a time for each person who was relieved. Mend it.'
            raise Unreadable(Message("roster.relieved-at", said, text=excerpt(text)))
        return [at if isinstance(at, datetime) else words.department.moment(at) for at in read]

    times, successors = table.required(row, "relieved_at", moments) or [], [*relieved[1:], seat.person]
    return [Handover(seat.day, seat.duty, *step) for step in zip(times, relieved, successors, strict=False)]
