"""The install script, under DESTDIR and with no index. The wheels are miniatures that only say which they are."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "deploy" / "install.sh"


def wheels(folder, version, code):
    folder.mkdir()
    (folder / "requirements.lock").touch()
    files = {
        "METADATA": f"Metadata-Version: 2.1\nName: rosterd\nVersion: {version}\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "entry_points.txt": "[console_scripts]\nrosterd = miniature:main\n",
        "RECORD": "",
    }
    with zipfile.ZipFile(folder / f"rosterd-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr("miniature.py", f"def main():\n    {code}\n")
        for name, text in files.items():
            wheel.writestr(f"rosterd-{version}.dist-info/{name}", text)
    return folder


def script(root, *arguments):
    environment = os.environ | {"DESTDIR": str(root), "PYTHON": sys.executable}
    return subprocess.run([SCRIPT, *arguments], env=environment, capture_output=True, text=True, check=False)


def installed(root):
    return subprocess.check_output([root / "usr/local/bin/rosterd"], text=True).strip()


@pytest.fixture
def root(tmp_path):
    """A server that has release 1."""
    release = tmp_path / "root/opt/rosterd/releases/first"
    shutil.copytree(SCRIPT.parent, release / "deploy")
    (release / "bin").mkdir()
    (release / "bin/rosterd").write_text("#!/bin/sh\necho 1\n")
    (release / "bin/rosterd").chmod(0o755)
    (release.parents[1] / "current").symlink_to("releases/first")
    return tmp_path / "root"


def test_a_release_that_does_not_run_is_not_switched_to(root, tmp_path):
    assert script(root, "install", "--wheels", wheels(tmp_path / "wheels", "2", "raise SystemExit(1)")).returncode
    assert (root / "opt/rosterd/current").resolve().name == "first"
    assert len(list((root / "opt/rosterd/releases").iterdir())) == 1


def test_upgrade_roll_back_and_add_a_department(root, tmp_path):
    ran = script(root, "install", "--wheels", wheels(tmp_path / "wheels", "2", "print(2)"))
    assert (ran.returncode, installed(root)) == (0, "2"), ran.stderr
    assert (root / "etc/systemd/system/rosterd@.service").is_file()
    assert (script(root, "rollback").returncode, installed(root)) == (0, "1")
    assert script(root, "department", "ward").returncode == 0
    assert "3770 rosterd rosterd-ward-drop" in (root / "etc/tmpfiles.d/rosterd-ward.conf").read_text()


def test_what_cannot_work_is_refused_before_anything_is_written(tmp_path):
    for arguments in (["department", "../x"], ["rollback"], ["install", "--wheels", tmp_path], ["upgrade"]):
        assert script(tmp_path / "root", *arguments).returncode == 2
    assert list(tmp_path.iterdir()) == []
