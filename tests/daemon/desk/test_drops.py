"""Files from the inbox: each once, whatever goes wrong."""

import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime

import pytest
from sqlalchemy.exc import DBAPIError

from daemon.desk import Desk, applying, history, views
from daemon.desk.applying import Drop
from daemon.solver import InProcess, SolverLost
from planner.periods import Period
from tests.ward import day, event


def drop(claim, *events, **more):
    return Drop("sick.json", json.dumps(events).encode(), claim, **more)


def test_waiting_absences_are_repaired_together_and_a_bad_file_spoils_none(new_ward):
    ward = new_ward("ABCDE").publish()
    receipts = applying.apply_drops(
        ward.desk,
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
    assert "sick" not in repr([history.history(ward.desk), ward.outbox()])


def test_a_claim_that_is_stored_just_returns_its_receipt(ward):
    drops = [drop("1", event("swap", "B", on=6, partner="D")), drop("2", event("swap", "D", on=6, partner="B"))]
    drops += [drop("3", event("nonsense")), Drop("wishes.csv", b"date,A\n2027-03-20,1\n", "4")]
    first = applying.apply_drops(ward.desk, drops)
    stored = ward.desk.version(), len(ward.outbox())
    assert applying.apply_drops(ward.desk, drops) == first
    assert (ward.desk.version(), len(ward.outbox())) == stored


def test_today_means_the_day_of_the_claim(ward):
    claimed = datetime(2027, 3, 4, 23, 59, tzinfo=UTC)
    applying.apply_drops(ward.at("2027-03-05T09:00").desk, [drop("1", event("absence", "B"), claimed_at=claimed)])
    assert views.away(ward.desk, Period(day(1), day(14)))[0].first == day(4)


def test_a_failed_write_leaves_nothing_behind_and_the_file_can_be_tried_again(ward):
    def run(statement):
        with closing(sqlite3.connect(ward.desk.database.path)) as connection:
            connection.execute(statement)

    run("CREATE TRIGGER fails BEFORE INSERT ON outbox BEGIN SELECT RAISE(ABORT, 'no room'); END")
    version, call = ward.desk.version(), drop("1", event("illness", "B", first=6, last=6))
    with pytest.raises(DBAPIError):
        applying.apply_drops(ward.desk, [call])
    assert (ward.desk.version(), applying.stored_receipt(ward.desk, "1"), ward.holder(6)) == (version, None, "B")
    run("DROP TRIGGER fails")
    assert applying.apply_drops(ward.desk, [call])[0].version == version + 1


def test_out_is_made_good(ward):
    roster, lists = ward.out(), ward.out("substitutes.csv")
    (ward.folder / "out/roster.csv").write_text("scribbled on")
    (ward.folder / "out/substitutes.csv").unlink()
    ward.desk.refresh_out()
    assert (ward.out(), ward.out("substitutes.csv")) == (roster, lists)


def test_a_sick_call_is_repaired_when_the_solver_dies(new_ward):
    class Dying(InProcess):
        def repair(self, job):
            raise SolverLost

    ward = new_ward(desk={"solver": Dying()}).publish()
    ward.tell("illness", "B", first=6, last=6)
    assert ward.holder(6) == "D"
    applying.undo(ward.desk)
    assert ward.holder(6) == "B"


def test_two_desks_racing_lose_nothing(new_ward):
    ward = new_ward("ABCDEF").publish()

    def call(number):
        with Desk(ward.folder, clock=ward.clock) as desk:
            told = event("absence", "ABCD"[(number - 1) % 4], first=number)
            return applying.apply_drops(desk, [drop(str(number), told)])[0].version

    with ThreadPoolExecutor(3) as pool:
        versions = list(pool.map(call, range(5, 11)))
    assert len(set(versions)) == 6
    assert all(ward.holder(number) not in ("", "ABCD"[(number - 1) % 4]) for number in range(5, 11))
