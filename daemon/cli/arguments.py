"""What the commands have in common: the folder that they open, and how they read dates and name their author."""

import getpass
import os
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from daemon.desk import Desk

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The department's folder.", show_default=False)]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would happen, and change nothing.")]
PeriodDay = Annotated[str | None, typer.Option("--period", metavar="DATE", help="Any day of the period.")]


def open_desk(folder: Path, *, tolerant: bool = False) -> "Desk":
    from daemon.backups import after_commit, refuse_if_database_is_lost
    from daemon.desk import Desk

    refuse_if_database_is_lost(folder)
    return Desk(folder, tolerant=tolerant, after_commit=after_commit)


def open_desk_beside_service(folder: Path) -> "Desk":
    """While the service carries on with the last good tables after a bad edit, so does a command for a sick call."""
    from store.locks import is_running

    return open_desk(folder, tolerant=folder.is_dir() and is_running(folder))


def refused_edit(desk: "Desk") -> tuple[str, ...]:
    faults = desk.bad_edit.faults if desk.bad_edit else ()
    return tuple(f"An edit was refused, and the last good one is in force. {fault}" for fault in faults)


def typed_day(desk: "Desk", text: str | None, option: str) -> date | None:
    from store.reading import dates

    return None if text is None else dates.typed_day(text, desk.inputs().reading, desk.today(), option)


def author() -> str:
    """Who is at the keyboard, also when they act as the service's user through sudo."""
    try:
        return os.environ.get("SUDO_USER") or getpass.getuser()
    except (KeyError, OSError):
        return f"user {os.getuid()}"
