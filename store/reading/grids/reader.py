"""Reads the days and headings of a grid, tells them from totals, legends and notes, and checks them for slips."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import pairwise

from planner.domain import DAY, Message
from planner.model import Department
from store.reading.grids.blocks import SAMPLE, Block, Lane, Line, Recognises, find_blocks
from store.reading.grids.days import GridDays, is_day
from store.reading.limits import Faults
from store.reading.places import noted
from store.reading.settings import ReadingSettings
from store.reading.sheet import Sheet
from store.reading.tables import is_remark, is_total
from store.reading.text import Unreadable, excerpt, fold, key
from store.reading.values import WEEKDAYS, DateReader, PersonNames, date_parts, is_weekday

_ASIDE = re.compile(
    r"(week)?day|(wochen)?tag|(week|woche|kw|cw|wk)\d*|holidays?|feiertage?|kind|kindofday|notes?|comments?|remarks?"
    r"|bemerkung(en)?|kommentar|notiz(en)?|changes?|nr|no|unnamed\d+"
)
_INITIALS = ("MTWTFSS", "MDMDFSS", "LMMJVSD")
_HALVES = {
    **dict.fromkeys(("am", "morning", "vm", "vorm", "vormittag"), "AM"),
    **dict.fromkeys(("pm", "afternoon", "nm", "nachm", "nachmittag"), "PM"),
}
_SECOND_ROW = ("duty", "duties", "dienst", "absence", "abwesenheit")
NEARLY_A_YEAR = DAY * 300


def _is_aside(heading: str) -> bool:
    return is_total(heading) or is_remark(heading) or bool(_ASIDE.fullmatch(key(heading)))


def _are_initials_of_weekdays(texts: list[str]) -> bool:
    letters = "".join(texts).upper()
    is_a_week = len(texts) >= 7 and all(len(text) == 1 for text in texts)
    return is_a_week and any(letters in week * len(texts) for week in _INITIALS)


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
        return blocks

    def _fill(self, block: Block, days: GridDays) -> None:
        cells = block.cells
        if not (dated := _dated_lines(block)):
            return
        samples = {n: [cells[line][n] for line in dated[:SAMPLE]] for n in range(len(block.labels))}
        weekdays = next((n for n, texts in samples.items() if self._holds_weekdays(block.labels[n], texts)), None)
        slots = next((n for n, texts in samples.items() if self._holds_slots(block.labels[n], texts)), None)
        edge, lane_slots, is_dated = {block.day_lane, weekdays, slots}, self._lane_slots(block), set(dated)
        days.start_block(block.titles, [block.day_text(line) for line in dated])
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
        check_lost_dates(block, self.faults)
        check_stray_dates(block, self.faults)
        block.lanes = list(self._lanes(block, edge, lane_slots))

    def _holds_weekdays(self, label: str, texts: list[str]) -> bool:
        if _are_initials_of_weekdays(texts):
            return True
        return all(map(is_weekday, texts)) and (not self.recognises(label) or len(set(texts)) > 2)

    def _holds_slots(self, label: str, texts: list[str]) -> bool:
        return all(key(text) in self._slots for text in texts) and not self.recognises(label)

    @cached_property
    def _slots(self) -> dict[str, str]:
        """The halves of a day, by the words for them. The department's own names come first."""
        halves = (d.name.rpartition(":")[2] for d in self.department.duties if ":" in d.name and not d.placement)
        return _HALVES | {key(half): half for half in halves if key(half)}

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
            # A form with 31 days serves for February too.
            spare = (parts := date_parts(text)) and parts.month is None and parts.day > 28 and block.lines
            if not spare or set(block.cells[line.number]) - {text, ""}:
                self.faults.add(block.place(line.number, block.day_lane), error.message)

    def _add_undated(self, block: Block, line: Line, dated: list[int]) -> None:
        texts = [text for text in block.cells[line.number] if text]
        heading, place = block.day_text(line.number), block.place(line.number, block.day_lane)
        if _is_aside(heading) or (not heading and (is_total(texts[0]) or is_remark(texts[0]))):
            return
        follows = bool(block.lines) and block.lines[-1].number == line.number - 1
        is_last = line.number > dated[-1]
        if not heading and follows and not (is_last and all(map(str.isdigit, texts))):
            block.lines.append(line._replace(day=block.lines[-1].day))
        elif (
            dated[0] < line.number < dated[-1]
            or re.search(r"\d\d|#", heading)
            or (follows and not block.across and (heading or not block.sheet.name))
        ):
            problem = '"{text}" is not a date' if heading else 'there is no date for "{text}"'
            words = f"{problem}. Write it as 2027-03-10."
            self.faults.add(place, Message("grid.undated", words, text=excerpt(heading or texts[0])))
        else:
            words = '"{text}" heads no day, and was skipped.'
            self.notes.append(noted(place, Message("grid.no-day", words, text=excerpt(heading or texts[0]))))

    def _opens_legend(self, block: Block, lane: int) -> bool:
        """Below a gap, the code 1 and what it means, with nobody further down."""
        return (
            block.labels[lane] == "1"
            and not any(cells[lane - 1] for cells in block.cells)
            and len(block.filled(lane)) == 1
            and not any(map(self.recognises, filter(None, block.labels[lane:])))
        )

    def _lanes(self, block: Block, edge: set[int | None], slots: Sequence[str]) -> Iterator[Lane]:
        ignored, above = {key(name) for name in self.reading.ignore}, ""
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
                above = ""
            else:
                yield Lane(lane, above := label, slot)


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
        for lane, other in others.items():
            if people[lane] and other not in people[lane]:
                faults.add(block.place(line, lane), names.disagreement(texts[lane], block.labels[lane]))
