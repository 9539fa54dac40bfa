"""Breaks ties between equally good rosters towards an even spread of the duties.

The spread is no rule and has no cost. It is sought after the search, so it has no part in a proof or a bound.
"""

import time
from collections import Counter
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from planner.domain import CONTRACT, policy
from planner.domain.duties import ON_SITE_NIGHT
from planner.fairness.shares import Shares
from planner.indexing import bits, mask_or
from planner.model import AssignmentMatrix, Problem
from planner.rules import NEVER_TIER, NOBODY, Owned, Part, Rule, Term
from planner.rules.base import any_of
from planner.search.cpsat.program import Cells, Program, Row
from planner.search.cpsat.solver import Effort, solve
from planner.search.deadline import Deadline

TOTAL_TIER, KIND_TIER, FIRST_RULE_TIER = 1, 2, 3
GROUP_CHOICES = 400  # a department with no more than this is solved as one group
# Effort is counted, not timed, so that the result is repeatable. Work is in rough seconds of one core.
MOST_TAKERS, MOST_REFUSALS = 6, 500  # hand-overs that are tried for one duty, and that may fail in a row
PATIENCE_WORK, BUILDING_WORK = 0.2, 0.05
WORTHWHILE = 0.85  # patience is renewed when the unevenness has fallen to this part
_SPREAD = Rule(name="spread", kind="spread", level="never")


class _Load(NamedTuple):
    """Some cells, and each person's fair share of the duties that are held in them."""

    tier: int
    cells: int
    shares: dict[int, float]

    def surplus(self, matrix: AssignmentMatrix, person: int) -> float:
        return (matrix.rows[person] & self.cells).bit_count() - self.shares.get(person, 0)

    def square(self, matrix: AssignmentMatrix, person: int) -> Iterator[Owned]:
        """The square of the surplus in hundredths, followed a little further out than the matrix has it."""
        centre = round(share := self.shares.get(person, 0))
        off = round(200 * (centre - share))
        for bend in range(int(abs(self.surplus(matrix, person))) + 2):
            term = Term(_SPREAD, [Part(self.cells)], 0, 0, least=centre - bend, most=centre + bend)
            term.tier, (term.under, term.over) = self.tier, (200, 200) if bend else (100 - off, 100 + off)
            yield term, person


def evened(problem: Problem, matrix: AssignmentMatrix, free: Cells, deadline: Deadline) -> AssignmentMatrix:
    """The matrix with duties handed on, within the free cells, so that people are nearer their fair shares.

    Every duty keeps its number of people. No breach is added or grows, no rule costs more, and no fewer wishes are met.
    """
    if deadline.passed:
        return matrix
    spread = _Spread(problem, matrix, free, deadline)
    spread.hand_over()
    spread.deal_again()
    return spread.matrix


def _loads(problem: Problem, matrix: AssignmentMatrix) -> Iterator[_Load]:
    """All duties together, and then each kind: each duty, the nights and the days off."""
    table, counters = problem.table, problem.shares.fairness.counters.values()
    weight = next((counter.weight for counter in counters if counter.weight), CONTRACT)
    shares = Shares(problem, policy.FairnessSettings(counters={"duties": policy.Counter(weight=weight)}))
    pools = [pool for period in table.periods for pool in shares.pools("duties", period) if any(pool.weights.values())]
    everything = mask_or(pool.cells for pool in pools)
    kinds = [*(pool.cells for pool in pools), table.cells([ON_SITE_NIGHT]), table.cells(["any"], "off")]
    for cells in dict.fromkeys([everything, *(kind & everything for kind in kinds)]):
        owed: dict[int, float] = {}
        for pool in (pool for pool in pools if pool.cells & cells):
            held = sum((matrix.rows[p] & pool.cells & cells).bit_count() for p in pool.weights)
            owed |= {p: owed.get(p, 0) + share for p, share in replace(pool, planned=held).planned_shares().items()}
        yield _Load(TOTAL_TIER if cells == everything else KIND_TIER, cells, owed)


