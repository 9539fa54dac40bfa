"""What never changes once it is stored, and so can be kept in memory: snapshots, and editions of the tables."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from planner.department import Department
from planner.periods import Period
from planner.refusal import Refusal
from planner.roster import Roster
from replanner.editions import spliced, with_leavers
from store import inputs
from store.database import editions, rosters
from store.database.connection import Database
from store.database.rosters import Planning


class Archive:
    """The caches are small and of fixed size, so memory stays flat."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.roster = lru_cache(maxsize=8)(self._roster)
        self._department = lru_cache(maxsize=3)(self._load)

    def _roster(self, version: int, period: Period) -> Roster:
        return rosters.snapshot(self.database, version, period)

    def _load(self, number: int) -> Department | None:
        with suppress(Refusal):  # a later release may be stricter than the one that accepted these files
            for edition in editions.numbered(self.database, [number]):
                return with_leavers(inputs.load(editions.files_of(self.database, edition)).department, edition.leavers)
        return None

    def as_it_stood(self, planning: Planning, current: Department, current_edition: int) -> Department:
        """The tables at publication, with later edits counting from their dates on, and today's counters."""
        if planning.editions == (current_edition,):
            return current
        first, *later = editions.numbered(self.database, planning.editions)
        by_day = {planning.period.first: first.number}
        by_day |= {max(edition.day, planning.period.first): edition.number for edition in later}
        department = None
        for day, number in sorted(by_day.items()):
            then = current if number == current_edition else self._department(number) or current
            department = spliced(department, then, day) if department else then
        assert department is not None
        today = {"fairness": current.policy.fairness, "named_days": current.policy.named_days}
        return replace(department, policy=department.policy.model_copy(update=today))
