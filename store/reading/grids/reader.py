"""Reads the days and headings of a grid, tells them from totals, legends and notes, and checks them for slips."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import pairwise

from planner.domain import DAY, Message
from planner.model import Department
from store.reading.grids.blocks import SAMPLE, Block, Lane, Line, Recognises, find_blocks
from store.reading.grids.days import GridDays, is_day, month_hint
from store.reading.grids.margins import (
    DayCheck,
    are_initials_of_weekdays,
    holds_months,
    margins_of,
    numbers_weeks,
    opening_month,
)
from store.reading.limits import Faults
from store.reading.places import noted
from store.reading.settings import IGNORE, ReadingSettings
from store.reading.sheet import Sheet
from store.reading.tables import is_remark, is_total
from store.reading.tables.headings import columns_in, is_week
from store.reading.tables.meaning import HALVES, not_understood, qualifies
from store.reading.tables.table import range_of_days, runs_into_next
from store.reading.text import Unreadable, excerpt, fold, key
from store.reading.values import WEEKDAYS, DateReader, PersonNames, date_parts, is_weekday
from store.reading.values.cells import is_figure

_ASIDE = re.compile(
    r"(week)?day|(wochen)?tag|(week|woche|kw|cw|wk)\d*|holidays?|feiertage?|kind|kindofday|notes?|comments?|remarks?"
    r"|bemerkung(en)?|kommentar|notiz(en)?|changes?|nr|no|unnamed\d+"
)
_EDGE = re.compile(r"dat(e|um)|(week)?day|(wochen)?tag|name|person|duty|dienst|month|monat|from|to|von|bis|start|end")
_OPENS_A_RANGE = re.compile(r"week|woche|wc$|from|start|von$|ab$")
_SECOND_ROW = ("duty", "duties", "dienst", "absence", "abwesenheit")
NEARLY_A_YEAR = DAY * 300
WEEK_BY_WEEK = Message("grid.weeks", 'each date seems to stand for a week. Put its last day beside it, headed "to".')


def _is_aside(heading: str) -> bool:
    return is_total(heading) or is_remark(heading) or bool(_ASIDE.fullmatch(key(heading)))


def _counts_up(texts: list[str]) -> bool:
    return len(texts) > 1 and any(texts == [str(first + n) for n in range(len(texts))] for first in (0, 1))


@dataclass
class GridReader:
    """Finds the blocks of a grid, and reads their days and headings."""

    department: Department
    reading: ReadingSettings
    recognises: Recognises
    faults: Faults
    notes: list[str] = field(default_factory=list)
    decides: Callable[[str], bool] = qualifies  # whether a note could change what stands beside it

    def blocks(self, sheet: Sheet) -> list[Block]:
        """With their lines and lanes. Empty if the sheet is no grid."""
        blocks = find_blocks(sheet, self.recognises)
        texts = (block.day_text(line) for block in blocks for line in block.span)
        days = GridDays(sheet, DateReader.of(texts, self.reading, daily=True), self.department)
        for block in blocks:
            self._fill(block, days)
        if days.completed and (read := [line.day for block in blocks for line in block.lines]):
            words = "its days lack a month or year. They are {first:%F} to {last:%F}."
            self.notes.append(noted(sheet.title, Message("grid.completed", words, first=min(read), last=max(read))))
            _use_titles(sheet, blocks)
        return blocks

    def _fill(self, block: Block, days: GridDays) -> None:
        cells = block.cells
        if not (dated := _dated_lines(block)):
            return
        if numbers_weeks(block, dated):
            words = "these are the numbers of weeks, not of days. Give each day its date, or each week a from and a to."
            place = block.place(block.label_line, block.day_lane)
            block.sheet.doubt(self.faults, place, Message("grid.week-numbers", words))
            if not block.sheet.lenient:
                return
        samples = {n: [cells[line][n] for line in dated[:SAMPLE]] for n in range(len(block.labels))}
        weekdays = next((n for n, texts in samples.items() if self._holds_weekdays(block.labels[n], texts)), None)
        slots = next((n for n, texts in samples.items() if self._holds_slots(block.labels[n], texts)), None)
        edge, lane_slots, is_dated = {block.day_lane, weekdays, slots}, self._lane_slots(block), set(dated)
        unknown = [n for n, label in enumerate(block.labels) if not (label and self.recognises(label))]
        margins = list(margins_of(block, dated, [n for n in unknown if n == weekdays or n not in edge]))
        opening, ends = opening_month(block, dated, margins), self._lane_of_ends(block, samples)
        if not block.sheet.lenient:
            edge |= {ends, *(margin.lane for margin in margins if holds_months(margin))}
        texts = [block.day_text(line) for line in dated]
        days.start_block(block.titles, texts, None if block.sheet.lenient else opening)
        for line in block.span:
            text, half = block.day_text(line), block.half(line) if slots is None else cells[line][slots]
            slot = self._slots.get(key(half), half)
            if line in is_dated:
                weekday = None if weekdays is None else WEEKDAYS.get(fold(cells[line][weekdays]).rstrip("."))
                self._add_day(block, days, Line(line, date.min, slot), weekday)
            elif any(cells[line]) and line != block.label_line and cells[line] is not lane_slots:
                says_more = any(cell not in ("", text) for lane, cell in enumerate(cells[line]) if lane not in edge)
                if says_more:
                    self._add_undated(block, Line(line, date.min, slot, continues=True), dated)
                elif slots is not None and key(half) in self._slots:
                    block.use([line], [slots])  # a day's second half, with nothing in it
        check_lost_dates(block, self.faults)
        check_stray_dates(block, self.faults)
        DayCheck(block, self.faults, chosen=days.completed).check(margins, days.lone_month)
        block.lanes = list(self._lanes(block, edge, lane_slots))
        block.use((line.number for line in block.lines), {block.day_lane, slots, ends} - {None})  # type: ignore[arg-type]
        block.use([block.label_line + 1] * bool(lane_slots), (lane.number for lane in block.lanes if lane.slot))
        block.use([block.label_line], (n for n in edge if n is not None and n >= 0 and _names_an_edge(block.labels[n])))
        self._spread(block, ends, days)

    def _lane_of_ends(self, block: Block, samples: dict[int, list[str]]) -> int | None:
        """Where each line is a range of days, the lane with their last."""
        named = columns_in(block.labels, ["to"], self.reading)
        lane = named.index("to") if "to" in named and not block.sheet.lenient else None
        return lane if lane is not None and lane != block.day_lane and any(map(is_day, samples[lane])) else None

    def _spread(self, block: Block, ends: int | None, days: GridDays) -> None:
        """Gives a range a line for each of its days."""
        firsts = sorted({line.day for line in block.lines})
        if ends is None:
            heading = block.labels[block.day_lane]
            if _OPENS_A_RANGE.match(key(heading)) and {b - a for a, b in pairwise(firsts)} == {7 * DAY}:
                place = block.place(block.label_line, block.day_lane)
                block.sheet.doubt(self.faults, place, WEEK_BY_WEEK)
            return
        lines, block.lines = block.lines, []
        for line in lines:
            try:
                text = block.cells[line.number][ends]
                last = days.last_day(text, line.day) if text else line.day
                if any(line.day < first <= last for first in firsts):
                    raise Unreadable(runs_into_next(last))
                block.lines += (line._replace(day=day) for day in range_of_days(line.day, last))
            except Unreadable as error:
                self.faults.add(block.place(line.number, ends), error.message)

    def _holds_weekdays(self, label: str, texts: list[str]) -> bool:
        if are_initials_of_weekdays(texts):
            return True
        return all(map(is_weekday, texts)) and (not self.recognises(label) or len(set(texts)) > 2)

    def _holds_slots(self, label: str, texts: list[str]) -> bool:
        return all(key(text) in self._slots for text in texts) and not self.recognises(label)

    @cached_property
    def _slots(self) -> dict[str, str]:
        """The halves of a day, by the words for them. The department's own names come first."""
        halves = (d.name.rpartition(":")[2] for d in self.department.duties if ":" in d.name and not d.placement)
        return HALVES | {key(half): half for half in halves if key(half)}

    def _lane_slots(self, block: Block) -> Sequence[str]:
        """A second heading that says AM or PM for each lane."""
        line = block.label_line + 1
        if line < len(block.cells) and not is_day(block.day_text(line)):
            texts = {key(text) for lane, text in enumerate(block.cells[line]) if text and lane != block.day_lane}
            if len(texts) > 1 and texts <= self._slots.keys():
                return block.cells[line]
        return ()

    def _add_day(self, block: Block, days: GridDays, line: Line, weekday: int | None) -> None:
        text = block.day_text(line.number)
        try:
            block.lines.append(line._replace(day=days.day(text, weekday)))
        except Unreadable as error:
            if (code := getattr(error.message, "code", "")) in days.lacks:
                return
            days.lacks |= {code} & {"grid.no-month", "grid.no-year", "grid.two-months"}
            # A form with 31 days serves for February too.
            spare = (parts := date_parts(text)) and parts.month is None and parts.day > 28 and block.lines
            if not spare or set(block.cells[line.number]) - {text, ""}:
                self.faults.add(block.place(line.number, block.day_lane), error.message)

    def _add_undated(self, block: Block, line: Line, dated: list[int]) -> None:
        texts = [text for text in block.cells[line.number] if text]
        heading, place = block.day_text(line.number), block.place(line.number, block.day_lane)
        if _is_aside(heading) and block.across:
            self._check_aside(block, place, heading, texts)
        if _is_aside(heading) or (not heading and (is_total(texts[0]) or is_remark(texts[0]))):
            return
        follows = bool(block.lines) and block.lines[-1].number == line.number - 1
        is_last = line.number > dated[-1]
        if not heading and follows and not (is_last and all(map(self._is_total, texts))):
            block.lines.append(line._replace(day=block.lines[-1].day))
        elif (
            dated[0] < line.number < dated[-1]
            or re.search(r"\d\d|#", heading)
            or (follows and not block.across and (heading or not block.sheet.name))
        ):
            problem = '"{text}" is not a date' if heading else 'there is no date for "{text}"'
            words = f"{problem}. Write it as 2027-03-10."
            self.faults.add(place, Message("grid.undated", words, text=excerpt(heading or texts[0])))
        elif block.across and heading:
            self._check_aside(block, place, heading, texts)

    def _check_aside(self, block: Block, place: str, heading: str, texts: list[str]) -> None:
        """A column of notes is ignored, unless it takes back what stands beside it."""
        if any(map(self.decides, texts)) and key(heading) not in self._ignored:
            block.sheet.doubt(self.faults, place, not_understood(heading))

    def _is_total(self, text: str) -> bool:
        return text.isdigit() or (is_figure(text) and not self.recognises(text))

    @cached_property
    def _ignored(self) -> set[str]:
        by_column = (heading for heading, column in self.reading.columns.items() if column == IGNORE)
        return {key(name) for name in (*self.reading.ignore, *by_column)}

    def _opens_legend(self, block: Block, lane: int) -> bool:
        """Below a gap, the code 1 and what it means, with nobody further down."""
        return (
            block.labels[lane] == "1"
            and not any(cells[lane - 1] for cells in block.cells)
            and len(block.filled(lane)) == 1
            and not any(map(self.recognises, filter(None, block.labels[lane:])))
        )

    def _lanes(self, block: Block, edge: set[int | None], slots: Sequence[str]) -> Iterator[Lane]:
        ignored, above = self._ignored, ""
        for lane, label in enumerate(block.labels):
            slot = self._slots.get(key(slots[lane]), "") if slots else ""
            if block.across and (key(label) in ("legend", "legende", "key") or self._opens_legend(block, lane)):
                return
            if lane in edge:
                above = ""
            elif label and self.recognises(label):
                yield Lane(lane, above := label, slot)
            elif not (filled := block.filled(lane)) and (block.across or not label):
                above = "" if label else above
            elif above and (not label or key(label) in _SECOND_ROW):
                yield Lane(lane, above, slot, continues=True)
            elif _is_aside(label) or (key(label) in ignored if label else _counts_up(filled)):
                self._check_aside(block, block.place(block.label_line, lane), label, filled)
                above = ""
            else:
                yield Lane(lane, above := label, slot)


