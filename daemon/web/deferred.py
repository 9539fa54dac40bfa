"""Slow parts of a page are worked out in the background and kept, so that no page waits for them."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

T = TypeVar("T")
MOST_KEPT = 32
PATIENCE_SECONDS = 0.05
HEAD_START_SECONDS = 0.15  # for the page that asked, which would otherwise share the interpreter with the work


class Deferred:
    """Runs slow work in the background. A kind of work is waited for, briefly, only if it was quick the last time.

    One piece runs at a time, so that pages keep at least half of the interpreter.
    """

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._lock = threading.Lock()
        self._known: OrderedDict[Hashable, tuple[int, Future[Any]]] = OrderedDict()
        self._quick: dict[str, bool] = {}

    def result(self, kind: str, about: Hashable, version: int, work: Callable[[], T]) -> T | None:
        """None while it is not ready. Work on an older version is left to end first, so that it never piles up."""
        key, quick = (kind, about), self._quick.get(kind, False)
        with self._lock:
            made_for, future = self._known.get(key, (version, None))
            if future is None or (made_for != version and future.done()):
                made_for, future = self._known[key] = version, self._start(kind, work, quick)
            self._known.move_to_end(key)
            if len(self._known) > MOST_KEPT:
                self._known.popitem(last=False)
        if made_for != version or not wait([future], PATIENCE_SECONDS if quick else 0).done:
            return None
        if future.exception():
            with self._lock:
                self._known.pop(key, None)
        result: T = future.result()
        return result

    def _start(self, kind: str, work: Callable[[], T], quick: bool) -> Future[T]:
        future: Future[T] = Future()

        def run() -> None:
            time.sleep(0 if quick else HEAD_START_SECONDS)
            with self._turn:
                started = time.monotonic()
                try:
                    future.set_result(work())
                except Exception as error:
                    future.set_exception(error)
                self._quick[kind] = time.monotonic() - started < PATIENCE_SECONDS

        # Not an executor, whose threads would hold up the service's exit.
        threading.Thread(target=run, name="web-deferred", daemon=True).start()
        return future
