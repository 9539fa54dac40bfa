"""The fairness ledger: what each person did in a period against their fair share, and the balances that follow."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from planner.domain import Account, Balances, Period, Slot
from planner.domain.department import BaseDepartment, BaseSituation
from planner.fairness.shares import Outcome, Pool, Shares
from planner.indexing import RosterIndex, bits


@dataclass(frozen=True)
class Line:
    """What one person did under a counter, against their fair share."""

    share: float
    count: float
    working: str  # how the share was worked out; it never says why someone was away
    duties: tuple[Slot, ...] = ()


class RefusedWish(NamedTuple):
    """A wish that the roster does not grant."""

    person: str
    day: date
    text: str


@dataclass(frozen=True)
class Statement:
    """The ledger's entries for one period."""

    period: Period
    lines: Mapping[Account, Line]
    refused: tuple[RefusedWish, ...] = ()


def statement(situation: BaseSituation) -> Statement:
    """For the situation's one period. It does not depend on the situation's balances or neighbours."""
    problem = RosterIndex(situation)
    (period,), shares, lines = situation.periods, Shares(problem), {}
    for name in shares.fairness.counters:
        for pool in shares.pools(name, period):
            for p, outcome in shares.outcomes(pool).items():
                cells = problem.held[p] & shares.counted(pool, p) | shares.served(pool, p)
                duties = tuple(map(problem.table.slot, bits(cells)))
                line = Line(outcome.share, outcome.count, _working(pool, p, outcome, period), duties)
                lines[Account(problem.staff.people[p].id, name, pool.duty)] = line
    return Statement(period, lines, tuple(_refused(problem)))


def _working(pool: Pool, person: int, outcome: Outcome, period: Period) -> str:
    weight, present = pool.weights[person], pool.days_present[person]
    factor = f" x {weight / present:.3g} for contract and duty groups" if present and weight != present else ""
    text = (
        f"{outcome.total:.4g} to share x {weight:.4g} of {sum(pool.weights.values()):.5g} "
        f"({present} of {len(period)} days present{factor})"
    )
    text += f", less {outcome.lost:.3g} lost while away" if outcome.lost else ""
    return text + (f", plus {outcome.taken_on:.2f} of what colleagues lost" if outcome.taken_on >= 0.005 else "")


def _refused(problem: RosterIndex) -> list[RefusedWish]:
    table, staff, refused = problem.table, problem.staff, []
    for p, person in enumerate(staff.people):
        for t, cells, wanted, _ in staff.wishes[p]:
            held = [table.slot(cell).duty for cell in bits(problem.held[p] & cells)]
            if wanted and not held:
                duty = table.named(cells)
                refused.append(RefusedWish(person.id, table.days[t], f"asked for {duty}, and did not get it"))
            elif held and not wanted:
                refused.append(RefusedWish(person.id, table.days[t], f"asked to be spared, and got {', '.join(held)}"))
    text = 'marked too many days "please not", so no wish of this period counted'
    return sorted([*refused, *(RefusedWish(staff.people[p].id, period.first, text) for p, period in staff.voided)])


def remembered(department: BaseDepartment, counter: str, statements: Sequence[Statement]) -> Sequence[Statement]:
    """The last of these statements, as far as the counter looks back."""
    fairness = department.policy.fairness
    own = fairness.counters[counter].look_back
    look_back = fairness.look_back if own is None else own
    return statements if look_back == "all" else statements[max(0, len(statements) - look_back) :]


def balances(department: BaseDepartment, statements: Sequence[Statement], before: date) -> Balances:
    """From the periods that end before that day, and from balances.csv up to and including it.

    A row of balances.csv is forgotten with the period in which it is dated; an opening balance, with the first.
    """
    past = sorted((one for one in statements if one.period.last < before), key=lambda one: one.period)
    totals: defaultdict[Account, float] = defaultdict(float)
    forgotten_until: dict[str, date] = {}
    for counter in department.policy.fairness.counters:
        recent = remembered(department, counter, past)
        if len(recent) < len(past):
            forgotten_until[counter] = past[-len(recent) - 1].period.last
        for one in recent:
            for account, line in one.lines.items():
                if account.counter == counter:
                    totals[account] += line.count - line.share
    for day, person, name, amount, _ in department.ledger_corrections:
        counter, _, duty = (name, "", "") if name in department.policy.fairness.counters else name.partition(":")
        if forgotten_until.get(counter, date.min) < day <= before:
            totals[Account(person, counter, duty)] += amount
    return dict(totals)
