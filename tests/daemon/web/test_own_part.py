"""What physicians do alone: answering for a duty, the pool, trades, and their own sick call."""

import re
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from daemon.queries.substitutes import exchanges
from daemon.service.outbox import OutboxDispatcher
from daemon.usecases import events
from daemon.usecases.own import answers
from planner.domain import Assignment, Period, Refusal
from replanner.record import Event
from tests.daemon.service.servers import Webhook
from tests.daemon.web.conftest import PEOPLE
from tests.ward import NAMES, NO_TWO_NIGHTS, day


def with_service(new_ward, **service):
    return new_ward(tables={"people.csv": PEOPLE}, service=service).publish("ABCDEABCDEABCD")


def link_for(ward, number):
    return f"/answer/{answers.new_link(ward.workspace, Assignment(day(number), 'night', ward.holder(number)))}"


def pooled(ward, sign_in, person="A", number=6):
    (owner := sign_in(ward, person)).open(f"/me/swap?date={day(number)}&duty=night")
    assert "is in the pool" in owner.press("Put it into the pool").text
    return owner


def test_opening_a_link_changes_nothing_and_opens_nothing_else(ward, sign_in):
    ward.tell("illness", "A", last=1)
    holder, version, stranger = ward.holder(1), ward.snapshot().version, sign_in(ward)
    page = stranger.open(link := link_for(ward, 1))
    assert "night on Mon 1 Mar, 20:00 to 08:00" in page.text and ward.snapshot().version == version
    assert [name for name in NAMES.values() if name in page.html] == [NAMES[holder]] and not stranger.client.cookies
    secret = link.rpartition("/")[2]
    assert "does not work" in stranger.open(f"/sign-in?token={secret}").text and stranger.open("/me").status == 401
    assert stranger.open(f"{link}0").status == 404
    assert "Confirmed" in stranger.press("Confirm", on=page, date=day(2), person="B").text
    assert ward.history()[0].events[0].text.startswith(f"{NAMES[holder]} ({holder}) confirms night on Mon")
    assert stranger.press("Confirm", on=page).status == 200 and ward.snapshot().version == version + 1


def test_a_decline_by_link_finds_the_next_and_the_link_then_does_no_more(ward, sign_in):
    ward.tell("illness", "A", last=1)
    holder, page = ward.holder(1), (stranger := sign_in(ward)).open(link_for(ward, 1))
    assert "You have declined it" in stranger.press("Decline").text and ward.holder(1) not in (holder, "")
    assert stranger.press("Confirm", on=page).status == 409 and ward.holder(1) != holder


def test_a_yes_can_be_taken_back_as_a_slip_but_not_later(ward, sign_in):
    ward.tell("illness", "A", last=1)
    holder, page = ward.holder(1), (stranger := sign_in(ward)).open(link_for(ward, 1))
    assert stranger.press("Confirm").can_press("That was a slip")
    ward.at("2027-03-01T07:00")
    assert "phone the office" in stranger.press("Decline", on=page).text and ward.holder(1) == holder
    ward.at("2027-03-02T09:00")
    assert "This duty is over" in stranger.open(str(page.url)).text


def test_nobody_drops_a_duty_that_they_were_published_for(ward, sign_in):
    assert sign_in(ward, "A").post("/me/answer", date=day(6), duty="night", answer="decline").tone == "bad"
    assert ward.holder(6) == "A"


def test_my_page_asks_for_a_duty_that_was_gained_and_tells_of_one_that_was_lost(ward, sign_in):
    ward.tell("absence", "A", first=6)
    taker = sign_in(ward, holder := ward.holder(6))
    assert f"Sat 6 Mar – Handed over You are no longer on it. {NAMES[holder]} has it." in sign_in(ward, "A").page.text  # noqa: RUF001
    assert "You have confirmed night on Sat 6 Mar" in taker.press("Confirm").text
    assert "Can you do it?" not in taker.open("/me").text


