"""What is shown before a change is made, and what is said afterwards. Ada has the nights of 1, 6 and 11 March."""

import pytest

from daemon.queries.offers import waiting
from tests.editing import edit, night
from tests.ward import NAMES, day

SPARED = "id,name,state\nA,Ada,\nB,Ben,\nC,Cy,pregnant\nD,Di,\n"
FOUR_NIGHTS = {"kind": "count", "level": "must", "per": "period", "most": 4}


def call_in(secretary):
    secretary.open("/sick-call?person=A")
    return secretary.press("Today")


def test_a_call_at_night_that_nobody_has_accepted_is_taken_back_whole(ward, secretary):
    before = ward.at("2027-03-02T02:00").hours()
    call_in(secretary)
    ward.at("2027-03-02T02:03")
    assert secretary.press("Wrong name").tone == "asks"
    ward.at("2027-03-02T02:05")
    page = secretary.press("Yes, go ahead")
    assert (page.tone, ward.timeline(1), ward.hours()) == ("good", "A 20:00", before)
    assert "Unconfirmed" not in page.text and "All clear" in secretary.open("/").text


def test_taking_back_after_a_yes_says_whom_to_stand_down(ward, secretary):
    taker = call_in(secretary).filled("Takes it")[1]["taker"]
    secretary.press("Takes it")
    page = secretary.press("Wrong name")
    assert ward.holder(1) == "A" and f"Tell them it is off: {NAMES[taker]}, 555-010" in page.text


def test_a_substitute_who_has_begun_keeps_what_they_have_worked_and_the_page_says_so(ward, secretary):
    ward.at("2027-03-02T02:00")
    call_in(secretary)
    secretary.press("Accepted")
    substitute = NAMES[ward.holder(1)]
    ward.at("2027-03-02T04:00")
    page = secretary.press("Wrong name")
    assert page.tone == "warn" and ward.timeline(1).endswith("A 04:00") and "as it was before" not in page.text
    assert f"was worked by {substitute}, and stays so" in page.text


@pytest.mark.parametrize("kind", ["swap", "assign"])
def test_undoing_what_was_worked_says_that_it_stays(ward, scheduler, kind):
    ward.tell("swap", "A", on=6, partner="C") if kind == "swap" else ward.tell("assign", "C", on=6)
    ward.at("2027-03-08T10:00")
    scheduler.open("/history")
    page = scheduler.press("Undo")
    assert page.tone == "warn" and "undone" not in page.text and ward.holder(6) == "C"
    assert "night on Sat 6 Mar was worked by Cy Model, and stays so" in page.text


def test_a_pin_in_the_draft_that_is_taken_back_after_its_duty_leaves_the_past(ward, scheduler):
    ward.tell("assign", "E", on=16)
    scheduler.open("/draft")
    scheduler.press("Plan it now")
    scheduler.press("Publish")
    before = ward.at("2027-03-23T10:00").line()
    scheduler.open("/history")
    page = scheduler.press("Take back: Ed Proof")
    assert ward.line() == before and "by Ed Proof, and stays so" in page.text


def test_whoever_follows_a_decline_of_the_running_night_has_it_from_then(ward, secretary):
    ward.at("2027-03-01T19:00")
    call_in(secretary)
    ward.at("2027-03-02T04:00")
    assert "From 04:00, in place of Ada Example" in secretary.press("Declined").text


def test_a_call_that_was_approved_taken_back_and_restored_leaves_no_proposal_for_a_filled_duty(new_ward, sign_in):
    ward = new_ward(service={"repairs": "propose"}).publish()
    scheduler = sign_in(ward, "scheduler")
    call_in(scheduler)
    scheduler.press("Approve")
    scheduler.press("Wrong name")
    assert ward.holder(1) == "A"
    scheduler.open("/history")
    scheduler.press("Undo")
    assert ward.holder(1) in ("C", "D") and not scheduler.open("/").can_press("Approve")


def test_an_offer_that_lapsed_is_not_shown_when_its_duty_comes_back(ward, scheduler, sign_in):
    sign_in(ward, "A").post("/me/swap", date=day(6), duty="night", **{"with": "C"})
    cy = sign_in(ward, "C")
    ward.tell("swap", "A", on=6, partner="D")
    scheduler.open("/history")
    scheduler.press("Undo")
    assert "no longer stands" in cy.press("Accept").text and not cy.page.can_press("Accept")


def test_an_approval_that_time_has_overtaken_is_not_green(new_ward, sign_in):
    ward = new_ward("ABCDE", service={"repairs": "propose"}).publish("ABCDEABCDEABCD")
    ward.tell("illness", "A", first=1, last=6)
    scheduler = sign_in(ward, "scheduler")
    ward.at("2027-03-02T09:00")
    page = scheduler.press("Approve")
    assert page.tone == "bad" and "Not carried out" in page.text and "Here is the new proposal" in page.text
    assert ward.holder(6) == ""
    assert scheduler.press("Approve").tone == "good" and ward.holder(6)


def test_a_proposal_with_no_changes_is_a_heading_and_its_explanation(new_ward, sign_in):
    late = {"late": {"time": "14:00-18:00", "needs": "any"}}
    page = sign_in(edit(new_ward(duties=night() | late).publish(), duties=late), "scheduler").page
    assert "<strong>An edit does not count until it is approved.</strong>" in page.html
    assert "give that one <code>formerly: night</code>" in page.html and page.can_press("Approve")


