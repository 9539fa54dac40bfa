from datetime import UTC, date, datetime, timedelta

import pytest
from icalendar import Calendar

from daemon.exporting.contents import calendar_feed
from daemon.usecases.importing import import_roster
from tests.ward import day


def entries(ward, person=""):
    events = Calendar.from_ical(calendar_feed(ward.snapshot(), person)).walk("VEVENT")
    assert len({event["UID"] for event in events}) == len(events)
    return {str(event["UID"]): event for event in events}


def on(number, events):
    return [event for event in events.values() if event.start.date() == day(number)]


def test_exporting_twice_gives_the_same_bytes(ward):
    first = calendar_feed(ward.snapshot())
    assert calendar_feed(ward.at("2027-03-02T09:00").snapshot()) == first


def test_two_seats_on_one_duty_have_distinct_ids(new_ward):
    ward = new_ward(duties={"night": {"time": "20:00-08:00", "needs": 2}})
    import_roster(
        ward.workspace, "r.csv", b"date,duty,person\n2027-03-01,night,A\n2027-03-01,night,B\n2027-03-14,night,C\n"
    )
    assert sorted(event["SUMMARY"] for event in on(1, entries(ward))) == ["night: Ada Example", "night: Ben Sample"]


def test_a_repair_changes_only_the_entries_of_its_duty(ward):
    before = entries(ward)
    ward.tell("illness", "A", first=5, last=5, note="migraine")
    after = entries(ward)
    differing = [e for uid, e in after.items() if uid not in before or before[uid].to_ical() != e.to_ical()]
    assert before.keys() < after.keys()
    assert {(e.start.date(), str(e["STATUS"])) for e in differing} == {(day(5), "CANCELLED"), (day(5), "CONFIRMED")}
    assert len(differing) == 2
    assert b"migraine" not in calendar_feed(ward.snapshot())


def test_a_duty_that_comes_back_keeps_its_id_with_a_higher_sequence(ward):
    states = [on(5, entries(ward, "A"))]
    for giver, taker in ("AC", "CA"):
        ward.tell("swap", giver, on=5, partner=taker)
        states.append(on(5, entries(ward, "A")))
    assert [(e["SEQUENCE"], e["STATUS"]) for (e,) in states] == [(0, "CONFIRMED"), (1, "CANCELLED"), (2, "CONFIRMED")]
    assert len({e["UID"] for (e,) in states}) == 1
    held, cancelled = ("night (Ward)", None), ("Cancelled: night (Ward)", "TRANSPARENT")
    assert [(e["SUMMARY"], e.get("TRANSP")) for (e,) in states] == [held, cancelled, held]
    assert "Cancelled: night: Cy Model" in [event["SUMMARY"] for event in on(5, entries(ward))]


def test_a_personal_calendar_has_only_that_persons_duties(ward):
    assert [event.start.day for event in entries(ward, "C").values()] == [3, 7, 11]


def test_both_halves_of_a_duty_that_was_handed_over_are_shown(ward):
    ward.at("2027-03-05T23:00").tell("illness", "A", first="2027-03-05T23:00", last=6)
    left, took_over = sorted(on(5, entries(ward)), key=lambda event: event.start)
    assert (left.start.hour, left.end.hour, took_over.start.hour, took_over.end.hour) == (20, 23, 23, 8)


def test_a_feed_does_not_drift_when_the_clocks_change(new_ward):
    settings = {"timezone": "Europe/London", "first_day": "2026-10-23", "duties": {"night": {"time": "08:30-17:00"}}}
    ward = new_ward(now="2026-10-20T06:00", **settings).publish("ABCDABCDABCDAB", date(2026, 10, 23))
    starts = {event.start for event in entries(ward).values()}
    assert {datetime(2026, 10, 23, 7, 30, tzinfo=UTC), datetime(2026, 10, 26, 8, 30, tzinfo=UTC)} <= starts


@pytest.mark.parametrize(("first", "hours"), [(date(2026, 10, 24), 25), (date(2026, 3, 28), 23)])
def test_a_duty_across_a_clock_change_meets_the_next(new_ward, first, hours):
    settings = {"timezone": "Europe/Berlin", "first_day": str(first), "duties": {"night": {"time": "08:00-08:00"}}}
    ward = new_ward(now="2026-03-01T06:00", **settings).publish("ABCDABCDABCDAB", first)
    across, following, *_ = entries(ward).values()
    assert (across.end - across.start, across.end) == (timedelta(hours=hours), following.start)


def test_a_long_name_with_signs_in_it_is_escaped_and_folded(new_ward):
    name = "Müller; Anna, " + "ü" * 90
    ward = new_ward(tables={"people.csv": f'id,name\nA,"{name}"\nB,B\n'}).publish("ABABABABABABAB")
    assert on(1, entries(ward))[0]["SUMMARY"] == "night: " + name
    assert max(map(len, calendar_feed(ward.snapshot()).split(b"\r\n"))) <= 75
