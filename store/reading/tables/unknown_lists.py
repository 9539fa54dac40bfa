"""Tells a list whose headings are unknown or missing from a grid, so that its refusal names that one cause."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from planner.domain import Fault, Message
from store.reading.settings import ReadingSettings
from store.reading.sheet import Sheet
from store.reading.tables.table import missing_columns
from store.reading.values import date_parts

_SAMPLE = 40


def unknown_list(
    sheet: Sheet, needs: Collection[str], kinds: Sequence[Callable[[str], object]], reading: ReadingSettings
) -> Fault | None:
    """A list has a date in most rows, and beside it a cell of each of the `kinds`, such as a person."""
    filled = [row for row, cells in enumerate(sheet.rows) if len(set(cells) - {""}) > 1][:_SAMPLE]
    records = [row for row in filled if _is_record(sheet.rows[row], kinds)]
    if not records or len(records) * 2 < len(filled) or (records == filled[:1] and filled[1:]):
        return None
    if records[0] == filled[0]:
        words = (
            "this is a list with no row of headings. Add one with {columns}, "
            "or say which column is which under reading.layouts in rosterd.yaml."
        )
        return Fault(sheet.place(records[0]), Message("table.no-headings", words, columns=", ".join(needs)))
    header = filled[filled.index(records[0]) - 1]
    if any(date_parts(text) or kind(text) for text in sheet.rows[header] if text for kind in kinds):
        return None  # a grid's headings
    return missing_columns(replace(sheet, header=header), needs, reading)


def _is_record(cells: Sequence[str], kinds: Sequence[Callable[[str], object]]) -> bool:
    texts = [text for text in cells if len(text) > 1 or text.isalpha()]
    dates = [text for text in texts if (parts := date_parts(text)) and parts.month]
    return 0 < len(dates) < 5 and all(any(kind(text) for text in texts if not text.isdigit()) for kind in kinds)
