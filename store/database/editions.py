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

from planner.people import Person
from store.database.connection import Database
from store.database.tables import EditionRow, FileRow


@dataclass(frozen=True)
class Edition:
    number: int
    day: date
    digests: Mapping[str, str]  # by file name
    leavers: tuple[Person, ...] = ()  # in old rosters, and no longer in the table of people


@cache
def _people() -> TypeAdapter[tuple[Person, ...]]:
    return TypeAdapter(tuple[Person, ...])


def digests_of(files: Mapping[str, bytes]) -> dict[str, str]:
    return {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}


def _edition(row: EditionRow) -> Edition:
    return Edition(row.number, row.day, json.loads(row.files), _people().validate_json(row.leavers))


def latest(database: Database) -> Edition | None:
    with database.reading() as session:
        row = session.exec(select(EditionRow).order_by(col(EditionRow.number).desc()).limit(1)).first()
        return _edition(row) if row else None


def numbered(database: Database, numbers: Iterable[int]) -> list[Edition]:
    query = select(EditionRow).where(col(EditionRow.number).in_(list(numbers))).order_by(col(EditionRow.number))
    with database.reading() as session:
        return list(map(_edition, session.exec(query)))


def files_of(database: Database, edition: Edition) -> dict[str, bytes]:
    with database.reading() as session:
        return {name: zlib.decompress(session.get_one(FileRow, key).data) for name, key in edition.digests.items()}


def files_in_force(database: Database) -> dict[str, bytes]:
    """The last settings and tables that were good."""
    edition = latest(database)
    return files_of(database, edition) if edition else {}


def add(session: Session, edition: Edition, files: Mapping[str, bytes], version: int) -> None:
    for name, digest in edition.digests.items():
        if session.exec(select(FileRow.digest).where(FileRow.digest == digest)).first() is None:
            session.add(FileRow(digest=digest, data=zlib.compress(files[name]), changed_in=version))
    names, leavers = json.dumps(edition.digests), _people().dump_json(edition.leavers).decode()
    session.add(EditionRow(number=edition.number, day=edition.day, files=names, leavers=leavers, changed_in=version))
