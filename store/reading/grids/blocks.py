"""Where a grid lies on a sheet: which way its days run, and where its headings are. It may come in several blocks.

Whichever way it lies, a *line* is a day's cells and a *lane* is a person's or a duty's.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from store.reading.grids.days import day_evidence, is_day, month_hint, split_half
from store.reading.sheet import Sheet
from store.reading.tables import is_remark
from store.reading.tables.headings import is_week

Recognises = Callable[[str], bool]
SAMPLE = 80  # rows that are enough to tell a sheet's layout


class Line(NamedTuple):
    """One day's cells in a grid."""

    number: int
    day: date
    slot: str = ""  # AM or PM
    continues: bool = False  # it has no date of its own


class Lane(NamedTuple):
    """One person's or one duty's cells in a grid."""

    number: int
    label: str
    slot: str = ""
    continues: bool = False  # it has no heading of its own


@dataclass
class Block:
    """One rectangle of a grid, as `cells[line][lane]`. If its days run across, the rows from `top` on are turned."""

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

    @property
    def labels(self) -> Sequence[str]:
        return self.cells[self.label_line]

    def day_text(self, line: int) -> str:
        return split_half(self.cells[line][self.day_lane])[0]

    def half(self, line: int) -> str:
        return split_half(self.cells[line][self.day_lane])[1]

    def place(self, line: int, lane: int) -> str:
        return self.sheet.place(*self._at(line, lane))

    def use(self, lines: Iterable[int], lanes: Iterable[int]) -> None:
        if self.across:
            self.sheet.use((self.top + lane for lane in lanes), lines)
        else:
            self.sheet.use(lines, lanes)

    def use_lane(self, lane: Lane) -> None:
        self.use([self.label_line, *(line.number for line in self.lines)], [lane.number])

    def is_copy(self, line: int, lane: int) -> bool:
        return self._at(line, lane) in self.sheet.merged

    def filled(self, lane: int) -> list[str]:
        """What a lane says on the days. A heading merged over its whole length says nothing."""
        texts = ((line.number, self.cells[line.number][lane]) for line in self.lines)
        return [text for line, text in texts if text and not (text == self.labels[lane] and self.is_copy(line, lane))]

    def _at(self, line: int, lane: int) -> tuple[int, int]:
        return (self.top + lane, line) if self.across else (line, lane)


def find_blocks(sheet: Sheet, recognises: Recognises) -> list[Block]:
    """Empty if the sheet is no grid. `recognises` says whether a text could head a lane."""
    options = []
    for blocks in filter(None, (_days_down(sheet, recognises), _days_across(sheet, recognises))):
        first = blocks[0]
        evidence = day_evidence([first.day_text(line) for line in first.span[: SAMPLE * 5]])
        labels = _label_count(first.labels, first.day_lane, recognises)
        if labels or evidence >= 3:
            options.append(((labels > 0, evidence, labels), blocks))
    return max(options, key=lambda option: option[0])[1] if options else []


def _evidence(sheet: Sheet, texts: Sequence[str]) -> int:
    """Numbers that are headed as weeks give way to any days."""
    evidence = day_evidence(texts)
    return 1 if evidence and not sheet.lenient and are_week_numbers(texts) else evidence


def are_week_numbers(texts: Sequence[str]) -> bool:
    return any(map(is_week, texts[:SAMPLE])) and all(text.isdigit() for text in texts if is_day(text))


def _label_count(cells: Sequence[str], day_lane: int, recognises: Recognises) -> int:
    return sum(map(recognises, {text for lane, text in enumerate(cells) if text and lane != day_lane}))


def _label_line(cells: Sequence[Sequence[str]], lines: Sequence[int], day_lane: int, recognises: Recognises) -> int:
    """The line that names most people or duties. If none does, it is the fullest, whose names are then refused."""
    return max(lines, key=lambda n: (_label_count(cells[n], day_lane, recognises), len(set(cells[n]) - {""}), n))


def _days_down(sheet: Sheet, recognises: Recognises) -> list[Block]:
    rows = sheet.rows
    evidence = [_evidence(sheet, column) for column in zip(*rows[:SAMPLE], strict=True)]
    lane = evidence.index(max(evidence))
    header = _header_above_days(rows[:SAMPLE], lane, recognises) if evidence[lane] else None
    header = header if header is None or sheet.header is None else sheet.header
    if header is None:
        return []
    starts = [(header, header)]  # each block's first row, and the row with its headings
    for row in range(header + 1, len(rows)):
        if (text := rows[row][lane]) and not is_day(text):
            is_month = bool(month_hint([text]).months) and len(text) < 30 and not is_remark(text)
            if text == rows[header][lane] or (is_month and _label_count(rows[row], lane, recognises)):
                starts.append((row, row))
            elif is_month and set(rows[row]) <= {text, ""}:
                starts.append((row, starts[-1][1]))
    blocks = []
    for (start, labels), (end, _) in pairwise([*starts, (len(rows), 0)]):
        titles = [text for cells in rows[:start] for text in cells] if start == header else []
        blocks.append(Block(sheet, rows, False, 0, lane, labels, range(start + 1, end), [*titles, rows[start][lane]]))
    return blocks


def _header_above_days(rows: Sequence[Sequence[str]], lane: int, recognises: Recognises) -> int | None:
    """A title may hold a date too, so the days begin at the first date that has a known heading above it."""
    undated: list[int] = []
    unknown = None
    for row, cells in enumerate(rows):
        if not is_day(cells[lane]):
            undated += [row] if any(cells) else []
        elif undated:
            header = _label_line(rows, undated, lane, recognises)
            if _label_count(rows[header], lane, recognises) and len(set(rows[header])) >= len(set(cells)) / 3:
                return header
            unknown = header if unknown is None else unknown
    return unknown


def _days_across(sheet: Sheet, recognises: Recognises) -> list[Block]:
    rows = sheet.rows
    evidence = [_evidence(sheet, cells) for cells in rows[:SAMPLE]]
    if not any(evidence) or (max(evidence) < 2 and sum(evidence) > 2):
        return []
    evidence += (_evidence(sheet, cells) for cells in rows[SAMPLE:])
    best = evidence.index(max(evidence))

    def heads_days(row: int) -> bool:
        # A few numbers that happen to rise may be a person's codes.
        texts = (text for text in rows[row] if text and (evidence[row] < 6 or not is_day(text)))
        return row == best or (evidence[row] > 1 and not any(map(recognises, texts)))

    blocks: list[Block] = []
    for top, end in pairwise([*filter(heads_days, range(len(rows))), len(rows)]):
        cells = list(zip(*rows[top:end], strict=True))
        undated = [line for line, column in enumerate(cells) if any(column) and not is_day(column[0])]
        if not undated or end == top + 1:
            continue
        # A column with no heading that follows a day is that day's second half.
        own = [line for line in undated if cells[line][0] or not line or not is_day(cells[line - 1][0])]
        labels = _label_line(cells, own or undated, 0, recognises)
        if top >= best or _label_count(cells[labels], 0, recognises):
            above = [r for r in rows[max(top - 3, 0) : top] if not recognises(r[labels])] if blocks else rows[:top]
            titles = [text for row in above for text in row] + [text for text in rows[top] if not is_day(text)]
            blocks.append(Block(sheet, cells, True, top, 0, labels, range(len(cells)), titles))
    return blocks
