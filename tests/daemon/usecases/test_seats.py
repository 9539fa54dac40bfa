"""Which seat, and from when. Nights run from 20:00 to 08:00 and are ABCDABCDABCDAB; a ward duty has two seats."""

import pytest

from daemon.exporting import contents
from daemon.queries import fairness, rosters
from daemon.usecases import events, importing, sick_calls
from planner.domain import Assignment, Period, Refusal, month_of
from store.exports.calendar_files import Calendars
from tests.ward import day, event

FORTNIGHT = Period(day(1), day(14))


@pytest.fixture
def pair(new_ward):
    """A and B have the day duty, from 08:00 to 17:00, every day."""
    ward = new_ward("ABCDE", duties={"day": {"time": "08:00-17:00", "needs": 2}}, rules={})
    rows = "".join(f"{day(n)},day,{person}\n" for n in range(1, 15) for person in "AB")
    importing.import_roster(ward.workspace, "roster.csv", f"date,duty,person\n{rows}".encode())
    return ward


@pytest.fixture
def six(new_ward):
    return new_ward("ABCDEF").publish()


def in_place_of(ward):
    return {duty.person: before for duty, before in rosters.roster(ward.snapshot()).changed.items()}


@pytest.mark.parametrize("now", ["2027-03-01T06:00", "2027-03-03T10:00", "2027-03-05T10:00"])
@pytest.mark.parametrize(("gone", "left"), [("A", "BC"), ("B", "AC")])
def test_replaces_says_whose_seat_is_taken_on_any_day(pair, now, gone, left):
    receipt = pair.at(now).tell("assign", "C", on=3, duty="day", replaces=gone)
    assert (pair.holder(3, "day"), [change[2:] for change in receipt.changes]) == (left, [(gone, "C")])
    events.undo(pair.workspace)
    assert pair.holder(3, "day") == "AB"


def test_replaces_must_name_a_holder_and_another_person(pair):
    with pytest.raises(Refusal, match="D does not hold day on 2027-03-03, which is held by A and B"):
        pair.tell("assign", "C", on=3, duty="day", replaces="D")
    with pytest.raises(Refusal, match="has another seat"):
        pair.tell("assign", "A", on=3, duty="day", replaces="B")


@pytest.mark.parametrize("ill", "AB")
@pytest.mark.parametrize("now", ["2027-03-01T06:00", "2027-03-02T10:00"])
def test_without_replaces_the_unconfirmed_substitute_goes_and_not_the_colleague(pair, ill, now):
    asked = pair.at(now).tell("illness", ill, first=2, last=2).changes[0].after
    other = min({"C", "D"} - {asked})
    pair.tell("assign", other, on=2, duty="day")
    assert set(pair.holder(2, "day")) == {"A", "B", other} - {ill}


def test_each_seat_remembers_its_own_first_holder(pair):
    pair.tell("assign", "D", on=3, duty="day", replaces="A")
    pair.tell("assign", "C", on=3, duty="day", replaces="B")
    pair.tell("assign", "E", on=3, duty="day", replaces="C")
    assert in_place_of(pair) == {"D": "A", "E": "B"}


def test_two_seats_that_change_together_are_reported_each_with_its_own(pair):
    both = [event("assign", new, on=3, duty="day", replaces=old) for old, new in ("AD", "BC")]
    assert [change[2:] for change in pair.send(*both).changes] == [("A", "D"), ("B", "C")]


def test_a_handover_is_told_with_its_own_hours(pair):
    receipt = pair.at("2027-03-02T13:00").tell("illness", "A", last=2)
    sent = {notice.person: notice.body for notice in pair.outbox()[-2:]}
    assert "You are on day on Tue 2027-03-02, 13:00 to 17:00" in sent[receipt.changes[0].after]
    assert "no longer on day on Tue 2027-03-02, 13:00 to 17:00" in sent["A"]
    assert "13:00 to 17:00" in receipt.text and "08:00 to 13:00" not in receipt.text


def test_a_night_worker_who_is_away_from_its_end_finishes_it(ward):
    receipt = ward.at("2027-03-02T22:00").tell("absence", "B", first="2027-03-03 08:00", last=4)
    assert (ward.timeline(2), receipt.changes) == ("B 20:00", ())


