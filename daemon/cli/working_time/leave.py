"""The command that says whether leave could be granted."""

from typing import Annotated

import typer

from daemon.cli.arguments import Folder, Json, day_option, opened_beside_service
from daemon.cli.outcome import CommandResult, done
from planner.domain import DAY, Fault, Refusal


def check(
    folder: Folder,
    person: Annotated[str, typer.Option(metavar="NAME", help="Who would be away.", show_default=False)],
    first: Annotated[str, typer.Option("--from", metavar="D", help="The first day.", show_default=False)],
    last: Annotated[str | None, typer.Option("--to", metavar="D", help="The last day, if it is another.")] = None,
    kind: Annotated[str, typer.Option("--kind", metavar="KIND", help="Whose days a year it uses.")] = "annual",
    half: Annotated[str, typer.Option("--half", metavar="HALF", help="morning or afternoon.", show_default=False)] = "",
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", min=0, max=86_400, help="For the solver.")] = 30,
    _: Json = False,
) -> CommandResult:
    """Say whether someone could be away on some days, and what that would change. Nothing is changed."""
    from daemon import schemas
    from daemon.queries import leave
    from store.reading.events.leave_fields import half_day, leave_kind
    from store.reading.text import Unreadable
    from store.reading.values import find_person

    with opened_beside_service(folder) as workspace:
        department = (snapshot := workspace.snapshot()).department
        person, opens = find_person(person, department, "--person"), day_option(snapshot, first, "--from")
        closes = day_option(snapshot, last, "--to") or opens
        if not opens or not closes or closes < opens:
            raise Refusal(Fault("--to", f"{closes} is before --from ({opens}). Mend one of them."))
        start, end, place = department.moment(opens), department.moment(closes + DAY), "--kind"
        try:
            kind, place = leave_kind(department, kind), "--half"
            start, end = half_day(department, opens, closes, half) if half else (start, end)
        except Unreadable as error:
            raise Refusal(Fault(place, str(error))) from None
        found = leave.check(snapshot, workspace.solver, person, start, end, kind, seconds=time_limit)
    return CommandResult(found.text, schemas.LEAVE_CHECK.of(found), status=done(found.verdict != "yes"))
