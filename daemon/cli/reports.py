"""A period's roster against the rules, as tables and lists for the screen."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from daemon.cli.outcome import Block, Lines, Row, Table
from daemon.cli.screen import figure

if TYPE_CHECKING:
    from daemon.results import PeriodReport
    from planner.domain import Score
    from planner.model import Department

MOST_LISTED = 40


def day_label(day: date) -> str:
    return f"{day:%a} {day}"


def who(department: "Department", person: str) -> str:
    from replanner.record import describing

    return describing.who(department, person)


def shortened(lines: Sequence[str], most: int = MOST_LISTED) -> Sequence[str]:
    return [*lines[:most], f"... and {len(lines) - most} more; --json lists them all."] if lines[most + 1 :] else lines


def in_brief(department: "Department", report: "PeriodReport", *, kept_too: bool = False) -> list[Block]:
    """What a use case's own text leaves out: staffing, wishes, and each rule's part in the cost."""
    return [
        Table(str(report.period), ("", ""), _summary(department, report.score)),
        Table("", ("Rule", "Level", "Amount", "Cost", ""), _rule_rows(report.score, kept_too)),
    ]


def in_full(department: "Department", report: "PeriodReport") -> list[Block]:
    score = report.score
    unmet = [breach.text for breach in score.breaches if breach.level == "prefer"]
    undesired = [f"{day_label(day)}  {duty}: {who(department, person)}" for day, duty, person in score.undesired]
    return [
        *in_brief(department, report, kept_too=True),
        Lines("Undesired duties", shortened(undesired)),
        Lines("Preferences not met", shortened(unmet)),
    ]


def _summary(department: "Department", score: "Score") -> list[tuple[str, str]]:
    from daemon.results import staffing

    rows = [("Undesired duties", str(len(score.undesired)))]
    if score.wishes_made:
        rows.append(("Wishes granted", f"{score.wishes_granted} of {score.wishes_made}"))
    if short := staffing(department, score):
        rows.insert(
            0, ("Staffing shortfalls", f"{figure(short['before'])} before duties, {figure(short['after'])} after")
        )
    return rows


def _rule_rows(score: "Score", kept_too: bool) -> list[Row]:
    rows: list[Row] = []
    for name, tally in score.rules.items():
        remark = "kept" if not tally.amount else "reward" if tally.cost < 0 else ""
        if tally.amount and tally.level != "prefer":
            remark = "BROKEN"
        elif tally.unavoidable:
            remark = f"{figure(tally.unavoidable)} more from absences alone"
        if kept_too or remark != "kept":
            rows.append((name, tally.level, tally.amount, tally.cost if tally.level == "prefer" else "", remark))
    return rows
