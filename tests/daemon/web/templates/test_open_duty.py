"""The secretary's next step on an open duty, in the browser."""

from tests.ward import NO_TWO_NIGHTS, day

TAKER = "A locum, or a colleague who has rung back"
ACCEPTED = "{person} has accepted {duty} on {day}."


def leave_open(ward, number):
    """Its holder is ill, and everyone who is asked declines."""
    ward.tell("illness", ward.holder(number), first=number, last=number)
    while asked := ward.holder(number):
        ward.tell("decline", asked, on=number)


def test_one_open_duty_goes_to_a_colleague_who_rings_back_and_another_to_a_new_locum(open_ward):
    ward, screen = open_ward(rules={})
    leave_open(ward, 1)
    screen.sign_in("secretary")
    screen.sees("open-today", "Needs attention")
    screen.follow("Find someone")
    screen.field(TAKER).select_option(label="Cy Model")
    screen.press("Record their yes")
    screen.reads(ACCEPTED, person="C", duty="night", day=day(1))

    leave_open(ward, 2)
    screen.go("Today")
    screen.follow("Find someone")
    screen.unfold("A new locum")
    screen.field("Name").fill("Lou Standin")
    screen.field("Phone").fill("555-0199")
    screen.sees("open-locum", "Someone who is not on the list")
    screen.press("Add the locum")
    screen.press("Record their yes")
    screen.sees("open-filled", ACCEPTED, person="locum-1", duty="night", day=day(2))
    assert (ward.holder(1), ward.holder(2)) == ("C", "locum-1")


def test_the_scheduler_is_asked_to_allow_a_bent_rule(open_ward):
    """Ada would take the open night of 3 March, as her fifth."""
    ward, screen = open_ward("ABEDABCDABCDAB", rules=NO_TWO_NIGHTS | {"four": {"kind": "count", "most": 4}})
    for number in (1, 5, 9, 13):
        ward.tell("assign", "A", on=number)
    leave_open(ward, 3)
    screen.sign_in("secretary")
    screen.follow("Find someone")
    screen.field(TAKER).select_option(label="Ada Example")
    screen.press("Record their yes")
    screen.sees("bend-ask", "This goes against a rule, so the scheduler has to allow it. Shall they be asked?")
    screen.press("Yes, go ahead")
    screen.sees("bend-waits", "{person} would take it, if the scheduler allows that.", person="A")
    assert ward.holder(3) == ""

    screen.sign_in("scheduler")
    screen.press("Allow")
    screen.reads("Nothing has been changed yet")
    screen.press("Yes, go ahead")
    assert ward.holder(3) == "A"
