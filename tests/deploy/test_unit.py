"""The systemd unit, as systemd's own tools judge it. Nothing is started."""

import shutil
import subprocess
from pathlib import Path

import pytest

UNIT = Path(__file__).parents[2] / "deploy" / "rosterd@.service"
pytestmark = pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd-analyze")


def analyze(*arguments):
    return subprocess.run(["systemd-analyze", *arguments, UNIT], capture_output=True, text=True, check=False)


def test_it_verifies_without_a_remark():
    verified = analyze("verify", "--recursive-errors=no")
    assert (verified.returncode, verified.stdout + verified.stderr) == (0, "")


def test_its_exposure_is_at_most_2():
    rated = analyze("security", "--offline=true", "--threshold=20")
    assert rated.returncode == 0, rated.stdout


def test_it_leaves_the_groups_of_the_shared_folders_alone_and_lets_the_service_restore_them():
    settings = [line.split("=", 1) for line in UNIT.read_text().splitlines() if line[:1].isalpha()]
    assert not {"StateDirectory", "RestrictSUIDSGID"} & {key for key, _ in settings}
    assert [value for key, value in settings if key == "SystemCallFilter"][-1] == "@chown"
