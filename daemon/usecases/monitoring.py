"""How the machine is doing: the status, which must answer even if the database is damaged, and receipts' warnings."""

import sqlite3
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from daemon.queries import clock_jumps
from daemon.queries.status import FAILING, status_of
from daemon.results import Problem, Receipt, Status
from daemon.state import Workspace
from daemon.usecases.edits import open_workspace
from planner.domain import joined
from store.database.connection import DAMAGED, is_damage
from store.system import is_running


def status(folder: Path) -> Status:
    """Opens the department as any command does, and reports a damaged database where others would fail."""
    try:
        with open_workspace(folder, tolerant=True) as workspace:
            if workspace.database.is_sound():
                return status_of(workspace.snapshot())
    except (sqlite3.DatabaseError, DBAPIError) as error:
        if not is_damage(error):
            raise
    return Status(DAMAGED, FAILING, (Problem("database", FAILING, DAMAGED),), is_running(folder), version=0)


def machine_warnings(workspace: Workspace) -> list[str]:
    """Stale exports, and a clock that has jumped. Ask after a change: only then is it known whether out/ took it."""
    return [*filter(None, [workspace.stale_tables]), *clock_jumps.doubts(workspace.snapshot())]


def warned(receipt: Receipt, warnings: Iterable[str]) -> Receipt:
    """With these at the end of its text, and in its `warnings`. One of a kind that it has already is left out."""
    said = {getattr(warning, "code", warning) for warning in receipt.warnings}
    if new := tuple(warning for warning in warnings if said.isdisjoint({warning, getattr(warning, "code", warning)})):
        return replace(receipt, text=joined([receipt.text, *new]), warnings=receipt.warnings + new)
    return receipt
