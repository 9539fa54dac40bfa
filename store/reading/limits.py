"""The largest files that are read, and how many faults a refusal lists."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path

from planner.domain import Fault, Message, Refusal, counting, joined, refused

MOST_BYTES = 10 * 1024 * 1024
MOST_EVENTS = 1000
MOST_ROWS = 250_000
MOST_COLUMNS = 2000
MOST_FAULTS = 500
_SCREEN = 12  # faults that are listed as they come
_MOST_OF_A_KIND = 4
_MOST_NAMED = 30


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
                raise Refusal(*grouped([*self._found]), Fault("", more))
            self._found[fault] = None

    def refuse_if_any(self) -> None:
        if self._found:
            raise Refusal(*grouped([*self._found]))


def grouped(faults: Sequence[Fault]) -> list[Fault]:
    """So that they fit on a screen: one that is repeated is said once, and of one kind only the first few in full."""
    if len(faults) <= _SCREEN:
        return [*faults]
    kinds: dict[str, dict[str, list[Fault]]] = {}
    for fault in faults:
        kind = fault.message.template if isinstance(fault.message, Message) else fault.message
        kinds.setdefault(kind, {}).setdefault(fault.message, []).append(fault)
    listed = []
    for repeats in ([*kind.values()] for kind in kinds.values()):
        for first, *others in repeats[:_MOST_OF_A_KIND]:
            one, several = "The same in {count} more place.", "The same in {count} more places."
            again = counting("faults.same", len(others), one, several)
            listed.append(Fault(first.place, joined([first.message, again], " ")) if others else first)
        if rest := repeats[_MOST_OF_A_KIND:]:
            listed.append(_more_of_a_kind([same[0] for same in rest]))
    return listed


def _more_of_a_kind(faults: list[Fault]) -> Fault:
    texts = [text for fault in faults if (text := getattr(fault.message, "params", {}).get("text"))]
    values = [Message("faults.value", '"{text}"', text=text) for text in texts[:_MOST_NAMED]]
    one, several = "{count} more fault of this kind begins here.", "{count} more faults of this kind begin here."
    more = counting("faults.alike", len(faults), one, several)
    return Fault(faults[0].place, joined([more, joined(values, ", ")], " ") if values else more)