def test_going_home_counts_to_the_minute_however_late_it_is_told(ward):
    receipt = ward.at("2027-03-03T08:40").tell("illness", "B", first="2027-03-03 02:00", last=3)
    assert (ward.timeline(2), ward.hours()["B"], receipt.past) == ("B 20:00, - 02:00", 3 * 12 + 6, True)


def test_a_substitute_is_credited_from_when_they_were_called(ward):
    ward.at("2027-03-03T04:00").tell("illness", "B", first="2027-03-03 02:00", last=3)
    assert ward.timeline(2) == "B 20:00, - 02:00, D 04:00"
    assert (ward.out()[1]["relieved"], ward.out()[1]["relieved_at"]) == ("B", "2027-03-03T02:00+00:00")
    exported = (ward.folder / "out/roster.csv").read_bytes()
    assert importing.import_roster(ward.workspace, "roster.csv", exported).version is None


def test_ill_from_today_after_work_leaves_the_day_worked_and_says_so(pair):
    receipt = pair.at("2027-03-02T18:00").tell("illness", "A", first=2, last=2)
    assert (receipt.missed, pair.timeline(2, "day")) == ((), "A 08:00 | B 08:00")
    assert "counts as worked" in receipt.warnings[0] and not receipt.flawed


def test_a_no_show_is_credited_nothing(pair):
    receipt = pair.at("2027-03-02T08:40").tell("illness", "A", first="2027-03-02 08:00", last=2)
    assert f"- 08:00, {receipt.changes[0].after} 08:40" in pair.timeline(2, "day")
    own = fairness.hours(pair.snapshot(), month_of(day(1)))[0]
    assert (own.duties, own.total) == (13, 13 * 9)


def test_after_a_decline_of_the_running_night_the_substitute_starts_now(ward):
    ward.at("2027-03-03T04:00").tell("decline", "B", on=2)
    assert ward.timeline(2) == "B 20:00, D 04:00"


def test_a_substitute_who_declines_without_having_said_yes_never_came(six):
    asked = six.at("2027-03-03T02:00").tell("illness", "B", last=3).changes[0].after
    second = six.at("2027-03-03T02:30").tell("decline", asked, on=2).changes[0].after
    assert six.timeline(2) == f"B 20:00, - 02:00, {second} 02:30"


def test_a_yes_on_the_phone_for_a_running_duty_starts_now(six):
    asked = six.at("2027-03-03T02:00").tell("illness", "B", last=3).changes[0].after
    other = min({"E", "F"} - {asked})
    sick_calls.hand_over(six.at("2027-03-03T02:10").workspace, Assignment(day(2), "night", asked), other, author="")
    assert six.timeline(2) == f"B 20:00, - 02:00, {other} 02:10"
    assert rosters.attention(six.snapshot()).unconfirmed == ()
    assert "declines" not in six.history()[0].cause


@pytest.mark.parametrize(
    ("part", "timeline", "hours"),
    [
        ({"last": "23:00"}, "E 20:00, B 23:00", 3),
        ({"first": "06:00"}, "B 20:00, E 06:00", 2),
        ({"first": "23:00", "last": "2027-03-07 01:30"}, "B 20:00, E 23:00, B 01:30", 2.5),
    ],
)
@pytest.mark.parametrize("kind", ["swap", "assign"])
@pytest.mark.parametrize("now", ["2027-03-01T06:00", "2027-03-09T06:00"])
def test_a_part_is_agreed_or_recorded_and_can_be_taken_back(six, kind, now, part, timeline, hours):
    before, who = (six.out(), six.hours(), six.balances()), {"person": "B", "partner": "E"}
    told = event(kind, on=6, **part, **(who if kind == "swap" else {"person": "E"}))
    receipt = six.at(now).send(told)
    assert (six.timeline(6), six.hours()["E"], six.hours()["B"]) == (timeline, hours, 48 - hours)
    assert [(one.before, one.after) for one in receipt.parts] == [("B", "E")]
    assert round(sum(six.balances().values()), 2) == 0 and in_place_of(six) == {"E": "B"}
    assert six.send(told).status == "unchanged"
    events.undo(six.workspace)
    assert (six.out(), six.hours(), six.balances()) == before


