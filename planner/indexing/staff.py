"""The people of a situation, numbered: what each may take, when each is away, and what each wishes."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple

from planner.domain import DAY, Absence, Columns, Period, Person, Request, Roster, Seat, Stint, matches, words
from planner.domain.department import BaseSituation
from planner.domain.fields import People
from planner.domain.seats import split_seats
from planner.indexing.bitsets import bits, mask_of, mask_or
from planner.indexing.memo import Memo, memoised
from planner.indexing.shifts import ShiftIndex, minute_of


class Wish(NamedTuple):
    """A person's wish for or against some cells of one day."""

    day: int
    cells: int
    wanted: bool
    weight: float


class Staff:
    """Numbers the people, and says of each what they may take and wish, as sets of cells, and when they are away."""

    def __init__(self, situation: BaseSituation, table: ShiftIndex) -> None:
        self.table, department = table, situation.department
        gone = tuple(sorted(situation.roster.people.difference(department.person)))
        self.memo = table.memo.of(("staff", gone), Memo)  # for what depends on neither the roster nor the facts
        self.people = (*department.people, *(Person(name, name, stints=()) for name in gone))
        # These two are sets of days.
        self.away = self.leave.copy()  # for any reason
        self.excused = self.leave.copy()  # the days that lower a share
        self.told_away = [0] * len(self.people)  # the cells that absences bar
        self.told_not = [0] * len(self.people)  # the cells that restrictions and declines bar
        self.overlapped = [0] * len(self.people)  # those of `told_away` that the absence itself runs into
        self._matching = self.memo.of("matching", dict[tuple[str, int], frozenset[int]])
        self._grouped = self.memo.of("grouped", dict[tuple[str, int], dict[str, frozenset[int]]])
        self.indefinite = [0] * len(self.people)  # the cells that come too late for someone who is away with no end
        self._apply(situation)
        crowds = Counter(t for days in self.away for t in bits(days))
        table.people_away = [crowds[t] for t in range(len(table.days))]

    @memoised
    def number(self) -> dict[str, int]:
        return {person.id: p for p, person in enumerate(self.people)}

    @memoised
    def everyone(self) -> frozenset[int]:
        return frozenset(range(len(self.people)))

    @memoised
    def requests(self) -> dict[int, list[tuple[int, Request]]]:
        """By person, with the numbers of their days."""
        found: dict[int, list[tuple[int, Request]]] = {p: [] for p in range(len(self.people))}
        for t, day in enumerate(self.table.days):
            for request in self.table.department.requests.get(day, ()):
                if request.person in self.number:
                    found[self.number[request.person]].append((t, request))
        return found

    @memoised
    def employed(self) -> list[int]:
        """For each person, a set of days."""
        return [mask_or(self._days_of(stint) for stint in person.stints) for person in self.people]

    @memoised
    def leave(self) -> list[int]:
        """For each person, the days away in the request grids."""
        return [mask_of(t for t, request in own if request.kind == "away") for own in self.requests.values()]

    @memoised
    def _turns(self) -> list[int]:
        stints = [stint for person in self.people for stint in person.stints]
        return sorted({n for stint in stints for n in (stint.first.toordinal(), stint.last.toordinal() + 1)})

    def _days_of(self, stint: Stint) -> int:
        first, last = self.table.numbers(Period(stint.first, stint.last))
        return (1 << last - first + 1) - 1 << first if first <= last else 0

    def _apply(self, situation: BaseSituation) -> None:
        table, department = self.table, situation.department
        split = [s for s in split_seats(department.times, situation.roster) if not department.is_workplace(s.duty)]
        for absence in situation.facts.absences:
            if (p := self.number.get(absence.person)) is None:
                continue
            start, end = minute_of(absence.start), minute_of(absence.end)
            # A part of a day counts as a day away if it takes in noon.
            days = [t for t in range(len(table.days)) if start <= table.minute(t, 720) < end]
            self.away[p] |= mask_of(days)
            self.excused[p] |= mask_of(t for t in days if not absence.ill or table.days[t] >= absence.planned_from)
            overlapped, widened = table.overlapping(start, end), self._days_before(days)
            if absence.told and absence.told > absence.start - DAY * 2:
                told = minute_of(absence.told)
                widened &= ~mask_of(cell for cell in bits(widened & table.running) if table.times[cell][0] < told)
                overlapped &= ~mask_of(self._worked_already(absence, overlapped, situation.roster))
            overlapped &= ~mask_of(self._in_other_parts(absence, split))
            self.overlapped[p] |= overlapped
            self.told_away[p] |= overlapped | widened
        for call in (one for one in situation.facts.call_ins if one.owed_by in self.number):
            t = table.day_number.get(call.duty.day)  # the duty is owed, so its day lowers no share
            self.excused[self.number[call.owed_by]] &= ~(0 if t is None else 1 << t)
        for person, since in situation.facts.indefinite:
            if (p := self.number.get(person)) is not None:
                self.indefinite[p] |= mask_of(cell for cell, (_, end) in table.times.items() if end > minute_of(since))
        for ban in situation.facts.restrictions:
            if (p := self.number.get(ban.person)) is not None:
                during = table.overlapping(minute_of(ban.start), minute_of(ban.end))
                self.told_not[p] |= during & table.cells([ban.duty])
        for day, duty, person in situation.facts.declined:
            if (cell := table.cell(day, duty)) is not None and person in department.person:
                self.told_not[self.number[person]] |= 1 << cell

    def _worked_already(self, absence: Absence, cells: int, roster: Roster) -> Iterator[int]:
        department = self.table.department
        for slot, cell in ((self.table.slot(cell), cell) for cell in bits(cells)):
            times, is_own = department.times(*slot), (*slot, absence.person) in roster.assignments
            if times and (is_own or times[0] < absence.start) and absence.leaves_worked(department.zone, *times):
                yield cell

    def _in_other_parts(self, absence: Absence, split: list[Seat]) -> Iterator[int]:
        """The cells that the person shares, where the absence falls in someone else's part."""
        for seat in (seat for seat in split if seat.stretches_of(absence.person)):
            own, cell = (one for one in seat.timeline if one.person == absence.person), self.table.cell(*seat.slot)
            if cell is not None and not any(one.overlaps(absence.start, absence.end) for one in own):
                yield cell

    def _days_before(self, days: list[int]) -> int:
        return mask_or(self.table.on(t - 1, self.table.department.policy.absence.bars_day_before) for t in days)

    def stints(self, p: int) -> list[Stint]:
        """Those within the horizon; for someone who has none there, the nearest, so that safety rules still apply."""
        return self._stints[p]

    @memoised
    def _stints(self) -> list[list[Stint]]:
        return [self._near(person.stints) for person in self.people]

    def _near(self, stints: Sequence[Stint]) -> list[Stint]:
        horizon = self.table.horizon
        near = [stint for stint in stints if stint.first <= horizon.last and horizon.first <= stint.last]
        return near or [stint for stint in stints if stint.last < horizon.first][-1:] or list(stints[:1]) or [Stint()]

    def matching(self, choice: People, day: date) -> frozenset[int]:
        key = repr(choice), self._era(day)
        if key not in self._matching:
            stints = enumerate(person.stint_on(day) for person in self.people)
            self._matching[key] = frozenset(p for p, stint in stints if stint and matches(choice, stint.columns))
        return self._matching[key]

    def grouped(self, column: str, day: date) -> dict[str, frozenset[int]]:
        """The people under each value that the column has on that day."""
        key = column, self._era(day)
        if key not in self._grouped:
            groups: defaultdict[str, set[int]] = defaultdict(set)
            for p, stint in enumerate(person.stint_on(day) for person in self.people):
                for value in words(stint.columns.get(column, "")) if stint else ():
                    groups[value].add(p)
            self._grouped[key] = {value: frozenset(people) for value, people in groups.items()}
        return self._grouped[key]

    def _era(self, day: date) -> int:
        """Days of one era have the same rows of people.csv in force."""
        return bisect_right(self._turns, day.toordinal())

    def duties_of(self, stint: Stint) -> int:
        """The duties that a row of people.csv qualifies for, as the cells of day 0."""
        key = "duties", *map(stint.columns.get, self._qualifying)
        return self.memo.of(key, lambda: self._duties_by(stint.columns))

    def _duties_by(self, columns: Columns) -> int:
        listed = {column: set(words(columns[column])) for column in self._qualifying if column in columns}

        def qualifies(d: int) -> bool:
            duty = self.table.duties[d]
            names = listed.get(duty.setting.listed_in)
            if names is None:
                return not duty.setting.placement and matches(duty.setting.who, columns)
            return (duty.name in names or any(map(duty.answers_to, names))) and matches(duty.setting.who, columns)

        return mask_of(filter(qualifies, range(self.table.width)))

    @memoised
    def _qualifying(self) -> list[str]:
        """The columns that decide who may take a duty."""
        return sorted({column for duty in self.table.duties for column in (duty.setting.listed_in, *duty.setting.who)})

    @memoised
    def qualified(self) -> list[int]:
        """The cells that each person is employed and qualified for."""
        table = self.table
        return [
            mask_or(
                table.always(self.duties_of(stint)) & table.during(Period(stint.first, stint.last))
                for stint in person.stints
                if self._days_of(stint)
            )
            for person in self.people
        ]

    @memoised
    def free_days(self) -> list[int]:
        """For each person, the days that are theirs by contract. They are no leave, and lower no share."""
        table, column = self.table, self.table.department.policy.absence.free_days

        def of(stint: Stint) -> int:
            kinds = words(stint.columns.get(column, "").lower())
            return mask_of(t for kind in kinds for t in table.fitting(kind)) & self._days_of(stint)

        return [mask_or(map(of, person.stints)) if column else 0 for person in self.people]

    @memoised
    def on_leave(self) -> list[int]:
        """The cells that the request grids, regular free days and the ideal schedule bar."""
        table = self.table
        touching = cache(lambda t: table.overlapping(table.minute(t), table.minute(t, 1440)))
        barred = [mask_or(map(touching, bits(days))) for days in self.free_days]
        overnight = table.department.policy.absence.leave_bars_night_before
        by_day: dict[int, int] = {}
        for p, requests in self.requests.items():
            for t in (t for t, request in requests if request.kind == "away"):
                if t not in by_day:
                    by_day[t] = table.between(t, t) | self._days_before([t])
                    by_day[t] |= touching(t) if overnight else 0
                barred[p] |= by_day[t]
        for t, duty, p in self.ideal:
            if duty.startswith("off:") or duty == "off":
                barred[p] |= table.on(t, [duty.partition(":")[2] or "any"])
        return barred

    @memoised
    def ideal(self) -> list[tuple[int, str, int]]:
        """Day, duty and person. A week with no rows in ideal.csv repeats the last week that has some."""
        weeks: defaultdict[date, list[tuple[int, str, int]]] = defaultdict(list)
        for day, duty, person in sorted(self.table.department.ideal):
            if person in self.number:
                weeks[day - DAY * day.weekday()].append((day.weekday(), duty, self.number[person]))
        rows = []
        for t in self.table.active_days if weeks else ():
            day = self.table.days[t]
            week = max((monday for monday in weeks if monday <= day), default=None)
            rows += [(t, duty, p) for weekday, duty, p in (weeks[week] if week else ()) if weekday == day.weekday()]
        return rows

    @cached_property
    def available(self) -> list[int]:
        """The cells that a plan may give to each person."""
        rows = [row & self.table.running & ~(self.absent(p) | self.told_not[p]) for p, row in enumerate(self.qualified)]
        return [0 if person.external else row for person, row in zip(self.people, rows, strict=True)]

    @cached_property
    def askable(self) -> list[int]:
        """Those that a repair may give, and for which the person may be on a list."""
        return [row & ~barred for row, barred in zip(self.available, self.indefinite, strict=True)]

    def absent(self, p: int) -> int:
        """The cells that leave or an absence bars."""
        return self.on_leave[p] | self.told_away[p]

    def not_expected(self, p: int) -> int:
        """The cells that no cycle or block asks of the person, who is away, restricted or not with the department."""
        table = self.table
        gone = (self.away[p] | ~self.employed[p]) & (1 << len(table.days)) - 1
        return self.absent(p) | self.told_not[p] | table.spread((1 << table.width) - 1, bits(gone))

    def expected(self, p: int, first: int, last: int, unless_away: int | None) -> bool:
        """Whether a minimum applies to these days: the person is ours throughout, and not away too much of them."""
        days = (1 << last - first + 1) - 1 << first
        limit = last - first + 1 if unless_away is None else unless_away
        away = (self.away[p] & days).bit_count()
        return not self.people[p].external and not days & ~self.employed[p] and away < limit

    @memoised
    def voided(self) -> list[tuple[int, Period]]:
        """Whose wishes are ignored, and in which period, for marking too many days "please not"."""
        limit, voided = self.table.department.policy.requests.void_above, []
        for period in self.table.periods if limit else ():
            first, last = self.table.numbers(period)
            for p, requests in sorted(self.requests.items()):
                away, avoided = (
                    {t for t, request in requests if first <= t <= last and request.kind == kind}
                    for kind in ("away", "avoid")
                )
                if len(avoided) > (limit or 0) * (len(period) - len(away)):
                    voided.append((p, period))
        return voided

    @memoised
    def wishes(self) -> list[list[Wish]]:
        table, active = self.table, set(self.table.active_days)
        wishes: list[list[Wish]] = [[] for _ in self.people]
        for p, requests in self.requests.items():
            void = [period for who, period in self.voided if who == p]
            wishes[p] = [
                Wish(t, table.on(t, [request.duty or "any"]), request.kind == "want", request.weight)
                for t, request in requests
                if request.kind != "away" and t in active and not any(table.days[t] in period for period in void)
            ]
        return wishes

    def wished(self, p: int, *, wanted: bool) -> int:
        own = (wish.cells for wish in self.wishes[p] if wish.wanted == wanted)
        return self.memo.of(("wished", p, wanted), lambda: mask_or(own))
