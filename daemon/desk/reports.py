"""How a period's roster fares against the rules."""

from collections.abc import Sequence
from dataclasses import replace

from daemon.desk import ledger, out, wording
from daemon.desk.books import Books
from daemon.desk.results import PeriodReport
from planner import scoring
from planner.ledger import balances, statement
from planner.periods import Period
from planner.results import Score
from planner.situation import Situation
from planner.wording import counted


def situation_of(books: Books, period: Period) -> Situation:
    return ledger.with_balances(books, books.situation([period], department=books.department_for(period)))


def of(situation: Situation, score: Score | None = None) -> PeriodReport:
    period = situation.span
    warnings = tuple(scoring.warnings(situation))
    return PeriodReport(period, situation.roster.within(period), score or scoring.score(situation), warnings)


def of_each(books: Books, periods: Sequence[Period]) -> tuple[PeriodReport, ...]:
    """For rosters that are not stored yet: each is judged with the balances that the ones before it leave."""
    found, statements = [], ledger.statements(books, periods[0].first)
    for period in periods:
        situation = books.situation([period], department=books.department_for(period))
        found.append(of(replace(situation, balances=balances(books.department, statements, period.first))))
        statements += [statement(situation)] if period != periods[-1] else []
    return tuple(found)


def without_substitute(books: Books, days: Period) -> list[str]:
    slots = [slot for p in books.plannings(days, published=True) for slot in out.gaps(books, p).no_substitute]
    title = f"{counted(len(slots), 'duty has', 'duties have')} no substitute:"
    return wording.listed(title, (wording.duty_on(*slot) for slot in slots), 5)
