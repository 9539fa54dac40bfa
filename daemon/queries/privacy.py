"""Which rules colleagues are not told of, because a rule beside a name can point to someone's health."""

from dataclasses import replace
from datetime import date

from planner.domain import Breach, Message, Place
from planner.model import Department
from planner.rules import Rule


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
