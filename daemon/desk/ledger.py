"""The ledger's balances, at the same cost however long the history is.

Each period's figures are kept under a fingerprint of what they came from, and so is the sum of all older periods.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import accumulate

from daemon.desk.books import Books
from planner import ledger
from planner.ledger import Line, Statement
from planner.periods import Period
from planner.policy import Policy
from planner.situation import Account, Balances, Situation
from store.database import derived
from store.database.rosters import Planning

_Figures = dict[Account, tuple[float, float]]  # share and count
_PERIODS_APART = 2  # the latest ones change often, so they stay out of the sum


def with_balances(books: Books, situation: Situation) -> Situation:
    return replace(situation, balances=balances(books, situation.span.first))


def with_next_balances(books: Books, situation: Situation) -> Situation:
    """The next period may already make up for who is behind now, and a repair must not make up for it again."""
    books, policy = books.as_stored(), books.department.policy
    later = [planning for planning in books.plannings(published=True) if planning.period.first > situation.span.last]
    figures = _figures(books, later[0], _counters(policy)) if later and policy.fairness.most_ahead else {}
    return replace(situation, next_balances={account: count - share for account, (share, count) in figures.items()})


def balances(books: Books, before: date) -> Balances:
    books = books.as_stored()
    past = tuple(p.concerned_in for p in books.plannings(published=True) if p.period.last < before)
    policy, corrections = books.department.policy, books.department.corrections
    return books.archive.balances(
        (before, past, _counters(policy), corrections),
        lambda: ledger.balances(books.department, statements(books, before), before),
    )


def statement(books: Books, planning: Planning) -> Statement:
    """In full, with its working."""
    return ledger.statement(books.situation([planning.period], department=books.as_it_stood(planning)))


def statements(books: Books, before: date) -> list[Statement]:
    """Figures only, of the published periods that end before that day. Those beyond any look-back come as one."""
    books, policy = books.as_stored(), books.department.policy
    past = [planning for planning in books.plannings(published=True) if planning.period.last < before]
    looks = [policy.fairness.look_back, *(counter.look_back for counter in policy.fairness.counters.values())]
    split = max(0, len(past) - max([_PERIODS_APART, *(look for look in looks if isinstance(look, int))]))
    counters = _counters(policy)
    parts = [(planning.period, _figures(books, planning, counters)) for planning in past[split:]]
    if old := past[:split]:
        parts.insert(0, (Period(old[0].period.first, old[-1].period.last), _carried(books, old, counters)))
    return [Statement(period, {key: Line(*line, "") for key, line in lines.items()}) for period, lines in parts]


def _figures(books: Books, planning: Planning, counters: str) -> _Figures:
    fingerprint = f"{counters} {planning.concerned_in}"
    if (data := derived.get(books.database, "statement", planning.period.first, fingerprint)) is not None:
        return _decoded(data)
    figures = {account: (line.share, line.count) for account, line in statement(books, planning).lines.items()}
    derived.put(books.database, [("statement", planning.period.first, fingerprint, _encoded(figures))])
    return figures


def _carried(books: Books, periods: Sequence[Planning], counters: str) -> _Figures:
    marks = [f"{planning.period} {planning.concerned_in}" for planning in periods]
    chain = list(accumulate(marks, lambda so_far, mark: _digest(so_far + mark), initial=counters))[1:]
    stored, total, summed = derived.fingerprints(books.database, "carried"), _Figures(), 0
    for count in range(len(periods), 0, -1):
        key = periods[count - 1].period.first, chain[count - 1]
        if stored.get(key[0]) == key[1] and (data := derived.get(books.database, "carried", *key)) is not None:
            total, summed = _decoded(data), count
            break
    for planning in periods[summed:]:
        for account, (share, done) in _figures(books, planning, counters).items():
            earlier = total.get(account, (0, 0))
            total[account] = earlier[0] + share, earlier[1] + done
    if summed < len(periods):
        derived.put(books.database, [("carried", periods[-1].period.first, chain[-1], _encoded(total))])
    return total


def _counters(policy: Policy) -> str:
    return _digest(policy.model_dump_json(include={"fairness", "named_days"}))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def _encoded(figures: _Figures) -> bytes:
    return json.dumps([[*account, *line] for account, line in figures.items()]).encode()


def _decoded(data: bytes) -> _Figures:
    return {Account(person, counter, duty): (share, count) for person, counter, duty, share, count in json.loads(data)}
