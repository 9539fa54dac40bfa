"""The two locks of a department. The kernel releases them when their holder dies, so none is ever stale."""

import fcntl
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from planner.domain import Fault, Refusal
from store.system.files import open_private


class ChangeLock:
    """The lock round a change and its export, across threads and processes. Its holder may take it again."""

    def __init__(self, folder: Path) -> None:
        self._path, self._thread = folder / ".change.lock", threading.local()

    @contextmanager
    def held(self) -> Iterator[None]:
        if getattr(self._thread, "holds", False):
            yield
            return
        descriptor = open_private(self._path)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            self._thread.holds = True
            yield
        finally:
            self._thread.holds = False
            os.close(descriptor)


@contextmanager
def run_lock(folder: Path) -> Iterator[None]:
    """Held for as long as the service runs, and by whatever needs it stopped."""
    with os.fdopen(open_private(folder / ".run.lock")) as file:
        tries = 10  # a service that was just killed may need a moment to let go
        while not _taken(file.fileno(), fcntl.LOCK_EX):
            tries -= is_running(folder)  # someone who only asks holds it too, and on a busy machine for long
            if not tries:
                raise Refusal(Fault(str(folder), "the service is already running for this folder. Stop it first."))
            time.sleep(0.02)
        yield


def is_running(folder: Path) -> bool:
    try:
        with (folder / ".run.lock").open("rb") as file:
            return not _taken(file.fileno(), fcntl.LOCK_SH)
    except FileNotFoundError:
        return False


def _taken(descriptor: int, kind: int) -> bool:
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
