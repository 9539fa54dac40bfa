"""Which seat, from when to when, and how each page shows that."""

import pytest

from daemon.queries import rosters
from daemon.usecases import importing
from tests.ward import NAMES, day, roster_file

THIRD = "/duty?date=2027-03-03&duty=day"


def assign_form(scheduler, holder, number=3):
    """By way of the holder's name in the roster."""
    links = scheduler.open("/roster").links
    scheduler.open(next(a["href"] for a in links if str(day(number)) in a["href"] and NAMES[holder] in a["text"]))
    return scheduler.follow("Assign by hand")


@pytest.mark.parametrize(("clicked", "stays"), ["AB", "BA"])
def test_assigning_by_hand_replaces_the_holder_who_was_clicked(two_seats, sign_in, clicked, stays):
    scheduler = sign_in(two_seats, "scheduler")
    assign_form(scheduler, clicked)
    page = scheduler.press("Pin it", person="E")
    assert two_seats.holder(3, "day") == f"{stays}E"
    assert page.tone == "good" and f"Ed Proof is pinned to day on Wed 3 Mar, in place of {NAMES[clicked]}" in page.text


@pytest.mark.parametrize(("clicked", "stays"), ["AB", "BA"])
def test_on_a_past_day_too_once_that_is_agreed(two_seats, sign_in, clicked, stays):
    scheduler = sign_in(two_seats.at("2027-03-05T06:00"), "scheduler")
    assign_form(scheduler, clicked)
    page = scheduler.press("Pin it", person="E")
    assert "This would change the record of what has been" in page.text and two_seats.holder(3, "day") == "AB"
    assert "Ed Proof worked day on Wed 3 Mar" in scheduler.press("Yes, go ahead").text
    assert two_seats.holder(3, "day") == f"{stays}E"


def test_a_pin_that_does_not_say_whose_seat_is_asked_for_it(two_seats, sign_in):
    scheduler = sign_in(two_seats, "scheduler")
    scheduler.open("/pin")
    page = scheduler.press("Pin it", date=day(3), person="E")
    assert "Say whose seat" in page.text and two_seats.holder(3, "day") == "AB"
    scheduler.press("Pin it", replaces=page.choice("Ben Sample"))
    assert two_seats.holder(3, "day") == "AE"


def test_in_a_draft_the_clicked_holder_goes(two_seats, sign_in):
    rows = roster_file(15, day="AC" * 7) + roster_file(15, day="BD" * 7).partition(b"\n")[2]
    importing.import_roster(two_seats.workspace, "draft.csv", rows, draft=True)
    scheduler = sign_in(two_seats, "scheduler")
    scheduler.open("/draft")
    scheduler.follow("◆ Ada Example")
    assert "Mon 15 Mar ◆ Ben Sample ◆ Ed Proof" in scheduler.press("Pin it", person="E").text


def test_a_handover_at_one_is_from_one_on_every_page(two_seats, sign_in):
    scheduler = sign_in(two_seats.at("2027-03-03T09:00"), "scheduler")
    assign_form(scheduler, "B")
    page = scheduler.press("Pin it", person="E", **{"from": "13:00"})
    assert "Ben Sample Until 13:00" in page.text and "Ed Proof From 13:00, in place of Ben Sample" in page.text
    today = scheduler.open("/")
    assert today.section("On now") == "day Ada Example 08:00\N{EN DASH}20:00 day Ben Sample From 08:00 to 13:00"
    assert "Ed Proof ? Unconfirmed From 13:00 to 20:00" in today.section("Later today")
    assert "Ben Sample Until 13:00 ? Ed Proof From 13:00" in scheduler.open("/roster").text
    mine = sign_in(two_seats, "E").page.section("My duties")
    assert "From 13:00 to 20:00, in place of Ben Sample" in mine and "On now" not in mine
    assert "From 08:00 to 13:00 On now" in sign_in(two_seats, "B").page.section("My duties")
    two_seats.at("2027-03-03T13:00")
    assert "Ben" not in scheduler.open("/").section("On now")
    assert "Wed 3 Mar" not in sign_in(two_seats, "B").page.section("My duties")


def test_a_locum_is_recorded_for_the_gap_that_someone_left(new_ward, sign_in):
    ward = new_ward(tables={"people.csv": "id,name,external\nA,Ada,\nB,Ben,\nL,Lou,yes\n"}).publish("AB" * 7)
    ward.at("2027-03-02T08:40").tell("illness", "A", first="2027-03-02 02:00", last=2)
    scheduler = sign_in(ward, "scheduler")
    assert "Lou (locum)" in scheduler.open("/pin?date=2027-03-01&duty=night").text
    assert "from 03:00 to 08:00: Lou has it" in scheduler.press("Pin it", person="L", **{"from": "03:00"}).text
    scheduler.press("Yes, go ahead")
    assert ward.timeline(1) == "A 20:00, - 02:00, L 03:00"


