"""What each role may see. Colleagues are not told of some rules: one beside a name can point to someone's health."""

from dataclasses import replace
from datetime import date
from functools import cached_property

from daemon.results import Attention, Token
from planner.domain import Breach, Message, Place, within
from planner.model import Department
from planner.rules import Rule


class Audience:
    """Whoever holds a token, with what its role lets them see, on the page and through the API alike."""

    def __init__(self, token: Token, department: Department) -> None:
        self.token, self.department = token, department
        self.is_scheduler, self.is_office = token.role == "scheduler", token.role in ("secretary", "scheduler")

    @cached_property
    def _hidden_rules(self) -> set[str]:
        return set() if self.is_office else private_rules(self.department)

    def may_see(self, text: str, *rules: str) -> bool:
        """Colleagues are told of no rule that could betray someone's health, such as no nights in pregnancy."""
        named = {*rules, *(message.params.get("rule") for message in within(text))}
        return self._hidden_rules.isdisjoint(named)

    def phone(self, person: str) -> str:
        known = self.department.person.get(person)
        return known.phone if known and self.is_office else ""

    def attention(self, whole: Attention) -> Attention:
        """That an absence has no end would tell a colleague that it is an illness, so most is for the office."""
        return whole if self.is_office else Attention(whole.open, whole.unconfirmed, (), (), ())


def private_rules(department: Department) -> set[str]:
    """Those of a private kind, those that bind only some people, and those with a figure from a person's column."""
    return {rule.name for rule in department.rules if rule.PRIVATE or rule.people or _has_own_figure(department, rule)}


def _has_own_figure(department: Department, rule: Rule) -> bool:
    counters, mentions = department.policy.fairness.counters, list(rule.mentions())
    followed = [counters[one.value] for one in mentions if one.what == "counter" and one.value in counters]
    return any(one.what == "figure" for one in mentions) or any(c.people or c.weight or c.fixed for c in followed)


def for_colleagues(breach: Breach, private: set[str], first: date) -> Breach:
    """A private rule's breach is still counted, but as of the period's `first` day, with no rule and no person."""
    if breach.place.rule not in private or not (breach.place.person or breach.assignments):
        return breach
    text = Message("breach.private", "A rule that concerns only some people. The scheduler can see which.")
    return replace(breach, place=Place("", first, first, "", ""), text=text, assignments=())
