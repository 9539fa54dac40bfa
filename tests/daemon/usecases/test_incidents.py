"""A sick call and all that follows from it, taken back or answered while the clock moves. Nights are ABCDABCDABCDAB."""

import pytest

from daemon.queries import rosters
from daemon.usecases import events, planning, publishing, sick_calls
from planner.domain import Assignment, Period, Refusal
from replanner.record import RosterState
from tests.ward import day, event

PUBLISHED = "ABCDABCDABCDAB"
MODES = pytest.mark.parametrize("mode", ["apply", "propose"])


def record(ward):
    return ward.out(), ward.out("stretches.csv"), ward.hours(), ward.balances()


def marks(ward):
    attention = rosters.attention(ward.snapshot())
    return attention.unconfirmed, attention.not_yet_told


def night(number, person):
    return Assignment(day(number), "night", person)


@pytest.fixture
def six(new_ward):
    return new_ward("ABCDEF").publish()


def test_a_call_for_the_running_night_that_nobody_has_accepted_is_taken_back_whole(ward):
    before = record(ward)
    ward.at("2027-03-03T02:00").tell("illness", "B", last=3, id="call")
    assert ward.timeline(2) == "B 20:00, D 02:00"
    receipt = ward.at("2027-03-03T02:03").tell("cancel", event="call")
    assert (record(ward), marks(ward)) == (before, ((), ()))
    assert (receipt.stand_down, receipt.stays) == ((night(2, "D"),), ())


def test_a_substitute_who_has_accepted_keeps_what_they_have_worked_and_is_stood_down(ward):
    ward.at("2027-03-03T02:00").tell("illness", "B", last=3, id="call")
    ward.tell("confirm", "D", on=2)
    receipt = ward.at("2027-03-03T03:00").tell("cancel", event="call")
    assert (ward.timeline(2), receipt.stand_down) == ("B 20:00, D 02:00, B 03:00", (night(2, "D"),))
    assert [(stay.person, stay.end.hour, stay.reason) for stay in receipt.stays] == [("D", 3, "worked")]


def test_a_substitute_who_has_had_the_duty_from_its_start_finishes_it(ward):
    ward.tell("illness", "B", first=6, last=6, id="call")
    receipt = ward.at("2027-03-07T03:00").tell("cancel", event="call")
    assert (ward.timeline(6), receipt.stand_down, len(receipt.stays)) == ("D 20:00", (), 1)


def test_a_handover_that_nobody_confirmed_counts_as_worked_once_it_is_over(ward):
    ward.at("2027-03-03T02:00").tell("illness", "B", last=3, id="call")
    ward.at("2027-03-03T09:00").tell("cancel", event="call")
    assert ward.timeline(2) == "B 20:00, D 02:00"


def test_an_assign_gives_the_night_back_to_its_first_holder(ward):
    ward.at("2027-03-03T02:00").tell("absence", "B", first="2027-03-03 02:00", last="2027-03-03 03:00")
    receipt = ward.at("2027-03-03T02:03").tell("assign", "B", on=2)
    assert (ward.timeline(2), [change.after for change in receipt.changes]) == ("B 20:00", ["B"])
    ward.at("2027-03-04T12:00").tell("illness", "A", first=5, last=5)
    assert ward.timeline(2) == "B 20:00"


@pytest.mark.parametrize("number", [2, 6])
def test_a_substitute_chosen_by_hand_goes_with_the_call_and_is_stood_down(six, number):
    before = record(six)
    asked = six.tell("illness", "B", first=number, last=number, id="call").changes[0].after
    other = next(iter({"E", "F"} - {asked}))
    sick_calls.hand_over(six.workspace, night(number, asked), other, author="")
    receipt = six.tell("cancel", event="call")
    assert (record(six), marks(six), receipt.stand_down) == (before, ((), ()), (night(number, other),))
    assert rosters.pins(six.snapshot(), Period(day(1), day(14))) == []
    events.undo(six.workspace)
    assert six.holder(number) == other


