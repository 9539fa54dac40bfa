"""Exposed days on the Draft page, and reserves and last resorts on a duty's card."""

import time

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
    assert "Without Ada Example, night would stay open." in text
    assert "Away, of those who could take them: Ben Sample, Cy Model, Di Pattern." in text


def test_a_last_resort_on_the_card_is_shown_in_full_before_it_is_made(new_ward, sign_in):
    ward = exposed_ward(new_ward)
    secretary = sign_in(ward, "secretary")
    assert "takes their night on Tue 9 Mar" in secretary.open("/duty?date=2027-03-08&duty=night").text
    assert "change other people's duties as well" in secretary.press("Takes it: Ada Example").text
    assert ward.holder(8) == "D"


def test_the_card_says_who_is_on_backup_and_a_swap_does_not_offer_them(new_ward, sign_in):
    ward = new_ward("ABCDE", duties=duties(), rules={}).publish(day="A" * 14, backup="C" * 14)
    assert (
        "Cy Model On backup, and asked first." in sign_in(ward, "secretary").open("/duty?date=2027-03-03&duty=day").text
    )
    offered = sign_in(ward, "A").open("/me/swap?date=2027-03-03&duty=day").text.partition("Trade it")[0]
    assert "Ben Sample" in offered and "Cy Model" not in offered
