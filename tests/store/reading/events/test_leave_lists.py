"""Lists of leave, as personnel systems export them."""

from datetime import UTC, datetime

import pytest

from replanner.record import Event
from store.reading.inbox_files import read_with_notes
from tests.store.reading.samples import TODAY, as_bytes, as_xlsx, every_way_of_saving, march, refusal, ward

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
    assert (found.void, found.notes) == ((AWAY,), ())


def test_a_row_that_enters_nothing_need_not_be_readable():
    (note,) = read(with_column("Status", "rejected", "Jury service")).notes
    assert "rejected or cancelled, and was skipped" in note.message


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
        with_column("Approved on", "2027-02-01 14:00"),
        with_column("Approved by", "Tom Weber"),
        with_column("Paid", "yes"),
        with_column("Genehmigt", "ja") + "\nP2,leave,2027-03-15,2027-03-16,nein",
        "Name;Art;Zeitraum\nP1;Urlaub;15.03.-16.03.2027",
        "Name,Type,Period\nP1,leave,15/03/2027 - 16/03/2027",
        "Name;Urlaub von;Urlaub bis\nP1;15.03.2027;16.03.2027",
        "Name,Type,From,To\nRejected\nP2,leave,2027-03-15,\n\nApproved\nP1,leave,2027-03-15,2027-03-16",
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
        (with_column("Days", "0.5", last="2027-03-15"), "do not say which half"),
        (with_column("Days", "-2"), "like a reversal"),
        (with_column("Unit", "", "TOIL"), "reading.values"),
        *(
            (with_column("Comment", remark), "could change what the row means")
            for remark in ("not yet approved", "cancelled by employee", "nur vormittags", "ab 13 Uhr", "bis 17.03.")
        ),
        *(
            (with_column("Comment", remark), "could change what the row means")
            for remark in ("0.5 day", "1.5 Tage", "1st half", "halfdays", "erste Hälfte")
        ),
        *(
            (with_column(heading, cell), "could change what a row means")
            for heading, cell in (("Gelöscht", "X"), ("Flag", "ja"), ("Op", "Delete"), ("Quote", "50%"))
        ),
        ("Rejected leave requests\n" + with_column("Unit", ""), "is not approved"),
        (with_column("Unit", "") + "\nRejected", "is not approved"),
        ("Name,Type,From,To\nP1,leave,,2027-03-16", "no first day"),
        ("Name,Type,From,To\nP1,absence,,", "no first day"),
        ("Name,Type,KW\nP1,sick,12", "no first day"),
        ("Name,Type,Span\nP1,sick,15.3.-16.3.2027", "no first day"),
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


def test_the_name_of_a_sheet_is_the_status_of_its_rows():
    rows = [[["Name", "Type", "From", "To"], [person, "leave", march(15), march(16)]] for person in ("P1", "P2")]
    assert read(as_xlsx(Genehmigt=rows[0], Abgelehnt=rows[1])).content == [AWAY]
    assert "is not approved" in refusal(read, as_xlsx(**{"Rejected in March": rows[1]}))


@pytest.mark.parametrize("kind", ["illness", "absence"])
def test_a_table_in_the_products_own_words_may_leave_out_today(kind):
    assert read(f"id,type,person\nP2,{kind},P1").content == [Event(kind, "P1", id="P2")]


def test_a_remark_that_is_only_kept_is_named():
    found = read(with_column("Comment", "wedding on 16 March"))
    assert found.content[0].note == "wedding on 16 March"
    assert "only kept as a note, and changes no date or status: E2" in found.notes[0].message


NUMBERED = ward(people_csv="id,name\n1001,Anna Müller\n1002,Eva Roth\n1003,Max Roth\n")


@pytest.mark.parametrize("heading", ["Personalnummer", "Pers.-Nr.", "Employee ID", "Staff No", "ID"])
def test_a_staff_number_is_the_person_and_must_fit_the_name(heading):
    def listed(*people):
        rows = (f"{person},leave,2027-03-{15 + n}" for n, person in enumerate(people))
        return read("\n".join([f"{heading},Name,Type,From", *rows]), NUMBERED).content

    assert [(one.person, one.id) for one in listed("1002,Roth", "1002,Eva Roth")] == [("1002", "")] * 2
    for wrong in ("1001,Eva Roth", "2044,Müller"):
        (line,) = refusal(listed, "1002,Roth", wrong).split("\n")
        assert "not the same person" in line


def test_staff_numbers_that_the_department_does_not_use_are_named_as_ignored():
    found = read("Personalnummer,Name,Type,From,To\n4711,Anna Müller,leave,2027-03-15,2027-03-16")
    assert found.content == [AWAY]
    assert "ignored: A2" in found.notes[0].message


def test_a_fault_keeps_its_place_under_headings_that_the_settings_give():
    inputs = ward("reading: {layouts: {leave.txt: {columns: {A: type, B: person}}}}")
    assert refusal(read, "sick,P1\nsick,Nobody", inputs).startswith("leave.txt, line 2, cell B2")
    assert "smaller than its layout" in refusal(read, "sick\nsick", inputs)


@pytest.mark.parametrize("layout", ["columns: {first: person}", "rows: {0: headings}", "every_row: {type: leave}"])
def test_a_layout_that_makes_no_sense_is_refused(layout):
    assert "reading.layouts" in refusal(ward, f"reading: {{layouts: {{a: {{{layout}}}}}}}")
