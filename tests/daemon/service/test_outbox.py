"""Notices, against a real mail server and webhook. When Ada is away on the 5th, Cy takes over."""

import hashlib
from datetime import timedelta

import pytest

from daemon.queries import rosters
from daemon.queries.status import status_of
from daemon.service.outbox import OutboxDispatcher
from daemon.usecases.alerts import alert
from daemon.usecases.edits import pick_up
from planner.domain import Person
from store.database import outbox
from store.delivery.targets import addressed
from tests.ward import make_folder

PEOPLE = {"people.csv": "id,name,email\nA,Ada Example,a@example.org\nB,Ben,\nC,Cy Model,c@example.org\nD,Di,\n"}


@pytest.fixture
def notified(new_ward):
    """The targets are set once the publication's own notices are out of the way."""

    def make(**targets):
        ward = new_ward(tables=PEOPLE).publish()
        OutboxDispatcher(ward.workspace).deliver()
        make_folder(ward.folder, tables=PEOPLE, service={"notices": targets})
        pick_up(ward.workspace)
        return ward, OutboxDispatcher(ward.workspace)

    return make


def later(ward, dispatcher, **time):
    ward.clock.advance(timedelta(**time))
    dispatcher.deliver()


def test_nothing_from_before_a_target_was_set_is_sent_to_it(notified, webhook):
    ward, dispatcher = notified(people=webhook.url, scheduler=webhook.url)
    dispatcher.deliver()
    assert (webhook.received, outbox.waiting(ward.workspace.database)) == ([], [])


def test_each_person_whose_duties_changed_gets_one_mail_that_does_not_say_why(notified, mail):
    mail.start()
    ward, dispatcher = notified(people=mail.url)
    ward.tell("illness", "A", first=5, last=5, note="influenza")
    dispatcher.deliver()
    dispatcher.deliver()
    assert [recipients for recipients, _ in mail.received] == [["a@example.org"], ["c@example.org"]]
    text = mail.received[1][1].get_body(["plain"]).get_content()
    assert "You are on night on Fri 5 Mar, 20:00 to 08:00" in text
    assert not {"ill", "illness", "influenza"} & set(text.split())


def test_mail_waits_for_a_server_that_is_down_and_the_webhook_gets_no_repeats(notified, mail, webhook):
    ward, dispatcher = notified(people=[mail.url, webhook.url + "/{id}"])
    ward.tell("absence", "A", first=5)
    for _ in range(3):
        later(ward, dispatcher, minutes=10)
    assert "notices" in [problem.code for problem in status_of(ward.snapshot()).problems]
    mail.start()
    later(ward, OutboxDispatcher(ward.workspace), minutes=10)  # as after a restart
    assert len(mail.received) == 2
    assert [path for path, _, _ in webhook.received] == ["/A", "/C"]
    assert outbox.waiting(ward.workspace.database) == []


def test_a_later_notice_waits_behind_one_that_has_failed(notified, webhook):
    ward, dispatcher = notified(scheduler=webhook.url)
    webhook.status = 503
    alert(ward.workspace, "First", "text")
    for _ in range(6):
        later(ward, dispatcher, minutes=10)
    webhook.status = 200
    alert(ward.workspace, "Second", "text")
    dispatcher.deliver()
    assert webhook.received == []
    later(ward, dispatcher, minutes=10)
    assert webhook.titles() == ["Ward: First", "Ward: Second"]


def test_a_notice_is_given_up_after_three_days(notified, webhook):
    ward, dispatcher = notified(scheduler=webhook.url)
    webhook.status = 503
    alert(ward.workspace, "First", "text")
    for _ in range(11):
        later(ward, dispatcher, hours=6)
    assert len(outbox.waiting(ward.workspace.database)) == 1
    later(ward, dispatcher, hours=7)
    assert outbox.waiting(ward.workspace.database) == []


def test_the_scheduler_is_asked_to_tell_someone_who_has_no_address(notified, mail, webhook):
    ward, dispatcher = notified(people=mail.url, scheduler=webhook.url)
    ward.tell("absence", "B", first=6)
    dispatcher.deliver()
    dispatcher.deliver()
    assert webhook.titles() == ["Ward: Please tell Ben, who has no address", "Ward: Please tell Di, who has no address"]
    assert [duty.person for duty in rosters.attention(ward.snapshot()).not_yet_told] == ["D"]


def test_one_dead_address_neither_repeats_alerts_to_the_others_nor_holds_later_ones_back(notified, mail):
    mail.start().dead = {"gone@example.org"}
    ward, dispatcher = notified(scheduler=f"{mail.url}&to=a@example.org,gone@example.org&cc=b@example.org")
    subjects = [f"Ward: {number}" for number in range(3)]
    for number in range(3):
        alert(ward.workspace, str(number), "text")
        dispatcher.deliver()
        assert mail.subjects("a@example.org") == subjects[: number + 1]
        later(ward, OutboxDispatcher(ward.workspace), minutes=10)  # as after a restart
    assert mail.subjects("a@example.org") == mail.subjects("b@example.org") == subjects
    assert "gone@example.org: the mail server refused the address: 550 5.1.1" in status_of(ward.snapshot()).text

    mended = f"{mail.url}&to=a@example.org,here@example.org&cc=b@example.org"
    make_folder(ward.folder, tables=PEOPLE, service={"notices": {"scheduler": mended}})
    pick_up(ward.workspace)
    later(ward, dispatcher, minutes=10)
    assert mail.subjects("a@example.org") == mail.subjects("here@example.org") == subjects
    assert outbox.waiting(ward.workspace.database) == []


