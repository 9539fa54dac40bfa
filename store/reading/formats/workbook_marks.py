"""What a workbook says beside its values: struck-through text, comments, and the colours of cells.

Like workbook_child.py, in whose process it runs, it imports nothing of rosterd.
"""

import io
import re
import sys
import warnings
import zipfile
from typing import Any

MOST_BYTES = 2**20  # unpacked: some 25,000 cells, since openpyxl is many times slower than the reader of values
_STRUCK = re.compile(rb'<strike(?! val="(?:0|false)")|text-line-through-style="(?!none)')


def add_marks(data: bytes, archive: zipfile.ZipFile, sheets: list[dict[str, Any]]) -> None:
    """Gives each sheet its `struck`, `comments` and `colours`. Failing that, it says what is `unseen`."""
    names = archive.namelist()
    styled = [archive.read(name) for name in ("xl/styles.xml", "xl/sharedStrings.xml", "content.xml") if name in names]
    is_small = sum(part.file_size for part in archive.infolist() if part.filename.endswith(".xml")) <= MOST_BYTES
    # A few programs keep text in its cell, where openpyxl does not see that a part is struck through.
    inline = any(_STRUCK.search(archive.read(name)) for name in names if name.startswith("xl/worksheets/sheet"))
    struck = inline or any(map(_STRUCK.search, styled))
    commented = any("comment" in name for name in names) or any(b"<office:annotation" in xml for xml in styled)
    coloured = any(b'patternType="solid"' in xml for xml in styled)
    traced = is_small and "xl/workbook.xml" in names and (struck or commented or coloured) and _trace(data, sheets)
    if inline or (not traced and (struck or commented)):
        for sheet in sheets:
            sheet["unseen"] = "struck" if struck else "comments"


def _trace(data: bytes, sheets: list[dict[str, Any]]) -> bool:
    sys.modules.setdefault("numpy", None)  # type: ignore[arg-type]  # openpyxl would load it, past the limit of memory
    from openpyxl.reader.excel import ExcelReader

    warnings.simplefilter("ignore")
    try:
        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, rich_text=True)
        reader.read()
        parts = {about.name: link.target for about, link in reader.parser.find_sheets()}
        for sheet in (sheet for sheet in sheets if not sheet["hidden"] and any(sheet["rows"])):
            sheet |= _formats(reader.wb[sheet["name"]], sheet["rows"])
            sheet["comments"] = _comments(reader.archive, parts[sheet["name"]])
    except Exception:  # it is stricter than the reader of values, and that must not cost the values
        return False
    return True


def _formats(worksheet: Any, rows: list[list[str]]) -> dict[str, Any]:
    struck, colours = [], []
    for row, cells in enumerate(worksheet.iter_rows(max_row=len(rows), max_col=max(map(len, rows)))):
        for column, cell in enumerate(cells):
            runs = cell.value if isinstance(cell.value, list) else []
            fonts = [cell.font, *(getattr(run, "font", None) for run in runs)]
            if cell.value is not None and any(font and font.strike for font in fonts):
                struck.append((row, column))
            is_filled = getattr(cell.fill, "patternType", None) == "solid"
            if is_filled and (colour := cell.fill.fgColor).value not in (0, "FFFFFFFF", "00FFFFFF"):  # not white
                colours.append((row, column, str(colour.value)))
    return {"struck": struck, "colours": colours}


def _comments(archive: zipfile.ZipFile, part: str) -> list[tuple[int, int, str]]:
    """Read-only workbooks leave them out, and the other kind makes an object of every cell in a merged range."""
    from openpyxl.comments.comment_sheet import CommentSheet
    from openpyxl.packaging.relationship import get_dependents, get_rels_path
    from openpyxl.utils import coordinate_to_tuple
    from openpyxl.xml.constants import COMMENTS_NS
    from openpyxl.xml.functions import fromstring

    if (links := get_rels_path(part)) not in archive.namelist():
        return []
    return [
        (row - 1, column - 1, comment.text)
        for link in get_dependents(archive, links).find(COMMENTS_NS)
        for cell, comment in CommentSheet.from_tree(fromstring(archive.read(link.target))).comments
        for row, column in [coordinate_to_tuple(cell)]
    ]
