"""Notes that tell whoever dropped a file that it was rejected. On a share they cannot see `rejected/`."""

import os
import secrets
import stat
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from daemon.state.claims import Claim
from store.system import write_atomically

FOLDER = "not-applied"
KEPT_SECONDS = 7 * 86_400


def leave(claim: Claim, at: datetime, text: str) -> None:
    """Named after the local time of the claim, since the file's own name may say why someone is away."""
    folder = claim.inbox / FOLDER
    if os.path.lexists(folder) and not _is_ours(folder):
        folder.rename(folder.with_name(f"{FOLDER}-{secrets.token_hex(3)}"))
    folder.mkdir(mode=0o755, exist_ok=True)  # it has the inbox's group, and only the service writes in it
    name = f"{at:%Y-%m-%d %H.%M.%S} {claim.mark.rpartition('-')[2]}.txt"
    write_atomically(folder / name, [f"{text}\n".encode(errors="replace")])


def remove_old(inbox: Path) -> None:
    """The folder goes with its last note, so that its being there means something."""
    with suppress(OSError):
        if _is_ours(folder := inbox / FOLDER):
            for note in folder.iterdir():
                if time.time() - note.lstat().st_mtime > KEPT_SECONDS:
                    note.unlink()
            folder.rmdir()


def _is_ours(folder: Path) -> bool:
    """Anyone who drops files could have put a link, or a folder of their own, in its place."""
    status = folder.lstat()
    return stat.S_ISDIR(status.st_mode) and status.st_uid == os.geteuid()
