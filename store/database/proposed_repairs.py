"""Repairs and edits that wait for the scheduler's word."""

import json
from dataclasses import replace
from functools import cache
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import func
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from planner.domain.edits import Lineage
from replanner.record import ProposedRepair
from replanner.record.revisions import ProposedEdit
from store.database.connection import Database
from store.database.packing import packed, unpacked
from store.database.tables import ProposalRow

_UNEDITED = Lineage()
_ALL = select(ProposalRow).order_by(col(ProposalRow.number))
_WAITING = _ALL.where(ProposalRow.state == "waiting")
_HOLDING_EDIT = _ALL.where(col(ProposalRow.holds_edit).is_(True))


@cache
def _json(*, of_edit: bool) -> TypeAdapter[ProposedRepair]:
    return TypeAdapter(ProposedEdit if of_edit else ProposedRepair)


def row_of(proposal: ProposedRepair, version: int) -> ProposalRow:
    content = _json(of_edit=isinstance(proposal, ProposedEdit)).dump_json(proposal).decode()
    told: dict[str, Any] = {"content": content, "data": packed(proposal.cause)}
    told["holds_edit"] = isinstance(proposal, ProposedEdit) and proposal.in_folder
    return ProposalRow(number=proposal.number, at=proposal.at, state=proposal.state, changed_in=version, **told)


def _proposal(row: ProposalRow, lineage: Lineage) -> ProposedRepair:
    stored = _json(of_edit="in_folder" in json.loads(row.content)).validate_json(row.content)
    proposal = lineage.names_since(row.changed_in).of(stored)
    return replace(proposal, cause=unpacked(row.data, proposal.cause)[0])


def _found(database: Database, query: SelectOfScalar[ProposalRow], lineage: Lineage) -> list[ProposedRepair]:
    return [_proposal(row, lineage) for row in database.all(query)]


def waiting(database: Database, lineage: Lineage = _UNEDITED) -> list[ProposedRepair]:
    """The repairs, under the names that the lineage leads to."""
    found = _found(database, _WAITING, lineage)
    return [proposal for proposal in found if not isinstance(proposal, ProposedEdit)]


def held_edit(database: Database) -> ProposedEdit | None:
    """The edit in the folder that does not count: it waits, was rejected, or has only just been approved."""
    found = _found(database, _HOLDING_EDIT, _UNEDITED)
    return next((proposal for proposal in found if isinstance(proposal, ProposedEdit)), None)


def named(database: Database, name: str, lineage: Lineage = _UNEDITED) -> list[ProposedRepair]:
    """The one with this number, and those that repair the event with this id."""
    number = int(name) if name.isdecimal() and len(name) < 10 else 0
    mentioned = col(ProposalRow.content).contains(json.dumps(name, ensure_ascii=False), autoescape=True)
    found = _found(database, _ALL.where(mentioned | (col(ProposalRow.number) == number)), lineage)
    return [proposal for proposal in found if proposal.number == number or name in proposal.events]


def last_number(database: Database) -> int:
    return database.first(select(func.max(ProposalRow.number))) or 0
