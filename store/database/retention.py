"""The totals that erased absences leave behind, and clearing the other rows that told of those absences.

No figure depends on those rows, and the journal does not carry changes to them. So clearing keeps no state, and
does again whatever a crash has left or a restore has brought back.
"""

import json
import sqlite3
from collections.abc import Collection, Iterable
from contextlib import closing
from datetime import datetime
from typing import Any, cast

from sqlalchemy import Executable
from sqlmodel import Session, col, delete, select, update

from planner.domain import DAY, Message
from planner.domain.edits import Lineage
from replanner.record.event_records import KeptTotal
from store.database.connection import Database
from store.database.packing import packed
from store.database.tables import (
    ChangeRow,
    ClaimRow,
    EventRow,
    JobRunRow,
    KeptTotalRow,
    NoticeRow,
    ProposalRow,
    VersionRow,
)

_CAUSE = Message("cause.erased", "A change whose details are erased")
_IS_ERASED = col(EventRow.erased) != ""


def totals(database: Database, lineage: Lineage) -> dict[int, KeptTotal]:
    """By their rows' numbers, under the names that the lineage leads to."""
    return {
        row.number: KeptTotal(
            lineage.names_since(row.changed_in).person(row.person), row.first, cast(Any, row.what), row.kind, row.amount
        )
        for row in database.all(select(KeptTotalRow).order_by(col(KeptTotalRow.number)))
    }


def totals_with(database: Database, lineage: Lineage, more: Iterable[KeptTotal], version: int) -> list[KeptTotalRow]:
    """The rows with these amounts added. All are written anew, or their versions would date each kind of leave."""
    stored = totals(database, lineage)
    numbers, sums = {one[:4]: n for n, one in stored.items()}, {one[:4]: one for one in stored.values()}
    for one in more:
        numbers.setdefault(key := one[:4], max(numbers.values(), default=0) + 1)
        sums[key] = one._replace(amount=round(one.amount + (sums[key].amount if key in sums else 0), 2))
    return [KeptTotalRow(number=numbers[key], changed_in=version, **one._asdict()) for key, one in sums.items()]


def clear_traces(database: Database, before: datetime, *, claims_kept: Collection[str], keys_kept: str) -> int:
    """Of erased events, and of whatever was said before that moment. Gives the number of rows that it changed.

    The claims that are named stay, and so do the notices whose keys begin with `keys_kept`.
    """
    is_extension = (col(VersionRow.kind) == "extension") & (col(VersionRow.at) < before)  # only an illness has any
    has_erased = col(VersionRow.number).in_(select(EventRow.version).where(_IS_ERASED))
    cause = {"cause": str(_CAUSE), "data": packed(_CAUSE)}
    statements: list[Executable] = [
        update(VersionRow).where(is_extension).values(kind="events", **cause),
        update(VersionRow)
        .where(has_erased, col(VersionRow.kind) != "edit", col(VersionRow.cause) != cause["cause"])
        .values(**cause),
        update(ChangeRow).where(col(ChangeRow.lost_to).in_(select(EventRow.id).where(_IS_ERASED))).values(lost_to=""),
        update(JobRunRow).where(col(JobRunRow.at) < before, col(JobRunRow.detail) != "").values(detail=""),
        delete(ClaimRow).where(col(ClaimRow.at) < before, col(ClaimRow.name).not_in(claims_kept)),
        *_clearing_notices(before, keys_kept),
    ]
    with database.writing() as session:
        return sum(session.connection().execute(one).rowcount for one in statements) + _clear_proposals(session)


def _clearing_notices(before: datetime, keys_kept: str) -> list[Executable]:
    """That a change was sent still counts while its duty is to come, so such a notice loses only its words."""
    is_old = (col(NoticeRow.at) < before) & (col(NoticeRow.key).is_(None) | ~col(NoticeRow.key).startswith(keys_kept))
    to_come = select(VersionRow.at).join(ChangeRow, col(ChangeRow.version) == VersionRow.number)
    was_sent = (col(NoticeRow.kind) == "change") & (col(NoticeRow.state) == "sent")
    counts = was_sent & col(NoticeRow.at).in_(to_come.where(ChangeRow.day >= before.date() - DAY))
    return [
        delete(NoticeRow).where(is_old, ~counts),
        update(NoticeRow).where(is_old, col(NoticeRow.body) != "").values(subject="", body="", data=b""),
    ]


def _clear_proposals(session: Session) -> int:
    erased, count = set(session.exec(select(EventRow.id).where(_IS_ERASED))), 0
    for row in session.exec(select(ProposalRow).where(ProposalRow.state != "waiting")).all():
        content = json.loads(row.content)
        if content["cause"] != _CAUSE and not erased.isdisjoint(content.get("events", ())):
            row.content = json.dumps(content | {"cause": _CAUSE}, ensure_ascii=False, separators=(",", ":"))
            row.data, count = packed(_CAUSE), count + 1
    return count


def compact(database: Database) -> None:
    """Writes the file afresh, since SQLite may keep what was deleted in its free space."""
    with closing(sqlite3.connect(database.path, timeout=60, isolation_level=None)) as connection:
        connection.execute("PRAGMA temp_store = MEMORY")  # no copy outside the department's folder
        connection.execute("VACUUM")
