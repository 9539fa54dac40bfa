"""The chart of everyone's balances, and the working behind one person's."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.desk.fairness import fairness
from daemon.desk.results import Standing
from daemon.web.gate import Physician, Scheduler
from daemon.web.visit import Visit

router = APIRouter()
K = TypeVar("K")


@dataclass
class Total:
    share: float = 0
    count: float = 0
    balance: float = 0


def totals(standings: Iterable[tuple[K, Standing]]) -> dict[K, Total]:
    """A counter may be kept duty by duty; the pages show its sum."""
    sums: defaultdict[K, Total] = defaultdict(Total)
    for key, standing in standings:
        sums[key].share += standing.share
        sums[key].count += standing.count
        sums[key].balance += standing.balance
    return dict(sums)


@router.get("/fairness")
def chart(visit: Scheduler) -> Response:
    counters = list(visit.department.policy.fairness.counters)
    counter = visit.text("counter") if visit.text("counter") in counters else next(iter(counters), "")
    ledger = visit.later("balances", None, lambda: fairness(visit.desk))
    by_person = totals((line.person, line) for line in (ledger.standings if ledger else ()) if line.counter == counter)
    return visit.page(
        "fairness",
        ledger=ledger,
        counters=counters,
        counter=counter,
        rows=sorted(by_person.items(), key=lambda row: (-round(row[1].balance, 3), visit.names[row[0]])),
        scale=max([1, *(abs(total.balance) for total in by_person.values())]),
    )


@router.get("/fairness/person")
def someones_account(visit: Scheduler) -> Response:
    return _account(visit, visit.person())


@router.get("/me/balance")
def own_account(visit: Physician) -> Response:
    return _account(visit, visit.token.person)


def _account(visit: Visit, person: str) -> Response:
    ledger = visit.later("account", person, lambda: fairness(visit.desk, person=person))
    lines = [line for line in ledger.standings if line.person == person] if ledger else []
    return visit.page("account", person=person, ledger=ledger, balances=totals((line.counter, line) for line in lines))