@pytest.mark.parametrize(
    ("told", "complaint"),
    [
        (
            event("swap", "B", on=6, partner="E", first="12:00"),
            "must lie within night on Sat 2027-03-06, 20:00 to 08:00",
        ),
        (event("swap", "A", on=6, partner="E", first="22:00"), "A does not hold night"),
        (event("swap", "B", on=6, partner="C", first="22:00"), "nights-running"),
        (event("swap", "B", on=6, partner="F", last="22:00"), "is away during"),
        (event("assign", "E", on=20, first="22:00"), "is not published"),
    ],
)
def test_a_part_that_cannot_be_is_refused(six, told, complaint):
    six.tell("absence", "F", first=6)
    with pytest.raises(Refusal, match=complaint):
        six.send(told)


def test_an_absence_in_someone_elses_part_costs_nothing(six):
    six.tell("swap", "B", on=6, partner="E", last="23:00")
    six.tell("absence", "B", first="2027-03-06 18:00", last="2027-03-06 23:00")
    assert six.timeline(6) == "E 20:00, B 23:00"


@pytest.mark.parametrize(("people", "timeline"), [("ABCDE", "D 20:00, B 23:00"), ("ABCE", "- 20:00, B 23:00")])
def test_a_part_whose_holder_falls_ill_is_filled_or_reported_as_open(new_ward, people, timeline):
    ward = new_ward(people).publish("ABCABCABCABCAB")
    ward.tell("swap", "B", on=5, partner="E", last="23:00")
    receipt = ward.tell("illness", "E", first=5, last=5, id="call")
    assert ward.timeline(5) == timeline
    assert len(receipt.open) == len(rosters.attention(ward.snapshot()).open) == timeline.count("-")
    ward.tell("cancel", event="call")
    assert ward.timeline(5) == "E 20:00, B 23:00"


def test_a_substitute_who_has_yet_to_say_yes_is_asked_to_come_earlier(six):
    asked = (
        six.at("2027-03-02T21:00").tell("illness", "B", first="2027-03-03 02:00", last=3, id="call").changes[0].after
    )
    six.tell("amend", event="call", first="2027-03-02 23:00")
    assert six.timeline(2) == f"B 20:00, {asked} 23:00"


def test_two_records_of_the_past_are_cancelled_in_any_order(six):
    six.at("2027-03-04T12:00").tell("assign", "E", on=2, id="first")
    six.tell("assign", "F", on=2, id="second")
    for record in ("first", "second"):
        six.tell("cancel", event=record)
    assert six.timeline(2) == "B 20:00"


def test_back_today_does_not_give_back_the_hours_that_were_not_worked(pair):
    pair.at("2027-03-02T22:00").tell("illness", "A", first="2027-03-02 15:00")
    pair.tell("return", "A")
    assert "A 08:00, - 15:00" in pair.timeline(2, "day")


def test_a_calendar_has_an_entry_for_each_stretch(six):
    six.tell("swap", "B", on=6, partner="E", first="23:00", last="01:00")
    feed = contents.calendar_feed(six.snapshot(), "B").decode()
    assert "DTEND:20270306T230000Z" in feed and "DTSTART:20270307T010000Z" in feed


def test_only_the_pins_in_force_are_listed(six):
    for person in "DE":
        six.tell("assign", person, on=6)
    six.tell("assign", "F", on=9)
    six.tell("absence", "F", first=9)
    six.tell("assign", "A", on=20)
    assert [pin.event.person for pin in rosters.pins(six.snapshot(), FORTNIGHT)] == ["E"]
    assert [pin.event.person for pin in rosters.pins(six.snapshot(), Period(day(15), day(28)))] == ["A"]


@pytest.mark.parametrize(
    ("now", "timeline"), [("01T06:00", "B 08:00 | E 08:00"), ("02T10:00", "B 08:00 | A 08:00, E 10:00")]
)
def test_to_replace_someone_who_is_away_is_to_replace_their_substitute(pair, now, timeline):
    pair.at(f"2027-03-{now}").send(
        event("illness", "A", first=2, last=2), event("assign", "E", on=2, duty="day", replaces="A")
    )
    assert pair.timeline(2, "day") == timeline


