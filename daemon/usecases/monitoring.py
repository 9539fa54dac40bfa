"""The look at a department that monitoring takes, which must answer even if its database is damaged."""

import sqlite3
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from daemon.queries.status import FAILING, status_of
from daemon.results import Problem, Status
from daemon.usecases.edits import open_workspace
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
