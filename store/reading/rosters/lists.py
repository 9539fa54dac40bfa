"""A roster as a list of date, duty and person, with missed and handed-over duties if it says so."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from itertools import product

from planner.domain import DAY, Assignment, Handover, Message, Roster
from planner.model import Department
from store.reading.rosters.cells import RosterCells, SheetRoster
from store.reading.tables import Layout, Table
from store.reading.tables.meaning import not_understood
from store.reading.tables.table import range_of_days, runs_into_next
from store.reading.text import Unreadable, excerpt, key
from store.reading.values import (
    DateReader,
    PersonNames,
    both_ends,
    is_blank,
    parts,
    read_tick,
)
from store.reading.values.dates import has_time, split_clock

ROSTER = Layout(("date", "duty", "person"), ("slot", "missed", "relieved", "relieved_at"), daily=True)
ROSTER_WITH_ENDS = Layout(ROSTER.required, (*ROSTER.optional, "from", "to", "status"), daily=True, timed=True)
RANGES = Layout(("from", "duty", "person"), (*ROSTER.optional, "to", "status"), timed=True)
_IDENTITY = re.compile(
    r"(employee|staff|person|physician|doctor|full|last|sur|nach)(id|no|number|name)|pers(onal)?(nr|nummer)"
)
# Who wrote a row, and when, says nothing about who has the duty.
_SIGNED = re.compile(
    r"entered|created|approve[dr]|modified|updated|planned|exported|author|timestamp|erstellt|erfasst|geandert|bearbeit"
)


def read_list(table: Table, words: RosterCells) -> SheetRoster:
    assignments: dict[Assignment, int] = {}
    missed: set[Assignment] = set()
    handovers: set[Handover] = set()
    days, unheld, doubted = set[date](), set[str](), set[str]()
    for row, duties, own_days in _dated_rows(table, words):
        days.update(own_days)
        if not _holds(table, row):
            continue
        halves = words.halves(table.text(row, "person"))
        people = [] if halves else table.optional(row, "person", words.people) or []
        _check_second_name(table, row, people, words.names)
        doubted |= _decisive_columns(table, row, people, duties, words) if not halves else set()
        unheld.update(() if people or halves else duties)
        for day, duty in product(own_days, duties):
            if own_days[1:] and not words.department.times(day, duty):
                continue  # a week's row for a duty of weekdays
            held = [Assignment(day, duty, person) for person in people]
            if halves and (shared := _shared(table, row, day, words)):
                held, handovers = [*shared.assignments], handovers | shared.handovers
            for assignment in held:
                if assignment in assignments:
                    said = "{person} is on {duty} twice on {day}, also in row {row}. Remove one."
                    also = assignments[assignment] + 1
                    table.fault(row, "person", Message("roster.row-twice", said, row=also, **assignment._asdict()))
                assignments[assignment] = row
                missed |= {assignment} if table.optional(row, "missed", read_tick) else set()
            handovers |= set(_handovers(table, row, Assignment(day, duty, "".join(people[:1])), words))
    for column in sorted(doubted):
        table.doubt(table.header, column, not_understood(table.peek(table.header, column)))
    table.close()
    roster = Roster(frozenset(assignments), frozenset(missed), frozenset(handovers))
    return SheetRoster(roster, frozenset(days), frozenset(unheld))


def _shared(table: Table, row: int, day: date, words: RosterCells) -> Roster | None:
    return table.optional(row, "person", lambda text: words.shared(day, table.text(row, "duty"), words.halves(text)))


def _holds(table: Table, row: int) -> bool:
    """A cancelled row gives nobody a duty, and one that is undecided cannot be published."""
    if table.sheet.lenient or "status" not in table.columns or not table.peek(row, "person"):
        return True
    if (status := table.status(row)) == "pending":
        table.fault(
            row, "status", Message("roster.pending", "the duty is not settled yet. Decide it, or remove the row.")
        )
    return status != "void"


def _dated_rows(table: Table, words: RosterCells) -> Iterator[tuple[int, list[str], list[date]]]:
    """Each row with its duties and its days."""
    column = "date" if "date" in table.columns else "from"
    dates = [text for row in table.rows if (text := table.peek(row, column))]
    once_a_day = len(set(dates)) == len(dates)  # then a date that is left out is the one above it
    day, rows = None, []
    for row in table.rows:
        ends = None if table.sheet.lenient or table.peek(row, "to") else both_ends(table.peek(row, column))
        if table.text(row, column) or not (day and once_a_day):
            day = table.required(row, column, partial(_first_day, table, ends))
        slot = table.text(row, "slot") or next(iter(words.halves(table.peek(row, "person"))), "")
        duties = table.required(row, "duty", partial(words.duties, slot=slot)) or []
        if day:
            rows.append((row, duties, day, ends[1] if ends else ""))
    firsts = {(day, duty) for _, duties, day, _ in rows for duty in duties}
    for row, duties, day, last in rows:
        if table.sheet.lenient:
            yield row, duties, [day]
            continue
        try:
            span = _Span(words.department, table.dates, duties, day)
            for text in (table.text(row, "date"), table.text(row, "from")):
                span.check_start("" if last else text)
            yield row, duties, span.until(last or table.text(row, "to"), firsts)
        except Unreadable as error:
            table.faults.add(table.place(row), error.message)


def _first_day(table: Table, ends: tuple[str, str] | None, text: str) -> date:
    return table.dates.day(ends[0] if ends else text)


@dataclass(frozen=True)
class _Span:
    """The days of one row. A time in it must be the duty's own, since a list cannot give someone a part."""

    department: Department
    dates: DateReader
    duties: list[str]
    first: date

    def check_start(self, text: str) -> None:
        if not is_blank(text) and not self._is_at(text, self.first, 0):
            raise Unreadable(self._other_time(text))

    def until(self, text: str, firsts: set[tuple[date, str]]) -> list[date]:
        if is_blank(text):
            return [self.first]
        last = self.dates.day(text) if split_clock(text)[0] else self.first
        if has_time(text) or not split_clock(text)[0]:
            days = (day for day in (last, last - DAY) if day >= self.first and self._is_at(text, day, 1))
            if (found := next(days, None)) is None:
                raise Unreadable(self._other_time(text))
            return range_of_days(self.first, found)
        for duty in self.duties if last > self.first else ():
            times = self.department.times(last - DAY, duty)
            overnight = times and self.department.day_at(times[1]) == last
            if overnight and (last == self.first + DAY or (last, duty) in firsts):
                raise Unreadable(runs_into_next(last))
        return range_of_days(self.first, last)

    def _is_at(self, text: str, day: date, end: int) -> bool:
        """Whether the duties of that day start, or end, then."""
        date_text = split_clock(text)[0]
        if date_text and not has_time(text):
            return self.dates.day(text) == day
        moments = (times[end] for duty in self.duties if (times := self.department.times(day, duty)))
        zone = self.department.zone
        return all(
            at in (self.dates.moment(text if date_text else f"{on} {text}", zone) for on in (day, day + DAY))
            for at in moments
        )

    def _other_time(self, text: str) -> Message:
        said = '"{text}" is not when this duty starts or ends. Mend it, and record a part of a duty with an `assign`.'
        return Message("roster.other-time", said, text=excerpt(text))


