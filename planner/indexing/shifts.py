"""The days and duties of a situation, numbered as cells: which exist, when they run and how many they need."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from datetime import date, datetime
from functools import cache, cached_property, lru_cache, partial
from typing import NamedTuple
from zoneinfo import ZoneInfo

from planner.domain import CROWD_AWAY, DAY, ISO_DATE, CoverRow, Message, Period, Slot, joined
from planner.domain.department import BaseSituation
from planner.domain.duties import WORKPLACE, Duty, chosen
from planner.domain.edits import Begun, Definitions
from planner.domain.edits.definitions import wall_time
from planner.domain.tables import Demand, WantedRow
from planner.indexing.bitsets import bits, mask_of, mask_or
from planner.indexing.memo import Memo
from planner.wording import labelled

LONGEST_DUTY_DAYS = 4

_ANY_DUTY = Message("wish.any-duty", "a duty")


def minute_of(moment: datetime) -> int:
    return int(moment.timestamp() // 60)


class _Era(NamedTuple):
    """The cells that one set of definitions holds for, and the numbers of their days."""

    definitions: Definitions
    cells: Container[int]
    days: Sequence[int]


class Session(NamedTuple):
    """Workplaces that run at one moment. Where a day has several, each is named by the time at which it starts."""

    day: int
    cells: int
    name: str


class ShiftIndex:
    """Numbers each duty on each day as a cell, and answers questions about cells with bitsets.

    Days are numbered from the first that any rule can see. Times are minutes since 1970, in UTC.
    """

    def __init__(self, situation: BaseSituation) -> None:
        self.department = department = situation.department
        self.periods = situation.periods
        self.horizon = situation.span.widened(department.reach_days)
        self.days, self.duties = self.horizon.days, department.duties
        self.width = len(self.duties)
        self.day_number = {day: t for t, day in enumerate(self.days)}
        self.duty_number = {duty.name: d for d, duty in enumerate(self.duties)}
        self.published = (*situation.periods, *situation.neighbours)
        before = [assignment.day for assignment in department.previous.assignments]
        known = [*self.published, *([Period(min(before), max(before))] if before else [])]
        self.known = [any(day in period for period in known) for day in self.days]
        self.active = mask_or(self.during(period) for period in self.periods)
        self.people_away = [0] * len(self.days)  # filled in by the staff, for days chosen as "4 away"
        self._fitting: dict[str, list[int]] = {}
        self._duty_masks: dict[tuple[str, ...], int] = {}
        self._sessions: dict[tuple[str, ...], list[Session]] = {}
        self._minutes: dict[tuple[int, int], int] = {}
        self.memo = Memo()

    @classmethod
    def of(cls, situation: BaseSituation, also: tuple[date, ...] = ()) -> "ShiftIndex":
        """The one that situations with this department and these periods share. `also` is as for `take_in`."""

        def make() -> ShiftIndex:
            table = cls(situation)
            table.take_in(also)
            return table

        department, key = situation.department, (tuple(situation.periods), tuple(situation.neighbours), also)
        return make() if department.counts_people_away else department.kept(key, make)

    def fitting(self, days: str) -> list[int]:
        """The numbers of the days that an expression chooses."""
        if days not in self._fitting:
            fits, crowd = self.department.calendar.fits, CROWD_AWAY.search(days)
            away = self.people_away if crowd else [0] * len(self.days)
            self._fitting[days] = [t for t, day in enumerate(self.days) if fits(days, day, away[t])]
        return self._fitting[days]

    @cached_property
    def weekends(self) -> list[tuple[int, int]]:
        """The first and last day of each."""
        days = mask_of(self.fitting("weekend"))
        return list(zip(bits(days & ~(days << 1)), bits(days & ~(days >> 1)), strict=True))

    def duty_mask(self, duties: Sequence[str]) -> int:
        """The chosen duties as the cells of day 0."""
        key = tuple(duties)
        if key not in self._duty_masks:
            self._duty_masks[key] = mask_of(self.duty_number[duty.name] for duty in chosen(self.duties, duties))
        return self._duty_masks[key]

    def spread(self, duty_mask: int, days: Iterable[int]) -> int:
        return duty_mask * mask_of(t * self.width for t in days)

    @cached_property
    def _every_day(self) -> int:
        return self.spread(1, range(len(self.days)))

    def always(self, duty_mask: int) -> int:
        return duty_mask * self._every_day

    def cells(self, duties: Sequence[str], days: str = "all") -> int:
        duty_mask = self.duty_mask(duties)
        return self.always(duty_mask) if days == "all" else self.spread(duty_mask, self.fitting(days))

    def on(self, t: int, duties: Sequence[str]) -> int:
        return self.duty_mask(duties) << t * self.width if 0 <= t < len(self.days) else 0

    def between(self, first: int, last: int) -> int:
        first, last = max(first, 0), min(last, len(self.days) - 1)
        return (1 << (last - first + 1) * self.width) - 1 << first * self.width if first <= last else 0

    def numbers(self, period: Period) -> tuple[int, int]:
        """The first and last day, as far as they lie within the horizon."""
        first, last = ((day - self.horizon.first).days for day in (period.first, period.last))
        return max(first, 0), min(last, len(self.days) - 1)

    def during(self, period: Period) -> int:
        return self.between(*self.numbers(period))

    @cached_property
    def active_days(self) -> list[int]:
        return [self.day_number[day] for period in self.periods for day in period.days]

    def take_in(self, days: Iterable[date]) -> None:
        """The rules are to make their terms for these days too. It comes before anything else is asked."""
        if numbers := {self.day_number[day] for day in days}:
            self.active_days = sorted({*self.active_days, *numbers})
            self.active |= mask_or(self.between(t, t) for t in numbers)

    def is_known(self, t: int) -> bool:
        return 0 <= t < len(self.days) and self.known[t]

    def cell(self, day: date, duty: str) -> int | None:
        t, d = self.day_number.get(day), self.duty_number.get(duty)
        return None if t is None or d is None else t * self.width + d

    @cached_property
    def slots(self) -> list[Slot]:
        """By cell."""
        return [Slot(day, duty.name) for day in self.days for duty in self.duties]

    def slot(self, cell: int) -> Slot:
        t, d = divmod(cell, self.width)
        return Slot(self.days[t], self.duties[d].name)

    def duty_of(self, cell: int) -> Duty:
        return self.duties[cell % self.width]

    def named(self, cells: int) -> str:
        """Some cells of one day, as a wish names them."""
        names = tuple(self.slot(cell).duty for cell in bits(cells))
        is_any = len(names) != 1 and set(names) in (set(), {duty.name for duty in chosen(self.duties, ["any"])})
        return _ANY_DUTY if is_any else _one_of(names)

    def minute(self, t: int, wall_minutes: int = 0) -> int:
        if (t, wall_minutes) not in self._minutes:
            self._minutes[t, wall_minutes] = minute_of(self.department.moment(self.days[t], wall_minutes))
        return self._minutes[t, wall_minutes]

    def _minute_in(self, zone: ZoneInfo, t: int, wall_minutes: int) -> int:
        return minute_of(wall_time(zone, self.days[t], wall_minutes))

    def begun(self, begun: Begun) -> int:
        cells = (self.cell(*slot) for slot in begun.slots)
        return self.during(Period(date.min, begun.before - DAY)) | mask_of(cell for cell in cells if cell is not None)

    @cached_property
    def _eras(self) -> list[_Era]:
        """Every cell is in one: that of the definitions under which it began, or else that of today's."""
        earlier = [(old.definitions, self.begun(old.begun)) for old in self.department.lineage.superseded]
        if not earlier:
            return [_Era(self.department.definitions, range(len(self.days) * self.width), range(len(self.days)))]
        left, eras = self.during(self.horizon), []
        for definitions, mask in [*earlier, (self.department.definitions, left)]:
            if cells := set(bits(mask & left)):
                eras.append(_Era(definitions, cells, sorted({cell // self.width for cell in cells})))
            left &= ~mask
        return eras

    def _chosen(self, era: _Era, days: str, duty: str) -> list[int]:
        """The duty's cells in the era, on the days that an expression chooses."""
        if ISO_DATE.fullmatch(days):  # a table may have a row for every day of a year
            numbers = [t] if (t := self.day_number.get(date.fromisoformat(days))) is not None else []
        elif era.definitions is self.department.definitions:
            numbers = self.fitting(days)
        else:
            numbers = [t for t in era.days if era.definitions.calendar.fits(days, self.days[t], self.people_away[t])]
        d = self.duty_number.get(duty)
        return [] if d is None else [cell for t in numbers if (cell := t * self.width + d) in era.cells]

    @cached_property
    def times(self) -> dict[int, tuple[int, int]]:
        """Start and end of every cell on which the duty runs."""
        times: dict[int, tuple[int, int]] = {}
        for era in self._eras:
            minute = cache(partial(self._minute_in, era.definitions.zone))
            for duty in era.definitions.duties:
                for days, hours in reversed(duty.setting.time.items()):
                    for cell in self._chosen(era, days, duty.name):
                        times[cell] = minute(cell // self.width, hours.start), minute(cell // self.width, hours.end)
        return dict(sorted(times.items()))

    @cached_property
    def running(self) -> int:
        return mask_of(self.times)

    @cached_property
    def staffed(self) -> int:
        """The cells on which a duty runs and takes anyone."""
        return mask_of(cell for cell, row in self.demand.items() if row.most != 0)

    @cached_property
    def placements(self) -> int:
        return self.always(mask_of(d for d, duty in enumerate(self.duties) if duty.placement))

    @cached_property
    def workplaces(self) -> int:
        """They are among the `placements`."""
        return self.always(mask_of(d for d, duty in enumerate(self.duties) if duty.workplace))

    @cached_property
    def reserves(self) -> int:
        return self.always(mask_of(d for d, duty in enumerate(self.duties) if duty.reserve))

    @cached_property
    def backed_up(self) -> int:
        """The duties that some reserve is for, at any time."""
        reserves = self.department.reserves
        return self.always(mask_of(d for d, duty in enumerate(self.duties) if any(r.backs_up(duty) for r in reserves)))

    @cached_property
    def by_start(self) -> list[tuple[int, int, int]]:
        return sorted((start, end, cell) for cell, (start, end) in self.times.items())

    def starting(self, start: int, end: int) -> list[tuple[int, int, int]]:
        return self.by_start[bisect_left(self.by_start, (start,)) : bisect_left(self.by_start, (end,))]

    def overlapping(self, start: int, end: int) -> int:
        return mask_of(cell for _, ends, cell in self.starting(start - LONGEST_DUTY_DAYS * 1440, end) if ends > start)

    def simultaneous(self, cells: int) -> list[int]:
        """The largest sets of these cells that all run at one moment."""
        starts = sorted({self.times[cell][0] for cell in bits(cells & self.running)})
        sets = [self.overlapping(start, start + 1) & cells for start in starts]
        return [now for now, later in zip(sets, [*sets[1:], 0], strict=False) if now & ~later]

    def sessions(self, duties: Sequence[str] = (WORKPLACE,), days: str = "all") -> list[Session]:
        """Those of the chosen workplaces."""
        if (key := (*duties, days)) not in self._sessions:
            found = self.simultaneous(self.cells(duties, days) & self.workplaces)
            numbers = [(cells.bit_length() - 1) // self.width for cells in found]
            self._sessions[key] = [
                Session(t, cells, self._last_start(cells) if numbers.count(t) > 1 else "")
                for t, cells in zip(numbers, found, strict=True)
            ]
        return self._sessions[key]

    def _last_start(self, cells: int) -> str:
        start = max(self.times[cell][0] for cell in bits(cells))
        return f"{datetime.fromtimestamp(60 * start, self.department.zone):%H:%M}"

    def counted_minutes(self, cell: int) -> int:
        start, end = self.times.get(cell, (0, 0))
        return self._fixed_minutes.get(cell, end - start)

    @cached_property
    def _fixed_minutes(self) -> dict[int, int]:
        return {
            cell: round(duty.setting.hours * 60)
            for era in self._eras
            for duty in era.definitions.duties
            if duty.setting.hours is not None
            for cell in self._chosen(era, "all", duty.name)
        }

    @cached_property
    def by_length(self) -> dict[int, int]:
        """The cells of each length in minutes."""
        lengths: defaultdict[int, list[int]] = defaultdict(list)
        for cell in range(len(self.days) * self.width):
            lengths[self.counted_minutes(cell)].append(cell)
        return {minutes: mask_of(cells) for minutes, cells in lengths.items() if minutes}

    @cached_property
    def demand(self) -> dict[int, Demand]:
        """For every cell on which a duty runs. The first row of cover.csv that fits outranks `needs`."""
        demand: dict[int, Demand] = {}
        for era in self._eras:
            duties = era.definitions.duties
            named = {word: chosen(duties, [word]) for word in {row.duty for row in era.definitions.cover}}
            for duty in duties:
                demand |= self._demand_by_settings(era, duty)
            for row in reversed(era.definitions.cover):
                for duty in named[row.duty]:
                    demand |= dict.fromkeys(self._chosen(era, row.days, duty.name), row)
        return {cell: demand[cell] for cell in self.times}

    def _demand_by_settings(self, era: _Era, duty: Duty) -> dict[int, Demand]:
        def by_cell(by_day: Iterable[tuple[str, int | None]]) -> Iterable[tuple[int, tuple[str, int | None]]]:
            return {cell: one for one in reversed([*by_day]) for cell in self._chosen(era, one[0], duty.name)}.items()

        setting, row = duty.setting, cache(partial(CoverRow, duty.name))
        needs = [("all", None)] if setting.placement else [*setting.needs.items(), ("all", 0)]
        rows: dict[int, Demand] = {cell: row(days, n or 0, n) for cell, (days, n) in by_cell(needs)}
        for cell, (_, wanted) in by_cell(setting.wanted.items()):
            name, days, least, most = rows[cell][:4]
            most = None if most is None else max(most, wanted or 0)
            rows[cell] = WantedRow(name, days, least, most, 1, 1, wanted or 0)
        for cell, (_, most) in by_cell(setting.most.items()):
            rows[cell] = rows[cell]._replace(most=None if most is None else max(most, rows[cell].least))
        return rows


@lru_cache(maxsize=1024)
def _one_of(duties: tuple[str, ...]) -> str:
    return joined(map(labelled, duties), " or ")
