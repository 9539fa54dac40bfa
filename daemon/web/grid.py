"""A period laid out as a table, by day or by person."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

from daemon.queries import rosters, workplaces
from daemon.queries.rosters.seats import Seat, dropped_of, seats_of
from daemon.results import RosterView
from daemon.web.context import RequestContext
from planner.analysis.day_work import DayWork
from planner.domain import Period, Slot, month_of

MOST_DAYS_SHOWN = 62


@dataclass(frozen=True)
class Grid:
    """The cells of the roster table, for both ways of showing it."""

    span: Period
    off: set[date]  # weekends and holidays
    duties: list[str]
    people: list[str]
    by_slot: dict[Slot, list[Seat]]
    by_person: dict[tuple[str, date], list[Seat]]  # the person "" has the open seats
    floats: dict[date, list[Seat]]
    totals: dict[str, int]  # of duties
    away: set[tuple[str, date]]
    dropped: dict[Slot, list[str]] = field(default_factory=dict)
    workplaces: frozenset[str] = frozenset()
    work: DayWork = field(default_factory=DayWork)


def shown_span(period: Period, day: date) -> Period:
    """A long period is shown a month at a time."""
    if len(period) <= MOST_DAYS_SHOWN:
        return period
    month = month_of(min(max(day, period.first), period.last))
    return Period(max(month.first, period.first), min(month.last, period.last))


def laid_out(context: RequestContext, view: RosterView, span: Period) -> Grid:
    department = view.department
    placements = {duty.name for duty in department.duties if duty.placement}
    by_slot = {slot: seats for slot, seats in seats_of(view).items() if slot.day in span}
    places = frozenset(slot.duty for slot in by_slot if department.is_workplace(slot.duty, slot.day))
    by_person, floats, totals = defaultdict(list), defaultdict(list), defaultdict[str, int](int)
    counted = set()
    for seat in (seat for seats in by_slot.values() for seat in seats):
        by_person[seat.person, seat.day].append(seat)
        if seat.duty in places:
            continue
        if seat.duty in placements:
            floats[seat.day].append(seat)
        elif not seat.missed and (not seat.person or (seat.day, seat.duty, seat.person) not in counted):
            counted.add((seat.day, seat.duty, seat.person))
            totals[seat.person] += 1
    duties = dict.fromkeys([*department.duty, *(slot.duty for slot in by_slot)])
    people = dict.fromkeys([*context.reader.staff_from(span.first), *(person for person, _ in by_person if person)])
    return Grid(
        span,
        set(filter(department.calendar.is_off, span.days)),
        [duty for duty in duties if duty not in placements | places],
        list(people),
        by_slot,
        {key: _in_turn(context, seats) for key, seats in by_person.items()} if places else dict(by_person),
        dict(floats),
        totals,
        set(rosters.days_away(context.snapshot, span)),
        dropped_of(view),
        places,
        workplaces.day_work(context.snapshot, span, draft=view.draft) if department.workplaces else DayWork(),
    )


def _in_turn(context: RequestContext, seats: list[Seat]) -> list[Seat]:
    return sorted(seats, key=lambda seat: seat.times(context.snapshot) or ())
