"""Sick calls in a department with a backup, while the clock moves. A has the first week's days, and C its backup."""

import json

import pytest

from daemon.queries import checking, fairness, reports
from daemon.usecases import importing, planning
from planner.domain import Period, Refusal
from tests.ward import day, event, roster_file

MODES = pytest.mark.parametrize("mode", ["apply", "propose"])
RULES = {
    "one-a-day": {"kind": "one-at-a-time"},
    "whole-weeks": {"kind": "run", "duties": "day", "least": 7},
}


def duties(**backup):
    return {
        "day": {"time": "08:00-20:00"},
        "backup": {"time": "07:00-07:00", "call": "home", "backs_up": "day"} | backup,
    }


@pytest.fixture
def group(new_ward):
    def make(mode="apply", rules=RULES, **backup):
        ward = new_ward("ABCDE", duties=duties(**backup), rules=rules, service={"repairs": mode})
        return ward.publish(day="AAAAAAABBBBBBB", backup="CCCCCCCDDDDDDD")

    return make


def ill(ward, person="A", **fields):
    receipt = ward.tell("illness", person, **{"first": 3, "last": 3, "id": "call"} | fields)
    return ward.tell("approve", proposal="call") if receipt.proposal else receipt


def record(ward):
    return ward.out(), ward.out("stretches.csv"), ward.hours(), ward.balances()


def broken(ward):
    return {
        (one.place.rule, one.place.person)
        for one in reports.report(ward.snapshot(), Period(day(1), day(14))).score.broken
    }


def test_the_backup_is_first_on_the_list_and_those_who_are_off_follow(group):
    ward = group(rules={})
    assert ward.substitutes(3, "day") == "CEBD"


@MODES
def test_the_backup_is_called_in_and_the_reserve_is_refilled(group, mode):
    ward = group(mode)
    receipt = ill(ward)
    assert (ward.holder(3, "day"), ward.holder(3, "backup")) == ("C", "E")
    assert (len(receipt.changes), receipt.open, receipt.breaches) == (2, (), ())
    assert ("whole-weeks", "C") not in broken(ward)


@MODES
def test_a_reserve_that_is_not_refilled_stays_empty_and_is_not_open(group, mode):
    ward = group(mode, refill=False)
    assert ill(ward).open == ()
    ward.tell("illness", "B", first=10, last=10)
    assert [row for row in ward.out() if row["date"] == str(day(3)) and row["duty"] == "backup"] == []
    assert ("cover", "") not in broken(ward) or mode == "propose"


def test_a_backup_who_falls_ill_is_replaced_even_if_the_reserve_is_not_refilled(group):
    ward = group(refill=False)
    ill(ward, "C")
    assert ward.holder(3, "backup") == "E"


def test_the_backup_comes_even_if_nobody_can_refill_the_reserve(new_ward):
    people = "id,name,duties\nA,Ada,day\nB,Ben,day\nC,Cy,day|backup\n"
    ward = new_ward(duties=duties(), rules={}, tables={"people.csv": people}).publish(day="A" * 14, backup="C" * 14)
    receipt = ill(ward)
    assert (ward.holder(3, "day"), [one.duty for one in receipt.open]) == ("C", ["backup"])


def test_a_must_that_the_call_in_bends_is_named_and_a_never_rule_bars_it(group):
    rule = {"kind": "count", "duties": "day", "most": 0, "people": {"id": "C"}}
    bent = ill(ward := group(rules={"no-days": rule}))
    assert (ward.holder(3, "day"), "no-days" in " ".join(bent.breaches)) == ("C", True)
    ill(ward := group(rules={"no-days": rule | {"level": "never"}}))
    assert (ward.holder(3, "day"), ward.holder(3, "backup"), "C" in ward.substitutes(4, "day")) == ("E", "C", False)


def test_the_second_reserve_is_asked_when_the_first_declines(new_ward):
    two = duties(refill=False) | {"second": duties(refill=False, order=2)["backup"]}
    ward = new_ward("ABCDE", duties=two, rules=RULES).publish(day="A" * 14, backup="C" * 14, second="B" * 14)
    assert ward.substitutes(3, "day") == "CB"
    ill(ward)
    ward.tell("decline", "C", on=3, duty="day")
    assert [ward.holder(3, duty) for duty in two] == ["B", "C", ""]


@MODES
def test_a_running_reserve_is_left_at_the_minute_of_the_call(group, mode):
    ward = group(mode).at("2027-03-03T07:20")
    receipt = ill(ward)
    assert (ward.timeline(3, "day"), ward.timeline(3, "backup")) == ("C 08:00", "C 07:00, E 07:20")
    assert (receipt.breaches, broken(ward)) == ((), {("whole-weeks", "A")})


@MODES
def test_the_backup_finishes_a_duty_that_is_left_midway(group, mode):
    ward = group(mode).at("2027-03-03T13:00")
    ill(ward)
    assert (ward.timeline(3, "day"), ward.timeline(3, "backup")) == ("A 08:00, C 13:00", "C 07:00, E 13:00")


