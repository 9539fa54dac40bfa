"""From the 06:00 call to a covered duty. Ada has the nights of 1, 6 and 11 March."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from daemon.queries import rosters
from daemon.queries.history import history
from tests.ward import NAMES, day


def call_in(secretary, name="Ada Example", until="Today"):
    secretary.open("/sick-call")
    secretary.follow(name)
    return secretary.press(until)


def test_three_clicks_lead_from_the_name_to_a_confirmed_substitute(ward, secretary):
    first, second, *_ = ward.substitutes(1)
    page = call_in(secretary)
    assert ward.holder(1) == first
    assert "1 call to make" in page.text
    assert f"{NAMES[first]} 555-010" in page.text and f"1 {NAMES[second]} 555-010" in page.text
    assert "Everything is covered" in secretary.press("Accepted").text
    assert rosters.attention(ward.snapshot()).unconfirmed == ()
    assert [version.author for version in history(ward.snapshot(), limit=2)] == ["secretary", "secretary"]


def test_after_a_decline_the_page_shows_the_next_substitute(ward, secretary):
    first, second, *_ = ward.substitutes(1)
    call_in(secretary)
    page = secretary.press("Declined")
    assert ward.holder(1) == second
    assert f"{NAMES[first]} has declined" in page.text
    assert page.filled("Accepted")[1]["person"] == second


def test_another_from_the_list_takes_the_duty_and_needs_no_second_call(ward, secretary):
    last = ward.substitutes(1)[-1]
    call_in(secretary)
    assert "Everything is covered" in secretary.press(f"Takes it: {NAMES[last]}").text
    assert ward.holder(1) == last


def test_a_longer_absence_shows_each_duty_that_it_touches(ward, secretary):
    page = call_in(secretary, until="Saturday")
    assert "night on Mon 1 Mar" in page.text and "night on Sat 6 Mar" in page.text
    assert "A" not in ward.line()[:10] and ward.holder(11) == "A"


def test_a_double_click_records_one_absence_and_both_answers_show_its_repair(ward, secretary):
    before = ward.snapshot().version
    action, fields = secretary.open("/sick-call?person=A").filled("Today")
    with ThreadPoolExecutor(2) as pool:
        answers = list(pool.map(lambda _: secretary.client.post(action, data=fields), range(2)))
    assert ward.snapshot().version == before + 1
    assert all("1 call to make" in answer.text for answer in answers)


def test_the_same_call_taken_twice_says_so_and_still_shows_who_to_phone(ward, secretary):
    call_in(secretary)
    before, page = ward.snapshot().version, call_in(secretary)
    assert "known already" in page.text and "1 call to make" in page.text
    assert ward.snapshot().version == before


def test_a_call_that_another_desk_enters_while_this_one_waits_still_shows_who_to_phone(ward, secretary, monkeypatch):
    held = ward.workspace.lock.held

    def after_a_wait():
        monkeypatch.undo()
        ward.tell("illness", "A", first=1, last=1)
        return held()

    monkeypatch.setattr(ward.workspace.lock, "held", after_a_wait)
    page = secretary.post("/sick-call", person="A", last="2027-03-01")
    assert "known already" in page.text and "1 call to make" in page.text


@pytest.mark.parametrize("button", ["Accepted", "Declined", "Takes it"])
def test_an_answer_on_an_outdated_page_changes_nothing(ward, secretary, button):
    outdated = call_in(secretary)
    ward.tell("illness", ward.holder(1), first=1, last=1)
    before, page = ward.snapshot().version, secretary.press(button, on=outdated)
    assert "no longer has night on Mon 1 Mar" in page.text
    assert ward.snapshot().version == before


def test_an_illness_with_no_end_is_asked_after_until_the_return(ward, secretary):
    call_in(secretary, until="Not known yet")
    assert "Still away? Ada Example" in secretary.open("/").text
    assert "Still away?" not in secretary.press("Back tomorrow").text
    assert rosters.away(ward.snapshot(), ward.snapshot().periods()[0].period)[0].last == day(1)


def test_a_call_for_the_wrong_name_is_taken_back(ward, secretary):
    before = ward.line()
    call_in(secretary)
    assert "taken back" in secretary.press("Wrong name").text
    assert ward.line() == before


def test_the_secretary_takes_back_nothing_but_absences(ward, secretary):
    (swap,) = ward.tell("swap", "A", on=1, partner="C").events
    assert "Nothing was changed" in secretary.post("/sick-call/mistake", event=swap).text
    assert ward.holder(1) == "C"


def test_dates_in_the_wrong_order_are_refused_in_place_and_kept(ward, secretary):
    secretary.open("/sick-call?person=A")
    page = secretary.press("Record the absence", first=day(9), last=day(5), kind="absence")
    assert "The last day, Fri 5 Mar, is before the first" in page.text
    fields = page.filled("Record the absence")[1]
    assert (fields["first"], fields["last"], fields["kind"]) == ("2027-03-09", "2027-03-05", "absence")
    secretary.press("Record the absence", last=day(11))
    assert ward.holder(11) != "A"


def test_someone_who_falls_ill_on_duty_hands_over_the_rest_of_it(ward, secretary):
    ward.at("2027-03-02T02:30")
    assert "From 02:30, in place of Ada Example" in call_in(secretary).text
    other = secretary.page.filled("Takes it")[1]["taker"]
    secretary.press("Takes it")
    assert (ward.holder(1), ward.out()[0]["relieved"][0]) == (other, "A")


def test_someone_who_will_see_the_night_out_keeps_it(ward, secretary):
    ward.at("2027-03-02T06:00")
    assert "the end of the duty, 08:00" in secretary.open("/sick-call?person=A").text
    secretary.press("Saturday", since="2027-03-02T08:00+00:00")
    assert (ward.holder(1), ward.out()[0]["relieved"]) == ("A", "") and ward.holder(6) != "A"


def test_a_night_that_was_worked_to_its_end_stays_worked(ward, secretary):
    ward.at("2027-03-02T09:00")
    assert "No duty needs cover" in call_in(secretary).text
    assert (ward.holder(1), ward.out()[0]["missed"]) == ("A", "")


def test_an_open_duty_is_on_the_first_page_and_is_filled_from_its_list(new_ward, sign_in):
    ward = new_ward().publish("AB-DABCDABCDAB")
    secretary = sign_in(ward, "secretary")
    assert "Open night on Wed 3 Mar has nobody" in secretary.page.text
    outdated = secretary.follow("Find someone")
    secretary.press("Takes it: Cy Model")
    assert ward.holder(3) == "C"
    assert "no longer open" in secretary.press("Takes it: Ada Example", on=outdated).text
    assert ward.holder(3) == "C"


def test_a_duty_that_needs_nobody_is_given_up_and_the_page_says_so(new_ward, sign_in):
    ward = new_ward(duties={"clinic": {"time": "09:00-12:00", "needs": "any"}}, rules={}).publish(clinic="AB" * 7)
    assert "off clinic on Mon 1 Mar, and nobody takes their place" in call_in(sign_in(ward, "secretary")).text


def test_a_proposed_repair_waits_for_the_scheduler(new_ward, sign_in):
    ward = new_ward(service={"repairs": "propose"}).publish()
    page = call_in(sign_in(ward, "secretary"))
    assert "Proposals that wait" in page.text and not page.can_press("Approve")
    assert ward.holder(1) == ""
    sign_in(ward, "scheduler").press("Approve")
    assert ward.holder(1) in ("C", "D")
