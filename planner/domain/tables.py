"""The rows of a department's smaller tables: requests, cover and balances."""

from collections.abc import Mapping
from datetime import date
from typing import Literal, NamedTuple

RequestKind = Literal["want", "avoid", "away"]
WishWord = Literal[RequestKind, "strongly want", "strongly avoid"]  # as cells, codes and forms say it
STRONGLY = "strongly "
TIME_ACCOUNT = "time-account"  # in balances.csv, in place of a counter


class Request(NamedTuple):
    """A filled cell of a request grid, or a row of wishes.csv. `duty` may be a tag, and an empty one means any."""

    person: str
    kind: RequestKind
    duty: str = ""
    weight: float = 1


def split_wish(text: str) -> tuple[str, str]:
    """`strongly avoid night` as its verb, with the strength, and its duty."""
    strength = STRONGLY if text.lower().startswith(STRONGLY) else ""
    verb, _, duty = text[len(strength) :].partition(" ")
    return strength + verb, duty


def wish_in_words(request: Request, *, strong: bool) -> str:
    return f"{STRONGLY * (strong and request.kind != 'away')}{request.kind} {request.duty}".strip()


class CoverRow(NamedTuple):
    """A row of cover.csv. The weights of a missing and of a surplus person apply where cover is priced."""

    duty: str
    days: str
    least: int
    most: int | None
    under: float = 1
    over: float = 1

    @property
    def wanted(self) -> int:
        return 0


class WantedRow(NamedTuple):
    """A `CoverRow` with a wanted number, for which that released tuple has no room."""

    duty: str
    days: str
    least: int
    most: int | None
    under: float
    over: float
    wanted: int  # to have fewer is a cost, and leaves nothing open


Demand = CoverRow | WantedRow


class Correction(NamedTuple):
    """A row of balances.csv. A positive amount is work done beyond one's share."""

    day: date
    person: str
    counter: str
    amount: float
    reason: str = ""


class Account(NamedTuple):
    """A line of the ledger. `duty` is empty where the line is not about one duty."""

    person: str
    counter: str
    duty: str = ""


Balances = Mapping[Account, float]
"""What was done, less the fair share."""
