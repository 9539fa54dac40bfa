"""The people and duties that the cells of a roster name, in a list or a grid."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from planner.domain import DAY, Assignment, Handover, Message, Roster, joined, way_out
from planner.model import Department
from replanner.leave.records import midday
from store.reading.settings import ReadingSettings
from store.reading.tables.meaning import HALVES, qualifies
from store.reading.tables.remarks import gives_a_time, takes_back
from store.reading.text import Unreadable, excerpt, fold, key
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
_NOT_AT_WORK = re.compile(
    r"\b(off(?![ -]?site)|away|leave|vacation|\w*urlaub|frei|no[ -]?show|not|never|nicht|fehlt\w*|gefehlt)\b"
)
_HOURS = re.compile(r"\s+\d\d?[:.]\d\d ?[-\u2013] ?\d\d?[:.]\d\d( ?(h|uhr))?$", re.IGNORECASE)
_WITH_HALF = re.compile(r"[\s,;/|&+]*([^()]+?) ?\(([^()]+)\)")
_SEAT = re.compile(r"(?<=\w) #?[1-9]$")
_OWN_MARK = re.compile(r"(from|ab) \d\d:\d\d|missed|versäumt")  # as exports have always worded them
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
    remarks: dict[str, str] = field(default_factory=dict)  # that were ignored, by the text that holds them
    excused: dict[str, None] = field(default_factory=dict)  # what a new file would have been refused for
    exported: bool = False  # rosterd wrote the workbook, with remarks of its own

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
        if "?" in text and "?" not in self.department.person[person].name:
            self._doubt(_decisive(text))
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
        if (duty := self.duty_named(duty_text)) and duty not in self.heading(duty_text, "PM"):
            seats = ((self.heading(duty_text, slot), self.people(names)) for slot, names in halves.items())
            return Roster(frozenset(Assignment(day, d, p) for duties, people in seats for d in duties for p in people))
        duties, noon = self.heading(duty_text), midday(self.department, day)
        first, second = (self.people(halves.get(slot, "")) for slot in ("AM", "PM"))
        times = self.department.times(day, duty) if len(duties) == len(first) == len(second) == 1 else None
        if times and not times[0] < noon < times[1]:
            said = '"{text}" has no halves, and does not run at midday. Name one person, and `assign` the other a part.'
            raise Unreadable(Message("roster.not-at-midday", said, text=excerpt(duty_text)))
        if not times:
            said = '"{text}" has no halves. To hand it over at midday, name one person for each half.'
            raise Unreadable(Message("roster.no-halves", said, text=excerpt(duty_text)))
        handovers = [Handover(day, duty, noon, first[0], second[0])] * (first != second)
        return Roster(frozenset({Assignment(day, duty, second[0])}), handovers=frozenset(handovers))

    def _doubt(self, message: str) -> None:
        if not self.lenient:
            raise Unreadable(message)
        self.excused[message] = None

    def named_in(self, remark: str) -> list[list[str]]:
        """For each of its words that is a name, whom it could mean. `lang` and `may` are only words."""
        words = re.findall(r"[^\W\d][\w'\u2019-]+", remark[:300])
        return [found for word in words if word[0].isupper() and (found := self.names.candidates(word))]

    def could_change(self, remark: str, people: Collection[str] = (), duties: Collection[str] = ()) -> bool:
        """Whether it takes the duty back, names someone other than its `people`, or a time other than the `duties`'."""
        others = any(set(found).isdisjoint(people) for found in self.named_in(remark))
        is_off = takes_back(remark) or bool(_NOT_AT_WORK.search(fold(remark)))
        return is_off or others or (gives_a_time(remark) and not self._are_own_hours(remark, duties))

    def _are_own_hours(self, remark: str, duties: Collection[str]) -> bool:
        said = [(int(hour) % 24, int(minute or 0)) for hour, minute in re.findall(r"(\d\d?)(?:[:.](\d\d))?", remark)]
        spans = (times for duty in duties for day in self._a_week if (times := self.department.times(day, duty)))
        local = ([at.astimezone(self.department.zone) for at in times[:2]] for times in spans)
        return any(said == [(at.hour, at.minute) for at in ends] for ends in local)

    @cached_property
    def _a_week(self) -> list[date]:
        periods = self.department.periods
        first = periods[-1].first if periods else self.department.policy.first_day
        return [first + DAY * n for n in range(7)] if first else []

    def _pass_over_remark(
        self, text: str, plain: str, people: Collection[str] = (), duties: Collection[str] = ()
    ) -> str:
        remark = _remark(text, plain)
        if self.could_change(remark, people, duties) and not (self.exported and _OWN_MARK.fullmatch(remark)):
            self._doubt(_decisive(text))
        self.remarks[text] = remark
        return remark

    def _people_before_remark(self, text: str, plain: str) -> list[str]:
        people, remark = self.people(plain), _remark(text, plain)
        if (others := self.names.candidates(remark)) and not remark.isdigit() and not set(others) & set(people):
            said = '"{text}" names someone else in brackets. Keep only whoever has the duty.'
            raise Unreadable(Message("roster.two-names", said, text=excerpt(text)))
        self._pass_over_remark(text, plain, people)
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
            if (hours := _HOURS.search(text[:300])) and not self._are_own_hours(hours[0], found):
                self._doubt(_decisive(text))
            return found
        if self._labels.get(plain := _without_remark(text)):  # before it is cut at a comma
            self._pass_over_remark(text, plain, duties=(duties := self.duties(plain, slot)))
            return duties
        for separators in ("\n", "\n|;,", "/+&", " "):  # lines first, since a label may hold a comma
            pieces = parts(text, separators)
            if len(pieces) > 1 and (separators[0] == "\n" or all(self._duties_in(p, slot) for p in pieces)):
                return [duty for piece in pieces for duty in self.duties(piece, slot)]
        if plain:
            duties = self.duties(plain, slot)
            if self._duties_in(self._pass_over_remark(text, plain, duties=duties), slot) and not text.endswith(")"):
                said = '"{text}" names a second duty as a remark. Part two duties with a bar, as in D1|D2.'
                raise Unreadable(Message("roster.two-duties", said, text=excerpt(text)))
            return duties
        known = [duty.name for duty in self.department.duties if not duty.placement or duty.family in text]
        said = '"{text}" is not a duty. {advice} A local code goes under reading.codes in rosterd.yaml.'
        raise Unreadable(Message("roster.unknown-duty", said, text=excerpt(text), advice=way_out(text[:80], known)))

    def heading(self, text: str, slot: str = "") -> list[str]:
        """The duties that it heads. It may number a seat, and a remark in it describes the duty and no one day."""
        for form in (text, _without_hours(text)):
            if (duties := self._duties_in(form, slot)) is not None:
                return duties
        if duties := self._duties_in(self._without_seat(text), slot):
            self.read_as[text] = joined(duties, " and ")
            return duties
        remark = _remark(text, plain := _before_brackets(text))
        if not qualifies(remark) and (duties := self._duties_in(_without_hours(plain), slot)):
            self.remarks[text] = remark
            return duties
        return self.duties(text, slot)

    def _without_seat(self, text: str) -> str:
        return text if self.lenient else _SEAT.sub("", text)

    def names_a_duty(self, text: str) -> bool:
        return bool(self.duty_named(text))

    def duty_named(self, text: str) -> str:
        """The first duty that a heading stands for, if any."""
        plain = _before_brackets(text) or text  # not before a colon, since `N: night` is a line of a legend
        forms = (text, plain, _without_hours(plain), self._without_seat(text))
        found = (self._duties_in(form, slot) for form in forms for slot in ("", "AM"))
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


def _decisive(text: str) -> Message:
    said = 'the remark in "{text}" could change who has the duty. Write only what holds.'
    return Message("roster.decisive-remark", said, text=excerpt(text))


def _remark(text: str, plain: str) -> str:
    return text[len(plain) :].strip("():* ")


def _without_hours(text: str) -> str:
    """`Night shift 20:00-08:00` as `Night`, and `clinic (AM)` as `clinic AM`."""
    return _WORD_FOR_DUTY.sub("", _HOURS.sub("", re.sub(r"\((AM|PM)\)$", r"\1", text[:300])))


def _without_remark(text: str) -> str:
    """`Weber (east wing)` and `Weber: east wing` as `Weber`. Empty if there is no remark."""
    return _before_brackets(text) or (text.partition(": ")[0].strip() if ": " in text else "")


def _before_brackets(text: str) -> str:
    return text.rpartition("(")[0].strip() if text.rstrip("* ").endswith(")") else ""
