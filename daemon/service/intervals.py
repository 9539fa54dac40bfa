"""Jobs that are repeated at intervals of elapsed time, so that setting the clock neither stops nor hurries them."""

import threading
import time
from collections.abc import Callable

import structlog

log = structlog.get_logger()
_LOG_EVERY_SECONDS = 60


class IntervalJobs:
    """Runs each job in a thread of its own, until `stopping` is set. One that fails is logged, and goes on."""

    def __init__(self, stopping: threading.Event) -> None:
        self._stopping, self._threads = stopping, list[threading.Thread]()

    def every(self, seconds: float, job: Callable[[], object], first_seconds: float, name: str = "") -> None:
        name = name or job.__name__
        thread = threading.Thread(target=self._repeat, args=(seconds, job, first_seconds, name), name=name, daemon=True)
        self._threads.append(thread)
        thread.start()

    def join(self) -> None:
        for thread in self._threads:
            thread.join()

    def _repeat(self, seconds: float, job: Callable[[], object], pause: float, name: str) -> None:
        logged_at = float("-inf")
        while not self._stopping.wait(pause):
            pause = seconds
            try:
                job()
            except Exception:
                if time.monotonic() - logged_at > _LOG_EVERY_SECONDS and not self._stopping.is_set():
                    logged_at = time.monotonic()
                    log.exception("job_failed", job=name)
