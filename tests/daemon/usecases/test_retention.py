"""Erasing old absences. The nights of 1 to 28 March 2027 are published, and details are kept for 90 days."""

import gzip
import json
import os
import random
import re
import sqlite3
import zipfile
import zlib
from contextlib import closing, suppress
from datetime import date, datetime, timedelta

import pytest

from daemon.queries import fairness, history, leave
from daemon.queries.time_accounts.balances import time_accounts
from daemon.service.inbox import InboxProcessor
from daemon.service.nightly import NightlyJob
from daemon.state import claims, ledger
from daemon.usecases import backups, events, files
from daemon.usecases.edits import open_workspace
from daemon.usecases.retention import erasing
from daemon.usecases.retention.erasing import erase_what_is_old
from planner.domain import Period, Refusal, month_of
from replanner.leave.quotas import Quotas
from replanner.record import as_judged
from store.database import job_runs, journal, retention
from store.database.tables import JobRunRow
from tests.ward import NIGHT, day, event, make_folder

NOTE = "xylophonitis"
MARCH = Period(day(1), day(28))
SERVICE = {"retention_days": 90, "auto_plan": False, "backups_kept": 1}
SETTINGS = {
    "service": SERVICE,
    "time_accounts": {"week": 38.47, "illness": 80},
    "leave": {"kinds": {"annual": {"days_a_year": 30}, "study": {"days_a_year": 5}}},
}


@pytest.fixture
def department(new_ward):
    return lambda **settings: new_ward(**SETTINGS | settings).publish().publish("CDABCDABCDABCD", 15)


def live_until(ward, last="2027-07-15"):
    """As if the nightly job had run all the while."""
    first = ward.snapshot().now
    with ward.workspace.database.writing() as session:
        for at in (first + timedelta(days=n) for n in range((date.fromisoformat(last) - first.date()).days)):
            session.merge(JobRunRow(job="backup", day=at.date(), at=at))
    return ward.at(f"{last}T03:30")


def erase(ward, on="2027-07-15"):
    return erase_what_is_old(live_until(ward, on).workspace)


def drop(ward, name, *told):
    (inbox := ward.folder / "inbox").joinpath(name).write_text(json.dumps(told))
    claims.Claim.make(inbox, name, ward.snapshot().now)
    InboxProcessor(ward.workspace).settle_claims()


def sql(ward, statement):
    with closing(sqlite3.connect(ward.workspace.database.path)) as connection, connection:
        return connection.execute(statement).fetchall()


def stored_text(ward):
    """Every value in the database, unpacked."""

    def plain(value):
        with suppress(TypeError, zlib.error):
            return zlib.decompress(value).decode()
        return str(value)

    tables = [name for (name,) in sql(ward, "SELECT name FROM sqlite_master WHERE type = 'table' AND name != 'file'")]
    return " ".join(plain(value) for table in tables for row in sql(ward, f'SELECT * FROM "{table}"') for value in row)


def holders_of_the_note(ward):
    """The folders that have it in the name or the bytes of a file, packed or not."""

    def content(path):
        if path.suffix == ".zip":
            with zipfile.ZipFile(path) as archive:
                return b"".join(map(archive.read, archive.namelist()))
        return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()

    files = (path for path in ward.folder.rglob("*") if path.is_file())
    return {
        path.relative_to(ward.folder).parts[0] for path in files if NOTE in path.name or NOTE.encode() in content(path)
    }


def restart(ward):
    """With nothing cached."""
    sql(ward, "DELETE FROM derived")
    ward.workspace.close()
    ward.workspace = open_workspace(ward.folder, clock=ward.clock)
    ward.workspace.catch_up()
    return ward


def restore(ward, backup, **options):
    ward.workspace.close()
    backups.restore(ward.folder, backup, **options)
    return restart(ward)


