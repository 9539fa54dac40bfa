"""Illness, leave, returns and restrictions. The ward's nights, from 1 March, are ABCDABCDABCDAB."""

from datetime import datetime

import pytest

from daemon.queries import fairness, history, rosters
from daemon.usecases.events import extend_absences
from planner.domain import Period, Refusal, month_of
from tests.ward import day, event

SOLO = {"rules": {}}  # nothing stops anyone working every night


def away(ward):
    return [(one.person, one.first.day, one.last.day) for one in rosters.away(ward.snapshot(), Period(day(1), day(31)))]


def test_the_only_one_who_is_free_stands_in(ward):
    receipt = ward.tell("illness", "B", first=6, last=6)
    assert ward.line() == "ABCDADCDABCDAB"
    assert [tuple(change) for change in receipt.changes] == [(day(6), "night", "B", "D")]
    assert "Di Pattern (D) takes over from Ben Sample (B)" in receipt.text
    assert receipt.proven and not receipt.flawed


def test_an_absence_that_costs_no_duty_still_leaves_the_lists(ward):
    assert ward.substitutes(6) == "D"
    assert ward.tell("absence", "D", first=6).changes == ()
    assert ward.substitutes(6) == ""


@pytest.mark.parametrize(("hours", "holder"), [("22:00-06:00", "B"), ("16:00-24:00", "A")])
def test_a_day_away_bars_the_night_before_only_if_it_runs_past_midnight(new_ward, hours, holder):
    ward = new_ward("AB", duties={"night": {"time": hours}}, **SOLO).publish("BBBBBBBBABBBBB")
    ward.tell("absence", "A", first=10)
    assert ward.holder(9) == holder


def test_a_shortage_leaves_duties_open_and_breaks_no_rest(new_ward):
    rest = {"rest": {"kind": "rest", "level": "never", "hours": 11}}
    ward = new_ward("AB", duties={"night": {"time": "08:00-08:00"}}, rules=rest).publish("ABABABABABABAB")
    receipt = ward.tell("illness", "B", first=4, last=6)
    assert ward.line() == "ABA-A-ABABABAB"
    assert receipt.flawed
    assert receipt.open[0].near_misses[0][:2] == ("A", ("rest",))


@pytest.mark.parametrize(("ill", "night"), [("B", 14), ("A", 15)])
def test_rest_holds_across_the_edge_of_a_period_both_ways(new_ward, ill, night):
    ward = new_ward("AB").publish("AB" * 14)
    ward.tell("illness", ill, first=night, last=night)
    assert ward.line().count("-") == 1
    assert "AA" not in ward.line() and "BB" not in ward.line()


def test_rest_across_the_spring_clock_change_is_elapsed_time(new_ward):
    duties = {"late": {"time": {"2027-03-27": "13:00-21:00"}}, "early": {"time": {"2027-03-28": "08:00-16:00"}}}
    rest = {"rest": {"kind": "rest", "level": "never", "hours": 11}}
    ward = new_ward("AB", duties=duties, rules=rest, timezone="Europe/Berlin", rhythm="4 weeks")
    ward.publish(first=27, late="A", early="-B")
    ward.at("2027-03-27T14:00").tell("illness", "B", first=28, last=28)
    assert ward.line("early") == "-"  # A would have had ten hours


def test_illness_in_the_middle_of_a_duty_hands_over_the_rest(ward):
    ward.at("2027-03-02T23:00").tell("illness", "B", last=2)
    row = ward.out()[1]
    assert (row["person"], row["relieved"], row["relieved_at"]) == ("D", "B", "2027-03-02T23:00+00:00")
    hours = {line.person: line for line in fairness.hours(ward.snapshot(), month_of(day(1)))}
    assert (round(hours["B"].total), round(hours["D"].stood_in)) == (3 * 12 + 3, 9)


def test_a_duty_that_is_over_is_missed_and_not_reassigned(ward):
    receipt = ward.at("2027-03-04T12:00").tell("illness", "B", first=2, last=2)
    assert ward.line() == "ABCDABCDABCDAB"
    assert ward.out()[1]["missed"] == "yes"
    ward.tell("cancel", event=receipt.events[0])
    assert ward.out()[1]["missed"] == ""


def test_an_illness_with_no_end_lasts_three_days_and_grows_each_night(ward):
    ward.tell("illness", "B")
    assert away(ward) == [("B", 1, 4)]
    assert extend_absences(ward.workspace).status == "unchanged"
    ward.at("2027-03-03T03:30")
    assert extend_absences(ward.workspace).changes[0].day == day(6)
    assert away(ward) == [("B", 1, 6)]
    assert [one.person for one in rosters.attention(ward.snapshot()).still_away] == ["B"]


def test_nobody_who_is_away_until_further_notice_is_called_even_if_no_night_job_ran(ward):
    ward.tell("illness", "D")
    ward.at("2027-03-05T12:00").tell("illness", "B", first=6, last=6)
    assert ward.holder(6) not in ("B", "D")


def test_a_return_ends_an_illness_and_what_was_handed_over_stays_so(ward):
    ward.tell("illness", "B", first=1, last=10)
    line = ward.line()
    ward.tell("return", "B", first=4)
    assert away(ward) == [("B", 1, 3)]
    assert ward.line() == line
    assert "B" in ward.substitutes(7)


