"""What physicians do alone in the browser: answering from a mail, their own sick call, the pool and swaps."""

import re
from contextlib import closing

import pytest
from playwright.sync_api import expect

from daemon.service.outbox import OutboxDispatcher
from tests.daemon.service.servers import MailServer
from tests.ward import NAMES, day


@pytest.fixture
def mail():
    with closing(MailServer()) as server:
        server.start()
        yield server


def follow_mailed_link(screen, mail, person):
    """Delivers what waits, and opens the link in the person's latest mail."""
    dispatcher = OutboxDispatcher(screen.ward.workspace)
    dispatcher.page_address = screen.address
    dispatcher.deliver()
    *_, latest = (message for to, message in mail.received if to == [f"{person.lower()}@example.org"])
    (link,) = re.findall(r"http\S+", latest.get_body(["plain"]).get_content())
    screen.page.goto(link)


def test_one_substitute_declines_from_the_link_in_their_mail_and_the_next_confirms(mail, open_ward):
    ward, screen = open_ward(service={"notices": {"people": [mail.url]}})
    ward.tell("illness", "A", last=1)
    first, version = ward.holder(1), ward.snapshot().version
    follow_mailed_link(screen, mail, first)
    screen.sees("answer", "Can you do it?")
    assert ward.snapshot().version == version
    screen.press("Decline")
    screen.reads("You have declined it. If you can do it after all, phone the office.")
    second = ward.holder(1)
    assert second not in ("", "A", first)

    follow_mailed_link(screen, mail, second)
    expect(screen.main).to_contain_text(NAMES[second])
    screen.press("Confirm")
    screen.sees("answer-confirmed", "This duty is yours.")
    assert ward.holder(1) == second and not screen.context.cookies()


def test_a_physician_reports_their_illness_and_the_substitute_confirms_on_their_own_page(open_ward):
    ward, screen = open_ward(service={"own_sick_calls": True})
    screen.sign_in("personal", "A")
    screen.follow("I cannot come")
    screen.sees("ill", "What is the last day away?")
    screen.press("Tomorrow")
    screen.sees("ill-reported", "Nobody has said yes to your next duty yet, so please phone the department as well.")
    substitute = ward.holder(1)
    assert substitute not in ("", "A")

    screen.sign_in("personal", substitute)
    screen.sees("me-asked", "Can you do it?")
    screen.press("Confirm")
    screen.reads("You have confirmed {duty} on {day}.", duty="night", day=day(1))


def test_a_colleague_takes_a_duty_from_the_pool(open_ward):
    ward, screen = open_ward()
    screen.sign_in("personal", "A")
    screen.row(screen.words.day(day(6))).get_by_role("link").click()
    screen.sees("pool-offer", "Or ask them all")
    screen.press("Put it into the pool")

    screen.sign_in("personal", "C")
    screen.sees("pool-take", "{person} gives it away.", person="A")
    screen.press("I take it")
    assert ward.holder(6) == "C"

    screen.sign_in("personal", "A")
    screen.sees("pool-taken", "What became of my offers")


def test_a_swap_that_needs_approval_is_made_once_the_scheduler_allows_it(open_ward):
    ward, screen = open_ward(service={"swaps": "approve"})
    screen.sign_in("personal", "A")
    screen.row(screen.words.day(day(6))).get_by_role("link").click()
    screen.field("The duty that you take in return").select_option(f"{day(8)} night|C")
    screen.press("Offer the trade")

    screen.sign_in("personal", "C")
    screen.sees("trade-offered", "Swaps that wait for an answer")
    screen.press("Accept")
    screen.reads("It waits for the scheduler's approval.")
    assert ward.holder(6) + ward.holder(8) == "AC"

    screen.sign_in("scheduler")
    screen.sees("trade-approve", "Waiting for the scheduler")
    screen.press("Allow")
    assert ward.holder(6) + ward.holder(8) == "CA"
