"""A period's roster against the rules, and changes to it: in words and as JSON."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from daemon.cli.outcome import Block, Lines, Row, Table
from daemon.cli.screen import figure

if TYPE_CHECKING:
    from daemon.desk.results import PeriodReport
    from planner.department import Department
    from planner.results import Breach, Reason, Score

MOST_LISTED = 40


def day_label(day: date) -> str:
    return f"{day:%a} {day}"


def who(department: "Department", person: str) -> str:
    from daemon.desk import wording

    return wording.who(department, person)


def shortened(lines: Sequence[str], most: int = MOST_LISTED) -> Sequence[str]:
    return [*lines[:most], f"... and {len(lines) - most} more; --json lists them all."] if lines[most + 1 :] else lines


def report_data(department: "Department", report: "PeriodReport") -> dict[str, object]:
    score = report.score
    return {
        "period": report.period,
        "clean": score.clean,
        "cost": score.cost,
        "assignments": len(report.roster.assignments),
        "open": score.open,
        "rules": score.rules,
        "breaches": [_breach_data(breach) for breach in score.breaches],
        "staffing": staffing(department, score),
        "wishes_made": score.wishes_made,
        "wishes_granted": score.wishes_granted,
        "undesired": score.undesired,
        "warnings": report.warnings,
    }


def reason_data(reason: "Reason") -> dict[str, object]:
    fields = ("people", "days", "rules", "text", "remedy", "confirmed")
    return {"breach": _breach_data(reason.breach)} | {name: getattr(reason, name) for name in fields}


def _breach_data(breach: "Breach") -> dict[str, object]:
    rule, first, last, person, about = breach.place
    place = {"rule": rule, "level": breach.level, "from": first, "to": last, "person": person, "about": about}
    return place | {"amount": breach.amount, "cost": breach.cost, "text": breach.text}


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


def staffing(department: "Department", score: "Score") -> dict[str, float] | None:
    """The teams' shortfalls from absences alone, and with the duties. None if no rule is about them."""
    tallies = [score.rules[r.name] for r in department.rules if r.kind == "team-presence" and r.name in score.rules]
    before, added = sum(tally.unavoidable for tally in tallies), sum(tally.amount for tally in tallies)
    return {"before": before, "after": before + added} if tallies else None


def _summary(department: "Department", score: "Score") -> list[tuple[str, str]]:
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
