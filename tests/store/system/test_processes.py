"""Child processes end with their parent."""

import subprocess
import sys

import psutil

from store.system import child_process

PARENT = """
from store.system import child_process
with child_process("slow_to_load", stdout=None) as child:
    child.wait()
"""


def test_a_child_that_is_still_loading_ends_when_its_parent_is_killed(tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text(
        "import os, threading\nprint(os.getpid(), flush=True)\nthreading.Event().wait()"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    with subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
        try:
            assert parent.communicate(timeout=120)[0] == b""  # the pipe closes only once the child has gone too
        except subprocess.TimeoutExpired:
            child.kill()
            raise


def test_a_child_gets_its_arguments_and_its_niceness_and_ends_with_the_block(tmp_path, monkeypatch):
    (tmp_path / "echo.py").write_text("import os, sys\nprint(os.nice(0), *sys.argv[1:], flush=True)\nsys.stdin.read()")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    with child_process("echo", "a b", 2, niceness=3, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdout.readline().decode() == f"{min(19, psutil.Process().nice() + 3)} a b 2\n"
    assert child.returncode == -9
