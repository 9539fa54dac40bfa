"""The commands that make a roster: plan, risk, publish and import."""

import math
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from daemon.cli import reports
from daemon.cli.arguments import DryRun, Folder, Json, PeriodDay, author, day_option, opened, opened_beside_service
from daemon.cli.outcome import CommandResult, Lines, done
from daemon.cli.progress import stop_on_signal, watch
from planner.domain import Fault, Refusal, way_out

if TYPE_CHECKING:
    from daemon.state import Workspace


def plan(
    context: typer.Context,
    folder: Folder,
    period: PeriodDay = None,
    time_limit: Annotated[float | None, typer.Option(metavar="S", help="Seconds for the whole command.")] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, max=2**31 - 1, help="Varies the search.")] = 0,
    without: Annotated[list[str] | None, typer.Option(metavar="RULE", help="Leave a rule out. Repeatable.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the roster to this file.")] = None,
    publish: Annotated[bool, typer.Option("--publish", help="Publish the result at once.")] = False,
    method: Annotated[str, typer.Option(metavar="NAME", help="The search method, for comparisons.")] = "auto",
    repeatable: Annotated[bool, typer.Option("--repeatable", help="The same roster for the same seed.")] = False,
    as_json: Json = False,
) -> CommandResult:
    """Plan the first period that is not published, as a draft."""
    _check_limit(time_limit)
    with stop_on_signal() as stop, opened(folder) as workspace:
        from daemon import schemas
        from daemon.exporting import on_request, upkeep
        from daemon.solving import budget
        from daemon.usecases import planning
        from planner.search import METHODS

        if method not in METHODS:
            raise Refusal(Fault("--method", f'"{method}" is not a method. {way_out(method, METHODS)}'))
        snapshot = workspace.snapshot()
        if out:
            on_request.check_target(snapshot, out)
        department, day = snapshot.department, day_option(snapshot, period, "--period")
        limit = time_limit or snapshot.inputs.service.plan_seconds
        ahead = snapshot.period_on(day) if day else snapshot.next_period()
        exported = upkeep.days_exported(snapshot, ahead, publish=publish, target=out) if ahead else 0
        seconds = budget.for_planning(limit, time.monotonic() - context.obj, department, exported)
        fixed = limit if repeatable else None
        options = seed, without or (), method, fixed, publish
        request = planning.PlanRequest(day, seconds, *options, author=author(), limit=limit)
        planned = watch(lambda progress: planning.plan(workspace, request, progress, stop), seconds, quiet=as_json)
        if out:
            on_request.export_report(workspace.snapshot(), out, planned.report, draft=not planned.published)
        warnings = _warnings(workspace, export=planned.published)
    report, reasons = schemas.report(department, planned.report), [*map(schemas.reason, planned.reasons)]
    data = schemas.PLAN.of(planned, file=out, report=report, reasons=reasons)
    message = planned.text + (f"\nThe roster is in {out}." if out else "")
    return CommandResult(message, data, reports.in_brief(department, planned.report), done(planned.flawed), warnings)


def _check_limit(seconds: float | None) -> None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise Refusal(Fault("--time-limit", f"{seconds:g} is not a time limit. Give seconds above 0, such as 60."))


def risk(
    folder: Folder,
    draft: Annotated[bool, typer.Option("--draft", help="The draft, and not the published roster.")] = False,
    period: PeriodDay = None,
    time_limit: Annotated[float | None, typer.Option(metavar="S", help="Seconds for the solver, in all.")] = None,
    _: Json = False,
) -> CommandResult:
    """Which duties one phone call would cover if their holder fell ill, and which days are exposed."""
    from daemon import schemas
    from daemon.queries.substitutes import risk as checked

    _check_limit(time_limit)
    with opened_beside_service(folder) as workspace:
        day = day_option(snapshot := workspace.snapshot(), period, "--period")
        periods = checked.periods_to_check(snapshot, day, draft=draft)
        found = checked.risk(snapshot, workspace.solver, periods, seconds=time_limit or checked.SECONDS)
    days = [Lines(reports.day_label(one.day), [*one.duties, one.missing, one.help]) for one in found.days]
    heading = f"{'Draft' if found.draft else 'Roster'}, {found.periods[0].first} to {found.periods[-1].last}"
    return CommandResult(f"{heading}\n{found.text}", schemas.RISK.of(found), days)


def publish(
    folder: Folder,
    version: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=2**62, help="The version of the draft that you reviewed.")
    ] = None,
    period: PeriodDay = None,
    _: Json = False,
) -> CommandResult:
    """Publish the draft, after checking it against what has happened since it was made."""
    from daemon import schemas
    from daemon.usecases import publishing

    with opened(folder) as workspace:
        day = day_option(snapshot := workspace.snapshot(), period, "--period")
        published, warnings = (
            publishing.publish(workspace, version=version, day=day, author=author()),
            _warnings(workspace, export=True),
        )
    data = schemas.PUBLISH.of(published, report=schemas.report(snapshot.department, published.report))
    return CommandResult(published.text, data, (), done(published.flawed), warnings)


def import_roster(
    folder: Folder,
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A roster, as a list or a grid; or a folder like out/.", show_default=False
        ),
    ],
    draft: Annotated[bool, typer.Option("--draft", help="Edit the draft: cells that differ become pins.")] = False,
    dry_run: DryRun = False,
    _: Json = False,
    workplaces: Annotated[
        Path | None, typer.Argument(metavar="[WORKPLACES]", help="Its workplaces, if they have a file of their own.")
    ] = None,
) -> CommandResult:
    """Publish a roster that was made elsewhere, and report its breaches."""
    from store.reading.rosters import read_roster_files

    first, *beside = read_roster_files(file, *filter(None, [workplaces]))
    with opened(folder) as workspace:
        from daemon import schemas
        from daemon.usecases import importing

        imported = importing.import_roster(
            workspace, *first, beside=beside, draft=draft, dry_run=dry_run, author=author()
        )
        department, warnings = workspace.snapshot().department, _warnings(workspace, export=not (dry_run or draft))
    data = schemas.IMPORT.of(
        imported, dry_run=dry_run, reports=[schemas.report(department, r) for r in imported.reports]
    )
    return CommandResult(imported.text, data, (), done(imported.flawed), warnings)


def _warnings(workspace: "Workspace", *, export: bool) -> list[str]:
    """Brings out/ up to date if asked to, and says what is wrong with the machine."""
    from daemon.exporting import upkeep
    from daemon.usecases.monitoring import machine_warnings

    return list(dict.fromkeys([*(upkeep.refresh(workspace) if export else ()), *machine_warnings(workspace)]))
