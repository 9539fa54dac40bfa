"""Keeps from colleagues the rules that could betray someone's health, such as no nights in pregnancy."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from daemon.web.visit import Visit
from planner.refusal import Fault, Refusal
from replanner.results import Verdict

_PERSONAL_KINDS = ("spare", "after-absence")


def _personal_rules(visit: Visit) -> set[str]:
    rules = () if visit.is_office else visit.department.rules
    return {rule.name for rule in rules if rule.kind in _PERSONAL_KINDS}


def obstacle(visit: Visit, verdict: Verdict) -> str:
    """Why someone cannot take a duty, to stand beside their name."""
    if _personal_rules(visit) & set(verdict.rules):
        return "is not available for it."
    name = visit.department.person[verdict.person].name
    return re.sub(rf"{re.escape(name)}, [-0-9]+( to [-0-9]+)?: ", "", verdict.text).removeprefix(f"{name} ")


@contextmanager
def discreet_refusals(visit: Visit) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        if any(f'"{rule}"' in str(refusal) for rule in _personal_rules(visit)):
            raise Refusal(Fault("", "One of you is not available for that duty. Choose another swap.")) from None
        raise
