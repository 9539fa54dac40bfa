"""Deciding when an edit of the settings or tables is finished. Half of a table is usually a valid table."""

import os
import time
from contextlib import suppress
from pathlib import Path

from daemon.service.write_detector import has_writer
from planner.domain import Refusal
from store.config.inputs import input_names

QUIET_SECONDS = 1
HELD_OPEN_SECONDS = 30  # Excel keeps a workbook open long after it has saved it


def is_quiet(folder: Path) -> bool:
    return not _changed_within(folder, QUIET_SECONDS)


def is_unfinished(folder: Path) -> bool:
    return not is_quiet(folder) or any(has_writer(*file) for file in _changed_within(folder, HELD_OPEN_SECONDS))


def _changed_within(folder: Path, seconds: float) -> list[tuple[Path, os.stat_result]]:
    found = []
    with suppress(Refusal):  # reading the folder reports it
        for name in input_names(folder):
            with suppress(OSError):
                status = (folder / name).stat()
                if abs(time.time() - status.st_ctime) < seconds:  # a file server's clock may be ahead of ours
                    found.append(((folder / name).resolve(), status))
    return found
