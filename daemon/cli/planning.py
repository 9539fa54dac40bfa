"""The commands that make a roster: plan, publish and import."""

import math
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from daemon.cli import reports
from daemon.cli.arguments import DryRun, Folder, Json, PeriodDay, author, open_desk, typed_day
from daemon.cli.outcome import Outcome, done
from daemon.cli.watching import stop_on_signal, watch
from planner.refusal import Fault, Refusal, way_out

if TYPE_CHECKING:
    from daemon.desk.results import Planned
    from planner.department import Department

CLOSING_SECONDS = 0.4  # to print the report and leave
BUSY_MARGIN = 0.04  # of the limit, since on a busy machine the closing steps take longer than estimated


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
) -> Outcome:
    """Plan the first period that is not published, as a draft."""
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise Refusal(Fault("--time-limit", f"{time_limit:g} is not a time limit. Give seconds above 0, such as 60."))
    with stop_on_signal() as stop, open_desk(folder) as desk:
        from daemon import exporting
        from daemon.desk import planning
        from planner.search import METHODS

        if method not in METHODS:
            raise Refusal(Fault("--method", f'"{method}" is not a method. {way_out(method, METHODS)}'))
        if out:
            exporting.check_target(desk, out)
        department, day = desk.department(), typed_day(desk, period, "--period")
        limit = time_limit or desk.inputs().service.plan_seconds
        deadline = context.obj + limit - CLOSING_SECONDS - min(limit * BUSY_MARGIN, 10)
        if ahead := department.period_of(day) if day else planning.next_period(desk):
            deadline -= exporting.seconds_needed(desk, ahead, publish=publish, target=out)
        seconds = max(deadline - time.monotonic(), 0.001)
        planned = watch(
            lambda progress: planning.plan(
                desk,
                day=day,
                seconds=seconds,
                seed=seed,
                without=tuple(without or ()),
                method=method,
                repeatable_seconds=limit if repeatable else None,
                publish=publish,
                author=author(),
                progress=progress,
                stop=stop,
            ),
            seconds,
            quiet=as_json,
        )
        if out:
            exporting.export_report(desk, out, planned.report, draft=not planned.published)
        return _planned(department, planned, out, exporting.refresh(desk) if planned.published else ())


def _planned(department: "Department", planned: "Planned", out: Path | None, warnings: tuple[str, ...]) -> Outcome:
    data = {name: getattr(planned, name) for name in ("status", "version", "published", "bound", "seconds")}
    data |= {"file": out, "report": reports.report_data(department, planned.report)}
    data["reasons"] = [reports.reason_data(reason) for reason in planned.reasons]
    blocks = reports.in_brief(department, planned.report)
    message = planned.text + (f"\nThe roster is in {out}." if out else "")
    return Outcome(message, data, blocks, done(planned.flawed), warnings)


def publish(
    folder: Folder,
    version: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=2**62, help="The version of the draft that you reviewed.")
    ] = None,
    period: PeriodDay = None,
    _: Json = False,
) -> Outcome:
    """Publish the draft, after checking it against what has happened since it was made."""
    from daemon import exporting
    from daemon.desk import publishing

    with open_desk(folder) as desk:
        published = publishing.publish(desk, version=version, day=typed_day(desk, period, "--period"), author=author())
        department, warnings = desk.department(), exporting.refresh(desk)
    report = reports.report_data(department, published.report)
    data = {"version": published.version, "changes": published.changes, "report": report}
    return Outcome(published.text, data, (), done(published.flawed), warnings)


def import_roster(
    folder: Folder,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A roster, as a list or a grid.", show_default=False)],
    draft: Annotated[bool, typer.Option("--draft", help="Edit the draft: cells that differ become pins.")] = False,
    dry_run: DryRun = False,
    _: Json = False,
) -> Outcome:
    """Publish a roster that was made elsewhere, and report its breaches."""
    from store.reading.limits import read_file

    content = read_file(file)
    with open_desk(folder) as desk:
        from daemon import exporting
        from daemon.desk import importing

        imported = importing.import_roster(desk, file.name, content, draft=draft, dry_run=dry_run, author=author())
        department, warnings = desk.department(), () if dry_run or draft else exporting.refresh(desk)
    data = {name: getattr(imported, name) for name in ("version", "notes", "changes", "pins")}
    data |= {"dry_run": dry_run, "reports": [reports.report_data(department, report) for report in imported.reports]}
    return Outcome(imported.text, data, (), done(imported.flawed), warnings)
