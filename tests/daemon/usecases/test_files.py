"""Files from the inbox: each once, whatever goes wrong."""

import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime

import pytest
from sqlalchemy.exc import DBAPIError

from daemon.queries import history, rosters
from daemon.queries.history import stored_receipt
from daemon.solving.jobs import InProcess, SolverLost
from daemon.usecases import files
from daemon.usecases.edits import open_workspace
from daemon.usecases.events import undo
from daemon.usecases.files import InboxFile
from planner.domain import Period
from tests.ward import day, event


def drop(claim, *events, **more):
    return InboxFile("sick.json", json.dumps(events).encode(), claim, **more)


def test_waiting_absences_are_repaired_together_and_a_bad_file_spoils_none(new_ward):
    ward = new_ward("ABCDE").publish()
    receipts = files.apply_files(
        ward.workspace,
        [
            drop("1", event("illness", "B", first=6, last=6, id="x")),
            drop("2", event("illness", "Nobody")),
            drop("3", event("absence", "A", first=9), event("absence", "C", first=3, id="x")),
            drop("4", event("illness", "D", first=6, last=6)),
            drop("5", event("illness", "D", first=6, last=6)),
        ],
    )
    assert [receipt.status for receipt in receipts] == ["applied", "rejected", "rejected", "applied", "unchanged"]
    assert receipts[0].version == receipts[3].version
    assert ward.line() == "ABCDAECDABCDAB"
    assert "sick" not in repr([history.history(ward.snapshot()), ward.outbox()])


def test_a_claim_that_is_stored_just_returns_its_receipt(ward):
    drops = [drop("1", event("swap", "B", on=6, partner="D")), drop("2", event("swap", "D", on=6, partner="B"))]
    drops += [drop("3", event("nonsense")), InboxFile("wishes.csv", b"date,A\n2027-03-20,1\n", "4")]
    first = files.apply_files(ward.workspace, drops)
    stored = ward.snapshot().version, len(ward.outbox())
    assert files.apply_files(ward.workspace, drops) == first
    assert (ward.snapshot().version, len(ward.outbox())) == stored


def test_today_means_the_day_of_the_claim(ward):
    claimed = datetime(2027, 3, 4, 23, 59, tzinfo=UTC)
    files.apply_files(ward.at("2027-03-05T09:00").workspace, [drop("1", event("absence", "B"), claimed_at=claimed)])
    assert rosters.away(ward.snapshot(), Period(day(1), day(14)))[0].first == day(4)


def test_a_failed_write_leaves_nothing_behind_and_the_file_can_be_tried_again(ward):
    def run(statement):
        with closing(sqlite3.connect(ward.workspace.database.path)) as connection:
            connection.execute(statement)

    run("CREATE TRIGGER fails BEFORE INSERT ON outbox BEGIN SELECT RAISE(ABORT, 'no room'); END")
    version, call = ward.snapshot().version, drop("1", event("illness", "B", first=6, last=6))
    with pytest.raises(DBAPIError):
        files.apply_files(ward.workspace, [call])
    assert (ward.snapshot().version, stored_receipt(ward.snapshot(), "1"), ward.holder(6)) == (version, None, "B")
    run("DROP TRIGGER fails")
    assert files.apply_files(ward.workspace, [call])[0].version == version + 1


def test_out_is_made_good(ward):
    roster, lists = ward.out(), ward.out("substitutes.csv")
    (ward.folder / "out/roster.csv").write_text("scribbled on")
    (ward.folder / "out/substitutes.csv").unlink()
    ward.workspace.catch_up()
    assert (ward.out(), ward.out("substitutes.csv")) == (roster, lists)


def test_a_sick_call_is_repaired_when_the_solver_dies(new_ward):
    class Dying(InProcess):
        def repair(self, job):
            raise SolverLost

    ward = new_ward(workspace={"solver": Dying()}).publish()
    ward.tell("illness", "B", first=6, last=6)
    assert ward.holder(6) == "D"
    undo(ward.workspace)
    assert ward.holder(6) == "B"


def test_two_desks_racing_lose_nothing(new_ward):
    ward = new_ward("ABCDEF").publish()

    def call(number):
        with open_workspace(ward.folder, clock=ward.clock) as workspace:
            told = event("absence", "ABCD"[(number - 1) % 4], first=number)
            return files.apply_files(workspace, [drop(str(number), told)])[0].version

    with ThreadPoolExecutor(3) as pool:
        versions = list(pool.map(call, range(5, 11)))
    assert len(set(versions)) == 6
    assert all(ward.holder(number) not in ("", "ABCD"[(number - 1) % 4]) for number in range(5, 11))
