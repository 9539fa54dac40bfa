"""Looks for the smallest repair: direct substitutes first, then CP-SAT on a widening window."""

import importlib
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from planner.board import Board, Cost
from planner.search.deadline import Deadline
from planner.terms import NEVER_TIER, NOBODY, Owned, bits, mask_or
from replanner.repair_goal import ADDED, OPEN, RESTORED, SMALLEST, Goal

WINDOW_DAYS = (0, 2, 7)
CHOICES_A_SECOND = (
    4000  # a window with more free cells than this, for each second left, would not even be built in time
)
POLISH_SECONDS = 0.4


class Search:
    def __init__(self, goal: Goal) -> None:
        self.goal, self.table = goal, goal.problem.table
        self.gaps = goal.gaps()
        self.direct: defaultdict[int, int] = defaultdict(int)
        for term, owner in self.gaps:
            for p, cells in goal.takers(term, owner).items():
                self.direct[p] |= cells
        # Where something has happened, whether or not a duty is open for it.
        self.touched = mask_or([*goal.start.differences(goal.published).values(), *goal.restore, *self.direct.values()])
        self.touched |= mask_or(term.cells for term, _ in goal.to_mend)

    def run(self, deadline: Deadline, also: int) -> tuple[Board, bool]:
        """The best repair, and whether it is proven smallest. Floats may also move on the days of `also`."""
        best, floats = self._one_by_one(), self._floats(self.touched | also)
        least = self._fewest_changes()
        simple = self.goal.dropped <= 1 and not self.goal.to_mend and not self.goal.excluded
        proven = simple and self._achieves(best, least)
        if proven and least <= 1 and not any(floats.values()):
            return best, True
        deadline = _with_solver_loaded(deadline)
        best, optimal = self._solve(best, _union(self._seats(best), floats), deadline.part(0.4))
        if simple and self._achieves(best, least):
            return best, True
        # No repair of direct substitutes alone is clean, so one further change is the least there can be.
        least += optimal and not any(self.goal.restore) and not self.goal.dropped and not self.goal.has_surplus()
        before = best
        for free, whole in self._windows(deadline):
            best, optimal = self._solve(best, free, deadline.part(0.85 if whole else 0.4), SMALLEST, strong=True)
            if proven := (simple and self._achieves(best, least)) or (whole and optimal):
                break
        if best is not before:
            free = _union(
                self._seats(best), self._floats(mask_or(best.differences(self.goal.published).values()) | also)
            )
            best = self._unmoved(self._solve(best, free, deadline.within(POLISH_SECONDS))[0])
        return best, proven

    def _fewest_changes(self) -> int:
        by_rule: Counter[str] = Counter()
        for term, owner in self.gaps:
            by_rule[term.rule.name] += self.goal.start.breach(term, owner)
        restored = sum((cells & ~self.direct.get(p, 0)).bit_count() for p, cells in enumerate(self.goal.restore))
        return max(by_rule.values(), default=0) + restored

    def _achieves(self, board: Board, changes: int) -> bool:
        goal = self.goal
        if sum(cells.bit_count() for cells in goal.given(board).values()) > changes:
            return False
        if any(board.breach(*gap) for gap in self.gaps) or any(
            w & ~row for w, row in zip(goal.restore, board.rows, strict=True)
        ):
            return False
        terms = [
            owned for owned in goal.terms(board.differences(goal.baseline)) if owned[0].tier in (OPEN, ADDED, RESTORED)
        ]
        return all(board.breach(*owned) <= goal.baseline.breach(*owned) for owned in terms)

    def _one_by_one(self) -> Board:
        """Each open seat in turn goes to whoever costs least. It needs no solver, and is always valid."""
        goal, board = self.goal, self.goal.start.copy()
        for term, owner in self.gaps:
            joint = [
                (made, NOBODY)
                for other in goal.problem.joint_terms
                if other.cells & term.cells
                for made in goal.weighed(other, NOBODY)
            ]
            for _ in range(board.breach(term, owner)):
                trials = [
                    (self._cost_of_giving(board, p, cell, joint), p, cell)
                    for p, cells in goal.takers(term, owner).items()
                    for cell in bits(cells & ~board.rows[p])
                ]
                if allowed := [(cost, p, cell) for cost, p, cell in trials if cost]:
                    board.flip(*min(allowed)[1:])
        return board

    def _cost_of_giving(self, board: Board, p: int, cell: int, joint: list[Owned]) -> list[int] | None:
        """The change in each tier, or None if it would add to a `never` breach."""
        goal, bit = self.goal, 1 << cell
        own = [term for term in goal.problem.own_terms(p) if term.cells & bit or term.charge == "worst"]
        shared = [(term, NOBODY) for term, _ in joint if any(p in (part.people or ()) for part in term.parts)]
        never = [
            owned for owned in (*((term, p) for term in own), *shared, *goal.excluded) if owned[0].tier == NEVER_TIER
        ]
        breaches = [board.breach(*owned) for owned in never]
        board.flip(p, cell)
        unsafe = any(board.breach(*owned) > before for owned, before in zip(never, breaches, strict=True))
        board.flip(p, cell)
        if unsafe:
            return None
        priced = [made for term in own for made in goal.weighed(term, p)] + goal.disturbance(p, bit)
        terms = [owned for owned in (*((term, p) for term in priced), *shared) if owned[0].tier != NEVER_TIER]
        before = board.cost(terms)
        board.flip(p, cell)
        after = board.cost(terms)
        board.flip(p, cell)
        return _change(before, after)

    def _seats(self, board: Board) -> dict[int, int]:
        """Everyone for the duties that are open or have changed hands."""
        changed = (
            mask_or([*board.differences(self.goal.baseline).values(), *self.goal.restore]) & ~self.table.placements
        )
        return _union({p: free & changed for p, free in enumerate(self.goal.free)}, self.direct)

    def _floats(self, cells: int) -> dict[int, int]:
        near = self._days_round(cells, 1) & self.table.placements
        return {p: free & near for p, free in enumerate(self.goal.free)}

    def _days_round(self, cells: int, days: int) -> int:
        table = self.table
        return mask_or(table.between(t - days, t + days) for t in {cell // table.width for cell in bits(cells)})

    def _windows(self, deadline: Deadline) -> Iterator[tuple[dict[int, int], bool]]:
        """Ever more free cells, and whether they are all there are."""
        everything = sum(free.bit_count() for free in self.goal.free)
        for days in (*WINDOW_DAYS, len(self.table.days)):
            window = self._days_round(self.touched, days)
            free = {p: cells & window for p, cells in enumerate(self.goal.free)}
            size, most = sum(cells.bit_count() for cells in free.values()), CHOICES_A_SECOND * deadline.seconds
            if size > most:
                return
            # A window that is nearly everything, or a single day of a small roster, is not worth a solve of its own.
            if size == everything or (size < everything / 2 and (days or everything > most)):
                yield free, size == everything
            if size == everything:
                return

    def _solve(
        self,
        board: Board,
        free: dict[int, int],
        deadline: Deadline,
        tiers: Iterable[int] | None = None,
        *,
        strong: bool = False,
    ) -> tuple[Board, bool]:
        """A board that is no worse, and whether it is the best there is with these free cells."""
        if deadline.passed:
            return board, False
        from planner.search import exact, program

        terms = self.goal.terms(free)
        if tiers is not None:
            terms = [owned for owned in terms if owned[0].tier == NEVER_TIER or owned[0].tier in tiers]
        made = program.Program(board, free, terms, self.table.width)
        workers = min(2, os.cpu_count() or 1) if strong else 1
        solution = exact.solve(made, deadline, exact.Effort(workers, subsolvers=("max_lp", "core"), light=True))
        if solution.values is None:
            return board, False
        found, priced = made.solved(solution.values), [owned for owned in terms if owned[0].tier != NEVER_TIER]
        return found if found.cost(priced) < board.cost(priced) else board, solution.status == "optimal"

    def _unmoved(self, board: Board) -> Board:
        """A wide window may move floats for nothing: each person's day goes back wherever that costs nothing."""
        goal, table = self.goal, self.table
        moved = mask_or(board.differences(goal.start).values()) & table.placements
        for t in sorted({cell // table.width for cell in bits(moved)}):
            day = table.between(t, t) & table.placements
            for people in [range(len(board.rows)), *([p] for p in range(len(board.rows)))]:
                back = {p: cells for p in people if (cells := (board.rows[p] ^ goal.start.rows[p]) & day)}
                if back:
                    trial, terms = board.copy(), goal.terms(back)
                    for p, cells in back.items():
                        trial.set_row(p, trial.rows[p] ^ cells)
                    board = trial if trial.cost(terms) <= board.cost(terms) else board
        return board


def _with_solver_loaded(deadline: Deadline) -> Deadline:
    """A command starts cold, and the seconds that importing the solver takes are no part of the search."""
    if seconds := deadline.seconds:
        importlib.import_module("planner.search.exact")
    return Deadline.after(seconds, *deadline.signals)


def _union(first: dict[int, int], second: dict[int, int]) -> dict[int, int]:
    return {p: first.get(p, 0) | second.get(p, 0) for p in sorted(first.keys() | second.keys())}


def _change(before: Cost, after: Cost) -> list[int]:
    """By tier, in a form that compares between sets of terms with different tiers."""
    change = [0] * 128
    for (tier, was), (_, now) in zip(before, after, strict=True):
        change[tier] = now - was
    return change