def _check_second_name(table: Table, row: int, people: list[str], names: PersonNames) -> None:
    """A list may have an id and a name, of which one is read."""
    for column in ("id", "name"):
        text = table.peek(row, column)
        others = names.candidates(text) if text and not text.isdigit() else []  # a number may count the rows
        if others and len(people) == 1 and people[0] not in others:
            table.fault(row, column, names.disagreement(text, people[0]))
        elif others and len(people) == 1:
            table.text(row, column)


def _decisive_columns(table: Table, row: int, people: list[str], duties: list[str], words: RosterCells) -> set[str]:
    """Those that no reader knows, and whose cell names someone else or takes the duty back."""
    found = set()
    for column in table.columns.keys() - {*ROSTER_WITH_ENDS.columns, "id", "name"}:
        text, is_identity = table.peek(row, column), _IDENTITY.fullmatch(key(column))
        if is_blank(text) or _SIGNED.search(key(column)) or (text.isdigit() and not is_identity):
            continue
        named = words.names.candidates(text)
        if is_identity and named and len(people) == 1:
            if people[0] not in named:
                table.doubt(row, column, words.names.disagreement(text, people[0]))
            table.text(row, column)
        elif is_identity and not named:
            found |= {column} if "name" in column and len(people) == 1 else set()
        elif (named and set(named).isdisjoint(people)) or words.could_change(text, people, duties):
            found.add(column)
    return found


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
