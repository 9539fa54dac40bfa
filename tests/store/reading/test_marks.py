"""Strikes, comments and colours in workbooks, and layouts that a file has outgrown."""

import io
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter
from odf import opendocument, style
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill

from planner.domain import Period
from store.exports.wish_workbook import wish_workbook
from store.reading.ignored import in_words
from store.reading.inbox_files import read_with_notes
from tests.store.reading.samples import TODAY, as_bytes, as_ods, as_xlsx, march, refusal, saved, ward

WARD = ward()
GRID = [["date", "P1", "P2", "P3", "Notes"], [march(12), 4, "", "", "ski"], [march(13)], [march(14)]]
GREEN = PatternFill("solid", fgColor="00FF00")


def notes(data, inputs=WARD):
    return in_words(read_with_notes("a", as_bytes(data), inputs, TODAY).notes)


def marked(cells, **marks):
    workbook = openpyxl.load_workbook(io.BytesIO(as_xlsx(GRID)))
    for cell in cells.split():
        for name, mark in marks.items():
            setattr(workbook.active[cell], name, mark)
    return saved(workbook)


def test_a_strike_refuses_a_cell_that_counts():
    assert "cell B2: text is struck through" in refusal(notes, marked("B2", font=Font(strike=True)))
    partly = CellRichText(TextBlock(InlineFont(strike=True), "Day"), "|Night")
    assert "struck-through text" in refusal(notes, marked("C2", value=partly))
    with xlsxwriter.Workbook(data := io.BytesIO()) as workbook:  # which keeps text as Excel does
        sheet = workbook.add_worksheet()
        sheet.write_column(0, 0, ["date", "2027-03-12"])
        sheet.write(0, 1, "P1")
        sheet.write_rich_string(1, 1, workbook.add_format({"font_strikeout": True}), "Day", "|Night")
    assert "cell B2: text is struck through" in refusal(notes, data.getvalue())
    assert notes(marked("E2 C3", font=Font(strike=True))) == ['a: 2 cells were ignored: E1:E2 ("Notes").']


def test_a_strike_that_cannot_be_traced_refuses_the_file():
    workbook = opendocument.load(io.BytesIO(as_ods(GRID)))
    workbook.automaticstyles.addElement(struck := style.Style(name="ce1", family="table-cell"))
    struck.addElement(style.TextProperties(textlinethroughstyle="solid"))
    workbook.spreadsheet.firstChild.lastChild.firstChild.setAttribute("stylename", struck)
    assert "struck-through text" in refusal(notes, saved(workbook))


def test_a_comment_is_named_or_refused():
    assert 'a, cell B2: the comment "Alps" was ignored.' in notes(marked("B2", comment=Comment("Alps", "")))
    assert "could change" in refusal(notes, marked("B2", comment=Comment("until 15 March", "")))


def test_a_colour_alone_is_named_but_shading_is_not():
    assert "count as empty: C2, C3." in notes(marked("C2 C3", fill=GREEN))[0]
    assert not any("colours" in note for note in notes(marked("A3 B3 C3 D3", fill=GREEN)))


@pytest.mark.parametrize("people", [1, 3])
def test_nothing_is_said_of_what_rosterd_wrote_itself(people):
    department = ward(calendar_csv="from,kind\n2027-03-10,holiday").department
    blank = wish_workbook(department, Period(march(8), march(14)), department.people[:people], datetime(2027, 3, 1))
    assert notes(blank) == []
    assert len(read_with_notes("a", blank, WARD, TODAY).read_as) == 1
    workbook = openpyxl.load_workbook(io.BytesIO(blank))
    workbook.active.cell(6, people + 2, "my birthday")
    assert "my birthday" in notes(saved(workbook))[0]


def laid_out(rows="rows: {1: headings}, ", more=""):
    columns = "columns: {A: person, B: from, C: ignore}, every_row: {type: leave}"
    return ward(f"reading: {{{more}layouts: {{a: {{{rows}{columns}}}}}}}")


def test_a_layout_does_not_hide_what_a_later_export_changed():
    assert 'C ("Deputy")' in notes("Who,When,Deputy\nP1,2027-03-12,P2", laid_out())[0]
    with_status = "Who,When,State\nP1,2027-03-12,rejected"
    assert 'cell C2: its layout ignores this column, but "rejected"' in refusal(notes, with_status, laid_out())
    assert 'C ("State")' in notes(with_status, laid_out(more="columns: {State: ignore}, "))[0]
    assert "holds a date" in refusal(notes, "P1,2027-03-12,x\nP2,2027-03-13,x", laid_out())
    assert "`rows: {1: headings}`" in refusal(notes, "Who,When,Deputy\nP1,2027-03-12,P2", laid_out(rows=""))


def test_a_layout_hides_neither_a_local_status_nor_an_illness_nor_the_person():
    local = laid_out(more="values: {NOK: rejected}, ")
    for cell in ("NOK", "Krank", "off sick"):
        assert f'but "{cell}" could change' in refusal(notes, f"Who,When,Kz\nP1,2027-03-12,{cell}", local)
    moved = "Deputy,When,Name\nP2,2027-03-12,P1"
    assert 'ignores the column "Name", and takes "Deputy" for person' in refusal(notes, moved, laid_out())
    assert 'C ("Name")' in notes(moved, laid_out(more="columns: {Deputy: person}, "))[0]


def test_a_date_of_writing_names_no_month():
    grid = "Name,1.,2.,3.\nP1,4,,"
    (line,) = refusal(notes, f"Stand: Februar 2027\n{grid}").split("\n")
    assert "has no month" in line
    assert "2027-04-01 to 2027-04-03" in notes(f"As of February 2027\nLeave April 2027\n{grid}")[0]


def test_a_staff_number_is_the_id_of_a_person():
    assert [one.id for one in ward(people_csv="Personalnr.;Name\n1001;Anna").department.people] == ["1001"]
