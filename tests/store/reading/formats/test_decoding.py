"""How bytes become text in each format, and what is said of it."""

import pytest

from store.config.inputs import load
from store.config.settings import read_settings
from store.config.wish_files import added
from store.reading import Format2Reading, ReadingSettings
from store.reading.formats import code_page_notes, read_text
from store.reading.inbox_files import read_inbox_file
from store.reading.rosters import read_roster
from tests.store.reading.samples import PEOPLE, SETTINGS, TODAY, as_xlsx, files, march, refusal, ward

FORMAT_2, CZECH = Format2Reading(), Format2Reading(encoding="cp1250")
POLISH = "id,name\nP1,Łukasz Wałęsa".encode("cp1250")
ROSTER = "date,duty,person\n2027-02-28,Day,Müller".encode("cp1252")
GRID = "date,Müller\n2027-03-01,4".encode("cp1252")


@pytest.mark.parametrize("reading", [FORMAT_2, CZECH])
@pytest.mark.parametrize(
    "data",
    ["Dvořák".encode(), *("\ufeffDvořák".encode(f"utf-{form}") for form in ("8", "16le", "16be", "32le", "32be"))],
)
def test_unicode_comes_before_any_code_page_and_needs_no_note(data, reading):
    assert (read_text("a.csv", data, reading), code_page_notes("a.csv", data, reading)) == ("Dvořák", ())


def test_windows_1252_is_assumed_and_the_note_gives_the_way_out():
    data = "Núñez \u2013 5 €".encode("cp1252")
    (note,) = code_page_notes("a.csv", data, FORMAT_2)
    assert read_text("a.csv", data, FORMAT_2) == "Núñez \u2013 5 €"
    assert (note.code, note.params) == ("code-page-assumed", {"file": "a.csv", "code_page": "cp1252"})
    assert "save it as UTF-8, or set encoding under reading" in note


@pytest.mark.parametrize("page", ["cp1252", "Windows-1250", "mac_roman", "cp850", "latin-1", "ISO-8859-15"])
def test_a_code_page_that_is_set_is_not_an_assumption(page):
    data, reading = "Müller".encode(page), Format2Reading(encoding=page)
    assert (read_text("a.csv", data, reading), code_page_notes("a.csv", data, reading)) == ("Müller", ())


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("Šťastný".encode("cp1250"), "not text in UTF-8 or cp1252"),
        (b'<?xml encoding="cp850"?>M\x81ller', "not text in UTF-8 or cp1252"),
        ("Anna".encode("utf-16-le"), "UTF-16 without a mark"),
        (b"\xef\xbb\xbfM\xfcller", "damaged or cut short"),
        ("Müller".encode("utf-16")[:-1], "damaged or cut short"),
        (b"<html>Anna</html>", "neither plain text nor a workbook"),
    ],
)
def test_what_cannot_be_decoded_is_refused_and_no_detector_is_asked(data, cause, monkeypatch):
    monkeypatch.delattr("bs4.dammit._chardet_dammit")
    assert cause in refusal(read_text, "a.csv", data, FORMAT_2)
    assert code_page_notes("a.csv", data, FORMAT_2) == ()


def test_markup_in_a_cell_is_only_text():
    text = '<meta charset="koi8-r">,&amp;,\u201cMüller\u201d'
    assert read_text("a.csv", text.encode("cp1252"), FORMAT_2) == text


def test_an_empty_file_logs_nothing(caplog):
    assert (read_text("a.csv", b"", FORMAT_2), caplog.records) == ("", [])


def test_a_workbook_has_no_code_page():
    assert code_page_notes("a.xlsx", as_xlsx([["Müller"]]), FORMAT_2) == ()


def test_each_assumption_about_a_department_s_files_is_a_warning_also_when_they_are_read_again():
    tables = {"people_csv": PEOPLE.encode("cp1252"), "previous_csv": ROSTER, "requests__a_csv": GRID}
    for _ in range(2):
        warnings = ward("format: 2", **tables).warnings
        assert [warning.params["file"] for warning in warnings] == ["people.csv", "previous.csv", "requests/a.csv"]


def test_an_imported_roster_has_the_note_in_format_2_alone():
    assert read_roster("r.csv", ROSTER, ward("format: 2")).notes[0].code == "code-page-assumed"
    assert "code page" not in "".join(read_roster("r.csv", ROSTER, ward()).notes)


def test_an_event_file_is_read_in_the_department_s_code_page():
    inputs = ward("format: 2\nreading: {encoding: cp850}")
    assert read_inbox_file("a.txt", "Müller is sick".encode("cp850"), inputs, TODAY)[0].person == "P1"


def test_a_grid_that_was_sent_in_is_kept_in_utf_8():
    department = files("format: 2", people_csv="id,name\nMü,Anna Müller")
    inputs = load(added(department, read_inbox_file("a.csv", GRID, load(department), TODAY)))
    assert (inputs.department.requests[march(1)][0].person, inputs.warnings) == ("Mü", ())


@pytest.mark.parametrize("line", ["", "format: 1"])
def test_format_1_goes_on_guessing_and_then_says_once_how_to_move_on(line):
    inputs = ward(line, people_csv=POLISH, requests__a_csv="date,Wałęsa\n2027-03-01,4".encode("cp1250"))
    (warning,) = inputs.warnings
    assert inputs.department.people[0].name == "Łukasz Wałęsa"
    assert all(words in warning for words in ("people.csv", "cp1250", "`format: 2`"))
    assert ward(line).warnings == code_page_notes("a.csv", POLISH, ReadingSettings()) == ()


def test_a_revision_in_format_1_opens_as_before_after_the_move_to_format_2():
    tables = {"people_csv": PEOPLE, "requests__a_csv": "date,Müller\n2027-03-01,4".encode("cp850")}
    before = ward(**tables)
    assert "requests/a.csv: this is not text in UTF-8 or cp1252" in refusal(ward, "format: 2", **tables)
    assert ward(**tables).department.requests == before.department.requests


@pytest.mark.parametrize(
    ("more", "encoding", "name"),
    [
        ("format: 2", "utf-16", "Šťastná"),
        ("format: 2\nreading: {encoding: cp1250}", "cp1250", "Šťastná"),
        ("format: 1", "cp1251", "Хирургия"),
        ("format: 2", "cp1252", "Õèðóðãèÿ"),  # the same bytes
    ],
)
def test_the_settings_are_decoded_as_they_say_themselves(more, encoding, name):
    assert read_settings((SETTINGS.replace("Ward", name) + more).encode(encoding)).policy.name == name
