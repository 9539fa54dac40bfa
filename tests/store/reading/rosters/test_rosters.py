from datetime import UTC, date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.domain import Assignment, Handover, Period, Refusal, Roster, Slot
from store.config.inputs import load
from store.exports.csv_tables import roster_csv
from store.reading.rosters import read_roster
from tests.store.reading.samples import as_bytes, as_csv, as_xlsx, every_way_of_saving, march, refusal, ward

WARD = ward("reading: {codes: {F: Day, N: Night, U: away, '24': [Day, Night]}, ignore: [Dr. Locum]}")
HELD = {Assignment(march(12), "Day", "P1"), Assignment(march(12), "Night", "P2"), Assignment(march(13), "Day", "P3")}
LIST = [
    ["date", "duty", "person"],
    *(
        [march(12), "Day", "Anna Müller"],
        [march(12), "Night", "P2"],
        [march(13), "Day", "P3"],
        [march(13), "Night", ""],
    ),
]
BY_DUTY = [["Date", "Day", "Night"], [march(12), "Müller, Anna", "Dr. García*"], [march(13), "Weber", "open"]]
BY_PERSON = [["Name", march(12), march(13)], ["Anna Müller", "F", "U"], ["José García", "N", "-"], ["Weber", "", "Day"]]


def read(data, name="roster.csv", inputs=WARD):
    return read_roster(name, as_bytes(data), inputs)


def held(data, name="roster.csv", inputs=WARD):
    return read(data, name, inputs).roster.assignments


@every_way_of_saving
@pytest.mark.parametrize("rows", [LIST, BY_DUTY, BY_PERSON], ids=["list", "by duty", "by person"])
def test_each_layout_however_it_is_saved(rows, save):
    roster = read(save(rows))
    assert (roster.roster.assignments, roster.span) == (HELD, Period(march(12), march(13)))


@pytest.mark.parametrize("rows", [BY_DUTY, BY_PERSON])
def test_a_grid_may_be_turned(rows):
    assert held(as_csv(zip(*rows, strict=True))) == HELD


def test_the_notes_say_how_the_sheet_was_read():
    notes = "\n".join(read(as_csv(BY_PERSON)).notes)
    assert "days across and people down" in notes
    assert '"F" was read as Day' in notes
    assert '"Weber" was read as Tom Weber (P3)' in notes


@pytest.mark.parametrize("days", [["12.", "13."], ["Fr 12", "Sa 13"], [12, 13], ["12.3.", "13.3."]])
@pytest.mark.parametrize(
    ("name", "sheet", "title"),
    [("a.xlsx", "Plan", "Dienstplan März 2027"), ("a.xlsx", "Mrz", "Stand: 15.02.2027"), ("2027-03.xlsx", "Plan", "")],
)
def test_the_month_may_stand_in_a_title_or_a_name(days, name, sheet, title):
    assert held(as_xlsx(**{sheet: [[title], ["Name", *days], *BY_PERSON[1:]]}), name) == HELD


def test_day_numbers_run_on_into_the_next_month_and_year():
    grid = "January 2027\n,30,31,1,2,3\nP1,F,,,,N"
    assert held(grid) == {Assignment(date(2026, 12, 30), "Day", "P1"), Assignment(date(2027, 1, 3), "Night", "P1")}


def test_a_block_for_each_month():
    grid = "March 2027\nName,1.,2.\nP1,F,\n\nMay 2027\nName,1.,2.\nP1,,N\n"
    assert held(grid) == {Assignment(march(1), "Day", "P1"), Assignment(date(2027, 5, 2), "Night", "P1")}


def test_groups_totals_and_two_rows_a_person():
    rows = [
        ["Roster, March 2027"],
        ["No.", "Name", "Grade", "Fr", "Sa", ""],
        ["", "", "", "12.", "13.", "Total"],
        ["", "Fellows"],
        *([1, "Müller", "fellow", "", "U", ""], ["", "", "", "F", "", 1]),
        *([2, "García", "fellow", "", "", ""], ["", "", "", "N", "", 1]),
        ["", "Residents"],
        *([3, "Weber", "resident", "U", "", ""], ["", "", "", "", "F", 1]),
        *(
            ["", "Dr. Locum", "", "", "N", 1],
            ["", "Total", "", 2, 2, 4],
            ["* in training"],
            ["", "Legend"],
            ["", "F", "", "early"],
        ),
    ]
    assert held(as_xlsx(rows, merged=["A1:F1", "B5:B6"])) == held(as_csv(rows)) == HELD


@pytest.mark.parametrize("merged", [[], ["B1:C1"]])
def test_two_columns_a_day(merged):
    halves = ward('  "ward:AM": {time: 08:00-12:00}\n  "ward:PM": {time: 13:00-17:00}\n')
    rows = [["Name", march(12), ""], ["", "AM", "PM"], ["P1", "ward", "ward"], ["P2", "Day", "Day"]]
    assert {a[1:] for a in held(as_xlsx(rows, merged=merged), inputs=halves)} == {
        ("ward:AM", "P1"),
        ("ward:PM", "P1"),
        ("Day", "P2"),
    }


