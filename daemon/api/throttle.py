"""Keeps programs from crowding out the page and the inbox: by their rates, and by making them take turns."""

import math
from collections.abc import Callable, Hashable
from typing import TypeVar

import anyio
from pyrate_limiter import Duration, InMemoryBucket, Rate, RateItem

from daemon.api.errors import Failure
from planner.domain import Fault, Message

T = TypeVar("T")
RETRY_SECONDS = 5


class RateLimit:
    """So many requests in any minute for each key, by elapsed time. One that is turned away does not count."""

    def __init__(self, most: int) -> None:
        self._most, self._buckets = most, dict[Hashable, InMemoryBucket]()

    def count(self, key: Hashable = None) -> None:
        if (bucket := self._buckets.get(key)) is None:
            bucket = self._buckets[key] = InMemoryBucket([Rate(self._most, Duration.MINUTE)])
        request = RateItem("", bucket.now())  # type: ignore[no-untyped-call]
        bucket.leak(request.timestamp)
        if not bucket.put(request):
            seconds = math.ceil(bucket.waiting(request) / 1000)  # type: ignore[operator]
            words = "The limit is {most} such requests a minute. Try again in {seconds} s."
            fault = Fault("", Message("api.rate", words, most=self._most, seconds=seconds))
            raise Failure(429, fault, headers={"Retry-After": str(seconds)})


class Lane:
    """A few threads that are not the page's. Requests wait for them in order, and hold no thread meanwhile."""

    def __init__(self, threads: int, wait_seconds: float) -> None:
        self._threads, self._wait_seconds = anyio.CapacityLimiter(threads), wait_seconds

    async def run(self, work: Callable[[], T]) -> T:
        # Only the wait is cut short: work that has begun in its thread is always seen to its end.
        with anyio.move_on_after(self._wait_seconds):
            return await anyio.to_thread.run_sync(work, limiter=self._threads)
        words = "The service is too busy. Nothing was changed. Try again in {seconds} s."
        fault = Fault("", Message("api.busy", words, seconds=RETRY_SECONDS))
        raise Failure(503, fault, headers={"Retry-After": str(RETRY_SECONDS)})
