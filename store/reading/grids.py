"""Grids of days against people or duties, either way round, in one block or several.

Whichever way the sheet lies, a *line* is a day's cells and a *lane* is a person's or a duty's.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from planner.department import Department
from store.reading.date_forms import WEEKDAYS, is_weekday, written
from store.reading.dates import Dates
from store.reading.grid_days import GridDays, day_evidence, is_day, month_hint
from store.reading.headings import is_remark, is_total
from store.reading.limits import Faults
from store.reading.settings import ReadingSettings
from store.reading.sheet import Sheet
from store.reading.text import Unreadable, fold, key, quoted

Recognises = Callable[[str], bool]
_SAMPLE = 80
_ASIDE = re.compile(
    r"(week)?day|(wochen)?tag|(week|woche|kw|cw|wk)\d*|holidays?|feiertage?|kind|kindofday|notes?|comments?|remarks?"
    r"|bemerkung(en)?|kommentar|notiz(en)?|changes?|nr|no|unnamed\d+"
)


class Line(NamedTuple):
    number: int
    day: date
    slot: str = ""  # AM or PM
    continues: bool = False  # it has no date of its own


class Lane(NamedTuple):
    number: int
    label: str
    slot: str = ""
    continues: bool = False


@dataclass
class Block:
    """`cells[line][lane]`. If the days run across, these are the sheet's rows from `top` on, turned."""

    sheet: Sheet
    cells: Sequence[Sequence[str]]
    across: bool
    top: int
    day_lane: int
    label_line: int
    span: range
    titles: list[str]
    lines: list[Line] = field(default_factory=list)
    lanes: list[Lane] = field(default_factory=list)

    def at(self, line: int, lane: int) -> tuple[int, int]:
        return (self.top + lane, line) if self.across else (line, lane)

    def place(self, line: int, lane: int) -> str:
        return self.sheet.place(*self.at(line, lane))

    def is_copy(self, line: int, lane: int) -> bool:
        return self.at(line, lane) in self.sheet.merged

    def filled(self, lane: int) -> list[str]:
        """What a lane says on the days. A heading merged over its whole length says nothing."""
        label = self.cells[self.label_line][lane]
        texts = ((line.number, self.cells[line.number][lane]) for line in self.lines)
        return [text for line, text in texts if text and not (text == label and self.is_copy(line, lane))]


