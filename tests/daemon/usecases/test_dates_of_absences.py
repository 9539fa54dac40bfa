"""Absences that are corrected, that have no end, and whose dates are unlikely. Nights are ABCDABCDABCDAB."""

import json
from datetime import date

import pytest

from daemon.queries import rosters, status
from daemon.usecases import events, planning, publishing
from planner.domain import Period, Refusal
from tests.ward import day

PUBLISHED = "ABCDABCDABCDAB"


def away(ward):
    found = rosters.away(ward.snapshot(), Period(day(1), day(31)))
    return [(one.first.day, one.last.day, one.until_further_notice) for one in found]


def missed(ward):
    return [int(row["date"][-2:]) for row in ward.out() if row["missed"]]


def test_amend_repairs_in_either_direction_and_can_be_taken_back(ward):
    ward.tell("illness", "B", first=2, last=6, id="call")
    ward.tell("confirm", "D", on=6)
    shorter = ward.tell("amend", event="call", last=2)
    assert (ward.line(), away(ward), len(shorter.stand_down)) == ("ADCDABCDABCDAB", [(2, 2, False)], 1)
    assert "It now says: Ben Sample (B) is away on 2027-03-02" in shorter.text
    ward.tell("amend", event="call", first=6, last=10)
    assert ward.line() == "ABCDADCDADCDAB"
    assert ward.tell("amend", event="call", last=10).status == "unchanged"
    events.undo(ward.workspace)
    assert (ward.line(), away(ward)) == ("ADCDABCDABCDAB", [(2, 2, False)])
    ward.tell("cancel", event="call")
    assert ward.line() == PUBLISHED


def test_amend_gives_an_end_to_an_illness_that_had_none_and_outranks_an_earlier_return(ward):
    ward.tell("illness", "B", id="call")
    ward.tell("return", "B", first=3)
    ward.tell("amend", event="call", last=7)
    events.extend_absences(ward.at("2027-03-09T03:00").workspace)
    assert (away(ward), ward.holder(6), ward.holder(10)) == ([(1, 7, False)], "D", "B")


@pytest.mark.parametrize(("left", "timeline"), [("01:00", "B 20:00, - 01:00, D 02:00"), ("03:00", "B 20:00, D 03:00")])
def test_amend_corrects_the_hour_at_which_someone_went_home(ward, left, timeline):
    ward.at("2027-03-03T02:00").tell("illness", "B", last=3, id="call")
    ward.at("2027-03-03T05:00").tell("amend", event="call", first=f"2027-03-03 {left}")
    assert ward.timeline(2) == timeline


def test_amending_the_end_leaves_the_running_night_as_it_is(ward):
    ward.at("2027-03-03T02:00").tell("illness", "B", last=3, id="call")
    ward.at("2027-03-03T05:00").tell("amend", event="call", last=6)
    assert (ward.timeline(2), ward.holder(6)) == ("B 20:00, D 02:00", "D")


def test_amend_moves_the_marks_of_missed_duties(ward):
    ward.at("2027-03-08T12:00").tell("illness", "B", first=2, last=2, id="call")
    ward.tell("amend", event="call", first=6, last=6)
    assert missed(ward) == [6]


def test_amend_needs_an_absence_and_dates_in_order(ward):
    ward.tell("swap", "B", on=6, partner="D", id="swap")
    ward.tell("absence", "A", first=20, last=22, id="leave")
    for fields, complaint in [
        ({"event": "swap", "last": 9}, "no absence or restriction"),
        ({"event": "leave"}, "nothing to correct"),
        ({"event": "leave", "last": 19}, "is not after `from`"),
    ]:
        with pytest.raises(Refusal, match=complaint):
            ward.tell("amend", **fields)


def test_a_second_call_says_that_the_first_holds_as_well(ward):
    ward.tell("illness", "B", first=1, last=3, id="first")
    assert "Event first holds as well" in ward.tell("illness", "B", first=1, last=1).text


def test_someone_who_is_ill_with_no_end_is_on_no_list_and_is_given_nothing(ward):
    ward.tell("illness", "D")
    assert ward.substitutes(10) == ""
    ward.tell("illness", "B", first=10, last=10)
    assert ward.holder(10) != "D" and ward.holder(12) == "D"
    ward.tell("return", "D", first=3)
    assert "D" in ward.substitutes(14)


