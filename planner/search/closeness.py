"""Planning again without throwing a draft away: each of its duties is worth a little, so only a gain moves one."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median
from typing import Literal

from planner.domain import Assignment, Level, Roster
from planner.model import Situation
from planner.rules import Term, Wishes
from planner.rules.base import RuleContext, any_of
from planner.rules.personal import ForEachPerson

CHANGES_A_WISH = 4  # one more wish that is granted is worth fewer changes than this


class AsDrafted(ForEachPerson):
    """Costs each duty that someone had in a draft, and has no longer."""

    kind: Literal["as-drafted"] = "as-drafted"
    level: Level = "prefer"
    drafted: frozenset[Assignment]

    def only_limits(self) -> bool:
        return False

    def listed(self) -> bool:
        return False

    def terms(self, problem: RuleContext, figures: int) -> Iterator[Term]:
        table, person = problem.table, problem.staff.people[figures].id
        for cell in (table.cell(day, duty) for day, duty, holder in sorted(self.drafted) if holder == person):
            if cell is not None and problem.staff.available[figures] >> cell & 1:
                yield Term(self, [any_of(1 << cell)], cell // table.width, cell // table.width, least=1)


def close_to(situation: Situation, draft: Roster) -> Situation:
    """With a rule in the last tier, so that it stands in the way of nothing that ranks higher."""
    department = situation.department
    preferences = [rule for rule in department.rules if rule.level == "prefer" and rule.weight]
    wishes = [rule.weight for rule in preferences if isinstance(rule, Wishes)]
    worth = min(wishes) if wishes else median([rule.weight for rule in preferences] or [1])
    rule = AsDrafted(
        name="as drafted",
        weight=worth / CHANGES_A_WISH,
        tier=max((rule.tier for rule in preferences), default=1),
        drafted=frozenset(one for one in draft.assignments if not department.is_float(one.duty)),
    )
    policy = department.policy.model_copy(update={"rules": {**department.policy.rules, rule.name: rule}})
    return replace(situation, department=replace(department, policy=policy))