def test_taking_back_a_pin_leaves_a_worked_duty_alone(new_ward):
    ward = new_ward("ABCDE")
    request = planning.PlanRequest(seconds=2)
    planning.plan(ward.workspace, request)
    other = next(
        person
        for person in "ABCDE"
        if person
        not in [a.person for a in ward.snapshot().roster(Period(day(1), day(14))).assignments if a.day == day(3)]
    )
    ward.tell("assign", other, on=3, id="pin")
    planning.plan(ward.workspace, request)
    publishing.publish(ward.workspace)
    before = record(ward)
    receipt = ward.at("2027-03-10T12:00").tell("cancel", event="pin")
    assert (record(ward), [stay.reason for stay in receipt.stays]) == (before, ["worked"])


@pytest.mark.parametrize("told", [event("swap", "B", on=6, partner="D"), event("assign", "D", on=6)])
def test_what_was_agreed_in_advance_and_then_worked_stays_and_undo_says_so(ward, told):
    ward.send(told)
    receipt = events.undo(ward.at("2027-03-08T12:00").workspace)
    assert (ward.holder(6), receipt.changes) == ("D", ())
    assert "was worked, or begun, by Di Pattern (D), and stays so" in receipt.text


def test_a_duty_that_passed_open_is_not_given_back(new_ward):
    ward = new_ward("AB").publish("AB" * 7)
    ward.tell("illness", "B", first=6, last=6, id="call")
    receipt = ward.at("2027-03-08T12:00").tell("cancel", event="call")
    assert (ward.holder(6), [stay.reason for stay in receipt.stays]) == ("", ["over"])


def test_bringing_a_call_back_does_not_mark_what_was_worked_meanwhile(ward):
    ward.tell("illness", "B", first=2, last=6, id="call")
    ward.tell("cancel", event="call")
    receipt = events.undo(ward.at("2027-03-04T12:00").workspace)
    assert (ward.timeline(2), ward.holder(6), receipt.missed) == ("B 20:00", "D", ())


def chain_ward(new_ward, **settings):
    """Only A, B and E may do the night. B and E each have a day duty, which C or D could take."""
    duties = {name: {"time": "08:00-16:00"} for name in ("ward", "clinic")} | {"night": {"time": "20:00-08:00"}}
    people = "id,name,duties\nA,Ada,night\nB,Ben,night|ward\nC,Cy,ward|clinic\nD,Di,ward|clinic\nE,Ed,night|clinic\n"
    duties = {name: {"time": {"2027-03-02": duty["time"]}} for name, duty in duties.items()}
    rules = {"rest": {"kind": "rest", "level": "never", "hours": 11}}
    ward = new_ward(duties=duties, rules=rules, tables={"people.csv": people}, **settings)
    return ward.publish(first=2, night="A", ward="B", clinic="E")


def holders(ward):
    return "".join(ward.holder(2, duty) or "-" for duty in ("night", "ward", "clinic"))


def test_a_take_back_that_does_not_lead_to_the_earlier_roster_is_held_to_the_rules(new_ward, monkeypatch):
    ward = chain_ward(new_ward)
    ward.tell("illness", "A", first=2, last=2, id="call")
    chain, changes_by = holders(ward), RosterState.changes_by

    def without_the_night(state, record):
        return [one for one in changes_by(state, record) if one.change.duty != "night"]

    monkeypatch.setattr(RosterState, "changes_by", without_the_night)
    ward.tell("cancel", event="call")
    assert chain[0] in "BE" and holders(ward).count(chain[0]) == 1


@MODES
def test_a_move_that_no_longer_serves_goes_back_after_a_decline(new_ward, mode):
    ward = chain_ward(new_ward, service={"repairs": mode})

    def answered(receipt):
        return ward.tell("approve", proposal=receipt.proposal) if receipt.proposal else receipt

    answered(ward.tell("illness", "A", first=2, last=2, id="call"))
    first = ward.holder(2)
    answered(ward.tell("decline", first, on=2))
    assert holders(ward)[:2] == "EB" if first == "B" else holders(ward)[::2] == "BE"
    answered(ward.tell("decline", ward.holder(2), on=2))
    assert (holders(ward), marks(ward)) == ("-BE", ((), ()))
    ward.tell("cancel", event="call")
    assert holders(ward) == "ABE"


def test_a_move_that_was_accepted_is_kept(new_ward):
    ward = chain_ward(new_ward)
    [moved] = [one for one in ward.tell("illness", "A", first=2, last=2).changes if one.duty != "night"]
    ward.tell("confirm", moved.after, on=2, duty=moved.duty)
    ward.tell("decline", moved.before, on=2)
    assert ward.holder(2, moved.duty) == moved.after


