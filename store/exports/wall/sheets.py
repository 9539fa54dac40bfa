"""What each sheet of the wall plan shows. None says why someone is away, or names a rule."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Literal, get_args

from planner.domain import DAY, Assignment, Period, Slot, month_of
from store.exports.view import ExportView, Seat, day_note, shortfalls, span_in_words
from store.exports.wall.abbreviations import brief_names, duty_codes
from store.exports.wall.table import Cell, Entry, Row, Sheet

Kind = Literal["day", "week", "month", "people"]
KINDS: tuple[Kind, ...] = get_args(Kind)

_CHANGED = Entry("*", "changed"), Entry("underlined", "underlined")
_SHORT = Entry("! 3 of 4", "short"), "below its least, or its skill mix"
_HINT = Entry("5 wanted", "hint"), "enough, but fewer than wanted"
_STATES = {
    "away": Entry("away", "away", brief="\N{MULTIPLICATION SIGN}"),
    "after call": Entry("after call", "after-call", brief="ac"),
    "free": Entry("free", "free", brief="\N{EN DASH}"),
}
_MOST_LINES_STACKED = 96  # of a month, one name below the other; more would not fit the page


def days_of(kind: Kind, day: date) -> Period:
    """Those on the sheet that has this day."""
    monday = day - DAY * day.weekday()
    return {"day": Period(day, day), "week": Period(monday, monday + DAY * 6)}.get(kind) or month_of(day)


def weeks(view: ExportView, span: Period) -> list[Sheet]:
    """The sheets of those weeks in which there are workplaces."""
    found = dict.fromkeys(days_of("week", day) for day, _ in view.work.headcounts if day in span)
    return [WallPlan(view, Period(max(one.first, span.first), min(one.last, span.last))).sheet("week") for one in found]


class WallPlan:
    """Makes the sheets for those of some days that have a roster, of which there must be one."""

    def __init__(self, view: ExportView, span: Period) -> None:
        self._view, self._work, self._department = view, view.work, view.department
        self._days = [day for day in view.days if day in span]
        self._brief = brief_names({person: view.name(person) for person in view.by_person})
        self._order = {person: n for n, person in enumerate(view.by_person)}

    def sheet(self, kind: Kind) -> Sheet:
        return self._month() if kind == "month" else self._people() if kind == "people" else self._workplaces(kind)

    def _month(self) -> Sheet:
        """Days down, and the duties across."""
        duties = self._in_use(self._view.duties())
        head = Row([Cell(), *(Cell((Entry(duty),)) for duty in duties)])
        rows = [
            Row(
                [self._date(day, f"{day:%a} {day.day}"), *(self._held(day, [duty]) for duty in duties)],
                self._shade(day),
            )
            for day in self._days
        ]
        sheet = self._sheet("month", "Duties", head, rows, [(Entry("shaded", "off"), "weekend or holiday")])
        lines = sum(max(len(cell.entries) for cell in row.cells) for row in rows)
        return replace(sheet, running_on=lines > _MOST_LINES_STACKED)

    def _workplaces(self, kind: Kind) -> Sheet:
        """Days across; and down, the workplaces, the duties, and beneath them everyone else."""
        view, work, days = self._view, self._work, self._days
        groups = {
            "workplaces": [self._across(label, names) for label, names in self._families.items()],
            "duties": [self._across(duty, [duty]) for duty in self._in_use(view.duties())],
            "floats": [self._across(one, [one]) for one in self._in_use(view.duties(placements=True), held=True)],
            "beneath": list(self._beneath()),
        }
        rows = [Row(cells, "first" * (n == 0), name) for name, own in groups.items() for n, cells in enumerate(own)]
        head = Row([Cell(), *(self._date(day, f"{day:%a} {day.day} {day:%b}") for day in days)])
        counts = [one for one in work.headcounts.values() if one.day in days]
        legend = [_SHORT] * any(one.is_short for one in counts)
        legend += [_HINT] * any(not one.is_short and one.present < one.wanted for one in counts)
        return self._sheet(kind, "Workplaces" if self._families else "Duties", head, rows, legend)

    def _across(self, label: str, duties: Sequence[str]) -> list[Cell]:
        """With its hours, if those are the same on all of the days."""
        hours = {self._view.clock_hours(day, duty) for day in self._days for duty in duties} - {""}
        heading = (Entry(label), *([Entry("", remark=hours.pop())] if len(hours) == 1 else []))
        return [Cell(heading), *(self._held(day, duties) for day in self._days)]

    def _beneath(self) -> Iterator[list[Cell]]:
        work, days = self._work, self._days

        def row(label: str, people: Iterable[Iterable[str]], style: str = "") -> list[Cell]:
            cells = (tuple(self._person(one, style) for one in own) for own in people)
            return [Cell((Entry(label),)), *(Cell(own, self._shade(day)) for own, day in zip(cells, days, strict=True))]

        if any(day in days for _, day in work.unplaced):
            yield row("No workplace", map(work.without_workplace, days), "short")
        yield row("After call", (work.who("after call", day) for day in days))
        yield row("Away", (work.who("away", day) for day in days))
        # On a day off, or where the day's work is not rostered, this would be nearly everyone.
        busy = {day for day, _ in work.headcounts if not self._department.calendar.is_off(day)}
        if any(free := [work.who("free", day) if day in busy else [] for day in days]):
            yield row("Free", free)

    def _held(self, day: date, duties: Sequence[str]) -> Cell:
        """The people of one duty, or of the halves of one workplace, and what it lacks."""
        running = [duty for duty in duties if self._department.times(day, duty) or self._seats(day, duty)]
        own: defaultdict[str, list[Seat]] = defaultdict(list)
        seats = [seat for duty in running for seat in self._seats(day, duty)]
        if self._department.is_workplace(duties[0]):  # a duty's holders stay in the order in which they follow
            seats.sort(key=lambda seat: self._order.get(seat.person, len(self._order)))
        for seat in seats:
            own[seat.person].append(seat)
        entries = []
        for person, seats in own.items():
            if not person:
                entries += [Entry("OPEN", "open", seat=Assignment(*seat[:3])) for seat in seats]
                continue
            throughout = {seat.duty for seat in seats} == {*running}
            remarks = (f"{'' if throughout else self._half(seat.duty)} {seat.remark}".strip() for seat in seats)
            entries.append(self._marked(self._person(person), seats)._replace(remark=", ".join(filter(None, remarks))))
        for count in filter(None, (self._work.headcounts.get(Slot(day, duty)) for duty in running)):
            half, about = f"{self._half(count.workplace)} " if running[1:] else "", Assignment(day, count.workplace, "")
            entries += [Entry(f"! {half}{lack}", "short", seat=about) for lack in shortfalls(count)]
            if not count.is_short and count.present < count.wanted:
                entries.append(Entry(f"{half}{count.wanted} wanted", "hint", seat=about))
        return Cell(tuple(entries), self._shade(day))

    def _people(self) -> Sheet:
        """People down, and days across."""
        view, states = self._view, self._work.attendance
        held: defaultdict[tuple[str, date], dict[str, list[Seat]]] = defaultdict(dict)
        for day in self._days:
            for label, seat in sorted(self._labelled(day), key=lambda pair: view.start(pair[1])):
                held[seat.person, day].setdefault(label, []).append(seat)
        codes = duty_codes(sorted({label for own in held.values() for label in own}))
        signs = _STATES if self._families else {state: _STATES[state] for state in ("away", "after call")}

        def entry(label: str, seats: Sequence[Seat]) -> Entry:
            """A change is underlined, since a column has no room for a star."""
            styles = ["call"] * (not view.is_placement(seats[0].duty)) + ["underlined"] * any(s.changed for s in seats)
            return Entry(label, " ".join(styles), brief=codes[label], seat=Assignment(*seats[0][:3]))

        def cell(person: str, day: date) -> Cell:
            entries = [entry(*own) for own in held.get((person, day), {}).items()]
            entries += [Entry("no workplace", "short", brief="!")] * ((person, day) in self._work.unplaced)
            if sign := signs.get(states.get((person, day), "")):
                return Cell((*entries, sign._replace(style="")), f"{sign.style} {self._shade(day)}")
            return Cell(tuple(entries), self._shade(day))

        people = [p for p in ("", *view.by_person) if any((p, d) in held or (p, d) in states for d in self._days)]
        rows = [
            Row([Cell((self._person(p) if p else Entry("OPEN", "open"),)), *(cell(p, day) for day in self._days)])
            for p in people
        ]
        head = [Cell((Entry(f"{day:%a}"[:2]), Entry(str(day.day))), self._shade(day)) for day in self._days]
        legend = [(sign, state) for state, sign in signs.items()]
        legend += [(Entry("no workplace", "short", brief="!"), "no workplace")] * bool(self._work.unplaced)
        return self._sheet("people", "By person", Row([Cell(), *head]), rows, legend, codes)

    def _labelled(self, day: date) -> Iterator[tuple[str, Seat]]:
        """The day's seats. Both halves of a workplace go by its one name."""
        for label, names in (*self._families.items(), *((name, [name]) for name in self._others)):
            running = {name for name in names if self._department.times(day, name)}
            seats = [seat for name in names for seat in self._seats(day, name) if seat.remark != "missed"]
            for seat in seats:
                throughout = running <= {one.duty for one in seats if one.person == seat.person}
                yield label if throughout else seat.duty, seat

    @cached_property
    def _others(self) -> list[str]:
        return [*self._view.duties(placements=True), *self._view.duties()]

    @cached_property
    def _families(self) -> dict[str, list[str]]:
        """The workplaces, with the halves of each together."""
        halves = defaultdict(list)
        for name in self._in_use(self._view.workplaces()):
            halves[self._department.duty[name].family].append(name)
        return {family if names[1:] else names[0]: names for family, names in halves.items()}

    def _half(self, workplace: str) -> str:
        return workplace.replace(self._department.duty[workplace].family, "", 1).strip(":- ") or workplace

    def _in_use(self, duties: Iterable[str], *, held: bool = False) -> list[str]:
        def is_used(day: date, duty: str) -> bool:
            return bool(self._seats(day, duty) or (not held and self._department.times(day, duty)))

        return [duty for duty in duties if any(is_used(day, duty) for day in self._days)]

    def _seats(self, day: date, duty: str) -> list[Seat]:
        return self._view.holders(day, duty)

    def _person(self, person: str, style: str = "") -> Entry:
        return Entry(self._view.name(person), style, brief=self._brief.get(person, ""))

    def _marked(self, entry: Entry, seats: Sequence[Seat]) -> Entry:
        entry = entry._replace(seat=Assignment(*seats[0][:3]))
        if not any(seat.changed for seat in seats):
            return entry
        return entry._replace(text=f"{entry.text}*", brief=f"{entry.words(brief=True)}*", style="changed")

    def _date(self, day: date, words: str) -> Cell:
        note = day_note(self._department, day) if self._department.calendar.is_holiday(day) else ""
        return Cell((Entry(words, remark=note.partition(",")[0]),), self._shade(day))

    def _shade(self, day: date) -> str:
        return "off" * self._department.calendar.is_off(day)

    def _sheet(
        self,
        kind: Kind,
        what: str,
        head: Row,
        rows: list[Row],
        legend: list[tuple[Entry, str]],
        codes: dict[str, str] | None = None,
    ) -> Sheet:
        view, first, last = self._view, self._days[0], self._days[-1]
        when = span_in_words(Period(first, last)) if first < last else f"{first:%A} {first.day} {first:%B %Y}"
        when = f"{first:%B %Y}" if Period(first, last) == month_of(first) else when
        styles = {word for row in rows for cell in row.cells for entry in cell.entries for word in entry.style.split()}
        legend += [(sign, "changed since publication") for sign in _CHANGED if sign.style in styles]
        title, imprint = f"{'DRAFT: ' * view.draft}{what}, {when}", f"{self._department.policy.name}. {view.imprint}."
        return Sheet(kind, title, imprint, head, rows, legend, codes or {}, kind == "day")
