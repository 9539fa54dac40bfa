"""The secretary's next step on an open duty: someone who rings back, a locum, or asking the scheduler."""

import pytest

from tests.ward import NO_TWO_NIGHTS, day

OPEN = f"/duty?date={day(3)}&duty=night"


def test_someone_who_declined_and_rings_back_gets_the_duty(new_ward, sign_in):
    ward = new_ward("AB", rules={}).publish("AB" * 7)
    ward.tell("illness", "A", last=1), ward.tell("decline", "B", on=1)
    (secretary := sign_in(ward, "secretary")).follow("Find someone")
    assert "Ben Sample has accepted night on Mon 1 Mar" in secretary.press("Record their yes", taker="B").text
    assert ward.holder(1) == "B" and "Unconfirmed" not in secretary.open("/").text


def test_someone_who_is_ill_does_not(new_ward, sign_in):
    ward = new_ward("AB", rules={}).publish("AB" * 7)
    ward.tell("illness", "A", last=1), ward.tell("decline", "B", on=1)
    (secretary := sign_in(ward, "secretary")).follow("Find someone")
    page = secretary.press("Record their yes", taker="A")
    assert (page.tone, ward.holder(1)) == ("bad", "") and "Ada Example is on record as away then" in page.text


def test_a_new_locum_is_added_with_what_the_duty_asks_for_and_takes_it(new_ward, sign_in):
    people = "id;name;grade;duties\r\nA;Ada Example;senior;night\r\nB;Ben Sample;senior;night\r\n"
    duties = {"night": {"time": "20:00-08:00", "who": {"grade": "senior"}}}
    ward = new_ward(tables={"people.csv": people}, duties=duties).publish("AB-BABABABABAB")
    (secretary := sign_in(ward, "secretary")).open(OPEN)
    for _ in range(2):
        secretary.press("Add the locum", name="=Lo; Cum", phone="+49 555")
    assert secretary.press("Record their yes").tone == "good" and ward.holder(3) == "locum-1"
    locum = ward.snapshot().department.person["locum-1"]
    assert (locum.name, locum.phone, locum.external) == ("=Lo; Cum", "+49 555", True)
    lines = (ward.folder / "people.csv").read_bytes().split(b"\r\n")
    assert lines[1:] == [*people.encode().split(b"\r\n")[1:3], b"locum-1;\"'=Lo; Cum\";senior;night;'+49 555;yes", b""]


@pytest.fixture
def asked(new_ward, sign_in):
    """Ada would take the open night of 3 March, as her fifth. Cy has none to take over hers with."""
    rules = NO_TWO_NIGHTS | {"four": {"kind": "count", "most": 4, "label": "Four nights at most"}}
    ward = new_ward(rules=rules)
    ward.send(
        *({"type": "absence", "person": "C", "from": str(day(a)), "to": str(day(b))} for a, b in [(1, 2), (5, 14)])
    )
    ward.publish("AB-DABDBADB-AD")
    (secretary := sign_in(ward, "secretary")).open(OPEN)
    page = secretary.press("Record their yes", taker="A")
    assert "the scheduler has to allow it" in page.text and "Four nights at most" in page.text
    assert "if the scheduler allows that" in secretary.press("Yes, go ahead").text and ward.holder(3) == ""
    return ward


def test_a_bent_rule_is_for_the_scheduler_to_allow(asked, sign_in):
    assert asked.outbox()[-1].subject == "May a rule be bent?"
    assert (scheduler := sign_in(asked, "scheduler")).press("Allow").tone == "asks"
    assert scheduler.press("Yes, go ahead").tone == "warn" and asked.holder(3) == "A"


def test_the_question_lapses_once_someone_else_has_the_duty(asked, sign_in):
    scheduler = sign_in(asked, "scheduler")
    asked.tell("assign", "C", on=3)
    assert "no longer stands" in scheduler.press("Allow").text and asked.holder(3) == "C"
