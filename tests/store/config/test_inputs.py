from datetime import date

import pytest

from planner.domain import Assignment, Correction, CoverRow, Period, Request
from store.config.inputs import load, snapshot, stamp
from tests.store.reading.samples import as_xlsx, every_way_of_saving, files, march, refusal, ward


def people(count):
    return "id,name\n" + "".join(f"P{number},Physician {number}\n" for number in range(count))


@every_way_of_saving
def test_people_however_they_are_saved(save):
    rows = [
        ["id", "name", "duties", "Weekly hours", "from"],
        ["P1", "Müller, Anna", "Day|Night", 16.0, march(4)],
        ["P2", "José García", "night", "38,5", march(15)],
    ]
    read = ward(people_csv=save(rows)).department.people
    assert [(p.id, p.name, p.stints[0].first) for p in read] == [(row[0], row[1], row[4]) for row in rows[1:]]
    assert [(p.stints[0].columns["duties"], p.stints[0].columns["weekly_hours"]) for p in read] == [
        ("Day|Night", "16"),
        ("Night", "38.5"),
    ]


def test_someone_who_rotates_has_a_row_for_each_stint():
    rows = "id,name,duties,from,to,phone,external\nP1,Ann,Night,2027-03-11,,,x\nP1,,day; night,,2027-03-10,+49 030,x\n"
    (ann,) = ward(people_csv=rows).department.people
    assert [ann.stint_on(march(day)).columns["duties"] for day in (10, 11)] == ["Day|Night", "Night"]
    assert (ann.name, ann.phone, ann.external) == ("Ann", "+49 030", True)


def test_a_name_may_come_in_two_columns():
    assert ward(people_csv="ID,Surname,First name\nP1,Weber,Tom").department.people[0].name == "Tom Weber"


def test_local_headings_can_be_mapped():
    inputs = ward("reading: {columns: {Nr: id, Dienste: duties}}", people_csv="Nr,Name,Dienste\n1,Ann,Day")
    assert inputs.department.person["1"].stints[0].columns["duties"] == "Day"


def test_the_other_tables():
    department = ward(
        '  "{duty}:AM": {time: 08:00-12:00}\n',
        periods_xlsx=as_xlsx([["Start", "End"], [march(1), march(31)]]),
        calendar_csv="from,to,kind\n2027-03-26,,Holiday\n2027-03-26,2027-03-27,leave",
        balances_csv="date;person;counter;amount;reason\n1.3.2027;Weber;duties;-1,5;opening",
        previous_csv="date,duty,person\n2027-02-28,Night,P1",
        duties_csv="duty,heavy,capacity\nsurgery,TRUE,2.0",
        cover_csv="duty,days,min,max,under\nday,Weekends,1,,100\nNight,15.3.2027,0,2,",
        ideal_csv="person,date,slot,duty\nP1,2027-03-01,am,Surgery\nP2,2027-03-01,AM,off",
        wishes_csv="person,date,duty,wish,weight\nP1,2027-03-02,Day,avoid,3\nP1,2027-03-02,,want,",
    ).department
    assert department.periods == (Period(march(1), march(31)),)
    assert department.marked_days == {march(26): {"holiday", "leave"}, march(27): {"leave"}}
    assert department.corrections == (Correction(march(1), "P3", "duties", -1.5, "opening"),)
    assert department.previous.assignments == {Assignment(date(2027, 2, 28), "Night", "P1")}
    assert department.duty_rows == {"surgery": {"duty": "surgery", "heavy": "yes", "capacity": "2"}}
    assert department.cover == (CoverRow("Day", "weekend", 1, None, 100), CoverRow("Night", "2027-03-15", 0, 2))
    assert department.ideal == {Assignment(march(1), "surgery:AM", "P1"), Assignment(march(1), "off:AM", "P2")}
    assert department.requests == {march(2): (Request("P1", "avoid", "Day", 3), Request("P1", "want"))}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"people_csv": ""}, "people.csv: the file is empty"),
        ({"people_csv": "id,name\n"}, "there are no people"),
        ({"people_csv": "id,nmae\nP1,Ann"}, 'people.csv, line 1: there is no column "name". Is "nmae" misspelt?'),
        ({"people_csv": "id,name\nP1,Ann\nP1,Bob"}, 'people.csv, line 3, cell A3: "P1" is listed twice'),
        ({"people_csv": "id,name\nP1,Weber, Ann"}, "line 2, cell C2: there are more cells than headings"),
        ({"people_csv": "id,name,name\nP1,Ann,Bob"}, 'two columns "name"'),
        ({"people_csv": "id,name,duties\nP1,Ann,Day|Nigt"}, 'line 2, cell C2: "Nigt" is not a duty'),
        ({"people_csv": 'id,name,hours\nP1,Ann,"1,500"'}, "could be 1500 or 1.500"),
        ({"people_csv": "id,name,external\nP1,Ann,maybe"}, "neither yes nor no"),
        ({"people_csv": people(1), "people_tsv": people(1)}, "only one can count"),
        ({"periods_csv": "from,to\n2027-03-01,2027-03-31\n2027-03-31,2027-04-30"}, "line 3, cell A3: 2027-03-31 to"),
        ({"periods_csv": "from,to\n2027-03-31,2027-03-01"}, "before it starts"),
        ({"balances_csv": "date,person,counter,amount\n2027-03-01,P1,dutys,1"}, 'Did you mean "duties"?'),
        ({"balances_csv": "date,person,counter,amount\n2027-03-01,P1,duties,inf"}, "not a usable number"),
        ({"cover_csv": "duty,days,min,max\nDay,all,2,1"}, "max 1 is less than min 2"),
        ({"cover_csv": "duty,days,min,max\nDay,wekday,1,1"}, 'Did you mean "weekday"?'),
        ({"previous_csv": "date,duty,person\n2027-02-28,Night,P9"}, 'previous.csv, line 2, cell C2: "P9"'),
    ],
)
def test_a_malformed_table_is_refused_with_its_place_and_cause(tables, message):
    assert message in refusal(ward, **tables)


