"""Writing files safely: whole or not at all, and where need be for the department's own user alone."""

import glob
import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from store.system.shared_folders import MARKER, access_of, lost_access, record_of, recorded, remake


def hand_over(path: Path) -> None:
    """Give what root has made to the owner of the folder that it is in."""
    if os.geteuid() == 0:
        owner = path.parent.stat()
        os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)


def make_folder(path: Path, mode: int = 0o700) -> None:
    """If it is missing. One whose access was remembered gets that back, in place of `mode`."""
    if path.is_dir():
        return
    if access := recorded(path):
        remake(path, access)
    else:
        path.mkdir(mode=mode, exist_ok=True)
        hand_over(path)


def remember_access(path: Path) -> None:
    """Notes a shared folder's group and mode beside it, in case it is deleted."""
    with suppress(OSError):  # it is gone already, or the disk is full
        if path.is_dir() and not lost_access(path):
            if (access := access_of(path)) != recorded(path):
                write_atomically(record_of(path), [f"{access.group} {access.mode:o}\n".encode()], private=True)
            if (path / MARKER).exists():
                (path / MARKER).unlink()


def open_private(path: Path) -> int:
    """Open a file that only the folder's owner may use, creating it in their name even when root runs the command."""
    try:
        return os.open(path, os.O_RDWR)
    except FileNotFoundError:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    hand_over(path)
    return descriptor


@contextmanager
def atomic_file(path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
    """An empty file to fill, which reaches the disk and then takes this name in one step, unless the block fails."""
    partial = path.with_name(f"{_partial_prefix(path)}{os.getpid()}-{threading.get_native_id()}.tmp")
    try:
        if private:
            os.close(open_private(partial))
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_atomically(path: Path, chunks: Iterable[bytes], *, private: bool = False) -> None:
    make_folder(path.parent, 0o777)
    with atomic_file(path, private=private) as file:
        file.writelines(chunks)


def write_in_place_of(old: Path, path: Path, content: bytes) -> None:
    """With the old file's group and mode, so that whoever could edit that one can edit this."""
    status = old.stat()
    with atomic_file(path) as file:
        file.write(content)
        with suppress(PermissionError):  # of a group that the service is not in
            os.fchown(file.fileno(), status.st_uid if os.geteuid() == 0 else -1, status.st_gid)
        os.fchmod(file.fileno(), status.st_mode & 0o777)
    if old != path:
        old.unlink()


def sweep_leftovers(path: Path) -> None:
    """Remove what a killed process left of an atomic write. Nobody else may be writing this file."""
    for partial in path.parent.glob(f"{glob.escape(_partial_prefix(path))}*.tmp"):
        partial.unlink(missing_ok=True)


def _partial_prefix(path: Path) -> str:
    """Cut short, since the name itself may be as long as the file system allows."""
    return f".{os.fsencode(path.name)[:200].decode(errors='ignore')}."


def holds(path: Path, chunks: Iterable[bytes]) -> bool:
    try:
        with path.open("rb") as file:
            return all(file.read(len(chunk)) == chunk for chunk in chunks) and not file.read(1)
    except FileNotFoundError:
        return False