@pytest.mark.parametrize(("path", "has_link"), [("/{id}", True), ("/everyone", False)])
def test_a_notice_has_a_link_only_where_it_reaches_the_one_person(new_ward, path, has_link):
    hook = Webhook()
    ward = with_service(new_ward, notices={"people": [hook.url + path]}, web={"url": "https://roster.example/"})
    (dispatcher := OutboxDispatcher(ward.workspace)).page_address = "http://127.0.0.1:1"
    ward.tell("illness", "A", last=1)
    dispatcher.deliver()
    hook.close()
    linked = [text for *_, text in hook.received if re.search(r"https://roster\.example/answer/\w{40}", text)]
    assert len(linked) == has_link and all("Confirm or decline night on Mon 1 Mar" in text for text in linked)


def test_a_pooled_duty_is_shown_to_those_who_may_take_it_and_its_owner_sees_what_became_of_it(ward, sign_in):
    ada = pooled(ward, sign_in)
    assert (
        {p for p in "ABCDE" if sign_in(ward, p).page.can_press("I take it")} == set(ward.substitutes(6)) == {"C", "D"}
    )
    assert "you cannot take this one" in sign_in(ward, "B").post("/me/take", offer=1).text
    assert "night on Sat 6 Mar is yours" in sign_in(ward, "C").press("I take it").text and ward.holder(6) == "C"
    assert "into the pool, and Cy Model said yes. Made" in ada.open("/me").text


def test_of_two_who_take_it_at_the_same_moment_one_gets_a_yes_and_one_a_clear_no(ward, sign_in):
    pooled(ward, sign_in)
    takers, together = {person: sign_in(ward, person) for person in "CD"}, Barrier(2)

    def take(visitor):
        together.wait()
        return visitor.press("I take it")

    with ThreadPoolExecutor(2) as pool:
        pages = dict(zip(takers, pool.map(take, takers.values()), strict=True))
    won, lost = pages.pop(winner := ward.holder(6)), pages.popitem()[1]
    assert (won.tone, lost.tone) == ("good", "bad")
    assert f"{NAMES[winner]} was first to say yes to night on Sat 6 Mar" in lost.text


def test_it_is_checked_again_as_it_is_stored(ward, sign_in):
    pooled(ward, sign_in)
    cy = sign_in(ward, "C")
    ward.tell("assign", "C", on=5)
    assert cy.press("I take it").tone == "bad" and ward.holder(6) == "A"


def test_a_duty_that_is_withdrawn_from_the_pool_cannot_be_taken(ward, sign_in):
    ada, cy = pooled(ward, sign_in), sign_in(ward, "C")
    ada.press("Withdraw")
    assert "no longer in the pool" in cy.press("I take it").text


def test_an_open_duty_goes_to_the_first_who_says_yes(new_ward, sign_in):
    ward = new_ward("ABCDE").publish("ABCDE-BCDEABCD")
    cy, di = sign_in(ward, "C"), sign_in(ward, "D")
    assert cy.press("I take it").tone == "good" and "no longer open" in di.press("I take it").text
    assert ward.holder(6) == "C" and cy.post("/me/answer", date=day(6), duty="night", answer="decline").tone == "bad"


@pytest.mark.parametrize(("answer", "holder", "trace"), [("Allow", "C", "Made"), ("Refuse", "A", "Not approved")])
def test_swaps_can_be_set_to_need_approval(new_ward, sign_in, answer, holder, trace):
    ward = with_service(new_ward, swaps="approve")
    ada, cy, di = pooled(ward, sign_in), sign_in(ward, "C"), sign_in(ward, "D")
    assert "once the scheduler has approved" in cy.press("I take it").text and ward.holder(6) == "A"
    assert "was first to say yes" in di.press("I take it").text
    assert not sign_in(ward, "secretary").page.can_press(answer)
    sign_in(ward, "scheduler").press(f"{answer}: Ada Example gives night on Sat 6 Mar to Cy Model")
    assert ward.holder(6) == holder and ada.open("/me").section("What became of my offers").endswith(trace)