class _Spread:
    """Lowers the squares of everyone's surplus: first those of the totals, and then those of the kinds."""

    def __init__(self, problem: Problem, matrix: AssignmentMatrix, free: Cells, deadline: Deadline) -> None:
        self.problem, self.matrix, self.deadline = problem, matrix.copy(), deadline
        self.loads = list(_loads(problem, matrix))
        self.free = {p: duties for p, cells in free.items() if (duties := cells & self.loads[0].cells)}

    def hand_over(self) -> None:
        """Gives single duties to those who have too few. This is quick, and mostly enough."""
        matrix, refusals, again, refused = self.matrix, 0, True, Counter[int]()
        surpluses = {load.cells: {p: load.surplus(matrix, p) for p in self.free} for load in self.loads}
        while again:
            again = False
            for giver, cell in [(p, cell) for p, cells in self.free.items() for cell in bits(matrix.rows[p] & cells)]:
                if refusals > MOST_REFUSALS or self.deadline.passed:
                    return
                counted = [surplus for cells, surplus in surpluses.items() if cells >> cell & 1]
                # Those who keep being refused, as someone at their limit is, must not hide the others.
                takers = sorted(self._takers(giver, cell, *counted), key=lambda p: refused[p] // MOST_TAKERS)
                for taker in takers[:MOST_TAKERS]:
                    refusals, refused[taker] = refusals + 1, refused[taker] + 1
                    if not self.deadline.passed and self._costs_nothing(giver, taker, cell):
                        for person, change in ((giver, -1), (taker, 1)):
                            matrix.flip(person, cell)
                            for surplus in counted:
                                surplus[person] += change
                        refusals, refused[taker], again = 0, 0, True
                        break

    def _takers(self, giver: int, cell: int, total: dict[int, float], *kinds: dict[int, float]) -> list[int]:
        """Those with whom the duty would make for a more even roster, best first, given the surpluses it counts in."""

        def burden(p: int, less: int = 0) -> tuple[float, float]:
            return round(total[p] - less, 6), round(sum(kind[p] - less for kind in kinds), 6)

        relieved, rows = burden(giver, less=1), self.matrix.rows
        able = (p for p, cells in self.free.items() if total[p] < total[giver] - 0.9 and (cells & ~rows[p]) >> cell & 1)
        return [p for theirs, p in sorted((burden(p), p) for p in able) if theirs < relieved]

    def _costs_nothing(self, giver: int, taker: int, cell: int) -> bool:
        group = {giver: 1 << cell, taker: 1 << cell}
        terms, rises = [*self.problem.touching(group), *self._wishes(group)], Counter[Owned | str]()
        for sign, pairs in ((-1, []), (1, [(giver, cell), (taker, cell)])):
            with self.matrix.flipped(pairs):
                for term, owner, amount in self.matrix.charged(terms):
                    if term.rule.listed():
                        rises[term, owner] += sign * term.breach(amount)
                    else:
                        rises[term.rule.name] += sign * term.price(amount)
        return not +rises

    def deal_again(self) -> None:
        """Lets CP-SAT share out what a few people hold, which finds trades, chains and blocks, while that pays."""
        tried: set[int] = set()
        work, longest, mark = 0.0, 0.0, sum(self._unevenness(self.matrix))
        while work < PATIENCE_WORK and self.deadline.seconds > longest:
            began = time.monotonic()
            untried = [(load, p) for load in self.loads for p in self.free if p not in tried]
            uneven = [(load, p) for load, p in untried if abs(load.surplus(self.matrix, p)) > 0.5]
            if not uneven:
                return
            load, person = max(uneven, key=lambda pair: abs(pair[0].surplus(self.matrix, pair[1])) / pair[0].tier)
            group = self._group(load, person)
            found, took = self._solved(group)
            tried |= group.keys() if len(group) == len(self.free) else {person}
            work, longest = work + took, max(longest, time.monotonic() - began)
            if (unevenness := self._unevenness(found)) < self._unevenness(self.matrix):
                self.matrix, tried = found, tried - group.keys()
                if sum(unevenness) < WORTHWHILE * mark:
                    work, mark = 0, sum(unevenness)

    def _unevenness(self, matrix: AssignmentMatrix) -> tuple[float, float]:
        total, *kinds = (sum(load.surplus(matrix, p) ** 2 for p in self.free) for load in self.loads)
        return round(total, 6), round(sum(kinds), 6)

    def _group(self, load: _Load, person: int) -> Cells:
        """The person and those furthest off the other way, each free for what any of them could give up."""
        matrix, free, sign = self.matrix, self.free, 1 if load.surplus(self.matrix, person) > 0 else -1

        def turn(p: int) -> tuple[bool, bool, float]:
            giver, taker = (person, p)[::sign]
            could_pass = matrix.rows[giver] & free[giver] & free[taker] & load.cells
            return p != person, not could_pass, sign * load.surplus(matrix, p)

        people, pooled = list[int](), 0
        for p in sorted(free, key=turn):
            more = pooled | matrix.rows[p] & free[p]
            if len(people) > 1 and sum((free[q] & more).bit_count() for q in (*people, p)) > GROUP_CHOICES:
                break
            people, pooled = [*people, p], more
        return {p: free[p] & pooled for p in people}

    def _solved(self, group: Cells) -> tuple[AssignmentMatrix, float]:
        """The most even way found for the group to share what it holds, and the work that it took."""
        matrix, people, tiers = self.matrix, frozenset(group), dict[str, int]()
        terms = [term for load in self.loads for p in group if load.cells & group[p] for term in load.square(matrix, p)]
        for cell in bits(mask_or(group.values())):
            seats = len(matrix.holders[cell] & people)
            terms.append((Term(_SPREAD, [Part(1 << cell, people=people)], 0, 0, least=seats, most=seats), NOBODY))
        for term, owner in (*self.problem.touching(group), *self._wishes(group)):
            # A program tolerates what the matrix breaks of a `never` term, and no more. Rewards and pulls towards a
            # balance are no breaches, and are held as one sum for each rule.
            held, rule = copy(term), term.rule
            held.tier = NEVER_TIER if rule.listed() else tiers.setdefault(rule.name, FIRST_RULE_TIER + len(tiers))
            terms.append((held, owner))
        program = Program(matrix, group, terms, self.problem.table.width)
        for cost in (program.objectives[tier] for tier in tiers.values()):
            program.rows.append(Row(cost.weights, None, cost.value(program.start) - cost.constant))
        effort = Effort(work=PATIENCE_WORK / 2, light=True)
        solution = solve(program, self.deadline, effort, tiers=(TOTAL_TIER, KIND_TIER))
        return program.solved(solution.values or program.start), 2 * solution.work + BUILDING_WORK

    def _wishes(self, group: Cells) -> Iterator[Owned]:
        """Counts the group's refused wishes, which a score reports even where no rule prices them."""
        wishes = {p: [wish for wish in self.problem.staff.wishes[p] if wish.cells & group[p]] for p in group}
        wanted = [any_of(wish.cells, people=frozenset({p})) for p in group for wish in wishes[p] if wish.wanted]
        unwanted = [Part(mask_or(w.cells for w in wishes[p] if not w.wanted), people=frozenset({p})) for p in group]
        yield Term(_SPREAD, wanted, 0, 0, least=len(wanted)), NOBODY
        yield Term(_SPREAD, unwanted, 0, 0, most=0), NOBODY
