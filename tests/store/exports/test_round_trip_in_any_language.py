"""Workbooks read back as they were written, whatever their language and the duties' labels."""

import io
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.domain import Assignment, Period, Roster
from store.config import inputs
from store.exports.view import ExportView
from store.exports.wish_workbook import wish_workbook
from store.language import languages
from store.reading.inbox_files import read_inbox_file
from store.reading.rosters import read_roster
from tests import day_work
from tests.store.exports.test_round_trip import AT, assert_reads_back, resaved, template, views, workbook
from tests.ward import day, make_folder

PERIOD = Period(day(1), day(14))
ODD_LABELS = ["d1", "Same", "Same", "frei", "abwesend", "OFFEN", "3", "Ada", "Saal 1, 2", "Haus (Nord)", "away", "late"]
OTHER_LANGUAGES = pytest.mark.parametrize("language", languages()[1:])


def loaded_with(folder, duties, **given):
    return inputs.load(inputs.snapshot(make_folder(folder, duties=duties, rules={}, format=2, **given)))


def with_odd_labels(folder):
    duties = {f"d{n}": {"time": "08:00-16:00", "tags": "late", "label": label} for n, label in enumerate(ODD_LABELS)}
    return loaded_with(folder, duties, language="de")


@OTHER_LANGUAGES
@pytest.mark.parametrize("name", ["anaesthesia", "orthopedics", "master"])
@settings(max_examples=4, derandomize=True, deadline=None, database=None)
@given(data=st.data())
def test_export_then_import_gives_the_same_roster(language, name, data):
    assert_reads_back(replace(data.draw(views(template(name).department)), language=language), template(name))


@OTHER_LANGUAGES
@pytest.mark.parametrize(("number", "cell"), [(0, "B5"), (1, "B6"), (2, "B5"), (3, "B5")])
def test_an_edit_counts_on_each_of_the_editable_sheets(tmp_path, language, number, cell):
    """The reader knows the sheets' names by heart. If this fails after a new translation, add its names there."""
    duties = {
        "night": {"time": "20:00-08:00", "label": "Nachtdienst"},
        **day_work.HALF_DAYS,
        "float": {"time": "08:00-16:00", "placement": True, "needs": "any", "label": "Station"},
    }
    tables = {"workplaces.csv": "workplace,least,wanted,most,label\ntheatre,1,1,4,OP\n"}
    loaded = loaded_with(tmp_path, duties, tables=tables, language=language)
    held = [Assignment(day(1), duty, person) for duty, person in [("night", "A"), ("theatre:AM", "B"), ("float", "C")]]
    view = ExportView(loaded.department, (PERIOD,), Roster(frozenset(held)), 1, AT, away=frozenset({("D", day(2))}))

    def clear(book):
        book.worksheets[number][cell] = None

    edited = read_roster("r.xlsx", resaved(workbook(view, loaded), clear), loaded)
    assert {*held} - edited.roster.assignments == {held[max(number - 1, 0)]}


def test_labels_that_look_like_something_else_read_back(tmp_path):
    loaded = with_odd_labels(tmp_path)
    duties = list(loaded.department.duty)
    held = {Assignment(day(n), duty, "A") for n, duty in enumerate(duties, 1)}
    missed = frozenset(Assignment(day(n), duty, "B") for n, duty in enumerate(duties, 1))
    held |= missed | {Assignment(day(13), duty, "C") for duty in duties}
    marks = {"changed": dict.fromkeys(missed, ""), "away": frozenset({("D", day(2))})}
    view = ExportView(loaded.department, (PERIOD,), Roster(frozenset(held), missed), 1, AT, **marks)
    assert_reads_back(view, loaded)
    headings = [cell.value for cell in openpyxl.load_workbook(io.BytesIO(workbook(view, loaded)))["Nach Tag"][4]]
    assert {"Same (d1)", "frei (d3)", "Saal 1, 2", "Haus (Nord)"} <= {*headings}


def test_each_duty_in_a_wish_workbooks_list_asks_for_that_duty(tmp_path):
    loaded = with_odd_labels(tmp_path)
    department = loaded.department

    def pick(book):
        offered = [cell.value for cell in book["Choices"][1]][-len(ODD_LABELS) :]
        assert {"Saal 1, 2", "late (d11)"} <= {*offered}
        for row, text in enumerate(offered, 5):
            book["Wünsche"].cell(row, 2, text)

    filled = resaved(wish_workbook(department, PERIOD, department.people[:1], AT), pick)
    wishes = read_inbox_file("w.xlsx", filled, loaded, day(1))
    assert wishes.days == tuple(PERIOD.days)
    assert [(r.kind, r.duty) for own in wishes.requests.values() for r in own] == [("want", d) for d in department.duty]