@dataclass
class GridReader:
    department: Department
    reading: ReadingSettings
    recognises: Recognises
    faults: Faults
    notes: list[str] = field(default_factory=list)

    def blocks(self, sheet: Sheet) -> list[Block]:
        """Empty if the sheet is no grid."""
        options = []
        for blocks in (self._days_down(sheet), self._days_across(sheet)):
            if blocks:
                first = blocks[0]
                evidence = day_evidence([first.cells[line][first.day_lane] for line in first.span[: _SAMPLE * 5]])
                labels = self._label_count(first.cells[first.label_line], first.day_lane)
                options += [((labels > 0, evidence, labels), blocks)] if labels or evidence >= 3 else []
        if not options:
            return []
        blocks = max(options, key=lambda option: option[0])[1]
        texts = (block.cells[line][block.day_lane] for block in blocks for line in block.span)
        days = GridDays(sheet, Dates.of(texts, self.reading, daily=True), self.department)
        for block in blocks:
            self._fill(block, days)
        if days.completed and (dated := [line.day for block in blocks for line in block.lines]):
            self.notes.append(
                f"{sheet.title}: its days lack a month or year, and were read as {min(dated)} to {max(dated)}."
            )
        return blocks

    def _label_count(self, cells: Sequence[str], day_lane: int) -> int:
        labels = {text for lane, text in enumerate(cells) if text and lane != day_lane}
        return sum(map(self.recognises, labels))

    def _label_line(self, cells: Sequence[Sequence[str]], lines: Sequence[int], day_lane: int) -> int:
        """The line that names most people or duties. If none does, it is the fullest, whose names are then refused."""
        return max(lines, key=lambda n: (self._label_count(cells[n], day_lane), len(set(cells[n]) - {""}), n))

    def _days_down(self, sheet: Sheet) -> list[Block]:
        rows = sheet.rows
        evidence = [day_evidence(column) for column in zip(*rows[:_SAMPLE], strict=True)]
        lane = evidence.index(max(evidence))
        dated = [row for row, cells in enumerate(rows) if is_day(cells[lane])]
        # A title may be a date too, so the days begin at the first date that has a header above it.
        headers = (row for row in range(dated[-1] if dated else 0) if any(rows[row]) and not is_day(rows[row][lane]))
        above = [row for row in headers if row < _SAMPLE]
        if not evidence[lane] or not above:
            return []
        first_day = next((row for row in dated if row > above[0] and len(set(rows[row]) - {""}) > 1), dated[-1])
        header = self._label_line(rows, [row for row in above if row < first_day], lane)
        starts = [(header, header)]
        for row in range(header + 1, len(rows)):
            if (text := rows[row][lane]) and not is_day(text):
                if text == rows[header][lane] or (month_hint([text]).months and self._label_count(rows[row], lane)):
                    starts.append((row, row))
                elif month_hint([text]).months and set(rows[row]) <= {text, ""} and not is_remark(text):
                    starts.append((row, starts[-1][1]))
        blocks = []
        for (start, labels), (end, _) in pairwise([*starts, (len(rows), 0)]):
            titles = [text for cells in rows[: start if not blocks else 0] for text in cells] + [rows[start][lane]]
            blocks.append(Block(sheet, rows, False, 0, lane, labels, range(start + 1, end), titles))
        return blocks

    def _days_across(self, sheet: Sheet) -> list[Block]:
        rows = sheet.rows
        sampled = [day_evidence(cells) for cells in rows[:_SAMPLE]]
        if max(sampled) < 2 and sum(sampled) > 2:
            return []
        evidence = sampled + [day_evidence(cells) for cells in rows[_SAMPLE:]]
        best = evidence.index(max(evidence))
        headers = [
            row
            for row, count in enumerate(evidence)
            if count
            and (row == best or (count > 1 and not any(self.recognises(t) for t in rows[row] if t and not is_day(t))))
        ]
        blocks = []
        for top, end in pairwise([*headers, len(rows)]):
            cells = list(zip(*rows[top:end], strict=True))
            undated = [line for line, column in enumerate(cells) if any(column) and not is_day(column[0])]
            if undated and end > top + 1:
                labels = self._label_line(cells, undated, 0)
                above = [
                    r
                    for r in rows[max(top - 3, 0) if blocks else 0 : top]
                    if not self.recognises(r[labels]) or not blocks
                ]
                titles = [text for row in above for text in row] + [text for text in rows[top] if not is_day(text)]
                blocks.append(Block(sheet, cells, True, top, 0, labels, range(len(cells)), titles))
        return [
            block
            for block in blocks
            if self._label_count(block.cells[block.label_line], 0) or block.top == best or block.top > best
        ]

    def _fill(self, block: Block, days: GridDays) -> None:
        cells, labels = block.cells, block.cells[block.label_line]
        dated = [line for line in block.span if is_day(cells[line][block.day_lane])]
        if not dated:
            return
        others = [lane for lane, label in enumerate(labels) if lane != block.day_lane and not self.recognises(label)]
        weekdays = next((n for n in others if all(is_weekday(cells[line][n]) for line in dated[:_SAMPLE])), None)
        slots = next((n for n in others if all(self._is_slot(cells[line][n]) for line in dated[:_SAMPLE])), None)
        days.start_block(block.titles, [cells[line][block.day_lane] for line in dated])
        lane_slots = self._lane_slots(block)
        edge = {block.day_lane, weekdays, slots}
        for line in block.span:
            text, slot = cells[line][block.day_lane], "" if slots is None else cells[line][slots]
            if line == block.label_line or cells[line] is lane_slots:
                continue
            if is_day(text):
                weekday = None if weekdays is None else WEEKDAYS.get(fold(cells[line][weekdays]).rstrip("."))
                self._add_day(block, days, Line(line, date.min, slot, block.is_copy(line, block.day_lane)), weekday)
            elif any(cell and cell != text for lane, cell in enumerate(cells[line]) if lane not in edge):
                self._add_undated(block, Line(line, date.min, slot, True), dated)
        block.lanes = list(self._lanes(block, edge, lane_slots))

    def _add_day(self, block: Block, days: GridDays, line: Line, weekday: int | None) -> None:
        text = block.cells[line.number][block.day_lane]
        try:
            block.lines.append(line._replace(day=days.day(text, weekday)))
        except Unreadable as error:
            # A form with 31 days serves for February too.
            spare = (parts := written(text)) and parts.month is None and parts.day > 28 and block.lines
            if not spare or set(block.cells[line.number]) - {text, ""}:
                self.faults.add(block.place(line.number, block.day_lane), str(error))

    def _add_undated(self, block: Block, line: Line, dated: list[int]) -> None:
        texts = block.cells[line.number]
        text, place = texts[block.day_lane], block.place(line.number, block.day_lane)
        follows = bool(block.lines) and block.lines[-1].number == line.number - 1
        first = next(filter(None, texts))
        if is_total(text or first) or is_remark(text or first) or _ASIDE.fullmatch(key(text)):
            return
        if not text and follows and not (line.number > dated[-1] and all(t.isdigit() for t in texts if t)):
            block.lines.append(line._replace(day=block.lines[-1].day))
        elif dated[0] < line.number < dated[-1] or re.search(r"\d|#", text) or (text and not block.across):
            problem = f"{quoted(text)} is not a date" if text else f"there is no date for {quoted(first)}"
            self.faults.add(place, f"{problem}. Write it as 2027-03-10.")
        else:
            self.notes.append(f"{place}: {quoted(text or first)} heads no day, and was skipped.")

    def _is_slot(self, text: str) -> bool:
        return bool(text) and (key(text) in ("am", "pm") or f":{text}" in self._slot_suffixes())

    def _slot_suffixes(self) -> set[str]:
        return {
            name[name.rindex(":") :]
            for name, duty in self.department.duty.items()
            if ":" in name and not duty.placement
        }

    def _lane_slots(self, block: Block) -> Sequence[str]:
        """A second heading that says AM or PM for each lane."""
        line = block.label_line + 1
        if line < len(block.cells) and not is_day(block.cells[line][block.day_lane]):
            texts = {text for lane, text in enumerate(block.cells[line]) if text and lane != block.day_lane}
            if len(texts) > 1 and all(map(self._is_slot, texts)):
                return block.cells[line]
        return ()

    def _lanes(self, block: Block, edge: set[int | None], slots: Sequence[str]) -> Iterator[Lane]:
        ignored, above = {key(name) for name in self.reading.ignore}, ""
        for lane, label in enumerate(block.cells[block.label_line]):
            slot = slots[lane] if slots else ""
            if lane in edge:
                above = ""
            elif label and self.recognises(label):
                yield Lane(lane, above := label, slot, block.is_copy(block.label_line, lane))
            elif not (filled := block.filled(lane)) and (block.across or not label):
                above = "" if label else above
            elif not label and above:
                yield Lane(lane, above, slot, continues=True)
            elif not label and all(text.isdigit() or is_weekday(text) for text in filled):
                continue
            elif key(label) in ignored or is_total(label) or is_remark(label) or _ASIDE.fullmatch(key(label)):
                above = ""
            else:
                yield Lane(lane, above := label, slot)
