"""Plans a period again with other capacities, to see what its scarce resources cost."""

import math
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from planner.domain import Roster
from planner.indexing import bits
from planner.model import Problem, Situation
from planner.rules import Capacity, Rule, read_parameter

SHORTEST_SOLVE_SECONDS = 1


class Row(NamedTuple):
    """A line of the sensitivity table."""

    capacities: Mapping[str, float]  # by resource, at a time
    gap_percent: float  # by how much all that the resources offer exceeds all that is needed of them
    unscheduled: int
    non_ideal: int
    current: bool  # these are the capacities in the settings
    proven: bool  # False: the best that was found in the time


class Resource(NamedTuple):
    """Something scarce that a capacity rule limits, such as a kind of room."""

    name: str
    rule: Capacity  # for this resource alone, with a number for `most`
    capacity: float
    step: float  # what one more person uses
    needed: float
    slots: int

    @property
    def even(self) -> int:
        """The steps that would do if the need were spread evenly."""
        return math.ceil(self.needed / self.slots / self.step - 1e-9)


def people_needed(problem: Problem) -> dict[int, int]:
    """By cell: those whom the ideal schedule has there, or else its least."""
    table = problem.table
    ideal = Counter(table.cell(table.days[t], duty) for t, duty, _ in problem.staff.ideal)
    return {cell: max(ideal[cell], problem.seats(cell)[0]) for cell in bits(table.running & table.active)}


def resources_of(problem: Problem) -> Iterator[Resource]:
    table = problem.table
    needs = people_needed(problem)
    rules = [rule for rule in problem.department.rules if isinstance(rule, Capacity)]
    for rule in rules:
        limited = [table.duties[d] for d in bits(table.duty_mask(rule.duties))]
        most = {duty.name: n for duty in limited if (n := read_parameter(rule.most, duty.columns)) is not None}
        for family in dict.fromkeys("" if rule.shared else duty.family for duty in limited if duty.name in most):
            names = tuple(duty.name for duty in limited if family in ("", duty.family))
            cells = table.cells(names, rule.days) & table.running & table.active
            uses = {cell: rule.used_by(table.duties[cell % table.width]) for cell in bits(cells)}
            name = family if family and not rules[1:] else f"{rule.name} {family}".strip()
            yield Resource(
                name,
                rule.model_copy(update={"name": f"capacity of {name}", "duties": names, "level": "never"}),
                capacity=min(most[duty] for duty in names if duty in most),
                step=min(filter(None, uses.values()), default=1),
                needed=sum(n * needs[cell] for cell, n in uses.items()),
                slots=len(table.simultaneous(cells)) if rule.shared else len(uses),
            )


class Experiments:
    """Plans with other capacities, keeping only the never rules, what is owed and the ideal schedule."""

    def __init__(self, situation: Situation, resources: list[Resource], seconds: float) -> None:
        self.situation, self.resources, self.deadline = situation, resources, time.monotonic() + seconds

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() >= self.deadline

    @property
    def present(self) -> dict[str, float]:
        return {resource.name: resource.capacity for resource in self.resources}

    def gap_percent(self, capacities: Mapping[str, float]) -> float:
        offered = sum(capacities.get(resource.name, 0) * resource.slots for resource in self.resources)
        return round(100 * (offered / sum(resource.needed for resource in self.resources) - 1), 1)

    def run(self, capacities: Mapping[str, float], *, ideal: bool, instead: Sequence[Rule] = ()) -> Row:
        """`instead` take the place of the department's rules of their names."""
        from planner.search import plan  # slow to import, and the report's types are wanted without it

        department = self.situation.department
        rules: list[Rule] = [
            rule
            for rule in department.policy.rules.values()
            if not isinstance(rule, Capacity) and (rule.level == "never" or rule.fills() or (ideal and rule.OFF_IDEAL))
        ]
        rules = list({rule.name: rule for rule in (*rules, *instead)}.values())
        limited = [resource for resource in self.resources if resource.name in capacities]
        rules += [resource.rule.model_copy(update={"most": capacities[resource.name]}) for resource in limited]
        policy = department.policy.model_copy(update={"rules": {rule.name: rule for rule in rules}})
        around = Roster.joined(map(self.situation.roster.within, self.situation.neighbours))
        trial = replace(self.situation, department=replace(department, policy=policy), roster=around)
        # Most plans are proven at once and use little of their part.
        seconds = max(SHORTEST_SOLVE_SECONDS, (self.deadline - time.monotonic()) / 3)
        found = plan(trial, seconds=seconds, spread=False)
        amounts = [(rule, found.score.rules[rule.name].amount) for rule in rules if rule.enabled]
        return Row(
            capacities,
            self.gap_percent(capacities),
            len(found.score.open) + round(sum(n for rule, n in amounts if rule.OWED_DUTIES)),
            round(sum(n for rule, n in amounts if rule.OFF_IDEAL)),
            current=capacities == self.present,
            proven=found.status == "optimal",
        )
