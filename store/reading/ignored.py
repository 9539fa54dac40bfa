"""The one rule of reading: a filled cell that no reader has claimed is named as ignored."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from planner.domain import Fault, Message, counting, joined
from store.reading.limits import grouped
from store.reading.marks import check_marks
from store.reading.places import noted
from store.reading.sheet import Sheet
from store.reading.text import excerpt

_MOST_RANGES = 16


def sheet_notes(sheets: Iterable[Sheet]) -> Iterator[Fault]:
    """All that there is to say about sheets that have been read, each thing with its place.

    Only now is it known which cells count, so this is also where a struck-through one refuses its file.
    """
    for sheet in (sheet for sheet in sheets if not sheet.tally.is_own):
        yield from check_marks(sheet)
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
    """Each column under its own heading, unless they are too many."""
    areas = _rectangles(sheet, cells, joining=False)
    areas = _rectangles(sheet, cells, joining=True) if areas[_MOST_RANGES:] else areas
    ranges = [
        Message(
            "sheet.range",
            '{cells} ("{text}")',
            cells=":".join(dict.fromkeys((sheet.cell_name(top, left), sheet.cell_name(bottom, right)))),
            text=excerpt(sheet.rows[top][left]),
        )
        for top, left, bottom, right in areas[: _MOST_RANGES + 1]
    ]
    listed = joined([*ranges[:_MOST_RANGES], *["..."] * len(ranges[_MOST_RANGES:])], ", ")
    one, several = "{count} cell was ignored: {cells}.", "{count} cells were ignored: {cells}."
    return counting("sheet.ignored", len(cells), one, several, cells=listed)


def _rectangles(sheet: Sheet, cells: list[tuple[int, int]], *, joining: bool) -> list[tuple[int, int, int, int]]:
    """Top, left, bottom and right. A run down a column goes on over empty cells; if `joining`, over empty rows too."""
    runs: defaultdict[int, list[list[int]]] = defaultdict(list)
    for row, column in cells:
        own = runs[column]
        between = sheet.rows[own[-1][1] + 1 : row] if own else ()
        if own and not any(texts[column] for texts in between) and (joining or all(map(any, between))):
            own[-1][1] = row
        else:
            own.append([row, row])
    lefts: dict[tuple[int, int, int], int] = {}
    for column in sorted(runs):
        for top, bottom in runs[column]:
            lefts[top, bottom, column] = lefts.pop((top, bottom, column - 1), column) if joining else column
    return sorted((top, left, bottom, right) for (top, bottom, right), left in lefts.items())
