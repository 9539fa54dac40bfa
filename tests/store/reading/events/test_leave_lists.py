"""Lists of leave, as personnel systems export them."""

from datetime import UTC, datetime

import pytest

from replanner.record import Event
from store.reading.inbox_files import read_with_notes
from tests.store.reading.samples import TODAY, as_bytes, every_way_of_saving, march, refusal, ward

WARD = ward("leave: {kinds: {unpaid: {}}}")
AWAY = Event("absence", "P1", march(15), march(16))


def read(data, inputs=WARD):
    return read_with_notes("leave.txt", as_bytes(data), inputs, TODAY)


def with_column(heading, cell, kind="leave", last="2027-03-16"):
    return f"Name,Type,From,To,{heading}\nP1,{kind},2027-03-15,{last},{cell}"


@every_way_of_saving
def test_an_export_however_it_is_saved(save):
    rows = [
        ["Employee Name", "Leave Type", "From Date", "To Date", "Days", "Status", "Department"],
        ["Anna Müller", "Annual Leave", march(15), march(16), 2, "Approved", "Surgery"],
        ["José García", "Annual Leave", march(15), march(16), 2, "Rejected", "Surgery"],
    ]
    assert read(save(rows)).content == [AWAY]


@pytest.mark.parametrize("status", ["Rejected", "Cancelled", "withdrawn", "abgelehnt", "Storniert", "nicht genehmigt"])
def test_leave_that_was_turned_down_enters_nothing(status):
    found = read(with_column("Status", status))
    assert found.content == []
    assert "1 row is rejected or cancelled" in found.notes[0].message


@pytest.mark.parametrize(
    ("kind", "status", "expected"),
    [
        ("leave", "genehmigt", ("absence", "annual")),
        ("leave", "Pending", ("request", "annual")),
        ("Study Leave", "beantragt", ("request", "study")),
        ("Urlaubsantrag", "approved", ("absence", "annual")),
        ("sick", "", ("illness", "")),
        ("Maternity Leave", "approved", ("absence", "parental")),
        ("Unpaid Leave", "approved", ("absence", "unpaid")),
        ("Compassionate Leave", "approved", ("absence", "")),
        ("Sonderurlaub", "approved", ("absence", "")),
    ],
)
def test_the_type_and_the_status_decide_together(kind, status, expected):
    (event,) = read(with_column("Status", status, kind)).content
    assert (event.type, event.kind) == expected


@pytest.mark.parametrize(("cell", "hours"), [("PM", (11, 23)), ("vormittags", (23, 11))])
def test_half_a_day(cell, hours):
    (event,) = read(with_column("Half day", cell, last="2027-03-15")).content
    assert (event.start.hour, event.end.hour) == hours
    assert datetime(2027, 3, 15, 11, tzinfo=UTC) in (event.start, event.end)


@pytest.mark.parametrize(
    "data",
    [
        with_column("Half day", "No"),
        with_column("Requested on", "2027-02-01"),
        "Name,Art,Erster Tag,Letzter Tag\nP1,Urlaub,15.03.2027,16.03.2027",
        "First name,Last name,Type,From,Last day\nAnna,Müller,leave,2027-03-15,2027-03-16",
    ],
)
def test_columns_that_are_understood_or_harmless(data):
    assert read(data).content == [AWAY]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (with_column("Status", "escalated"), '"escalated" is not a status'),
        (with_column("Status", ""), '"status" is empty'),
        (with_column("Status", "pending", "sick"), "can be pending"),
        (with_column("Status", "pending", "Garden leave"), "can be pending"),
        (with_column("Cancelled", "x"), "could change what a row means"),
        (with_column("Outcome", "Rejected"), "could change what a row means"),
        (with_column("Part", "PM"), "could change what a row means"),
        (with_column("Back on", "2027-03-16"), "could change what a row means"),
        (with_column("Comment", "cancelled"), "could change what the row means"),
        (with_column("Half day", "yes", last="2027-03-15"), "no half of a day"),
        (with_column("Days", "0.5", last="2027-03-15"), "do not fit the dates"),
        (with_column("Days", "5"), "do not fit the dates"),
        *(
            (with_column("Unit", "", kind), "not a type")
            for kind in ("Cancelled leave", "Anual leave", "Half day leave")
        ),
        ('{"rejected": [{"type": "leave", "person": "P1"}]}', '"rejected" is not a field'),
        ("type,date,duty,person\nassign,2027-03-15 13:00,Day,P1", "only whole days"),
    ],
)
def test_what_could_change_a_row_is_never_ignored(data, cause):
    assert cause in refusal(read, data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (
            "Wer?,Weshalb,Erster,Letzter\n" + "Anna Müller,Urlaub,2027-03-15,2027-03-16\n" * 9,
            'there is no column "type"',
        ),
        ("Anna Müller,Urlaub,2027-03-15,2027-03-16\n" * 200, "no row of headings"),
    ],
)
def test_a_list_with_strange_headings_or_none_has_one_fault(data, cause):
    (line,) = refusal(read, data).split("\n")
    assert cause in line
    assert "reading.layouts" in line


@pytest.mark.parametrize(
    ("reading", "data"),
    [
        ("columns: {Back on: ignore}", with_column("Back on", "2027-03-17")),
        ("columns: {Outcome: status}, values: {OK: approved}", with_column("Outcome", "ok")),
        ("values: {EU: annual leave}", with_column("Unit", "", "EU")),
        (
            "layouts: {leave*: {columns: {A: person, B: ignore, C: from, D: to}, every_row: {type: leave}}}",
            "P1,2027-01-01,2027-03-15,2027-03-16",
        ),
        (
            "layouts: {L*.TXT: {rows: {2: headings, 3: ignore}, columns: {B: from, C: to}, every_row: {type: leave}}}",
            "Export\nName,Datum,Datum\nwho,first,last\nP1,2027-03-15,2027-03-16\nTotal",
        ),
    ],
)
def test_the_settings_say_once_what_is_what(reading, data):
    assert read(data, ward(f"reading: {{{reading}}}")).content == [AWAY]


def test_a_fault_keeps_its_place_under_headings_that_the_settings_give():
    inputs = ward("reading: {layouts: {leave.txt: {columns: {A: type, B: person}}}}")
    assert refusal(read, "sick,P1\nsick,Nobody", inputs).startswith("leave.txt, line 2, cell B2")
    assert "smaller than its layout" in refusal(read, "sick\nsick", inputs)


@pytest.mark.parametrize("layout", ["columns: {first: person}", "rows: {0: headings}", "every_row: {type: leave}"])
def test_a_layout_that_makes_no_sense_is_refused(layout):
    assert "reading.layouts" in refusal(ward, f"reading: {{layouts: {{a: {{{layout}}}}}}}")
