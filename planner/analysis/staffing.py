"""Compares each day's need with the people at hand, without solving."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import chain, product
from operator import and_
from typing import NamedTuple

from planner.domain import Message
from planner.indexing import BipartiteMatching, ShiftIndex, Staff, bits, mask_of, mask_or
from planner.model import Problem
from planner.rules import PersonalRule, Rule, Term
from planner.rules.windows import touching
from planner.wording import labelled


class Bottleneck(NamedTuple):
    """Duties that nobody can combine, and the people who could take one of them."""

    day: int
    cells: tuple[int, ...]
    needed: int
    people: int  # a bit for each

    def names(self, table: ShiftIndex) -> list[str]:
        def name(cell: int) -> str:
            duty, is_earlier = table.slot(cell).duty, cell // table.width < self.day
            return (
                Message("shortage.day-before", "{duty} of the day before", duty=duty) if is_earlier else labelled(duty)
            )

        return [name(cell) for cell in self.cells]

    @property
    def spare(self) -> int:
        return self.people.bit_count() - self.needed


class Staffing:
    """Finds the bottlenecks of each day, by matching people to the seats that they could fill."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.table = problem, problem.table
        rules = problem.department.rules
        self.one_a_day = any(rule.binds_all("day") and not rule.dated for rule in rules)
        self.firm_rules = [rule for rule in rules if isinstance(rule, PersonalRule) and rule.level != "prefer"]

    @cached_property
    def needed(self) -> dict[int, int]:
        """The people that each cell at work needs, if any."""
        cells = bits(self.table.active & self.table.running)
        return {cell: least for cell in cells if (least := self.problem.seats(cell)[0])}

    @cached_property
    def possible(self) -> list[int]:
        """The cells that each person could hold: available or pinned, and not ruled out singly by a never rule."""
        problem, rows = self.problem, []
        barred_by: dict[int, tuple[list[Term], int]] = {}  # people with the same parameters share one list
        for p, available in enumerate(problem.staff.available):
            for terms in self._never_terms[p]:
                if id(terms) not in barred_by:
                    barred_by[id(terms)] = terms, mask_or(map(barred_singly, terms))
                available &= ~barred_by[id(terms)][1]
            by_hand = problem.pinned[p] | problem.left_midway[p] | problem.held[p] * problem.staff.people[p].external
            rows.append((available | by_hand) & self.table.active)
        return rows

    @cached_property
    def candidates(self) -> list[int]:
        """`possible` turned round: the people for each cell."""
        size = len(self.table.days) * self.table.width
        columns = zip(*(f"{row:0{size}b}" for row in reversed([*self.possible, 0])), strict=True)
        return [int("".join(column), 2) for column in columns][::-1]

    def exclusive_sets(self, t: int) -> list[list[int]]:
        """The sets of the day's needed cells of which one person can hold only one."""
        table = self.table
        duties, places = (table.between(t, t) & cells for cells in (~table.placements, table.placements))
        sets = [duties] if self.one_a_day else table.simultaneous(duties)
        sets += [self._with_barring_duties(t, some) for some in table.simultaneous(places & self._needed_cells)]
        return [list(bits(needed)) for some in sets if (needed := some & self._needed_cells)]

    @cached_property
    def _needed_cells(self) -> int:
        return mask_of(self.needed)

    def _with_barring_duties(self, t: int, places: int) -> int:
        """Workplaces, and the duties that take people away from them, such as a late duty and last night's call."""
        table, barring = self.table, list[int]()
        for cell in bits(table.between(t - 1, t) & self._needed_cells & ~table.placements):
            if self.candidates[cell].bit_count() < self.needed[cell]:
                continue  # a shortage of its own
            people = bits(self.candidates[cell])
            if all(self._is_barred(p, cell, places) for p in people) and all(self._clash(cell, c) for c in barring):
                barring.append(cell)
        return places | mask_of(barring)

    def _is_barred(self, person: int, duty: int, places: int) -> bool:
        return not places & self.possible[person] & ~self.problem.clashes(person).with_duty(duty)

    def _clash(self, one: int, other: int) -> bool:
        """Whether nobody may hold both duties."""
        both = 1 << one | 1 << other
        broken: dict[int, bool] = {}  # people with the same parameters share one list

        def forbids(terms: list[Term]) -> bool:
            if id(terms) not in broken:
                broken[id(terms)] = any(term.cells & both == both and term.is_broken_by(both) for term in terms)
            return broken[id(terms)]

        people = bits(self.candidates[one] & self.candidates[other])
        return all(any(map(forbids, self._never_terms[p])) for p in people)

    @cached_property
    def _never_terms(self) -> list[list[list[Term]]]:
        """By person and rule."""
        never = [rule for rule in self.firm_rules if rule.level == "never"]
        return [[self.problem.terms_of(rule, p) for rule in never] for p in range(len(self.problem.staff.people))]

    def deficits(self, t: int) -> Iterator[Bottleneck]:
        """The sets of duties that have too few people between them."""
        for cells in self.exclusive_sets(t):
            matching, crowds = self._matched(cells)
            yield from (self._bottleneck(t, matching, crowd) for crowd in crowds)

    def lacking_skills(self) -> Iterator[tuple[Rule, Bottleneck]]:
        """Workplaces that each have people of a skill, but too few between them."""
        asked: defaultdict[str, dict[int, Term]] = defaultdict(dict)
        for term in (term for term in self.problem.joint_terms if term.least and self.problem.is_shortfall(term)):
            if not term.rule.HEADCOUNT:
                asked[term.rule.name][next(bits(term.cells))] = term
        for session, terms in product(self.table.sessions(), asked.values()):
            own = {cell: terms[cell] for cell in bits(session.cells) if cell in terms}
            needed = {cell: term.least or 0 for cell, term in own.items()}
            skilled = {cell: self.candidates[cell] & mask_of(term.parts[0].people or ()) for cell, term in own.items()}
            matching, crowds = _matched(skilled, needed)
            for crowd in (crowd for crowd in crowds if crowd[1:]):
                people = matching.people_for(crowd)
                yield own[crowd[0]].rule, Bottleneck(session.day, tuple(crowd), sum(needed[c] for c in crowd), people)

    def tightest(self, t: int) -> Bottleneck | None:
        """The set of duties with the fewest people to spare. None on a day that needs nobody."""
        found = []
        for cells in self.exclusive_sets(t):
            matching, crowds = self._matched(cells)
            found.append(self._bottleneck(t, matching, sorted(chain(*crowds)) or cells))
            for cell in cells:
                trial, fewest = matching.copy(), min(bottleneck.spare for bottleneck in found)
                if not all(trial.add_seat(cell) for _ in range(fewest)):
                    found.append(self._bottleneck(t, trial, trial.crowded))
        return min(found, key=lambda bottleneck: bottleneck.spare, default=None)

    def _matched(self, cells: list[int]) -> tuple[BipartiteMatching, list[list[int]]]:
        return _matched({cell: self.candidates[cell] for cell in cells}, self.needed)

    def _bottleneck(self, t: int, matching: BipartiteMatching, cells: list[int]) -> Bottleneck:
        return Bottleneck(t, tuple(cells), sum(self.needed[cell] for cell in cells), matching.people_for(cells))


