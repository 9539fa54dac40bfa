"""The chart of everyone's balances, and the working behind one person's."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries.fairness import fairness
from daemon.results import Standing
from daemon.web.authorisation import Physician, Scheduler
from daemon.web.context import RequestContext

router = APIRouter()
K = TypeVar("K")


@dataclass
class Total:
    """Standings, summed."""

    share: float = 0
    count: float = 0
    balance: float = 0
    correction: float = 0


def totals(standings: Iterable[tuple[K, Standing]]) -> dict[K, Total]:
    """A counter may be kept duty by duty; the pages show its sum."""
    sums: defaultdict[K, Total] = defaultdict(Total)
    for key, standing in standings:
        sums[key].share += standing.share
        sums[key].count += standing.count
        sums[key].correction += standing.correction
        sums[key].balance += standing.balance
    return dict(sums)


@router.get("/fairness")
def chart(context: Scheduler) -> Response:
    counters = list(context.snapshot.department.policy.fairness.counters)
    counter = context.form.text("counter") if context.form.text("counter") in counters else next(iter(counters), "")
    ledger = context.later("balances", None, lambda: fairness(context.snapshot))
    by_person = totals((line.person, line) for line in (ledger.standings if ledger else ()) if line.counter == counter)
    return context.page(
        "fairness",
        reload_seconds=int(not ledger),
        ledger=ledger,
        counters=counters,
        counter=counter,
        rows=sorted(by_person.items(), key=lambda row: (-round(row[1].balance, 3), context.names[row[0]])),
        scale=max([1, *(abs(total.balance) for total in by_person.values())]),
    )


@router.get("/fairness/person")
def someones_account(context: Scheduler) -> Response:
    return _account(context, context.form.person())


@router.get("/me/balance")
def own_account(context: Physician) -> Response:
    return _account(context, context.reader.token.person)


def _account(context: RequestContext, person: str) -> Response:
    ledger = context.later("account", person, lambda: fairness(context.snapshot, person=person))
    lines = [line for line in ledger.standings if line.person == person] if ledger else []
    balances = totals((line.counter, line) for line in lines)
    return context.page("account", reload_seconds=int(not ledger), person=person, ledger=ledger, balances=balances)