def test_a_return_next_week_covers_the_days_until_then(ward):
    ward.tell("illness", "B")
    ward.tell("return", "B", first=9)
    assert away(ward) == [("B", 1, 8)]
    assert ward.holder(6) != "B"
    assert rosters.attention(ward.snapshot()).still_away == ()


def test_a_return_does_not_end_leave(ward):
    ward.tell("absence", "B", first=1, last=10)
    assert ward.tell("return", "B", first=4).status == "unchanged"
    assert away(ward) == [("B", 1, 10)]


def test_a_return_does_not_end_a_later_illness(ward):
    ward.tell("illness", "B", first=1, last=5)
    ward.tell("return", "B", first=3)
    ward.tell("illness", "B", first=3, last=7)
    assert away(ward) == [("B", 1, 2), ("B", 3, 7)]


def test_cancelling_a_return_brings_the_illness_back(ward):
    ward.tell("illness", "B", first=1, last=5)
    ward.tell("cancel", event=ward.tell("return", "B", first=3).events[0])
    assert away(ward) == [("B", 1, 5)]


def test_a_restriction_bars_only_its_duty(new_ward):
    duties = {"night": {"time": "20:00-08:00", "tags": ["dark"]}, "day": {"time": "09:00-17:00"}}
    ward = new_ward("AB", duties=duties, **SOLO).publish(night="A" * 14, day="A" * 14)
    ward.tell("restrict", "A", duty="dark", first=13)
    assert (ward.line("night"), ward.line("day")) == ("A" * 11 + "BBB", "A" * 14)


def test_a_repeat_changes_nothing_and_says_so(ward):
    first = ward.tell("illness", "B", first=6, last=6)
    again = ward.tell("illness", "B", first=6, last=6, note="rang twice")
    assert (again.status, again.events, ward.snapshot().version) == ("unchanged", first.events, first.version)
    assert "already known" in again.text


def test_a_known_id_with_other_content_is_refused(ward):
    ward.tell("illness", "B", first=6, last=6, id="call-1")
    assert ward.tell("illness", "B", first=6, last=6, id="call-1").status == "unchanged"
    with pytest.raises(Refusal, match="call-1"):
        ward.tell("illness", "B", first=6, last=7, id="call-1")


def test_a_given_id_is_never_one_that_someone_chose(ward):
    ward.tell("absence", "A", first=20, id="auto-2")
    assert ward.tell("absence", "B", first=20).events != ("auto-2",)


def test_away_is_the_union_so_cancelling_one_absence_leaves_the_other(ward):
    ward.tell("illness", "B", first=5, last=7, id="one")
    ward.tell("absence", "B", first=6, last=6)
    ward.tell("cancel", event="one")
    assert ward.holder(6) == "D"


def test_an_end_before_today_needs_a_start(ward):
    with pytest.raises(Refusal):
        ward.at("2027-03-09T06:00").tell("illness", "B", last=2)


def test_a_file_is_applied_whole_or_not_at_all(ward):
    version = ward.snapshot().version
    with pytest.raises(Refusal, match="does not hold"):
        ward.send(event("illness", "B", first=6, last=6), event("swap", "A", on=3, partner="D"))
    assert (ward.line(), ward.snapshot().version, away(ward)) == ("ABCDABCDABCDAB", version, [])


def test_a_dry_run_shows_alternatives_and_changes_nothing(new_ward):
    ward = new_ward("ABCDE").publish()
    version = ward.snapshot().version
    receipt = ward.send(event("illness", "B", first=6, last=6), dry_run=True, alternatives=1)
    assert {receipt.changes[0].after, receipt.alternatives[0].changes[0].after} == {"D", "E"}
    assert (receipt.status, ward.holder(6), ward.snapshot().version) == ("rehearsed", "B", version)


def test_nothing_says_why_someone_is_away(ward):
    receipt = ward.tell("illness", "B", first=1, last=14, note="migraine", by="Secretary")
    told = [
        receipt,
        history.history(ward.snapshot()),
        ward.outbox(),
        fairness.fairness(ward.snapshot(), person="B"),
        ward.out(),
    ]
    assert not any(word in repr(told).lower() for word in ("illness", " ill", "sick", "migraine"))
    assert history.history(ward.snapshot())[0].author == "Secretary"
    assert ward.workspace.database.path.stat().st_mode & 0o777 == 0o600


def test_today_is_the_departments_day(new_ward):
    ward = new_ward(timezone="Pacific/Auckland").publish()
    ward.clock.set(datetime.fromisoformat("2027-03-01T17:00+00:00"))
    ward.tell("absence", "A")
    assert away(ward) == [("A", 2, 2)]


def test_a_weekend_that_the_edge_of_a_period_splits_counts_once(new_ward):
    rules = {"weekends": {"kind": "count", "level": "never", "measure": "weekends", "per": "any 2 weeks", "most": 1}}
    periods = "from,to\n2027-03-01,2027-03-06\n2027-03-07,2027-03-12\n"
    ward = new_ward("AB", rules=rules, tables={"periods.csv": periods}).publish("AAAAAA" + "BAAAAA")
    assert not ward.tell("illness", "B", first=7, last=7).flawed
    assert ward.holder(6) == ward.holder(7) == "A"
