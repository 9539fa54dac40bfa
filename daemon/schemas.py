"""What programs are given, as pydantic models: the objects behind `--json`. Keys may be added, and never renamed.

A result's fields are a released interface themselves, so its model is derived from them, and cannot fall behind.
"""

from collections.abc import Mapping
from dataclasses import is_dataclass
from datetime import date, datetime
from functools import cache, reduce
from operator import or_
from pathlib import Path
from types import GenericAlias, UnionType
from typing import Annotated, Any, Self, Union, get_args, get_origin, get_type_hints

from pydantic import AliasGenerator, BaseModel, ConfigDict, PlainSerializer, create_model

from daemon import results
from planner.accounts.results import TimeAccounts
from planner.analysis.capacity import CapacityReport
from planner.analysis.hours import PersonHours
from planner.domain import Breach, Fault, Period, Place, Reason, Score
from planner.model import Department
from replanner.results import Verdict

_KEYS = {"day": "date", "first": "from", "last": "to"}  # as in events and tables
_SCALARS = {
    float: int | float,
    datetime: Annotated[datetime, PlainSerializer(lambda at: at.isoformat(timespec="seconds"), return_type=str)],
}


class Schema(BaseModel):
    """A JSON object that is filled from the attributes of a result."""

    model_config = ConfigDict(
        from_attributes=True,
        defer_build=True,
        alias_generator=AliasGenerator(serialization_alias=lambda name: _KEYS.get(name, name)),
    )

    @classmethod
    def of(cls, result: object = None, /, **more: object) -> dict[str, Any]:
        """As JSON's own types. `more` are the fields that the result lacks, or that differ."""
        return cls.filled(result, **more).model_dump(mode="json", by_alias=True)

    @classmethod
    def filled(cls, result: object, /, **more: object) -> Self:
        return cls(**{name: getattr(result, name) for name in cls.model_fields if name not in more} | more)


def model(name: str, result: Any = None, /, leave_out: str = "", **more: Any) -> type[Schema]:
    """With the fields of a dataclass or named tuple, less those named in `leave_out`, and with `more`."""
    hints, unwanted = (get_type_hints(result) if result else {}) | more, leave_out.split()
    fields: dict[str, Any] = {key: (_in_json(hint), ...) for key, hint in hints.items() if key not in unwanted}
    return create_model(name, __base__=Schema, **fields)


@cache
def _in_json(hint: Any) -> Any:
    origin, inner = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return reduce(or_, map(_in_json, inner))
    if origin in (tuple, list):
        return GenericAlias(list, _in_json(inner[0]))
    if origin is Mapping:
        return GenericAlias(dict, (str, _in_json(inner[1])))
    return model(hint.__name__, hint) if is_dataclass(hint) or hasattr(hint, "_fields") else _SCALARS.get(hint, hint)


def many(hint: Any) -> Any:
    return GenericAlias(list, hint)


BREACH = model("Breach", Breach, "place protected assignments", **get_type_hints(Place))
REASON = model("Reason", Reason, "given taken", breach=BREACH)
REPORT = model(
    "Report",
    Score,
    period=Period,
    clean=bool,
    cost=float,
    assignments=int,
    breaches=many(BREACH),
    staffing=Mapping[str, float] | None,
    warnings=list[str],
)
RECEIPT = model("Receipt", results.Receipt, "text faults flawed")

ENVELOPE = model("Envelope", command=str, outcome=str, exit=int, message=str, warnings=list[str], faults=list[Fault])
ACCOUNTS = model("Accounts", TimeAccounts, month=str, file=Path | None)
BACKUP = model("Backup", results.BackedUp, "text")
CAPACITY = model("Capacity", CapacityReport, period=Period)
CHECK = model("Check", results.Checked, "text warnings flawed", reports=many(REPORT))
_STORY: dict[str, Any] = {"event": Mapping[str, str], "receipt": results.Receipt, "seconds": float}
DEMO = model("Demo", folder=Path | None, report=REPORT, link=str | None, **_STORY)
EXPORT = model("Export", results.Exported, draft=bool)
FAIRNESS = model("Fairness", results.Fairness)
HISTORY = model("History", versions=list[results.Version])
HOURS = model("Hours", month=str, hours=list[PersonHours])
IMPORT = model("Import", results.Imported, "text flawed", dry_run=bool, reports=many(REPORT))
INIT = model("Init", folder=Path, template=str, files=list[str])
LEAVE_CHECK = model("LeaveCheck", results.LeaveCheck, "text lines")
LISTS = model("Lists", lists=list[results.Substitutes], warnings=list[str])
NOTIFY_TEST = model("NotifyTest", deliveries=list[results.Delivery])
PLAN = model("Plan", results.Planned, "text flawed", file=Path | None, report=REPORT, reasons=many(REASON))
PUBLISH = model("Publish", results.Published, "text flawed", report=REPORT)
RESTORE = model("Restore", results.Restored, "text")
RISK = model("Risk", results.Risk, "text")
STATUS = model("Status", results.Status, "text exit_code")
ISSUED = model("Issued", token=results.Token, secret=str, link=str)
REVOKED, TOKENS = model("Revoked", token=results.Token), model("Tokens", tokens=list[results.Token])
VERDICT = model("Verdict", day=date, duty=str, rank=int | None, **get_type_hints(Verdict))
VERDICTS = model("Verdicts", verdicts=many(VERDICT))


def report(department: Department, report: results.PeriodReport) -> Schema:
    score, held = report.score, len(report.roster.assignments)
    own = {"period": report.period, "warnings": report.warnings, "staffing": results.staffing(department, score)}
    return REPORT.filled(score, assignments=held, breaches=[*map(_breach, score.breaches)], **own)


def reason(reason: Reason) -> Schema:
    return REASON.filled(reason, breach=_breach(reason.breach))


def _breach(breach: Breach) -> Schema:
    return BREACH.filled(breach, **breach.place._asdict())
