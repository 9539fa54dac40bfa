"""The policy, the department and the situation, complete with their rules.

Their fields are in `planner.domain`, beneath the rules that read them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from pydantic import Field, field_validator

from planner.domain import CROWD_AWAY, Fault, Refusal, way_out
from planner.domain.department import BaseDepartment, BaseSituation
from planner.domain.duties import chosen
from planner.domain.fields import Text
from planner.domain.policy import BasePolicy
from planner.rules import AnyRule, Balance, Rule, with_built_ins


class Policy(BasePolicy):
    """The part of rosterd.yaml that decides what a good roster is."""

    rules: dict[Text, AnyRule] = Field(default_factory=dict)

    @field_validator("rules", mode="before")
    @classmethod
    def _name_the_rules(cls, rules: Any) -> Any:
        if not isinstance(rules, dict):
            return rules
        return {name: {**rule, "name": str(name)} if isinstance(rule, dict) else rule for name, rule in rules.items()}


@dataclass(frozen=True)
class Department(BaseDepartment):
    """A department as data: its settings, its tables and its rules."""

    policy: Policy

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules in force: those that are switched on, and those that every department has.

        One that has dates cannot take the place of a built-in one.
        """
        enabled = [rule for rule in self.policy.rules.values() if rule.enabled]
        lasting: list[Rule] = [rule for rule in enabled if not rule.dated]
        wanted = any(duty.setting.wanted for duty in self.duties) or any(row.wanted for row in self.cover)
        built_in = with_built_ins(
            lasting, workplaces=bool(self.workplaces), placements=bool(self.staffed_placements), wanted=wanted
        )
        return (*built_in[: len(built_in) - len(lasting)], *self._settling_debts(enabled), *enabled)

    @cached_property
    def payback_counters(self) -> list[str]:
        """Those that count a duty which someone may come to owe."""
        owed = [duty for duty in self.duties if any(r.setting.payback and r.backs_up(duty) for r in self.reserves)]
        counters = self.policy.fairness.counters.items() if owed else ()
        choices = ((name, slots) for name, one in counters if one.measure != "wishes" for slots in (one, *one.also))
        return list(dict.fromkeys(name for name, slots in choices if chosen(owed, slots.duties)))

    def _settling_debts(self, rules: Iterable[Rule]) -> list[Rule]:
        """A pull towards the ledger for `payback`, unless the department has a rule of its own for that."""
        counters, mentions = self.payback_counters, (mention for rule in rules for mention in rule.mentions())
        if not counters or any(one.what == "counter" and one.value in counters for one in mentions):
            return []
        return [Balance(name="payback", counter=counters[0], needs_ledger=True)]

    @cached_property
    def reach_days(self) -> int:
        return max(rule.reach_days() for rule in self.rules)

    @cached_property
    def counts_people_away(self) -> bool:
        return any(map(CROWD_AWAY.search, set(self._choices_of_days())))

    def _choices_of_days(self) -> Iterator[str]:
        yield from (one.value for rule in self.rules for one in rule.mentions() if one.what == "days")
        yield from (slots.days for one in self.policy.fairness.counters.values() for slots in (one, *one.also))
        yield from (row.columns.get(self.policy.absence.free_days or "", "") for p in self.people for row in p.stints)
        for definitions in (self.definitions, *(old.definitions for old in self.lineage.superseded)):
            yield from (row.days for row in definitions.cover)
            for setting in (duty.setting for duty in definitions.duties):
                yield from (*setting.time, *setting.needs, *setting.wanted, *setting.most)

    def without(self, names: Iterable[str]) -> "Department":
        rules = dict(self.policy.rules)
        for name in names:
            if name not in self.policy.rules:
                raise Refusal(Fault("--without", f'"{name}" is not a rule in the settings. {way_out(name, rules)}'))
            rules.pop(name, None)
        return replace(self, policy=self.policy.model_copy(update={"rules": rules}))


@dataclass(frozen=True)
class Situation(BaseSituation):
    """Everything that planning, scoring and repair are told. Plain data, so it can be sent to another process."""

    department: Department
