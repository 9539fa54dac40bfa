"""No query, page or GET of the API changes the database: not after an edit that waits, nor when figures are missing."""

import importlib
import inspect
import pkgutil
import sqlite3
from contextlib import closing

import pytest

from daemon import queries
from daemon.api import reading
from daemon.exporting import contents
from daemon.queries import fairness
from daemon.queries.rosters.seats import duty_seats
from daemon.solving.jobs import InProcess
from daemon.usecases import importing, tokens
from daemon.usecases.edits import open_workspace, pick_up
from daemon.usecases.own import offers
from daemon.web.app import ROUTERS
from daemon.web.server import listen
from planner.domain import Assignment, Period
from replanner.record import Event
from store.database import derived
from store.reading.rosters import read_roster
from tests.daemon.api.program import Program
from tests.daemon.web.visitor import Visitor
from tests.ward import day, make_folder, roster_file

SETTINGS = {"fairness": {"counters": {"nights": {"duties": "night"}}}}
QUERIES = {"/cover": "duty=2027-03-02 night", "/files/download": "what=roster.html&date=2027-03-05"}
REFUSED = {"/workplace": 400, "/files/preview": 400}  # the ward has none, and nothing is uploaded
FIRST, ROSTER = Period(day(1), day(14)), roster_file(night="BCDABCDABCDABC")


@pytest.fixture
def ward(new_ward):
    """Three periods published and one drafted, someone ill, and a swap on offer."""
    ward = new_ward(**SETTINGS).publish("ABCD" * 10 + "AB")
    importing.import_roster(ward.workspace, "draft.csv", roster_file(43, night="CD-BCDABCDABCD"), draft=True)
    ward.tell("illness", "B")
    offers.offer(ward.workspace, Event("swap", "D", day=day(12), duty="night", partner="B"))
    [ward.request] = ward.tell("request", "A", first=20).events
    ward.issued = tokens.issue(ward.workspace, "scheduler", person="A")
    return ward


def forget_what_was_derived(ward):
    with closing(sqlite3.connect(ward.folder / "rosterd.db")) as connection, connection:
        connection.execute("DELETE FROM derived")


@pytest.fixture
def unchanged(ward):
    """Removes Di, which would make a proposal, and all that was derived. Then the database must stay as it is."""
    make_folder(ward.folder, "ABCE", **SETTINGS)
    forget_what_was_derived(ward)
    before, version = (ward.folder / "rosterd.db").read_bytes(), ward.snapshot().version
    yield
    assert (ward.folder / "rosterd.db").read_bytes() == before
    pick_up(ward.workspace)
    assert ward.snapshot().version == version + 1


def every_query():
    modules = [
        importlib.import_module(found.name) for found in pkgutil.walk_packages(queries.__path__, "daemon.queries.")
    ]
    for module in (*modules, contents):
        for name, function in inspect.getmembers(module, inspect.isfunction):
            own = function.__module__ == module.__name__ and not name.startswith("_")
            if own and "snapshot" in inspect.signature(function).parameters:
                yield function


def test_every_query_leaves_the_database_as_it_was(ward, unchanged):
    snapshot = ward.snapshot()
    arguments = {
        "snapshot": snapshot,
        "solver": InProcess(),
        "view": contents.current_view(snapshot),
        "read": read_roster("r.csv", ROSTER, snapshot.inputs),
        "secret": ward.issued.secret,
        **dict.fromkeys(("period", "span", "days", "month"), FIRST),
        **dict.fromkeys(("day", "first"), day(5)),
        **{"name": "r.csv", "data": ROSTER, "duty": "night", "person": "A", "seconds": 5},
        **{"key": "1-0", "claim": "none", "ids": ["auto-1"], "files": [("r.csv", ROSTER)]},
        **{"last": day(14), "kind": "week", "periods": snapshot.periods(FIRST)},
        "found": queries.substitutes.lists(snapshot),
        **{"start": snapshot.department.moment(day(5)), "end": snapshot.department.moment(day(6)), "year": 2027},
        "event": ward.request,
        **{"seats": duty_seats(queries.rosters.roster(snapshot)), "moment": snapshot.now},
    }
    found = list(every_query())
    for query in found:
        parameters = inspect.signature(query).parameters
        given = {name: arguments[name] for name in parameters if name in arguments}
        if "duty" in parameters and parameters["duty"].annotation is not str:
            given["duty"] = Assignment(day(5), "night", "A")
        if "draft" in parameters and parameters["draft"].annotation is not bool:
            given["draft"] = snapshot.periods(published=False)[0]
        query(**given)
    assert len(found) > 30


def test_every_page_leaves_the_database_as_it_was(ward, unchanged):
    paths = [route.path for router in ROUTERS for route in router.routes if "GET" in route.methods]
    with listen(ward.workspace, port=0) as server:
        visitor = Visitor(server.url, ward.issued)
        with closing(visitor.client):
            feed = visitor.open("/me").feed_address
            for path in paths:
                query = QUERIES.get(path, "date=2027-03-05&duty=night&person=A&why=1")
                status = REFUSED.get(path, 200)
                assert visitor.open(feed if "{" in path else f"{path}?{query}").status == status, path
    assert len(paths) > 15


def test_every_get_of_the_api_leaves_the_database_as_it_was(ward, unchanged):
    with listen(ward.workspace, port=0) as server, Program(server.url, ward.issued) as client:
        statuses = [client.get(route.path).status_code for route in reading.router.routes]
    assert statuses == [200] * 6


def test_a_snapshot_cannot_be_written_through(ward):
    with pytest.raises(RuntimeError, match="reader"):
        derived.put(ward.snapshot().database, [("gaps", day(1), "", b"")])


def test_a_snapshot_stays_at_its_version(ward):
    snapshot = ward.snapshot()
    ward.tell("absence", "C", first=11)
    assert ward.holder(11) != "C"
    assert (day(11), "night", "C") in snapshot.roster(FIRST).assignments
    assert [record.event.person for record in snapshot.events(FIRST)] == ["B"]
    assert not snapshot.seat_changes(Period(day(11), day(11)))


def test_a_snapshot_has_the_edit_that_another_process_stored(ward):
    make_folder(ward.folder, "ABCDE", **SETTINGS)
    assert "E" not in ward.snapshot().department.person
    with open_workspace(ward.folder, clock=ward.clock):
        assert "E" in ward.snapshot().department.person


def test_what_a_reader_worked_out_is_stored_by_the_next_writer(ward):
    forget_what_was_derived(ward)
    fairness.fairness(ward.snapshot())
    assert derived.fingerprints(ward.workspace.database, "statement") == {}
    ward.workspace.catch_up()
    assert day(29) in derived.fingerprints(ward.workspace.database, "statement")
