"""Receipts, causes and notices are data, from when they are made until a door words them."""

import re
from string import Formatter

import pytest

from daemon.queries import history, rosters
from daemon.usecases import alerts, files, publishing
from daemon.usecases.own import offers
from daemon.usecases.planning import PlanRequest, plan
from planner.domain import Message, within, worded
from replanner.record import Event
from store.database.packing import unpacked
from tests.ward import NAMES, day, event


def without_words(message):
    """A language that has only the parameters. What is left of English after it was never data."""
    return " ".join(f"{{{name}}}" for _, name, _, _ in Formatter().parse(message.template) if name)


def english_in(text):
    left = re.findall(r"[A-Za-z]{2,}", worded(text, without_words))
    return set(left) - {*" ".join(NAMES.values()).split(), "night", "auto", "to", "people", "csv", "json"}


@pytest.mark.parametrize("repairs", ["apply", "propose"])
def test_all_that_is_told_of_a_busy_week_can_be_put_into_other_words(new_ward, repairs):
    ward = new_ward("ABCDE", service={"repairs": repairs}).publish()
    told = [
        ward.tell("illness", "B", first=2),
        ward.tell("illness", "B", first=2),
        ward.tell("swap", "A", on=13, partner="E"),
        ward.tell("return", "B", first=3),
        ward.tell("cancel", event="auto-2"),
        ward.tell("assign", "A", on=20),
        plan(ward.workspace, PlanRequest(seconds=600)),
        publishing.publish(ward.workspace),
    ]
    offers.offer(ward.workspace, Event("swap", "D", day=day(12), duty="night", partner="E"))
    ward.at("2027-03-01T09:00").edit("people.csv", "id,name\n" + "".join(f"{p},{NAMES[p]}\n" for p in "ABCDEF"))
    assert alerts.raise_reminders(ward.workspace)
    texts = [
        *(result.text for result in told),
        *(version.cause for version in ward.history()),
        *(proposal.text for proposal in rosters.proposals(ward.snapshot())),
        *(text for notice in ward.outbox() for text in unpacked(notice.data, notice.subject, notice.body)),
    ]
    assert [(text, english_in(text)) for text in texts if english_in(text)] == []


def test_a_stored_receipt_comes_back_with_its_codes_and_parameters(ward):
    file = files.InboxFile("call.yaml", b"type: illness\nperson: B\nfrom: 2027-03-06\nto: 2027-03-06", "claim-1")
    [receipt] = files.apply_files(ward.workspace, [file])
    stored = history.stored_receipt(ward.snapshot(), "claim-1")
    assert stored == receipt
    [change] = [message for message in within(stored.text) if message.code == "change.handed"]
    assert (change.params["after"].params["id"], change.params["duty"].params["day"]) == ("D", day(6))


def test_no_message_holds_the_kind_of_an_absence_or_its_note(ward):
    receipt = ward.send(event("illness", "B", first=6, last=6, note="influenza"))
    assert not re.search("ill|influenza", repr([(message.code, message.params) for message in within(receipt.text)]))


def test_braces_in_a_name_stay_text(new_ward):
    ward = new_ward(tables={"people.csv": "id,name\nA,Ada {id.__class__}\nB,{0}\nC,Cy\nD,Di\n"}).publish()
    receipt = ward.tell("illness", "A", first=5, last=5)
    assert isinstance(receipt.text, Message)
    for text in (worded(receipt.text, lambda message: message.template), ward.history()[0].cause):
        assert "Ada {id.__class__} (A) is away" in text