def test_whoever_has_the_first_part_needs_the_rest_after_it_too(six):
    with pytest.raises(Refusal, match="nights-running"):
        six.tell("swap", "B", on=6, partner="C", last="23:00")
    six.tell("assign", "C", on=6, last="23:00")
    assert six.timeline(6) == "C 20:00, B 23:00" and six.holder(7) not in ("", "B", "C")


def test_only_the_half_of_a_trade_that_has_passed_is_a_record(six):
    with pytest.raises(Refusal, match="nights-running"):
        six.at("2027-03-04T12:00").tell("swap", "B", on=2, partner="C", first="23:00", with_date=7, with_duty="night")


def test_a_proposal_does_not_seat_someone_who_has_since_taken_a_part_of_the_other_seat(new_ward):
    ward = new_ward(
        "ABC", duties={"day": {"time": "08:00-17:00", "needs": 2}}, rules={}, service={"repairs": "propose"}
    )
    importing.import_roster(ward.workspace, "roster.csv", b"date,duty,person\n2027-03-05,day,A\n2027-03-05,day,B\n")
    asked = ward.tell("absence", "A", first=5)
    ward.tell("swap", "B", on=5, duty="day", partner="C", last="12:00")
    with pytest.raises(Refusal, match="is outdated"):
        ward.tell("approve", proposal=asked.proposal)


def test_a_seat_that_was_open_from_the_start_is_filled_from_now(new_ward):
    ward = new_ward("ABCD", duties={"day": {"time": {"2027-03-02": "08:00-17:00"}, "needs": 2}}, rules={})
    ward.publish(first=2, day="A").at("2027-03-02T09:10").tell("illness", "A", last=2)
    assert sorted(ward.hours().values()) == [0, 1.17, 7.83, 7.83]


def test_someone_who_loses_only_a_part_is_stood_down_from_that_part(six):
    assert "(B): night on Sat 2027-03-06, 20:00 to 22:00" in six.tell("assign", "E", on=6, last="22:00").text


def test_whoever_has_left_for_an_absence_cannot_be_given_the_rest_while_it_holds(six):
    six.at("2027-03-02T22:00").tell("absence", "B", last=3)
    with pytest.raises(Refusal, match="is away during"):
        six.tell("assign", "B", on=2, first="22:00")


def test_a_part_that_new_hours_swallow_is_gone_and_its_holder_is_told(six):
    six.tell("assign", "E", on=6, last="22:00")
    six.edit("rosterd.yaml", (six.folder / "rosterd.yaml").read_text().replace("20:00-08:00", "22:00-08:00"))
    assert (six.timeline(6), six.out()[5]["relieved"]) == ("B 22:00", "")
    assert [one.body for one in six.outbox() if one.person == "E"][-1].startswith("You are no longer on night")


def test_a_yes_that_is_corrected_at_once_earns_no_hours(six):
    asked = six.at("2027-03-03T02:40").tell("illness", "B", last=3).changes[0].after
    for accepted in (True, False):
        sick_calls.record_answer(
            six.at("2027-03-03T03:20").workspace, Assignment(day(2), "night", asked), accepted=accepted, author=""
        )
    assert six.timeline(2).startswith("B 20:00, - 02:40")


def test_a_missed_mark_does_not_come_back_without_its_absence(six):
    six.at("2027-03-04T12:00").tell("illness", "B", first=2, last=2, id="call")
    six.tell("assign", "E", on=2, id="record")
    for told in ("call", "record"):
        six.tell("cancel", event=told)
    assert six.timeline(2) == "B 20:00"


