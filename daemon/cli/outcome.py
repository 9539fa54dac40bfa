"""What a command hands back: one result, for a person to read or for a program."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import IntEnum
from pathlib import PurePath
from typing import Any

from planner.refusal import Fault

Row = Sequence[str | float]
_JSON_NAMES = {"day": "date", "first": "from", "last": "to"}  # as in events and tables


class Status(IntEnum):
    DONE = 0
    FLAWED = 1  # done, but with open duties or a broken `never` or `must` rule
    REFUSED = 2
    FAILED = 3


@dataclass(frozen=True)
class Lines:
    """Sentences under a heading. With no sentences, the heading is left out too."""

    heading: str
    lines: Sequence[str]


@dataclass(frozen=True)
class Table:
    """Cells that are numbers are set to the right. With no rows, the heading is left out too."""

    heading: str
    columns: Sequence[str]
    rows: Sequence[Row]


Block = Lines | Table


@dataclass(frozen=True)
class Outcome:
    """A person reads `message` and `blocks`. A program gets `message` and `data`."""

    message: str
    data: Mapping[str, object] = field(default_factory=dict)
    blocks: Sequence[Block] = ()
    status: Status = Status.DONE
    warnings: Sequence[str] = ()
    faults: Sequence[Fault] = ()

    @classmethod
    def refused(cls, faults: Iterable[Fault]) -> "Outcome":
        return cls("Refused. Nothing was changed.", status=Status.REFUSED, faults=tuple(faults))

    @classmethod
    def failed(cls, cause: str) -> "Outcome":
        return cls(f"rosterd failed: {cause}", status=Status.FAILED)

    def as_json(self, command: str) -> dict[str, Any]:
        common = {"command": command, "outcome": self.status.name.lower(), "exit": int(self.status)}
        told = {"message": self.message, "warnings": self.warnings, "faults": self.faults}
        return {**common, **plain({**told, **self.data})}


def done(flawed: bool) -> Status:
    return Status.FLAWED if flawed else Status.DONE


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
