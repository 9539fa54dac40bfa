"""The largest files that are read, and how many faults a refusal lists."""

import re
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from planner.domain import Fault, Message, Refusal, refused

MOST_BYTES = 10 * 1024 * 1024
MOST_EVENTS = 1000
MOST_ROWS = 250_000
MOST_COLUMNS = 2000
MOST_FAULTS = 500


def check_size(name: str, size: int) -> None:
    if size > MOST_BYTES:
        words = "the file has {size:,} bytes, and the limit is 10 MB. Split it into smaller files."
        raise refused(name, "file.too-large", words, size=size)


def check_event_count(name: str, count: int) -> None:
    if count > MOST_EVENTS:
        words = "too many events: the limit is {most:,} events a file. Split the file."
        raise refused(name, "file.too-many-events", words, most=MOST_EVENTS)


def is_far_too_long(data: bytes) -> bool:
    """More filled lines than any list of people, events or days has. It spares parsing a file only to refuse it."""
    filled = re.finditer(rb"\w[^\r\n]*", data)
    return not data.startswith((b"PK", b"\xd0\xcf")) and next(islice(filled, 20_000, None), None) is not None


def read_file(path: Path, name: str = "") -> bytes:
    """A file's bytes. One that is too large is refused unread, and a pipe or device is never opened."""
    name = name or str(path)
    try:
        if not path.is_file():
            raise refused(name, "file.missing", "this is not a file." if path.exists() else "there is no such file.")
        check_size(name, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise refused(name, "file.unreadable", "the file cannot be read: {why}.", why=error.strerror) from None


class Faults:
    """Gathers the faults of a reading, and ends it once there are more than anyone would work through."""

    def __init__(self) -> None:
        self._found: dict[Fault, None] = {}

    def __len__(self) -> int:
        return len(self._found)

    def add(self, place: str, message: str) -> None:
        self.extend([Fault(place, message)])

    def extend(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            if len(self._found) == MOST_FAULTS:
                more = Message("faults.more", "There are more faults. Mend these first.")
                raise Refusal(*self._found, Fault("", more))
            self._found[fault] = None

    def refuse_if_any(self) -> None:
        if self._found:
            raise Refusal(*self._found)