def figures(ward):
    snapshot = ward.snapshot()
    accounts = time_accounts(snapshot, month_of(day(1)))
    upcoming = as_judged(snapshot, snapshot.next_period(upcoming=True))
    return {
        "out": [ward.out(f"{name}.csv") for name in ("roster", "stretches", "substitutes")],
        "hours": fairness.hours(snapshot, month_of(day(1))),
        "accounts": (accounts.accounts, accounts.changes, time_accounts(snapshot, month_of(day(40))).accounts),
        "ledger": [ledger.statement(snapshot, one) for one in snapshot.periods(published=True)],
        "balances": (ward.balances(), upcoming.balances),
        "next plan": (upcoming.facts, upcoming.roster),
        "paybacks": [as_judged(snapshot, one.period).facts.call_ins for one in snapshot.periods()],
        "leave": [[one for one in line.allowances if one.kind] for line in leave.overview(snapshot, 2027)],
        "left": [Quotas.of(snapshot, one.id, MARCH).left("annual", 2027) for one in snapshot.department.people],
    }


def random_month(ward, chance):
    ids = []
    for n, today in enumerate(sorted(chance.choices(range(1, 27), k=12))):
        ward.at(f"{day(today)}T{10 + n}:00")
        person, first = chance.choice("ABCD"), max(1, today + chance.randint(-2, 3))
        start = chance.choice([first, first, f"{day(first)}T{chance.choice(['02', '12', '22'])}:00"])
        dates, kind = {"first": start, "last": first + chance.randint(0, 4)}, chance.choice(["annual", "study"])
        earlier = {"event": chance.choice(ids or ["none"])}
        answer = event(chance.choice(["grant", "refuse"]), event=f"{n}a")
        told = chance.choice([
            *[[event("illness", person, **dates)]] * 3,
            *[[event("illness", person, first=start), event("return", person, first=dates["last"] + 1)]] * 2,
            *[[event("absence", person, leave_kind=kind, **dates)]] * 2,
            [event("absence", person, **dates)],
            [event("request", person, leave_kind=kind, **dates), answer],
            [event("return", person, first=today)],
            [event("amend", last=dates["last"], **earlier)],
            [event("amend", leave_kind=kind, **earlier)],
            [event("cancel", **earlier)],
        ])  # fmt: skip
        for one, letter in zip(told, "ab", strict=False):
            with suppress(Refusal):
                ids += ward.send(one | {"id": f"{n}{letter}", "note": NOTE}).events
    for one in ward.snapshot().open_ended():  # nothing is left to run or to wait
        ward.tell("return", one.event.person, first=31)
    for one in leave.waiting(ward.snapshot()):
        ward.tell("refuse", event=one.event)


@pytest.mark.parametrize("seed", range(int(os.environ.get("ROSTERD_RETENTION_SEEDS", "4"))))
def test_no_figure_changes(department, new_ward, seed):
    """Set ROSTERD_RETENTION_SEEDS for a longer run."""
    chance = random.Random(seed)
    grid = {"requests/march.csv": "date,A,B\n2027-03-09,away,\n2027-03-10,away,away\n"}
    reserve = {"time": "20:00-08:00", "backs_up": "night", "payback": True, "refill": False}
    settings = {"tables": grid, "time_accounts": {"week": 38.47, "illness": [80, 100][seed % 2]}}
    if seed % 4 < 2:
        ward = department(**settings)
    else:
        ward = new_ward(**SETTINGS | settings, rules={}, duties=NIGHT | {"reserve": reserve})
        ward.publish("ABCDABCDABCDAB", reserve="CDABCDABCDABCD").publish("CDABCDABCDABCD", 15, reserve="ABCDABCDABCDAB")
    random_month(ward, chance)
    before = figures(restart(live_until(ward, "2027-06-14")))
    backup = backups.backup(ward.workspace).path
    for on in ("2027-06-14", "2027-07-15"):  # half of the month, and then the rest
        erase(ward, on)
        assert figures(restart(ward)) == before
    assert sql(ward, "SELECT id FROM event WHERE type = 'illness' AND doubted = '' OR kind != ''") == []
    assert figures(restore(ward, backup)) == before