def test_the_faults_of_several_files_come_together():
    message = refusal(ward, requests__a_csv="date,P1\n2027-03-01,7", cover_csv="duty,days,min,max\nX,all,1,1")
    assert [line.split(",")[0] for line in message.split("\n")] == ["cover.csv", "requests/a.csv"]


def test_the_limits_of_a_department():
    def duties(count):
        return "".join(f"  D{number}: {{time: 08:00-16:00}}\n" for number in range(count - 2))

    largest = ward(duties(100), people_csv=people(500), periods_csv="from,to\n2027-01-01,2028-02-04").department
    assert (len(largest.people), len(largest.duties), len(largest.periods[0])) == (500, 100, 400)
    assert "the limit is 500" in refusal(ward, people_csv=people(501))
    assert "the limit is 100" in refusal(ward, duties(101))
    assert "the limit is 400" in refusal(ward, periods_csv="from,to\n2027-01-01,2028-02-05")


def test_skipped_rows_and_misnamed_files_are_warned_of():
    warnings = ward(people_csv=people(2) + "Total,2", calender_csv="from,to,kind").warnings
    assert warnings == (
        'people.csv, line 4: "Total" was taken for a total or a note, and skipped.',
        "calender.csv is not read. Should it be calendar.csv?",
    )


def test_a_snapshot_and_a_stamp_follow_the_settings_and_tables_only(tmp_path):
    (tmp_path / "requests").mkdir()
    wanted = files(requests__a_csv="date,P1\n2027-03-01,4")
    for name, data in wanted.items():
        (tmp_path / name).write_bytes(data)
    before = stamp(tmp_path)
    for name in ("notes.txt", "rosterd.db", "~$people.xlsx", "requests/.~lock.a.csv#"):
        (tmp_path / name).touch()
    assert (snapshot(tmp_path), stamp(tmp_path)) == (wanted, before)
    (tmp_path / "requests/a.csv").write_text("date,P1\n2027-03-01,3\n")
    assert stamp(tmp_path) != before
    assert load(snapshot(tmp_path)).department.requests == {march(1): (Request("P1", "avoid"),)}


def test_a_folder_without_settings_is_refused(tmp_path):
    assert "rosterd init" in refusal(snapshot, tmp_path)


def test_a_contract_may_have_a_percent_sign_but_not_be_a_fraction_among_percentages():
    people = ward(people_csv="id,name,contract\nP1,Ann,80 %\nP2,Tom,100").department.people
    assert people[0].stints[0].columns["contract"] == "80"
    message = refusal(ward, people_csv="id,name,contract\nP1,Ann,0.8\nP2,Tom,100")
    assert "cell C2: 0.8 is a fraction" in message
