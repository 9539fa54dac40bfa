"""The roster as an Excel workbook, whose sheets by day and by person can be edited and imported again."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from planner.analysis.hours import PersonHours
from planner.domain import Breach, Slot
from replanner.results import SubstituteLists
from store.exports.csv_tables import ROSTER_HEADER, roster_rows
from store.exports.readable_cells import ReadableCells
from store.exports.sheets import HEADER_ROW, Cell, StyledWorkbook, set_lines, width_of
from store.exports.view import OPEN, ExportView, Seat, day_note, shortfalls
from store.reading import ReadingSettings
from store.reading.rosters import AS_EXPORTED

Rows = list[tuple[Sequence[Cell], str]]
SUBSTITUTES_NAMED = 6
_LEVELS = {"never": "never", "cover": "cover", "must": "must", "prefer": "prefer"}  # as a catalogue finds them
_PAGE_CHARACTERS, _PRINT_SCALE = 225, 60  # a landscape page at that scale


class LedgerLine(NamedTuple):
    """One account on the workbook's sheet of fairness."""

    person: str
    counter: str
    duty: str
    share: float
    done: float
    correction: float
    balance: float


@dataclass(frozen=True)
class Appendix:
    """What the workbook shows beside the roster."""

    substitutes: SubstituteLists = field(default_factory=dict)
    breaches: Sequence[Breach] = ()
    ledger: Sequence[LedgerLine] = ()
    hours: Mapping[date, Sequence[PersonHours]] = field(default_factory=dict)  # by the month's first day


def roster_workbook(view: ExportView, appendix: Appendix, reading: ReadingSettings) -> bytes:
    words = view.words
    book = StyledWorkbook(view.title, f"{view.span}. {view.imprint}.", view.at, words)
    grids = EditableSheets(book, view, reading)
    grids.by_day(words.say("By day"), view.duties())
    grids.by_person()
    if workplaces := view.workplaces():
        grids.by_day(words.say("Workplaces"), workplaces)
    if floats := view.duties(placements=True):
        grids.by_day(words.say("Floats"), floats)
    if not view.draft:
        _substitutes(book, view, appendix.substitutes)
        _changes(book, view)
    _breaches(book, view, appendix.breaches)
    _fairness(book, view, appendix.ledger)
    _hours(book, view, appendix.hours)
    # An import tells by this sheet which cells were edited, and on which of the others.
    listed = (ROSTER_HEADER + roster_rows(view.department, view.roster, view.open, workplaces=True)).decode()
    book.hidden_sheet(AS_EXPORTED, csv.reader(io.StringIO(listed, newline="")))
    return book.finished()


def _substitutes(book: StyledWorkbook, view: ExportView, lists: SubstituteLists) -> None:
    rows: Rows = []
    words = view.words
    for (day, duty), people in lists.items():
        holders = ", ".join(view.name(seat.person) or words(OPEN) for seat in view.by_slot.get((day, duty), ()))
        names = [*map(view.name, people[:SUBSTITUTES_NAMED])] or [words.say("nobody")]
        names += [""] * (SUBSTITUTES_NAMED - len(names))
        cells: list[Cell] = [day, words.duty(duty), holders, *names, len(people)]
        rows.append((cells, "off" * view.department.calendar.is_off(day) if people else "open"))
    columns = {words.say("Date"): "date", words.say("Duty"): "", words.say("Held by"): ""}
    columns |= {words.say("Substitute {rank}", rank=rank): "" for rank in range(1, SUBSTITUTES_NAMED + 1)}
    legend = "Who could take the duty with no other change, best first. The whole lists are in substitutes.csv."
    book.table(words.say("Substitutes"), words.say(legend), columns | {words.say("In all"): "centre"}, rows)


def _changes(book: StyledWorkbook, view: ExportView) -> None:
    rows: Rows = []
    words = view.words
    for seat, before in sorted(view.changed.items()):
        if view.department.is_workplace(seat.duty, seat.day):
            continue
        state = words.say("unconfirmed") * (seat in view.unconfirmed)
        cells = (seat.day, words.duty(seat.duty), view.name(seat.person), view.name(before), state)
        rows.append((cells, state and "changed"))
    for day, duty, person in sorted(view.dropped):
        rows.append(((day, words.duty(duty), "", view.name(person), words.say("dropped")), "changed"))
    legend = "Duties that have changed hands since publication." if rows else "Nothing has changed since publication."
    texts = dict.fromkeys((words.say("Duty"), words.say("Now"), words.say("Before"), words.say("State")), "")
    book.table(words.say("Changes"), words.say(legend), {words.say("Date"): "date", **texts}, rows)


