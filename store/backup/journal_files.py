"""The journal: a file for each change, from which a database out of a backup is brought up to date.

A file is named after the version that it follows and the one that it reaches, each with its time. A version that was
abandoned by a restore is therefore never mistaken for the one that took its number.
"""

import gzip
import json
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from store.database import Database, journal, versions
from store.system import make_folder, write_atomically

_NAME = re.compile(r"(\d+)-(\d+)_(\d+)-(\d+)\.json\.gz")


class Position(NamedTuple):
    """A version with its time, which tells it from another that had the same number."""

    version: int
    microseconds: int


class JournalFile(NamedTuple):
    """One file of the journal, by the positions that it leads from and to."""

    end: Position
    start: Position

    @property
    def name(self) -> str:
        return "{:07}-{}_{:07}-{}.json.gz".format(*self.start, *self.end)


class Journal:
    """Writes, replays and prunes the journal of one department."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "backups" / "journal"

    def records(self) -> list[JournalFile]:
        """Highest version first."""
        names = (_NAME.fullmatch(path.name) for path in self.path.iterdir()) if self.path.is_dir() else ()
        numbers = (list(map(int, found.groups())) for found in names if found)
        return sorted((JournalFile(Position(*four[2:]), Position(*four[:2])) for four in numbers), reverse=True)

    def catch_up(self, database: Database) -> None:
        """Write down whatever the database holds and the journal does not. The caller holds the change lock."""
        latest = _position(database, versions.latest(database))
        ends = (record.end for record in self.records() if record.end.version <= latest.version)
        start = next((end for end in ends if _position(database, end.version) == end), Position(0, 0))
        if start != latest:
            make_folder(self.path.parent)
            make_folder(self.path)
            data = gzip.compress(json.dumps(journal.rows_after(database, start.version)).encode(), compresslevel=1)
            write_atomically(self.path / JournalFile(latest, start).name, [data], private=True)

    def replay(self, database: Database) -> None:
        """As far as it leads on from this database without a gap or a damaged file."""
        for record in self._following(database):
            try:
                rows = json.loads(gzip.decompress((self.path / record.name).read_bytes()))
            except (OSError, EOFError, ValueError, zlib.error):
                return
            journal.merge(database, rows)

    def forget_before(self, version: int) -> None:
        for record in self.records()[1:]:
            if record.end.version < version:
                (self.path / record.name).unlink(missing_ok=True)

    def _following(self, database: Database) -> Iterator[JournalFile]:
        """Where the history forks, the branch with the higher numbers is the one that was kept."""
        leading_on = {record.start: record for record in reversed(self.records())}
        position = _position(database, versions.latest(database))
        while record := leading_on.get(position):
            yield record
            position = record.end


def _position(database: Database, version: int) -> Position:
    at = versions.time_of(database, version)
    return Position(version, abs(round(at.timestamp() * 1e6)) if at else 0)