def test_an_edit_has_the_same_effect_with_and_without_erasure(department):
    wards = department(), department()
    counters = {"counters": {"duties": {}, "weekends": {"days": "weekend"}}}
    for ward in wards:
        random_month(ward, random.Random(7))
        live_until(ward)
    erase(wards[0])
    for ward in wards:
        people = {"people.csv": "id,name,formerly\nZ,Ada Example,A\nB,Ben,\nC,Cy,\nD,Di,\n"}
        duties = {"late": {"time": "20:00-08:00", "formerly": "night"}}
        edited = {"fairness": counters, "duties": duties, "time_accounts": {"week": 40, "leave": 50}}
        make_folder(ward.folder, tables=people, **SETTINGS | edited)
        restart(ward)
    assert ("Z", "weekends") in wards[0].balances()
    assert figures(wards[0]) == figures(wards[1])


def test_the_note_is_gone_from_the_live_data_and_then_from_the_backups(department):
    ward = department()
    drop(ward, f"{NOTE}.json", event("illness", "B", first=2, id="one", note=NOTE * 30))
    drop(ward, f"bad {NOTE}.json", event("illness", "Nobody", note=NOTE))
    ward.tell("confirm", ward.holder(2), on=2, note=NOTE)
    events.extend_absences(ward.at("2027-03-03T03:30").workspace)
    drop(ward, "back.json", event("return", "B", first=5, note=NOTE))
    ward.tell("request", "C", first=20, last=21, leave_kind="parental", id="two", note=NOTE)
    ward.tell("refuse", event="two", note=NOTE)
    telling = ["illness", "return", "is back", "extension", "parental", NOTE]
    assert all(word in stored_text(ward) for word in telling)
    assert holders_of_the_note(ward) == {"rosterd.db", "inbox", "backups"}

    NightlyJob(live_until(ward).workspace).run_if_due()
    assert [word for word in telling if word in stored_text(ward)] == []
    assert sql(ward, "SELECT DISTINCT lost_to FROM change") == [("",)]
    assert sql(ward, "PRAGMA freelist_count") == [(0,)]
    assert holders_of_the_note(ward) == {"backups"}
    run = next(one for one in job_runs.last_night(ward.workspace.database, date(2027, 7, 15)) if one.job == "retention")
    assert run.detail.startswith("events: 5, other rows: ") and run.detail.endswith(", files: 6")

    NightlyJob(live_until(ward, "2027-07-16").workspace).run_if_due()
    assert holders_of_the_note(ward) == set()


def test_an_erased_illness_is_stored_and_shown_as_erased_leave_is(department):
    ill, away = department(time_accounts={"week": 40}), department(time_accounts={"week": 40})
    ill.tell("illness", "A", first=30, id="one", note=NOTE)
    ill.tell("return", "A", first=33, id="two")
    away.tell("absence", "A", first=30, last=35, leave_kind="study", id="one")
    away.tell("amend", event="one", last=32, id="two", note=NOTE)
    for ward in (ill, away):
        erase(ward.publish("BCDBCDBCDBCDBC", 29))
    for table in ("event", "version", "change", "outbox", "claim", "proposal"):
        rows = [re.sub(r"0[36]:\d\d:[\d.]+", "", str(sql(ward, f"SELECT * FROM {table}"))) for ward in (ill, away)]
        assert rows[0] == rows[1]
    assert [one.text for version in ill.history() for one in version.events] == [
        "An entry about an absence, whose details are erased",
        "Ada Example (A) is away from 2027-03-30 to 2027-04-01",
    ]
    lines = [time_accounts(ward.snapshot(), month_of(day(1)), person="A").lines for ward in (ill, away)]
    assert lines[0] == lines[1]
    assert [(line.kind, line.counted) for line in lines[0] if line.is_credit] == [("absence", 16)]
    assert sql(away, "SELECT person, first, kind, amount FROM kept_total") == [("A", "2027-01-01", "study", 3)]


