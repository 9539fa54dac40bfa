"""The settings and tables as they stood at each time."""

import hashlib
import json
import zlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cache, lru_cache, reduce

from pydantic import TypeAdapter
from sqlalchemy import case, func, update
from sqlmodel import Session, col, select

from planner.domain import Person
from planner.domain.edits import Lineage, composed
from store.database.connection import Database
from store.database.tables import EditionRow, EventRow, FileRow, NoticeRow, SnapshotRow, VersionRow

_NOTHING = "{}"


@dataclass(frozen=True)
class ConfigRevision:
    """One state of the settings and tables, which counts from `day` on."""

    number: int
    day: date
    digests: Mapping[str, str]  # by file name
    leavers: tuple[Person, ...] = ()  # in old rosters, and no longer in the table of people
    lineage: Lineage = field(default_factory=Lineage, compare=False)


@cache
def _people() -> TypeAdapter[tuple[Person, ...]]:
    return TypeAdapter(tuple[Person, ...])


@cache
def _lineages() -> TypeAdapter[Lineage]:
    return TypeAdapter(Lineage)


@lru_cache(maxsize=2)
def _joined(additions: tuple[str, ...]) -> Lineage:
    return reduce(Lineage.plus, (_lineages().validate_json(text) for text in additions), Lineage())


def _written(addition: Lineage) -> str:
    return _NOTHING if addition == Lineage() else _lineages().dump_json(addition).decode()


def _lineage(session: Session, number: int) -> Lineage:
    """As of that revision. The query needs only the index, since the rows themselves can be large."""
    query = select(EditionRow.number, EditionRow.lineage).where(EditionRow.lineage > "", EditionRow.lineage != _NOTHING)
    return _joined(tuple(text for own, text in sorted(session.exec(query)) if own <= number))


def digests_of(files: Mapping[str, bytes]) -> dict[str, str]:
    return {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}


def _revision(row: EditionRow) -> ConfigRevision:
    return ConfigRevision(row.number, row.day, json.loads(row.files), _people().validate_json(row.leavers))


def latest(database: Database) -> ConfigRevision | None:
    if not (row := database.first(select(EditionRow).order_by(col(EditionRow.number).desc()))):
        return None
    with database.reading() as session:
        return replace(_revision(row), lineage=_lineage(session, row.number))


def numbered(database: Database, numbers: Iterable[int]) -> list[ConfigRevision]:
    """Without their lineage."""
    query = select(EditionRow).where(col(EditionRow.number).in_(list(numbers))).order_by(col(EditionRow.number))
    return list(map(_revision, database.all(query)))


def days_of(database: Database, numbers: Iterable[int]) -> dict[int, date]:
    """The day from which each of these revisions counts, in order."""
    query = select(col(EditionRow.number), col(EditionRow.day)).where(col(EditionRow.number).in_(list(numbers)))
    with database.reading() as session:
        return dict(sorted(session.exec(query)))


def without_lineage(database: Database) -> list[int]:
    """The revisions of a release that kept none, oldest first."""
    return sorted(database.all(select(EditionRow.number).where(EditionRow.lineage == "")))


def add_lineage(database: Database, additions: Mapping[int, Lineage]) -> None:
    """What each of those revisions adds to it."""
    with database.writing() as session:
        for number, addition in additions.items():
            row = update(EditionRow).where(col(EditionRow.number) == number)
            session.connection().execute(row.values(lineage=_written(addition)))


def circumstances(database: Database, revision: ConfigRevision) -> tuple[datetime, date | None]:
    """When the revision was stored, and the last day that was published by then."""
    with database.reading() as session:
        version = session.get_one(VersionRow, session.get_one(EditionRow, revision.number).changed_in)
        earlier = col(SnapshotRow.published), SnapshotRow.version < version.number
        return version.at, session.exec(select(func.max(SnapshotRow.last)).where(*earlier)).one()


def last_written(database: Database, event_numbers: Collection[int]) -> dict[int, int]:
    """The version that last wrote each of these events, which tells under what names it is stored."""
    within = col(EventRow.number).between(min(event_numbers), max(event_numbers))
    with database.reading() as session:
        return dict(session.exec(select(EventRow.number, EventRow.changed_in).where(within)).all())


def files_of(database: Database, revision: ConfigRevision) -> dict[str, bytes]:
    with database.reading() as session:
        return {name: zlib.decompress(session.get_one(FileRow, key).data) for name, key in revision.digests.items()}


def files_in_force(database: Database) -> dict[str, bytes]:
    """The last settings and tables that were good."""
    revision = latest(database)
    files = files_of(database, revision) if revision else {}
    return {name: data for name, data in files.items() if not name.startswith(".")}  # those are rosterd's own notes


def add(session: Session, revision: ConfigRevision, files: Mapping[str, bytes], version: int) -> None:
    for name, digest in revision.digests.items():
        if session.exec(select(FileRow.digest).where(FileRow.digest == digest)).first() is None:
            session.add(FileRow(digest=digest, data=zlib.compress(files[name]), changed_in=version))
    names, leavers = json.dumps(revision.digests), _people().dump_json(revision.leavers).decode()
    row = EditionRow(number=revision.number, day=revision.day, files=names, leavers=leavers, changed_in=version)
    row.lineage = _written(addition := revision.lineage.minus(_lineage(session, revision.number)))
    session.add(row)
    if new_ids := composed(addition.renamings).people:  # notices belong to no version, and so are readdressed
        waiting = update(NoticeRow).where(col(NoticeRow.state) == "waiting", col(NoticeRow.person).in_(new_ids))
        session.connection().execute(waiting.values(person=case(new_ids, value=col(NoticeRow.person))))