@MODES
@pytest.mark.parametrize("refill", [True, False])
@pytest.mark.parametrize("hour", ["06:00", "07:20", "13:00"])
def test_a_call_that_is_taken_back_at_once_leaves_no_trace(group, mode, refill, hour):
    ward = group(mode, refill=refill, payback=True)
    before = record(ward)
    ill(ward.at(f"2027-03-03T{hour}"))
    ward.at(f"2027-03-03T{hour[:4]}5").tell("cancel", event="call")
    assert record(ward) == before


@pytest.mark.parametrize("refill", [True, False])
def test_nobody_has_the_reserve_back_for_hours_in_which_they_worked_the_duty(group, refill):
    ward = group(refill=refill)
    ill(ward.at("2027-03-03T07:20"))
    ward.at("2027-03-04T09:00").tell("cancel", event="call")
    assert (ward.timeline(3, "day"), ward.timeline(3, "backup").count("C")) == ("C 08:00", 1)
    assert ward.hours()["C"] == pytest.approx(6 * 24 + 12 + 1 / 3, abs=0.01)


@pytest.mark.parametrize("hour", ["06:00", "07:20", "13:00"])
def test_a_backup_who_declines_has_the_reserve_back(group, hour):
    ward = group().at(f"2027-03-03T{hour}")
    ill(ward)
    ward.at(f"2027-03-03T{hour[:4]}5").tell("decline", "C", on=3, duty="day")
    assert (ward.timeline(3, "backup"), ward.holder(3, "day") in "BDE") == ("C 07:00", True)


@pytest.mark.parametrize("hour", ["06:00", "07:20", "13:00"])
def test_the_backup_stays_called_in_when_the_successor_on_the_reserve_declines(group, hour):
    ward = group().at(f"2027-03-03T{hour}")
    ill(ward)
    ward.tell("decline", "E", on=3, duty="backup")
    assert (ward.holder(3, "day"), ward.holder(3, "backup") in "BD") == ("C", True)


@pytest.mark.parametrize("hour", ["06:00", "07:20", "13:00"])
def test_the_backup_has_the_reserve_back_when_someone_else_is_chosen_by_hand(group, hour):
    ward = group().at(f"2027-03-03T{hour}")
    ill(ward)
    ward.tell("assign", "B", on=3, duty="day", replaces="C")
    assert (ward.holder(3, "day"), ward.timeline(3, "backup")) == ("B", "C 07:00")


@pytest.mark.parametrize("hour", ["06:00", "07:20"])
def test_a_corrected_absence_gives_the_reserve_back(group, hour):
    ward = group().at(f"2027-03-03T{hour}")
    ill(ward, last=4)
    ward.tell("amend", event="call", first=4)
    assert (ward.line("day")[:5], ward.timeline(3, "backup")) == ("AAACA", "C 07:00")


@pytest.mark.parametrize("hour", ["06:00", "07:20", "13:00"])
def test_the_backup_can_be_called_in_by_hand(group, hour):
    ward = group().at(f"2027-03-03T{hour}")
    since = {"first": f"2027-03-03 {hour}"} if hour > "08:00" else {}
    receipt = ward.tell("assign", "C", on=3, duty="day", **since)
    assert (ward.holder(3, "day"), ward.holder(3, "backup") in "ABDE", receipt.open) == ("C", True, ())
    assert ("whole-weeks", "C") not in broken(ward)


def test_a_proposal_calls_in_someone_who_took_the_reserve_over_while_it_ran(group):
    ward = group("propose", refill=False).at("2027-03-03T07:10")
    ward.tell("assign", "E", on=3, duty="backup", first="2027-03-03 07:10")
    ill(ward.at("2027-03-03T07:20"))
    assert (ward.holder(3, "day"), ward.timeline(3, "backup")) == ("E", "C 07:00, E 07:10")


def test_a_draft_calls_nobody_in(new_ward):
    ward = new_ward("ABCDE", duties=duties(refill=False), rules={})
    planning.plan(ward.workspace, planning.PlanRequest(seconds=2))
    period = ward.snapshot().periods()[0].period
    before = {one.duty: one.person for one in ward.snapshot().roster(period).assignments if one.day == day(3)}
    ward.tell("illness", before["day"], first=3, last=3)
    after = {one.duty: one.person for one in ward.snapshot().roster(period).assignments if one.day == day(3)}
    assert after["backup"] == before["backup"] != after["day"] != before["day"]


@pytest.mark.parametrize("kind", ["illness", "absence"])
def test_with_payback_the_absent_owe_the_duty_and_nobody_elses_balance_moves(group, kind):
    ward = group(refill=False, payback=True)

    def balances():
        found = fairness.fairness(ward.snapshot())
        return {
            person: round(sum(one.balance for one in found.standings if one.person == person), 2) for person in "ABCDE"
        }

    before = balances()
    ward.tell(kind, "A", first=3, last=3)
    assert {p: round(n - before[p], 2) for p, n in balances().items()} == {"A": -1, "B": 0, "C": 1, "D": 0, "E": 0}
    assert [(one.person, one.to, one.day) for one in fairness.fairness(ward.snapshot()).debts] == [("A", "C", day(3))]


