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

from store import private_files
from store.database import journal, versions
from store.database.connection import Database

_NAME = re.compile(r"(\d+)-(\d+)_(\d+)-(\d+)\.json\.gz")


class Point(NamedTuple):
    version: int
    microseconds: int


class Record(NamedTuple):
    end: Point
    start: Point

    @property
    def name(self) -> str:
        return "_".join(f"{point.version:07}-{point.microseconds}" for point in (self.start, self.end)) + ".json.gz"


class Journal:
    def __init__(self, folder: Path) -> None:
        self.path = folder / "backups" / "journal"

    def records(self) -> list[Record]:
        """Highest version first."""
        names = (_NAME.fullmatch(path.name) for path in self.path.iterdir()) if self.path.is_dir() else ()
        numbers = (list(map(int, found.groups())) for found in names if found)
        return sorted((Record(Point(*four[2:]), Point(*four[:2])) for four in numbers), reverse=True)

    def catch_up(self, database: Database) -> None:
        """Write down whatever the database holds and the journal does not. The caller holds the change lock."""
        latest = _point(database, versions.latest(database))
        ends = (record.end for record in self.records() if record.end.version <= latest.version)
        start = next((end for end in ends if _point(database, end.version) == end), Point(0, 0))
        if start != latest:
            private_files.make_folder(self.path.parent)
            private_files.make_folder(self.path)
            data = gzip.compress(json.dumps(journal.rows_after(database, start.version)).encode(), compresslevel=1)
            with private_files.replacing(self.path / Record(latest, start).name) as partial:
                partial.write_bytes(data)

    def replay(self, database: Database) -> None:
        """As far as it leads on from this database without a gap or a damaged file."""
        for record in self._way_on(database):
            try:
                rows = json.loads(gzip.decompress((self.path / record.name).read_bytes()))
            except (OSError, EOFError, ValueError, zlib.error):
                return
            journal.merge(database, rows)

    def forget_before(self, version: int) -> None:
        for record in self.records()[1:]:
            if record.end.version < version:
                (self.path / record.name).unlink(missing_ok=True)

    def _way_on(self, database: Database) -> Iterator[Record]:
        """Where the history forks, the branch with the higher numbers is the one that was kept."""
        leading_on = {record.start: record for record in reversed(self.records())}
        point = _point(database, versions.latest(database))
        while record := leading_on.get(point):
            yield record
            point = record.end


def _point(database: Database, version: int) -> Point:
    at = versions.time_of(database, version)
    return Point(version, abs(round(at.timestamp() * 1e6)) if at else 0)
