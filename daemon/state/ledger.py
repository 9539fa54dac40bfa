"""The ledger's balances, at the same cost however long the history is.

Each period's figures are kept under a fingerprint of what they came from, and so is the sum of all older periods.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import accumulate

from daemon.state.cache import Cache, Figures
from planner.domain import Account, Balances, Period
from planner.fairness import ledger
from planner.fairness.ledger import Line, Statement
from planner.model import Department
from replanner.record import PeriodState, RosterState, situation_of
from store.database import derived

_PERIODS_APART = 2  # the latest ones change often, so they stay out of the sum


def balances(cache: Cache, state: RosterState, before: date) -> Balances:
    """Everyone's balances before that day. Every state in this module has nothing pending."""
    past = tuple(one.concerned_in for one in state.periods(published=True) if one.period.last < before)
    return cache.balances(
        (before, past, _counters(state.department), state.department.corrections),
        lambda: ledger.balances(state.department, statements(cache, state, before), before),
        state.department.most_kept + 1,
    )


def statement(state: RosterState, planned: PeriodState) -> Statement:
    """In full, with its working."""
    department = state.history.as_it_stood(state, planned)
    own = replace(department, lineage=department.lineage.within(planned.period))  # no duty that was dropped before
    return ledger.statement(situation_of(state, [planned.period], department=own))


def statements(cache: Cache, state: RosterState, before: date) -> list[Statement]:
    """Figures only, of the published periods that end before that day. Those beyond any look-back come as one."""
    fairness = state.department.policy.fairness
    past = [planned for planned in state.periods(published=True) if planned.period.last < before]
    looks = [fairness.look_back, *(counter.look_back for counter in fairness.counters.values())]
    split = max(0, len(past) - max([_PERIODS_APART, *(look for look in looks if isinstance(look, int))]))
    parts = [(planned.period, figures(cache, state, planned)) for planned in past[split:]]
    if old := past[:split]:
        parts.insert(0, (Period(old[0].period.first, old[-1].period.last), _carried(cache, state, old)))
    return [Statement(period, {key: Line(*line, "") for key, line in lines.items()}) for period, lines in parts]


def figures(cache: Cache, state: RosterState, planned: PeriodState) -> Figures:
    fingerprint = f"{_counters(state.department)} {planned.concerned_in}"
    work_out = partial(_stored_figures, cache, state, planned, fingerprint)
    return cache.figures((planned.period, fingerprint), work_out, state.department.most_kept)


def _stored_figures(cache: Cache, state: RosterState, planned: PeriodState, fingerprint: str) -> Figures:
    if (data := cache.derived("statement", planned.period.first, fingerprint)) is not None:
        return _decoded(data)
    found = {account: (line.share, line.count) for account, line in statement(state, planned).lines.items()}
    cache.unsaved["statement", planned.period.first] = fingerprint, _encoded(found)
    return found


def _carried(cache: Cache, state: RosterState, periods: Sequence[PeriodState]) -> Figures:
    marks, counters = [f"{one.period} {one.concerned_in}" for one in periods], _counters(state.department)
    chain = list(accumulate(marks, lambda so_far, mark: _digest(so_far + mark), initial=counters))[1:]
    stored, total, summed = derived.fingerprints(cache.database, "carried"), Figures(), 0
    for count in range(len(periods), 0, -1):
        first, mark = periods[count - 1].period.first, chain[count - 1]
        known = stored.get(first) == mark or ("carried", first) in cache.unsaved
        if known and (data := cache.derived("carried", first, mark)) is not None:
            total, summed = _decoded(data), count
            break
    for planned in periods[summed:]:
        for account, (share, done) in figures(cache, state, planned).items():
            earlier = total.get(account, (0, 0))
            total[account] = earlier[0] + share, earlier[1] + done
    if summed < len(periods):
        cache.unsaved["carried", periods[-1].period.first] = chain[-1], _encoded(total)
    return total


def _counters(department: Department) -> str:
    """What is counted, and under which names."""
    counted = department.policy.model_dump_json(include={"fairness", "named_days"})
    return _digest(counted + "".join(f" {renaming.version}" for renaming in department.lineage.renamings))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def _encoded(figures: Figures) -> bytes:
    return json.dumps([[*account, *line] for account, line in figures.items()]).encode()


def _decoded(data: bytes) -> Figures:
    return {Account(person, counter, duty): (share, count) for person, counter, duty, share, count in json.loads(data)}
