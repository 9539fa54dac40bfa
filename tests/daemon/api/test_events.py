"""Events through the API. The nights of 1 to 14 March are ABCDEABCDEABCD."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from daemon.api.limits import MOST_BYTES, MOST_EVENTS
from daemon.usecases import importing
from tests.daemon.api.program import failure
from tests.daemon.usecases.test_retention import SETTINGS, erase
from tests.ward import event, roster_file

SICK = event("illness", "B", first=2, last=2, id="hr-1")
JSON = {"Content-Type": "application/json"}


@pytest.fixture
def office(ward, program):
    return program(ward, "secretary")


def test_an_event_does_what_it_does_in_a_file_and_the_history_says_who_sent_it(new_ward, program):
    sent, filed = (new_ward().publish() for _ in range(2))
    client = program(sent, "secretary")
    receipt, same = client.tell(SICK).json(), filed.send(SICK)
    assert (receipt["status"], receipt["version"], receipt["events"]) == ("applied", same.version, ["hr-1"])
    assert receipt["changes"] == [{"date": "2027-03-02", "duty": "night", "before": "B", "after": sent.holder(2)}]
    assert sent.out() == filed.out()
    assert [(one.person, one.body) for one in sent.outbox()] == [(one.person, one.body) for one in filed.outbox()] != []
    client.tell(event("absence", "C", first=11, by="The chief"))
    assert [version.author for version in sent.history()[:2]] == ["secretary (The chief)", "secretary"]


def test_a_retry_changes_nothing_and_other_content_under_its_id_is_a_conflict(ward, office):
    office.tell(SICK)
    before, again = (ward.history(), len(ward.outbox())), office.tell(SICK).json()
    assert (again["status"], again["events"]) == ("unchanged", ["hr-1"]) and "already known" in again["message"]
    assert '"hr-1" belongs to an earlier event' in failure(office.tell(SICK | {"person": "C"}), 409)
    assert (ward.history(), len(ward.outbox())) == before


def test_a_late_retry_does_not_bring_back_what_was_cancelled(ward, office):
    office.tell(SICK)
    ward.tell("cancel", event="hr-1")
    again = office.tell(SICK).json()
    assert (again["status"], ward.holder(2)) == ("unchanged", "B") and "was cancelled" in again["message"]


def test_simultaneous_sends_count_once(ward, program):
    clients, version = [program(ward, "secretary") for _ in range(4)], ward.snapshot().version
    with ThreadPoolExecutor(4) as pool:
        statuses = pool.map(lambda client: client.tell(SICK).json()["status"], clients)
    assert (sorted(statuses), ward.snapshot().version) == (["applied", *["unchanged"] * 3], version + 1)


def test_a_dry_run_shows_the_repair_and_stores_nothing(ward, office):
    before, rehearsed = (ward.folder / "rosterd.db").read_bytes(), office.tell(SICK, dry_run="true").json()
    assert (rehearsed["status"], rehearsed["version"]) == ("rehearsed", None)
    assert 'Did you mean "dry_run"?' in failure(office.tell(SICK, dryrun="true"), 422)
    assert (ward.folder / "rosterd.db").read_bytes() == before
    assert office.tell(SICK).json()["changes"] == rehearsed["changes"] != []


def test_a_list_counts_whole_or_not_at_all(ward, office):
    before, wrong = ward.history(), office.tell(SICK, event("illness", "Zed"), event("absence", "C", first="soon"))
    assert '"Zed"' in failure(wrong, 422)
    assert [one["place"] for one in wrong.json()["faults"]] == ["body, event 2, person", "body, event 3, from"]
    assert "body, event 2" in failure(office.tell(SICK, event("confirm", "B", on=3)), 422)
    assert ward.history() == before
    assert office.tell(SICK, event("absence", "C", first=8) | {"id": 7}).json()["events"] == ["hr-1", "7"]


def test_a_body_that_is_no_event_is_refused_with_its_cause(ward, office):
    before = ward.history()
    for body, status, words in (
        (b"", 400, "not valid JSON"),
        (b'{"type": "illness",}', 400, "line 1 column 20"),
        (b'{"type": "illness", "person": "B", "note": "\\ud800"}', 400, "not valid JSON"),
        (b'{"type": "illness", "person": "\xff"}', 400, "not valid JSON"),
        (b"[" * 100_000, 400, "not valid JSON"),
        (b"[]", 422, "there is no event"),
        (b"[7]", 422, "this is not an event"),
        (b'{"person": "B"}', 422, 'has no "type"'),
        (b'{"type": "ilness"}', 422, 'Did you mean "illness"?'),
        (b'{"type": "illness"}', 422, '"person" is missing'),
        (b'{"type": "illness", "person": ["B"]}', 422, '"person" cannot be'),
        (b'{"type": "illness", "person": "B", "status": "rejected"}', 422, '"status" is not known'),
        (b'{"type": "illness", "person": "B", "person": "C"}', 422, '"person" is given twice'),
        (json.dumps([SICK] * (MOST_EVENTS + 1)), 422, "101 events, and the limit is 100"),
        (json.dumps(SICK).ljust(MOST_BYTES + 1), 413, "262,144 bytes"),
        (iter([json.dumps(SICK).encode(), *[b" " * 1024] * 256]), 413, "262,144 bytes"),
    ):
        assert words in failure(office.post("/events", content=body, headers=JSON), status), words
    assert "application/json" in failure(office.post("/events", data=SICK), 415)
    assert ward.history() == before
    largest = json.dumps([SICK] * MOST_EVENTS).ljust(MOST_BYTES)
    assert office.post("/events", content=largest, headers=JSON).json()["status"] == "applied"


def test_the_secretary_sends_only_what_the_page_lets_her(ward, office, program):
    importing.import_roster(ward.workspace, "draft.csv", roster_file(15, night="EABCDEABCDEABC"), draft=True)
    pin, before = event("assign", "A", on=3, id="pin"), ward.history()
    assert program(ward, "scheduler").tell(pin, dry_run="true").status_code == 200
    for one in (pin, event("approve", proposal="1"), event("restrict", "A", duty="night"), event("request", "A")):
        assert f'may not send "{one["type"]}"' in failure(office.tell(SICK, one), 403)
    assert "only the scheduler" in failure(office.tell(event("swap", "E", on=15, partner="C")), 403)
    assert ward.history() == before
    ward.send(pin)
    assert "only the scheduler" in failure(office.tell(event("cancel", event="pin")), 403)
    away = office.tell(event("absence", "C", first=18, id="away")).json()
    assert away["draft_changes"] == [] and "draft" not in away["message"] and "Cy Model" in away["message"]
    assert program(ward, "scheduler").tell(event("cancel", event="away"), dry_run="true").json()["draft_changes"]
    for one in (event("amend", event="away", last=19), event("cancel", event="away")):
        assert office.tell(one).json()["status"] == "applied"


def test_a_physician_speaks_only_for_themselves_and_learns_nothing_from_ids(ward, program):
    ward.send(SICK)
    ward.tell("absence", "A", first=40, id="leave")
    ada, before = program(ward, "A"), ward.history()
    others = [SICK, SICK | {"id": "new"}, event("cancel", event="hr-1"), event("cancel", event="none")]
    assert len({failure(ada.tell(one), 403) for one in others}) == 1
    for one, words in (
        (event("illness", "A"), "takes sick calls by phone"),
        (event("absence", "A", first=11), 'may not send "absence"'),
        (event("swap", "A", on=11, partner="D"), 'may not send "swap"'),
        (event("decline", "A", on=11), "settled as yours"),
        (event("request", "A", first=0, last=2), "is over"),
        (event("cancel", event="leave"), "only the office"),
    ):
        assert words in failure(ada.tell(one), 403)
    assert ward.history() == before
    for one in (event("request", "A", first=20, id="mine"), event("cancel", event="mine", id="off")):
        assert [ada.tell(one).json()["status"] for _ in range(2)] == ["applied", "unchanged"]


def test_a_substitute_can_decline_and_retry_it(ward, program):
    ward.send(SICK)
    taker = ward.holder(2)
    client, no = program(ward, taker), event("decline", taker, on=2, id="no")
    assert [client.tell(no).json()["status"] for _ in range(2)] == ["applied", "unchanged"]
    assert ward.holder(2) != taker


def test_an_own_sick_call_alerts_the_scheduler_and_its_receipt_names_no_rule(new_ward, program):
    people = "id,name,state\nA,Ada,\nB,Ben,pregnant\n"
    rules = {"pregnant": {"kind": "spare", "level": "never", "people": {"state": "pregnant"}}}
    ward = new_ward(tables={"people.csv": people}, rules=rules, service={"own_sick_calls": True}).publish("A" * 14)
    ada, call = program(ward, "A"), event("illness", "A", first=2, last=2, id="own")
    assert "pregnant" in program(ward, "secretary").tell(call, dry_run="true").text
    for answer in (ada.tell(call, dry_run="true"), ada.tell(call)):
        assert answer.json()["flawed"] and "(event own)" in answer.text and "pregnant" not in answer.text
    assert sum("Ada" in one.subject and "has sent word" in one.subject for one in ward.outbox()) == 1
    assert "has passed" in failure(ada.tell(event("illness", "A", first=0)), 403)
    ward.at("2027-03-01T07:00")
    assert "Only the office" in failure(ada.tell(event("cancel", event="own")), 403)


def test_receipts_and_faults_are_in_the_readers_language(new_ward, program):
    people = "id,name,language\nA,Ada,de\nB,Ben,\nC,Cy,\nD,Di,\n"
    ward = new_ward(tables={"people.csv": people}).publish()
    ada = program(ward, "A")
    assert "kein Datum" in failure(ada.tell(event("request", "A", first="bald")), 422)
    assert "Probelauf" in ada.tell(event("request", "A", first=20), dry_run="true").json()["message"]
    assert "is not a date" in failure(program(ward, "B").tell(event("request", "B", first="bald")), 422)


@pytest.mark.parametrize(("language", "weekday"), [("en", "Tue"), ("de", "Di.")])
def test_answers_name_a_weekday_once_and_give_local_times(new_ward, program, language, weekday):
    ward = new_ward(language=language, timezone="Europe/Berlin").publish().at("2027-03-02T22:00")
    client = program(ward, "scheduler")
    answer = client.tell(event("illness", "B", first="2027-03-02T22:00"))
    assert weekday in answer.text and not re.search(rf"{weekday[:2]}\S* {weekday}", answer.text)
    assert answer.json()["parts"] and "+01:00" in answer.text
    assert "+00:00" not in answer.text + client.get("/status").text


def test_someone_who_never_came_has_no_row_in_the_roster(ward, office):
    ward.at("2027-03-02T22:00")
    office.tell(event("illness", "B", first="2027-03-02T20:00", last=2))
    rows = office.read("/roster", first="2027-03-02", last="2027-03-02")["duties"]
    assert rows and all(row["start"] < row["end"] for row in rows)


def test_a_physician_is_told_why_their_erased_request_cannot_be_cancelled(new_ward, program):
    ward = new_ward(**SETTINGS).publish()
    ward.send(event("request", "C", first=9, last=10, id="asked"), event("grant", event="asked"))
    erase(ward)
    own, other = (program(ward, person).tell(event("cancel", event="asked")) for person in "CB")
    assert "details are erased" in failure(own, 422) and "speaks only for" in failure(other, 403)


def test_an_absence_of_no_length_is_refused_as_that(office):
    told = event("illness", "B", first="2027-03-15T00:00:00", last="2027-03-15T00:00:00")
    assert "the same moment" in failure(office.tell(told), 422)
