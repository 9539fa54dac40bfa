"""What is computed for each period and kept, so that years of history cost nothing. Any of it may be deleted."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Literal

from sqlalchemy import bindparam
from sqlmodel import col, insert, select

from store.database.connection import Database
from store.database.tables import DerivedRow

Kind = Literal["roster", "workplaces", "stretches", "substitutes", "gaps", "statement", "carried"]
_PERIODS_AT_ONCE = 50
_OF_KIND = DerivedRow.kind == bindparam("kind")
_FINGERPRINTS = select(col(DerivedRow.first), DerivedRow.fingerprint).where(_OF_KIND)
_DATA = select(DerivedRow.data).where(_OF_KIND)
_ONE = _DATA.where(DerivedRow.first == bindparam("first"), DerivedRow.fingerprint == bindparam("fingerprint"))
_SEVERAL = _DATA.where(col(DerivedRow.first).in_(bindparam("firsts"))).order_by(col(DerivedRow.first))


def fingerprints(database: Database, kind: Kind) -> dict[date, str]:
    """By the period's first day."""
    with database.reading() as session:
        return dict(session.exec(_FINGERPRINTS, params={"kind": kind}).all())


def get(database: Database, kind: Kind, first: date, fingerprint: str) -> bytes | None:
    return next(iter(database.all(_ONE, kind=kind, first=first, fingerprint=fingerprint)), None)


def each(database: Database, kind: Kind, firsts: list[date]) -> Iterator[bytes]:
    """In order of time, with only a few in memory at once."""
    for start in range(0, len(firsts), _PERIODS_AT_ONCE):
        yield from database.all(_SEVERAL, kind=kind, firsts=firsts[start : start + _PERIODS_AT_ONCE])


def put(database: Database, items: Iterable[tuple[Kind, date, str, bytes]]) -> None:
    rows = [DerivedRow(kind=kind, first=first, fingerprint=mark, data=data) for kind, first, mark, data in items]
    with database.writing() as session:
        session.connection().execute(insert(DerivedRow).prefix_with("OR REPLACE"), [row.model_dump() for row in rows])