def test_what_is_recent_running_or_waited_for_is_untouched(department):
    ward = department(service=SERVICE | {"repairs": "propose"})
    ward.tell("illness", "B", first=2, last=2, id="proposed", note=NOTE)
    live_until(ward, "2027-03-29").send(
        event("illness", "A", first=29, id="running", note=NOTE),
        event("illness", "B", first=30, last=47, id="recent", note=NOTE),
        event("illness", "C", first=30, last=45, id="old", note=NOTE),
        event("request", "D", first=31, last=32, id="asked", note=NOTE),
        event("absence", "D", first=32, last=33, id="beside", note=NOTE),
    )
    live_until(ward, "2027-05-01").tell("illness", "D", first=38, last=38, id="told-late", note=NOTE)
    assert erase(ward).endswith("waiting for an answer: 3")
    assert sql(ward, f"SELECT id FROM event WHERE told NOT LIKE '%{NOTE}%'") == [("old",)]


def test_an_absence_whose_dates_are_questioned_waits_for_its_amend(department):
    ward = department()
    ward.send(event("illness", "B", first=2, id="one"), event("return", "B", first=3, id="two"))
    ward.at("2027-03-12T12:00").send(event("cancel", event="two"), event("return", "B", first=12))
    assert erase(ward).endswith("waiting for an answer: 1")
    ward.tell("amend", event="one", first=2)
    assert erase(ward, "2027-10-15").startswith("events: 5")


def test_a_proposal_that_was_answered_loses_its_cause(department):
    ward = department(service=SERVICE | {"repairs": "propose"})
    ward.tell("approve", proposal=ward.tell("illness", "B", first=2, last=2, id="one").proposal)
    erase(ward)
    assert [one.cause for one in ward.snapshot().history.proposals_named("one")] == [
        "A change whose details are erased"
    ]


def test_it_is_off_until_set(department):
    ward = department(service={})
    drop(ward, "ill.json", event("illness", "B", first=2, last=2, note=NOTE))
    assert erase(ward) == "switched off"
    assert holders_of_the_note(ward) == {"rosterd.db", "inbox", "backups"}


def test_too_short_a_time_is_refused(new_ward):
    with pytest.raises(Refusal, match=r"retention_days.*at least 90 days.*leave the key out"):
        new_ward(service={"retention_days": 24})


def test_nothing_is_erased_while_an_edit_is_refused(department):
    ward = department(workspace={"tolerant": True})
    ward.tell("illness", "B", first=2, last=2, note=NOTE)
    make_folder(ward.folder, **SETTINGS | {"service": {"retention_days": "ten years"}})
    assert erase(ward).startswith("held")
    assert NOTE in stored_text(ward)


def test_a_leap_of_the_clock_erases_nothing_until_someone_publishes_by_hand(department):
    ward = department()
    drop(ward, "ill.json", event("illness", "B", first=2, last=2, note=NOTE))
    live_until(ward, "2027-04-01")
    for night in ("2031-04-01", "2031-04-02"):
        NightlyJob(ward.at(f"{night}T03:30").workspace).run_if_due()
    assert holders_of_the_note(ward) == {"rosterd.db", "inbox", "backups"}
    assert erase(ward, "2031-04-02").endswith("days not counted: 1461")
    erase(ward.publish(first=29), "2031-04-03")
    assert holders_of_the_note(ward) == {"backups"}


def test_after_downtime_erasing_goes_on_by_the_days_that_were_seen(department):
    ward = department()
    ward.tell("illness", "B", first=2, last=2, note=NOTE)
    live_until(ward, "2027-04-01").at("2027-06-01T03:30")
    assert erase(ward, "2027-07-25").startswith("events: 0")
    assert erase(ward, "2027-08-05").startswith("events: 1")


