"""The sheets of the workbook that can be edited: the roster by day, and by person."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import cache

from store.exports.issue import Issue, Seat, day_note
from store.exports.sheets import HEADER_ROW, Book, set_lines, width_of
from store.reading.roster_lists import RosterWords
from store.reading.settings import ReadingSettings
from store.reading.text import Unreadable

_LEGEND = "Shaded: weekend or holiday.   * Changed since publication."
_PAGE_CHARACTERS, _PRINT_SCALE = 225, 60  # a landscape page at that scale


class Grids:
    def __init__(self, book: Book, issue: Issue, reading: ReadingSettings) -> None:
        self._book, self._issue, self._words = book, issue, RosterWords(issue.department, reading)
        self._shade = {day: "off" * issue.department.calendar.is_off(day) for day in issue.days}
        self._holder = cache(self._readable_name)

    def by_day(self, name: str, duties: Sequence[str]) -> None:
        book, issue = self._book, self._issue
        texts = {
            slot: "\n".join(self._holder(seat.person, _marks(seat)) for seat in seats)
            for slot, seats in issue.by_slot.items()
        }
        notes = {day: day_note(issue.department, day) for day in issue.days}
        widths = [width_of([duty, *(texts.get((day, duty), "") for day in issue.days)], 13) for duty in duties]
        sheet = book.sheet(name, _LEGEND, [16, *widths, width_of(notes.values(), 8)])
        book.heading(sheet, ["Date", *duties, "Notes"])
        for row, day in enumerate(issue.days, HEADER_ROW + 1):
            cells = [issue.by_slot.get((day, duty), ()) for duty in duties]
            book.put(sheet, row, 0, day, f"cell date {self._shade[day]}")
            for column, (duty, seats) in enumerate(zip(duties, cells, strict=True), 1):
                book.put(sheet, row, column, texts.get((day, duty), ""), f"cell text {self._style(day, seats)}")
            book.put(sheet, row, len(duties) + 1, notes[day], f"cell quiet {self._shade[day]}")
            set_lines(sheet, row, max([1, *map(len, cells)]))
        if len(issue.days) > 45:  # each month starts a page
            sheet.set_h_pagebreaks([row for row, day in enumerate(issue.days[1:], HEADER_ROW + 2) if day.day == 1])

    def by_person(self) -> None:
        book, issue, top = self._book, self._issue, HEADER_ROW + 1
        names = {person: self._holder(person, "") for person in issue.by_person}
        name_width, day_width = width_of(names.values(), 16), max(6, max(map(len, issue.department.duty)) * 0.75 + 1)
        sheet = book.sheet("By person", _LEGEND, [name_width, *[day_width] * len(issue.days), 7], header_row=top)
        for column, day in [(0, None), *enumerate(issue.days, 1), (len(issue.days) + 1, None)]:
            head = "cell head small centre" + " head-off" * bool(day and self._shade[day]) if column else "cell head"
            book.put(sheet, top - 1, column, f"{day:%a}" if day else "", head)
            book.put(sheet, top, column, day or ("Total" if column else "Name"), f"{head} short-date")
        for row, (person, seats) in enumerate(issue.by_person.items(), top + 1):
            held = defaultdict(list)
            for seat in seats:
                held[seat.day].append(seat)
            book.put(sheet, row, 0, names[person], "cell text")
            for column, day in enumerate(issue.days, 1):
                text, style = self._persons_day(person, day, held.get(day, ()))
                book.put(sheet, row, column, text, f"cell text small centre {style}")
            total = sum(not issue.is_placement(seat.duty) for seat in seats)
            book.put(sheet, row, len(issue.days) + 1, total, "cell centre")
            lines = (sum(1 + bool(seat.remark) for seat in cell) for cell in held.values())
            set_lines(sheet, row, max(lines, default=1))
        per_page = int((_PAGE_CHARACTERS - name_width - 7) / (day_width + 0.7))
        per_page = max(per_page // 7 * 7 if len(issue.days) > per_page else per_page, 1)
        sheet.set_landscape()
        sheet.set_print_scale(_PRINT_SCALE)
        sheet.set_v_pagebreaks(list(range(1 + per_page, len(issue.days) + 1, per_page)))

    def _persons_day(self, person: str, day: date, seats: Sequence[Seat]) -> tuple[str, str]:
        if not seats:
            return "away" * ((person, day) in self._issue.away), f"quiet {self._shade[day]}"
        quiet = "quiet" * all(self._issue.is_placement(seat.duty) for seat in seats)
        return "\n".join(seat.duty + _marks(seat) for seat in seats), f"{quiet} {self._style(day, seats)}"

    def _style(self, day: date, seats: Sequence[Seat]) -> str:
        if seats and not seats[-1].person:
            return "open"
        return "changed" if any(seat.changed for seat in seats) else self._shade[day]

    def _readable_name(self, person: str, marks: str) -> str:
        """The name, unless an import would take it for something else, as it would someone called "Open"."""
        name = self._issue.name(person)
        for text in (f"{name}{marks}", f"{name} ({person}){marks}") if person else ():
            with suppress(Unreadable):
                if self._words.people(text) == [person] and self._words.people(f"{text}\n{text}") == [person] * 2:
                    return text
        return f"{person or 'OPEN'}{marks}"


def _marks(seat: Seat) -> str:
    return (f" ({seat.remark})" if seat.remark else "") + "*" * seat.changed
