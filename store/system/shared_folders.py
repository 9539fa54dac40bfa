"""Folders that others use, such as inbox/ and out/. One that was deleted comes back with its group and mode."""

import os
import secrets
import shutil
import stat
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

MARKER = ".access-not-restored"  # in a folder that came back without them


class Access(NamedTuple):
    """Who may use a folder."""

    group: int
    mode: int


def access_of(path: Path) -> Access:
    status = path.stat()
    return Access(status.st_gid, stat.S_IMODE(status.st_mode))


def record_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.access")


def recorded(path: Path) -> Access | None:
    with suppress(OSError, ValueError):
        group, mode = record_of(path).read_text().split()
        return Access(int(group), int(mode, 8))
    return None


def remake(path: Path, access: Access) -> None:
    """It takes its name only when it is ready, so that nobody records or uses it half made."""
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
    partial.mkdir(mode=0o700)
    try:
        with suppress(OSError):  # with another group, the mode would let the wrong people in
            os.chown(partial, path.parent.stat().st_uid if os.geteuid() == 0 else -1, access.group)
            partial.chmod(access.mode)
        if access_of(partial) != access:
            (partial / MARKER).touch()
        partial.rename(path)
    except OSError:
        shutil.rmtree(partial, ignore_errors=True)
        if not path.is_dir():  # or else another process came first
            raise


def lost_access(path: Path) -> Access | None:
    """What a folder had before it was deleted, if it has not got that back."""
    wanted = recorded(path)
    return wanted if wanted and (path / MARKER).exists() and access_of(path) != wanted else None
