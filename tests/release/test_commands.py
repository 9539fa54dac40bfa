"""Every released command keeps its arguments, its flags, its exit statuses and the keys of its `--json`."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from tests.daemon.cli.terminal import rosterd
from tests.release import answers
from tests.release.department import NOW, RELEASES, child_environment

COMMANDS = [
    pytest.param(name.split()[1:], words.split(), id=f"{release}-{name}")
    for release in RELEASES
    for name, _, words in (line.partition(":") for line in release.lines("commands.txt"))
]


@pytest.mark.parametrize(("command", "words"), COMMANDS)
def test_a_command_takes_what_it_took(command, words):
    flags = [word + "1" * word.endswith("=") for word in words if word.startswith("-") and word not in ("-h", "--help")]
    ran = rosterd(*command, *flags, "--help")  # the whole line is parsed before help is shown
    assert (ran.status, "Usage:" in ran.out) == (0, True), ran.out + ran.err
    for flag in [flag for flag in flags if "=" not in flag] or ["-h"]:  # one that wanted a value would swallow `-h`
        assert "Usage:" in rosterd(*command, flag, "-h").out, flag
    usage = re.search(r"\[OPTIONS\](.*)", re.sub(r"\x1b\[[0-9;]*m", "", ran.out))[1].replace("COMMAND", "").split()
    now = [(word.strip("{}[]."), word.startswith("[")) for word in usage]
    was = [(word.strip("[]"), word.startswith("[")) for word in words if not word.startswith("-")]
    assert [name for name, _ in now[: len(was)]] == [name for name, _ in was]
    required = {name for name, optional in now if not optional}
    assert required <= {name for name, optional in was if not optional}


@pytest.mark.parametrize("run", answers.RUNS)
def test_json_keeps_its_keys_and_exit_statuses(release, stored, run):
    faults, found = [], answers.shapes(stored, run)
    for line, was in release.json("json-keys.json")[run].items():
        keys = found[line]["keys"]
        if found[line]["exit"] != was["exit"]:
            faults.append(f"{line}: exit status {found[line]['exit']}, not {was['exit']}")
        # The demo searches by the clock, so which of its lists are empty varies.
        empty = tuple(f"{key}[]" for key, kind in keys.items() if kind == "array" and f"{key}[]" not in keys)
        for key, kinds in was["keys"].items():
            if key not in keys and not (run == "demo" and key.startswith(empty)):
                faults.append(f"{line}: {key} is gone")
            elif key in keys and not set(kinds.split("|")) - {"null"} <= set(keys[key].split("|")):
                faults.append(f"{line}: {key} is {keys[key]}, not {kinds}")
    assert not faults, "\n".join(faults)


def test_python_runs_the_package_as_the_command(stored):
    command = [sys.executable, "-m", "daemon", "no-such-command", "--json"]
    ran = subprocess.run(command, env=child_environment(), capture_output=True, check=False)
    assert (ran.returncode, json.loads(ran.stdout)["outcome"]) == (2, "refused")


def test_python_runs_the_exports_and_they_keep_their_names(stored):
    out = stored.folder / "out"
    names = set(out.rglob("*.[hix]*"))  # all but the CSV files, which each change writes
    shutil.rmtree(out)
    command = [sys.executable, "-m", "daemon.exporting", "ward", NOW]
    with subprocess.Popen(command, env=child_environment(), stdin=subprocess.PIPE) as process:
        assert process.wait() == 0
    assert out / "calendars/E.ics" in names <= set(out.rglob("*"))