def _matched(candidates: dict[int, int], needed: dict[int, int]) -> tuple[BipartiteMatching, list[list[int]]]:
    """A largest matching, and the sets of cells that it leaves short."""
    matching = BipartiteMatching(candidates)
    crowds: list[list[int]] = []
    for cell in candidates:
        if not all(matching.add_seat(cell) for _ in range(needed[cell])):
            joined = [crowd for crowd in crowds if set(crowd) & set(matching.crowded)]
            crowds = [crowd for crowd in crowds if crowd not in joined]
            crowds.append(sorted(set(matching.crowded).union(*joined)))
    return matching, crowds


def barred_by_free_days(staff: Staff, person: int) -> int:
    """The cells that only the person's regular free days bar, and no time away."""
    table = staff.table
    near_absence = mask_or(table.between(t - 1, t) | touching(table, t) for t in bits(staff.away[person]))
    free = mask_or(touching(table, t) for t in bits(staff.free_days[person]))
    return free & ~near_absence & ~staff.told_away[person]


def barred_singly(term: Term) -> int:
    """The cells that break a never term all by themselves."""
    if term.most is None or term.room > 0:
        return 0
    if len(term.parts) == term.most + 1 and all(part.weight == 1 for part in term.parts):
        return reduce(and_, (part.cells for part in term.parts))
    return mask_or(part.cells for part in term.parts if part.weight > term.most)