def test_whoever_thinks_better_of_it_before_the_approval_leaves_the_duty_in_the_pool(new_ward, sign_in):
    ward = with_service(new_ward, swaps="approve")
    pooled(ward, sign_in)
    (cy := sign_in(ward, "C")).press("I take it"), cy.press("Withdraw")
    assert sign_in(ward, "D").page.can_press("I take it")


def check_trades(ward, duty):
    """Every swap with a colleague's duty is rehearsed."""

    def is_accepted(swap):
        try:
            return not events.apply_events(ward.workspace, [swap], dry_run=True).breaches
        except Refusal:
            return False

    snapshot = ward.snapshot()
    held = snapshot.roster(snapshot.periods()[0].period).within(Period(day(1), day(9))).assignments
    theirs = (one for one in held if one.person != duty.person and not snapshot.department.is_placement(one.duty))
    own = {"person": duty.person, "day": duty.day, "duty": duty.duty}
    every = {Event("swap", **own, partner=one.person, partner_day=one.day, partner_duty=one.duty) for one in theirs}
    offered = every.intersection(exchanges.swaps_for(snapshot, duty))
    assert set() < offered < every and offered == set(filter(is_accepted, every))


def test_exactly_the_trades_that_would_be_accepted_are_offered(new_ward):
    rules = NO_TWO_NIGHTS | {"two-a-week": {"kind": "count", "per": "week", "most": 2}}
    ward = new_ward("ABCDE", rules=rules).publish("ABCDEABCDEABCD")
    ward.tell("absence", "A", first=4)
    check_trades(ward.at("2027-03-01T21:00"), Assignment(day(6), "night", "A"))


def test_a_physician_reports_their_own_illness_only_where_that_is_allowed(ward, sign_in):
    ada = sign_in(ward, "A")
    assert "I cannot come" not in ada.page.text and "by phone" in ada.post("/me/sick", until=day(1)).text
    assert ward.holder(1) == "A"


def test_their_own_sick_call_repairs_the_roster_tells_the_scheduler_and_can_be_taken_back_at_once(new_ward, sign_in):
    ward = with_service(new_ward, own_sick_calls=True)
    (ada := sign_in(ward, "A")).follow("I cannot come")
    page = ada.press("Not known yet", person="B")
    assert "away from Mon 1 Mar until further notice" in page.text and "phone the department" in page.text
    assert ward.line()[:2] != "AB" and ward.holder(2) == "B" and "has sent word of their" in ward.outbox()[-1].subject
    assert sign_in(ward, "B").post("/me/sick/mistake", event=page.filled("It was a mistake")[1]["event"]).tone == "bad"
    assert ada.press("It was a mistake").tone == "good" and ward.line() == "ABCDEABCDEABCD"


def test_they_say_what_became_of_a_running_duty_and_nothing_else_of_the_past(new_ward, sign_in):
    ward = with_service(new_ward, own_sick_calls=True).at("2027-03-06T23:00")
    page = (ada := sign_in(ward, "A")).follow("I cannot come")
    for past in ({"first": day(1)}, {"since": "2027-03-01T20:00"}):
        assert "That time has passed" in ada.post("/me/sick", until=day(7), **past).text
    ada.press("Tomorrow", on=page, since=page.choice("now"))
    assert re.fullmatch(r"A 20:00, [CD] 23:00", ward.timeline(6))
    ward.at("2027-03-07T10:00")
    assert not ada.open("/me/sick").can_press("It was a mistake")


def test_a_duty_that_has_begun_is_declined_by_phone_alone(ward, sign_in):
    ward.tell("illness", "A", last=1)
    holder, _ = ward.holder(1), (stranger := sign_in(ward)).open(link_for(ward, 1))
    ward.at("2027-03-01T21:00")
    assert "That duty has begun" in stranger.press("Decline").text and ward.holder(1) == holder
