"""The solves behind a reason: a small set of conditions that collide with a term, and a change that frees it.

A collision is sought among the conditions of a few days, with the rest of the roster at its most helpful. What
cannot be done even then cannot be done at all. A remedy is sought with the rest of the roster as it is.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from copy import copy
from typing import Literal, NamedTuple

from planner.board import Board
from planner.problem import Problem
from planner.rules.availability import Away, Eligibility
from planner.rules.fairness import Share
from planner.rules.rest import OneAtATime
from planner.search.deadline import Deadline
from planner.search.exact import Effort, solve
from planner.search.program import Program
from planner.terms import NOBODY, PRICE_UNIT, Owned, Part, Term, bits, mask_or

Sort = Literal["pinned", "must", "away", "restricted", "unqualified", "never", "cover"]

# What a remedy would rather give up comes first.
_RELUCTANCE: dict[Sort, int] = {
    "pinned": 2,
    "must": 3,
    "away": 4,
    "restricted": 4,
    "unqualified": 5,
    "never": 7,
    "cover": 9,
}
_FIRM, _GIVEN_UP, _CHANGES = 1, 2, 3  # tiers
_WIDENINGS_DAYS = (0, 1, 3, 7, 21, 800)
_MOST_CHOICES = 60_000
_AWAY, _ELIGIBILITY = Away(name="absence"), Eligibility(name="eligibility")


class Condition(NamedTuple):
    """Something that the roster keeps to. Its term tolerates what the roster already breaks."""

    sort: Sort
    term: Term
    owner: int


class Remedy(NamedTuple):
    board: Board
    given_up: list[Condition]


class Finding(NamedTuple):
    """`collision` is None if nothing forces the breach, and empty if its own term cannot be met."""

    collision: list[Condition] | None
    remedy: Remedy | None


class Trials:
    def __init__(self, problem: Problem, board: Board, target: Owned) -> None:
        self.problem, self.board, self.table = problem, board, problem.table
        self.term, self.owner = target
        people, usable = problem.staff.people, self.table.running & self.table.active
        self.movable = [
            0 if people[p].external else (qualified & usable | board.rows[p] & self.table.active) & ~left
            for p, (qualified, left) in enumerate(zip(problem.staff.qualified, problem.left_midway, strict=True))
        ]

    def find(self, deadline: Deadline) -> Finding | None:
        """None if time ran out."""
        windows = list(self._windows())
        for n, window in enumerate(windows):
            conditions = self._conditions(window)
            if (collision := self._collision(window, conditions, deadline.part(0.6))) is not None:
                return Finding(collision, self._remedy(windows[n:], collision, deadline))
            if remedy := self._cleared(self._free(window), conditions, [], deadline.part(0.5)):
                return Finding(None, remedy)
            if deadline.passed:
                break
        return None

    def _windows(self) -> Iterator[int]:
        table, term = self.table, self.term
        widened = (table.between(term.first - days, term.last + days) | term.cells for days in _WIDENINGS_DAYS)
        for window in dict.fromkeys(cells & table.active for cells in widened):
            if sum(cells.bit_count() for cells in self._free(window).values()) <= _MOST_CHOICES:
                yield window

    def _free(self, window: int) -> dict[int, int]:
        return {p: cells & window for p, cells in enumerate(self.movable)}

    def _conditions(self, window: int) -> list[Condition]:
        problem, staff = self.problem, self.problem.staff
        found: list[Condition] = []
        for p, free in self._free(window).items():
            found += self._bars("away", p, free & (staff.on_leave[p] | staff.told_away[p]))
            found += self._bars("restricted", p, free & staff.told_not[p])
            for cell in bits(free & problem.pinned[p] & self.board.rows[p]):
                t = cell // self.table.width
                found.append(Condition("pinned", Term(_ELIGIBILITY, [Part(1 << cell)], t, t, least=1), p))
        for term, owner in problem.touching(dict.fromkeys(range(len(staff.people)), window)):
            level = term.rule.level
            is_target = term is self.term and owner == self.owner
            if level != "prefer" and not is_target and not isinstance(term.rule, Away | Eligibility):
                found.append(Condition("cover" if term.rule.kind == "cover" else level, self._kept(term, owner), owner))
        return found

    def _kept(self, term: Term, owner: int) -> Term:
        return term.tolerating(self.board.amount(term, owner)) if self.board.breach(term, owner) else term

    def _bars(self, sort: Sort, person: int, cells: int) -> Iterator[Condition]:
        rule, table = _AWAY if sort == "away" else _ELIGIBILITY, self.table
        cells &= ~self.board.rows[person]
        for t in dict.fromkeys(cell // table.width for cell in bits(cells)):
            yield Condition(sort, Term(rule, [Part(cells & table.between(t, t))], t, t, most=0), person)

    def _collision(self, window: int, conditions: list[Condition], deadline: Deadline) -> list[Condition] | None:
        outside = self.table.active & ~window
        board = Board(row & ~(movable & outside) for row, movable in zip(self.board.rows, self.movable, strict=True))
        inside = [kept for condition in conditions if (kept := _within(condition, outside))]

        def collide(some: Sequence[Condition]) -> bool:
            if deadline.passed:
                return False
            terms = [(self.term, self.owner), *((condition.term, condition.owner) for condition in some)]
            reach: defaultdict[int, int] = defaultdict(int)
            for term, owner in terms:
                reach[owner] |= term.cells
            free = {p: cells & (reach[p] | reach[NOBODY]) for p, cells in self._free(window).items()}
            firm = [(term.counted(_FIRM), owner) for term, owner in terms]
            program = Program(board, free, firm, self.table.width, [_FIRM])
            return solve(program, deadline.part(0.5), Effort(light=True)).status == "impossible"

        own = [condition for condition in inside if condition.owner == self.owner != NOBODY]
        core = next((some for some in ([], own, inside) if collide(some)), None)
        for key in (_by_rule, _by_person, id) if core else ():
            core = _smallest(core or [], key, collide)
        return core

    def _remedy(self, windows: list[int], collision: list[Condition], deadline: Deadline) -> Remedy | None:
        """At first it gives up only what is in the collision; there may be other collisions behind that one."""
        blamed = {_by_person(condition) for condition in collision}
        wanted = self.term.cells * self.term.rule.fills()
        wanted |= mask_or(condition.term.cells for condition in collision if condition.sort == "cover")
        for window, anything in [*((window, False) for window in windows[:3]), (windows[0], True)]:
            free, conditions = self._free(window), self._conditions(window)
            soft = [c for c in conditions if self._may_give_up(c) and (anything or _by_person(c) in blamed)]
            for p, person in enumerate(self.problem.staff.people):
                staff = self.problem.staff
                if not person.external and person.stint_on(self.table.days[self.term.first]):
                    barred = staff.on_leave[p] | staff.told_away[p] | staff.told_not[p] | self.problem.left_midway[p]
                    new = wanted & window & self.table.running & ~free[p] & ~barred
                    free[p] |= new
                    soft += self._bars("unqualified", p, new)
            given = set(map(id, soft))
            if remedy := self._cleared(free, [c for c in conditions if id(c) not in given], soft, deadline.part(0.6)):
                return remedy
        return None

    def _may_give_up(self, condition: Condition) -> bool:
        rule = condition.term.rule
        if isinstance(rule, OneAtATime) and rule.per == "moment":
            return False
        if condition.sort == "away":  # less leave would also mean a larger share
            return not isinstance(self.term.rule, Share)
        return condition.sort != "cover" or self.term.rule.kind != "cover"  # that would only move the gap

    def _cleared(
        self, free: dict[int, int], firm: list[Condition], soft: list[Condition], deadline: Deadline
    ) -> Remedy | None:
        """The roster with the target met, giving up as little of `soft` and then changing as little as it can."""
        if deadline.passed:
            return None
        terms = [(self.term.counted(_FIRM), self.owner), *((c.term.counted(_FIRM), c.owner) for c in firm)]
        terms += [(_once(c.term, _RELUCTANCE[c.sort]), c.owner) for c in soft]
        for p, cells in free.items():
            held = cells & self.board.rows[p]
            changes = Term(_ELIGIBILITY, [Part(cells & ~held), Part(held, -1)], 0, 0, most=-held.bit_count())
            terms.append((changes.counted(_CHANGES), p))
        program = Program(self.board, free, terms, self.table.width, [_FIRM])
        values = solve(program, deadline, Effort(light=True)).values
        if values is None:
            return None
        board = program.solved(values)
        return Remedy(board, [condition for condition in soft if board.breach(condition.term, condition.owner)])


def _once(term: Term, weight: int) -> Term:
    priced = term.counted(_GIVEN_UP)
    priced.charge, priced.under, priced.over = "once", *(weight * PRICE_UNIT // term.scale,) * 2
    return priced


def _within(condition: Condition, outside: int) -> Condition | None:
    """What holds of the condition whatever is done on the other days: of one that reaches them, only a plain limit."""
    term = condition.term
    if not term.cells & outside:
        return condition
    if term.most is None or any(part.weight < 0 or part.unless for part in term.parts):
        return None
    limit = copy(term)
    limit.least = None
    return condition._replace(term=limit)


def _by_rule(condition: Condition) -> Hashable:
    return condition.sort, condition.term.rule.name


def _by_person(condition: Condition) -> Hashable:
    term = condition.term
    return _by_rule(condition), (term.first, term.about) if condition.owner == NOBODY else condition.owner


def _smallest(
    conditions: list[Condition], key: Callable[[Condition], Hashable], collide: Callable[[Sequence[Condition]], bool]
) -> list[Condition]:
    """Drops groups of conditions, by halves, for as long as the rest is shown to collide."""
    groups: defaultdict[Hashable, list[Condition]] = defaultdict(list)
    for condition in conditions:
        groups[key(condition)].append(condition)
    # What is tried last is likeliest to be kept, and an absence or a pin tells more than a rule.
    order = sorted(groups, key=lambda name: groups[name][0].sort in ("away", "restricted", "pinned"))
    kept, stack = set(order), [order]
    while stack:
        some = stack.pop()
        rest = kept.difference(some)
        if collide([condition for name in order if name in rest for condition in groups[name]]):
            kept = rest
        elif some[1:]:
            stack += [some[len(some) // 2 :], some[: len(some) // 2]]
    return [condition for name in order if name in kept for condition in groups[name]]
