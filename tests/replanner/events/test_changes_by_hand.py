"""Swaps, pins, answers and cancellations. The ward's nights, from 1 March, are ABCDABCDABCDAB."""

import pytest

from daemon.queries import fairness, rosters
from daemon.queries.offers import waiting as waiting_offers
from daemon.usecases import alerts
from daemon.usecases.events import undo
from daemon.usecases.own import offers
from planner.domain import Assignment, Refusal, month_of
from replanner.record import Event
from tests.ward import day, event

PUBLISHED = "ABCDABCDABCDAB"


def test_a_swap_moves_the_duty_and_is_credited(ward):
    ward.tell("swap", "B", on=6, partner="D")
    assert ward.line() == "ABCDADCDABCDAB"
    assert [line.stood_in for line in fairness.hours(ward.snapshot(), month_of(day(1)))] == [0, 0, 0, 12]


def test_a_trade_is_judged_as_a_whole(new_ward):
    ward = new_ward("ABCDEF").publish("ABCDEFABCDEFAB")
    ward.tell("swap", "C", on=3, partner="D", with_date=4, with_duty="night")  # either half alone breaks the rule
    assert ward.line() == "ABDCEFABCDEFAB"


def test_a_swap_that_breaks_a_never_rule_is_refused_with_the_rule(ward):
    with pytest.raises(Refusal, match="nights-running"):
        ward.tell("swap", "B", on=6, partner="C")


def test_a_swap_with_someone_who_is_away_is_refused(ward):
    ward.tell("absence", "D", first=6)
    with pytest.raises(Refusal, match="absence"):
        ward.tell("swap", "B", on=6, partner="D")


def test_a_duty_that_was_given_away_cannot_be_given_again(new_ward):
    ward = new_ward("ABCDE").publish()
    ward.tell("swap", "B", on=6, partner="D")
    assert ward.tell("swap", "B", on=6, partner="D").status == "unchanged"
    with pytest.raises(Refusal, match="B does not hold night on 2027-03-06"):
        ward.tell("swap", "B", on=6, partner="E")


def test_a_swap_can_be_made_again_after_it_was_swapped_back(ward):
    for person, partner in ("BD", "DB", "BD"):
        ward.tell("swap", person, on=6, partner=partner)
    assert ward.holder(6) == "D"


def test_a_duty_that_has_begun_cannot_be_swapped(ward):
    with pytest.raises(Refusal, match="already begun"):
        ward.at("2027-03-06T21:00").tell("swap", "B", on=6, partner="D")


def test_an_assign_is_pinned_and_repaired_round(ward):
    ward.tell("assign", "C", on=6)
    assert ward.holder(6) == "C" and ward.holder(7) not in ("C", "")
    assert Assignment(day(6), "night", "C") in rosters.roster(ward.snapshot()).pins


def test_a_later_assign_takes_the_seat_of_an_earlier_one(new_ward):
    ward = new_ward("ABCDE").publish()
    ward.tell("assign", "D", on=6)
    ward.tell("assign", "E", on=6)
    assert ward.holder(6) == "E"
    undo(ward.workspace)
    assert ward.holder(6) == "D"


def test_an_absence_overrides_a_pin_for_good(new_ward):
    ward = new_ward("ABCDE").publish()
    ward.tell("assign", "E", on=6)
    ward.tell("illness", "E", first=5, last=8)
    ward.tell("return", "E", first=6)
    assert ward.holder(6) not in ("E", "")


def test_someone_who_is_away_cannot_be_assigned(ward):
    ward.tell("absence", "D", first=6)
    with pytest.raises(Refusal, match="absence"):
        ward.tell("assign", "D", on=6)


def test_an_assign_for_a_past_day_records_it_and_flags_the_breach(ward):
    receipt = ward.at("2027-03-08T12:00").tell("assign", "C", on=2)
    assert ward.line() == "ACCDABCDABCDAB"
    assert receipt.flawed and "nights-running" in receipt.breaches[0]
    undo(ward.workspace)
    assert ward.line() == PUBLISHED


def test_a_locum_is_only_ever_assigned_by_hand(new_ward):
    people = "id,name,external\nA,Ada,\nB,Ben,\nL,Locum,yes\n"
    ward = new_ward(tables={"people.csv": people}).publish("AB" * 7)
    ward.tell("illness", "B", first=6, last=6)
    assert ward.holder(6) == ""
    ward.tell("assign", "L", on=6)
    assert ward.holder(6) == "L"
    assert "L" not in {line.person for line in fairness.fairness(ward.snapshot()).standings}
    undo(ward.workspace)
    assert ward.holder(6) == ""


