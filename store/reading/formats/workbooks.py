"""Excel and OpenDocument workbooks, as sheets."""

import json
import marshal
import os
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from itertools import product
from pathlib import Path
from subprocess import PIPE
from typing import Any

from planner.domain import Fault, Message, Refusal, refused
from store.reading.sheet import Mark, Sheet
from store.reading.tables.remarks import gives_a_time, takes_back
from store.reading.text import excerpt, tidy
from store.system import child_process

_BATCH_BYTES = 2 * 2**20
_MOST_MERGED_CELLS = 200_000
_FAULTS = {  # as the child names them
    "far-cell": (
        'sheet "{sheet}" reaches to row {row:,} and column {column:,}, which is past the limit. '
        "Delete the stray cells, or copy the table into a new workbook."
    ),
    "unpacked-size": "the workbook unpacks to {megabytes:,} MB, and the limit is 100 MB. Save the table as CSV.",
    "text-size": "the workbook holds more than the limit of 20 MB of text. Split it.",
    "sheet-size": "a sheet is past the limit of size. Delete stray cells far from the table.",
    "password": "the workbook has a password. Save it without one.",
    "damaged": "this is not a workbook, or it is damaged or cut short. Save it again as xlsx or CSV.",
    "no-answer": (
        "the workbook is too large to read within the limits of memory and time. "
        "Delete stray cells far from the table, or copy the table into a new workbook."
    ),
}


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbooks(files: Mapping[str, bytes], lenient: Collection[str] = ()) -> dict[str, list[Sheet] | Refusal]:
    """Small workbooks share a child process. One that kills it is refused, and the rest get a new one."""
    read: dict[str, list[Sheet] | Refusal] = {}
    while waiting := [name for name in files if name not in read]:
        batch, size = [], 0
        while waiting and size < _BATCH_BYTES:
            batch.append(waiting.pop(0))
            size += len(files[batch[-1]])
        answers = [*_unpack([files[name] for name in batch]), {"fault": "no-answer"}]
        for name, answer in zip(batch, answers, strict=False):
            if isinstance(answer, dict):
                fault = answer.pop("fault")
                read[name] = refused(name, f"workbook.{fault}", _FAULTS[fault], **answer)
            else:
                read[name] = [_sheet(name, sheet, len(answer) == 1, name in lenient) for sheet in answer]
    return read


def _unpack(workbooks: list[bytes]) -> list[Any]:
    # Started from its own folder, it is spared the imports of the packages round it.
    search_path = os.pathsep.join(filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")]))
    # With more than one arena, the launcher's thread would reserve 64 MB of the child's limit of memory.
    environment = os.environ | {"PYTHONPATH": search_path, "MALLOC_ARENA_MAX": "1"}
    with child_process("workbook_child", stdin=PIPE, stdout=PIPE, stderr=PIPE, env=environment) as child:
        answers, errors = child.communicate(marshal.dumps(workbooks))
    if b"ImportError" in errors or b"ModuleNotFoundError" in errors:
        raise OSError(f"The workbook reader does not start: {errors.decode(errors='replace').splitlines()[-1]}")
    return [json.loads(line) for line in answers.split(b"\n")[:-1]]


def _sheet(file: str, unpacked: dict[str, Any], alone: bool, lenient: bool) -> Sheet:
    cell = cache(tidy)
    width = max(map(len, unpacked["rows"]), default=0)
    rows = [list(map(cell, row)) or [""] * width for row in unpacked["rows"]]
    merged: list[tuple[int, int]] = []
    for (top, left), (bottom, right) in unpacked["merged"] + ([] if lenient else unpacked["spans"]):
        if top < len(rows) and left < len(rows[top]) and len(merged) < _MOST_MERGED_CELLS:
            area = list(product(range(top, min(bottom + 1, len(rows))), range(left, min(right + 1, len(rows[top])))))
            for row, column in area[1:]:
                rows[row][column] = rows[top][left]
            merged += area[1:]
    marks, colours = [*_marks(unpacked)], {(row, n): colour for row, n, colour in unpacked.get("colours", ())}
    name, hidden = unpacked["name"], unpacked["hidden"]
    sheet = Sheet(file, rows, name, hidden, alone, frozenset(merged), marks=marks, colours=colours)
    if lenient and unpacked["spans"]:
        message = Message("workbook.unmerged", "its merged cells count only for their first cell.")
        sheet.tally.excused.append(Fault(sheet.title, message))
    return sheet


def _marks(unpacked: dict[str, Any]) -> Iterator[Mark]:
    struck = Message("workbook.struck", "text is struck through here. Delete what no longer holds, or remove the line.")
    for row, column in unpacked.get("struck", ()):
        yield Mark((row, column), struck)
    for row, column, text in unpacked.get("comments", ()):
        words = 'the comment "{text}" could change what the cell means. Write what holds in the cell, and delete it.'
        doubt = Message("workbook.decisive-comment", words, text=excerpt(text))
        note = Message("workbook.comment", 'the comment "{text}" was ignored.', text=excerpt(text))
        yield Mark((row, column), doubt if takes_back(text) or gives_a_time(text) else "", note)
    if unpacked.get("unseen") == "struck":
        words = (
            "the workbook has struck-through text, which cannot be traced in one of this format or size. "
            "Delete what no longer holds, and save it as CSV."
        )
        yield Mark(None, Message("workbook.struck-somewhere", words))
    elif "unseen" in unpacked:
        words = "the workbook has comments, which are not read in one of this format or size."
        yield Mark(None, note=Message("workbook.comments-somewhere", words))
