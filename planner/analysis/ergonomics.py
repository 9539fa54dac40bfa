"""What an ergonomic rule costs in capacity, as more and more duties count as heavy: Gunawan and Lau's Figure 3."""

import heapq
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from planner.analysis.experiments import Experiments, people_needed
from planner.model import Problem
from planner.rules import Rule

MOST_ROWS = 8


class HeavyShare(NamedTuple):
    """A line of the table. The first has no heavy duty, and so shows the department without the rule."""

    heavy: tuple[str, ...]  # the duties that the rule is for
    percent: float  # of all duties to be done
    unscheduled: int  # with the present capacities
    capacities: Mapping[str, float] | None  # the least in all with which the rule costs no duty; None if none would do
    buffer_percent: float | None  # by how much these exceed all that is needed of them
    current: bool  # these are the heavy duties in the settings
    proven: bool  # False: time ran out, so `unscheduled` may be too high and `capacities` unknown


def _rule_of(problem: Problem) -> Rule | None:
    return next((rule for rule in problem.department.rules if rule.ERGONOMIC), None)


def heavy_shares(
    problem: Problem, experiments: Experiments, thresholds: Mapping[str, float | None]
) -> tuple[HeavyShare, ...]:
    """For the first ergonomic rule. Below its threshold, a resource costs duties under the `never` rules alone."""
    if (rule := _rule_of(problem)) is None or experiments.out_of_time:
        return ()
    anyway = experiments.run({}, ideal=False, instead=[rule.model_copy(update={"enabled": False})]).unscheduled
    # A threshold that was found under this very rule may be too high for the rows without it.
    known = {} if rule.level == "never" else thresholds
    lowest = {one.name: known.get(one.name) or (0 if anyway else one.even * one.step) for one in experiments.resources}
    amounts, table = Counter[str](), problem.table
    for cell, people in people_needed(problem).items():
        amounts[table.duty_of(cell).family] += 0 if table.duty_of(cell).placement else people
    chosen = {one.value for one in rule.mentions() if one.what == "duties"}
    now = {duty.family for d, duty in enumerate(table.duties) if table.duty_mask(sorted(chosen)) >> d & 1} & {*+amounts}
    order = sorted(+amounts, key=lambda family: (family not in now, -amounts[family], family))
    search, rows = _LeastCapacity(experiments, lowest, anyway), []
    for count in _counts(len(order), len(now)):
        if experiments.out_of_time:
            break
        heavy = tuple(order[:count])
        binding = {"level": "never", "yields": False, "charge": "per-unit", "weight": 1, "enabled": bool(heavy)}
        varied = rule.model_copy(update=binding | ({} if count in (0, len(now)) else {"duties": heavy}))
        present = experiments.run(experiments.present, ideal=False, instead=[varied])
        least, is_sure = search.under(varied)
        percent = round(100 * sum(map(amounts.__getitem__, heavy)) / amounts.total(), 1)
        buffer, proven = experiments.gap_percent(least) if least else None, present.proven and is_sure
        rows.append(HeavyShare(heavy, percent, present.unscheduled, least, buffer, count == len(now), proven))
    return tuple(rows)


def say_ergonomics(problem: Problem, rows: tuple[HeavyShare, ...]) -> Iterator[str]:
    if (rule := _rule_of(problem)) is None:
        return
    now = next((row for row in rows if row.current), None)
    if now is None or not now.proven or rows[0].buffer_percent is None:
        yield f"Time ran out before the cost of {rule.name} was known."
    elif now.buffer_percent is None:
        yield f"No capacity lets every duty be scheduled under {rule.name}."
    else:
        buffer = f"the resources must offer {now.buffer_percent:g}% more than is needed of them"
        if now.buffer_percent == rows[0].buffer_percent:
            yield f"{rule.name} costs no capacity. To lose no duty, with or without it, {buffer}."
        else:
            yield f"To lose no duty under {rule.name}, {buffer}; without the rule, {rows[0].buffer_percent:g}%."
    if now and now.proven and (rows[-1].percent < 100 or not all(row.proven for row in rows)):
        yield "Time ran out for the rows with more heavy duties. A longer time limit may settle them."


def _counts(families: int, now: int) -> list[int]:
    """How many of the duties are heavy in each row."""
    steps = min(families, MOST_ROWS - 2)
    return sorted({0, now, *(round(families * n / steps) for n in range(1, steps + 1))})


class _LeastCapacity:
    """Tries capacities from the least in all upwards. What fails under one rule fails under each stricter one."""

    def __init__(self, experiments: Experiments, lowest: Mapping[str, float], anyway: int) -> None:
        self.experiments, self.anyway = experiments, anyway
        first = tuple(round(lowest[one.name] / one.step) for one in experiments.resources)
        self.waiting, self.seen, self.hopeless = [(0.0, first)], {first}, False

    def under(self, rule: Rule) -> tuple[dict[str, float] | None, bool]:
        """The capacities, and whether that answer is proven."""
        experiments, resources = self.experiments, self.experiments.resources
        is_sure, is_possible = True, False
        while not self.hopeless and not experiments.out_of_time:
            capacities = {one.name: n * one.step for one, n in zip(resources, self.waiting[0][1], strict=True)}
            if (row := experiments.run(capacities, ideal=False, instead=[rule])).unscheduled <= self.anyway:
                return capacities, is_sure
            if not is_possible:
                ample = experiments.run({}, ideal=False, instead=[rule])
                if not (is_possible := ample.unscheduled <= self.anyway) and not ample.proven:
                    return None, False
                self.hopeless = not is_possible
            is_sure &= row.proven
            for entry in self._one_step_more(*heapq.heappop(self.waiting)):
                heapq.heappush(self.waiting, entry)
        return None, self.hopeless

    def _one_step_more(self, offered: float, steps: tuple[int, ...]) -> Iterator[tuple[float, tuple[int, ...]]]:
        for number, resource in enumerate(self.experiments.resources):
            if (more := (*steps[:number], steps[number] + 1, *steps[number + 1 :])) not in self.seen:
                self.seen.add(more)
                yield offered + resource.step * resource.slots, more
