"""The one rule of reading: a filled cell that no reader has claimed is named as ignored."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from planner.domain import Fault, Message, counting, joined
from store.reading.limits import grouped
from store.reading.places import noted
from store.reading.sheet import Sheet
from store.reading.text import excerpt

_MOST_RANGES = 12


def sheet_notes(sheets: Iterable[Sheet]) -> Iterator[Fault]:
    """All that there is to say about sheets that have been read, each thing with its place."""
    for sheet in sheets:
        yield from sheet.tally.notes
        for fault in grouped(sheet.tally.excused):
            words = "{fault} The file is read as before the upgrade, until it is changed."
            yield Fault(fault.place, Message("sheet.excused", words, fault=fault.message))
        if not sheet.tally.used and not sheet.alone:
            why = "hidden" if sheet.hidden else "nothing on it is of use here"
            yield Fault(sheet.title, Message("sheet.skipped", f"{why}, so it was skipped."))
        elif left := _left_over(sheet):
            yield Fault(sheet.title, _ignored(sheet, left))


def in_words(notes: Iterable[Fault]) -> list[str]:
    return [noted(note.place, note.message) if note.place else note.message for note in notes]


def _left_over(sheet: Sheet) -> list[tuple[int, int]]:
    used = sheet.tally.used
    return [
        (row, column)
        for row, cells in enumerate(sheet.rows)
        if len(claimed := used.get(row, ())) < len(cells) and any(cells)
        for column, text in enumerate(cells)
        if text and column not in claimed and (row, column) not in sheet.merged
    ]


def _ignored(sheet: Sheet, cells: list[tuple[int, int]]) -> Message:
    ranges = [
        Message(
            "sheet.range",
            '{cells} ("{text}")',
            cells=":".join(dict.fromkeys((sheet.cell_name(top, left), sheet.cell_name(bottom, right)))),
            text=excerpt(sheet.rows[top][left]),
        )
        for top, left, bottom, right in _rectangles(sheet, cells)[: _MOST_RANGES + 1]
    ]
    listed = joined([*ranges[:_MOST_RANGES], *["..."] * len(ranges[_MOST_RANGES:])], ", ")
    one, several = "{count} cell was ignored: {cells}.", "{count} cells were ignored: {cells}."
    return counting("sheet.ignored", len(cells), one, several, cells=listed)


def _rectangles(sheet: Sheet, cells: list[tuple[int, int]]) -> list[tuple[int, int, int, int]]:
    """Top, left, bottom and right. A run down a column goes on over empty cells, and equal runs are joined."""
    runs: defaultdict[int, list[list[int]]] = defaultdict(list)
    for row, column in cells:
        own = runs[column]
        if own and not any(sheet.rows[between][column] for between in range(own[-1][1] + 1, row)):
            own[-1][1] = row
        else:
            own.append([row, row])
    lefts: dict[tuple[int, int, int], int] = {}
    for column in sorted(runs):
        for top, bottom in runs[column]:
            lefts[top, bottom, column] = lefts.pop((top, bottom, column - 1), column)
    return sorted((top, left, bottom, right) for (top, bottom, right), left in lefts.items())