def test_times_outside_the_duty_are_refused_with_its_hours(two_seats, sign_in):
    scheduler = sign_in(two_seats, "scheduler")
    assign_form(scheduler, "B")
    page = scheduler.press("Pin it", person="E", **{"from": "15:00", "to": "13:00"})
    assert "day runs from 08:00 to 20:00" in page.text and page.filled("Pin it")[1]["replaces"] == "B"


@pytest.mark.parametrize("now", ["2027-03-03T06:00", "2027-03-03T10:00"])
@pytest.mark.parametrize(("ill", "healthy"), ["AB", "BA"])
def test_takes_it_replaces_the_unconfirmed_holder(two_seats, sign_in, ill, healthy, now):
    two_seats.at(now).tell("illness", ill, first=3, last=3)
    secretary = sign_in(two_seats, "secretary")
    taker = secretary.open(f"{THIRD}&holder={healthy}").filled("Takes it")[1]["taker"]
    assert secretary.press("Takes it").tone == "good"
    assert two_seats.holder(3, "day") == healthy + taker


def test_takes_it_asks_between_two_healthy_holders(two_seats, sign_in):
    assert "In place of Choose…" in sign_in(two_seats, "secretary").open(THIRD).text


@pytest.mark.parametrize("left", "AB")
def test_takes_it_on_a_running_duty_with_two_unconfirmed_seats_takes_the_one_that_is_meant(two_seats, sign_in, left):
    for person in "AB":
        two_seats.at("2027-03-03T10:00").tell("illness", person, first=3, last=3)
    asked = {before: duty.person for duty, before in rosters.roster(two_seats.snapshot()).changed.items()}
    secretary = sign_in(two_seats.at("2027-03-03T10:10"), "secretary")
    page = secretary.open(THIRD)
    for ill, substitute in asked.items():
        assert f"{NAMES[substitute]} From 10:00, in place of {NAMES[ill]}" in page.text
    taker = page.filled("Takes it")[1]["taker"]
    secretary.press("Takes it", holder=asked.pop(left))
    ((other, substitute),) = asked.items()
    expected = {f"{left} 08:00, - 10:00, {taker} 10:10", f"{other} 08:00, {substitute} 10:00"}
    assert set(two_seats.timeline(3, "day").split(" | ")) == expected


def test_two_seats_that_change_hands_are_each_in_place_of_their_own(two_seats, sign_in):
    two_seats.tell("assign", "F", on=3, duty="day", replaces="A")
    two_seats.tell("assign", "E", on=3, duty="day", replaces="B")
    page = sign_in(two_seats, "viewer").open(THIRD)
    assert "Ed Proof In place of Ben Sample" in page.text and "Flo Mock In place of Ada Example" in page.text


def test_the_office_records_a_swap_of_part_of_a_night(ward, secretary):
    secretary.open("/duty?date=2027-03-06&duty=night")
    page = secretary.press("Record the swap", taker="D", to="23:00")
    assert ward.timeline(6) == "D 20:00, A 23:00"
    assert "Until 23:00, in place of Ada Example" in page.text and "Ada Example 555-0101 From 23:00. " in page.text


def test_the_office_records_a_trade_but_none_with_the_draft(ward, secretary):
    secretary.open("/duty?date=2027-03-06&duty=night")
    assert "Only published duties" in secretary.press("Record the swap", taker="C", with_date=day(20)).text
    secretary.press("Record the swap", with_date=day(8))
    assert (ward.holder(6), ward.holder(8)) == ("C", "A")


def test_only_the_pin_that_is_in_force_is_listed(ward, scheduler):
    scheduler.open("/draft")
    scheduler.press("Plan it now")
    for person in "BC":
        scheduler.open("/pin?date=2027-03-20&duty=night")
        scheduler.press("Pin it", person=person)
    assert scheduler.page.section("Pins") == "Pin a duty Cy Model, night on Sat 20 Mar Unpin"


def test_whoever_gains_a_duty_is_not_yet_told_until_that_is_ticked_off(ward, secretary):
    ward.tell("absence", "A", first=6, last=6)
    assert f"Not yet told {NAMES[ward.holder(6)]} for night on Sat 6 Mar" in secretary.open("/").text
    assert "has been told of night on Sat 6 Mar" in secretary.press("Told").text
    assert "All clear" in secretary.open("/").text


def test_a_dropped_duty_is_marked(new_ward, sign_in):
    ward = new_ward(duties={"clinic": {"time": "09:00-12:00", "needs": "any"}}, rules={}).publish(clinic="AB" * 7)
    ward.tell("absence", "A", first=3, last=3)
    ada = sign_in(ward, "A")
    assert "Wed 3 Mar \N{EN DASH} Dropped" in ada.page.text
    assert "Wed 3 Mar \N{EN DASH} Ada Example" in ada.open("/roster").text
    assert "Ada Example Dropped: off this duty" in ada.open("/duty?date=2027-03-03&duty=clinic").text