@pytest.mark.parametrize(("since", "first_free"), [(-5, 22), (-70, 29)])
def test_a_plan_spares_them_for_as_long_again_and_says_so(new_ward, since, first_free):
    ward = new_ward("ABCD", now=f"{day(since)}T06:00").publish()
    ward.tell("illness", "D")
    planned = planning.plan(ward.at("2027-03-08T06:00").workspace, planning.PlanRequest(seconds=2))
    assert "Di Pattern (D) is away until further notice" in planned.text
    publishing.publish(ward.workspace)
    assert all(ward.holder(n) != "D" for n in range(15, first_free)) and "-" not in ward.line()[14:]
    assert ("D" in ward.line()[14:]) == (first_free < 29)


def test_a_call_dated_far_ahead_is_questioned(ward):
    receipt = ward.tell("illness", "B", first=date(2072, 3, 2), last=date(2072, 3, 2))
    assert "Is 2072-03-02 right?" in receipt.warnings[0] and receipt.warnings[0] in receipt.text


def test_a_call_dated_last_year_marks_nothing_until_someone_vouches_for_it(ward):
    receipt = ward.at("2027-03-08T12:00").tell("illness", "B", first=date(2026, 3, 8), last=10, id="call")
    assert (missed(ward), ward.holder(10), len(receipt.warnings)) == ([], "D", 2)
    ward.tell("illness", "A", first=9, last=9)
    assert missed(ward) == [] and "questioned" in [one.code for one in status.status_of(ward.snapshot()).problems]
    ward.tell("amend", event="call", first=date(2026, 3, 8))
    assert missed(ward) == [2, 6] and rosters.attention(ward.snapshot()).questioned == ()


def test_one_start_with_the_clock_a_year_ahead_does_no_harm(ward):
    ward.tell("illness", "B")
    receipt = events.extend_absences(ward.at("2028-03-01T06:00").workspace)
    assert (missed(ward), "Check the clock" in receipt.warnings[0]) == ([], True)
    events.extend_absences(ward.at("2027-03-03T06:00").workspace)
    assert (away(ward), ward.holder(6), ward.holder(10)) == ([(1, 6, True)], "D", "B")


def test_nothing_that_is_still_to_come_stays_missed(ward):
    ward.at("2027-03-12T06:00").tell("illness", "B", first=6, last=6)
    assert missed(ward) == [6]
    events.extend_absences(ward.at("2027-03-02T06:00").workspace)
    assert (missed(ward), ward.holder(6)) == ([], "D")


def test_after_a_change_of_time_zone_days_stay_days_and_times_stay_instants(ward):
    ward.tell("absence", "A", first=20, last=22)
    ward.tell("absence", "B", first="2027-03-24 00:00", last=25)
    ward.edit(
        "rosterd.yaml",
        json.dumps(json.loads((ward.folder / "rosterd.yaml").read_text()) | {"timezone": "America/New_York"}),
    )
    told = [told_as for version in ward.history() for _, told_as, _ in version.events]
    assert told == [
        "Ben Sample (B) is away from 2027-03-23 20:00 to 2027-03-25",
        "Ada Example (A) is away from 2027-03-20 to 2027-03-22",
    ]


def test_going_home_at_midnight_is_not_the_same_as_being_away_that_day(new_ward):
    by_day, timed = (new_ward().publish().at("2027-03-03T09:00") for _ in range(2))
    by_day.tell("illness", "B", first=3, last=3)
    timed.tell("illness", "B", first="2027-03-03 00:00", last=3)
    assert (by_day.timeline(2), timed.timeline(2)) == ("B 20:00", "B 20:00, - 00:00")


@pytest.mark.parametrize(("first", "days"), [(4, (4, 6)), (9, (9, 9))])
def test_a_day_away_grows_with_an_earlier_start_and_moves_with_a_later_one(ward, first, days):
    ward.tell("absence", "B", first=6, id="day")
    ward.tell("amend", event="day", first=first)
    assert away(ward) == [(*days, False)]


def test_a_proposal_that_names_someone_who_has_since_fallen_ill_with_no_end_is_replaced(new_ward):
    ward = new_ward("ABCDEF", service={"repairs": "propose"}).publish()
    [named] = ward.tell("absence", "B", first=10).proposed
    ward.tell("illness", named.after)
    [waiting] = (one for one in rosters.proposals(ward.snapshot()) if one.changes[0].day == day(10))
    assert waiting.changes[0].after not in ("", named.after)
