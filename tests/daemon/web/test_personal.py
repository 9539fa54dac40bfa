"""A physician's own page. Ada has the nights of 1, 6 and 11 March, and Cy those of 3, 8 and 13 March."""

import pytest

from daemon.queries import wishes
from daemon.queries.history import history
from daemon.queries.offers import waiting as waiting_offers
from daemon.usecases import tokens
from daemon.usecases.files import apply_file
from planner.domain import Period, Request
from tests.editing import edit
from tests.ward import day


@pytest.fixture
def ada(ward, sign_in):
    return sign_in(ward, "A")


def offer_to_cy(ada):
    ada.open("/me/swap?date=2027-03-06&duty=night")
    return ada.press("Offer the duty", **{"with": "C"})


def wishes_of(ward, person="A"):
    requests = ward.snapshot().department.requests
    return {d.day: f"{r.kind} {r.duty}".strip() for d in requests for r in requests[d] if r.person == person}


def test_a_personal_link_opens_ones_own_duties_and_balance(ada):
    assert ada.page.url.path == "/me"
    assert "Sat 6 Mar" in ada.page.text and "Tue 2 Mar" not in ada.page.text
    assert "duties 2.8 3 +0.2" in ada.page.text  # 14 nights among five people
    assert "night on Thu 11 Mar" in ada.follow("The working").text


def test_a_swap_takes_effect_when_the_colleague_accepts(ward, ada, sign_in):
    assert "You offered night on Sat 6 Mar to Cy Model" in offer_to_cy(ada).text
    assert ward.holder(6) == "A"
    sign_in(ward, "C").press("Accept")
    assert ward.holder(6) == "C"
    assert history(ward.snapshot(), limit=1)[0].author == "Cy Model"


def test_a_trade_moves_both_duties(ward, ada, sign_in):
    ada.open("/me/swap?date=2027-03-06&duty=night")
    ada.press("Offer the trade", trade="2027-03-08 night|C")
    sign_in(ward, "C").press("Accept")
    assert (ward.holder(6), ward.holder(8)) == ("C", "A")


def test_a_trade_that_breaks_a_rule_is_not_on_offer_and_is_refused_in_plain_words(ada):
    assert "2027-03-02 night|B" not in ada.open("/me/swap?date=2027-03-06&duty=night").html
    page = ada.press("Offer the trade", trade="2027-03-02 night|B")
    assert "The swap would break a rule. Ada Example, 1 March to 2 March 2027: has night on Mon 1 Mar" in page.text
    assert "nights-running" not in page.text and "2027-03" not in page.text


def test_a_withdrawn_offer_cannot_be_accepted(ward, ada, sign_in):
    offer_to_cy(ada)
    cy = sign_in(ward, "C")
    ada.press("Withdraw")
    assert "no longer stands" in cy.press("Accept").text
    assert ward.holder(6) == "A"


def test_only_the_colleague_who_was_asked_can_accept(ward, ada, sign_in):
    offer_to_cy(ada)
    (offer,) = waiting_offers(ward.snapshot())
    ed = sign_in(ward, "E")
    for visitor, answer in ((ada, "accept"), (ed, "accept"), (ed, "no")):
        assert "Nothing was changed" in visitor.post("/me/offer", offer=offer.id, answer=answer, person="C").text
    assert (ward.holder(6), waiting_offers(ward.snapshot())) == ("A", (offer,))


def test_nobody_offers_a_colleagues_duty(ward, ada):
    page = ada.post("/me/swap", date=day(7), duty="night", person="B", **{"with": "E"})
    assert "Nothing was changed" in page.text
    assert waiting_offers(ward.snapshot()) == ()


def test_a_swap_tells_nothing_of_the_draft(ward, ada, sign_in):
    scheduler = sign_in(ward, "scheduler")
    scheduler.open("/draft")
    scheduler.press("Plan it now")
    assert "Only published duties" in ada.post("/me/swap", date=day(20), duty="night", **{"with": "E"}).text
    assert ada.open("/duty?date=2027-03-20&duty=night").status == 400


def test_wishes_are_saved_shown_and_changed(ward, ada):
    ada.follow("Enter wishes")
    page = ada.press("Save", **{"2027-03-16": "want", "2027-03-20": "avoid"})
    assert wishes_of(ward) == {16: "want", 20: "avoid"}
    assert page.filled("Save")[1]["2027-03-20"] == "avoid"
    ada.press("Save", **{"2027-03-16": "none"})
    assert wishes_of(ward) == {20: "avoid"}
    assert history(ward.snapshot(), limit=1)[0].author == "Ada Example"


