"""The fairness ledger: what each person did in a period against their fair share, and the balances that follow."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from planner.domain import CONTRACT, Account, Balances, Message, Period, Slot, counting, joined
from planner.domain.department import BaseDepartment, BaseSituation
from planner.domain.policy import Counter
from planner.fairness.shares import Outcome, Pool, Shares
from planner.indexing import RosterIndex, bits
from planner.wording import counted, labelled, listing, say_number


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
    for name, counter in shares.fairness.counters.items():
        for pool in shares.pools(name, period):
            for p, outcome in shares.outcomes(pool).items():
                cells = problem.held[p] & shares.counted(pool, p) | shares.served(pool, p)
                duties = tuple(map(problem.table.slot, bits(cells)))
                line = Line(outcome.share, outcome.count, _working(counter, pool, p, outcome, period), duties)
                lines[Account(problem.staff.people[p].id, name, pool.duty)] = line
    return Statement(period, lines, tuple(_refused(problem)))


def _working(counter: Counter, pool: Pool, person: int, outcome: Outcome, period: Period) -> str:
    weight, whole = pool.weights[person], sum(pool.weights.values())
    part = _say_part(counter.measure, weight / whole if whole else 0, outcome.total, outcome.lost, outcome.taken_on)
    grounds = _say_grounds(counter.weight, counter.split_by_duties, weight, pool.days_present[person], len(period))
    return joined([part, grounds], ". ")


@lru_cache(maxsize=1024)  # many people have the same figures
def _say_part(measure: str, part: float, total: float, lost: float, taken_on: float) -> str:
    whole: str
    if measure == "wishes":
        whole = counting(
            "working.wishes", total, "{number} granted wish", "{number} granted wishes", number=say_number(total)
        )
    else:
        whole = counted(total, "hour") if measure == "hours" else counted(total, "duty", "duties")
    said = [Message("working.part", "{part:.1%} of the {whole} to be shared", part=part, whole=whole)]
    if lost:
        said.append(Message("working.lost", "less {number} lost while away", number=say_number(lost)))
    if taken_on >= 0.005:
        said.append(Message("working.taken-on", "plus {number} of what colleagues lost", number=say_number(taken_on)))
    return joined(said, ", ")


@lru_cache(maxsize=1024)
def _say_grounds(column: str | None, is_split: bool, weight: float, present: int, days: int) -> str:
    grounds = [Message("working.present", "{present} of {days} days present", present=present, days=days)]
    if column:
        what = Message("working.column", 'the figure under "{column}"', column=column)
        what = Message("working.contract", "the contract") if column == CONTRACT else what
        if present and not is_split:
            what = Message("working.figure", "{what} ({number})", what=what, number=say_number(weight / present))
        grounds.append(what)
    if is_split:
        grounds.append(Message("working.split", "the number of different duties that they may take"))
    text = "That percentage rests on {grounds}, compared with everyone else who shares them."
    return Message("working.grounds", text, grounds=listing(grounds, "and"))


def _refused(problem: RosterIndex) -> list[RefusedWish]:
    table, staff, refused = problem.table, problem.staff, []
    for p, person in enumerate(staff.people):
        for t, cells, wanted, _ in staff.wishes[p]:
            held = [table.slot(cell).duty for cell in bits(problem.held[p] & cells)]
            if wanted and not held:
                text = Message("refused.want", "asked for {duty}, and did not get it", duty=table.named(cells))
                refused.append(RefusedWish(person.id, table.days[t], text))
            elif held and not wanted:
                got = joined(map(labelled, held), ", ")
                text = Message("refused.avoid", "asked to be spared, and got {duties}", duties=got)
                refused.append(RefusedWish(person.id, table.days[t], text))
    text = Message("refused.voided", 'marked too many days "please not", so no wish of this period counted')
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
