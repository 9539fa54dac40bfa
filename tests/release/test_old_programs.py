"""Programs written against the Python names of release 2d566db still get their results. Never update their imports."""

import json
import threading
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from daemon.desk import (
    Desk,
    applying,
    checking,
    fairness,
    history,
    importing,
    offers,
    planning,
    publishing,
    receipts,
    substitutes,
    views,
)
from daemon.desk.books import Books
from daemon.desk.entering import Clerk
from daemon.desk.results import Receipt
from daemon.solver import InProcess, RepairJob
from daemon.web.site import Site
from daemon.web.visit import Visit
from fastapi import Request
from fastapi.testclient import TestClient
from planner.facts import Absence, Facts
from planner.periods import Period
from planner.refusal import Fault, Refusal
from planner.results import Slot
from planner.roster import Assignment, Roster
from planner.scoring import score
from planner.situation import Situation
from replanner.swaps import swapped
from starlette.datastructures import QueryParams
from store.reading.dates import typed_day
from store.reading.drops import read_drop
from store.reading.files import read_sheets
from store.reading.names import find_person

from daemon import access, backups
from daemon.clock import Clock
from daemon.web.app import build
from planner.search import plan
from replanner.events import Event
from replanner.repair import repair
from replanner.results import Change
from replanner.substitutes import substitute_lists, verdicts
from store import inputs
from store.database import entries, versions
from store.database.versions import Amendment
from store.reading.events import event_from
from store.reading.rosters import read_roster
from store.reading.text import decode

SETTINGS = {
    "name": "Ward",
    "first_day": "2027-03-01",
    "rhythm": "1 week",
    "duties": {"night": {"time": "20:00-08:00"}},
    "rules": {"apart": {"kind": "pattern", "level": "never", "forbid": [["any", "any"]]}},
    "service": {"repair_seconds": 60},
}
FILES = {
    "rosterd.yaml": json.dumps(SETTINGS).encode(),
    "people.csv": b"id,name\nA,Ada Example\nB,Ben Sample\nC,Cy Model\nD,Di Pattern\n",
}


def day(number):
    return date(2027, 3, number)


WEEK = Period(day(1), day(7))
ROSTER = "".join(["date,duty,person\n", *(f"{day(n)},night,{p}\n" for n, p in enumerate("ABCABCA", 1))]).encode()
ILLNESS = Event("illness", "B", day(5), day(5), id="call")  # only D can stand in
TO_D = Change(day(5), "night", "B", "D")


@pytest.fixture
def desk(tmp_path):
    for name, data in FILES.items():
        (tmp_path / name).write_bytes(data)
    with Desk(tmp_path, clock=Clock(datetime(2027, 3, 1, 6)), after_commit=backups.after_commit) as desk:
        importing.import_roster(desk, "roster.csv", ROSTER)
        yield desk


def nights(desk):
    return "".join(person for _, _, person in sorted(views.roster(desk, WEEK).roster.assignments))


def test_planning_and_publishing(desk):
    period = planning.next_period(desk)
    planned = planning.plan(desk, seconds=60, seed=1, author="me")
    assert (planned.report.period, planned.report.score.clean) == (Period(day(8), day(14)), True)
    assert views.roster(desk, period, draft=True).roster == planned.report.roster
    published = publishing.publish(desk, version=planned.version)
    assert published.version == desk.version() == planned.version + 1
    assert [(state.period, state.published) for state in views.periods(desk)] == [(WEEK, True), (period, True)]
    assert planned.text and published.text