def test_a_notice_that_an_earlier_release_left_goes_only_to_the_targets_that_lack_it(notified, mail):
    targets = [f"{mail.start().url}&to={name}@example.org" for name in "ab"]
    ward, dispatcher = notified(scheduler=targets)
    alert(ward.workspace, "First", "text")
    [notice] = outbox.waiting(ward.workspace.database)
    notice.delivered = f" {hashlib.sha256(targets[0].encode()).hexdigest()[:12]}"
    outbox.update(ward.workspace.database, notice)
    dispatcher.deliver()
    assert mail.recipients() == ["b@example.org"]


@pytest.mark.parametrize("address", ["gone@example.org", "cy model@example.org"])
def test_someone_whose_address_fails_is_not_yet_told_until_it_is_corrected(notified, mail, webhook, address):
    mail.start().dead = {"gone@example.org"}
    ward, dispatcher = notified(people=mail.url, scheduler=webhook.url)
    ward.edit("people.csv", PEOPLE["people.csv"].replace("c@example.org", address))
    ward.tell("absence", "A", first=5)
    for _ in range(3):
        later(ward, dispatcher, minutes=10)
    assert webhook.titles() == ["Ward: Please tell Cy Model, whose address does not work"]
    assert [duty.person for duty in rosters.attention(ward.snapshot()).not_yet_told] == ["C"]
    ward.edit("people.csv", PEOPLE["people.csv"])
    later(ward, dispatcher, minutes=10)
    assert mail.recipients() == ["a@example.org", "c@example.org"]
    assert not rosters.attention(ward.snapshot()).not_yet_told


def test_the_status_names_every_dead_address(notified, mail):
    mail.start().dead = {"a@example.org", "c@example.org"}
    ward, dispatcher = notified(people=mail.url)
    ward.tell("absence", "A", first=5)
    for _ in range(3):
        later(ward, dispatcher, minutes=10)
    assert all(address in status_of(ward.snapshot()).text for address in mail.dead)


def test_each_notice_for_a_dead_address_is_passed_on_at_once(notified, mail, webhook):
    mail.start().dead = {"c@example.org"}
    ward, dispatcher = notified(people=mail.url, scheduler=webhook.url)
    ward.tell("absence", "A", first=5, id="away")
    later(ward, dispatcher, minutes=1)
    ward.tell("cancel", event="away")
    for _ in range(3):
        OutboxDispatcher(ward.workspace).deliver()  # as after a restart, and before the first is due again
    assert webhook.titles() == ["Ward: Please tell Cy Model, whose address does not work"] * 2


@pytest.mark.parametrize("both", ["gone@example.org; c@example.org", "c@example.org; gone@example.org"])
def test_one_address_that_works_is_enough_to_be_told(notified, mail, webhook, both):
    mail.start().dead = {"gone@example.org"}
    ward, dispatcher = notified(people=mail.url, scheduler=webhook.url)
    ward.edit("people.csv", PEOPLE["people.csv"].replace("c@example.org", both))
    ward.tell("absence", "A", first=5)
    for _ in range(3):
        later(ward, dispatcher, minutes=10)
    assert (mail.recipients(), webhook.titles()) == (["a@example.org", "c@example.org"], [])
    assert not rosters.attention(ward.snapshot()).not_yet_told
    assert "gone@example.org: the mail server refused" in status_of(ward.snapshot()).text


def test_a_copy_of_someones_mail_has_no_link_to_answer_for_them(notified, mail):
    ward, dispatcher = notified(people=f"{mail.start().url}&bcc=office@example.org")
    dispatcher.page_address = "https://roster.example.org"
    ward.tell("absence", "A", first=1)
    dispatcher.deliver()
    assert [to for to, message in mail.received if "/answer/" in message.get_content()] == [["c@example.org"]]
    assert mail.recipients().count("office@example.org") == 2


def test_a_url_that_apprise_does_not_know_is_reported_without_its_password(notified):
    ward, dispatcher = notified(scheduler="nosuch://user:secret@127.0.0.1")
    alert(ward.workspace, "First", "text")
    dispatcher.deliver()
    [notice] = outbox.waiting(ward.workspace.database)
    assert notice.error == "the nosuch target is not a URL that Apprise understands"


def test_an_address_stays_an_address_in_a_url():
    ada = Person("A", "Ada", email="a@example.org&bcc=x", phone="+49 (1) 23")
    assert addressed("mailto://host", ada) == "mailto://host?to=a%40example.org%26bcc%3Dx"
    assert addressed("sms://key/{phone}", ada) == "sms://key/%2B49123"


def test_only_rosterds_own_variables_are_read_from_the_environment(monkeypatch):
    monkeypatch.setenv("ROSTERD_KEY", "secret")
    assert addressed("json://${ROSTERD_KEY}@host/${PATH}", None) == "json://secret@host/${PATH}"


@pytest.mark.parametrize("was_running", [True, False])
def test_a_target_that_is_first_set_a_month_later_gets_only_what_happens_from_then_on(new_ward, webhook, was_running):
    ward = new_ward(tables=PEOPLE).publish("ABCD" * 14)
    alert(ward.workspace, "Old", "text")
    if was_running:
        OutboxDispatcher(ward.workspace).deliver()
    targets = {"people": webhook.url + "/{id}", "scheduler": webhook.url}
    make_folder(ward.at("2027-04-01T06:00").folder, tables=PEOPLE, service={"notices": targets})
    ward.tell("swap", "A", on=37, partner="C")
    OutboxDispatcher(ward.workspace).deliver()
    assert webhook.titles() == ["Ward: Your duties have changed"] * 2
