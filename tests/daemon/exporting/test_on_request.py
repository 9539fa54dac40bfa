import csv
import io

import openpyxl
import pytest
from icalendar import Calendar

from daemon.exporting import on_request
from daemon.exporting.on_request import file_stem
from daemon.usecases import importing
from daemon.usecases.files import apply_file
from planner.domain import Refusal, Request
from tests.ward import day, roster_file

PHONES = "id,name,phone\nA,Ada,555-01\nB,Ben,555-02\nC,Cy,555-03\nD,Di,555-04\n"


@pytest.fixture
def exported(tmp_path):
    def export(ward, suffix, **options):
        (path,) = on_request.export(ward.snapshot(), tmp_path / f"roster{suffix}", **options).files
        return openpyxl.load_workbook(path) if suffix == ".xlsx" else path.read_text()

    return export


def rows(sheet):
    return list(sheet.iter_rows(min_row=5, values_only=True))


def test_the_workbook_shades_weekends_and_marks_changes_in_colour_and_text(ward, exported):
    ward.tell("illness", "A", first=5, last=5)
    book = exported(ward, ".xlsx")
    thursday, friday, saturday = (book["By day"][f"B{row}"] for row in (8, 9, 10))
    assert (thursday.value, friday.value) == ("Di Pattern", "Cy Model*")
    assert len({cell.fill.fgColor.rgb for cell in (thursday, friday, saturday)}) == 3
    assert "Version 3 of 1 Mar 2027, 06:00" in book["By day"]["A2"].value
    assert book["By day"].print_title_rows == "$4:$4"
    assert rows(book["Changes"])[0][1:4] == ("night", "Cy Model", "Ada Example")
    assert rows(book["By person"])[1][:6] == ("Ada Example", "night", None, None, None, "away")


def test_the_workbook_lists_substitutes_breaches_fairness_and_hours(new_ward, exported):
    book = exported(new_ward().publish("ABCDABCDABCDA-"), ".xlsx")
    assert rows(book["Substitutes"])[1][2:5] == ("Ben Sample", "Di Pattern", None)
    assert [row[1] for row in rows(book["Breaches"])] == ["cover"]
    assert rows(book["By day"])[-1][1] == "OPEN"
    assert [row[4] for row in rows(book["Fairness"])] == [4, 3, 3, 3]
    assert [row[4] for row in rows(book["Hours"])] == [48, 36, 36, 36]


def test_a_name_stays_text_in_every_export(new_ward, exported, tmp_path):
    people = "id,name,phone\n=A,=1+1,=2+2\nB,<b>,<i>\nC,{=SUM(1)},\nD,http://example.org,\n"
    ward = new_ward(tables={"people.csv": people}, name="=<u>&R")
    importing.import_roster(ward.workspace, "r.csv", roster_file(night="ABCDABCDABCDAB").replace(b",A\n", b",=A\n"))
    on_request.export_wishes(ward.snapshot(), tmp_path / "wishes.xlsx")
    on_request.export_call_sheet(ward.snapshot(), tmp_path / "call.html")
    for book in (exported(ward, ".xlsx"), openpyxl.load_workbook(tmp_path / "wishes.xlsx")):
        cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
        assert any(str(cell.value).startswith("=1+1") for cell in cells)
        assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    for page in (exported(ward, ".html"), (tmp_path / "call.html").read_text()):
        assert "&lt;b&gt;" in page
        assert not any(tag in page for tag in ("<b>", "<i>", "<u>"))
    assert Calendar.from_ical(exported(ward, ".ics")).walk("VEVENT")[0]["SUMMARY"] == "night: =1+1"
    assert not any(cell.startswith("=") for row in csv.reader(io.StringIO(exported(ward, ".csv"))) for cell in row)


def test_no_export_says_why_someone_is_away(ward, exported):
    ward.tell("illness", "A", first=5, last=5, note="migraine")
    cells = [str(cell) for sheet in exported(ward, ".xlsx") for row in sheet.values for cell in row]
    words = " ".join([*cells, *(exported(ward, suffix) for suffix in (".csv", ".ics", ".html"))]).lower().split()
    assert "away" in words
    assert not any(word.startswith(("ill", "sick", "migraine")) for word in words)


def test_the_page_loads_nothing_from_elsewhere(ward, exported):
    page = exported(ward, ".html")
    assert page.count("Ada Example") == 4 + 1  # by day, and by person
    assert not any(sign in page for sign in ("://", "<script", "<link", "src=", "url("))


def test_the_call_sheet_has_the_running_night_and_seven_days_with_phone_numbers(new_ward, tmp_path):
    ward = new_ward(tables={"people.csv": PHONES}).publish().at("2027-03-10T06:00")
    on_request.export_call_sheet(ward.snapshot(), tmp_path / "call.html")
    days = (tmp_path / "call.html").read_text().split('<time datetime="')[1:]
    assert [text[:10] for text in days] == [str(day(n)) for n in range(9, 17)]
    assert [phone in days[1] for phone in ("555-01", "555-02", "555-03", "555-04")] == [False, True, False, True]
    assert "Not published." in days[-1]


def test_a_draft_says_that_it_is_one(new_ward, exported):
    ward = new_ward()
    importing.import_roster(ward.workspace, "r.csv", roster_file(night="ABCDABCDABCDAB"), draft=True)
    assert "DRAFT" in exported(ward, ".xlsx", draft=True)["By day"]["A1"].value
    assert "STATUS:TENTATIVE" in exported(ward, ".ics", draft=True)
    with pytest.raises(Refusal, match="no published roster"):
        exported(ward, ".csv")


def test_a_wish_workbook_shows_leave_offers_choices_and_is_read_when_it_comes_back(new_ward, tmp_path):
    ward = new_ward(tables={"requests/leave.csv": "date,A,B\n2027-03-02,4,3\n"})
    files = on_request.export_wishes(ward.snapshot(), tmp_path / "blank").files
    assert [path.name for path in files] == [f"wishes-2027-03-01-{person}.xlsx" for person in "ABCD"]
    book = openpyxl.load_workbook(files[0])
    assert [row[1] for row in rows(book["Wishes"])] == [None, 4, *[None] * 12]
    assert str(book["Wishes"].data_validations.dataValidation[0].sqref) == "B5:B18"
    assert list(book["Choices"].values) == [(1, 2, 3, 4, "night")]
    book["Wishes"]["B7"] = "night"
    book.save(files[0])
    apply_file(ward.workspace, files[0].name, files[0].read_bytes())
    requests = ward.snapshot().department.requests
    assert set(requests[day(2)]) == {Request("A", "away"), Request("B", "avoid")}
    assert requests[day(3)] == (Request("A", "want", "night"),)


@pytest.mark.parametrize(
    "name", ["people.csv", "people.xlsx", "out/roster.csv", "inbox/r.csv", "r.pdf", "no/such/r.csv"]
)
def test_an_export_is_refused_where_it_would_do_harm_or_cannot_be_made(ward, name):
    with pytest.raises(Refusal, match=name):
        on_request.export(ward.snapshot(), ward.folder / name)


@pytest.mark.parametrize(("person", "stem"), [("P07", "P07"), ("../x", "%2E.%2Fx"), ("a:b ü", "a%3Ab%20ü")])
def test_an_id_makes_a_file_name_that_stays_in_its_folder(person, stem):
    assert file_stem(person) == stem