def test_a_strong_wish_is_offered_where_the_department_has_a_code_for_it(ward, ada):
    assert "Really not" not in ada.open("/me/wishes").text
    edit(ward, requests={"codes": {"3": "avoid", "5": "strongly avoid"}})
    assert "Really not" in ada.open("/me/wishes").text
    page = ada.press("Save", **{"2027-03-16": "strongly avoid"})
    assert page.filled("Save")[1]["2027-03-16"] == "strongly avoid"
    assert ward.snapshot().department.requests == {day(16): (Request("A", "avoid", "", 3),)}


def test_a_wish_for_a_tag_that_was_sent_in_is_kept_with_its_strength(ward, ada):
    apply_file(ward.workspace, "mine.csv", b"date,A\n2027-03-16,strongly avoid on-site\n")
    assert ward.snapshot().department.requests == {day(16): (Request("A", "avoid", "on-site", 3),)}
    assert "really not on-site" in ada.open("/me/wishes").text


def test_saving_no_wishes_counts_as_an_answer(ward, ada):
    ada.open("/me/wishes")
    ada.press("Save")
    assert wishes.without_wishes(ward.snapshot(), Period(day(15), day(28))) == ("B", "C", "D", "E")


def test_wishes_are_ones_own_and_only_for_that_period(ward, ada):
    ada.open("/me/wishes")
    ada.press("Save", person="B", **{"2027-03-16": "want", "2027-03-06": "avoid"})
    assert ward.snapshot().department.requests == {day(16): (Request("A", "want"),)}


def test_leave_is_neither_entered_nor_removed_by_the_physician(new_ward, sign_in):
    ward = new_ward(tables={"requests/march.csv": "date,A\n2027-03-17,4\n"}).publish()
    ada = sign_in(ward, "A")
    assert "Wed 17 Mar Leave" in ada.open("/me/wishes").text
    assert "cannot be made for Wed 17 Mar" in ada.press("Save", **{"2027-03-17": "none"}).text
    assert "cannot be made for Thu 18 Mar" in ada.press("Save", **{"2027-03-18": "away"}).text
    ada.press("Save", **{"2027-03-19": "avoid"})
    assert wishes_of(ward) == {17: "away", 19: "avoid"}


def test_a_duty_is_asked_for_by_name_if_one_is_listed_for_it(new_ward, sign_in):
    duties = {name: {"time": "20:00-08:00"} for name in ("front", "back", "theatre")}
    ward = new_ward(duties=duties, tables={"people.csv": "id,name,duties\nA,Ada,front|back\nB,Ben,theatre\n"})
    ada = sign_in(ward, "A")
    assert "theatre" not in ada.open("/me/wishes").text
    ada.press("Save", **{"2027-03-10": "want back"})
    assert wishes_of(ward) == {10: "want back"}


def test_an_outdated_wish_form_leaves_newer_wishes_alone(ward, ada):
    outdated = ada.open("/me/wishes")
    ada.press("Save", **{"2027-03-16": "want"})
    ada.press("Save", on=outdated, **{"2027-03-20": "avoid"})
    assert wishes_of(ward) == {16: "want", 20: "avoid"}


def test_wishes_close_when_the_period_is_published(ward, ada):
    ada.open("/me/wishes")
    ward.publish("EABCDEABCDEABC", first=15)
    assert "not open for wishes" in ada.press("Save", **{"2027-03-16": "avoid"}).text
    assert wishes_of(ward) == {}


def test_the_feed_needs_no_signing_in_and_opens_nothing_else(ward, ada, sign_in):
    address, stranger = ada.page.feed_address, sign_in(ward)
    feed = stranger.open(address)
    assert feed.headers["content-type"].startswith("text/calendar")
    assert feed.html.count("BEGIN:VEVENT") == 3
    assert ada.issued.secret not in address
    key = address.rpartition("/")[2].removesuffix(".ics")
    assert "does not work" in stranger.open(f"/sign-in?token={key}").text
    ben = tokens.issue(ward.workspace, "personal", person="B").token
    assert stranger.open(f"/calendar/{ben.id}-{key.partition('-')[2]}.ics").status == 404
    tokens.revoke(ward.workspace, ada.issued.token.id)
    assert stranger.open(address).status == 404


def test_a_friday_of_the_weekend_is_not_shown_as_a_holiday(new_ward, sign_in):
    ward = new_ward(
        weekend=["friday", "saturday"], tables={"calendar.csv": "from,kind\n2027-03-07,holiday\n"}
    ).publish()
    text = sign_in(ward, "A").open("/roster").text
    assert "Sun 7 Mar Holiday" in text
    assert text.count("Mar Holiday") == 1
