"""What the released commands had in common, and the way in which they made their JSON."""

import dataclasses
from collections.abc import Mapping, Set
from datetime import date, datetime
from pathlib import Path, PurePath
from typing import Any

from daemon._compat.desk import Desk, query
from daemon._compat.use_cases import after_commit
from daemon.cli.arguments import day_option
from daemon.cli.outcome import CommandResult
from daemon.results import PeriodReport, staffing
from planner.domain import Breach, Reason
from planner.model import Department
from store.backup.restoring import refuse_if_database_is_lost
from store.system import is_running

_JSON_NAMES = {"day": "date", "first": "from", "last": "to"}
typed_day = query(day_option)


class _AnyResult(type):
    """Makes what a command returns count as an `Outcome`."""

    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, CommandResult)


class Outcome(CommandResult, metaclass=_AnyResult):
    """A command's result whose data may be any values."""

    def as_json(self, command: str) -> dict[str, Any]:
        return dict(plain(super().as_json(command)))


def open_desk(folder: Path, *, tolerant: bool = False) -> Desk:
    refuse_if_database_is_lost(folder)
    return Desk(folder, tolerant=tolerant, after_commit=after_commit)


def open_desk_beside_service(folder: Path) -> Desk:
    return open_desk(folder, tolerant=folder.is_dir() and is_running(folder))


def refused_edit(desk: Desk) -> tuple[str, ...]:
    faults = desk.bad_edit.faults if desk.bad_edit else ()
    return tuple(f"An edit was refused, and the last good one is in force. {fault}" for fault in faults)


def plain(value: Any) -> Any:
    """The value in JSON's own types."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, date | PurePath):
        return str(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    names = [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else None
    if names := names or getattr(value, "_fields", None):
        return {_JSON_NAMES.get(name, name): plain(getattr(value, name)) for name in names}
    return [plain(item) for item in (sorted(value) if isinstance(value, Set) else value)]


def report_data(department: Department, report: PeriodReport) -> dict[str, object]:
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


def reason_data(reason: Reason) -> dict[str, object]:
    fields = ("people", "days", "rules", "text", "remedy", "confirmed")
    return {"breach": _breach_data(reason.breach)} | {name: getattr(reason, name) for name in fields}


def _breach_data(breach: Breach) -> dict[str, object]:
    rule, first, last, person, about = breach.place
    place = {"rule": rule, "level": breach.level, "from": first, "to": last, "person": person, "about": about}
    return place | {"amount": breach.amount, "cost": breach.cost, "text": breach.text}
