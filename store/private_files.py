"""Files that only the department's own user may read. Root makes them in that user's name."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from store.locks import open_private


def make_folder(path: Path, mode: int = 0o700) -> None:
    if not path.is_dir():
        path.mkdir(mode=mode, exist_ok=True)
        hand_over(path)


def hand_over(path: Path) -> None:
    """To the owner of the folder that it is in."""
    if os.geteuid() == 0:
        owner = path.parent.stat()
        os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives an empty file to fill, which then takes this name in one step."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        descriptor = open_private(partial)
        try:
            yield partial
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
