"""The migration of a release's database survives a kill, and can be rolled back as the manual says."""

import io
import json
import os
import signal
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from store.database.schema import revision_of, revisions
from tests.release import answers
from tests.release.department import rows
from tests.release.test_stored_data import assert_same

ROOT = Path(__file__).parents[2]
KILLED_AT = """
import os, runpy, signal, sys
from sqlalchemy import Engine, event

words = sys.argv.pop(1)

@event.listens_for(Engine, "after_cursor_execute")
def die(connection, cursor, statement, *rest):
    if words in statement:
        os.kill(os.getpid(), signal.SIGKILL)

runpy.run_module("daemon", run_name="__main__")
"""


def python(packages, *arguments):
    environment = os.environ | {"PYTHONPATH": str(packages)}
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("statement", ["ADD COLUMN incident", "ix_event_incident"])
def test_a_migration_that_is_killed_is_run_again_and_changes_no_hour_or_balance(release, stored, statement):
    database, first = stored.folder / "rosterd.db", revision_of(stored.folder / "rosterd.db")
    assert python(ROOT, "-c", KILLED_AT, statement, "status", "ward").returncode == -signal.SIGKILL
    assert revision_of(database) == first
    assert_same(release.json("answers.json")["commands"], answers.of_commands(stored))
    assert revision_of(database) == revisions()[-1]


@pytest.fixture
def old_release(release, tmp_path):
    """Runs a command of the release itself, and gives what it prints with `--json`."""
    packages = ["daemon", "planner", "replanner", "store"]
    archive = subprocess.run(["git", "-C", ROOT, "archive", str(release), *packages], capture_output=True, check=False)
    if archive.returncode:
        pytest.skip("this copy has no git history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as code:
        code.extraction_filter = getattr(tarfile, "data_filter", None)
        code.extractall(tmp_path / "release")
    return lambda line: json.loads(python(tmp_path / "release", "-m", "daemon", *line.split(), "--json").stdout)


def test_after_a_rollback_the_release_has_all_that_happened_since(stored, old_release, monkeypatch):
    first, seats = revision_of(stored.folder / "rosterd.db"), stored.seats()
    (_, duty), [holder] = next(item for item in seats.items() if item[0][0] == "2027-03-17" and item[0][1] == "night")
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-18T04:00")
    stored.tell({"type": "illness", "id": "call", "person": holder, "from": "2027-03-18 02:00", "to": "2027-03-19"})
    stored.tell({"type": "amend", "event": "call", "to": "2027-03-18"})
    [worked], [other] = seats["2027-03-02", duty], seats["2027-03-04", duty]
    stored.tell({"type": "assign", "date": "2027-03-02", "duty": duty, "person": other, "replaces": worked})
    for name, answer in (("yes", "grant"), ("no", "refuse"), ("withdrawn", "cancel")):
        person = {"yes": holder, "no": worked}.get(name, other)
        stored.tell({"type": "request", "id": name, "person": person, "from": f"2027-08-{10 + len(name)}"})
        stored.tell({"type": answer, "event": name})
    Path("leave.csv").write_text(f"Request ID,Name,Type,From,Status\nR1,{other},leave,2027-08-25,approved")
    stored.done("apply ward leave.csv")
    assert any(row["person"] == "" and row["follows"] == holder for row in rows(stored.folder / "out/stretches.csv"))
    roster, versions = rows(stored.folder / "out/roster.csv"), len(stored.versions())
    assert "newer release" in old_release("history ward")["faults"][0]["message"]

    assert old_release(f"restore ward ward/backups/before-migration-from-{first}.db")["exit"] == 0

    assert rows(stored.folder / "out/roster.csv") == roster
    assert len(old_release("history ward")["versions"]) >= versions
    assert old_release("hours ward --month 2027-03")["exit"] == 0
    assert len(stored.versions()) >= versions  # and it can be upgraded again