def handed_on(new_ward, first, then, mode="apply"):
    """F has A's night and drops out. B takes it, and hands the ward to C."""
    times = {"ward": "08:00-16:00", "night": "20:00-08:00"}
    ward = new_ward(
        duties={name: {"time": {"2027-03-02": time}} for name, time in times.items()},
        rules={"rest": {"kind": "rest", "level": "never", "hours": 11}},
        tables={"people.csv": "id,name,duties\nA,Ada,night\nB,Ben,night|ward\nC,Cy,ward\nF,Flo,night\n"},
        service={"repairs": mode},
    ).publish(first=2, night="A", ward="B")
    fields = {"illness": {"first": 2, "last": 2}, "swap": {"on": 2, "partner": "F"}, "decline": {"on": 2}}
    for kind, person, name in ((first, "A", "first"), ("illness", "A", "meanwhile"), (then, "F", "then")):
        if proposal := ward.tell(kind, person, id=name, **fields[kind]).proposal:
            ward.tell("approve", proposal=proposal)
    ward.tell("cancel", event="meanwhile")
    assert holders(ward) == "BC-"
    return ward


@MODES
@pytest.mark.parametrize("then", ["illness", "decline"])
@pytest.mark.parametrize("first", ["illness", "swap"])
def test_a_duty_that_goes_back_takes_the_moves_for_a_later_substitute_with_it(new_ward, first, then, mode):
    ward = handed_on(new_ward, first, then, mode)
    receipt = ward.tell("cancel", event="first", id="mistake")
    assert (holders(ward), {one.person for one in receipt.stand_down}) == ("AB-", {"B", "C"})
    ward.tell("cancel", event="then")
    assert holders(ward) == "AB-"


def test_so_does_a_duty_that_a_correction_gives_back(new_ward):
    ward = handed_on(new_ward, "illness", "illness")
    ward.tell("amend", event="first", first=4, last=4)
    assert holders(ward) == "AB-"


def test_a_move_for_a_later_substitute_stays_while_the_duty_cannot_go_back(new_ward):
    ward = handed_on(new_ward, "illness", "illness")
    ward.tell("absence", "A", first=2, last=2)
    ward.tell("cancel", event="first")
    assert holders(ward) == "BC-"


def test_a_decline_leaves_the_other_substitutes_of_the_call_alone(six):
    six.tell("illness", "B", first=2, last=14)
    others = six.line()[2:]
    receipt = six.tell("decline", six.holder(2), on=2)
    assert (six.line()[2:], len(receipt.changes)) == (others, 1)


def test_a_duty_that_two_absences_cover_goes_back_with_the_second_of_them(ward):
    ward.tell("illness", "B", first=5, last=7, id="one")
    ward.tell("absence", "B", first=6, id="two")
    assert [stay.reason for stay in ward.tell("cancel", event="one").stays] == ["overtaken"]
    ward.tell("cancel", event="two")
    assert ward.line() == PUBLISHED


@pytest.mark.parametrize("order", [("first", "second"), ("second", "first")])
def test_a_substitute_who_fell_ill_too_is_no_obstacle(six, order):
    stand_in = six.tell("illness", "B", first=6, last=6, id="first").changes[0].after
    six.tell("illness", stand_in, first=6, last=6, id="second")
    for call in order:
        six.tell("cancel", event=call)
    assert six.line() == PUBLISHED


def test_a_clean_take_back_brings_back_the_roster_with_its_flaws(new_ward):
    ward = new_ward("ABCDE").publish("ABBD-BCDABCDAB")
    before = record(ward)
    ward.tell("illness", "B", first=3, last=3, id="call")
    assert "-" not in ward.line()
    ward.tell("cancel", event="call")
    assert record(ward) == before


def test_an_approval_that_time_has_overtaken_is_not_reported_as_done(new_ward):
    ward = new_ward("ABCDE", service={"repairs": "propose"}).publish()
    asked = ward.tell("illness", "B", first=2, last=6)
    receipt = ward.at("2027-03-04T12:00").tell("approve", proposal=asked.proposal)
    assert (receipt.status, receipt.flawed, ward.holder(6)) == ("unchanged", True, "")
    assert receipt.text.startswith("Not carried out.") and receipt.proposal not in ("", asked.proposal)


