"""The people and duties that the cells of a roster name, in a list or a grid."""

import re
from dataclasses import dataclass, field
from datetime import date

from planner.domain import Assignment, Handover, Message, Roster, joined, way_out
from planner.model import Department
from replanner.leave.records import midday
from store.reading.settings import ReadingSettings
from store.reading.tables.meaning import HALVES, qualifies
from store.reading.text import Unreadable, excerpt, key
from store.reading.values import (
    Choices,
    PersonNames,
    duty_names,
    is_blank,
    labelled_duties,
    parts,
    plain_number,
)

_NOBODY = {"open", "offen", "vacant", "unfilled", "nn", "tbd", "tba", "nobody", "none", "unbesetzt"}
_NO_DUTY = {"away", "off", "free", "leave", "none", "frei", "aftercall", "abwesend", "freinachdienst"}
_HOURS = re.compile(r"\s+\d\d?[:.]\d\d ?[-\u2013] ?\d\d?[:.]\d\d( ?(h|uhr))?$", re.IGNORECASE)
_WITH_HALF = re.compile(r"[\s,;/|&+]*([^()]+?) ?\(([^()]+)\)")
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
    lenient: bool = False  # as for its sheets
    remarks: dict[str, None] = field(default_factory=dict)  # that were ignored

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

    def halves(self, text: str) -> dict[str, str]:
        """`Ada (AM) Ben (PM)` as who has which half. Empty for any other cell."""
        found = _WITH_HALF.findall(text) if len(text) < 300 and not self.lenient else []
        if not found or _WITH_HALF.sub("", text) or not all(key(half) in HALVES for _, half in found):
            return {}
        named = [(HALVES[key(half)], name) for name, half in found]
        return {slot: "\n".join(name for half, name in named if half == slot) for slot, _ in named}

    def shared(self, day: date, duty_text: str, halves: dict[str, str]) -> Roster:
        """Each has their half of the duty. One that has no halves is handed over at midday."""
        if (duty := self.duty_named(duty_text)) and duty not in (self._duties_in(duty_text, "PM") or ()):
            seats = ((self.duties(duty_text, slot), self.people(names)) for slot, names in halves.items())
            return Roster(frozenset(Assignment(day, d, p) for duties, people in seats for d in duties for p in people))
        duties, noon = self.duties(duty_text), midday(self.department, day)
        first, second = (self.people(halves.get(slot, "")) for slot in ("AM", "PM"))
        times = self.department.times(day, duty) if len(duties) == len(first) == len(second) == 1 else None
        if not times or not times[0] < noon < times[1]:
            said = '"{text}" has no halves. To hand it over at midday, name one person for each half.'
            raise Unreadable(Message("roster.no-halves", said, text=excerpt(duty_text)))
        handovers = [Handover(day, duty, noon, first[0], second[0])] * (first != second)
        return Roster(frozenset({Assignment(day, duty, second[0])}), handovers=frozenset(handovers))

    def _pass_over_remark(self, text: str, plain: str) -> str:
        remark = text[len(plain) :].strip("():* ")
        if qualifies(remark) and not self.lenient:
            said = 'the remark in "{text}" could change who has the duty. Write only what holds.'
            raise Unreadable(Message("roster.decisive-remark", said, text=excerpt(text)))
        self.remarks[remark] = None
        return remark

    def _people_before_remark(self, text: str, plain: str) -> list[str]:
        people, remark = self.people(plain), self._pass_over_remark(text, plain)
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
            self._pass_over_remark(text, plain)
            return self.duties(plain, slot)
        for separators in ("\n", "\n|;,", "/+&", " "):  # lines first, since a label may hold a comma
            pieces = parts(text, separators)
            if len(pieces) > 1 and (separators[0] == "\n" or all(self._duties_in(p, slot) for p in pieces)):
                return [duty for piece in pieces for duty in self.duties(piece, slot)]
        if plain:
            duties = self.duties(plain, slot)
            if self._duties_in(self._pass_over_remark(text, plain), slot) and not text.endswith(")"):
                said = '"{text}" names a second duty as a remark. Part two duties with a bar, as in D1|D2.'
                raise Unreadable(Message("roster.two-duties", said, text=excerpt(text)))
            return duties
        known = [duty.name for duty in self.department.duties if not duty.placement or duty.family in text]
        said = '"{text}" is not a duty. {advice} A local code goes under reading.codes in rosterd.yaml.'
        raise Unreadable(Message("roster.unknown-duty", said, text=excerpt(text), advice=way_out(text[:80], known)))

    def names_a_duty(self, text: str) -> bool:
        return bool(self.duty_named(text))

    def duty_named(self, text: str) -> str:
        """The first duty that a heading stands for, if any."""
        plain = _before_brackets(text) or text  # not before a colon, since `N: night` is a line of a legend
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
    """`Weber (east wing)` and `Weber: east wing` as `Weber`. Empty if there is no remark."""
    return _before_brackets(text) or (text.partition(": ")[0].strip() if ": " in text else "")


def _before_brackets(text: str) -> str:
    return text.rpartition("(")[0].strip() if text.rstrip("* ").endswith(")") else ""
