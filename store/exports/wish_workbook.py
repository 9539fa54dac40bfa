"""A blank request grid to hand out, with drop-downs, and with the leave that is already granted."""

import re
from collections.abc import Collection, Sequence
from datetime import date, datetime

from xlsxwriter.utility import xl_range_abs

from planner.domain import Period, Person
from planner.domain.tables import WishWord
from planner.indexing import ShiftIndex, Staff
from planner.model import Department, Situation
from store.exports.sheets import HEADER_ROW, Cell, StyledWorkbook, set_lines, width_of
from store.exports.view import day_note, span_in_words
from store.reading.values import PersonNames

_MEANINGS: dict[WishWord, str] = {"want": "I want a duty", "avoid": "please not", "away": "away"}
_STRONG: dict[WishWord, str] = {"strongly want": "I very much want a duty", "strongly avoid": "really not"}
_CHOICES = "Choices"


def wish_workbook(
    department: Department,
    period: Period,
    people: Sequence[Person],
    made: datetime,
    absent: Collection[tuple[str, date]] = (),
) -> bytes:
    """Days that events have made `absent` are only noted: written as leave, they would outlast a cancellation."""
    whose = f" of {people[0].name}" if len(people) == 1 else ""
    book = StyledWorkbook(f"{department.policy.name}: wishes{whose}", span_in_words(period), made)
    meanings = _MEANINGS | {
        word: said for word, said in _STRONG.items() if word in department.policy.requests.codes.values()
    }
    codes = {kind: _code(department, kind) for kind in meanings}
    legend = "; ".join(f"{codes[kind]} means {meaning}" for kind, meaning in meanings.items())
    heads = list(map(PersonNames(department.people).label, (person.id for person in people)))
    widths = [16, *(width_of([head], 14) for head in heads), 56 if whose else 16]
    sheet = book.sheet("Wishes", f"{legend}. A duty's name asks for that duty. Empty is no wish.", widths)
    book.heading(sheet, ["Date", *heads, "Notes"], heads)
    for row, day in enumerate(period.days, HEADER_ROW + 1):
        shade = "off" * department.calendar.is_off(day)
        leave = {r.person for r in department.requests.get(day, ()) if r.kind == "away"}
        book.put(sheet, row, 0, day, f"cell date {shade}")
        for column, person in enumerate(people, 1):
            away = person.id in leave
            book.put(sheet, row, column, codes["away"] if away else "", f"cell centre {'changed' if away else shade}")
        own = "leave granted" if people[0].id in leave else "already away" * ((people[0].id, day) in absent)
        note = ", ".join(filter(None, [day_note(department, day), whose and own]))
        book.put(sheet, row, len(people) + 1, note, f"cell quiet {shade}")
        set_lines(sheet, row, 1)
    coded = [*map(_as_typed, department.policy.requests.codes), *codes.values()]
    choices = [list(dict.fromkeys([*coded, *duties])) for duties in _duties_open_to(department, period, people)]
    for number, offered in enumerate(choices):
        source = f"={_CHOICES}!{xl_range_abs(number, 0, number, len(offered) - 1)}"
        rule = {"validate": "list", "source": source, "error_type": "warning", "error_message": "Pick from the list."}
        sheet.data_validation(HEADER_ROW + 1, number + 1, HEADER_ROW + len(period), number + 1, rule)
    book.hidden_sheet(_CHOICES, choices)
    return book.finished()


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