def _breaches(book: StyledWorkbook, view: ExportView, breaches: Sequence[Breach]) -> None:
    rows: Rows = []
    words = view.words
    for one in sorted(breaches, key=lambda breach: (breach.level == "prefer", breach.place.first)):
        place, level = one.place, words.say(_LEVELS[one.level])
        cells = (place.first, level, words.rule(place.rule), view.name(place.person), words.finding(one.text))
        rows.append((cells, "open" * (one.level != "prefer")))
    broken = sum(breach.level != "prefer" for breach in breaches)
    counts = {"broken": broken or words.say("none"), "unmet": len(rows) - broken or words.say("none")}
    legend = words.say("Open duties and broken rules: {broken}. Preferences not met: {unmet}.", **counts)
    texts = dict.fromkeys((words.say("Level"), words.say("Rule"), words.say("Person"), words.say("What")), "")
    book.table(words.say("Breaches"), legend, {words.say("From"): "date", **texts}, rows)


def _fairness(book: StyledWorkbook, view: ExportView, ledger: Sequence[LedgerLine]) -> None:
    words = view.words
    columns = dict.fromkeys((words.say("Person"), words.say("Counter"), words.say("Duty")), "")
    columns |= dict.fromkeys((words.say("Share"), words.say("Count")), "figure")
    columns |= dict.fromkeys((words.say("Correction"), words.say("Balance")), "signed")
    rows: Rows = [((view.name(line.person), line.counter, words.duty(line.duty), *line[3:]), "") for line in ledger]
    legend = "The ledger of the published periods. A balance above 0 is more than one's share."
    book.table(words.say("Fairness"), words.say(legend), columns, rows)


def _hours(book: StyledWorkbook, view: ExportView, months: Mapping[date, Sequence[PersonHours]]) -> None:
    words = view.words
    columns = {words.say("Person"): "", words.say("Month"): "month"}
    columns |= dict.fromkeys((words.say("Duties"), words.say("In part")), "centre")
    figures = words.say("Hours"), words.say("Night"), words.say("Weekend"), words.say("Holiday"), words.say("Stood in")
    rows: Rows = [
        ((view.name(x.person), month, x.duties, x.part_duties, x.total, x.night, x.weekend, x.holiday, x.stood_in), "")
        for month, people in months.items()
        for x in people
        if x.duties
    ]
    legend = 'Elapsed hours, in the month in which a duty starts. "Stood in" is among them.'
    book.table(words.say("Hours"), words.say(legend), columns | dict.fromkeys(figures, "figure"), rows)


