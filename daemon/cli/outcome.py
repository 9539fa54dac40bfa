"""What a command hands back: one result, for a person to read or for a program."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from planner.domain import Fault

Row = Sequence[str | float]


class Status(IntEnum):
    """The exit status."""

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
    """Rows under a heading, with numbers set to the right. With no rows, the heading is left out too."""

    heading: str
    columns: Sequence[str]
    rows: Sequence[Row]


Block = Lines | Table


@dataclass(frozen=True)
class CommandResult:
    """What came of a command. A person reads `message` and `blocks`; a program gets `message` and `data`."""

    message: str
    data: Mapping[str, object] = field(default_factory=dict)
    blocks: Sequence[Block] = ()
    status: Status = Status.DONE
    warnings: Sequence[str] = ()
    faults: Sequence[Fault] = ()

    @classmethod
    def refused(cls, faults: Iterable[Fault]) -> "CommandResult":
        return cls("Refused. Nothing was changed.", status=Status.REFUSED, faults=tuple(faults))

    @classmethod
    def failed(cls, cause: str) -> "CommandResult":
        return cls(f"rosterd failed: {cause}", status=Status.FAILED)

    def as_json(self, command: str) -> dict[str, Any]:
        from daemon.schemas import ENVELOPE

        return {**ENVELOPE.of(self, command=command, outcome=self.status.name.lower(), exit=self.status), **self.data}


def done(flawed: bool) -> Status:
    return Status.FLAWED if flawed else Status.DONE
