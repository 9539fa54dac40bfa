"""What receipts say about how a file was read, and what stricter reading does to a running department."""

import json
import sqlite3
import zlib
from contextlib import closing
from datetime import date

import pytest

from daemon.state.reload import stored_configuration
from daemon.usecases import files
from daemon.usecases.edits import open_workspace, reload
from daemon.usecases.events import undo
from daemon.usecases.files import InboxFile
from daemon.usecases.importing import import_roster
from planner.domain import Period, Refusal
from store.config import earlier_files
from store.database import FILE_NAME, configurations
from store.database.tables import EditionRow, FileRow
from tests.store.reading.grids.test_days import merged_ods
from tests.ward import make_folder

LEAVE = b"Name,Type,From,To,Status,Diagnosis\nA,leave,2027-03-05,2027-03-05,%s,asthma\n"


@pytest.mark.parametrize(("status", "holder"), [(b"Rejected", True), (b"Pending", True), (b"Approved", False)])
def test_only_approved_leave_takes_someone_off_duty(ward, status, holder):
    receipt = files.apply_file(ward.workspace, "leave.csv", LEAVE % status)
    assert (ward.holder(5) == "A") == holder
    assert "leave.csv: read as a list of events" in receipt.text
    assert any("ignored" in warning for warning in receipt.warnings)


@pytest.mark.parametrize(("status", "outcome"), [(b"Rejected", "unchanged"), (b"Approved", "applied")])
def test_a_receipt_that_is_kept_names_ignored_cells_without_their_words(ward, status, outcome):
    (receipt,) = files.apply_files(ward.workspace, [InboxFile("asthma.csv", LEAVE % status, "1")])
    assert receipt.status == outcome
    assert "were ignored: " in receipt.text
    assert "asthma" not in repr(receipt) + receipt.text.lower()
    assert "Diagnosis" not in receipt.text


OLD_TABLES = {
    "people.csv": b"id,name,contract,language,Valid to\nP1,Ann,n/a,Germna,2027-01-31\nP2,Bob,50,,\n",
    "wishes.csv": b"person,date,wish,status\nP2,2027-03-20,away,rejected\n",
    "previous.csv": b"date,duty,person,status\n2027-02-28 13:00,night,P1,cancelled\n",
    "requests/a.csv": b"2027\n,,,,,,,,June\nName,25,26,27,28,29,30,31,1,2\nP2,4\n",
    "requests/b.ods": merged_ods(),
}


def stored_by_an_earlier_release(folder):
    """Its revision holds the tables, and no list of earlier files."""
    make_folder(folder)
    open_workspace(folder).close()
    (folder / "requests").mkdir(exist_ok=True)
    for name, data in OLD_TABLES.items():
        (folder / name).write_bytes(data)
    stored = {"rosterd.yaml": (folder / "rosterd.yaml").read_bytes(), **OLD_TABLES}
    digests = configurations.digests_of(stored)
    with closing(sqlite3.connect(folder / FILE_NAME)) as database, database:
        table = FileRow.__tablename__
        for name, data in stored.items():
            row = digests[name], zlib.compress(data)
            database.execute(f"insert or ignore into {table} (digest, data, changed_in) values (?, ?, 1)", row)
        database.execute(f"update {EditionRow.__tablename__} set files = ?", [json.dumps(digests)])


def as_then(department):
    assert department.person["P1"].stints[0].last == date.max
    assert len(department.previous.assignments) == 1
    return sorted(department.requests)


def test_a_running_department_is_warned_and_its_tables_mean_what_they_did(tmp_path):
    stored_by_an_earlier_release(folder := tmp_path / "ward")
    then = [date(2027, 3, 14), date(2027, 3, 20), date(2027, 6, 25)]
    with closing(open_workspace(folder)) as workspace:
        snapshot = workspace.snapshot()
        assert (snapshot.revision, as_then(snapshot.department)) == (1, then)
        warned = {
            warning.partition(":")[0].partition(",")[0] for warning in snapshot.inputs.warnings if "upgrade" in warning
        }
        assert warned == OLD_TABLES.keys()

        for dry_run in (True, False):
            files.apply_file(workspace, "wishes.csv", b"date,P1\n2027-07-01,3\n", dry_run=dry_run)
        assert as_then(workspace.snapshot().department) == [*then, date(2027, 7, 1)]

        (folder / "requests/a.csv").write_bytes(OLD_TABLES["requests/a.csv"] + b"\n")
        reload(workspace)
        assert date(2027, 5, 25) in workspace.snapshot().department.requests
        for revision in configurations.numbered(workspace.database, [1, 2]):
            assert as_then(stored_configuration(workspace.database, revision).inputs.department)[:3] == then

        (folder / "people.csv").write_bytes(OLD_TABLES["people.csv"] + b"P3,Cy,,,\n")
        with pytest.raises(Refusal, match="would count as full time"):
            reload(workspace)
    assert not (folder / earlier_files.LIST).exists()


def test_an_imported_trainee_without_the_mentor_is_one_breach(new_ward):
    rules = {"mentored": {"kind": "only-with", "people": {"id": "A"}, "with": {"id": "B"}}}
    ward = new_ward(duties={"day": {"time": "08:00-16:00", "needs": 2}}, rules=rules)
    roster = b"date,day\n2027-03-01,A|B\n2027-03-02,A|C\n2027-03-03,C|D\n"
    imported = import_roster(ward.workspace, "roster.csv", roster, dry_run=True)
    assert [one.place.first for one in imported.reports[0].score.breaches if one.place.rule == "mentored"] == [
        date(2027, 3, 2)
    ]


def test_a_grid_says_which_days_away_it_adds_and_takes(ward):
    grid = b"date,A\n2027-06-01,%s\n2027-06-02,%s\n2027-06-03,%s\n"
    files.apply_file(ward.workspace, "a.csv", grid % (b"4", b"4", b""))
    text = files.apply_file(ward.workspace, "b.csv", grid % (b"", b"", b"4"), dry_run=True).text
    gained, lost = text.split("Days away that are new:")[1].split("Days away that are gone:")
    assert str(date(2027, 6, 3)) in gained
    assert str(Period(date(2027, 6, 1), date(2027, 6, 2))) in lost


def test_undo_does_not_reach_past_a_grid(ward):
    files.apply_file(ward.workspace, "leave.csv", LEAVE % b"Approved")
    version = files.apply_file(ward.workspace, "a.csv", b"date,A\n2027-06-01,4\n").version
    with pytest.raises(Refusal, match=f"version {version} took in wishes"):
        undo(ward.workspace)
    files.apply_file(ward.workspace, "later.txt", b"B is away from 2027-06-10 to 2027-06-11")
    assert undo(ward.workspace).status == "applied"
    assert ward.holder(5) != "A"
