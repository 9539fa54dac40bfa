"""A blank request grid to hand out, with drop-downs, and with the leave that is already granted."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date, datetime

from xlsxwriter.utility import xl_range_abs

from planner.domain import Period, Person
from planner.domain.tables import WishWord
from planner.indexing import ShiftIndex, Staff
from planner.model import Department, Situation
from store.exports.sheets import HEADER_ROW, Cell, StyledWorkbook, set_lines, width_of
from store.exports.view import day_note, span_in_words
from store.exports.wording import ExportWording
from store.language.labels import with_name
from store.reading import ReadingSettings, Unreadable, tidy
from store.reading.grids.wishes import CHOICES, KEEP, OWN_NOTES, WishCodes
from store.reading.values import PersonNames

_MEANINGS: dict[WishWord, str] = {
    "want": "{code} means I want a duty",
    "avoid": "{code} means please not",
    "away": "{code} means away",
    "strongly want": "{code} means I very much want a duty",
    "strongly avoid": "{code} means really not",
}
_ALWAYS_OFFERED = ("want", "avoid", "away")


def wish_workbook(
    department: Department,
    period: Period,
    people: Sequence[Person],
    made: datetime,
    absent: Collection[tuple[str, date]] = (),
    *,
    language: str = "",
    reading: ReadingSettings | None = None,
) -> bytes:
    """Days that events have made `absent` are only noted: written as leave, they would outlast a cancellation."""
    whose = people[0] if len(people) == 1 else None
    words = ExportWording(department, language, whose.id if whose else "")
    title = "{department}: wishes of {name}" if whose else "{department}: wishes"
    names = {"department": department.policy.name, "name": whose.name if whose else ""}
    book = StyledWorkbook(words.say(title, **names), span_in_words(period, words), made, words)
    offered_kinds = (*_ALWAYS_OFFERED, *department.policy.requests.codes.values())
    codes = {kind: _code(department, kind) for kind in _MEANINGS if kind in offered_kinds}
    meanings = "; ".join(words.say(_MEANINGS[kind], code=str(code)) for kind, code in codes.items())
    legend = words.say("{meanings}. A duty's name asks for that duty. Empty is no wish.", meanings=meanings)
    heads = list(map(PersonNames(department.people).label, (person.id for person in people)))
    widths = [16, *(width_of([head], 14) for head in heads), 56 if whose else 16]
    sheet = book.sheet(words.say("Wishes"), legend, widths)
    notes = [words.say("Notes")]
    book.heading(sheet, [words.say("Date"), *heads, *notes], heads)
    granted, already_away = words.say("leave granted"), words.say("already away")
    for row, day in enumerate(period.days, HEADER_ROW + 1):
        shade = "off" * department.calendar.is_off(day)
        leave = {r.person for r in department.requests.get(day, ()) if r.kind == "away"}
        book.put(sheet, row, 0, day, f"cell date {shade}")
        for column, person in enumerate(people, 1):
            away = person.id in leave
            book.put(sheet, row, column, codes["away"] if away else "", f"cell centre {'changed' if away else shade}")
        own = granted if people[0].id in leave else already_away * ((people[0].id, day) in absent)
        note = ", ".join(filter(None, [day_note(department, day, words), own if whose else ""]))
        book.put(sheet, row, len(people) + 1, note, f"cell quiet {shade}")
        notes.append(note)
        set_lines(sheet, row, 1)
    coded = [*map(_as_typed, department.policy.requests.codes), *codes.values()]
    cells = WishCodes(department, reading or ReadingSettings())
    labels = {duty: _readable_label(cells, duty, words.duty(duty)) for duty in department.duty}
    open_to = _duties_open_to(department, period, people)
    choices = [list(dict.fromkeys([*coded, *(labels[duty] for duty in duties)])) for duties in open_to]
    advice = words.say("Pick from the list.")
    for number, offered in enumerate(choices):
        source = f"={CHOICES}!{xl_range_abs(number, 0, number, len(offered) - 1)}"
        rule = {"validate": "list", "source": source, "error_type": "warning", "error_message": advice}
        sheet.data_validation(HEADER_ROW + 1, number + 1, HEADER_ROW + len(period), number + 1, rule)
    book.hidden_sheet(CHOICES, choices)
    book.hidden_sheet(OWN_NOTES, [[*dict.fromkeys(notes)]])
    return book.finished()


def _readable_label(cells: WishCodes, duty: str, label: str) -> str:
    """The label, unless a cell that holds it would be read as something else, such as a code or a tag."""
    for text in (label, with_name(label, duty)):
        with suppress(Unreadable):
            if text != KEEP and cells.meaning(tidy(text)) == (("want", duty),):
                return text
    return duty


def _code(department: Department, kind: WishWord) -> Cell:
    codes = department.policy.requests.codes
    return next((_as_typed(code) for code in codes if codes[code] == kind), kind)


def _as_typed(code: str) -> Cell:
    """A typed 3 is a number, and the drop-down must accept it."""
    return int(code) if re.fullmatch(r"0|[1-9][0-9]{0,8}", code) else code


def _duties_open_to(department: Department, period: Period, people: Sequence[Person]) -> list[list[str]]:
    situation = Situation(department, (period,))
    staff = Staff(situation, ShiftIndex(situation))
    masks = [[staff.duties_of(s) for s in p.stints if period.overlaps(Period(s.first, s.last))] for p in people]
    duties = [(number, duty.name) for number, duty in enumerate(department.duties) if not duty.placement]
    return [[name for number, name in duties if any(mask >> number & 1 for mask in own)] for own in masks]
