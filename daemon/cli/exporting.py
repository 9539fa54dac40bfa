"""The export command."""

from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.arguments import Folder, Json, PeriodDay, day_option, opened
from daemon.cli.outcome import CommandResult
from planner.domain import Fault, Refusal


def export(
    folder: Folder,
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="Ending in .csv, .xlsx, .ics or .html.", show_default=False)
    ],
    draft: Annotated[bool, typer.Option("--draft", help="The draft, not what is published.")] = False,
    period: PeriodDay = None,
    person: Annotated[
        str, typer.Option(metavar="NAME", help="One person's calendar or wish workbook.", show_default=False)
    ] = "",
    call_sheet: Annotated[
        bool, typer.Option("--call-sheet", help="Seven days with substitutes and phone numbers, as .html.")
    ] = False,
    date: Annotated[str | None, typer.Option(metavar="D", help="The call sheet's first day, if not today.")] = None,
    wishes: Annotated[
        bool, typer.Option("--wishes", help="A blank wish workbook; into a folder, one for each person.")
    ] = False,
    _: Json = False,
) -> CommandResult:
    """Write the roster as a table, a workbook, a calendar or a page; or a call sheet, or blank wish workbooks."""
    kind = "--wishes" if wishes else "--call-sheet" if call_sheet else "the roster"
    misplaced = {
        "--call-sheet": call_sheet and wishes,
        "--draft": draft and (call_sheet or wishes),
        "--period": period and call_sheet,
        "--person": person and call_sheet,
        "--date": date and not call_sheet,
    }
    if faults := [Fault(name, f"it does not go with {kind}. Leave it out.") for name, bad in misplaced.items() if bad]:
        raise Refusal(*faults)
    with opened(folder) as workspace:
        from daemon import schemas
        from daemon.exporting import on_request

        day = day_option(snapshot := workspace.snapshot(), period, "--period")
        if wishes:
            exported = on_request.export_wishes(snapshot, out, day=day, person=person)
        elif call_sheet:
            exported = on_request.export_call_sheet(snapshot, out, day_option(snapshot, date, "--date"))
        else:
            exported = on_request.export(snapshot, out, draft=draft, day=day, person=person)
    what = f"{len(exported.files)} files in {out}" if exported.files[1:] else exported.files[0]
    message = f"Wrote {what}, for {exported.periods[0].first} to {exported.periods[-1].last}."
    return CommandResult(message, schemas.EXPORT.of(exported, draft=draft))
