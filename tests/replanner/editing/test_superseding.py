"""Duties that have begun keep the definitions of their time. The nights are ABCDABCDABCDAB, from 20:00 to 08:00."""

import sqlite3
from contextlib import closing
from datetime import UTC, date, datetime

import pytest

from daemon.queries import rosters
from daemon.usecases import backups
from planner.domain import Period, Refusal
from replanner.record import situation_of
from tests.editing import breaches, edit, hours, ledger, night, restart, restore
from tests.ward import day

PUBLISHED = "ABCDABCDABCDAB"
BY_HOURS = {"counters": {"worked": {"measure": "hours"}}}
REST = {"rest": {"kind": "rest", "level": "never", "hours": 11}}


def at(number, hour, minute=0):
    return datetime(2027, 3, number, hour, minute, tzinfo=UTC)


def worked(ward):
    return {person: line[0] for (person, _, duty), line in ledger(ward).items() if duty == "night"}


def test_a_night_shortened_on_the_13th_is_shorter_only_from_then(new_ward):
    ward = new_ward(fairness=BY_HOURS).publish()
    edit(ward.at("2027-03-13T12:00"), duties=night("22:00-08:00"))
    for now in ("2027-03-13T12:00", "2027-04-20T12:00"):
        assert hours(ward.at(now)) == worked(ward) == {"A": 46, "B": 46, "C": 36, "D": 36}


@pytest.mark.parametrize(
    ("now", "new", "start"),
    [
        ("19:59", "22:00-08:00", 22),
        ("20:01", "22:00-08:00", 20),
        ("18:59", "19:00-08:00", 19),
        ("19:30", "19:00-08:00", 20),  # nobody has been there since 19:00
    ],
)
def test_tonight_takes_the_new_times_only_if_it_has_not_begun(ward, now, new, start):
    edit(ward.at(f"2027-03-05T{now}"), duties=night(new))
    times = ward.snapshot().department.times
    assert [times(day(n), "night")[0] for n in (4, 5, 6)] == [at(4, 20), at(5, start), at(6, int(new[:2]))]


def test_each_of_many_edits_holds_for_its_own_days_after_a_restart_and_a_restore(new_ward):
    ward = new_ward(fairness=BY_HOURS).publish()
    backups.backup(ward.workspace)
    for number, time in ((3, "21:00-08:00"), (7, "22:00-08:00"), (7, "23:00-08:00"), (11, "20:00-08:00")):
        edit(ward.at(f"2027-03-{number:02}T12:00"), duties=night(time))
    expected = {"A": 12 + 11 + 9 + 12, "B": 12 + 11 + 9 + 12, "C": 11 + 9 + 12, "D": 11 + 9 + 12}
    for step in (lambda ward: ward, restart, restore):
        assert hours(step(ward)) == worked(ward) == expected


def test_a_month_of_two_periods_has_the_hours_of_each_day(ward):
    ward.publish("CDABCDABCDABCD", first=15)
    edit(ward.at("2027-03-17T12:00"), duties=night("22:00-08:00"))
    assert hours(ward.at("2027-04-02T12:00")) == dict.fromkeys("ABCD", 4 * 12 + 3 * 10)


def test_counted_hours_are_dated_too(new_ward):
    ward = new_ward(fairness=BY_HOURS, duties=night(hours=6)).publish()
    edit(ward.at("2027-03-13T12:00"), duties=night(hours=9))
    assert worked(ward) == {"A": 27, "B": 27, "C": 18, "D": 18}


@pytest.mark.parametrize(
    "change",
    [
        {"duties": night(needs=2)},
        {"tables": {"cover.csv": "duty,days,min,max\nnight,all,2,2\n"}},
    ],
)
def test_raising_needs_opens_only_the_coming_days(new_ward, change):
    ward = new_ward("ABCDEF").publish()
    edit(ward.at("2027-03-12T21:00"), **change)
    assert ward.line() == "ABCDABCDABCDA-B-"
    (proposal,) = rosters.proposals(ward.snapshot())
    assert [change.day.day for change in proposal.changes] == [13, 14]
    ward.at("2027-04-01T12:00").tell("absence", "E", first=2, last=2)  # the period is worked out again
    assert ward.line() == "ABCDABCDABCDA-B-"


@pytest.mark.parametrize(
    "change",
    [
        {"duties": night(needs={"from 2027-03-13": 2, "all": 1})},
        {"duties": night(needs={"until 2027-03-12": 1, "all": 2})},
        {"tables": {"cover.csv": "duty,days,min,max\nnight,from 13.03.2027,2,2\n"}},
    ],
)
def test_needs_can_be_raised_from_a_later_date(new_ward, change):
    ward = edit(new_ward("ABCDEF").publish().at("2027-03-03T12:00"), **change)
    (proposal,) = rosters.proposals(ward.snapshot())
    assert (ward.line(), [change.day.day for change in proposal.changes]) == ("ABCDABCDABCDA-B-", [13, 14])


def test_a_date_that_has_passed_changes_no_duty_that_has_begun(ward):
    edit(ward.at("2027-03-13T12:00"), duties=night({"from 2027-03-05": "22:00-08:00", "all": "20:00-08:00"}))
    assert hours(ward) == {"A": 46, "B": 46, "C": 36, "D": 36}


@pytest.mark.parametrize("days", ["from 2027-02-30", "from 1.3.2027", "to 2027-03-05"])
def test_a_first_or_last_day_that_is_none_is_refused(ward, days):
    with pytest.raises(Refusal, match=r"duties\.night\.needs.*Write it as `from 2027-02-01`"):
        edit(ward, duties=night(needs={days: 2, "all": 1}))


