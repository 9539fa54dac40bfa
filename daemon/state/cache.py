"""What is kept in memory between versions: periods, rosters, old tables, and the last balances and lists."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import lru_cache
from typing import TypeVar

from daemon.state.reload import stored_configuration
from planner.domain import Balances, Period, Refusal, Roster
from planner.model import Department, Situation
from replanner.record import PeriodState
from replanner.record.revisions import spliced
from replanner.results import SubstituteLists
from replanner.substitutes import Earlier, substitute_lists
from store.database import Database, configurations, derived, rosters, versions
from store.database.derived import Kind

K = TypeVar("K")
V = TypeVar("V")


def _with_newest(kept: dict[K, V], key: K, value: V, most: int) -> dict[K, V]:
    """A new dict, since other threads may be reading the old one."""
    return dict([*(item for item in kept.items() if item[0] != key), (key, value)][-most:])


class Cache:
    """Spares reading or working out the same thing twice. Its parts are small, so memory stays flat."""

    def __init__(self, database: Database) -> None:
        self.database = database.read_only()
        self.unsaved: dict[tuple[Kind, date], tuple[str, bytes]] = {}  # worked out by readers, for a writer to store
        self._rosters: dict[tuple[int, Period], Roster] = {}
        self._department = lru_cache(maxsize=3)(self._load)
        self._periods: tuple[int, Mapping[date, PeriodState]] = 0, {}
        self._balances: dict[Hashable, Balances] = {}
        self._lists: dict[Hashable, Earlier] = {}

    def periods(self) -> tuple[int, Mapping[date, PeriodState]]:
        """The latest version, and the periods by their first days. Only those that have changed are read."""
        (seen, known), version = self._periods, versions.latest(self.database)
        while version != seen:  # until no commit comes between the two readings
            known = {**known, **{one.period.first: one for one in rosters.period_states(self.database, seen)}}
            seen, version = version, versions.latest(self.database)
        self._periods = version, known
        return version, known

    def derived(self, kind: Kind, first: date, fingerprint: str) -> bytes | None:
        mark, data = self.unsaved.get((kind, first), ("", b""))
        return data if mark == fingerprint else derived.get(self.database, kind, first, fingerprint)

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
            for revision in configurations.numbered(self.database, [number]):
                return stored_configuration(self.database, revision).inputs.department
        return None

    def as_it_stood(self, planned: PeriodState, current: Department, current_revision: int) -> Department:
        """The tables at publication, with later edits counting from their dates on, and today's counters."""
        if planned.editions == (current_revision,):
            return current
        first, *later = configurations.numbered(self.database, planned.editions)
        by_day = {planned.period.first: first.number} | {max(r.day, planned.period.first): r.number for r in later}
        department = None
        for day, number in sorted(by_day.items()):
            then = current if number == current_revision else self._department(number) or current
            department = spliced(department, then, day) if department else then
        assert department is not None
        today = {"fairness": current.policy.fairness, "named_days": current.policy.named_days}
        return replace(department, policy=department.policy.model_copy(update=today))
