"""What the API gives. The nights of 1 to 14 March are ABCDEABCDEABCD, from 20:00 to 08:00."""

import pytest

from daemon import schemas
from daemon.queries import fairness
from daemon.queries.status import status_of
from planner.domain import month_of
from tests import day_work
from tests.daemon.api.program import failure
from tests.ward import day


def on(client, at=""):
    return "".join(one["person"] or "-" for one in client.read("/on-now", **({"at": at} if at else {}))["duties"])


def test_the_roster_has_the_days_asked_for_with_changes_marked(ward, program):
    ward.tell("absence", "B", first=2)
    found, taker = program(ward, "viewer").read("/roster", first=day(2), last=day(3)), ward.holder(2)
    assert [(one["date"], one["person"], one["in_place_of"], one["unconfirmed"]) for one in found["duties"]] == [
        ("2027-03-02", taker, "B", True),
        ("2027-03-03", "C", "", False),
    ]
    assert found["periods"] == [{"from": "2027-03-01", "to": "2027-03-14"}]
    assert found["version"] == ward.snapshot().version


def test_days_with_no_roster_are_told_from_days_with_nobody_on(ward, program):
    client = program(ward, "viewer")
    assert client.read("/roster", first=day(15))["periods"] == []
    moments = ("2027-03-05T12:00", "2027-03-15T03:00", "2027-03-15T12:00")
    found = [(on(client, at), client.read("/on-now", at=at)["published"]) for at in moments]
    assert found == [("", True), ("D", False), ("", False)]


def test_a_night_is_on_past_midnight_and_up_to_its_end(ward, program):
    client = program(ward.at("2027-03-02T03:00"), "secretary")
    [seat] = client.read("/on-now")["duties"]
    assert [seat[key] for key in ("date", "name", "phone")] == ["2027-03-01", "Ada Example", "555-0101"]
    assert (seat["start"], seat["end"]) == ("2027-03-01T20:00:00+00:00", "2027-03-02T08:00:00+00:00")
    times = ("07:59:59.999Z", "08:00", "19:59", "20:00", "20:30+01:00", "19:30:00-01:00")
    assert [on(client, f"2027-03-02T{time}") for time in times] == ["A", "", "", "B", "", "B"]
    assert program(ward, "viewer").read("/on-now")["duties"][0]["phone"] == ""


def test_times_are_the_departments_also_when_the_clocks_change(new_ward, program):
    client = program(new_ward(timezone="Europe/Berlin").publish("ABCD" * 7), "viewer")
    found = client.read("/on-now", at="2027-03-28T05:59Z")
    assert (found["at"], found["duties"][0]["start"]) == ("2027-03-28T07:59:00+02:00", "2027-03-27T20:00:00+01:00")
    assert [on(client, at) for at in ("2027-03-28T07:59", "2027-03-28T06:00Z")] == ["C", ""]


def test_a_shared_duty_has_each_for_their_own_part(ward, program):
    ward.tell("swap", "A", on=1, partner="D", last="23:00")
    client = program(ward, "viewer")
    assert [on(client, f"2027-03-01T{time}") for time in ("22:59", "23:00")] == ["D", "A"]


def test_a_handover_has_the_leaver_the_gap_and_an_unconfirmed_substitute(ward, program):
    ward.at("2027-03-02T03:00").tell("illness", "A", first="2027-03-02T02:00", last=2)
    client, taker = program(ward, "secretary"), ward.holder(1)
    assert [on(client, f"2027-03-02T{time}") for time in ("01:59", "02:30", "03:00")] == ["A", "-", taker]
    assert [(one["in_place_of"], one["unconfirmed"]) for one in client.read("/on-now")["duties"]] == [("A", True)]
    ward.tell("confirm", taker, on=1)
    assert [one["unconfirmed"] for one in client.read("/on-now")["duties"]] == [False]


def test_nobody_is_on_an_open_duty_or_one_that_was_missed(new_ward, program):
    ward = new_ward().publish("AB-DABCDABCDAB").at("2027-03-03T21:00")
    ward.tell("absence", "A", first=1)
    client = program(ward, "viewer")
    assert [on(client, at) for at in ("2027-03-01T22:00", "2027-03-02T22:00", "")] == ["-", "B", "-"]
    assert [(x["person"], x["missed"]) for x in client.read("/roster", first=day(1), last=day(1))["duties"]] == [
        ("A", True)
    ]


def test_both_seats_of_a_duty_are_on(two_seats, program):
    assert on(program(two_seats, "viewer"), "2027-03-02T12:00") == "CD"


