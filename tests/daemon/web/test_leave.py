"""Leave on the page: the physician asks, the scheduler answers, and the secretary corrects."""

import pytest

from daemon.usecases import files
from tests.daemon.usecases.test_leave import PEOPLE, TERMS, states
from tests.ward import day


@pytest.fixture
def ward(new_ward):
    return new_ward(tables={"people.csv": PEOPLE}, leave=TERMS).publish()


def ask(visitor, first, last=None, **more):
    visitor.open("/me/leave")
    return visitor.press("Send the request", first=day(first), last=day(last or first), **more)


def test_a_physician_sees_their_days_and_who_else_is_away_before_asking(ward, sign_in):
    ward.tell("leave", "B", first=22, last=24)
    ward.tell("leave", "C", first=30)
    (ada := sign_in(ward, "A")).follow("Ask for leave")
    page = ada.press("Who else is away then?", first=day(23), last=day(27), to_midday="yes")
    assert "Annual leave 2027 10 0 0 10" in page.text and "4 days of leave" in page.text
    assert "Ben Sample Tue 23 Mar to Wed 24 Mar" in page.text and "Cy Model" not in page.text
    assert len(states(ward)) == 2
    assert "You have asked for leave: Tue 23 Mar to Sat 27 Mar, 12:00" in ada.press("Send the request").text


def test_the_scheduler_has_the_verdict_beside_each_request_and_is_asked_before_going_against_it(
    ward, sign_in, scheduler
):
    ask(sign_in(ward, "A"), 22, 23), ask(sign_in(ward, "B"), 23)
    assert "2 requests for leave" in scheduler.open("/").text
    assert scheduler.follow("2 requests").text.count("✓ Possible") == 2
    page = scheduler.press("Grant: Ada")
    assert "! Not possible" in page.text and "The nearest dates that would work: Sun 21 Mar; or Wed 24 Mar" in page.text
    assert scheduler.press("Grant anyway").tone == "asks" and states(ward, "B") == [("B", "annual", "asked")]
    assert "is refused" in scheduler.press("Refuse: Ben", on=page).text
    assert "Tue 23 Mar Refused" in sign_in(ward, "B").open("/me").text
    assert scheduler.press("Refuse: Ben", on=page, shown="again").tone == "bad"


@pytest.mark.parametrize(
    ("first", "last", "fault"),
    [(9, 8, "is before the first"), (-3, 2, "is over"), (22, 22, "have asked for it"), (22, 900, "Check the year")],
)
def test_a_request_that_makes_no_sense_is_refused_and_stays_in_the_form(ward, sign_in, first, last, fault):
    ask(ada := sign_in(ward, "A"), 22)
    page = ask(ada, first, last)
    assert fault in page.text and page.filled("Send the request")[1]["last"] == str(day(last))
    assert len(states(ward)) == 1


def test_a_physician_withdraws_their_own_leave_unless_colleagues_have_stood_in(ward, sign_in):
    ada, ben = sign_in(ward, "A"), sign_in(ward, "B")
    for number in (5, 22):
        ward.send({"type": "request", "person": "A", "from": str(day(number)), "id": f"r{number}"})
        ward.tell("grant", event=f"r{number}", id=f"g{number}")
    assert ben.post("/me/leave/withdraw", event="g22").tone == "bad"
    ada.open("/me/leave")
    assert "only the office" in ada.press("Withdraw: Fri 5 Mar").text
    assert ada.press("Withdraw: Mon 22 Mar").tone == "good"
    assert [state for *_, state in states(ward)] == ["granted", "withdrawn"]


def test_a_clear_yes_is_granted_on_the_spot_where_the_department_lets_it(new_ward, sign_in):
    ada = sign_in(new_ward(leave={"auto_grant": True}).publish(), "A")
    assert "Your leave is granted: Mon 22 Mar, the afternoon" in ask(ada, 22, from_midday="yes").text
    assert "once the scheduler has granted it" in ask(ada, 5).text


def test_the_secretary_enters_finds_and_corrects_leave_however_far_off(ward, secretary):
    secretary.follow("Leave"), secretary.follow("Ada Example")
    page = secretary.press("Enter the leave", first=day(155), last=day(157))
    assert "Ada Example is away, Mon 2 Aug to Wed 4 Aug" in page.text and not page.can_press("Record the return")
    page = secretary.press("Save the correction", last=day(156), kind="congress")
    assert "Corrected" in page.text and "Congress 2027 2 2 0 0" in page.text
    ward.at("2028-02-01T09:00")
    secretary.open("/leave/person?person=A"), secretary.follow("← 2027")
    assert "is taken back" in secretary.press("Take it back").text
    assert states(ward) == [("A", "congress", "withdrawn")]


def test_so_she_does_leave_from_a_grid_and_an_old_sick_call(ward, secretary):
    receipt = files.apply_file(ward.workspace, "grid.csv", b"date,A\n2027-03-22,4\n2027-03-23,4\n2027-03-24,1\n")
    assert (receipt.status, receipt.flawed) == ("applied", False) and receipt.text.startswith("Applied as version")
    ward.tell("illness", "A", first=2, last=3)
    secretary.open("/leave/person?person=A")
    assert "Corrected" in secretary.press("Save the correction: Mon 22", last=day(22)).text
    assert {when: own[0].kind for when, own in ward.snapshot().department.requests.items()} == {
        day(22): "away",
        day(24): "want",
    }
    ward.at("2027-09-01T09:00")
    assert "Was away from Tue 2 Mar to Wed 3 Mar" in secretary.open("/leave/person?person=A").text


def test_the_wishes_form_knows_leave_that_came_as_an_event_and_keeps_marks_when_the_period_is_changed(ward, sign_in):
    ward.tell("leave", "A", first=16)
    page = (ada := sign_in(ward, "A")).open("/me/wishes")
    assert "Tue 16 Mar Leave" in page.text
    assert "notice" not in ada.press("From 29 Mar").html and not ward.snapshot().inputs.answered
    page = ada.press("From 15 Mar", **{"2027-03-30": "avoid"})
    assert "15 March to 28 March" in page.text and ward.snapshot().department.requests[day(30)][0].kind == "avoid"


def test_an_illness_that_begins_next_week_is_not_asked_after_yet(ward, secretary):
    ward.tell("illness", "A", first=8)
    assert "Still away?" not in secretary.open("/").text
    ward.at("2027-03-08T09:00")
    assert "Still away?" in secretary.open("/").text