@pytest.mark.parametrize("cell", ["P1|P3", "P1 P3", "Müller, Weber", "Müller / Weber (east wing)", "Anni\nWeber, Tom"])
def test_a_cell_may_name_two_people(cell):
    assert {a.person for a in held(as_csv([["Date", "Day"], [march(12), cell]]))} == {"P1", "P3"}


def test_a_list_may_give_each_date_once():
    assert held("date,duty,person\n2027-03-12,Day,P1\n,Night,P2\nWeek 11\n2027-03-13,Day,P3") == HELD


def test_unknown_names_and_codes_are_reported_together_by_cell():
    rows = [["Name", march(12), march(13)], ["P1", "X", "F"], ["Outsider", "F", "Y"]]
    message = refusal(read, as_xlsx(rows), "r.xlsx")
    assert [line.split(" is ")[0] for line in message.split("\n")] == [
        'r.xlsx, cell B2: "X"',
        'r.xlsx, cell A3: "Outsider"',
        'r.xlsx, cell C3: "Y"',
    ]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("date,duty,person\n2027-03-12,Day,P1\n2027-03-12,Day,Anni", "P1 is on Day twice"),
        ("Date,Day,Day\n2027-03-12,P1,P1", "P1 is on Day twice"),
        ("date,duty,person\n2027-03-12,Day,P1\n2027-03-12,Night,P2\n,Day,P3", '"date" is empty'),
        ("Date,Day\n2027-03-12,P1\n,P2\n2027-03-14,P3", "the date is missing"),
        ("Name,2027-03-12\nP1,F\nP2,N\n,F", "the heading is missing"),
        ('Date,Day\n2027-03-12,"Weber, Anna"', "not a known person"),
        ("Name,12.,13.\nP1,F,N", "has no month"),
        ("March 2027\nName,Mo 12,Di 13\nP1,F,N", "wrong weekday"),
        ("date,duty\n2027-03-12,Day", 'no column "person"'),
        ("date,duty,person\n", "no days"),
        ("date,duty,person\n2027-03-12,Day,P1\n2072-03-13,Day,P1", "Check the years"),
    ],
)
def test_a_doubtful_roster_is_refused(data, cause):
    assert cause in refusal(read, data)


def test_sheets_that_disagree_are_refused_unless_one_is_hidden():
    sheets = {"New": BY_DUTY, "Old": [BY_DUTY[0], [march(12), "P3", "P2"]]}
    assert "disagree about Day on 2027-03-12" in refusal(read, as_xlsx(**sheets))
    assert held(as_xlsx(**sheets, hidden=["Old"])) == HELD


def test_edits_on_either_sheet_of_an_export_are_merged():
    by_day = [BY_DUTY[0], [march(12), "P3", "P2"], BY_DUTY[2]]
    by_person = [*BY_PERSON[:2], ["José García", "N", "N"], BY_PERSON[3]]
    workbook = as_xlsx(**{"By day": by_day, "By person": by_person, "As exported": LIST}, hidden=["As exported"])
    edits = {
        Assignment(march(12), "Day", "P1"),
        Assignment(march(12), "Day", "P3"),
        Assignment(march(13), "Night", "P2"),
    }
    assert held(workbook) == HELD ^ edits


def test_our_own_list_keeps_missed_duties_handovers_and_names_like_formulas():
    inputs = ward(people_csv="id,name\n=1+1,Ann\n-b,Bob\nc,Cy\n")
    day, night = Assignment(march(12), "Day", "=1+1"), Assignment(march(12), "Night", "c")
    first, second = (datetime(2027, 3, 12, hour, tzinfo=UTC) for hour in (21, 23))
    handovers = {Handover(march(12), "Night", first, "=1+1", "-b"), Handover(march(12), "Night", second, "-b", "c")}
    roster = Roster(frozenset({day, night}), frozenset({day}), frozenset(handovers))
    assert read(roster_csv(inputs.department, roster, [Slot(march(13), "Day")]), inputs=inputs).roster == roster


_ASSIGNMENTS = st.builds(
    Assignment, st.dates(march(1), march(9)), st.sampled_from(["Day", "Night"]), st.sampled_from(["P1", "P2", "P3"])
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.sets(_ASSIGNMENTS), st.booleans(), st.booleans(), st.sampled_from(["%Y-%m-%d", "%d", "%a %d", "%d/%m/%Y"]))
def test_any_roster_reads_back_from_any_grid(assignments, by_duty, turned, form):
    lanes, edge, cell = (["Day", "Night"], 1, 2) if by_duty else (["P1", "P2", "P3"], 2, 1)
    rows = [["", *lanes]]
    for day in Period(march(1), march(9)).days:
        cells = ["|".join(a[cell] for a in assignments if (a.day, a[edge]) == (day, lane)) for lane in lanes]
        rows.append([day.strftime(form), *cells])
    assert held(as_csv([["March 2027"], *(zip(*rows, strict=True) if turned else rows)])) == assignments