def test_workplaces_have_their_people_and_numbers_and_say_where_the_others_are(new_ward, program):
    client = program(day_work.published(new_ward, halves=True), "viewer")
    found = client.read("/workplaces", first=day(3))
    places = {
        x["workplace"]: ("".join(p["person"] for p in x["people"]), x["least"], x["short"]) for x in found["workplaces"]
    }
    assert (places["theatre:AM"], places["clinic:PM"], len(places)) == (("ACD", 2, False), ("E", 1, False), 4)
    elsewhere = {one["person"]: one["state"] for one in found["attendance"] if one["state"] != "at work"}
    assert elsewhere == {"B": "after call", "F": "away"}
    there = client.read("/on-now", at="2027-03-03T12:00")["workplaces"]
    assert {one["duty"] for one in there} == {"theatre:PM", "clinic:PM"} and len(there) == 4
    assert {one["duty"] for one in client.read("/roster")["duties"]} == {"night"}


def test_substitutes_are_those_of_the_export(ward, program):
    [found] = program(ward, "viewer").read("/substitutes", first=day(3), duty="Night")["lists"]
    assert (found["holders"], "".join(found["people"])) == (["C"], ward.substitutes(3))


def test_only_the_office_is_given_last_resorts_and_the_rules_that_they_bend(new_ward, program):
    ward = new_ward("ABC").publish("ABCABCABCABCAB")
    office, viewer = (program(ward, who).read("/substitutes", first=day(5)) for who in ("secretary", "viewer"))
    assert office["lists"][0]["otherwise"] and viewer["lists"][0]["otherwise"] == []
    assert viewer["warnings"] == ["night on Fri 5 Mar has no substitute."]


def test_hours_are_everyones_for_the_scheduler_and_ones_own_for_a_physician(ward, program):
    every, ben = fairness.hours(ward.snapshot(), month_of(day(1))), program(ward, "B")
    assert program(ward, "scheduler").read("/hours") == schemas.HOURS.of(month="2027-03", hours=every)
    assert [(one["person"], one["total"]) for one in ben.read("/hours", month="2027-03")["hours"]] == [("B", 36)]
    assert "the person whose hours they are" in failure(ben.get("/hours?person=A"), 403)


def test_the_status_is_whole_only_for_the_scheduler(ward, program):
    ward.tell("illness", "B")
    whole, office, viewer = (program(ward, who).read("/status") for who in ("scheduler", "secretary", "viewer"))
    assert whole == schemas.STATUS.of(status_of(ward.snapshot()))
    assert office["attention"] == whole["attention"] and whole["attention"]["still_away"] and whole["next"]
    assert viewer["attention"]["still_away"] == [] and viewer["attention"]["unconfirmed"]
    assert viewer["problems"] == [one | {"text": ""} for one in whole["problems"]] and not office["next"]


def test_a_wrong_parameter_is_named_with_its_value_and_the_way_out(ward, program):
    client = program(ward, "scheduler")
    for path, words in {
        "/roster?from=10.3.": '"from" cannot be "10.3.". Write it as in "2027-03-10".',
        "/roster?from=2027-02-30": 'from: "2027-02-30"',
        "/roster?from=2027-03-02&to=2027-03-01": '"to" (2027-03-01) is before "from" (2027-03-02)',
        "/roster?to=2027-06-01": "to: these are 93 days, and the limit is 92.",
        "/substitutes?to=2027-04-01": "these are 32 days, and the limit is 31.",
        "/roster?form=2027-03-01": '"form" is not known here. Did you mean "from"?',
        "/roster?to=2027-03-05&to=2027-03-06": '"to" is given twice',
        "/substitutes?duty=nihgt": 'duty: "nihgt"',
        "/hours?person=Zed": 'person: "Zed"',
        "/on-now?at=2027-03-01": 'Write it as in "2027-03-10T02:30"',
    }.items():
        assert words in failure(client.get(path), 422), path
    assert client.get("/roster?to=2027-05-31").status_code == 200


@pytest.mark.parametrize("date", ["0000-01-01", "0001-01-01", "1950-01-01", "2199-12-31", "9999-12-31"])
def test_the_ends_of_the_calendar_are_no_fault(ward, program, date):
    client = program(ward, "scheduler")
    paths = [f"/{name}?from={date}" for name in ("roster", "workplaces", "substitutes")]
    paths += [
        f"/hours?month={date[:7]}",
        *(f"/on-now?at={date}T{t}" for t in ("00:00%2B19:00", "29:59", "24:00-19:59")),
    ]
    assert {path: status for path in paths if (status := client.get(path).status_code) not in (200, 422)} == {}
