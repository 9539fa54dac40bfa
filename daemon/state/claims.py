"""A file's way through the inbox: claimed under a name of its own, then put away beside its receipt."""

import os
import re
import secrets
import stat
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Self

from planner.domain import Fault, Refusal
from store.reading import check_size
from store.reading.formats import is_temporary
from store.reading.limits import MOST_BYTES
from store.system import write_atomically

DONE, REJECTED = "done", "rejected"
RECEIPT = ".receipt.txt"
_STAMP = "%Y%m%dT%H%M%S.%fZ"
_CLAIMED = re.compile(r"((?:19|2\d)\d{6}T\d{6}\.\d{6}Z-[0-9a-f]{6})-(.+)\.claimed")
_DAY_SECONDS = 86_400
_LONGEST_NAME_BYTES = 200  # leaves room for the mark and the receipt's suffix


@dataclass(frozen=True)
class Claim:
    """A file that the service has taken. The time is in its name, so that "today" is the same day after a restart."""

    inbox: Path
    mark: str  # unique, and safe to log
    name: str  # as it was dropped; it may say why someone is away
    at: datetime

    @classmethod
    def make(cls, inbox: Path, name: str, at: datetime) -> Self:
        plain = "".join(letter if letter.isprintable() else "_" for letter in name)
        short = plain.encode()[-_LONGEST_NAME_BYTES:].decode(errors="ignore")
        claim = cls(inbox, f"{at.astimezone(UTC):{_STAMP}}-{secrets.token_hex(3)}", short, at)
        (inbox / name).rename(claim.path)
        return claim

    @classmethod
    def named(cls, inbox: Path, name: str) -> Self | None:
        """None for a file that has not been claimed."""
        with suppress(ValueError):
            if (
                name.isprintable()
                and (found := _CLAIMED.fullmatch(name))
                and len(found[2].encode()) <= _LONGEST_NAME_BYTES
            ):
                at = datetime.strptime(found[1].partition("-")[0], _STAMP).replace(tzinfo=UTC)
                return cls(inbox, found[1], found[2], at)
        return None

    @property
    def path(self) -> Path:
        return self.inbox / f"{self.mark}-{self.name}.claimed"

    def written_at(self) -> datetime:
        """When the file was last modified, by the claim's clock, which in a rehearsal is not the machine's."""
        status = self.path.lstat()
        with suppress(OverflowError, ValueError):
            if status.st_mtime > status.st_ctime + _DAY_SECONDS:  # dated for a rehearsal
                return min(datetime.fromtimestamp(status.st_mtime, UTC), self.at)
            return self.at - timedelta(seconds=status.st_ctime - status.st_mtime)  # claiming it was the last change
        return self.at

    def read(self) -> bytes:
        status = self.path.lstat()
        if not stat.S_ISREG(status.st_mode):
            raise Refusal(Fault(self.name, "this is a link, a pipe or a device. Put the file itself in the inbox."))
        check_size(self.name, status.st_size)
        try:
            return read(self.path)
        except PermissionError:
            raise Refusal(Fault(self.name, "the service may not read this file. Drop a copy that it may.")) from None

    def put_away(self, receipt: str, *, rejected: bool) -> None:
        """The receipt comes first: if this is cut short, the claim still stands and it is done again."""
        folder = self.inbox / (REJECTED if rejected else DONE)
        _private_folder(folder)
        write_atomically(folder / f"{self.path.stem}{RECEIPT}", [f"{receipt}\n".encode(errors="replace")])
        self.path.rename(folder / self.path.stem)


def files_in(inbox: Path) -> dict[str, os.stat_result]:
    """Claimed or not, oldest first. Folders, lock files and temporary files are left out."""
    found = {}
    with os.scandir(inbox) as entries:
        for entry in entries:
            with suppress(FileNotFoundError):
                if not is_temporary(entry.name) and not entry.is_dir(follow_symlinks=False):
                    found[entry.name] = entry.stat(follow_symlinks=False)
    return dict(sorted(found.items(), key=lambda item: (item[1].st_mtime_ns, item[0])))


def standing(inbox: Path) -> list[Claim]:
    """The claims that have not been put away, oldest first."""
    return [claim for name in files_in(inbox) if (claim := Claim.named(inbox, name))]


def opened(path: Path) -> int:
    """A link is not followed, and a pipe does not block."""
    return os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK | os.O_NOCTTY)


def read(path: Path) -> bytes:
    """At most a byte more than the limit."""
    with os.fdopen(opened(path), "rb") as file:
        return file.read(MOST_BYTES + 1) if stat.S_ISREG(os.fstat(file.fileno()).st_mode) else b""


def make_durable(inbox: Path) -> None:
    """Were a power cut to undo a claim that the database knows, the file would be applied again."""
    descriptor = os.open(inbox, os.O_RDONLY | os.O_DIRECTORY)
    with suppress(OSError):  # not every network share can
        os.fsync(descriptor)
    os.close(descriptor)


def make_private(inbox: Path) -> None:
    for name in (DONE, REJECTED):
        _private_folder(inbox / name)
        for partial in (inbox / name).glob(".*.tmp"):  # a receipt that a kill cut short
            partial.unlink()


def _private_folder(folder: Path) -> None:
    """Whatever else has taken its name, such as a link to somewhere else, is left in the inbox under another."""
    if folder.is_symlink() or (folder.exists() and not folder.is_dir()):
        folder.rename(folder.with_name(f"{folder.name}-{secrets.token_hex(3)}"))
    folder.mkdir(mode=0o700, exist_ok=True)
    if folder.stat().st_mode & 0o077:
        folder.chmod(0o700)
