"""What is kept in memory between versions: periods, rosters, old tables, and the last balances and lists."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import lru_cache

from daemon.state.day_rows import DayRows
from daemon.state.reload import stored_configuration
from planner.domain import Account, Balances, Period, Refusal, Roster, Slot
from planner.domain.department import with_newest
from planner.domain.edits import Lineage, Names, composed
from planner.model import Department, Situation
from planner.model.renaming import renamed
from planner.model.scoring import short_workplaces
from replanner.record import PeriodState
from replanner.record.revisions import spliced
from replanner.results import SubstituteLists
from replanner.substitutes.lists import Earlier, updated_lists
from store.database import Database, configurations, derived, rosters, versions
from store.database.derived import Kind

Figures = dict[Account, tuple[float, float]]  # share and count
_SAME_NAMES = Names()
_ASSIGNMENTS_KEPT = 20_000


class Cache:
    """Spares reading or working out the same thing twice. Its parts are small, so memory stays flat."""

    def __init__(self, database: Database) -> None:
        self.database = database.read_only()
        self.unsaved: dict[tuple[Kind, date], tuple[str, bytes]] = {}  # worked out by readers, for a writer to store
        self._rosters: dict[tuple[int, Period], Roster] = {}
        self._renamed: dict[tuple[int, Period], tuple[Names, Roster]] = {}
        self._department = lru_cache(maxsize=3)(self._load)
        self._periods: tuple[int, Mapping[date, PeriodState]] = 0, {}
        self._balances: dict[Hashable, Balances] = {}
        self._figures: dict[Hashable, Figures] = {}
        self._lists: dict[Hashable, Earlier] = {}
        self._rows: dict[Period, DayRows] = {}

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

    def balances(self, fingerprint: Hashable, work_out: Callable[[], Balances], most: int = 4) -> Balances:
        if (balances := self._balances.get(fingerprint)) is None:
            balances = work_out()
        self._balances = with_newest(self._balances, fingerprint, balances, most)
        return balances

    def figures(self, fingerprint: Hashable, work_out: Callable[[], Figures], most: int) -> Figures:
        if (figures := self._figures.get(fingerprint)) is None:
            self._figures = with_newest(self._figures, fingerprint, figures := work_out(), most)
        return figures

    def substitute_lists(self, key: Hashable, situation: Situation) -> SubstituteLists:
        """Starting from the last lists with this key, which stands for the period, its neighbours and its tables."""
        key = key, len(situation.department.lineage.renamings)
        latest = updated_lists(situation, self._lists.get(key))
        self._lists = with_newest(self._lists, key, latest, situation.department.most_kept)
        return latest.lists

    def roster_tables(self, situation: Situation, roster: Roster, open_slots: tuple[Slot, ...]) -> list[bytes]:
        """The period's rows of roster.csv, stretches.csv and workplaces.csv."""
        last = self._rows.get(situation.span)
        rows = DayRows.of(situation.department, roster, open_slots, short_workplaces(situation), last)
        self._rows = with_newest(self._rows, situation.span, rows, situation.department.most_kept)
        return rows.tables()

    def roster(self, version: int, period: Period, names: Names = _SAME_NAMES) -> Roster:
        """`names` are those that have changed since that version."""
        if names:
            known = self._renamed.get((version, period))
            known = known if known and known[0] == names else (names, names.of(self.roster(version, period)))
            self._renamed = with_newest(self._renamed, (version, period), known, most=8)
            return known[1]
        roster = self._rosters.get((version, period)) or rosters.snapshot(self.database, version, period)
        self.keep_roster(version, period, roster)
        return roster

    def keep_roster(self, version: int, period: Period, roster: Roster) -> None:
        most = max(8, min(64, _ASSIGNMENTS_KEPT // max(1, len(roster.assignments))))
        self._rosters = with_newest(self._rosters, (version, period), roster, most)

    def _load(self, number: int) -> Department | None:
        with suppress(Refusal):  # a later release may be stricter than the one that accepted these files
            for revision in configurations.numbered(self.database, [number]):
                made = (configurations.latest(self.database) or revision).lineage.renamings
                lineage = Lineage(renamings=tuple(renaming for renaming in made if renaming.revision <= number))
                return stored_configuration(self.database, replace(revision, lineage=lineage)).inputs.department
        return None

    def as_it_stood(self, planned: PeriodState, current: Department, current_revision: int) -> Department:
        """The tables at publication, with later edits counting from their dates on, and today's names and counters."""
        if planned.editions == (current_revision,):
            return current
        (first, _), *later = configurations.days_of(self.database, planned.editions).items()
        by_day = {planned.period.first: first} | {max(day, planned.period.first): number for number, day in later}
        department, lineage = None, current.lineage
        for day, number in sorted(by_day.items()):
            then = current
            if number != current_revision and (old := self._department(number)):
                then = renamed(old, composed(one for one in lineage.renamings if one.revision > number))
            department = spliced(department, then, day) if department else then
        assert department is not None
        today = {"fairness": current.policy.fairness, "named_days": current.policy.named_days}
        rule_edits = tuple(edit for edit in lineage.rule_edits if edit.revision <= max(by_day.values()))
        policy = department.policy.model_copy(update=today)
        return replace(department, policy=policy, lineage=replace(lineage, rule_edits=rule_edits))