def test_a_seat_that_was_left_is_not_confused_with_one_that_was_open_all_along(new_ward):
    ward = new_ward(
        "ABC",
        duties={"day": {"time": {"2027-03-02": "08:00-17:00"}, "needs": 2}},
        rules={},
        service={"repairs": "propose"},
    )
    importing.import_roster(ward.workspace, "roster.csv", b"date,duty,person\n2027-03-02,day,A\n2027-03-02,day,B\n")
    ward.tell("decline", "A", on=2, duty="day")
    ward.at("2027-03-02T09:20").tell("absence", "B", id="call")
    ward.tell("assign", "C", on=2, duty="day", replaces="B")
    ward.tell("cancel", event="call")
    assert ward.timeline(2, "day") == "B 08:00 | - 08:00"


def test_an_edit_that_cuts_off_an_agreed_part_says_whom_to_tell(ward):
    ward.tell("swap", "B", on=6, partner="D", last="22:00")
    settings = (ward.folder / "rosterd.yaml").read_text()
    ward.edit("rosterd.yaml", settings.replace("20:00-08:00", "22:00-08:00"))
    assert "Di Pattern (D) had a part of night on Sat 2027-03-06" in "".join(one.body for one in ward.outbox())
    ward.edit("rosterd.yaml", settings)
    ward.tell("swap", "B", on=6, partner="D", last="22:00")
    assert ward.timeline(6) == "D 20:00, B 22:00"


def test_the_rest_of_a_running_part_that_is_declined_and_that_nobody_can_take_is_open(ward):
    ward.tell("swap", "B", on=2, partner="D", last="23:00")
    ward.tell("confirm", "D", on=2)
    receipt = ward.at("2027-03-02T21:00").tell("decline", "D", on=2)
    assert ward.timeline(2) == "D 20:00, - 21:00, B 23:00" and [gap.day for gap in receipt.open] == [day(2)]


@pytest.mark.parametrize(
    ("told", "timeline"),
    [
        (event("swap", "A", partner="C", last="16:00"), "C 08:00, "),
        (event("assign", "C", replaces="A", first="09:00"), "A 08:00, C 09:00, "),
        (event("assign", "C", replaces="A"), "C 08:00, "),
    ],
)
def test_work_that_is_recorded_afterwards_needs_no_yes_and_outlasts_a_sick_call(pair, told, timeline):
    assert pair.at("2027-03-02T14:00").send(told | {"date": str(day(2)), "duty": "day"}).unconfirmed == ()
    assert rosters.attention(pair.snapshot()).not_yet_told == ()
    pair.at("2027-03-02T15:00").tell("illness", "C", first=2, last=2)
    assert timeline in pair.timeline(2, "day")
    assert pair.hours()["C"] == (6 if "from" in told else 7)


def test_a_substitute_who_is_only_chosen_for_a_running_duty_has_still_to_say_yes(pair):
    asked = pair.at("2027-03-02T13:00").tell("illness", "A", last=2).changes[0].after
    other = min({"C", "D"} - {asked})
    chosen = pair.at("2027-03-02T13:10").tell("assign", other, on=2, duty="day", replaces=asked)
    assert [duty.person for duty in chosen.unconfirmed] == [other]


@pytest.mark.parametrize("is_the_one_asked", [True, False])
def test_the_time_since_which_a_substitute_has_worked_stands_for_a_yes(pair, is_the_one_asked):
    asked = pair.at("2027-03-02T07:00").tell("illness", "A", last=2).changes[0].after
    came, fields = (asked, {}) if is_the_one_asked else (min({"C", "D"} - {asked}), {"replaces": asked})
    told = event("assign", came, on=2, duty="day", first="08:00", id="came", **fields)
    assert came not in [duty.person for duty in pair.at("2027-03-02T14:00").send(told).unconfirmed]
    pair.at("2027-03-02T15:00").tell("illness", came, first=2, last=2)
    assert pair.hours()[came] == 7
    assert pair.at("2027-03-03T09:00").send(told).status == "unchanged"


def test_a_cancelled_calendar_entry_has_the_hours_of_the_part_that_was_given_up(pair):
    pair.tell("swap", "A", on=5, duty="day", partner="C", last="12:00")
    events.undo(pair.workspace)
    calendar = Calendars(contents.current_view(pair.snapshot())).of_person("C").decode()
    assert "STATUS:CANCELLED" in calendar and "DTEND:20270305T120000Z" in calendar
