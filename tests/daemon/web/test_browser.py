"""The main errands in Chromium, with scripts switched off."""

import pytest

from tests.daemon.web.templates.screen import WIDTHS, Screen
from tests.ward import NAMES, day


class KeyboardScreen(Screen):
    def tab_to(self, words):
        for _ in range(40):
            self.page.keyboard.press("Tab")
            if self.page.evaluate("document.activeElement.innerText").startswith(words):
                assert self.page.evaluate("getComputedStyle(document.activeElement).outlineStyle") == "solid"
                return
        pytest.fail(f"the Tab key never reaches {words!r}")

    def enter(self, words):
        self.tab_to(words)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")


@pytest.fixture(params=WIDTHS)
def screen(request, browser, ward, address_of):
    screen = KeyboardScreen(browser, request.param, ward, address_of(ward))
    yield screen
    screen.close()


def test_a_sick_call_and_a_decline_by_keyboard_alone(ward, screen):
    first, second, *_ = ward.substitutes(1)
    screen.sign_in("secretary")
    screen.shows("All clear", "today")
    screen.enter("Take a sick call")
    screen.shows("Who is away?", "who")
    screen.enter("Ada Example")
    screen.shows("What is the last day away?", "when")
    screen.enter("Tomorrow")
    screen.shows("Unconfirmed", "cover")
    screen.enter("Declined")
    screen.shows(f"{NAMES[first]} has declined", "declined")
    screen.enter("Accepted")
    screen.shows("Everything is covered", "covered")
    assert ward.holder(1) == second
    screen.enter("Roster")
    screen.shows(f"↻ {NAMES[second]}", "roster")


def test_enter_in_a_field_records_nothing_and_a_late_report_counts_the_hours_that_were_worked(ward, screen):
    ward.at("2027-03-02T08:40")
    screen.sign_in("secretary")
    screen.click("link", "Take a sick call")
    screen.click("link", "Ada Example")
    before = ward.snapshot().version
    screen.page.get_by_role("radio", name="another time").check()
    screen.page.get_by_label("Time of going home").fill("02:00")
    for field in (screen.page.get_by_role("radio", name="another time"), screen.page.get_by_label("Time of going")):
        with screen.page.expect_navigation():
            field.press("Enter")
        screen.shows("The Enter key chooses nothing", "late")
    assert ward.snapshot().version == before
    screen.click("button", "Saturday")
    screen.shows("Not covered", "late-cover")
    assert ward.timeline(1) == "A 20:00, - 02:00" and ward.holder(6) != "A"
    screen.click("link", "Back to Today")
    screen.shows("Not yet told", "late-today")
    screen.click("link", "Ada Example")
    screen.page.get_by_text("Correct the dates").click()
    screen.page.get_by_text("Other dates").click()
    screen.shows("Already away", "correct")


def test_a_no_show_must_be_answered_and_a_part_is_assigned_after_a_look_at_what_it_does(ward, screen):
    ward.at("2027-03-01T20:40")
    screen.sign_in("scheduler")
    screen.click("link", "Take a sick call")
    screen.click("link", "Ada Example")
    screen.click("button", "Today")
    screen.shows("Did they come", "no-show")
    screen.page.get_by_role("radio", name="they did not come").check()
    screen.click("button", "Today")
    screen.shows("Did not come", "no-show-cover")
    screen.click("link", "night on Mon 1 Mar")
    screen.page.get_by_text("A swap that two colleagues").click()
    screen.shows("Who takes it", "duty")
    screen.click("link", "Assign by hand")
    screen.page.get_by_role("radio", name="the open seat").check()
    screen.page.get_by_label("Person").select_option(label="Ben Sample")
    screen.shows("In place of", "assign")
    screen.click("button", "Pin it")
    screen.shows("Nothing has been changed yet", "question")
    screen.click("button", "Yes, go ahead")
    screen.shows("from 20:00 to 20:40", "assigned")
    assert ward.timeline(1).startswith("B 20:00, ")
    screen.click("link", "Roster")
    screen.shows("Until 20:40", "parts")


def test_a_swap_is_offered_and_accepted(ward, screen):
    screen.sign_in("personal", "A")
    screen.shows("Above zero", "me")
    screen.click("link", "Swap night on Sat 6 Mar")
    screen.page.get_by_label("Colleagues who can take it").select_option(label="Cy Model")
    screen.shows("Give it away", "swap")
    screen.click("button", "Offer the duty")
    screen.shows("Offered to Cy Model", "offered")
    screen.sign_in("personal", "C")
    screen.click("button", "Accept")
    screen.shows("The swap is made", "swapped")
    assert ward.holder(6) == "C"


def test_wishes_are_entered_and_the_plan_that_heeds_them_is_published(ward, screen):
    screen.sign_in("personal", "A")
    screen.click("link", "Enter wishes")
    screen.page.get_by_role("radiogroup", name="Sat 20 Mar").get_by_label("Please not").check()
    screen.page.get_by_role("radiogroup", name="Tue 16 Mar").get_by_label("No wish").press("ArrowRight")
    screen.click("button", "Save my wishes")
    screen.shows("Your wishes are saved", "wishes")
    assert {d: r.kind for d, (r,) in ward.snapshot().department.requests.items()} == {day(16): "want", day(20): "avoid"}
    screen.sign_in("scheduler")
    screen.click("link", "Draft")
    screen.click("button", "Plan it now")
    screen.shows("Wishes granted", "draft")
    screen.click("button", "Publish")
    screen.shows("is published", "published")
    assert ward.holder(16) == "A" != ward.holder(20)
