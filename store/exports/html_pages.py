"""Pages that need no server: the roster, the wall plan, and the call sheet to print for when there is none."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from planner.domain import DAY, Assignment, Period, Slot
from replanner.results import Advice, SubstituteLists
from store.exports.view import ExportView, Seat, day_note, span_in_words
from store.exports.wall.fitting import fitted
from store.exports.wall.sheets import WallPlan, weeks
from store.exports.wall.table import Sheet
from store.language import with_filters

CALL_SHEET_DAYS = 7
SUBSTITUTES_TO_CALL = 4


class CallSheetRow(NamedTuple):
    """One duty of one day on the call sheet."""

    duty: str
    hours: str
    seats: Sequence[Seat]
    substitutes: Sequence[str]


def roster_page(view: ExportView) -> bytes:
    floats: dict[date, list[Seat]] = {day: [] for day in view.days}
    for seat in view.seats:
        floats[seat.day] += [seat] if view.department.is_float(seat.duty) else []
    labels = {day: view.words.day(day) for day in view.days}
    off_days = set(filter(view.department.calendar.is_off, view.days))
    floats = floats if any(floats.values()) else {}
    work = weeks(view, Period(view.days[0], view.days[-1]))
    return _page("roster.html", view, duties=view.duties(), floats=floats, label=labels, off_days=off_days, work=work)


def call_sheet_days(first: date) -> Period:
    """The seven days, and the one before them, whose night is still running at the 06:00 call."""
    return Period(first - DAY, first + DAY * (CALL_SHEET_DAYS - 1))


def call_sheet(
    view: ExportView, substitutes: SubstituteLists, first: date, advice: Mapping[Slot, Advice] | None = None
) -> bytes:
    department, duties, span = view.department, view.duties(), call_sheet_days(first)

    def matters(day: date, duty: str) -> bool:
        times = department.times(day, duty)
        return (day, duty) in view.by_slot and (day >= first or bool(times and times[1] > department.moment(first)))

    def row(slot: Slot) -> CallSheetRow:
        seats = [*view.earlier.get(slot, ()), *view.by_slot[slot]]
        return CallSheetRow(slot.duty, view.clock_hours(*slot), seats, substitutes.get(slot, ()))

    days = {day: [row(Slot(day, duty)) for duty in duties if matters(day, duty)] for day in span.days}
    phones = {person.id: person.phone for person in department.people}
    week = span_in_words(Period(first, span.last), view.words)
    work = [WallPlan(view, Period(first, span.last)).sheet("week")] if view.work.headcounts else []
    shown = {"days": days, "first": first, "week": week, "phones": phones, "work": work, "advice": advice or {}}
    return _page("call_sheet.html", view, **shown, most=SUBSTITUTES_TO_CALL)


def wall_sheet(sheet: Sheet, link: Callable[[Assignment], str] = lambda _: "") -> Markup:
    """To stand in a page that has static/wall.css. `link` gives the address of a seat, if it has one."""
    return Markup(_templates().get_template("wall_sheet.html").render(sheet=sheet, layout=fitted(sheet), link=link))


def wall_page(sheet: Sheet) -> bytes:
    return _templates().get_template("wall.html").render(sheet=sheet, drawn=wall_sheet(sheet)).encode()


def _page(template: str, view: ExportView, **values: object) -> bytes:
    department = view.department
    calendar = {"is_off": department.calendar.is_off, "note": lambda day: day_note(department, day, view.words)}
    return (
        _templates()
        .get_template(template)
        .render(view=view, **view.words.for_templates(), **calendar, **values)
        .encode()
    )


@cache
def _templates() -> Environment:
    loader = FileSystemLoader([Path(__file__).with_name(name) for name in ("templates", "static")])
    return with_filters(
        Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    )
