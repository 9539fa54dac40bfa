"""Every heading, weekday and week number beside a grid's days agrees with the dates that are chosen."""

from datetime import date

import pytest
from odf import opendocument, table, text

from store.reading.inbox_files import read_inbox_file
from tests.store.reading.samples import TODAY, as_bytes, as_csv, march, refusal, saved, ward

WARD = ward()
TURN_OF_MONTH = [["Name", *range(25, 32), *range(1, 8)], ["P1", 4, 4, *[""] * 11, 4]]


def away(data, inputs=WARD):
    return sorted(read_inbox_file("leave.csv", as_bytes(data), inputs, TODAY).requests)


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("first", ["", "March"])
def test_days_before_the_first_heading_belong_to_the_month_before(first, turned):
    rows = [["Month", first, *[""] * 6, "April", *[""] * 6], *TURN_OF_MONTH]
    rows = [["Leave 2027"], *(zip(*rows, strict=True) if turned else rows)]
    assert away(as_csv(rows)) == [march(25), march(26), date(2027, 4, 7)]


def test_a_heading_in_january_counts_back_into_the_year_before():
    rows = [["", *[""] * 7, "January 2028"], *TURN_OF_MONTH]
    assert away(as_csv(rows)) == [date(2027, 12, 25), date(2027, 12, 26), date(2028, 1, 7)]


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        (as_csv([["April 2027"], *TURN_OF_MONTH]), "Name both months"),
        (as_csv([["2027"], ["", "March", *[""] * 6, "May"], *TURN_OF_MONTH]), '"May" does not fit'),
        ("April 2027\nName,26,27,28,29,30,1\nP1,4", "Name both months"),
        ("March 2027\n,Mo,Tu,We\nName,12.,13.,14.\nP1,4", "wrong weekday"),
        ("Date,Day,P1\n2027-03-12,Mon,4\n2027-03-13,Tue,", "wrong weekday"),
        ("March 2027\nWeek,14,,\nName,12.,13.,14.\nP1,4", '"14" does not fit'),
        ("March 2027\nWeek,9,10,11,12,13\nP1,4", "numbers of weeks"),
        ("March 2027\nKW,P1\n9,4\n10,\n11,\n12,", "numbers of weeks"),
        ("Week of,P1\n2027-03-01,4\n2027-03-08,\n2027-03-15,", "stand for a week"),
        ("date,P1\n2027-03-12 14:00,4", "only whole days"),
    ],
)
def test_days_that_are_in_doubt_are_refused(grid, cause):
    assert cause in refusal(away, grid)


@pytest.mark.parametrize(
    "grid",
    [
        "March 2027\nWeek,10,,\n,Fr,Sa,Su\nName,12.,13.,14.\nP1,4",
        "Week,Date,P1\n10,2027-03-12,4\n11,2027-03-19,\n12,2027-03-26,\n13,2027-04-02,",
        "ｄａｔｅ,Ｐ１\n２０２７-０３-１２,４",  # noqa: RUF001
    ],
)
def test_days_that_agree_are_read(grid):
    assert away(grid) == [march(12)]


def merged_ods():
    workbook, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Leave")
    sheet.addElement(table.TableRow(numberrowsrepeated=2))
    for cells in (["Name", *map(march, range(12, 18))], ["P1"]):
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            row.addElement(element := table.TableCell(valuetype="string"))
            element.addElement(text.P(text=str(cell)))
    row.addElement(table.TableCell(numbercolumnsrepeated=2))
    row.addElement(element := table.TableCell(valuetype="string", numbercolumnsspanned=3))
    element.addElement(text.P(text="away"))
    row.addElement(table.CoveredTableCell(numbercolumnsrepeated=2))
    workbook.spreadsheet.addElement(sheet)
    return saved(workbook)


def test_a_merged_cell_of_an_ods_file_counts_for_all_its_days():
    assert away(merged_ods()) == [march(14), march(15), march(16)]