@pytest.mark.parametrize("replay", [True, False])
def test_what_a_restore_brings_back_is_erased_again(department, replay):
    ward = department()
    drop(ward, "ill.json", event("illness", "B", first=2, note=NOTE), event("return", "B", first=4))
    before, backup = figures(live_until(ward)), backups.backup(ward.workspace).path
    erase(ward)
    assert "is back" in stored_text(restore(ward, backup, replay=replay))
    erase(ward, "2027-07-16")
    assert "is back" not in stored_text(ward)
    assert sql(ward, "SELECT DISTINCT lost_to FROM change") == [("",)]
    assert holders_of_the_note(ward) == {"backups"}
    assert figures(ward) == before


def test_the_journal_lists_erased_events_apart_so_that_an_earlier_release_keeps_its_own(department):
    ward = department()
    version = ward.tell("absence", "A", first=2, last=5, leave_kind="annual").version
    erase(ward)
    assert set(journal.rows_after(ward.workspace.database, version)["tables"]) == {"version", "erased", "kept_total"}


def test_a_crash_midway_loses_nothing_and_the_next_night_does_the_rest(department, monkeypatch):
    ward = department()
    ward.tell("absence", "A", first=2, last=5, leave_kind="annual", note=NOTE)
    ward.tell("absence", "A", first=9, last=9, leave_kind="annual", note=NOTE)
    before = figures(live_until(ward))
    sql(ward, "CREATE TRIGGER crash BEFORE UPDATE ON kept_total BEGIN SELECT RAISE(ABORT, 'crash'); END")
    monkeypatch.setattr(erasing, "CASES_AT_ONCE", 1)
    with pytest.raises(Exception, match="crash"):
        erase(ward)
    assert sql(ward, "SELECT erased FROM event") == [("{}",), ("",)]
    assert figures(restart(ward)) == before
    sql(ward, "DROP TRIGGER crash")
    assert erase(ward, "2027-07-16").startswith("events: 1")
    assert (figures(ward), holders_of_the_note(ward)) == (before, {"backups"})
    assert erase(ward, "2027-07-16") == "events: 0, other rows: 0, files: 0"


@pytest.mark.parametrize("last", [9, 10])
def test_a_list_whose_request_was_approved_can_be_sent_again_after_erasure(department, last):
    ward, head = department(), "Request ID,Name,Type,From,To,Status\nR1,C,leave,2027-03-09"
    approved = f"{head},{day(last)},approved".encode()
    for data in (f"{head},{day(9)},pending".encode(), approved):
        files.apply_file(ward.workspace, "list.csv", data)
    erase(ward)
    assert files.apply_file(ward.workspace, "list.csv", approved).status == "unchanged"


def test_an_erased_absence_is_settled_and_does_not_come_back_when_sent_again(department):
    ward = department()
    told = [
        event("illness", "B", first=2, id="ill", note=NOTE),
        event("return", "B", first=4, id="back"),
        event("request", "C", first=9, last=10, id="asked", note=NOTE),
        event("grant", event="asked", id="granted"),
        event("amend", event="granted", last=11, id="longer"),
        event("illness", "D", first=20, last=21, note=NOTE),
    ]
    ids = ward.send(*told).events
    erase(ward)
    again = ward.send(*told)
    assert (again.status, again.events) == ("unchanged", ids)
    assert ward.tell("request", "C", first=9, last=11).events == ("granted",)
    for kind, fields in [("cancel", {}), ("amend", {"last": 6})]:
        with pytest.raises(Refusal, match="event ill is old and its details are erased"):
            ward.tell(kind, event="ill", **fields)
    with pytest.raises(Refusal, match="no event to undo"):
        events.undo(ward.workspace)
    for person, first in [("A", 2), ("B", 150)]:
        with pytest.raises(Refusal, match="Use a new id"):
            ward.tell("illness", person, first=first, last=first, id="ill")
    assert history.cancellable(ward.snapshot(), list(ids)) == set()
    ward.tell("absence", "C", first=10, last=12, leave_kind="annual")
    assert Quotas.of(ward.snapshot(), "C", MARCH).left("annual", 2027) == 26  # no day counts twice


