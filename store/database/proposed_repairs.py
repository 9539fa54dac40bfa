"""Repairs that wait for the scheduler's word."""

import json
from dataclasses import replace
from functools import cache
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import ColumnElement, func
from sqlmodel import col, select

from replanner.record import ProposedRepair
from store.database.connection import Database
from store.database.packing import packed, unpacked
from store.database.tables import ProposalRow


@cache
def _json() -> TypeAdapter[ProposedRepair]:
    return TypeAdapter(ProposedRepair)


def row_of(proposal: ProposedRepair, version: int) -> ProposalRow:
    told: dict[str, Any] = {"content": _json().dump_json(proposal).decode(), "data": packed(proposal.cause)}
    return ProposalRow(number=proposal.number, at=proposal.at, state=proposal.state, changed_in=version, **told)


def _where(database: Database, condition: ColumnElement[bool]) -> list[ProposedRepair]:
    rows = database.all(select(ProposalRow).where(condition).order_by(col(ProposalRow.number)))
    found = ((_json().validate_json(row.content), row.data) for row in rows)
    return [replace(proposal, cause=unpacked(data, proposal.cause)[0]) for proposal, data in found]


def waiting(database: Database) -> list[ProposedRepair]:
    return _where(database, col(ProposalRow.state) == "waiting")


def named(database: Database, name: str) -> list[ProposedRepair]:
    """The one with this number, and those that repair the event with this id."""
    number = int(name) if name.isdecimal() and len(name) < 10 else 0
    mentioned = col(ProposalRow.content).contains(json.dumps(name, ensure_ascii=False), autoescape=True)
    found = _where(database, mentioned | (col(ProposalRow.number) == number))
    return [proposal for proposal in found if proposal.number == number or name in proposal.events]


def last_number(database: Database) -> int:
    return database.first(select(func.max(ProposalRow.number))) or 0
