"""Deleting the old files and receipts in inbox/done and inbox/rejected."""

import os
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from daemon.state import claims


def delete_old(inbox: Path, before: datetime) -> int:
    """Says how many. A link is deleted and never followed, and a folder is left.

    A file that cannot be deleted holds up no other, and its error is raised at the end, without its name.
    """
    count, failures = 0, list[OSError]()
    for folder in (inbox / claims.DONE, inbox / claims.REJECTED):
        if folder.is_symlink() or not folder.is_dir():
            continue
        descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)  # whatever takes its name meanwhile
        try:
            for entry in list(os.scandir(descriptor)):
                try:
                    with suppress(FileNotFoundError):
                        if not entry.is_dir(follow_symlinks=False) and _time_of(inbox, entry) < before.timestamp():
                            os.unlink(entry.name, dir_fd=descriptor)
                            count += 1
                except OSError as error:
                    failures.append(OSError(error.errno, error.strerror, str(folder)))
        finally:
            os.close(descriptor)
    if failures:
        raise failures[0]
    return count


def _time_of(inbox: Path, entry: os.DirEntry[str]) -> float:
    """When it was taken in, which its name says. One that someone else put there goes by its last change."""
    claim = claims.Claim.named(inbox, f"{entry.name.removesuffix(claims.RECEIPT)}.claimed")
    return claim.at.timestamp() if claim else entry.stat(follow_symlinks=False).st_mtime
