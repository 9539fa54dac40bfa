"""An edit that waits for approval, on the scheduler's page."""

from tests.editing import edit, night


def test_the_card_names_formerly_and_approving_it_drops_the_duty(new_ward, sign_in):
    late = {"late": {"time": "14:00-18:00", "needs": "any"}}
    ward = edit(new_ward(duties=night() | late).publish().at("2027-03-03T12:00"), duties=late)
    scheduler = sign_in(ward, "scheduler")
    assert "formerly: night" in scheduler.open("/").text
    scheduler.press("Approve")
    assert (ward.line(), [*ward.snapshot().department.duty]) == ("AB", ["late"])
    assert all("Ada Example" in scheduler.open(page).text for page in ("/roster", "/fairness", "/history"))
    assert "Ben Sample" in scheduler.open("/duty?date=2027-03-02&duty=night").text
