"""Keeps the exports fresh for the service, out of a repair's way.

They are made by a process of their own, at low priority, once changes have paused. It ends with its work, so
it holds no memory between times.
"""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Self

from daemon.desk import Desk
from daemon.exporting import out

NICENESS = 10  # a tenth of a busy core; with less, a command could wait long for its lock
LONGEST_DELAY_SECONDS = 20  # however fast the changes keep coming
LONGEST_RUN_SECONDS = 1800
LONGEST_PAUSE_SECONDS = 60  # between attempts that fail


class Refresher:
    """It asks the database what has changed, so it also sees what commands did, and that a new day has begun."""

    def __init__(self, desk: Desk, *, quiet_seconds: float = 1.0) -> None:
        self._desk, self._quiet_seconds = desk, quiet_seconds
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="exports", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _watch(self) -> None:
        import structlog

        log, pause = structlog.get_logger(), self._quiet_seconds
        while not self._stopping.wait(pause):
            try:
                if out.is_fresh(self._desk):
                    pause = self._quiet_seconds
                    continue
                self._wait_for_quiet()
                problem = self._run_child()
            except Exception as error:  # stale exports are never worth the service
                problem = f"{type(error).__name__}: {error}"
            if self._stopping.is_set():
                return
            if problem:
                log.warning("exports_failed", problem=problem)
            else:
                log.info("exports_refreshed")
            pause = min(pause * 2, LONGEST_PAUSE_SECONDS) if problem else self._quiet_seconds

    def _wait_for_quiet(self) -> None:
        seen, deadline = None, time.monotonic() + LONGEST_DELAY_SECONDS
        while seen != (seen := self._desk.version()) and time.monotonic() < deadline:
            self._stopping.wait(self._quiet_seconds)

    def _run_child(self) -> str:
        """Returns what went wrong, if anything."""
        command = [sys.executable, "-P", "-m", "daemon.exporting", str(self._desk.folder), self._desk.now().isoformat()]
        deadline, pipe = time.monotonic() + LONGEST_RUN_SECONDS, subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True) as child:
            assert child.stdout is not None
            _yield_priority(child.pid)
            while child.poll() is None:
                if self._stopping.wait(0.05) or time.monotonic() > deadline:
                    child.kill()
                    child.wait()
            return child.stdout.read().strip() or f"exit status {child.returncode}" if child.returncode else ""


def _yield_priority(pid: int) -> None:
    with suppress(OSError):  # it may have ended, or the unit may forbid the call
        os.setpriority(os.PRIO_PROCESS, pid, os.getpriority(os.PRIO_PROCESS, 0) + NICENESS)
