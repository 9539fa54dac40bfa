"""The Python interface, and the manual's example of it."""

import re
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest

from daemon import OpenDepartment, Refusal, RosterRow
from tests.ward import day, event, make_folder

MANUAL = (Path(__file__).parents[2] / "docs/python.md").read_text()


@pytest.fixture
def department(ward):
    with OpenDepartment(ward.folder, author="payroll", now=datetime(2027, 3, 1, 6)) as department:
        yield department


def test_the_example_in_the_manual_prints_what_it_says(tmp_path):
    [(setup, program, output)] = re.findall(r"```sh\n(.*?)```.*?```python\n(.*?)```.*?```text\n(.*?)```", MANUAL, re.S)
    subprocess.run([sys.executable, "-m", "daemon", *setup.split()[1:]], cwd=tmp_path, check=True, capture_output=True)
    ran = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.stderr, ran.stdout) == ("", output)


def test_an_event_is_repaired_exported_and_has_its_author(department, ward):
    receipt = department.apply(event("illness", "B", first=6, last=6))
    assert [(change.before, change.after) for change in receipt.changes] == [("B", "D")]
    assert department.roster(day(6), day(6)) == [RosterRow(day(6), "night", "D")]
    assert (ward.folder / "out/roster.xlsx").exists() and ward.holder(6) == "D"
    assert ward.history()[0].author == "payroll"


def test_a_dry_run_and_a_refusal_change_nothing(department, ward):
    before = ward.snapshot().version
    assert department.apply(event("illness", "B", first=6), dry_run=True).status == "rehearsed"
    with pytest.raises(Refusal, match="Nobody"):
        department.apply(event("illness", "B", first=6), event("illness", "Nobody"))
    with pytest.raises(Refusal, match="a list is no event"):
        department.apply([event("illness", "B", first=6)])
    with pytest.raises(Refusal, match="not a time limit"):
        department.plan(seconds=0)
    assert ward.snapshot().version == before


def test_an_open_seat_has_no_person_and_a_draft_is_asked_for(new_ward):
    ward = new_ward("ABC").publish("AB-BCABCABCABC")
    with OpenDepartment(ward.folder, now=datetime(2027, 3, 1, 6)) as department:
        assert [row.person for row in department.roster(last=day(4))] == ["A", "B", "", "B"]
        department.plan(seconds=600)
        assert (len(department.roster()), department.roster(draft=True)[0].day) == (14, day(15))


def test_an_edit_counts_for_the_next_change(department, ward):
    make_folder(ward.folder, "ABCDE")
    assert department.apply(event("assign", "E", on=6)).changes[0].after == "E"


def test_a_folder_that_is_no_department_is_refused_and_left_empty(tmp_path):
    with pytest.raises(Refusal, match="rosterd init"):
        OpenDepartment(tmp_path)
    assert list(tmp_path.iterdir()) == []
