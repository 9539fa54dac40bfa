"""Keeps the exports fresh for the service, out of a repair's way.

They are made by a process of their own, at low priority, once changes have paused. It ends with its work, so
it holds no memory between times.
"""

import subprocess
import threading
import time
from typing import Any, Self

from daemon.exporting import upkeep
from daemon.state import Workspace
from store.system import child_process

NICENESS = 10  # a tenth of a busy core; with less, a command could wait long for its lock
LONGEST_DELAY_SECONDS = 20  # however fast the changes keep coming
LONGEST_RUN_SECONDS = 1800
LONGEST_PAUSE_SECONDS = 60  # between attempts that fail


class ExportRefresher:
    """Renews the exports when the database or the date has changed, so it also sees what commands did."""

    def __init__(self, workspace: Workspace, *, quiet_seconds: float = 1.0) -> None:
        self._workspace, self._quiet_seconds = workspace, quiet_seconds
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
                if upkeep.is_fresh(self._workspace.snapshot()):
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
        while seen != (seen := self._workspace.snapshot().version) and time.monotonic() < deadline:
            self._stopping.wait(self._quiet_seconds)

    def _run_child(self) -> str:
        """Returns what went wrong, if anything."""
        deadline, now = time.monotonic() + LONGEST_RUN_SECONDS, self._workspace.now().isoformat()
        output: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
        with child_process("daemon.exporting", self._workspace.folder, now, niceness=NICENESS, **output) as child:
            assert child.stdout is not None
            while child.poll() is None:
                if self._stopping.wait(0.05) or time.monotonic() > deadline:
                    child.kill()
                    child.wait()
            return child.stdout.read().strip() or f"exit status {child.returncode}" if child.returncode else ""