def test_cancel_moves_back_and_keeps_later_events(new_ward):
    ward = new_ward("ABCDEF").publish()
    ward.tell("illness", "B", first=6, last=10, id="mistake")
    stand_in = ward.holder(10)
    other = "E" if stand_in != "E" else "F"
    ward.tell("swap", stand_in, on=10, partner=other)
    ward.tell("cancel", event="mistake")
    assert ward.line() == f"ABCDABCDA{other}CDAB"
    assert ward.tell("cancel", event="mistake").status == "unchanged"


def test_undo_goes_back_one_version_at_a_time(new_ward):
    ward = new_ward("ABCDE").publish()
    ward.tell("swap", "B", on=6, partner="D")
    after_swap, last = ward.line(), ward.tell("illness", "A", first=4, last=9).version
    assert undo(ward.workspace).version == last + 1
    assert ward.line() == after_swap
    undo(ward.workspace)
    assert ward.line() == PUBLISHED
    with pytest.raises(Refusal, match="no event to undo"):
        undo(ward.workspace)


def test_undo_does_not_reach_behind_a_publication(ward):
    ward.tell("illness", "B", first=6, last=6)
    ward.publish("CDABCDABCDABCD", first=15)
    with pytest.raises(Refusal, match="published a roster"):
        undo(ward.workspace)


def test_an_unknown_event_cannot_be_cancelled(ward):
    with pytest.raises(Refusal, match='"e9" is not an event'):
        ward.tell("cancel", event="e9")


def test_a_change_within_two_days_is_unconfirmed_until_a_confirm(ward):
    receipt = ward.tell("illness", "B", first=2, last=6)
    assert receipt.unconfirmed == (Assignment(day(2), "night", "D"),)  # and not the 6th
    ward.tell("confirm", "D", on=2)
    assert rosters.attention(ward.snapshot()).unconfirmed == ()
    assert ward.tell("confirm", "D", on=2).status == "unchanged"


def test_what_is_left_undone_is_raised_again_once_a_day(ward):
    ward.tell("illness", "B", first=2, last=2)
    assert alerts.raise_reminders(ward.workspace) == 0
    ward.at("2027-03-01T08:00")
    assert [alerts.raise_reminders(ward.workspace) for _ in range(2)] == [2, 0]
    assert {notice.person for notice in ward.outbox() if notice.kind == "reminder"} == {"D", ""}
    assert alerts.raise_reminders(ward.at("2027-03-02T08:00").workspace) == 2


def test_after_a_decline_the_next_best_repair_follows(new_ward):
    ward = new_ward("ABCDE").publish()
    first = ward.tell("illness", "B", first=2, last=2).changes[0].after
    ward.tell("decline", first, on=2)
    assert {first, ward.holder(2)} == {"D", "E"}
    assert first not in ward.substitutes(2)
    ward.tell("assign", first, on=2)  # thought better of it
    assert ward.holder(2) == first


@pytest.mark.parametrize("kind", ["confirm", "decline"])
def test_only_the_holder_can_answer(ward, kind):
    with pytest.raises(Refusal, match="does not hold"):
        ward.tell(kind, "D", on=2)


def test_each_person_whose_duties_changed_gets_one_message(ward):
    before = len(ward.outbox())
    ward.tell("illness", "B", first=2, last=6)
    sent = {notice.person: notice.body for notice in ward.outbox()[before:]}
    assert len(ward.outbox()) == before + 2
    assert sent["D"].count("You are on night") == sent["B"].count("You are no longer on night") == 2


def test_a_calendar_sequence_rises_only_for_what_changed(ward):
    ward.tell("illness", "B", first=6, last=6)
    undo(ward.workspace)
    assert rosters.roster(ward.snapshot()).sequence == {Assignment(day(6), "night", person): 2 for person in "BD"}


def test_an_offer_takes_effect_when_the_colleague_accepts(ward):
    offer = offers.offer(ward.workspace, Event("swap", "B", day=day(2), duty="night", partner="D"))
    assert ward.holder(2) == "B" and waiting_offers(ward.snapshot(), "D") == (offer,)
    with pytest.raises(Refusal):
        offers.accept(ward.workspace, offer.id, "B")
    assert offers.accept(ward.workspace, offer.id, "D").unconfirmed == ()
    assert ward.holder(2) == "D" and waiting_offers(ward.snapshot()) == ()


def test_an_offer_that_was_turned_down_cannot_be_accepted(ward):
    offer = offers.offer(ward.workspace, Event("swap", "B", day=day(2), duty="night", partner="D"))
    offers.turn_down(ward.workspace, offer.id, "B")
    with pytest.raises(Refusal):
        offers.accept(ward.workspace, offer.id, "D")


def test_an_illness_and_its_chosen_substitute_in_one_file(new_ward):
    ward = new_ward("ABCDE").publish()
    receipt = ward.send(event("illness", "B", first=2, last=2), event("assign", "E", on=2), event("confirm", "E", on=2))
    assert ([change.after for change in receipt.changes], receipt.unconfirmed) == (["E"], ())