def test_a_late_approval_credits_nobody_with_the_wait(new_ward):
    ward = new_ward("ABCDE", service={"repairs": "propose"}).publish()
    asked = ward.at("2027-03-02T19:00").tell("illness", "B", last=2)
    ward.at("2027-03-02T21:00").tell("approve", proposal=asked.proposal)
    assert ward.timeline(2) == f"- 20:00, {asked.proposed[0].after} 21:00"
    assert len(ward.out()) == 14


def test_undoing_a_take_back_proposes_nothing_for_a_duty_that_is_filled(new_ward):
    ward = new_ward("ABCDE", service={"repairs": "propose"}).publish()
    ward.tell("illness", "B", first=6, last=6, id="call")
    ward.tell("approve", proposal="call")
    approved = ward.line()
    ward.tell("cancel", event="call")
    receipt = events.undo(ward.workspace)
    assert (ward.line(), receipt.proposal, rosters.proposals(ward.snapshot())) == (approved, "", ())


def test_a_pin_is_not_brought_back_onto_a_duty_that_someone_else_has_worked(ward):
    ward.tell("assign", "D", on=6, id="pin")
    ward.tell("cancel", event="pin")
    with pytest.raises(Refusal, match="has begun since"):
        events.undo(ward.at("2027-03-08T12:00").workspace)


def test_whoever_gains_a_duty_is_not_yet_told_until_it_is_ticked_off_or_a_notice_arrives(ward):
    ward.tell("illness", "B", first=6, last=10)
    assert marks(ward) == ((), (night(6, "D"), night(10, "D")))
    ward.tell("confirm", "D", on=6)
    assert marks(ward)[1] == (night(10, "D"),)
    notice = next(one for one in reversed(ward.outbox()) if one.person == "D")
    notice.state = "sent"
    with ward.workspace.database.writing() as session:
        session.merge(notice)
    assert marks(ward)[1] == ()


def test_a_return_gives_nothing_back_that_the_illness_still_covers(new_ward):
    ward = new_ward("AB").publish("AB" * 7)
    ward.at("2027-03-02T21:00").tell("illness", "B", first="2027-03-02 21:00")
    ward.tell("return", "B", first=4)
    assert ward.timeline(2) == "B 20:00, - 21:00"


def test_a_short_rest_that_was_inherited_is_no_licence_for_a_shorter_one(new_ward):
    duties = {"day": {"time": "08:00-20:00"}, "night": {"time": {"2027-03-02": "20:00-08:00"}}}
    people = "id,name,duties\nA,Ada,day|night\nB,Ben,night\nC,Cy,day\n"
    ward = new_ward(
        duties=duties, rules={"rest": {"kind": "rest", "level": "never", "hours": 13}}, tables={"people.csv": people}
    )
    ward.publish(first=2, day="AA", night="B")
    ward.tell("restrict", "C", duty="day", first=1, last=2)
    ward.tell("illness", "B", first=2, last=2)
    assert (ward.holder(2, "day"), ward.holder(2)) in (("A", ""), ("", "A"))
    with pytest.raises(Refusal, match="rest"):
        ward.send(event("assign", "A", on=2, duty="day"), event("assign", "A", on=2))


def test_bringing_a_call_back_leaves_the_night_alone_that_was_finished_meanwhile(ward):
    ward.at("2027-03-03T07:30").tell("illness", "B", last=4, id="call")
    ward.tell("cancel", event="call")
    events.undo(ward.at("2027-03-03T09:00").workspace)
    assert ward.timeline(2) == "B 20:00"


def test_bringing_a_call_back_marks_again_what_it_had_marked(ward):
    ward.at("2027-03-04T12:00").tell("illness", "B", first=2, last=2, id="call")
    ward.tell("cancel", event="call")
    events.undo(ward.at("2027-03-05T09:00").workspace)
    assert ward.timeline(2) == "B missed 20:00"


def test_a_correction_that_is_brought_back_holds_again_when_a_later_one_goes(ward):
    ward.tell("illness", "B", id="call")
    ward.tell("cancel", event=ward.tell("amend", event="call", last=3).events[0], id="slip")
    ward.tell("amend", event="call", last=9, id="later")
    ward.tell("cancel", event="slip")
    ward.tell("cancel", event="later")
    assert [one.last for one in rosters.away(ward.snapshot(), Period(day(1), day(14)))] == [day(3)]