def test_the_next_plan_settles_what_is_owed(new_ward):
    ward = new_ward("ABCDEFG", duties=duties(refill=False, payback=True), rules={"one-a-day": RULES["one-a-day"]})
    ward.publish(day="ABCDEFGABCDEFG", backup="CDEFGABCDEFGAB")
    ill(ward, "C")
    planning.plan(ward.workspace, planning.PlanRequest(seconds=3, publish=True))
    later = [row["person"] for row in ward.out() if row["date"] > str(day(14))]
    assert [later.count(person) for person in "ABCDEFG"] == [4, 4, 5, 4, 3, 4, 4]
    assert fairness.fairness(ward.snapshot()).debts == ()


@pytest.mark.parametrize(
    ("keys", "said"),
    [({"backs_up": "dya"}, "Use one of day"), ({"backs_up": [], "order": 2}, "add backs_up"), ({"order": 0}, "order")],
)
def test_a_mistake_in_a_reserve_is_refused(new_ward, keys, said):
    with pytest.raises(Refusal, match=said):
        new_ward(duties=duties(**keys))


def test_a_renamed_duty_is_still_backed_up(group):
    ward = group(rules={})
    settings = json.loads((ward.folder / "rosterd.yaml").read_text())
    settings["duties"] = {"ward": {"time": "08:00-20:00", "formerly": "day"}, "backup": duties()["backup"]}
    ward.edit("rosterd.yaml", json.dumps(settings))
    ill(ward)
    assert ward.holder(3, "ward") == "C"


def publish_two_seats(ward, first, second):
    rows = roster_file(**first) + roster_file(**second).partition(b"\n")[2]
    importing.import_roster(ward.workspace, "roster.csv", rows)


TWO_BY_DAY = {"day": {"time": "08:00-20:00", "needs": 2}}


def test_the_list_of_a_running_duty_has_whoever_has_taken_over_the_reserve(new_ward):
    ward = new_ward("ABCDEF", duties=duties() | TWO_BY_DAY, rules={})
    publish_two_seats(ward, {"day": "A" * 14, "backup": "C" * 14}, {"day": "B" * 14})
    ill(ward.at("2027-03-03T13:00"))
    first = ward.substitutes(3, "day")[0]
    assert first == ward.holder(3, "backup")
    assert [one.after for one in ill(ward, "B", id="next").changes if one.duty == "day"] == [first]


def test_the_backup_has_the_seat_of_whoever_is_away_even_if_a_colleague_moves_too(new_ward):
    people = "id,name,duties\nA,Ada,day\nB,Ben,day|backup\nC,Cy,day\nD,Di,day|backup\n"
    ward = new_ward(duties=duties(payback=True) | TWO_BY_DAY, rules={}, tables={"people.csv": people})
    publish_two_seats(ward, {"day": "A" * 14, "backup": "D" * 14}, {"day": "B" * 14})
    receipt = ill(ward)
    assert {one[1:] for one in receipt.changes} == {("day", "A", "D"), ("day", "B", "C"), ("backup", "D", "B")}
    assert [(one.person, one.to) for one in fairness.fairness(ward.snapshot()).debts] == [("A", "D")]
    assert [one.person for one in receipt.stand_down] == ["B"]


def test_one_of_two_calls_is_taken_back_with_its_own_reserve_only(new_ward):
    ward = new_ward("ABCDEF", duties=duties(needs=2, refill=False) | TWO_BY_DAY, rules={})
    publish_two_seats(ward, {"day": "A" * 14, "backup": "C" * 14}, {"day": "B" * 14, "backup": "D" * 14})
    ward.at("2027-03-03T07:20").send(*(event("illness", one, first=3, last=3, id=one) for one in "AB"))
    receipt = ward.tell("cancel", event="A")
    assert (receipt.stays, len(ward.holder(3, "backup")), "A" in ward.holder(3, "day")) == ((), 1, True)


@MODES
@pytest.mark.parametrize("hour", ["06", "13"])
def test_whoever_only_refilled_the_reserve_is_not_called_in_when_its_holder_declines(group, mode, hour):
    ward = group(mode, rules={}).at(f"2027-03-03T{hour}:00")
    if ward.tell("illness", "A", first=3, last=3, id="call").proposal:
        ward.at(f"2027-03-03T{hour}:30").tell("approve", proposal="call")
    receipt = ward.at(f"2027-03-03T{hour}:40").tell("decline", "C", on=3, duty="day")
    assert (ward.timeline(3, "backup"), "asked first" in receipt.text) == ("C 07:00", False)
    assert [one.duty for one in receipt.open] == ["day"] * (mode == "propose")


def test_check_reads_a_reserve_back_and_doubts_one_that_is_never_there(new_ward):
    ward = new_ward(duties=duties(time="09:00-17:00", refill=False))
    said = checking.check_input(ward.snapshot()).text
    assert "backup: Its holder is asked first for day duties that begin during it. It then stays empty." in said
    assert "day never begins while it runs" in said