def _names_an_edge(text: str) -> bool:
    return bool(_EDGE.fullmatch(key(text))) or is_week(text)


def _use_titles(sheet: Sheet, blocks: list[Block]) -> None:
    """Those that name the month or the year of days that lack them."""
    titles = {text for block in blocks for text in block.titles if month_hint([text]) != month_hint([])}
    for row, cells in enumerate(sheet.rows):
        sheet.use([row], (column for column, text in enumerate(cells) if text in titles))


def check_headings(block: Block, recognises: Recognises, faults: Faults) -> bool:
    """Whether its lanes can be read. If none of many is known, that is one fault, and not one for each cell."""
    labels = [*dict.fromkeys(lane.label for lane in block.lanes if lane.label)]
    if len(labels) < 3 or any(map(recognises, labels)) or block.sheet.lenient:
        return True
    words = (
        'this looks like a grid of days, but none of its headings, such as "{text}", is known. Check that it has '
        "headings, or say which column or row is what under reading.layouts in rosterd.yaml."
    )
    place = block.place(block.label_line, block.lanes[0].number)
    faults.add(place, Message("grid.unknown-headings", words, text=excerpt(labels[0])))
    return False


def _dated_lines(block: Block) -> list[int]:
    """Below whole dates, or below a gap with a word or two beside it, a bare number belongs to a legend."""
    dated = [line for line in block.span if line != block.label_line and is_day(block.day_text(line))]
    whole = [line for line in dated if len(block.day_text(line)) > 2]
    if len(whole) > len(dated) / 2:
        return [line for line in dated if line <= whole[-1]]
    for at, line in enumerate(dated[1:], 1):
        after_gap = block.day_text(line) == "1" and not any(block.cells[line - 1]) and len(dated) - at == 4
        if after_gap and all(_is_explained_code(block.cells[code]) for code in dated[at:]):
            return dated[:at]
    return dated


