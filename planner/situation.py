"""Everything that planning, scoring and repair are told. Plain data, so it can be sent to another process."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.department import Department
from planner.facts import Facts
from planner.periods import Period
from planner.roster import Roster


class Account(NamedTuple):
    """A line of the ledger. `duty` is empty where the line is not about one duty."""

    person: str
    counter: str
    duty: str = ""


Balances = Mapping[Account, float]
"""What was done, less the fair share."""


@dataclass(frozen=True)
class Situation:
    department: Department
    periods: tuple[Period, ...]  # those at work, in order
    roster: Roster = field(default_factory=Roster)  # theirs, and that of the `neighbours`
    neighbours: tuple[Period, ...] = ()  # published periods within the department's reach; other days are unknown
    facts: Facts = field(default_factory=Facts)
    balances: Balances = field(default_factory=dict)  # before the first period at work
    next_balances: Balances = field(default_factory=dict)  # of the next published period alone, for `most_ahead`

    @property
    def span(self) -> Period:
        return Period(self.periods[0].first, self.periods[-1].last)
