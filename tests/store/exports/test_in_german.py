"""Printouts, calendars and workbooks in German, with duties by their labels."""

import io
import re

import openpyxl
import pytest

from daemon.exporting import contents, time_accounts
from daemon.queries.time_accounts.balances import time_accounts as accounts_of
from planner.analysis.day_work import Headcount, SkillGap
from planner.domain import Period, month_of
from store.exports.view import shortfalls
from store.language import Wording
from tests import day_work
from tests.ward import day

NIGHT = {"night": {"time": "16:00-08:00", "label": "1. Dienst"}}
TABLES = day_work.TABLES | {
    "workplaces.csv": "workplace,least,wanted,most,label\ntheatre,2,3,4,OP-Saal\nclinic,1,1,3,Ambulanz\n"
}
TWO_LANGUAGES = {"people.csv": "id,name,language\nA,Ada,en\nB,Ben,\nC,Cy,\nD,Di,\n"}


def german(new_ward, *, halves=False, **settings):
    duties = NIGHT | (day_work.HALF_DAYS if halves else day_work.WHOLE_DAYS)
    return day_work.published(new_ward, halves=halves, language="de", duties=duties, tables=TABLES, **settings)


def text_of(page):
    return " ".join(re.sub(r"(?s)<style>.*</style>|<[^>]*>", " ", page.decode()).split())


def cells_of(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_roster_and_the_call_sheet_have_local_dates_and_labels(new_ward):
    snapshot = german(new_ward).snapshot()
    page = contents.page(contents.with_work(snapshot, contents.current_view(snapshot)))
    calls = contents.call_sheet(snapshot, day(2))
    assert "Ward: Dienstplan 1. März bis 14. März 2027." in text_of(page)
    assert "Datum 1. Dienst Mo., 1. März Ada Example" in text_of(page)
    assert "Dienstag, 2. März 1. Dienst 16:00\N{EN DASH}08:00 Ben Sample" in text_of(calls)
    for one in (page, calls):
        assert b'<html lang="de">' in one
        assert "OP-Saal" in text_of(one)
        assert not re.search("night|theatre|March|Duty|Away", text_of(one))


@pytest.mark.parametrize(
    ("kind", "said"),
    [
        ("day", "Arbeitsplätze, Dienstag, 2. März 2027"),
        ("week", "Frei nach Dienst"),
        ("month", "1. Dienst Mo 1. Ada Example"),
        ("people", "Mo 1 Di 2 Mi 3"),
    ],
)
def test_each_sheet_of_the_wall_plan_is_in_german(new_ward, kind, said):
    page = contents.wall_page(german(new_ward).snapshot(), kind, day(2))
    assert b'<html lang="de">' in page
    assert said in text_of(page)
    assert not re.search("night|theatre|March|[Aa]way|call", text_of(page))


def test_the_halves_of_a_workplace_share_their_label_and_are_still_told_apart(new_ward):
    snapshot = german(new_ward, halves=True).snapshot()
    rows = contents.wall_sheet(snapshot, "day", day(2)).rows_of("workplaces")
    assert [row.cells[0].entries[0].text for row in rows] == ["OP-Saal", "Ambulanz"]
    headings = cells_of(contents.workbook(snapshot, contents.current_view(snapshot)))["Arbeitsplätze"][3]
    assert headings == ("Datum", "OP-Saal AM", "Ambulanz AM", "OP-Saal PM", "Ambulanz PM", "Notizen")


def test_a_reader_may_ask_for_another_language_and_still_gets_the_labels(new_ward):
    snapshot = german(new_ward).snapshot()
    calls = contents.call_sheet(snapshot, day(2), language="en")
    assert b'<html lang="en">' in calls
    assert "Tuesday 2 March 1. Dienst" in text_of(calls)
    assert contents.wall_sheet(snapshot, "day", day(2), language="en").title == "Workplaces, Tuesday 2 March 2027"


def test_what_a_workplace_lacks_can_be_worded():
    count = Headcount(day(1), "theatre", 1, 2, 3, (SkillGap("seniors", 0, 1),))
    assert list(map(Wording("de"), shortfalls(count))) == ["1 von 2", "Qualifikation 0 von 1"]


def test_a_label_changes_a_calendars_words_and_none_of_its_ids(new_ward):
    labelled, plain = (contents.calendar_feed(w(new_ward).snapshot(), "A") for w in (german, day_work.published))
    assert b"SUMMARY:1. Dienst (Ward)" in labelled
    assert re.findall(rb"UID:.*", labelled) == re.findall(rb"UID:.*", plain)


def test_the_csv_files_keep_the_names(new_ward):
    ward = german(new_ward)
    assert (ward.line("night"), list(day_work.places(ward, 1))) == (day_work.NIGHTS, ["theatre", "clinic"])


def test_what_is_one_persons_own_is_in_their_language(new_ward):
    snapshot = new_ward(language="de", tables=TWO_LANGUAGES).publish().snapshot()
    period = Period(day(15), day(28))
    titles = [next(iter(cells_of(contents.wish_workbook(snapshot, period, p)).values()))[0][0] for p in ("A", "B", "")]
    assert titles == ["Ward: wishes of Ada", "Ward: Wünsche von Ben", "Ward: Wünsche"]
    draft = contents.view_of(snapshot, None, draft=True)
    assert b"Ward: Ada (draft)" in contents.calendar(draft, "A")
    assert b"Ward: Ben (Entwurf)" in contents.calendar(draft, "B")


def test_time_accounts_are_german_in_the_workbook_and_english_in_csv(new_ward):
    snapshot = german(new_ward).snapshot()
    accounts = accounts_of(snapshot, month_of(day(1)))
    hours = cells_of(time_accounts.as_workbook(snapshot, accounts))["Stunden"]
    assert hours[3][:5] == ("Person", "Name", "Art", "Dienst", "Stufe")
    assert ("A", "Ada Example", "Dienst", "1. Dienst") in [row[:4] for row in hours]
    assert b"A,Ada Example,duty,night" in time_accounts.as_csv(snapshot, accounts, "hours")
    assert "Hours" in cells_of(time_accounts.as_workbook(snapshot, accounts, language="en"))