def test_events_are_applied_cancelled_and_undone(desk):
    heard = []
    desk.listeners.append(lambda: heard.append(desk.version()))
    assert applying.apply_events(desk, [ILLNESS], dry_run=True).status == "rehearsed"
    receipt = applying.apply_events(desk, [ILLNESS], author="me")
    assert (receipt.status, receipt.changes, receipt.events, heard) == ("applied", (TO_D,), ("call",), [3])
    assert "Di Pattern" in receipt.text and "Di Pattern" in receipt.why[0]
    assert receipts.from_json(receipts.to_json(receipt)) == receipt
    applying.apply_file(desk, "cancel.json", b'{"type": "cancel", "event": "call"}')
    assert nights(desk) == "ABCABCA"
    applying.apply_events(desk, [ILLNESS])
    assert applying.undo(desk).changes == (Change(day(5), "night", "D", "B"),)
    assert [version.kind for version in history.history(desk, limit=2)] == ["undo", "events"]


def test_a_claimed_file_is_applied_once_and_a_bad_one_is_refused(desk):
    drops = [applying.Drop("call.txt", b"B is sick from 5 March to 5 March", "one"), applying.Drop("bad", b"{", "two")]
    good, bad = applying.apply_drops(desk, drops)
    assert (good.changes, bad.status) == ((TO_D,), "rejected")
    assert (
        applying.apply_drops(desk, drops) == [good, bad] == [applying.stored_receipt(desk, c) for c in ("one", "two")]
    )
    with pytest.raises(Refusal) as refused:
        applying.apply_events(desk, [Event("cancel", event="unheard-of", place="here")])
    (fault,) = refused.value.faults
    assert fault == Fault("here", fault.message) and "unheard-of" in fault.message
    assert Receipt("unchanged", "As it was.").text == "As it was."


def test_reading_the_inputs_picks_up_an_edit_and_its_proposal_can_be_approved(desk):
    (desk.folder / "wishes.csv").write_text("person,date,wish\nB,2027-03-05,away\n")
    assert desk.has_new_edit()
    assert [request.person for request in desk.inputs().department.requests[day(5)]] == ["B"]
    (proposal,) = views.proposals(desk)
    assert TO_D in proposal.changes and nights(desk) == "ABCABCA"
    applying.apply_events(desk, [Event("approve", proposal=proposal.id)])
    assert (nights(desk)[4], views.attention(desk).proposals) == ("D", ())


def test_views(desk):
    assert substitutes.lists(desk, Period(day(5), day(5)))[0].people == ("D",)
    assert substitutes.verdicts(desk, day(5), "night", "A")[0].rules == ("apart",)
    applying.apply_events(desk, [ILLNESS])
    assert views.roster(desk).changed == {Assignment(day(5), "night", "D"): "B"}
    assert [(away.event, away.person) for away in views.away(desk, WEEK)] == [("call", "B")]
    assert {one.person: one.total for one in fairness.hours(desk, WEEK)} == {"A": 36, "B": 12, "C": 24, "D": 12}
    assert {one.person: one.count for one in fairness.fairness(desk).standings} == {"A": 3, "B": 1, "C": 2, "D": 1}
    assert views.report(desk, WEEK).score.clean and "apart" in checking.check_input(desk).rules


def test_an_offer_is_made_and_accepted(desk):
    offer = offers.offer(desk, Event("swap", "B", day=day(5), duty="night", partner="D"))
    assert offers.waiting(desk, "D") == (offer,)
    assert offers.accept(desk, offer.id, "D").changes == (TO_D,)


def test_a_clerk_enters_an_event_in_the_books(desk):
    with desk.changing() as books:
        clerk = Clerk(books, desk.solver)
        event_id, sentence = clerk.enter(ILLNESS, books.now)
        clerk.settle()
        assert (event_id, "Ben Sample" in sentence) == ("call", True)
        assert isinstance(books, Books) and isinstance(books.amendment, Amendment) and books.amendment.is_version
        assert books.net_changes(published=True) == [TO_D]
        assert books.holds(Assignment(day(5), "night", "D")) and nights(desk) == "ABCABCA"
        desk.commit(books, "events", "me", "My own cause")
    latest = history.history(desk)[0]
    assert (nights(desk), latest.cause, latest.changes) == ("ABCADCA", "My own cause", (TO_D,))
    assert desk.books().entry("call") == entries.with_ids(desk.database, ["call"])[0]


