"""Exposed days on the Draft page, and reserves and last resorts on a duty's card."""

import re
import time

from daemon.queries import rosters
from daemon.usecases import importing
from tests.daemon.queries.test_risk import exposed_ward
from tests.daemon.usecases.test_reserves import duties
from tests.ward import roster_file


def test_the_draft_page_names_the_exposed_days(new_ward, sign_in):
    ward = new_ward(tables={"requests/march.csv": "date,B,C,D\n2027-03-05,4,4,4\n"})
    importing.import_roster(ward.workspace, "draft.csv", roster_file(night="CDBAACDBACDBAC"), draft=True)
    scheduler = sign_in(ward, "scheduler")
    for _ in range(300):
        if "one phone call" in (text := scheduler.open("/draft").text):
            break
        time.sleep(0.2)
    assert "If Ada Example cannot work night, it stays open." in text
    assert "Ruled out by time away: Ben Sample, Cy Model, Di Pattern." in text


def test_a_last_resort_is_made_as_the_card_shows_it(new_ward, sign_in):
    ward = exposed_ward(new_ward)
    secretary = sign_in(ward, "secretary")
    text = secretary.open("/duty?date=2027-03-08&duty=night").text
    successor = re.search(r"If (\w)\w+ \w+ takes their night on Tue 9 Mar", text)[1]
    secretary.press("Takes it: Ada Example")
    assert ward.holder(8) + ward.holder(9) == "A" + successor


def test_whoever_takes_a_block_on_the_phone_has_accepted_all_of_its_rest(new_ward, sign_in):
    rules = {"weekend": {"kind": "block", "length": 2, "start": "saturday"}}
    ward = new_ward(rules=rules).publish("ABCDABBCDABCDD")
    secretary = sign_in(ward, "secretary")
    assert "With the rest of the block: night on Sun 7 Mar." in secretary.open("/duty?date=2027-03-06&duty=night").text
    secretary.press("Takes it: Cy Model")
    assert (ward.line()[5:7], rosters.attention(ward.snapshot()).not_yet_told) == ("CC", ())


def test_a_reserve_that_is_left_midway_and_not_refilled_is_open_on_no_page(new_ward, sign_in):
    ward = new_ward("ABCDE", duties=duties(refill=False), rules={}).publish(day="A" * 14, backup="C" * 14)
    ward.at("2027-03-03T12:00").tell("illness", "A", first=3, last=3)
    secretary = sign_in(ward, "secretary")
    for path in ("/", "/cover?duty=2027-03-03 backup&duty=2027-03-03 day"):
        assert not re.search("! Open|is open|Nobody yet|Dropped", text := secretary.open(path).text)
    assert "1 call to make" in text


def test_the_card_says_who_is_on_backup_and_a_swap_does_not_offer_them(new_ward, sign_in):
    ward = new_ward("ABCDE", duties=duties(), rules={}).publish(day="A" * 14, backup="C" * 14)
    assert (
        "Cy Model On backup, and asked first." in sign_in(ward, "secretary").open("/duty?date=2027-03-03&duty=day").text
    )
    offered = sign_in(ward, "A").open("/me/swap?date=2027-03-03&duty=day").text.partition("Trade it")[0]
    assert "Ben Sample" in offered and "Cy Model" not in offered
