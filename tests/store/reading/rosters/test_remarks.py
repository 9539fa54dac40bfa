"""What stands beside a name in a roster, and sheets that only look like one."""

import hashlib

import pytest

from store.config import earlier_files
from store.config.inputs import load
from tests.store.reading.rosters.test_layouts import held, read
from tests.store.reading.samples import files, refusal, ward

REMARKS = ["entfällt", "krank", "bis 22 Uhr", "ab 22h", "nur vormittags", "Tausch mit Weber", "for Dr. Weber", "?"]
PLACES = [
    "Date,Night\n2027-03-12,Müller ({})",
    "Name,2027-03-12\nMüller,Night ({})",
    "date,duty,person\n2027-03-12,Night,Müller: {}",
    "date,duty,person,Notes\n2027-03-12,Night,Müller,{}",
]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("remark", REMARKS)
def test_a_remark_that_could_change_a_duty_is_refused(place, remark):
    assert "could change" in refusal(read, place.format(remark))


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("remark", ["am Empfang", "left wing", "bleep 4711"])
def test_any_other_is_named_with_its_cell(place, remark):
    assert held(place.format(remark)) == "12/Night/P1"
    assert any(f'2 ("{remark}")' in note or 'D1:D2 ("Notes")' in note for note in read(place.format(remark)).notes)


@pytest.mark.parametrize(
    "data",
    [
        "Name,2027-03-12\nP1,Night (20:00-08:00)",
        "Date,Night (from 20:00)\n2027-03-12,P1",
        "Date,Night,Notes\n2027-03-12,P1,Meeting at 14:00",
        "Date,Shift,Employee ID,Employee Name,Entered by\n2027-03-12,Night,P1,Anna Müller,Weber",
    ],
)
def test_what_only_describes_a_duty_is_no_fault(data):
    assert held(data) == "12/Night/P1"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("Date,Night\n2027-03-12,Müller?", "could change who"),
        ("Name,2027-03-12\nP1,Night 20:00-23:00", "could change who"),
        ("Date,Night,Notes\n2027-03-12,P1,Müller until 22:00", '"Notes" is not a field'),
        ("Date,Shift,Doctor,Covered by\n2027-03-12,Night,P1,Weber", '"Covered by" is not a field'),
        ("Date,Shift,Employee ID,Employee Name\n2027-03-12,Night,P1,Tom Weber", "but beside it stands Anna"),
        ("Date,Night\n2027-03-01,P1\n2027-03-08,P2\n2027-03-15,P3", "stand for a week"),
        ("KW,date,duty,person\n9,2027-03-01,Night,P1\n10,2027-03-08,Night,P2", "stand for a week"),
        ("Week,Mo,Tu,We,Th,Fr\n2027-03-01,P1,P2,P3,P1,P2\n2027-03-08,P1,P2,P3,P1,P2", "a row for each week"),
        ("Name,Leave Type,From,To\nP1,Annual,2027-03-01,2027-03-02\nP2,Study,2027-03-08,2027-03-09", "rosterd apply"),
        ("March 2027\nName,1,,2,\n,AM,PM,AM,PM\nP1,ward,,,ward", "write whole dates"),
        ("Name,2027-03-12,2027-03-13\n,Night,Day\n,Day,Night", "no known name"),
    ],
)
def test_one_cause_is_named(data, cause):
    (line,) = refusal(read, data).split("\n")
    assert cause in line


def test_mondays_with_their_last_days_are_mondays():
    rows = (f"2027-03-{day:02},2027-03-{day:02},P1" for day in (1, 8, 15))
    assert held("\n".join(["from,to,Night", *rows])) == "1/Night/P1 8/Night/P1 15/Night/P1"


def test_seats_may_be_numbered():
    assert held("Date,Night 1,Night 2\n2027-03-12,P1,P2") == "12/Night/P1 12/Night/P2"


def test_many_short_names_share_a_note():
    notes = read("Date,Day,Night\n2027-03-12,Müller,Weber\n2027-03-13,García,Anni").notes
    assert [note.count(" as ") for note in notes if "Weber" in note] == [4]


def test_the_heading_of_an_empty_half_day_is_used():
    notes = read("Name,2027-03-12,,2027-03-13,\n,AM,PM,AM,PM\nP1,ward,,,ward").notes
    assert not any("ignored" in note for note in notes)


@pytest.mark.parametrize(
    ("table", "data"),
    [
        ("previous_csv", "Date,Night\n2027-02-12,Müller (krank)"),
        ("previous_csv", "date,duty,person,Second\n2027-02-12,Night,P1,P2"),
        ("requests__a_csv", "date,P1\n2027-03-12,away/2"),
        ("requests__a_csv", "As of March 2027\nName,12.,13.\nP1,4,"),
        ("people_csv", "id,name,Ausgeschieden\nP1,Anna,x"),
    ],
)
def test_a_file_that_an_earlier_release_took_in_is_only_warned_of(table, data):
    assert refusal(ward, **{table: data})
    stored = files(**{table: data})
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in stored.items()}
    assert any("as before the upgrade" in note for note in load(stored | earlier_files.listing(digests)).warnings)