def test_links_are_not_followed_and_recent_files_stay(department, tmp_path):
    ward = department()
    drop(ward, "old.json", event("illness", "B", first=2, last=2))
    (outside := tmp_path / "outside").mkdir()
    (kept := outside / "20270301T060000.000000Z-abcdef-theirs.txt").write_text("")
    done = ward.folder / "inbox" / "done"
    (done / "20270301T060000.000000Z-abcdef-file").symlink_to(kept)
    (done / "20270301T060000.000000Z-abcdef-folder").symlink_to(outside)
    (done / "own folder").mkdir()
    for name, changed in [("put here long ago", datetime(2027, 1, 1)), ("put here lately", datetime(2027, 7, 1))]:
        (done / name).touch()
        os.utime(done / name, (changed.timestamp(),) * 2)
    drop(live_until(ward, "2027-07-01"), "new.json", event("absence", "B", first=150))
    (ward.folder / "inbox" / "rejected").symlink_to(outside)
    assert erase(ward).endswith("files: 5")
    left = sorted(path.name.rpartition("-")[2] for path in done.iterdir())
    assert left == ["new.json", "new.json.receipt.txt", "own folder", "put here lately"]
    assert kept.exists()


def test_a_claim_that_still_stands_keeps_its_row(department):
    ward = department()
    drop(ward, "old.json", event("illness", "B", first=2, last=2))
    path = next((ward.folder / "inbox" / "done").glob("*.json"))
    path.rename(ward.folder / "inbox" / f"{path.name}.claimed")
    erase(ward)
    assert sql(ward, "SELECT count(*) FROM claim") == [(1,)]


def test_a_sent_notice_of_a_duty_that_is_still_to_come_loses_only_its_words(department):
    ward = department()
    ward.tell("illness", "B", first=26, last=26)
    sql(ward, "UPDATE outbox SET state = 'sent'")
    retention.clear_traces(
        ward.workspace.database, ward.at("2027-03-20T00:00").snapshot().now, claims_kept=[], keys_kept="clock "
    )
    assert sql(ward, "SELECT person, subject || body FROM outbox") == [("B", ""), (ward.holder(26), "")]


def test_an_erased_id_with_other_dates_is_a_conflict(department):
    ward = department()
    ward.tell("illness", "B", first=2, last=4, id="ill")
    ward.tell("illness", "C", first=9, last=10, id="longer")
    ward.tell("amend", event="longer", last=11, id="mended")
    erase(ward)
    for told in [
        event("illness", "B", first=2, last=5, id="ill"),
        event("illness", "B", first=3, last=4, id="ill"),
        event("illness", "B", first=2, id="ill"),
        event("return", "B", first=4, id="ill"),
        event("illness", "C", first=9, last=200, id="longer"),
        event("amend", event="longer", last=12, id="mended"),
        event("amend", event="ill", last=4, id="mended"),
        event("cancel", event="longer", id="mended"),
    ]:
        with pytest.raises(Refusal, match="Use a new id"):
            ward.send(told)
    assert ward.tell("illness", "C", first=9, last=10, id="longer").status == "unchanged"


def test_a_restore_says_what_it_does_to_erased_details_and_to_the_setting(department):
    ward = department()
    ward.tell("illness", "B", first=2, last=4, note=NOTE)
    backup = backups.backup(ward.workspace).path
    erase(ward)
    ward.edit("rosterd.yaml", re.sub(r"(retention_days\W+)90", r"\g<1>900", (ward.folder / "rosterd.yaml").read_text()))
    ward.workspace.close()
    replayed, not_replayed = (backups.restore(ward.folder, backup, replay=replay).text for replay in (True, False))
    said = ["erased the details of old events again", "had been erased are back", "retention_days is back to 90,"]
    assert [[words for words in said if words in text] for text in (replayed, not_replayed)] == [said[:1], said[1:]]
