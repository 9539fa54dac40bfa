"""What a repair and a look at the substitutes hand back."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal, NamedTuple

from planner.domain import Assignment, Breach, Roster, Slot

SubstituteLists = Mapping[Slot, tuple[str, ...]]
"""Best first, for every duty that is held or open. Placements have none."""


class Change(NamedTuple):
    """A seat that changes hands. An empty `before` was open or is new; an empty `after` is given up."""

    day: date
    duty: str
    before: str
    after: str


class PartChange(NamedTuple):
    """A stretch of a seat that changes hands. Empty is nobody: it was or is open, or was missed."""

    day: date
    duty: str
    start: datetime
    end: datetime
    before: str
    after: str


class Move(NamedTuple):
    """A person who is in another workplace than they were. Empty is none."""

    day: date
    person: str
    before: str
    after: str
    at: datetime | None = None  # if it is not from the workplace's start
    until: datetime | None = None  # if it is not to its end


class Verdict(NamedTuple):
    """Whether someone could take a duty with no other change."""

    person: str
    rules: tuple[str, ...]  # those in the way; none if the person can
    text: str


@dataclass(frozen=True)
class Repair:
    """A repaired roster, with what has changed and why, and what is still wrong."""

    roster: Roster  # of the periods at work
    changes: tuple[Change, ...]  # duties
    moves: tuple[Change, ...]  # placements and workplaces
    open: tuple[Slot, ...]  # duties not yet over that stay open
    added: tuple[Breach, ...]  # of protected rules
    near_misses: Mapping[Slot, tuple[Verdict, ...]]  # for the duties that it leaves open
    why: Mapping[Change, str]  # why this person, in a sentence
    proven: bool  # smallest in open duties, added breaches, shortfalls and changes
    alternatives: tuple["Repair", ...] = ()
    bent: tuple[Breach, ...] = ()  # added to `must` rules that yield
    short: tuple[Breach, ...] = ()  # all that the workplaces lack, as far as they are not over
    inherited: tuple[Breach, ...] = ()  # the `never` breaches that those who are given a duty had already


class Resort(NamedTuple):
    """A way to cover a duty whose list is empty. The first change is that of the duty itself."""

    changes: tuple[Change, ...]
    bends: tuple[str, ...] = ()  # protected rules


class Condition(NamedTuple):
    """What goes with a duty for someone on its list: they leave a reserve, or take the rest of its block."""

    person: str
    reserve: str = ""
    rest: tuple[Slot, ...] = ()


@dataclass(frozen=True)
class Advice:
    """What whoever phones should know, beyond a duty's list."""

    conditions: tuple[Condition, ...] = ()
    otherwise: tuple[Resort, ...] = ()  # if the list is empty; best first


@dataclass(frozen=True)
class DutyRisk:
    """What would come of it if the person lost this duty, and no other."""

    day: date
    duty: str
    person: str
    cover: Literal["direct", "chain", "open"]
    substitutes: tuple[str, ...] = ()  # who could take this seat, best first
    changes: tuple[Change, ...] = ()  # of a chain
    bends: tuple[str, ...] = ()  # the protected rules that a chain would break
    proven: bool = True  # no better repair exists

    @property
    def is_spare(self) -> bool:
        """Whether the repair is to do without: nobody takes the seat, and the duty still has all that it needs."""
        return self.cover == "chain" and not any(one[:2] == (self.day, self.duty) and one.after for one in self.changes)


@dataclass(frozen=True)
class Exposure:
    """A day on which some duty has no direct substitute."""

    day: date
    duties: tuple[DutyRisk, ...]
    away: tuple[str, ...]  # of those who may take these duties
    freeing: tuple[tuple[Assignment, str], ...]  # someone's other duty, and the one that they could take without it
