"""Repairs that wait for the scheduler's word."""

import json
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from typing import Literal

from pydantic import TypeAdapter
from sqlalchemy import func
from sqlmodel import col, select

from planner.periods import Period
from planner.results import Place
from replanner.results import Change
from store.database.connection import Database
from store.database.tables import ProposalRow


@dataclass(frozen=True)
class ProposedRepair:
    number: int
    at: datetime
    cause: str
    days: Period  # those that were disturbed
    changes: tuple[Change, ...]  # of duties and placements
    events: tuple[str, ...] = ()
    mend: tuple[Place, ...] = ()  # the breaches that an edit caused
    state: Literal["waiting", "approved", "rejected", "outdated"] = "waiting"

    def row(self, version: int) -> ProposalRow:
        content = _json().dump_json(self).decode()
        return ProposalRow(number=self.number, at=self.at, state=self.state, content=content, changed_in=version)

    def outdated(self) -> "ProposedRepair":
        return replace(self, state="outdated")


@cache
def _json() -> TypeAdapter[ProposedRepair]:
    return TypeAdapter(ProposedRepair)


def waiting(database: Database) -> list[ProposedRepair]:
    query = select(ProposalRow.content).where(ProposalRow.state == "waiting").order_by(col(ProposalRow.number))
    with database.reading() as session:
        return [_json().validate_json(content) for content in session.exec(query)]


def of_event(database: Database, event_id: str) -> list[ProposedRepair]:
    mentioned = col(ProposalRow.content).contains(json.dumps(event_id, ensure_ascii=False), autoescape=True)
    with database.reading() as session:
        found = map(_json().validate_json, session.exec(select(ProposalRow.content).where(mentioned)))
        return [proposal for proposal in found if event_id in proposal.events]


def numbered(database: Database, number: int) -> ProposedRepair | None:
    with database.reading() as session:
        row = session.get(ProposalRow, number)
        return _json().validate_json(row.content) if row else None


def last_number(database: Database) -> int:
    with database.reading() as session:
        return session.exec(select(func.max(ProposalRow.number))).one() or 0
