"""What each sheet of the wall plan shows. None says why someone is away, or names a rule."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Literal, get_args

from planner.domain import DAY, Assignment, Period, Slot, month_of
from store.exports.view import MISSED, OPEN, ExportView, Seat, day_note, shortfalls, span_in_words
from store.exports.wall.abbreviations import brief_names, duty_codes
from store.exports.wall.signs import Signs
from store.exports.wall.table import Cell, Entry, Row, Sheet

Kind = Literal["day", "week", "month", "people"]
KINDS: tuple[Kind, ...] = get_args(Kind)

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
        self._words, self._signs = view.words, Signs(view.words)
        self._days = [day for day in view.days if day in span]
        self._brief = brief_names({person: view.name(person) for person in view.by_person})
        self._order = {person: n for n, person in enumerate(view.by_person)}

    def sheet(self, kind: Kind) -> Sheet:
        return self._month() if kind == "month" else self._people() if kind == "people" else self._workplaces(kind)

    def _month(self) -> Sheet:
        """Days down, and the duties across."""
        duties = self._in_use(self._view.duties())
        head = Row([Cell(), *(Cell((Entry(self._words.duty(duty)),)) for duty in duties)])
        rows = [
            Row(
                [self._date(day, "%a %d"), *(self._held(day, [duty]) for duty in duties)],
                self._shade(day),
            )
            for day in self._days
        ]
        sheet = self._sheet("month", self._words.say("Duties"), head, rows, [self._signs.shaded])
        lines = sum(max(len(cell.entries) for cell in row.cells) for row in rows)
        return replace(sheet, running_on=lines > _MOST_LINES_STACKED)

    def _workplaces(self, kind: Kind) -> Sheet:
        """Days across; and down, the workplaces, the duties, and beneath them everyone else."""
        view, work, days, words = self._view, self._work, self._days, self._words
        floats = self._in_use(view.duties(placements=True), held=True)
        groups = {
            "workplaces": [self._across(self._label(names), names) for names in self._families],
            "duties": [self._across(words.duty(duty), [duty]) for duty in self._in_use(view.duties())],
            "floats": [self._across(words.duty(one), [one]) for one in floats],
            "beneath": list(self._beneath()),
        }
        rows = [Row(cells, "first" * (n == 0), name) for name, own in groups.items() for n, cells in enumerate(own)]
        head = Row([Cell(), *(self._date(day) for day in days)])
        counts = [one for one in work.headcounts.values() if one.day in days]
        legend = [self._signs.short] * any(one.is_short for one in counts)
        legend += [self._signs.hint] * any(not one.is_short and one.present < one.wanted for one in counts)
        return self._sheet(kind, words.say("Workplaces" if self._families else "Duties"), head, rows, legend)

    def _across(self, label: str, duties: Sequence[str]) -> list[Cell]:
        """With its hours, if those are the same on all of the days."""
        hours = {self._view.clock_hours(day, duty) for day in self._days for duty in duties} - {""}
        heading = (Entry(label), *([Entry("", remark=hours.pop())] if len(hours) == 1 else []))
        return [Cell(heading), *(self._held(day, duties) for day in self._days)]

    def _beneath(self) -> Iterator[list[Cell]]:
        work, days, words = self._work, self._days, self._words

        def row(label: str, people: Iterable[Iterable[str]], style: str = "") -> list[Cell]:
            cells = (tuple(self._person(one, style) for one in own) for own in people)
            return [Cell((Entry(label),)), *(Cell(own, self._shade(day)) for own, day in zip(cells, days, strict=True))]

        if any(day in days for _, day in work.unplaced):
            yield row(words.say("No workplace"), map(work.without_workplace, days), "short")
        yield row(words.say("After call"), (work.who("after call", day) for day in days))
        yield row(words.say("Away"), (work.who("away", day) for day in days))
        # On a day off, or where the day's work is not rostered, this would be nearly everyone.
        busy = {day for day, _ in work.headcounts if not self._department.calendar.is_off(day)}
        if any(free := [work.who("free", day) if day in busy else [] for day in days]):
            yield row(words.say("Free"), free)

    def _held(self, day: date, duties: Sequence[str]) -> Cell:
        """The people of one duty, or of the halves of one workplace, and what it lacks."""
        running = [duty for duty in duties if self._department.times(day, duty) or self._seats(day, duty)]
        own: defaultdict[str, list[Seat]] = defaultdict(list)
        seats = [seat for duty in running for seat in self._seats(day, duty)]
        if self._department.is_workplace(duties[0]):  # a duty's holders stay in the order in which they follow
            seats.sort(key=lambda seat: self._order.get(seat.person, len(self._order)))
        for seat in seats:
            own[seat.person].append(seat)
        entries, words = [], self._words
        for person, seats in own.items():
            if not person:
                entries += [Entry(words(OPEN), "open", seat=Assignment(*seat[:3])) for seat in seats]
                continue
            throughout = {seat.duty for seat in seats} == {*running}
            remarks = (f"{'' if throughout else self._half(seat.duty)} {words(seat.remark)}".strip() for seat in seats)
            entries.append(self._marked(self._person(person), seats)._replace(remark=", ".join(filter(None, remarks))))
        for count in filter(None, (self._work.headcounts.get(Slot(day, duty)) for duty in running)):
            half, about = f"{self._half(count.workplace)} " if running[1:] else "", Assignment(day, count.workplace, "")
            entries += [Entry(f"! {half}{words(lack)}", "short", seat=about) for lack in shortfalls(count)]
            if not count.is_short and count.present < count.wanted:
                entries.append(Entry(half + self._signs.wanted(count.wanted), "hint", seat=about))
        return Cell(tuple(entries), self._shade(day))

    def _people(self) -> Sheet:
        """People down, and days across."""
        view, states = self._view, self._work.attendance
        held: defaultdict[tuple[str, date], dict[str, list[Seat]]] = defaultdict(dict)
        for day in self._days:
            for label, seat in sorted(self._labelled(day), key=lambda pair: view.start(pair[1])):
                held[seat.person, day].setdefault(label, []).append(seat)
        codes = duty_codes(sorted({label for own in held.values() for label in own}))
        signs = {state: sign for state, sign in self._signs.states.items() if self._families or state != "free"}

        def entry(label: str, seats: Sequence[Seat]) -> Entry:
            """A change is underlined, since a column has no room for a star."""
            styles = ["call"] * (not view.is_placement(seats[0].duty)) + ["underlined"] * any(s.changed for s in seats)
            return Entry(label, " ".join(styles), brief=codes[label], seat=Assignment(*seats[0][:3]))

        def cell(person: str, day: date) -> Cell:
            entries = [entry(*own) for own in held.get((person, day), {}).items()]
            entries += [self._signs.unplaced] * ((person, day) in self._work.unplaced)
            if sign := signs.get(states.get((person, day), "")):
                return Cell((*entries, sign._replace(style="")), f"{sign.style} {self._shade(day)}")
            return Cell(tuple(entries), self._shade(day))

        people = [p for p in ("", *view.by_person) if any((p, d) in held or (p, d) in states for d in self._days)]
        rows = [
            Row(
                [
                    Cell((self._person(p) if p else Entry(self._words(OPEN), "open"),)),
                    *(cell(p, day) for day in self._days),
                ]
            )
            for p in people
        ]
        head = [Cell((Entry(self._words.day(d, "%a")[:2]), Entry(str(d.day))), self._shade(d)) for d in self._days]
        legend = [(sign, sign.text) for sign in [*signs.values(), *[self._signs.unplaced] * bool(self._work.unplaced)]]
        return self._sheet("people", self._words.say("By person"), Row([Cell(), *head]), rows, legend, codes)

    def _labelled(self, day: date) -> Iterator[tuple[str, Seat]]:
        """The day's seats. Both halves of a workplace go by its one name."""
        for names in (*self._families, *([name] for name in self._others)):
            running = {name for name in names if self._department.times(day, name)}
            seats = [seat for name in names for seat in self._seats(day, name) if seat.remark != MISSED]
            for seat in seats:
                throughout = running <= {one.duty for one in seats if one.person == seat.person}
                yield self._label(names if throughout else [seat.duty]), seat

    @cached_property
    def _others(self) -> list[str]:
        return [*self._view.duties(placements=True), *self._view.duties()]

    @cached_property
    def _families(self) -> list[list[str]]:
        """The workplaces, with the halves of each together."""
        halves = defaultdict(list)
        for name in self._in_use(self._view.workplaces()):
            halves[self._department.duty[name].family].append(name)
        return [*halves.values()]

    def _label(self, duties: Sequence[str]) -> str:
        """Of one duty, or of the halves of one workplace: the label of their row, or else its name."""
        if not duties[1:]:
            return self._words.duty(duties[0])
        first, *others = (self._department.duty[name] for name in duties)
        return first.label if all(other.label == first.label for other in others) else first.family

    def _half(self, workplace: str) -> str:
        label, whole = self._words.duty(workplace), next(names for names in self._families if workplace in names)
        return label.replace(self._label(whole), "", 1).strip(":- ") or label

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

    def _date(self, day: date, form: str = "") -> Cell:
        note = day_note(self._department, day, self._words) if self._department.calendar.is_holiday(day) else ""
        return Cell((Entry(self._words.day(day, form), remark=note.partition(",")[0]),), self._shade(day))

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
        view, words, first, last = self._view, self._words, self._days[0], self._days[-1]
        when = span_in_words(Period(first, last), words) if first < last else words.day(first, "%A %d %B %Y")
        when = words.day(first, "%B %Y") if Period(first, last) == month_of(first) else when
        styles = {word for row in rows for cell in row.cells for entry in cell.entries for word in entry.style.split()}
        legend += [(sign, meaning) for sign, meaning in self._signs.changed if sign.style in styles]
        title = words.say("DRAFT: {what}, {when}" if view.draft else "{what}, {when}", what=what, when=when)
        imprint = f"{self._department.policy.name}. {view.imprint}."
        return Sheet(kind, title, imprint, head, rows, legend, codes or {}, kind == "day", words.language)
