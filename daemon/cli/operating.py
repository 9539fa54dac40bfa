"""The administrator's commands: run, status, backup and restore."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.arguments import Folder, Json, open_desk
from daemon.cli.outcome import Outcome, Status, plain


def run(folder: Folder, _: Json = False) -> Outcome:
    """Run the service until it is stopped: watch the inbox, repair, plan at night, and serve the page."""
    with suppress(KeyboardInterrupt):  # stopped before it had its own handlers
        from daemon import service

        raise typer.Exit(service.run(folder))  # its output is its log, which is JSON in any case
    raise typer.Exit


def status(folder: Folder, _: Json = False) -> Outcome:
    """Whether all is well, for a person or for monitoring."""
    from daemon.status import status as look

    found = look(folder)
    data = {name: value for name, value in plain(found).items() if name not in ("text", "exit_code")}
    return Outcome(found.text, data, status=Status(found.exit_code))


def backup(
    folder: Folder,
    out: Annotated[Path | None, typer.Option(metavar="PATH", help="A file or folder, if not DIR/backups.")] = None,
    _: Json = False,
) -> Outcome:
    """Save the database, settings and tables in one file. The service may be running."""
    from daemon import backups

    with open_desk(folder, tolerant=True) as desk:
        made = backups.backup(desk, out)
    return Outcome(made.text, {"path": made.path, "version": made.version})


def restore(
    folder: Folder,
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="The backup, if not the newest.")] = None,
    replay: Annotated[bool, typer.Option(help="Replay what happened after the backup.")] = True,
    _: Json = False,
) -> Outcome:
    """Go back to a backup, and replay later events. The service must be stopped."""
    from daemon import backups, exporting

    restored = backups.restore(folder, file, replay=replay)
    with open_desk(folder, tolerant=True) as desk:
        warnings = exporting.refresh(desk, force=True)
    data = {name: getattr(restored, name) for name in ("backup", "version", "replayed", "kept")}
    return Outcome(restored.text, data, warnings=warnings)