class EditableSheets:
    """Writes the sheets that an import can read back."""

    def __init__(self, book: StyledWorkbook, view: ExportView, reading: ReadingSettings) -> None:
        self._book, self._view, self._words = book, view, view.words
        self._cells = ReadableCells(view, reading)
        self._shade = {day: "off" * view.department.calendar.is_off(day) for day in view.days}
        shaded, starred = view.words.say("Shaded: weekend or holiday."), view.words.say("Changed since publication.")
        self._legend = f"{shaded}   * {starred}"

    def by_day(self, name: str, duties: Sequence[str]) -> None:
        book, view = self._book, self._view
        heads = [self._cells.duty(duty, "") for duty in duties]
        texts = {
            slot: "\n".join(self._cells.holder(seat.person, self._marks(seat)) for seat in seats)
            for slot, seats in view.by_slot.items()
        }
        notes = {day: "\n".join(self._notes(day, duties)) for day in view.days}
        widths = [
            width_of([head, *(texts.get((day, duty), "") for day in view.days)], 13)
            for duty, head in zip(duties, heads, strict=True)
        ]
        sheet = book.sheet(name, self._legend, [16, *widths, width_of(notes.values(), 8)])
        book.heading(sheet, [self._words.say("Date"), *heads, self._words.say("Notes")])
        for row, day in enumerate(view.days, HEADER_ROW + 1):
            cells = [view.by_slot.get((day, duty), ()) for duty in duties]
            book.put(sheet, row, 0, day, f"cell date {self._shade[day]}")
            for column, (duty, seats) in enumerate(zip(duties, cells, strict=True), 1):
                style = "open" if self._lacks(day, duty) else self._style(day, seats)
                book.put(sheet, row, column, texts.get((day, duty), ""), f"cell text {style}")
            book.put(sheet, row, len(duties) + 1, notes[day], f"cell quiet {self._shade[day]}")
            set_lines(sheet, row, max([1 + notes[day].count("\n"), *map(len, cells)]))
        if len(view.days) > 45:  # each month starts a page
            sheet.set_h_pagebreaks([row for row, day in enumerate(view.days[1:], HEADER_ROW + 2) if day.day == 1])

    def _notes(self, day: date, duties: Sequence[str]) -> Iterator[str]:
        """What a cell cannot say, if an import is to read it: that a workplace is short, or who has left it midway."""
        view, words = self._view, self._words
        yield from filter(None, [day_note(view.department, day, words)])
        for place in filter(view.department.is_workplace, duties):
            for lack in self._lacks(day, place):
                yield words.say("! {workplace} is short: {lack}", workplace=place, lack=lack)
            for one in view.earlier.get((day, place), ()):
                yield f"{words.duty(place)}: {view.name(one.person)} {words(one.remark)}"

    def _lacks(self, day: date, workplace: str) -> list[str]:
        count = self._view.work.headcounts.get(Slot(day, workplace))
        return shortfalls(count) if count else []

    def by_person(self) -> None:
        book, view, words, top = self._book, self._view, self._words, HEADER_ROW + 1
        names = {person: self._cells.holder(person, "") for person in view.by_person}
        name_width, day_width = width_of(names.values(), 16), self._day_width()
        widths = [name_width, *[day_width] * len(view.days), 7]
        sheet = book.sheet(words.say("By person"), self._legend, widths, header_row=top)
        for column, day in [(0, None), *enumerate(view.days, 1), (len(view.days) + 1, None)]:
            head = "cell head small centre" + " head-off" * bool(day and self._shade[day]) if column else "cell head"
            book.put(sheet, top - 1, column, words.day(day, "%a") if day else "", head)
            book.put(sheet, top, column, day or words.say("Total" if column else "Name"), f"{head} short-date")
        for row, (person, seats) in enumerate(view.by_person.items(), top + 1):
            held = defaultdict(list)
            for seat in sorted(seats, key=view.start) if view.workplaces() else seats:
                held[seat.day].append(seat)
            book.put(sheet, row, 0, names[person], "cell text")
            for column, day in enumerate(view.days, 1):
                text, style = self._persons_day(person, day, held.get(day, ()))
                book.put(sheet, row, column, text, f"cell text small centre {style}")
            total = sum(not view.is_placement(seat.duty) for seat in seats)
            book.put(sheet, row, len(view.days) + 1, total, "cell centre")
            lines = (sum(1 + bool(seat.remark) for seat in cell) for cell in held.values())
            set_lines(sheet, row, max(lines, default=1))
        per_page = int((_PAGE_CHARACTERS - name_width - 7) / (day_width + 0.7))
        per_page = max(per_page // 7 * 7 if len(view.days) > per_page else per_page, 1)
        sheet.set_landscape()
        sheet.set_print_scale(_PRINT_SCALE)
        sheet.set_v_pagebreaks(list(range(1 + per_page, len(view.days) + 1, per_page)))

    def _day_width(self) -> float:
        """The least suits the English for a day without work, which is longer in other languages."""
        view, states = self._view, ["away", *["after call"] * bool(self._view.workplaces())]
        texts = [self._cells.duty(duty, "") for duty in view.department.duty]
        texts += [text for state in states if (text := self._cells.state(state)) != state]
        return max(6, max(map(len, texts)) * 0.75 + 1)

    def _persons_day(self, person: str, day: date, seats: Sequence[Seat]) -> tuple[str, str]:
        if not seats:
            after_call = "after call" * (self._view.work.attendance.get((person, day)) == "after call")
            state = "away" if (person, day) in self._view.away else after_call
            return state and self._cells.state(state), f"quiet {self._shade[day]}"
        quiet = "quiet" * all(self._view.is_placement(seat.duty) for seat in seats)
        text = "\n".join(self._cells.duty(seat.duty, self._marks(seat)) for seat in seats)
        return text, f"{quiet} {self._style(day, seats)}"

    def _style(self, day: date, seats: Sequence[Seat]) -> str:
        if seats and not seats[-1].person:
            return "open"
        return "changed" if any(seat.changed for seat in seats) else self._shade[day]

    def _marks(self, seat: Seat) -> str:
        return (f" ({self._words(seat.remark)})" if seat.remark else "") + "*" * seat.changed
