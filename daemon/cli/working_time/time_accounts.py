"""The commands for payroll: accounts, and call-out."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.arguments import DryRun, Folder, Json, Month, author, month_option, opened, opened_beside_service
from daemon.cli.outcome import CommandResult, Table
from daemon.cli.repairing import received
from planner.domain import Fault, Refusal


def accounts(
    folder: Folder,
    month: Month = None,
    person: Annotated[str, typer.Option(metavar="NAME", help="One person, in detail.", show_default=False)] = "",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write it, as .csv or .xlsx.")] = None,
    table: Annotated[
        str, typer.Option(metavar="NAME", help="hours, accounts, changes or call-outs.", show_default=False)
    ] = "",
    recount: Annotated[bool, typer.Option("--recount", help="By today's settings and tables.")] = False,
    _: Json = False,
) -> CommandResult:
    """A month's time accounts, for payroll: hours by duty and pay level, credits, and contract against actual."""
    from daemon import schemas
    from daemon.exporting import time_accounts as export
    from daemon.queries.time_accounts.balances import time_accounts

    export.check_table(table or "hours", "--table")
    if table and out and out.suffix.lower() == ".xlsx":
        raise Refusal(Fault("--table", "a workbook has all the tables. Leave it out, or write a .csv."))
    with opened(folder) as workspace:
        span = month_option(snapshot := workspace.snapshot(), month)
        if out:
            export.check_place(snapshot, out)
        found = time_accounts(snapshot, span, person=person, recount=recount)
    message, blocks = f"Time accounts for {span.first:%B %Y}, in hours", []
    if not (found.lines or found.accounts):
        message = f"Nobody has hours or a balance in {span.first:%B %Y}. Choose another month with --month."
        if out:
            raise Refusal(Fault("--month", f"there is nothing to write for {span.first:%B %Y}. Choose another month."))
    elif out:
        export.write(snapshot, found, out, table or "hours")
        message = f"Wrote {out}, for {span.first:%B %Y}. It shows who was ill, so pass it to payroll alone."
    else:
        names = [table] if table else [*export.TABLES] if person else ["accounts" if found.accounts else "hours"]
        for one in (export.table(snapshot, found, name) for name in names):
            pairs = zip(one.rows, one.as_text(), strict=True)
            rows = [
                [x if isinstance(x, int | float) else text for x, text in zip(*pair, strict=True)] for pair in pairs
            ]
            first = 2 if person else 0
            blocks.append(Table(one.layout.title, one.headings[first:], [row[first:] for row in rows]))
        message = (
            message if any(block.rows for block in blocks) else f"The table {table} is empty in {span.first:%B %Y}."
        )
    data = schemas.ACCOUNTS.of(found, month=f"{span.first:%Y-%m}", file=out)
    return CommandResult(message, data, blocks, warnings=found.warnings)


def call_out(
    folder: Folder,
    person: Annotated[str, typer.Option(metavar="NAME", help="Who was called out.", show_default=False)],
    date: Annotated[str, typer.Option(metavar="D", help="The day on which the duty started.", show_default=False)],
    duty: Annotated[str, typer.Option(metavar="X", help="The duty from home.", show_default=False)],
    start: Annotated[str, typer.Option("--from", metavar="TIME", help="Such as 23:40.", show_default=False)],
    end: Annotated[str, typer.Option("--to", metavar="TIME", help="Such as 01:15.", show_default=False)],
    dry_run: DryRun = False,
    _: Json = False,
) -> CommandResult:
    """Record work that was done during a duty from home."""
    from daemon.usecases import events

    fields = {"type": "call-out", "person": person, "date": date, "duty": duty, "from": start, "to": end}
    with opened_beside_service(folder) as workspace:
        return received(workspace, events.tell(workspace, fields, author=author(), dry_run=dry_run), dry_run)
