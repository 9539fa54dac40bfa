"""No cell of a department's tables falls back on a default without a word."""

import pytest

from tests.store.reading.samples import refusal, ward


def people(heading, cell):
    return f"id,name,{heading}\nP1,Anna,{cell}"


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"people_csv": people("contract", "n/a")}, "would count as full time"),
        ({"people_csv": people("contract", "about 80")}, "would count as full time"),
        ({"people_csv": people("language", "Germna")}, '"Germna" is not a language'),
        ({"people_csv": people("Status", "inactive")}, "could change what a row means"),
        ({"people_csv": people("Active", "no")}, "could change what a row means"),
        ({"people_csv": people("End of contract", "2027-06-30")}, "could change what a row means"),
        ({"people_csv": people("to", "2027-06-30 12:00")}, "only whole days"),
        ({"calendar_csv": "from,kind\n2027-12-24 12:00,holiday"}, "only whole days"),
        ({"wishes_csv": "person,date,wish,status\nP1,2027-03-12,away,rejected"}, "could change what a row means"),
        ({"wishes_csv": "person,date,wish,until\nP1,2027-03-12,away,2027-03-14"}, "could change what a row means"),
    ],
)
def test_a_cell_that_would_be_misread_is_refused(tables, cause):
    assert cause in refusal(ward, **tables)


@pytest.mark.parametrize(
    ("settings", "table"),
    [
        ("", people("language", "Deutsch")),
        ("", people("Birthday", "1980-06-30")),
        ("", people("Status", "resident")),
        ("rules: {r: {kind: spare, people: {status: inactive}}}", people("Status", "inactive")),
        ("reading: {columns: {Status: ignore}}", people("Status", "inactive")),
    ],
)
def test_a_column_that_is_harmless_or_has_a_use_is_taken(settings, table):
    assert [person.id for person in ward(settings, people_csv=table).department.people] == ["P1"]


def test_full_width_letters_match_the_settings_in_either_width():
    wide = "ｓｅｎｉｏｒ"  # noqa: RUF001
    for spelt in ("senior", wide):
        inputs = ward(f"rules: {{r: {{kind: spare, people: {{grade: {spelt}}}}}}}", people_csv=people("grade", wide))
        assert inputs.department.people[0].stints[0].columns["grade"] == spelt


def test_czech_names_need_their_code_page_and_are_never_garbled_in_silence():
    table = "id,name\nP1,Jiří Dvořák".encode("cp1250")
    assert "cp1252 was assumed" in "".join(ward("format: 2", people_csv=table).warnings)
    declared = ward("format: 2\nreading: {encoding: cp1250}", people_csv=table)
    assert (declared.department.people[0].name, declared.warnings) == ("Jiří Dvořák", ())