def test_taking_a_return_back_marks_again_only_what_the_return_had_cleared(new_ward):
    cleared, recorded = (new_ward("ABCDE").publish().at("2027-03-08T12:00") for _ in range(2))
    for ward in (cleared, recorded):
        ward.tell("illness", "B", first=2)
        ward.tell("return", "B", first=4, id="back")
    recorded.tell("assign", "B", on=4, first="23:00")
    for ward in (cleared, recorded):
        ward.tell("cancel", event="back")
    assert (cleared.timeline(6), recorded.timeline(4)) == ("B missed 20:00", "D 20:00, B 23:00")


def test_a_record_of_the_past_goes_back_to_someone_who_had_worked_until_they_left(ward):
    ward.at("2027-03-03T07:30").tell("illness", "B", first=2, last=3)
    ward.tell("cancel", event=ward.tell("assign", "D", on=2, last="01:30").events[0])
    assert ward.timeline(2).startswith("B 20:00, D 07:30")


def test_a_gap_goes_back_as_far_as_another_absence_allows(new_ward):
    ward = new_ward("AB").publish("AB" * 7).at("2027-03-03T09:00")
    ward.tell("illness", "B", first="2027-03-03 02:00", last=3, id="early")
    ward.tell("illness", "B", first="2027-03-03 05:00", last=3)
    ward.tell("cancel", event="early")
    assert ward.timeline(2) == "B 20:00, - 05:00"


def test_undo_passes_over_a_swap_that_its_own_file_cancelled(ward):
    ward.tell("illness", "B", first=10, last=10)
    ward.send(event("swap", "B", on=6, partner="D", id="swap"), event("cancel", event="swap"))
    events.undo(ward.workspace)
    assert ward.line() == PUBLISHED


def test_a_substitute_who_never_came_gets_no_hours_when_the_call_is_taken_back(six):
    asked = six.tell("illness", "B", first=2, last=2, id="call").changes[0].after
    six.at("2027-03-02T21:00").tell("decline", asked, on=2)
    six.tell("cancel", event="call")
    assert six.timeline(2) == "- 20:00, B 21:00"


def test_a_pin_that_was_brought_back_is_taken_back_with_its_moves(ward):
    ward.tell("assign", "D", on=9, id="pin")
    ward.tell("cancel", event="pin")
    for _ in range(2):
        events.undo(ward.workspace)
    assert ward.line() == PUBLISHED


def test_an_illness_that_comes_with_its_return_marks_what_was_missed(ward):
    ward.at("2027-03-04T12:00").send(event("illness", "B", first=2), event("return", "B", first=5))
    assert ward.timeline(2) == "B missed 20:00"


def test_an_illness_with_no_end_that_is_brought_back_on_a_later_day_ends_the_running_night(ward):
    ward.tell("illness", "B", first="2027-03-02 22:30", id="call")
    ward.tell("cancel", event="call", id="mistake")
    ward.at("2027-03-03T01:00").tell("cancel", event="mistake")
    assert ward.timeline(2) == "B 20:00, D 01:00"


def test_an_undo_is_exact_even_if_its_file_cancelled_an_event_of_its_own(ward):
    ward.at("2027-03-03T06:00").tell("assign", "A", on=2)  # what really happened, against the rule
    before = record(ward)
    ward.send(event("illness", "D", first=4, id="x"), event("cancel", event="x"), event("assign", "D", on=2))
    events.undo(ward.workspace)
    assert record(ward) == before


def test_a_wrong_record_of_the_past_goes_back_even_if_a_later_duty_rests_on_it(ward):
    ward.at("2027-03-02T23:00").tell("assign", "D", on=2, last="22:00", id="wrong")
    ward.tell("assign", "A", on=2, first="22:00")
    ward.tell("swap", "C", on=3, partner="B")
    receipt = ward.tell("cancel", event="wrong")
    assert ward.timeline(2) == "B 20:00, A 22:00"
    assert "Ben Sample" in receipt.breaches[0] and "nights-running" in receipt.breaches[0]


