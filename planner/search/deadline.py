"""How long a search may go on."""

import threading
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Deadline:
    """A moment on the monotonic clock, and the signals that end a search before it."""

    at: float
    signals: tuple[threading.Event, ...] = ()

    @staticmethod
    def after(seconds: float, *signals: threading.Event | None) -> "Deadline":
        return Deadline(time.monotonic() + seconds, tuple(signal for signal in signals if signal))

    @property
    def stopped(self) -> bool:
        return any(signal.is_set() for signal in self.signals)

    @property
    def seconds(self) -> float:
        return 0 if self.stopped else max(0, self.at - time.monotonic())

    @property
    def passed(self) -> bool:
        return not self.seconds

    def within(self, seconds: float) -> "Deadline":
        return Deadline(min(self.at, time.monotonic() + seconds), self.signals)

    def part(self, fraction: float) -> "Deadline":
        return self.within(self.seconds * fraction)