def test_a_pin_that_moves_a_third_person_is_shown_first_and_can_be_left(ward, scheduler):
    before = ward.line()
    scheduler.open("/pin?date=2027-03-06&duty=night")
    page = scheduler.press("Pin it", person="B")
    assert "This would change other people's duties as well" in page.text and "night on Sun 7 Mar:" in page.text
    assert scheduler.follow("No, leave it").can_press("Pin it") and ward.line() == before
    scheduler.press("Yes, go ahead", on=page)
    assert ward.holder(6) == "B" and f"{NAMES[ward.holder(7)]} in place of Ben Sample" in page.text


def test_a_yes_counts_only_for_what_was_shown(ward, scheduler):
    scheduler.open("/pin?date=2027-03-06&duty=night")
    shown = scheduler.press("Pin it", person="B")
    third = next(person for person, name in NAMES.items() if f"Sun 7 Mar: {name}" in shown.text)
    ward.tell("absence", third, first=8, last=8)
    before, page = ward.line(), scheduler.press("Yes, go ahead")
    assert "Things have changed since you were asked" in page.text and ward.line() == before
    scheduler.press("Yes, go ahead")
    assert ward.holder(6) == "B" and ward.holder(7) not in ("B", third)


def test_a_seat_that_has_changed_hands_since_it_was_clicked_is_chosen_again(ward, scheduler):
    scheduler.open("/pin?date=2027-03-06&duty=night")
    ward.tell("swap", "A", on=6, partner="C")
    assert "Ada Example no longer has night on Sat 6 Mar" in scheduler.press("Pin it", person="D").text
    assert ward.holder(6) == "C"


def test_a_yes_that_is_pressed_twice_counts_once(ward, scheduler):
    scheduler.open("/pin?date=2027-03-06&duty=night")
    shown, before = scheduler.press("Pin it", person="B"), ward.snapshot().version
    for _ in range(2):
        scheduler.press("Yes, go ahead", on=shown)
    assert ward.snapshot().version == before + 1


@pytest.mark.parametrize("yields", [{}, {"yield": True}])
def test_a_swap_that_bends_a_must_is_shown_to_both_and_is_not_green(new_ward, sign_in, yields):
    ward = new_ward(rules={"four-nights": FOUR_NIGHTS | yields}).publish()
    ada = sign_in(ward, "A")
    page = ada.post("/me/swap", date=day(5), duty="night", **{"with": "B"})
    assert page.tone == "asks" and "Ben Sample" in page.text and "where the limit is 4" in page.text
    assert waiting(ward.snapshot()) == ()
    ada.press("Yes, go ahead")
    ben = sign_in(ward, "B")
    assert "where the limit is 4" in ben.press("Accept").text and ward.holder(5) == "A"
    page = ben.press("Yes, go ahead")
    assert (page.tone, ward.holder(5)) == ("warn", "B") and "where the limit is 4" in page.text


def test_a_colleague_learns_that_a_private_rule_needs_the_scheduler_and_not_which(new_ward, sign_in):
    rules = {"pregnant": {"kind": "spare", "level": "must", "people": {"state": "pregnant"}}}
    ward = new_ward(tables={"people.csv": SPARED}, rules=rules).publish("AB" * 7)
    ada = sign_in(ward, "A")
    pages = [ada.post("/me/swap", date=day(3), duty="night", **{"with": "C"})]
    ada.press("Yes, go ahead")
    cy = sign_in(ward, "C")
    pages += [cy.press("Accept"), cy.press("Yes, go ahead")]
    for page in pages:
        assert "The scheduler can see which" in page.text and "pregnant" not in page.html
    assert any("pregnant" in notice.body for notice in ward.outbox() if not notice.person)


def test_the_office_is_shown_the_rule_that_a_swap_would_bend(new_ward, sign_in):
    ward = new_ward(rules={"four-nights": FOUR_NIGHTS}).publish()
    secretary = sign_in(ward, "secretary")
    secretary.open("/duty?date=2027-03-06&duty=night")
    page = secretary.press("Record the swap", taker="A")
    assert page.tone == "asks" and "four-nights" in page.text and ward.holder(6) == "B"


def test_taking_back_that_moves_another_duty_is_shown_first(new_ward, sign_in):
    ward = new_ward(rules={"four-nights": FOUR_NIGHTS}).publish()
    ward.tell("swap", "A", on=5, partner="C")
    ward.tell("swap", "B", on=2, partner="A")
    scheduler = sign_in(ward, "scheduler")
    scheduler.open("/history")
    assert "other people's duties as well" in scheduler.press("Take back: Ada Example").text and ward.holder(5) == "C"
    scheduler.press("Yes, go ahead")
    assert (ward.holder(5), ward.line().count("A")) == ("A", 4)


def test_a_sick_call_whose_repair_bends_a_must_takes_no_further_click_and_names_the_rule(new_ward, sign_in):
    ward = new_ward("AB", rules={"seven": FOUR_NIGHTS | {"most": 7, "yield": True}}).publish("AB" * 7)
    page = call_in(sign_in(ward, "secretary"))
    assert (page.tone, ward.holder(1)) == ("warn", "B") and "Bends a rule: Ben Sample" in page.text
    assert "free and qualified" not in page.text


def test_a_warning_about_the_machine_is_shown_with_the_outcome(ward, secretary):
    (ward.folder / "out/roster.csv").unlink()
    (ward.folder / "out/roster.csv").mkdir()
    page = call_in(secretary)
    assert page.tone == "warn" and ward.workspace.stale_tables in page.text and "1 call to make" in page.text
