"""What a release stored still opens whole, gives the same answers, and can be carried on from."""

import json
import shutil
from pathlib import Path

import pytest

from tests.release import answers
from tests.release.department import rows, send


def assert_same(recorded, found):
    faults = list(answers.differences(recorded, found))
    assert not faults, "\n".join(faults)


def test_commands_give_the_same_answers(release, stored):
    assert_same(release.json("answers.json")["commands"], answers.of_commands(stored))


def test_pages_show_the_stored_causes_and_feeds_keep_their_address(release, stored):
    assert_same(release.json("answers.json")["pages"], answers.of_pages(stored))


def test_tokens_sign_in_with_their_roles(release, stored):
    recorded = release.json("answers.json")["access"]
    forms = [route.removeprefix("POST ") for route in recorded["nobody"] if route.startswith("POST")]
    assert_same(recorded, answers.of_access(stored, forms))


def test_the_service_sends_the_waiting_notices_and_knows_its_receipts(release, stored):
    assert_same(release.json("answers.json")["service"], answers.of_service(stored))


@pytest.mark.parametrize(("backup", "lost"), [("backup", True), ("nightly", False)])
def test_a_backup_and_the_journal_restore_the_same_state(release, stored, backup, lost):
    recorded, out = release.json("answers.json")["commands"], stored.folder / "out"
    exported = {name: rows(out / name) for name in ("roster.csv", "substitutes.csv")}
    shutil.rmtree(out)
    if lost:
        shutil.rmtree(stored.folder / "requests")
        for name in ("rosterd.db", "rosterd.yaml", "people.csv", "calendar.csv", "balances.csv"):
            (stored.folder / name).unlink()
        recorded["status ward"] |= {"notices_waiting": 0, "last_night": None}  # the journal holds neither
    (file,) = stored.folder.glob(f"backups/{backup}-*.zip")

    restored = stored.done(f"restore ward ward/backups/{file.name}")

    assert restored["replayed"] > 0
    if not lost:
        del recorded["status ward"]["last_night"]  # the backup is that night's first step
    assert_same(recorded, answers.of_commands(stored))
    for name, was in exported.items():
        now = rows(out / name)
        assert list(now[0])[: len(was[0])] == list(was[0]), "new columns come last"
        assert_same(was, now)


def test_the_proposal_can_be_approved(stored):
    (proposal,) = stored.run("status ward")["attention"]["proposals"]
    receipt = stored.tell({"type": "approve", "proposal": stored.facts["proposal"]})
    assert receipt["changes"] == proposal["changes"] != []
    assert all(stored.seats()[change["date"], change["duty"]] == [change["after"]] for change in receipt["changes"])
    assert stored.run("status ward")["attention"]["proposals"] == []


def test_the_offer_can_be_accepted(stored):
    offer = stored.facts["offer"]
    assert stored.seats()[offer["date"], offer["duty"]] == [offer["person"]]
    send(stored.visitor(offer["with"]), "/me/offer", {"offer": offer["id"], "answer": "accept"})
    assert stored.seats()[offer["date"], offer["duty"]] == [offer["with"]]


def test_the_draft_is_published_as_it_was(release, stored):
    recorded = release.json("answers.json")["commands"]
    assert stored.done("publish ward")["changes"] == []
    assert_same(recorded["roster"] + recorded["draft"], rows(stored.folder / "out/roster.csv"))


def test_the_pins_outlast_wishes_against_them_and_a_new_plan(stored):
    pins = stored.facts["pins"]
    wishes = "".join(f"{person},{day},avoid\n" for day, _, person in pins)
    (stored.folder / "wishes.csv").write_text(f"person,date,wish\n{wishes}")
    report = stored.done("plan ward --repeatable --publish")["report"]
    assert [stored.seats()[day, duty] for day, duty, _ in pins] == [[person] for *_, person in pins]
    assert len(report["undesired"]) == len(pins)


def test_an_old_event_can_be_cancelled(stored):
    event, (day, duty, substitute) = stored.facts["old_event"], stored.facts["unconfirmed"]
    receipt = stored.tell({"type": "cancel", "event": event["id"]})
    assert receipt["changes"] == [{"date": day, "duty": duty, "before": substitute, "after": event["person"]}]
    assert not stored.events()[event["id"]]["in_force"]


def test_a_repeated_id_is_still_a_duplicate(stored):
    event, before = stored.facts["old_event"], stored.versions()
    receipt = stored.tell(event)
    assert (receipt["status"], receipt["events"]) == ("unchanged", [event["id"]])
    Path("other.json").write_text(json.dumps(event | {"person": "B"}))
    assert stored.run("apply ward other.json")["outcome"] == "refused"
    assert stored.versions() == before


def test_the_illness_with_no_end_goes_on_until_a_return(stored, monkeypatch):
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-19T10:00")
    stored.tell({"type": "absence", "person": "A", "from": "2027-05-01"})
    (away,) = stored.run("status ward")["attention"]["still_away"]
    assert (away["person"], away["from"], away["to"]) == ("F", "2027-03-16", "2027-03-22")
    stored.tell({"type": "return", "person": "F", "from": "2027-03-20"})
    assert stored.run("status ward")["attention"]["still_away"] == []


def test_what_the_release_recorded_of_the_past_is_taken_back_as_far_as_nobody_worked_it(stored):
    receipt = stored.tell({"type": "cancel", "event": "missed"}, {"type": "cancel", "event": "handover"})
    roster = rows(stored.folder / "out/roster.csv")
    assert not any(row["missed"] for row in roster)
    assert [row["relieved"] for row in roster if (row["date"], row["duty"]) == ("2027-03-10", "night")] == ["E"]
    assert ("2027-03-10", "worked") in [(stay["date"], stay["reason"]) for stay in receipt["stays"]]