def test_a_record_of_the_past_that_could_not_go_back_is_left_alone_by_an_unrelated_cancel(six):
    six.at("2027-03-02T21:00").tell("swap", "A", on=9, partner="E", id="unrelated")
    six.tell("assign", "F", on=2, id="wrong")
    six.tell("swap", "C", on=3, partner="B", id="in-the-way")
    six.tell("cancel", event="wrong")
    six.at("2027-03-03T09:00").tell("cancel", event="unrelated")
    assert six.timeline(2) == "F 20:00"


def test_staying_longer_can_be_taken_back_until_the_extra_hours_begin(ward):
    ward.tell("swap", "B", on=2, partner="D", first="23:00")
    ward.at("2027-03-02T21:00").tell("assign", "B", on=2, last="02:00", id="longer")
    assert ward.timeline(2) == "B 20:00, D 02:00"
    ward.at("2027-03-02T22:00").tell("cancel", event="longer")
    assert ward.timeline(2) == "B 20:00, D 23:00"


def test_a_substitute_from_the_list_who_has_begun_keeps_that_and_gives_the_rest_back(six):
    six.at("2027-03-03T02:00").tell("illness", "B", last=3, id="call")
    [asked] = six.snapshot().unconfirmed(Period(day(2), day(2)))
    taker = six.substitutes(2)[0]
    sick_calls.hand_over(six.workspace, asked, taker, author="office")
    receipt = six.at("2027-03-03T02:03").tell("cancel", event="call")
    assert (six.timeline(2), receipt.stand_down) == (f"B 20:00, {taker} 02:00, B 02:03", (night(2, taker),))


@pytest.mark.parametrize("confirmed", [False, True])
def test_undoing_a_take_back_brings_the_same_substitute_back(six, confirmed):
    six.at("2027-03-02T20:40").tell("illness", "B", first="2027-03-02T20:00", last=3, id="call")
    taker = six.holder(2)
    if confirmed:
        six.tell("confirm", taker, on=2)
    six.at("2027-03-02T22:30").tell("cancel", event="call")
    events.undo(six.at("2027-03-02T22:32").workspace)
    assert six.timeline(2) == f"- 20:00, {taker} 20:40, B 22:30, {taker} 22:32"


def test_a_late_arrival_is_recorded_afterwards_as_an_absence(ward):
    ward.at("2027-03-03T02:00").tell("illness", "B", last=3)
    receipt = ward.at("2027-03-04T09:00").tell("assign", "D", on=2, first="03:00")
    assert "send an `absence`" in receipt.warnings[0]
    ward.tell("absence", "D", first="2027-03-03T02:00", last="2027-03-03T03:00")
    assert ward.timeline(2) == "B 20:00, - 02:00, D 03:00"


def test_a_substitute_who_is_ill_before_saying_yes_has_not_come(six):
    six.tell("illness", "B", first=2, last=2)
    taker = six.holder(2)
    six.at("2027-03-02T23:00").tell("illness", taker, last=3)
    assert six.timeline(2) == f"- 20:00, {six.holder(2)} 23:00"


def test_the_history_keeps_the_dates_that_a_call_came_with(ward):
    ward.tell("illness", "B", first=2, last=6, id="call")
    ward.tell("amend", event="call", last=3)
    assert [version.events[0].text for version in ward.history()[:2]] == [
        "Event call is corrected: to 2027-03-03",
        "Ben Sample (B) is away from 2027-03-02 to 2027-03-06",
    ]


def test_a_correction_that_outranks_a_return_says_so(ward):
    ward.tell("illness", "B", first=2, id="call")
    ward.tell("return", "B", first=4, id="back")
    assert "outranks event back" in ward.tell("amend", event="call", last=7).warnings[0]


def test_a_second_decline_of_a_running_duty_can_be_taken_back(six):
    six.tell("decline", "B", on=2)
    taker = six.holder(2)
    six.at("2027-03-02T20:40").tell("decline", taker, on=2, id="no")
    six.tell("cancel", event="no")
    assert six.timeline(2) == f"{taker} 20:00"


def test_a_duty_goes_back_after_absences_that_took_over_from_one_another(ward):
    ward.tell("absence", "A", first=5, id="0")
    for number in (1, 2):
        ward.tell("absence", "A", first=5, last=5 + number, id=str(number))
        ward.tell("cancel", event=str(number - 1))
        assert ward.holder(5) != "A"
    ward.tell("cancel", event="2")
    assert ward.holder(5) == "A"
