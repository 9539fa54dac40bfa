"""What is kept in memory between changes: periods, snapshots, old tables, and the last balances and lists."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import lru_cache
from typing import TypeVar

from planner.department import Department
from planner.periods import Period
from planner.refusal import Refusal
from planner.roster import Roster
from planner.situation import Balances, Situation
from replanner.editions import spliced, with_leavers
from replanner.results import SubstituteLists
from replanner.substitutes import Earlier, substitute_lists
from store import inputs
from store.database import editions, rosters, versions
from store.database.connection import Database
from store.database.rosters import Planning

K = TypeVar("K")
V = TypeVar("V")


def _with_newest(kept: dict[K, V], key: K, value: V, most: int) -> dict[K, V]:
    """A new dict, since other threads may be reading the old one."""
    return dict([*(item for item in kept.items() if item[0] != key), (key, value)][-most:])


class Archive:
    """The caches are small and of fixed size, so memory stays flat."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._rosters: dict[tuple[int, Period], Roster] = {}
        self._department = lru_cache(maxsize=3)(self._load)
        self._plannings: tuple[int, Mapping[date, Planning]] = 0, {}
        self._balances: dict[Hashable, Balances] = {}
        self._lists: dict[Hashable, Earlier] = {}

    def plannings(self) -> tuple[int, Mapping[date, Planning]]:
        """The latest version, and the periods by their first days. Only those that have changed are read."""
        (seen, known), version = self._plannings, versions.latest(self.database)
        if version != seen:
            news = {planning.period.first: planning for planning in rosters.plannings(self.database, seen)}
            self._plannings = seen, known = version, dict(sorted({**known, **news}.items()))
        return version, known

    def balances(self, fingerprint: Hashable, work_out: Callable[[], Balances]) -> Balances:
        balances = self._balances.get(fingerprint) or work_out()
        self._balances = _with_newest(self._balances, fingerprint, balances, most=4)
        return balances

    def substitute_lists(self, key: Hashable, situation: Situation) -> SubstituteLists:
        """Starting from the last lists with this key, which stands for the period, its neighbours and its tables."""
        lists = substitute_lists(situation, self._lists.get(key))
        self._lists = _with_newest(self._lists, key, Earlier(lists, situation.roster, situation.facts), most=3)
        return lists

    def roster(self, version: int, period: Period) -> Roster:
        roster = self._rosters.get((version, period)) or rosters.snapshot(self.database, version, period)
        self.keep_roster(version, period, roster)
        return roster

    def keep_roster(self, version: int, period: Period, roster: Roster) -> None:
        self._rosters = _with_newest(self._rosters, (version, period), roster, most=8)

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
