"""Looks for the smallest repair: direct substitutes first, then CP-SAT on a widening window.

A repair is proven smallest if it is faultless with no more changes than a lower bound, or if it is the solver's
optimum with every cell free. A shortfall that no repair could avoid is no fault.
"""

import importlib
import os
from collections import Counter
from collections.abc import Iterator

from planner.indexing import Call, bits, mask_or
from planner.model import AssignmentMatrix
from planner.rules import NEVER_TIER, NOBODY
from planner.search.cpsat.program import Cells, Program
from planner.search.deadline import Deadline
from replanner.repair.objective import Objective
from replanner.repair.policy import CHANGES, MOVES, NO_RESERVE, NOTICE, OPEN, OWED
from replanner.repair.shortfalls import least_shortfall
from replanner.repair.steps import one_by_one, safe_among, tidied

WINDOW_DAYS = (2, 7)
LONG_WINDOW_DAYS = 21
SPARE_DAYS = 2
CHOICES_A_SECOND = 4000  # a window with more free cells, for each second left, would not even be built in time
FEW_CHOICES = 300  # so few are solved in every tier at once
POLISH_SECONDS = 0.4


class RepairSearch:
    """Finds the best repair in the time. Floats may move round the days that change, and those of the cells `also`."""

    def __init__(self, objective: Objective, also: int, *, for_shortfalls: bool = True) -> None:
        self.for_shortfalls = for_shortfalls
        self.objective, self.scope, self.table, self.also = objective, objective.scope, objective.problem.table, also
        self.float_cells = self.table.placements & ~self.table.workplaces
        self.direct = _union(*(self.scope.takers(*gap) for gap in (*objective.gaps, *objective.refills)))
        self.safe = safe_among(objective, self.direct)
        # Where something has happened, whether or not a duty is open for it.
        disrupted = self.scope.start.differences(self.scope.published)
        mending = (term.cells for term, _ in self.scope.to_mend)
        self.touched = mask_or([*disrupted.values(), *objective.restore, *self.direct.values(), *mending])
        self.touched |= self.scope.calls.leaves
        self.fewest, self.choices = self._fewest_changes(), _size(self._free(self.table.active))

    def run(self, deadline: Deadline) -> tuple[AssignmentMatrix, bool]:
        """The best repair, and whether it is proven smallest."""
        objective, best = self.objective, one_by_one(self.objective, self.safe)
        if self.scope.guesses:
            best = tidied(objective, best)
        seconds = min(deadline.seconds, 5 * POLISH_SECONDS)  # for the moves, however long the duties take
        if not self.for_shortfalls:
            objective.least_shortfall = objective.shortfall(best)
        elif (short := objective.shortfalls(best)) and not deadline.passed:
            deadline = _with_solver_loaded(deadline)
            objective.least_shortfall = least_shortfall(objective, best, deadline.part(0.2))
            self.touched |= mask_or(term.cells for term, _ in short)
        best, proven = self._with_best_duties(best, deadline)
        return self._with_fewest_moves(best, Deadline.after(seconds, *deadline.signals)), proven

    def _with_fewest_moves(self, matrix: AssignmentMatrix, deadline: Deadline) -> AssignmentMatrix:
        """Chains are short one by one, but not always together. So the solver has each day with several moves."""
        places, rows = self.scope.workplaces, zip(matrix.rows, self.scope.baseline.rows, strict=True)
        moves = Counter(places.on_the_days_of(1 << c) for row, held in rows for c in bits(row & ~held & places.cells))
        for day in sorted(day for day, count in moves.items() if count > 1 and not deadline.passed):
            deadline = _with_solver_loaded(deadline)
            matrix, _ = self._solve(matrix, self._free(day), deadline.within(POLISH_SECONDS))
        return matrix

    def _with_best_duties(self, best: AssignmentMatrix, deadline: Deadline) -> tuple[AssignmentMatrix, bool]:
        proven, floats = self._achieves(best, self.fewest), self._floats(self.touched)
        only_who = proven and not self.scope.guesses and not floats  # nothing is left but to choose the substitutes
        one_choice = self.fewest <= 1 or (self.fewest == 2 and len(self.objective.gaps) == len(self._called(best)) == 1)
        if deadline.passed or (only_who and one_choice):
            return best, proven
        deadline = _with_solver_loaded(deadline)
        best, _ = self._solve(
            best,
            _union(self.safe, self._reserves()) if only_who else _union(self._seats(best), floats),
            deadline.part(0.4),
        )
        if self._achieves(best, self.fewest):
            return best, True
        in_reach = self.choices <= CHOICES_A_SECOND * deadline.seconds
        widened = self._widened if in_reach else self._widened_in_part
        # Priced cover is only a preference, and a window that can prove nothing is worth much only for an open duty.
        at_stake = {term.tier for term, _ in self.objective.faults(best)}
        worth_it = bool({OPEN, NO_RESERVE} & at_stake) or (in_reach and at_stake != {OWED})
        wider, proven = widened(best, deadline if worth_it else deadline.part(0.5))
        return best if wider is best else self._polished(wider, deadline), proven

    def _fewest_changes(self) -> int:
        """No faultless repair has fewer: a duty that is given closes at most one gap of each rule."""
        by_rule: Counter[str] = Counter()
        with self.scope.start.flipped(self.scope.guesses):
            for term, owner in self.objective.gaps:
                by_rule[term.rule.name] += self.scope.start.breach(term, owner)
            left = self.scope.calls.surely_left(self.objective.callable)
            for term, owner in self.objective.refills:
                amount, reserve = self.scope.start.amount(term, owner), next(bits(term.cells & self.table.reserves))
                if self.table.duty_of(reserve).setting.refill:
                    by_rule[term.rule.name] += term.breach(amount - left[reserve]) - term.breach(amount)
        duties = ~self.table.placements
        restored = {p: cells & duties & ~self.direct.get(p, 0) for p, cells in enumerate(self.objective.restore)}
        return max(by_rule.values(), default=0) + _size(restored)

    def _called(self, matrix: AssignmentMatrix) -> list[Call]:
        return self.scope.calls.made_in(matrix)

    def _reserves(self) -> Cells:
        """What changes for those who may be called in."""
        return _union(*({person: 1 << cell | leaves} for person, cell, leaves in self.scope.calls.asked))

    def _achieves(self, matrix: AssignmentMatrix, changes: int) -> bool:
        return _size(self.scope.given(matrix)) <= changes and not self.objective.faults(matrix)

    def _widened(self, best: AssignmentMatrix, deadline: Deadline) -> tuple[AssignmentMatrix, bool]:
        """For a roster that can be searched whole."""
        nearby = (self._free(self._days_round(self.touched, days)) for days in WINDOW_DAYS)
        # A window that is nearly everything is not worth a solve of its own.
        for free in (free for free in nearby if self.choices > max(FEW_CHOICES, 2 * _size(free))):
            best, _ = self._solve(best, free, deadline.part(0.4), CHANGES, strong=True)
            if self._achieves(best, self.fewest):
                return best, True
            if self._achieves(best, self.fewest + 1) and self._needs_a_chain(deadline):
                return best, True
        best, optimal = self._solve(best, self._free(self.table.active), deadline.part(0.85), CHANGES, strong=True)
        return best, optimal or self._achieves(best, self.fewest)

    def _widened_in_part(self, best: AssignmentMatrix, deadline: Deadline) -> tuple[AssignmentMatrix, bool]:
        """For a roster too large for that."""
        for free in self._growing_windows():
            if _size(free) > CHOICES_A_SECOND * deadline.seconds:
                break
            best, _ = self._solve(best, free, deadline.part(0.7), CHANGES, strong=True)
            if not self.objective.faults(best):
                break
        return best, self._achieves(best, self.fewest)

    def _growing_windows(self) -> Iterator[Cells]:
        # Even a day may be too much, so first the direct substitutes may give up duties that need no successor.
        spare = self._spare(self._days_round(self.touched, SPARE_DAYS))
        if theirs := {p: cells for p, cells in spare.items() if p in self.direct}:
            yield _union(self._free(mask_or(self.direct.values())), theirs)
        yield from (self._free(self._days_round(self.touched, days)) for days in (0, *WINDOW_DAYS, LONG_WINDOW_DAYS))

    def _needs_a_chain(self, deadline: Deadline) -> bool:
        """Whether it is certain that no faultless repair has only the fewest changes.

        Such a repair gives nothing but direct cells. It can take someone off only these and the spare duties, and can
        move any float. With all of those free, the solver's optimum decides.
        """
        if self.scope.guesses or any(self.objective.restore):
            return False
        placements = self.float_cells | self.scope.workplaces.on_the_days_of(self.touched | self._short_at_the_start())
        free = _union(self._free(mask_or(self.direct.values()) | placements), self._spare(self.table.active))
        free = _union(free, self._reserves())
        matrix, optimal = self._solve(self.scope.start, free, deadline.part(0.3), CHANGES)
        return optimal and not self._achieves(matrix, self.fewest)

    def _short_at_the_start(self) -> int:
        return mask_or(term.cells for term, _ in self.objective.shortfalls(self.scope.start))

    def _spare(self, cells: int) -> Cells:
        """Those of these duties that their holders could give up without leaving them open."""
        objective, start = self.objective, self.scope.start
        cells &= ~self.table.placements
        for term in objective.problem.joint_terms:
            opening = objective.opening(term, NOBODY) if term.cells & cells and term.rule.FILLS_SEATS else None
            if opening and start.amount(term, NOBODY) <= (opening.least or 0):
                cells &= ~term.parts[0].cells
        return {p: held for p, free in self._free(cells).items() if (held := free & start.rows[p])}

    def _polished(self, matrix: AssignmentMatrix, deadline: Deadline) -> AssignmentMatrix:
        """Of the equally small repairs nearby, the one that disturbs least and then costs least."""
        matrix = tidied(self.objective, matrix)
        if self.choices <= FEW_CHOICES:
            return self._solve(matrix, self._free(self.table.active), deadline.within(POLISH_SECONDS))[0]
        nearby = self._free(self._days_round(self._changed(matrix), 1))
        if _size(nearby) <= CHOICES_A_SECOND * POLISH_SECONDS:
            calmer, _ = self._solve(matrix, nearby, deadline.part(0.5).within(POLISH_SECONDS), NOTICE)
            matrix = matrix if calmer is matrix else tidied(self.objective, calmer)
        free = _union(self._seats(matrix), self._floats(self._changed(matrix)))
        return self._solve(matrix, free, deadline.within(POLISH_SECONDS))[0]

    def _changed(self, matrix: AssignmentMatrix) -> int:
        return mask_or(matrix.differences(self.scope.published).values())

    def _free(self, cells: int) -> Cells:
        return {p: free & cells for p, free in enumerate(self.scope.free) if free & cells}

    def _seats(self, matrix: AssignmentMatrix) -> Cells:
        """Everyone for the duties that are open or have changed hands."""
        changed = mask_or([*matrix.differences(self.scope.baseline).values(), *self.objective.restore])
        return _union(self._free(changed & ~self.table.placements), self.direct, self._reserves())

    def _floats(self, cells: int) -> Cells:
        return self._free(self._days_round(cells | self.also, 1) & self.float_cells)

    def _days_round(self, cells: int, days: int) -> int:
        table = self.table
        return mask_or(table.between(t - days, t + days) for t in {cell // table.width for cell in bits(cells)})

    def _solve(
        self, matrix: AssignmentMatrix, free: Cells, deadline: Deadline, last_tier: int = MOVES, *, strong: bool = False
    ) -> tuple[AssignmentMatrix, bool]:
        """A better matrix or else the same one, and whether it is the best there is with these free cells."""
        if deadline.passed:
            return matrix, False
        from planner.search.cpsat.solver import Effort, solve

        places = self.scope.workplaces  # wherever a duty may cost someone a workplace, anyone may be moved
        giving_way = mask_or(places.giving_way(p, cells & ~self.table.placements) for p, cells in free.items())
        free = _union(free, self._free(places.on_the_days_of(giving_way))) if giving_way else free
        terms = self.objective.terms(free, last_tier)
        program = Program(matrix, free, terms, self.table.width)
        workers = min(2, os.cpu_count() or 1) if strong and _size(free) > FEW_CHOICES else 1
        solution = solve(program, deadline, Effort(workers, subsolvers=("max_lp", "core"), light=True))
        if solution.values is None:
            return matrix, False
        found, priced = program.solved(solution.values), [owned for owned in terms if owned[0].tier != NEVER_TIER]
        return found if found.cost(priced) < matrix.cost(priced) else matrix, solution.status == "optimal"


def _with_solver_loaded(deadline: Deadline) -> Deadline:
    """A command starts cold, and the seconds that importing the solver takes are no part of the search."""
    seconds = deadline.seconds
    importlib.import_module("planner.search.cpsat.solver")
    return Deadline.after(seconds, *deadline.signals)


def _union(*many: Cells) -> Cells:
    union: Cells = {}
    for cells in many:
        union |= {p: union.get(p, 0) | mask for p, mask in cells.items() if mask}
    return dict(sorted(union.items()))


def _size(cells: Cells) -> int:
    return sum(mask.bit_count() for mask in cells.values())