def _is_explained_code(cells: Sequence[str]) -> bool:
    texts = [text for text in cells if text]
    return len(texts) == 2 and texts[0] in ("1", "2", "3", "4") and len(texts[1]) > 3


def check_lost_dates(block: Block, faults: Faults) -> None:
    """A line without a date belongs to the day above it, unless a day is missing just there."""
    for line, following in pairwise([*block.lines, None]):
        if line and line.continues:
            is_alone = following is None and sum(other.continues for other in block.lines) == 1
            if (following.day > line.day + DAY) if following else (is_alone and not line.slot):
                message = Message("grid.date-lost", "the date is missing. Fill it in.")
                faults.add(block.place(line.number, block.day_lane), message)


def check_stray_dates(block: Block, faults: Faults) -> None:
    """Where day follows day, one that stands in the place of another is mistyped."""
    lines = [line for line in block.lines if not line.continues]
    days = [line.day for line in lines]
    steps = [later - earlier for earlier, later in pairwise(days)]
    if len(steps) < 5 or steps.count(DAY) < 0.6 * len(steps):
        return
    expected = {n: days[n - 1] + DAY for n in range(1, len(steps)) if days[n + 1] - days[n - 1] == 2 * DAY}
    if abs(steps[0]) > NEARLY_A_YEAR and steps[1] == DAY:
        expected[0] = days[1] - DAY
    if abs(steps[-1]) > NEARLY_A_YEAR and steps[-2] == DAY:
        expected[len(steps)] = days[-2] + DAY
    known = set(days)
    for n, day in expected.items():
        if day not in known:
            words = "{found:%F} stands in the place of {expected:%F}. Mend the date."
            message = Message("grid.stray-date", words, found=days[n], expected=day)
            faults.add(block.place(lines[n].number, block.day_lane), message)


def check_second_headings(block: Block, names: PersonNames, faults: Faults) -> None:
    """Ids may stand beside names. They must then agree, since only one of them is read."""
    people = {lane.number: names.candidates(lane.label) for lane in block.lanes if not lane.continues}
    for line in range(max(block.label_line - 2, 0), min(block.label_line + 3, len(block.cells))):
        if line == block.label_line or any(line == day.number for day in block.lines):
            continue
        # Bare numbers may be a count of the rows, whatever the ids look like.
        texts = {lane: text for lane in people if (text := block.cells[line][lane]) and not text.isdigit()}
        others = {lane: found[0] for lane, text in texts.items() if len(found := names.candidates(text)) == 1}
        if len(set(others.values())) * 2 <= len(people) or (len(people) == 1 and not block.across):
            continue  # a title, or something else that heads only a few of them
        block.use([line], others)
        for lane, other in others.items():
            if people[lane] and other not in people[lane]:
                faults.add(block.place(line, lane), names.disagreement(texts[lane], block.labels[lane]))
