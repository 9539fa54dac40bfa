"""What an edit leaves as it was: the definitions and rules under which published duties have begun."""

from dataclasses import replace
from datetime import date, datetime

from planner.domain import DAY, Period, Slot
from planner.domain.edits import Begun, Lineage, RuleEdit, Superseded
from planner.model import Department
from planner.rules import Rule

_PRICES = {"weight", "tier", "charge", "yields", "protect", "label"}  # they do not decide what is a breach


def lineage_after(old: Department, new: Department, now: datetime, published: date | None, revision: int) -> Lineage:
    """The lineage of `old`, with the edit added. Both have the same names. `published` is the last published day."""
    lineage = old.lineage
    if published is None:
        return lineage
    begun = _begun(old, new, now, published)
    first = max((one.begun.before for one in lineage.superseded), default=date.min)
    was, will_be = (department.definitions.between(first, begun.last) for department in (old, new))
    unclaimed = first < begun.before or any(lineage.definitions_of(*slot) is None for slot in begun.slots)
    if unclaimed and not was.same_as(will_be):
        lineage = replace(lineage, superseded=(*lineage.superseded, Superseded(first, begun, was)))
    if rules := _edited_rules(old, new):
        lineage = replace(lineage, rule_edits=(*lineage.rule_edits, RuleEdit(revision, rules, begun)))
    return lineage


def _begun(old: Department, new: Department, now: datetime, published: date) -> Begun:
    """By the old times or by the new: an edit cannot say that someone has been at work since an hour ago."""
    todays = [now.astimezone(department.zone).date() for department in (old, new)]
    slots = (
        Slot(day, duty)
        for day in Period(min(todays), max(todays)).days
        if day <= published
        for duty in {*old.duty, *new.duty}
        if any(times and times[0] <= now for times in (old.times(day, duty), new.definitions.times(day, duty)))
    )
    return Begun(min(*todays, published + DAY), frozenset(slots))


def _edited_rules(old: Department, new: Department) -> frozenset[str]:
    def meaning(rule: Rule) -> dict[str, object]:
        return {key: value for key, value in rule if key not in _PRICES}

    was = {rule.name: meaning(rule) for rule in old.rules}
    edited = {rule.name for rule in new.rules if meaning(rule) != was.get(rule.name)}
    if any(_takers(old, name) != _takers(new, name) for name in old.duty):
        edited.add("eligibility")
    if retagged := {name for name in old.duty.keys() & new.duty.keys() if old.duty[name].tags != new.duty[name].tags}:
        words = {tag for name in retagged for tag in old.duty[name].tags ^ new.duty[name].tags}
        edited |= {rule.name for rule in new.rules for m in rule.mentions() if m.value.removeprefix("not ") in words}
    return frozenset(edited)


def _takers(department: Department, name: str) -> object:
    duty = department.duty.get(name)
    return duty and (duty.setting.who, duty.setting.listed_in, duty.tags)
