"""What holds for every command."""

import json
import os
import pty
import re
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest

from daemon.cli.app import COMMANDS, TOKEN_COMMANDS
from daemon.cli.demo import PATIENCE_SECONDS
from store.system import run_lock
from tests.daemon.cli.terminal import rosterd
from tests.ward import make_folder

ROSTERD = [sys.executable, "-m", "daemon"]
NAMES = [*(name for group in COMMANDS.values() for name in group), *(f"token {name}" for name in TOKEN_COMMANDS)]
REST = {
    "import": ["roster.csv"],
    "apply": ["roster.csv"],
    "call-out": ["--person", "A", "--date", "2027-03-01", "--duty", "night", "--from", "22:00", "--to", "23:00"],
    "export": ["--out", "r.csv"],
    "token issue": ["--role", "viewer"],
    "token revoke": [1],
}


@pytest.mark.parametrize("name", NAMES)
def test_every_command_refuses_a_wrong_folder_in_json_and_leaves_it_alone(folder, name):
    Path("other").mkdir()
    Path("other/letter.txt").touch()
    ran = rosterd(*name.split(), "other", *REST.get(name, []), "--json")
    assert (ran.status, ran.json["exit"], ran.json["outcome"], ran.json["command"]) == (2, 2, "refused", name)
    assert ran.json["faults"][0]["message"]
    assert [path.name for path in Path("other").iterdir()] == ["letter.txt"]


@pytest.mark.parametrize("name", NAMES)
def test_every_command_is_in_the_manual(name):
    assert f"rosterd {name}" in (Path(__file__).parents[3] / "docs" / "commands.md").read_text()


@pytest.mark.parametrize("arguments", [["plan"], ["nonsense"], ["token"], ["plan", "x", "--seed", "one"], ["--x"]])
def test_a_usage_error_is_status_2(arguments):
    assert "--help" in rosterd(*arguments).err
    assert rosterd(*arguments, "--json").json["exit"] == 2


def test_help_and_version_are_status_0():
    assert [rosterd(*arguments).status for arguments in ([], ["plan", "--help"], ["--version"])] == [0, 0, 0]
    assert rosterd("--version").out == f"rosterd {rosterd('--version', '--json').json['version']}\n"


def test_an_unexpected_error_is_one_line_and_status_3(folder):
    rosterd("import", folder, "roster.csv")
    with closing(sqlite3.connect(folder / "rosterd.db")) as database:
        database.execute("DROP TABLE version")  # the file is sound, and the error has several lines
    ran = rosterd("history", folder)
    assert (ran.status, ran.out) == (3, "")
    assert re.fullmatch(r"rosterd failed: OperationalError: .*no such table: version\n", ran.err)
    assert rosterd("history", folder, "--json").json["outcome"] == "failed"


def test_an_error_of_the_file_system_is_one_line_and_status_3(folder):
    (folder / ".change.lock").mkdir()
    ran = rosterd("import", folder, "roster.csv")
    assert (ran.status, ran.out, len(ran.err.splitlines())) == (3, "", 1)
    assert rosterd("import", folder, "roster.csv", "--json").json["outcome"] == "failed"


def test_text_is_never_read_as_markup_or_as_a_terminals_codes(folder):
    make_folder(folder, tables={"people.csv": "id,name\nA,[/bold]:smile:\nB,B\nC,C\nD,D\n"})
    rosterd("import", folder, "roster.csv")
    assert all("[/bold]:smile:" in rosterd(name, folder).out for name in ("hours", "substitutes"))
    assert "\\x1b[2J: there is no such file" in rosterd("apply", folder, "\x1b[2J").err


def test_starting_loads_no_slow_library():
    code = "import sys, daemon.cli.app; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "typer" in loaded
    assert not {"ortools", "sqlalchemy", "pydantic", "fastapi", "apprise", "xlsxwriter", "numpy"} & {*loaded}


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    ran = subprocess.run([*ROSTERD, "--version"], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (ran.returncode, ran.stderr) == (0, b"")


def test_a_terminal_shows_progress_and_a_signal_keeps_the_best_roster_so_far(folder):
    rosterd("init", "big", "--template", "orthopedics")
    screen, terminal = pty.openpty()
    command = [*ROSTERD, "plan", "big", "--time-limit", "240", "--out", "best.csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as plan:
        os.close(terminal)
        shown = b""
        while not re.search(rb"[\d)]; Ctrl-C keeps it", shown):  # nothing is open or broken any more
            shown += os.read(screen, 4096)
        plan.send_signal(signal.SIGTERM)
        with suppress(OSError):  # which a terminal raises once it is closed
            while os.read(screen, 4096):  # or a full terminal would hold the command up
                pass
        assert plan.communicate(timeout=120)[0].startswith(b"Draft, version 2")
    os.close(screen)
    assert plan.returncode == 0
    assert "P01" in Path("best.csv").read_text()


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:  # it may go between the two questions
        return False


def test_the_demo_repairs_a_sick_call_serves_its_page_and_leaves_nothing_behind():
    with subprocess.Popen([*ROSTERD, "demo", "--serve", "--json"], stdout=subprocess.PIPE, text=True) as demo:
        try:
            told = json.loads(demo.stdout.readline())
            children = psutil.Process(demo.pid).children(recursive=True)
        finally:
            demo.terminate()
    assert told["exit"] == 0, told["message"]
    assert told["event"]["person"] in [change["before"] for change in told["receipt"]["changes"]]
    assert told["link"].startswith("http://127.0.0.1:")
    assert (demo.returncode, Path(told["folder"]).exists()) == (0, False)
    assert children
    patience = time.monotonic() + PATIENCE_SECONDS
    while any(map(is_alive, children)) and time.monotonic() < patience:
        time.sleep(0.05)
    assert not [child for child in children if is_alive(child)]


@pytest.mark.parametrize("command", [[], ["apply"], ["token", "list"]])
def test_help_shows_no_value_beside_a_flag(command):
    shown = rosterd(*command, "--help").out
    assert "--help" in shown and "bool" not in shown


def test_a_sick_call_gets_past_a_bad_edit_while_the_service_does(folder):
    rosterd("import", folder, "roster.csv")
    (folder / "people.csv").write_text("id,name\nA,One\nA,Two\n")
    Path("call.yaml").write_text("type: illness\nperson: B\nfrom: 2027-03-06\nto: 2027-03-06\n")
    assert rosterd("apply", folder, "call.yaml").status == 2
    with run_lock(folder):
        ran = rosterd("apply", folder, "call.yaml", "--json")
    assert (ran.status, ran.json["changes"][0]["after"]) == (0, "D")
    assert "people.csv" in ran.json["warnings"][0]


def test_a_damaged_database_is_named_with_its_remedy(folder):
    rosterd("import", folder, "roster.csv")
    (folder / "rosterd.db").write_bytes(b"x" * 9000)
    ran = rosterd("history", folder)
    assert ran.status == 3 and "rosterd restore" in ran.err
