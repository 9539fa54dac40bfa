import io
import zipfile

import openpyxl
import pytest

from store.reading import ReadingSettings, read_file
from store.reading.formats import SheetFiles, read_sheets
from tests.store.reading.samples import as_xlsx, refusal, saved, ward

NO_SETTING = ReadingSettings()


def with_stray_cell(reference):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active[reference] = "x"
    return saved(workbook)


@pytest.mark.parametrize("reference", ["A1000000", "Z1000000", "XFD1048576"])
def test_a_stray_cell_far_down_is_refused(reference):
    assert "stray cells" in refusal(read_sheets, "a.xlsx", with_stray_cell(reference), NO_SETTING)


def test_a_workbook_that_kills_its_reader_does_not_spoil_the_next():
    files = SheetFiles({"a.xlsx": with_stray_cell("Z1000000"), "b.xlsx": as_xlsx([["b"]])}, NO_SETTING)
    assert "a.xlsx" in refusal(files.sheets, "a.xlsx")
    assert files.sheets("b.xlsx")[0].rows == [["b"]]


def test_a_workbook_that_unpacks_to_too_much_is_refused():
    data = io.BytesIO(as_xlsx([["a"]]))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED) as archive, archive.open("xl/big.xml", "w") as part:
        part.writelines([b" " * 2**20] * 101)
    assert "unpacks to 101 MB" in refusal(read_sheets, "a.xlsx", data.getvalue(), NO_SETTING)


def test_half_a_workbook_is_refused():
    assert "damaged or cut short" in refusal(read_sheets, "a.xlsx", as_xlsx([["a"]])[:900], NO_SETTING)


@pytest.mark.parametrize("cell", ["#REF!", "=A1"])
def test_a_formula_without_a_value_is_not_taken_for_an_empty_cell(cell):
    people = as_xlsx([["id", "name", "hours"], ["P1", "Ann", cell]])
    assert "people.xlsx, cell C2: the formula" in refusal(ward, people_xlsx=people)


def test_a_stray_quote_does_not_swallow_the_rest():
    assert "a.csv, line 2: a quotation mark" in refusal(read_sheets, "a.csv", b'a,b\n1,"x\n2,y\n', NO_SETTING)


@pytest.mark.parametrize(("name", "code_page"), [("Łukasz Wałęsa", "cp1250"), ("Анна Иванова", "cp1251")])
def test_other_code_pages_are_recognised(name, code_page):
    assert read_sheets("a.csv", f"P1,{name}".encode(code_page), NO_SETTING)[0].rows == [["P1", name]]


def test_the_setting_names_a_code_page_that_cannot_be_told():
    data = "P1,Dvořák".encode("cp1250")
    assert read_sheets("a.csv", data, ReadingSettings(encoding="cp1250"))[0].rows == [["P1", "Dvořák"]]


def test_a_path_that_is_no_readable_file_is_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(2**32)
    assert "10 MB" in refusal(read_file, tmp_path / "big.csv")
    assert "no such file" in refusal(read_file, tmp_path / "none.csv")
    assert "not a file" in refusal(read_file, tmp_path)
