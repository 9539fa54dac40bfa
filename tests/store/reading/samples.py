"""A department of three, and the ways in which a table is saved."""

import csv
import io
from datetime import date

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from planner.domain import Refusal
from store.config.inputs import load

TODAY = date(2027, 3, 9)
SETTINGS = """name: Ward
timezone: Europe/Berlin
first_day: 2027-03-01
duties:
  Day: {time: 08:00-16:00}
  Night: {time: 20:00-08:00, tags: [nights]}
"""
PEOPLE = "id,name,aliases\nP1,Anna Müller,Anni\nP2,José García,\nP3,Tom Weber,\n"


def files(settings="", **tables):
    """`people_xlsx=` is people.xlsx, and `requests__a_csv=` is requests/a.csv."""
    named = {".".join(name.replace("__", "/").rsplit("_", 1)): data for name, data in tables.items()}
    people = {} if any(name.startswith("people.") for name in named) else {"people.csv": PEOPLE}
    return {name: as_bytes(data) for name, data in {"rosterd.yaml": SETTINGS + settings, **people, **named}.items()}


def ward(settings="", **tables):
    return load(files(settings, **tables))


def as_bytes(data):
    return data if isinstance(data, bytes) else data.encode()


def refusal(read, *arguments, **named):
    with pytest.raises(Refusal) as raised:
        read(*arguments, **named)
    return str(raised.value)


def march(day):
    return date(2027, 3, day)


def as_csv(rows, encoding="utf-8", **dialect):
    saved = io.StringIO()
    csv.writer(saved, **dialect).writerows(rows)
    return saved.getvalue().encode(encoding)


def as_xlsx(rows=None, *, merged=(), hidden=(), **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, sheet_rows in (sheets or {"Sheet1": rows}).items():
        sheet = workbook.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in sheet_rows:
            sheet.append([None if cell == "" else cell for cell in row])
        for area in merged:
            sheet.merge_cells(area)
    return saved(workbook)


def as_xls(rows):
    workbook = xlwt.Workbook()
    sheet, as_date = workbook.add_sheet("Sheet1"), xlwt.easyxf(num_format_str="DD.MM.YYYY")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, *([as_date] if isinstance(cell, date) else []))
    return saved(workbook)


def as_ods(rows):
    workbook, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet1")
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            kind = {"valuetype": "date", "datevalue": str(cell)} if isinstance(cell, date) else {"valuetype": "string"}
            row.addElement(element := table.TableCell(**kind))
            element.addElement(text.P(text=str(cell)))
    workbook.spreadsheet.addElement(sheet)
    return saved(workbook)


def saved(workbook):
    data = io.BytesIO()
    workbook.save(data)
    return data.getvalue()


def _respelt(rows, spell):
    return as_csv([[spell(cell) for cell in row] for row in rows])


def _dated(rows, form):
    return _respelt(rows, lambda cell: cell.strftime(form) if isinstance(cell, date) else cell)


WAYS_OF_SAVING = {
    "semicolons": lambda rows: as_csv(rows, delimiter=";"),
    "tabs in UTF-16": lambda rows: as_csv(rows, "utf-16", delimiter="\t"),
    "UTF-16 without a mark": lambda rows: as_csv(rows, "utf-16-le"),
    "bars": lambda rows: as_csv(rows, delimiter="|"),
    "Excel's UTF-8": lambda rows: b"\xef\xbb\xbfsep=;\r\n" + as_csv(rows, delimiter=";"),
    "Windows": lambda rows: as_csv(rows, "cp1252"),
    "DOS": lambda rows: as_csv(rows, "cp850"),
    "old Mac": lambda rows: as_csv(rows, "mac_roman", lineterminator="\r"),
    "padded": lambda rows: _respelt(rows, lambda cell: f" {cell}\xa0"),
    "shouted headings": lambda rows: as_csv([[str(cell).upper() for cell in rows[0]], *rows[1:]]),
    "columns reversed": lambda rows: as_csv([row[::-1] for row in rows]),
    "titles, gaps and totals": lambda rows: as_csv(
        [["Ward 4, surgery"], [], *rows[:2], [], *rows[2:], ["Total", 3], [], ["Please tell the office of mistakes"]]
    ),
    "German dates": lambda rows: _dated(rows, "%d.%m.%y"),
    "American dates": lambda rows: _dated(rows, "%m/%d/%Y"),
    "written dates": lambda rows: _dated(rows, "%A, %B %d, %Y"),
    "serial dates": lambda rows: _respelt(rows, lambda c: (c - date(1899, 12, 30)).days if isinstance(c, date) else c),
    "xlsx": as_xlsx,
    "xlsx away from the corner": lambda rows: as_xlsx(Notes=[["Draft"]], Data=[[], *(["", *row] for row in rows)]),
    "xls": as_xls,
    "ods": as_ods,
}
every_way_of_saving = pytest.mark.parametrize("save", WAYS_OF_SAVING.values(), ids=WAYS_OF_SAVING)