def test_a_new_duty_is_not_open_in_the_past(ward):
    edit(ward.at("2027-03-13T13:00"), duties=night() | {"ward": {"time": "08:00-12:00"}})
    assert [row["date"] for row in ward.out() if row["duty"] == "ward"] == ["2027-03-14"]


def test_a_holiday_that_is_entered_late_changes_only_coming_duties(new_ward):
    ward = new_ward(duties=night({"holiday": "08:00-08:00", "all": "20:00-08:00"})).publish()
    edit(ward.at("2027-03-08T12:00"), {"calendar.csv": "from,kind\n2027-03-03,holiday\n2027-03-12,holiday\n"})
    assert hours(ward) == {"A": 48, "B": 48, "C": 36, "D": 48}
    assert hours(ward, figure="holiday") == {"A": 0, "B": 0, "C": 8, "D": 16}


def test_a_new_time_zone_moves_only_what_has_not_begun(ward):
    before = hours(ward, figure="night")
    edit(ward.at("2027-03-08T12:00+00:00"), timezone="Asia/Tokyo")  # there it is 21:00
    department = ward.snapshot().department
    assert [department.times(day(n), "night")[0] for n in (7, 8, 9)] == [at(7, 20), at(8, 20), at(9, 11)]
    assert [department.day_at(department.moment(day(n))) for n in (7, 8, 9)] == [day(7), day(8), day(9)]
    assert hours(ward, figure="night")["C"] == before["C"]


def test_rest_is_counted_from_when_last_night_really_ended(new_ward):
    late = {"late": {"time": "17:00-19:00", "needs": "any"}}
    ward = new_ward(duties=night() | late, rules=REST).publish()
    edit(ward.at("2027-03-06T09:00"), duties=night("20:00-06:00") | late)
    with pytest.raises(Refusal, match="rest"):
        ward.tell("assign", "A", on=6, duty="late")
    assert ward.tell("assign", "B", on=7, duty="late").status == "applied"


def test_a_new_rule_is_not_held_against_the_past(ward):
    rules = {"gap": {"kind": "pattern", "level": "never", "forbid": [["night", "*", "*", "*", "night"]]}}
    edit(ward.at("2027-03-13T12:00"), rules=rules)
    (proposal,) = rosters.proposals(ward.snapshot())
    assert [change.day.day for change in proposal.changes] == [13, 14]
    for now in ("2027-03-13T12:00", "2027-04-01T12:00"):
        assert (ward.at(now).line(), breaches(ward)) == (PUBLISHED, [("gap", "A", 13), ("gap", "B", 14)])


def test_a_limit_that_the_past_has_used_up_allows_nothing_more_and_blames_nothing_done(ward):
    edit(ward.at("2027-03-14T12:00"), rules={"few": {"kind": "count", "level": "never", "per": "period", "most": 2}})
    assert breaches(ward) == [("few", "B", 14)]
    assert ward.substitutes(14) == ""


def test_a_changed_rule_still_guards_a_night_that_is_running(new_ward):
    ward = new_ward("AB", rules={"rest": REST["rest"] | {"hours": 20}}).publish("AB" * 7)
    edit(ward.at("2027-03-14T21:00"), rules={"rest": REST["rest"] | {"hours": 24}})
    ward.tell("illness", "B", first="2027-03-14 21:00", last=15)
    assert ward.holder(14) != "A"


def test_narrowing_who_may_take_a_duty_leaves_the_past_unbroken(ward):
    edit(ward.at("2027-03-14T12:00"), duties=night(who={"id": "not A"}))
    assert breaches(ward) == []


def test_a_period_that_is_not_published_follows_an_edit_whatever_the_date(ward):
    edit(ward.at("2027-04-20T12:00"), duties=night("22:00-08:00"))
    times = ward.snapshot().department.times
    assert (times(day(14), "night")[0], times(day(15), "night")[0]) == (at(14, 20), at(15, 22))


def test_the_engine_is_not_told_of_edits_that_are_long_past(ward):
    for number in range(2, 12):
        edit(ward.at(f"2027-03-{number:02}T12:00"), duties=night(f"20:{number:02}-08:00"))
    assert len(ward.snapshot().department.lineage.superseded) == 10
    later = situation_of(ward.snapshot(), [Period(date(2027, 6, 7), date(2027, 6, 20))])
    assert later.department.lineage.superseded == ()


def test_the_edits_of_a_release_that_kept_no_lineage_count_for_their_whole_period_as_they_did(ward):
    edit(ward.at("2027-03-05T21:00"), duties=night("22:00-08:00"))
    edit(ward.at("2027-03-06T12:00"), {"requests/a.csv": "date,A\n2027-03-20,1\n"})
    ward.publish(PUBLISHED, first=15)
    edit(ward.at("2027-03-20T12:00"), duties=night("23:00-08:00"))
    with closing(sqlite3.connect(ward.folder / "rosterd.db")) as connection, connection:
        connection.execute("UPDATE edition SET lineage = ''")
    assert hours(restart(ward)) == {"A": 4 * 19, "B": 4 * 19, "C": 3 * 19, "D": 3 * 19}  # 10 hours, and then 9


@pytest.mark.parametrize("later", [{}, {"float": {"time": "08:00-16:00", "needs": "any"}}])
def test_a_placement_earns_no_hours_once_it_is_dropped_or_made_a_duty(new_ward, later):
    placement = {"float": {"time": "08:00-16:00", "placement": True}}
    ward = new_ward("ABCDE", duties=night() | placement).publish(PUBLISHED, float="EE")
    assert "E" not in hours(edit(ward.at("2027-03-05T12:00"), duties=night() | later))
