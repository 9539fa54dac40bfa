"""Reads CSV with whatever separator it was saved, and writes it with commas."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import islice

from planner.domain import refused
from store.reading.limits import MOST_COLUMNS, MOST_ROWS
from store.reading.places import on_line
from store.reading.sheet import Sheet
from store.reading.text import tidy

_MOST_CELLS = 5_000_000


def read_delimited(name: str, text: str) -> Sheet:
    if text.count("\n") > MOST_ROWS:
        raise refused(name, "csv.too-long", "too many lines: the limit is {most:,}. Split the file.", most=MOST_ROWS)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        separator, text = declared[1], "\n" + text[declared.end() :]
    elif not (separator := separator_of(text)):
        separator, text = "\t", _aligned_as_tabs(text)
    rows, lines = _rows(name, text, separator)
    width = max(map(len, rows), default=0)
    if width > MOST_COLUMNS or width * len(rows) > _MOST_CELLS:
        words = "{lines:,} lines of up to {columns:,} columns are past the limit. Split the file."
        raise refused(name, "csv.too-large", words, lines=len(rows), columns=width)
    return Sheet(name, [row + [""] * (width - len(row)) for row in rows], lines=lines)


def csv_bytes(rows: Iterable[Iterable[object]], separator: str = ",") -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _rows(name: str, text: str, separator: str) -> tuple[list[list[str]], list[int]]:
    # A mark after the last line shows whether a stray quote has swallowed the rest of the file.
    reader = csv.reader(io.StringIO(text + "\n\x01"), delimiter=separator, skipinitialspace=True)
    rows, lines, cell = [], [1], cache(_cell)
    try:
        for row in reader:
            if row != ["\x01"] and row and row[-1].endswith("\x01"):
                raise csv.Error
            while row and not row[-1]:
                row.pop()
            rows.append(list(map(cell, row)))
            lines.append(reader.line_num + 1)
    except csv.Error:
        words = 'a quotation mark (") is never closed, or a cell is far too long. Mend this line.'
        raise refused(on_line(name, lines[-1]), "csv.open-quote", words) from None
    return rows[:-1], lines


def _cell(text: str) -> str:
    """Without the guards that keep a spreadsheet from taking text for a formula or a number."""
    text = tidy(text)
    if text[:1] not in ("=", "'"):
        return text
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:].lstrip() if re.match(r"'+[-=+@\d]", text) else text


def separator_of(text: str) -> str:
    sample = list(islice((line for line in text[:100_000].split("\n") if line.strip() and line[0] != "#"), 60))
    best = max(",;\t", key=lambda separator: _evidence(sample, separator))
    # A bar also parts the lists inside cells, so it separates columns only if some line has nothing else.
    if any("|" in line and best not in line for line in sample) and _evidence(sample, "|") > _evidence(sample, best):
        return "|"
    return best if _evidence(sample, best) else ""


def _evidence(sample: list[str], separator: str) -> int:
    counts = [count for line in sample if (count := re.sub(r'"[^"]*"', "", line).count(separator))]
    return len(counts) * min(Counter(counts).most_common(1)[0][0], 3) if counts else 0


def _aligned_as_tabs(text: str) -> str:
    """Columns lined up with spaces. An empty cell would shift the rest, so every line must have them all."""
    for gap in (" {2,}", " +"):
        rows = [re.split(gap, line.strip()) for line in text.split("\n")]
        if len(widths := {len(row) for row in rows if row != [""]}) == 1 and widths != {1}:
            return "\n".join("\t".join(row) for row in rows)
    return text
