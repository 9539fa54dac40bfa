"""What released names must do beyond their signatures, now that facades stand for them."""

import pickle
from datetime import datetime
from unittest import mock

import pytest
import yaml
from daemon.desk import Desk, applying, history, views
from daemon.desk.entering import Clerk
from daemon.web.pages import cover

from benchmarks.service.rig import wait_for
from daemon import status
from daemon.clock import Clock
from daemon.queries import status as moved
from daemon.web import serve
from replanner.events import Event
from tests.ward import day


@pytest.fixture
def desk(ward):
    with Desk(ward.folder, clock=Clock(datetime(2027, 3, 1, 6))) as desk:
        yield desk


@pytest.mark.parametrize("function", [applying.apply_file, views.roster, cover.answer])
def test_a_function_can_be_sent_to_a_process_pool(function):
    assert pickle.loads(pickle.dumps(function)) is function


def test_a_receipt_and_the_history_are_plain_text(desk):
    receipt = applying.apply_events(desk, [Event("absence", "B", start=day(6))])
    texts = [receipt.text, *receipt.why, history.history(desk)[0].cause]
    assert yaml.safe_load(yaml.safe_dump(texts)) == texts


def test_an_amendment_is_changed_in_place(desk):
    entries = (books := desk.books()).amendment.entries
    Clerk(books, desk.solver).enter(Event("absence", "B", start=day(6)), books.now)
    assert list(entries) == ["auto-1"]


def test_a_constant_is_patched_where_it_now_lives_and_put_back():
    before = moved.LOW_DISK_BYTES
    with mock.patch.object(status, "LOW_DISK_BYTES", 1):
        assert moved.LOW_DISK_BYTES == 1
    assert before == moved.LOW_DISK_BYTES


def test_a_page_with_no_service_beside_it_still_follows_an_edit(desk, ward):
    with serve(desk, port=0):
        (ward.folder / "requests/leave.csv").write_text("date,B\n2027-03-06,4\n")
        assert wait_for(lambda: ward.snapshot().waiting_proposals(), step=0.1)
