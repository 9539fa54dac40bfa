"""The commands for before there is a roster: demo, init, check and capacity."""

import shlex
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Annotated

import typer

from daemon.cli import reports
from daemon.cli.arguments import Folder, Json, PeriodDay, day_option, opened
from daemon.cli.outcome import CommandResult, Lines, Row, Table, done
from daemon.cli.screen import Screen, show
from planner.domain import Fault, Refusal

_AFTER_THE_DEMO = (
    "`rosterd demo --serve` opens the sample's web page, and `rosterd init DIR` starts your own department."
)


def demo(
    folder: Annotated[Path | None, typer.Argument(metavar="[DIR]", help="A new folder to keep the sample in.")] = None,
    serve: Annotated[bool, typer.Option("--serve", help="Leave it running, with a link to its page.")] = False,
    as_json: Json = False,
) -> CommandResult:
    """Plan a sample department, start the service, and send it a sick call."""
    from daemon import schemas
    from daemon.cli.demo import story
    from daemon.queries import access
    from daemon.usecases import tokens

    screen = Screen()
    with story(folder, lambda step: None if as_json else screen.prose(f"{step}\n")) as told:
        report = schemas.report(told.workspace.snapshot().department, told.report)
        home = told.workspace.folder if folder or serve else None
        data = schemas.DEMO.of(told, folder=home, report=report, seconds=round(told.seconds, 2), link=None)
        if not serve:
            kept = f"The workbook, calendars and call sheet are in {folder}/out." if folder else ""
            return CommandResult(f"{kept or 'That is all it takes.'}\n{_AFTER_THE_DEMO}", data)
        if not told.service.ready["web"]:
            return CommandResult.failed("the service could not open its page")
        secret = tokens.issue(told.workspace, "scheduler", person=told.event["person"], label="demo").secret
        data["link"] = link = access.link(told.service.ready["web"], secret)
        message = (
            f"The sample is running in {told.workspace.folder}. Ctrl-C stops it.\nSign in as its scheduler:\n  {link}"
        )
        with suppress(KeyboardInterrupt):  # whoever reads the link may stop the demo at once
            show(CommandResult(message, data), "demo", as_json=as_json)
            if told.service.wait():
                return CommandResult.failed("the service stopped")
    raise typer.Exit


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.", show_default=False)],
    template: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="starter, anaesthesia, hospitalist, orthopedics, emergency, minimax, master, on-call, nottingham.",
        ),
    ] = "starter",
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="PATH", help="A folder with your tables, or a Nottingham instance file."),
    ] = None,
    timezone: Annotated[str | None, typer.Option(metavar="ZONE", help="Such as Europe/Berlin.")] = None,
    _: Json = False,
) -> CommandResult:
    """Make a department's folder from a template."""
    from daemon import schemas
    from daemon.clock import Clock
    from store.config import scaffold

    scaffold.create(folder, template, source, timezone, Clock.from_environment().now().date())
    files = sorted(str(path.relative_to(folder)) for path in folder.rglob("[!.]*") if path.is_file())
    here = shlex.quote(str(folder))
    steps = [
        (f"rosterd check {here}", "reads the rules back, after you have edited the files"),
        (f"rosterd plan {here}", "makes a draft of the first period"),
        (f"rosterd publish {here}", "puts it in out/"),
        (f"rosterd run {here}", "repairs it whenever an event lands in inbox/"),
    ]
    return CommandResult(
        f"Created {folder} from the {template} template.",
        schemas.INIT.of(folder=folder, template=template, files=files),
        [Lines("Files", reports.shortened(files, 12)), Table("Next", ("", ""), steps)],
    )


def check(
    folder: Folder,
    roster: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Check this roster, or a folder like out/.")
    ] = None,
    _: Json = False,
) -> CommandResult:
    """Read the rules back and warn of shortages, or check any roster against them."""
    from daemon import schemas
    from daemon.queries.checking import check_input, check_roster
    from store.reading.rosters import read_roster_files

    with opened(folder) as workspace:
        department = (snapshot := workspace.snapshot()).department
        files = read_roster_files(roster) if roster else []
        checked = check_roster(snapshot, *files[0], files[1:]) if files else check_input(snapshot)
    blocks = [block for report in checked.reports for block in reports.in_full(department, report)]
    data = schemas.CHECK.of(checked, reports=[schemas.report(department, report) for report in checked.reports])
    verdict = "has open duties or breaks rules" if checked.flawed else "has no breach of a `never` or `must` rule"
    message = f"{roster} {verdict}.\n{checked.text}" if roster else checked.text
    return CommandResult(message, data, blocks, done(checked.flawed), checked.warnings)


def capacity(
    folder: Folder,
    period: PeriodDay = None,
    time_limit: Annotated[int, typer.Option(metavar="S", min=1, help="Seconds for solving the table.")] = 60,
    _: Json = False,
) -> CommandResult:
    """How much room there is: what less capacity would cost, or the days with least staff to spare."""
    from daemon import schemas
    from planner.analysis import capacity as room
    from replanner.record import as_judged

    with opened(folder) as workspace:
        day, planned = day_option(snapshot := workspace.snapshot(), period, "--period"), snapshot.periods()
        span = snapshot.department.period_of(day) if day else snapshot.next_period()
        if span is None:
            raise Refusal(Fault("--period", f"{day or 'what comes next'} is in no period. List it in periods.csv."))
        if not day and planned and snapshot.department.periods and span not in snapshot.department.periods:
            span = planned[-1].period  # the tables end with the listed periods
        report = room.capacity(as_judged(snapshot, span), seconds=time_limit)
    resources = list(report.rows[0].capacities) if report.rows else []
    rows: list[Row] = [
        [*row.capacities.values(), row.gap_percent, row.unscheduled, row.non_ideal, _remark(row.current, row.proven)]
        for row in report.rows
    ]
    days = [(f"{x.day:%a} {x.day}", ", ".join(x.duties), x.needed, x.available, x.spare) for x in report.days]
    heavy: list[Row] = [
        [
            ", ".join(f"+ {duty}" for duty in row.heavy[len(above.heavy) :]) or "none",
            row.percent,
            *(row.capacities.values() if row.capacities else ["-"] * len(resources)),
            "-" if row.buffer_percent is None else row.buffer_percent,
            row.unscheduled,
            _remark(row.current, row.proven, hopeless=row.proven and not row.capacities),
        ]
        for above, row in pairwise([*report.ergonomics[:1], *report.ergonomics])
    ]
    least = ("Heavy duties", "% of all", *resources, "Resource gap %", "Lost at present capacity", "")
    tables = [
        Table("Capacity at a time", (*resources, "Resource gap %", "Unscheduled", "Non-ideal", ""), rows),
        Table("The least capacity with which the ergonomic rule costs no duty", least, heavy),
        Table("Days with the least staff to spare", ("Day", "Duties", "Needed", "Available", "Spare"), days),
    ]
    return CommandResult(
        "\n".join([f"Capacity, {span}", *report.summary]), schemas.CAPACITY.of(report, period=span), tables
    )


def _remark(current: bool, proven: bool, *, hopeless: bool = False) -> str:
    return ", ".join(["as now"] * current + ["not proven"] * (not proven) + ["none would do"] * hopeless)
