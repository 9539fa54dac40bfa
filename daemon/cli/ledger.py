"""The commands that settle who is owed what: fairness and hours."""

from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from daemon.cli.arguments import Folder, Json, Month, month_option, opened
from daemon.cli.outcome import Block, CommandResult, Lines, Row, Table
from daemon.cli.reports import day_label, who

if TYPE_CHECKING:
    from daemon.results import Fairness, Standing
    from planner.model import Department


def fairness(
    folder: Folder,
    person: Annotated[str, typer.Option(metavar="NAME", help="One person, in detail.", show_default=False)] = "",
    _: Json = False,
) -> CommandResult:
    """Everyone's fair share, what they did, and the balance."""
    from daemon import schemas
    from daemon.queries import fairness as ledger

    with opened(folder) as workspace:
        department, result = (snapshot := workspace.snapshot()).department, ledger.fairness(snapshot, person=person)
    span = f"{result.periods[0].first} to {result.periods[-1].last}" if result.periods else "with nothing published yet"
    message = f"Fairness, {span}\nA balance above 0 is more than one's share, and one below 0 is less."
    blocks = _standings(department, result, by_person=bool(person))
    blocks.append(Lines("Owed to those who were called in, and counted above", [debt.text for debt in result.debts]))
    for account in result.accounts:
        duties = [f"{day_label(day)}  {duty}" for day, duty, _ in account.duties]
        blocks += [
            Lines(f"{account.period}: duties", duties or ["None."]),
            Lines("How the shares were worked out", account.working),
            Lines("Wishes that were refused", account.refused),
        ]
    return CommandResult(
        message, schemas.FAIRNESS.of(result), [*blocks, Lines("Corrections in balances.csv", result.corrections)]
    )


def _standings(department: "Department", result: "Fairness", *, by_person: bool) -> list[Block]:
    """A table for each counter, or for the one person."""

    def counter(line: "Standing") -> str:
        return f"{line.counter}: {line.duty}" if line.duty else line.counter

    def person(line: "Standing") -> str:
        return who(department, line.person)

    heading, label = (person, counter) if by_person else (counter, person)
    corrected = any(line.correction for line in result.standings)
    columns = ["Counter" if by_person else "Person", "Share", "Count", *["Correction"] * corrected, "Balance"]
    tables: list[Block] = []
    for title, lines in groupby(sorted(result.standings, key=heading), heading):
        rows: list[Row] = [[label(x), x.share, x.count, *[x.correction] * corrected, x.balance] for x in lines]
        tables.append(Table(title, columns, rows))
    return tables


def hours(
    folder: Folder,
    month: Month = None,
    _: Json = False,
) -> CommandResult:
    """A month's hours by person: nights, weekends, holidays, and what substitutes are owed."""
    from daemon import schemas
    from daemon.queries import fairness as ledger

    with opened(folder) as workspace:
        snapshot = workspace.snapshot()
        span = month_option(snapshot, month)
        department, people = snapshot.department, ledger.hours(snapshot, span)
    columns = ("Person", "Duties", "In part", "Hours", "Night", "Weekend", "Holiday", "Stood in")
    rows = [
        (who(department, x.person), x.duties, x.part_duties, x.total, x.night, x.weekend, x.holiday, x.stood_in)
        for x in people
        if x.duties
    ]
    message = f'Hours in {span.first:%B %Y}\n"Stood in" is among the hours. For pay, use `rosterd accounts`.'
    if not rows:
        message = f"Nobody has a published duty in {span.first:%B %Y}. Choose another month with --month."
    return CommandResult(
        message, schemas.HOURS.of(month=f"{span.first:%Y-%m}", hours=people), [Table("", columns, rows)]
    )