def test_an_amendment_is_made_rolled_back_and_saved_by_hand(desk):
    stored = desk.books()
    books = Books(stored.archive, stored.inputs, stored.edition, stored.now)
    old, untouched = books.roster(WEEK), books.amendment.checkpoint()
    new = Roster(old.assignments ^ {Assignment(day(5), "night", person) for person in "BD"})
    assert books.change_roster(WEEK, new) == [TO_D]
    books.amendment = untouched
    assert books.roster(WEEK) == old
    books.change_roster(WEEK, new)
    with desk.lock.held():
        versions.save(desk.database, books.amendment, "events", "me", "By hand")
    assert (nights(desk), versions.latest(desk.database)) == ("ABCADCA", stored.version + 1)


def test_the_application_and_a_visit(desk):
    token, secret = access.issue(desk, "secretary", label="Front desk")
    app = build(Site(desk, "", threading.Event()))
    with TestClient(app) as client:
        assert client.get("/").status_code == 401
        assert "Ada Example" in client.get(access.link("", secret)).text
    request = Request({"type": "http", "app": app, "path": "/", "headers": [], "query_string": b""})
    visit = Visit(request, token, secret, QueryParams("person=Ben&date=5 March&duty=night"))
    assert (visit.person(), visit.slot(), visit.today) == ("B", Slot(day(5), "night"), day(1))
    assert (visit.is_office, visit.is_scheduler, visit.is_published(day(8))) == (True, False, False)
    assert visit.apply(visit.event("absence", {"person": "B", "from": visit.day()})).changes == (TO_D,)
    assert history.history(desk)[0].author == "Front desk"
    assert b"Hello" in visit.page("problem", title="Hello", lines=()).body


def test_the_readers():
    loaded = inputs.load(FILES)
    told = Event("illness", "B", day(5), day(6))
    assert read_drop("call.txt", b"Ben Sample is sick from 5 March to 6 March", loaded, day(1)) == [told]
    assert event_from({"type": "sick", "person": "Ben", "from": "5.3.2027", "to": "6.3.2027"}, loaded, day(1)) == told
    assert read_drop("grid.csv", b"date,A\n2027-03-09,3\n", loaded, day(1)).requests[day(9)][0].kind == "avoid"
    assert read_roster("roster.csv", ROSTER, loaded).span == WEEK
    assert list(read_sheets("x.csv", b"a;b\n1;2\n", loaded.reading)[0].rows[1]) == ["1", "2"]
    assert (typed_day("tomorrow", loaded.reading, day(1)), find_person("model", loaded.department)) == (day(2), "C")
    assert [decode("x.csv", "Müster".encode(page)) for page in ("cp1252", "mac_roman", "utf-16")] == ["Müster"] * 3


def test_the_engine_with_no_folder():
    loaded, now = inputs.load(FILES), datetime(2027, 3, 1, tzinfo=UTC)
    empty = Situation(loaded.department, (WEEK,))
    assert len(score(empty).open) == 7
    assert score(replace(empty, roster=plan(empty, seconds=60, seed=1).roster)).clean
    held = replace(empty, roster=read_roster("roster.csv", ROSTER, loaded).roster)
    assert substitute_lists(held)[Slot(day(5), "night")] == ("D",)
    assert [verdict.person for verdict in verdicts(held, Slot(day(5), "night")) if not verdict.rules] == ["D"]
    ill = replace(held, facts=Facts((Absence("B", now.replace(day=5), now.replace(day=6)),)))
    repaired = repair(ill, now, seconds=60)
    assert (repaired.changes, repaired.proven) == ((TO_D,), True)
    assert InProcess().repair(RepairJob(ill, now, 60)).roster == repaired.roster
    assert swapped(held, Event("swap", "B", day=day(5), duty="night", partner="D"), now) == repaired.roster
