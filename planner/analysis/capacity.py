"""How much room a department has: in its scarce resources, after Gunawan and Lau, or else in its staff."""

import math
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from planner.analysis.ergonomics import HeavyShare, heavy_shares, say_ergonomics
from planner.analysis.experiments import SHORTEST_SOLVE_SECONDS as SHORTEST_SOLVE_SECONDS
from planner.analysis.experiments import Experiments, Resource, resources_of
from planner.analysis.experiments import Row as Row
from planner.analysis.staffing import Staffing
from planner.model import Problem, Situation
from planner.wording import counted, few, say_number

MOST_DAYS = 10
MOST_ROWS = 12


class Threshold(NamedTuple):
    """The lowest capacity at which a resource costs no duty."""

    resource: str
    capacity: float  # in the settings, at a time
    needed: float  # over the whole period
    lowest: float | None  # below it duties are lost, however ample the other resources; None if time ran out


class Day(NamedTuple):
    """The duties of a day that have the fewest people to spare between them."""

    day: date
    duties: tuple[str, ...]
    needed: int
    available: int
    spare: int  # negative: so many are missing


@dataclass(frozen=True)
class CapacityReport:
    """How much room a department has in a period.

    With capacity rules: `rows`, ample to scarce, `thresholds`, and `ergonomics` if a rule keeps heavy duties apart.
    Without: `days`, tightest first.
    """

    summary: tuple[str, ...]  # the findings as sentences
    rows: tuple[Row, ...] = ()
    thresholds: tuple[Threshold, ...] = ()
    days: tuple[Day, ...] = ()
    ergonomics: tuple[HeavyShare, ...] = ()


def capacity(situation: Situation, *, seconds: float = 60) -> CapacityReport:
    """For the situation's one period, planned or not. It solves only where there are capacity rules."""
    problem = Problem(situation)
    if resources := [resource for resource in resources_of(problem) if resource.needed]:
        return _sensitivity(problem, Experiments(situation, resources, seconds))
    return _tightest_days(Staffing(problem))


def _tightest_days(staffing: Staffing) -> CapacityReport:
    table, days = staffing.table, []
    for bottleneck in filter(None, map(staffing.tightest, table.active_days)):
        duties = tuple(bottleneck.names(table))
        available = bottleneck.people.bit_count()
        days.append(Day(table.days[bottleneck.day], duties, bottleneck.needed, available, bottleneck.spare))
    if not days:
        return CapacityReport(("No duty needs anyone in this period.",))
    days.sort(key=lambda day: (day.spare, day.day))
    day, people = days[0], counted(abs(days[0].spare), "person", "people")
    state = f"is {people} short" if day.spare < 0 else f"has {people if day.spare else 'nobody'} to spare"
    summary = f"The tightest day, {day.day}, {state} for {few(day.duties)}, before rest and other limits."
    return CapacityReport((summary,), days=tuple(days[:MOST_DAYS]))


def _series(resources: list[Resource]) -> list[dict[str, float]]:
    """The paper's series. The busiest resource falls from twice its even need, the others from one above theirs,
    one by one to the even need, and at last all together to one below it."""
    by_need = sorted(resources, key=lambda resource: -resource.needed)
    steps = {resource.name: resource.even + 1 for resource in resources}
    busiest = by_need[0]
    top = math.ceil(2 * busiest.needed / busiest.slots / busiest.step)
    stride = max(1, math.ceil((top - busiest.even) / (MOST_ROWS // 2)))
    falling = reversed(range(busiest.even + 1, max(top, busiest.even + 1) + 1, stride))
    series = [steps | {busiest.name: n} for n in falling]
    for resource in by_need[: MOST_ROWS // 2 - 1]:
        series.append(series[-1] | {resource.name: resource.even})
    series.append({resource.name: resource.even - 1 for resource in resources})
    return [{resource.name: row[resource.name] * resource.step for resource in resources} for row in series]


def _sensitivity(problem: Problem, experiments: Experiments) -> CapacityReport:
    now = experiments.run(experiments.present, ideal=True)
    unlimited = experiments.run({}, ideal=False)
    anyway = unlimited.unscheduled if unlimited.proven else 0
    thresholds = tuple(
        Threshold(resource.name, resource.capacity, resource.needed, _lowest(experiments, resource, anyway))
        for resource in experiments.resources
    )
    wanted = [capacities for capacities in _series(experiments.resources) if capacities != now.capacities]
    rows = [experiments.run(capacities, ideal=True) for capacities in wanted if not experiments.out_of_time]
    lost = f"{'at most ' * (not now.proven)}{counted(now.unscheduled, 'duty is', 'duties are')}"
    summary = [f"With the present capacities, {lost} unscheduled."]
    summary += [f"Of these, {anyway} would be at any capacity."] if anyway else []
    summary += map(_say_threshold, thresholds)
    summary += ["Time ran out before the table was whole."] if len(rows) < len(wanted) else []
    ergonomics = heavy_shares(problem, experiments, {one.resource: one.lowest for one in thresholds})
    table = tuple(sorted([now, *rows], key=lambda row: -row.gap_percent))
    return CapacityReport((*summary, *say_ergonomics(problem, ergonomics)), table, thresholds, ergonomics=ergonomics)


def _lowest(experiments: Experiments, resource: Resource, anyway: int) -> float | None:
    """The loss only falls as the capacity rises, so walk from the even need to where it stops."""

    def loses(steps: int) -> bool | None:
        row = None if experiments.out_of_time else experiments.run({resource.name: steps * resource.step}, ideal=False)
        return row and (row.unscheduled > anyway and (row.proven or None))

    steps = resource.even
    while verdict := loses(steps):
        steps += 1
    while anyway and verdict is False and 0 < steps <= resource.even and not (verdict := loses(steps - 1)):
        steps -= 1
    return None if verdict is None else steps * resource.step


def _say_threshold(threshold: Threshold) -> str:
    if threshold.lowest is None:
        return f"{threshold.resource}: time ran out before its threshold was found."
    lowest, present = say_number(threshold.lowest), say_number(threshold.capacity)
    return f"{threshold.resource}: duties are lost below a capacity of {lowest}; it has {present}."