_CELLS = [
    "",
    "",
    "date",
    "duty",
    "person",
    "Day",
    "P1",
    "F",
    "1",
    "2.",
    "31",
    "2027-03-12",
    "März",
    "AM",
    "Total",
    "Mo",
]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.lists(st.sampled_from(_CELLS), max_size=5), max_size=6))
def test_any_sheet_is_either_read_or_refused_with_a_reason(rows):
    try:
        assert read(as_csv(rows)).notes
    except Refusal as refused:
        assert refused.faults


def nights(days):
    return as_csv([["Date", "Night"], *([day, "P1"] for day in days)])


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        ("Id,Name,2027-03-12\nP1,Tom Weber,F\nP2,José García,N", "beside it stands"),
        ("date,duty,person,name\n2027-03-12,Day,P1,Tom Weber", "beside it stands"),
        ("Date,Day\n2027-03-12,Weber (García)", "someone else in brackets"),
        ("Date,Day,\n2027-03-12,P1,P2", "the heading is missing"),
        (nights([*map(march, range(1, 5)), date(2028, 3, 5), *map(march, range(6, 10))]), "in the place of 2027-03-05"),
        (nights(map(march, [1, 2, 3, 4, 14, 6, 7, 8, 9])), "in the place of 2027-03-05"),
        (nights([*map(march, range(1, 9)), date(2028, 3, 9)]), "in the place of 2027-03-09"),
        (as_csv([LIST[0], *([march(n), "Day", "P1"] for n in range(1, 9)), ["2028-03-02", "Night", "P2"]]), "jumps"),
    ],
)
def test_a_slip_that_would_change_the_roster_is_refused(grid, cause):
    assert cause in refusal(read, grid)


@pytest.mark.parametrize(
    "rows",
    [
        [["Date", "Day shift", "Night\n20:00-08:00"], *BY_DUTY[1:]],
        [[*BY_DUTY[0], "Urlaub"], [*BY_DUTY[1], "Weber"], BY_DUTY[2]],
        [*BY_PERSON, ["Staffed", 2, 1], [], ["N", "Nachtdienst"], ["Checked by:", "the office"]],
        [[person, *row] for person, row in zip(["Id", "P1", "P2", "P3"], BY_PERSON, strict=True)],
    ],
    ids=["hours in headings", "who is on leave", "a count and a legend", "ids beside names"],
)
def test_what_stands_round_a_grid_is_no_duty(rows):
    assert held(as_csv(rows)) == HELD


def test_weekdays_may_be_single_letters():
    rows = [["Name", *map(march, range(1, 9))], ["", *"MTWTFSSM"], ["P1", "N"]]
    assert held(as_csv(rows)) == {Assignment(march(1), "Night", "P1")}
    assert held(as_csv([rows[0], ["P1", "F"]])) == {Assignment(march(1), "Day", "P1")}  # a code, not Friday


@pytest.mark.parametrize("title", ["December/January 2028", "December 2027 - January 2028"])
def test_a_title_may_span_new_year(title):
    assert read(f"{title}\nName,29,30,31,1,2\nP1,N").span == Period(date(2027, 12, 29), date(2028, 1, 2))


HALF_DAYS = load(
    {
        "rosterd.yaml": b"name: W\nduties: {'ward:AM': {time: 08:00-12:00}, 'ward:PM': {time: 13:00-17:00}}",
        "people.csv": b"id,name\nP1,Ann",
    }
)


@pytest.mark.parametrize(
    "grid",
    [
        "Name,2027-03-12 AM,2027-03-12 PM\nP1,,ward",
        "March 2027\nName,Fri 12 am,Fri 12 pm,Sat 13 am\nP1,,ward",
        "Name,2027-03-12,,2027-03-13,\n,Morning,Afternoon,a.m.,p.m.\nP1,,ward",
        "Date,ward (AM),ward (PM)\n2027-03-12,,P1",
    ],
)
def test_the_half_of_a_day_however_it_is_headed(grid):
    assert held(grid, inputs=HALF_DAYS) == {Assignment(march(12), "ward:PM", "P1")}


def test_codes_that_count_up_are_not_days():
    inputs = ward("reading: {codes: {4: Day, 5: Night, U: away}}")
    grid = "March 2027\nName,1,2,3,4,5,6\nP1,U\n,,4,5\nP2,U\n,,,4"
    assert {(duty.day.day, duty.person) for duty in held(grid, inputs=inputs)} == {(2, "P1"), (3, "P1"), (3, "P2")}
