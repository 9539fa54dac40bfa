"""Deciding when a file in the inbox is complete. Half of an event can be a valid event, so it must never be taken."""

import fcntl
import io
import json
import os
import signal
import stat
import time
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from daemon.state.claims import Claim, files_in, opened, read
from store.reading.limits import MOST_BYTES

SETTLE_SECONDS = 0.3  # between one `echo >>` and the next
_LOOK_AGAIN_SECONDS = 0.1
_SMALL_BYTES = 16_384  # a larger file is too slow to read twice
_PARSED_BYTES = 1_000_000
_ZIP = b"PK\x03\x04"
_REMOTE = ("nfs", "cifs", "smb", "9p", "ceph", "fuse", "virtiofs", "vboxsf", "lustre", "gpfs")


class Look(NamedTuple):
    """What one look into the inbox has found."""

    complete: list[str]  # oldest first
    again_seconds: float | None  # None if no other file is on its way


@dataclass
class _Sighting:
    """How a file was when it was last seen to change."""

    state: tuple[int, int, int]
    since: float
    paused: bool = False  # it grew after its writer had closed it
    closed: bool = False
    quiet_seconds: float | None = None


class WriteDetector:
    """Finds the files that are complete: nobody has them open for writing, and they have been quiet for long enough.

    That is no time at all for JSON or a workbook, which show where they end, and a moment for other text. It is the
    whole quiet time for a file that seems cut off, that is being added to in steps, or whose writers cannot be seen.
    """

    def __init__(
        self, inbox: Path, is_readable: Callable[[str, bytes], bool], monotonic: Callable[[], float] = time.monotonic
    ) -> None:
        self._inbox, self._is_readable, self._monotonic = inbox, is_readable, monotonic
        self._seen: dict[str, _Sighting] = {}

    def look(self, quiet_seconds: float) -> Look:
        found = {name: file for name, file in files_in(self._inbox).items() if not Claim.named(self._inbox, name)}
        self._seen = {name: seen for name, seen in self._seen.items() if name in found}
        local = bool(found) and not _is_remote(self._inbox)
        complete: list[str] = []
        holding_back = False
        for name in found:
            seen = self._sight(name, found[name])
            if seen.quiet_seconds is None:
                seen.quiet_seconds = self._quiet_needed(name, found[name], seen, quiet_seconds, local)
            if seen.quiet_seconds is None:
                continue
            if self._monotonic() - seen.since < seen.quiet_seconds:
                # A `return` must not overtake its illness; but no sick call waits for a doubtful file.
                holding_back |= seen.quiet_seconds < quiet_seconds
            elif not holding_back and not (local and has_writer(self._inbox / name, found[name])):
                complete.append(name)
        return Look(complete, _LOOK_AGAIN_SECONDS if len(complete) < len(found) else None)

    def is_unchanged(self, name: str) -> bool:
        """Since the last look."""
        return _state((self._inbox / name).lstat()) == self._seen[name].state

    def _sight(self, name: str, status: os.stat_result) -> _Sighting:
        last = self._seen.get(name)
        if last is None or last.state != _state(status):
            paused = last is not None and (last.paused or (last.closed and 0 < last.state[1] < status.st_size))
            self._seen[name] = _Sighting(_state(status), self._monotonic(), paused)
        return self._seen[name]

    def _quiet_needed(
        self, name: str, status: os.stat_result, seen: _Sighting, long: float, local: bool
    ) -> float | None:
        """None while it is open for writing."""
        if not stat.S_ISREG(status.st_mode):
            return 0
        writer = has_writer(self._inbox / name, status) if local else None
        if writer:
            return None
        seen.closed = writer is False
        short = min(SETTLE_SECONDS, long)
        if status.st_size > MOST_BYTES:
            return short
        try:
            data = read(self._inbox / name)
        except OSError:
            return long
        if _is_whole(data):
            return 0 if seen.closed else short
        if seen.paused or not seen.closed or data.startswith(_ZIP):
            return long
        return short if len(data) > _SMALL_BYTES or self._is_readable(name, data) else long


def _state(status: os.stat_result) -> tuple[int, int, int]:
    return status.st_ino, status.st_size, status.st_mtime_ns


def has_writer(path: Path, status: os.stat_result) -> bool | None:
    """The kernel refuses a read lease on a file that is open for writing. None if it will not say."""
    if not stat.S_ISREG(status.st_mode):
        return False
    try:
        with os.fdopen(opened(path), "rb") as file:
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)  # a writer who comes now would otherwise kill us by SIGIO
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_UNLCK)
    except BlockingIOError:
        return True
    except OSError:
        return None
    return False


def _is_remote(folder: Path) -> bool:
    """A lease knows nothing of writers on other machines."""
    device = folder.stat().st_dev
    try:
        mounts = Path("/proc/self/mountinfo").read_text(errors="replace").splitlines()
    except OSError:
        return False
    number = f"{os.major(device)}:{os.minor(device)}"
    return any(line.split()[2] == number and line.partition(" - ")[2].startswith(_REMOTE) for line in mounts)


def _is_whole(data: bytes) -> bool:
    """Only JSON and zipped workbooks show where they end."""
    if data.startswith(_ZIP):
        return zipfile.is_zipfile(io.BytesIO(data))
    try:
        return len(data) <= _PARSED_BYTES and isinstance(json.loads(data), dict | list)
    except (ValueError, RecursionError):
        return False
