"""Unpacks workbooks in a process of its own, because a tiny file can ask the parser for gigabytes.

So that it starts quickly, it imports nothing of rosterd. It takes a marshalled list of workbooks on
standard input and prints a line of JSON for each: a list of sheets, or an object that names what is wrong
under `fault`, with its figures. workbooks.py has the words for it.
"""

import io
import json
import marshal
import re
import resource
import signal
import sys
import zipfile
from datetime import datetime, time, timedelta
from typing import TYPE_CHECKING, Any
from xml.parsers import expat

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

if TYPE_CHECKING or __package__:
    from store.reading.formats.workbook_marks import add_marks
else:
    from workbook_marks import add_marks

MEMORY_BYTES = 350 * 2**20
_STACK_BYTES = 8 * 2**20  # of the launcher's thread, which the workbook does not pay for
CPU_SECONDS = 3
UNPACKED_BYTES = 100 * 2**20
MOST_ROWS = 100_000
MOST_CELLS = 2_000_000
MOST_ANSWER_BYTES = 20 * 2**20

_ERROR_CELL = re.compile(rb'<c (?=[^>]*\bt="e")[^>]*\br="([A-Z]+)(\d+)"')
_UNCALCULATED_CELL = re.compile(
    rb'<c (?![^>]*\bt="str")[^>]*\br="([A-Z]+)(\d+)"[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


class TooLarge(Exception):
    """A workbook is past a limit, and the one argument is the answer that says which."""


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        return (cell + timedelta(milliseconds=500)).isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return cell.isoformat("minutes") if isinstance(cell, time) else str(cell)


def _rows(sheet: CalamineSheet) -> list[list[str]]:
    last_row, last_column = sheet.end or (0, 0)
    if last_row >= MOST_ROWS or (last_row + 1) * (last_column + 1) > MOST_CELLS:
        raise TooLarge({"fault": "far-cell", "sheet": sheet.name, "row": last_row + 1, "column": last_column + 1})
    rows = sheet.to_python(skip_empty_area=False)
    return [[_text(cell) for cell in row] if row.count("") < len(row) else [] for row in rows]


def _valueless_cells(archive: zipfile.ZipFile) -> dict[int, list[tuple[int, int]]]:
    """Formulas that failed or were never calculated, by sheet number. The parser would pass them off as empty."""
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
        return {}
    links = re.findall(rb"<Relationship [^>]*>", archive.read("xl/_rels/workbook.xml.rels"))
    cells: dict[int, list[tuple[int, int]]] = {}
    for number, link_id in enumerate(re.findall(rb'<sheet [^>]*:id=("[^"]*")', archive.read("xl/workbook.xml"))):
        target = re.search(rb'Target="(?:/xl/)?([^"]*)"', next((link for link in links if link_id in link), b""))
        if target and (part := f"xl/{target[1].decode()}") in archive.namelist():
            xml = archive.read(part)
            found = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
            found += _UNCALCULATED_CELL.findall(xml) if b"<f>" in xml else []
            cells[number] = [(int(row) - 1, _column(letters)) for letters, row in found]
    return cells


def _spans(archive: zipfile.ZipFile) -> dict[str, list[list[tuple[int, int]]]]:
    """The merged cells of an OpenDocument workbook, by sheet name. The parser knows only Excel's."""
    spans: dict[str, list[list[tuple[int, int]]]] = {}
    if "content.xml" not in archive.namelist() or b"-spanned" not in (xml := archive.read("content.xml")):
        return spans
    name, row, next_row, column = "", 0, 0, 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal name, row, next_row, column
        tag, said = tag.rpartition(":")[2], {key.rpartition(":")[2]: text for key, text in attributes.items()}
        if tag == "table":
            name, next_row = said.get("name", ""), 0
        elif tag == "table-row":
            row, next_row, column = next_row, next_row + int(said.get("number-rows-repeated", 1)), 0
        elif tag in ("table-cell", "covered-table-cell"):
            height, width = (int(said.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if height * width > 1:
                spans.setdefault(name, []).append([(row, column), (row + height - 1, column + width - 1)])
            column += int(said.get("number-columns-repeated", 1))

    parser = expat.ParserCreate()
    parser.StartElementHandler = opened
    parser.Parse(xml, True)
    return spans


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _sheets(data: bytes) -> list[dict[str, Any]]:
    valueless, spans = {}, {}
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if (size := sum(part.file_size for part in archive.infolist())) > UNPACKED_BYTES:
            raise TooLarge({"fault": "unpacked-size", "megabytes": size >> 20})
        valueless, spans = _valueless_cells(archive), _spans(archive)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for number, about in enumerate(workbook.sheets_metadata):
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_index(number)
            rows = _rows(sheet)
            for row, column in valueless.get(number, ()):
                if row < len(rows) and column < len(rows[row]):  # on a row that has something else
                    rows[row][column] = "#ERROR"
            hidden, merged = about.visible != SheetVisibleEnum.Visible, sheet.merged_cell_ranges or []
            sheets.append({"name": about.name, "hidden": hidden, "rows": rows, "merged": merged})
            sheets[-1]["spans"] = spans.get(about.name, [])
    if data.startswith(b"PK"):
        add_marks(data, archive, sheets)
    return sheets


def _answer(data: bytes) -> str:
    try:
        answer = json.dumps(_sheets(data))
        if len(answer) > MOST_ANSWER_BYTES:
            raise TooLarge({"fault": "text-size"})
    except TooLarge as error:
        return json.dumps(error.args[0])
    except PasswordError:
        return json.dumps({"fault": "password"})
    except (MemoryError, ImportError):
        raise
    except Exception as error:  # each format's parser has errors of its own, and most mean the same to the user
        return json.dumps({"fault": "sheet-size" if "cells" in str(error) else "damaged"})
    return answer


def main() -> None:
    workbooks = marshal.load(sys.stdin.buffer)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES + _STACK_BYTES,) * 2)
    for data in workbooks:
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)  # processor time, so that a busy server refuses nothing
        print(_answer(data), flush=True)


if __name__ == "__main__":
    main()
