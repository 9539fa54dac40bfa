"""The administrator's commands: run, status, notify-test, backup and restore."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.arguments import Folder, Json, opened
from daemon.cli.outcome import CommandResult, Status, Table, done


def run(folder: Folder, _: Json = False) -> CommandResult:
    """Run the service until it is stopped: watch the inbox, repair, plan at night, and serve the page."""
    with suppress(KeyboardInterrupt):  # stopped before it had its own handlers
        from daemon import service

        raise typer.Exit(service.run(folder))  # its output is its log, which is JSON in any case
    raise typer.Exit


def status(folder: Folder, _: Json = False) -> CommandResult:
    """Whether all is well, for a person or for monitoring."""
    from daemon import schemas
    from daemon.usecases import monitoring

    found = monitoring.status(folder)
    return CommandResult(found.text, schemas.STATUS.of(found), status=Status(found.exit_code))


def notify_test(
    folder: Folder,
    person: Annotated[str, typer.Option(metavar="NAME", help="Only to this person.", show_default=False)] = "",
    scheduler: Annotated[bool, typer.Option("--scheduler", help="Only to the scheduler's targets.")] = False,
    _: Json = False,
) -> CommandResult:
    """Send a test message to the scheduler and to every person, and say what became of each."""
    from daemon import schemas
    from daemon.usecases.alerts.notice_checks import send_tests
    from planner.wording import counted
    from replanner.record import who
    from store.delivery import checks

    with opened(folder) as workspace:
        tried = send_tests(snapshot := workspace.snapshot(), person=person, scheduler=scheduler)
    service, sent = snapshot.inputs.service, sum(one.sent for one in tried)
    faults = list(checks.target_faults(service.notices))
    rows = [
        (
            one.target,
            one.person and who(snapshot.department, one.person),
            one.address,
            "sent" if one.sent else f"NOT SENT: {one.reason}",
        )
        for one in tried
    ]
    return CommandResult(
        f"Sent {sent} of {counted(len(tried), 'test message')}.",
        schemas.NOTIFY_TEST.of(deliveries=tried),
        [Table("", ("Target", "Person", "Address", "Result"), rows)],
        done(sent < len(tried) or bool(faults)),
        [*faults, *checks.link_faults(service)],
    )


def backup(
    folder: Folder,
    out: Annotated[Path | None, typer.Option(metavar="PATH", help="A file or folder, if not DIR/backups.")] = None,
    _: Json = False,
) -> CommandResult:
    """Save the database, settings and tables in one file. The service may be running."""
    from daemon import schemas
    from daemon.usecases import backups

    with opened(folder, tolerant=True) as workspace:
        made = backups.backup(workspace, out)
    return CommandResult(made.text, schemas.BACKUP.of(made))


def restore(
    folder: Folder,
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="The backup, if not the newest.")] = None,
    replay: Annotated[bool, typer.Option(help="Replay what happened after the backup.")] = True,
    _: Json = False,
) -> CommandResult:
    """Go back to a backup, and replay later events. The service must be stopped."""
    from daemon import schemas
    from daemon.exporting import upkeep
    from daemon.usecases import backups

    restored = backups.restore(folder, file, replay=replay)
    with opened(folder, tolerant=True) as workspace:
        warnings = upkeep.refresh(workspace, force=True)
    return CommandResult(restored.text, schemas.RESTORE.of(restored), warnings=warnings)
