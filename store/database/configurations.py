"""The settings and tables as they stood at each time."""

import hashlib
import json
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache

from pydantic import TypeAdapter
from sqlmodel import Session, col, select

from planner.domain import Person
from store.database.connection import Database
from store.database.tables import EditionRow, FileRow


@dataclass(frozen=True)
class ConfigRevision:
    """One state of the settings and tables, which counts from `day` on."""

    number: int
    day: date
    digests: Mapping[str, str]  # by file name
    leavers: tuple[Person, ...] = ()  # in old rosters, and no longer in the table of people


@cache
def _people() -> TypeAdapter[tuple[Person, ...]]:
    return TypeAdapter(tuple[Person, ...])


def digests_of(files: Mapping[str, bytes]) -> dict[str, str]:
    return {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}


def _revision(row: EditionRow) -> ConfigRevision:
    return ConfigRevision(row.number, row.day, json.loads(row.files), _people().validate_json(row.leavers))


def latest(database: Database) -> ConfigRevision | None:
    row = database.first(select(EditionRow).order_by(col(EditionRow.number).desc()))
    return _revision(row) if row else None


def numbered(database: Database, numbers: Iterable[int]) -> list[ConfigRevision]:
    query = select(EditionRow).where(col(EditionRow.number).in_(list(numbers))).order_by(col(EditionRow.number))
    return list(map(_revision, database.all(query)))


def files_of(database: Database, revision: ConfigRevision) -> dict[str, bytes]:
    with database.reading() as session:
        return {name: zlib.decompress(session.get_one(FileRow, key).data) for name, key in revision.digests.items()}


def files_in_force(database: Database) -> dict[str, bytes]:
    """The last settings and tables that were good."""
    revision = latest(database)
    return files_of(database, revision) if revision else {}


def add(session: Session, revision: ConfigRevision, files: Mapping[str, bytes], version: int) -> None:
    for name, digest in revision.digests.items():
        if session.exec(select(FileRow.digest).where(FileRow.digest == digest)).first() is None:
            session.add(FileRow(digest=digest, data=zlib.compress(files[name]), changed_in=version))
    names, leavers = json.dumps(revision.digests), _people().dump_json(revision.leavers).decode()
    session.add(EditionRow(number=revision.number, day=revision.day, files=names, leavers=leavers, changed_in=version))
