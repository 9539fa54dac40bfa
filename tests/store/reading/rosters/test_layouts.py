"""Rosters as other departments and systems write them."""

from datetime import UTC, date, datetime

import pytest

from planner.domain import Handover
from store.config.inputs import load
from store.reading.rosters import read_roster
from tests.store.reading.samples import PEOPLE, as_bytes, as_csv, march, refusal, ward

WARD = ward(
    "  Clinic: {time: {weekday: 08:00-16:00}}\n  'ward:AM': {time: 08:00-12:00}\n  'ward:PM': {time: 13:00-17:00}\n"
)


def read(data, inputs=WARD):
    return read_roster("roster.csv", as_bytes(data), inputs)


def held(data, inputs=WARD):
    return " ".join(f"{day.day}/{duty}/{who}" for day, duty, who in sorted(read(data, inputs).roster.assignments))


@pytest.mark.parametrize(
    "data",
    [
        "Week,Start Date,End Date,Name,Shift\n1,2027-03-12,2027-03-15,P1,Clinic",
        "date,last day,duty,person\n2027-03-12,2027-03-15,Clinic,P1",
        "date,duty,person\n12.3.2027 - 15.3.2027,Clinic,P1",
        "From,To,Clinic\n2027-03-12,2027-03-15,P1",
    ],
)
def test_a_row_may_be_a_range_of_days(data):
    assert held(data) == "12/Clinic/P1 15/Clinic/P1"


@pytest.mark.parametrize(
    "data",
    [
        "date,duty,person,Status\n2027-03-12,Night,P1,confirmed\n2027-03-12,Night,P2,cancelled",
        "date,duty,person,Start,End\n2027-03-12,Night,P1,20:00,08:00",
        "Start,End,duty,person\n2027-03-12 20:00,2027-03-13 08:00,Night,P1",
        "Day,Date,duty,person\nFriday,2027-03-12,Night,P1",
        "March 2027,,,Target,Balance\n,Fr 12,Sa 13,,\nP1,Night,,+96.00,+12.50\nP2,,,+72:00,-3.25",
        "Name,2027-03-12\nP1,Night: east wing",
        "Date,Night\n2027-03-12,Müller: east wing",
        "Name,2027-03-12\nP1,Night\nP2,\n\nNight: from eight to eight",
        "Date,Ｎｉｇｈｔ\n2027-03-12,Ａｎｎａ　Ｍüｌｌｅｒ",  # noqa: RUF001
    ],
)
def test_what_stands_beside_a_duty(data):
    assert held(data) == "12/Night/P1"


def test_a_remark_is_named():
    assert any('"east wing"' in note for note in read("Name,2027-03-12\nP1,Night: east wing").notes)


@pytest.mark.parametrize("form", ["Date,{}\n2027-03-12,{}", "date,duty,person\n2027-03-12,{},{}"])
def test_two_people_may_share_a_day(form):
    assert held(form.format("ward", "Müller (AM) Weber (PM)")) == "12/ward:AM/P1 12/ward:PM/P3"
    whole = form.format("Day", "Müller (AM) Weber (PM)")
    assert held(whole) == "12/Day/P3"
    assert read(whole).roster.handovers == {
        Handover(march(12), "Day", datetime(2027, 3, 12, 11, tzinfo=UTC), "P1", "P3")
    }
    assert "has no halves" in refusal(read, form.format("Day", "Müller (AM)"))
    assert "does not run at midday" in refusal(read, form.format("Night", "Müller (AM) Weber (PM)"))


def test_a_numbered_seat_can_be_shared_and_a_harmless_footnote_is_ignored():
    assert read("Date,Day 1\n2027-03-12,Müller (AM) Weber (PM)").roster.handovers
    assert held("Date,Night\n2027-03-12,Müller*\n\n* off site") == "12/Night/P1"


def test_a_week_with_no_year_whose_weekday_fits_another_year_the_other_way_round():
    settings = b"name: W\nfirst_day: 2026-05-04\nrhythm: 1 week\nduties: {call: {time: 08:00-08:00}}"
    inputs = load({"rosterd.yaml": settings, "people.csv": PEOPLE.encode()})
    assert read("Name,Mo 4.5.,Di 5.5.\nP1,call,", inputs).span.first == date(2026, 5, 4)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("date,duty,person,Status\n2027-03-12,Day,P1,tentative", "not settled"),
        ("date,duty,person,Half day\n2027-03-12,Day,P1,PM", "could change what a row means"),
        ("date,duty,person\n2027-03-12 13:00,Day,P1", "not when this duty starts"),
        ("date,duty,person,Start,End\n2027-03-12,Day,P1,08:00,12:00", "not when this duty starts or ends"),
        ("Day,Date,duty,person\nMonday,2027-03-12,Night,P1", "wrong weekday"),
        ("from,to,duty,person\n2027-03-12,2027-03-13,Night,P1", "could be its last day"),
        ("from,to,duty,person\n2027-03-01,2027-03-08,Night,P1\n2027-03-08,2027-03-15,Night,P2", "could be its last"),
        ("From,To,Night\n2027-03-01,2027-03-08,P1\n2027-03-08,2027-03-15,P2", "could be its last day"),
        ("from,to,duty,person\n2027-03-12,2027-03-10,Day,P1", "before it starts"),
        ("Name,2027-03-12\nP1,Night: cancelled", "could change who has the duty"),
        *(
            (f"Date,Night\n2027-03-12,Müller ({remark})", "could change who has the duty")
            for remark in ("off", "leave", "Urlaub", "no show", "not working", "away")
        ),
        ("Date,Night\n2027-03-12,Müller*\n\n* swapped with Weber", "the footnote"),
        ("Date,Night,Notes\n2027-03-12,P1,cancelled", "could change what a row means"),
        ("Name,2027-03-12,Status\nP1,Night,rejected", "could change what a row means"),
        ("Name,2027-03-12\nP1,Night: Day", "second duty"),
        ("Date,Night\n2027-03-12,Müller: Weber", "someone else"),
    ],
)
def test_what_could_change_a_duty_is_never_ignored(data, cause):
    assert cause in refusal(read, data)


MONTH = [[march(day), "P1", "P2", "P3"] for day in range(1, 32)]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (MONTH, "no row of headings"),
        ([["Datum", "Haus", "Ruf", "Spät"], *MONTH], "none of its headings"),
        ([["When", "What", "Whom"], *([march(n), "Day", "P1"] for n in range(1, 32))], 'there is no column "date"'),
    ],
)
def test_a_sheet_that_fits_nothing_has_one_fault(rows, cause):
    (line,) = refusal(read, as_csv(rows)).split("\n")
    assert cause in line
    assert "reading.layouts" in line


def test_a_layout_gives_a_grid_its_headings():
    inputs = ward("reading: {layouts: {roster.csv: {columns: {A: date, B: Day, C: Night, D: ignore}}}}")
    assert held(as_csv(MONTH[:2]), inputs) == "1/Day/P1 1/Night/P2 2/Day/P1 2/Night/P2"


def test_a_refusal_fits_on_a_screen():
    rows = [["Name", *map(march, range(1, 32))], ["P1", *["X"] * 31], ["P2", *(f"Y{n}" for n in range(20))]]
    lines = refusal(read, as_csv(rows)).split("\n")
    assert len(lines) == 5
    assert lines[0].endswith("The same in 30 more places.")
    assert '17 more faults of this kind begin here. "Y3", "Y4"' in lines[-1]
