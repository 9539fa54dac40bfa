"""The released functions that read from the books: the ledger, reports, and the tables in out/."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from daemon._compat.desk import Books, of_books
from daemon.queries import reports, roster_files
from daemon.results import PeriodReport
from daemon.state import derived_tables, ledger
from daemon.state.derived_tables import Gaps
from planner.domain import Balances, Period
from planner.fairness.ledger import Statement
from replanner.record import PeriodState, situations
from store.database.derived import Kind

with_balances, with_next_balances = of_books(situations.with_balances), of_books(situations.with_next_balances)
statement, situation_of = of_books(ledger.statement, planned="planning"), of_books(situations.as_judged)
without_substitute, by_period = (
    of_books(reports.without_substitute, "snapshot"),
    of_books(roster_files.by_period, "snapshot"),
)


def balances(books: Books, before: date) -> Balances:
    return ledger.balances(books.archive, books.state().as_stored(), before)


def statements(books: Books, before: date) -> list[Statement]:
    return ledger.statements(books.archive, books.state().as_stored(), before)


def of_each(books: Books, periods: Sequence[Period]) -> tuple[PeriodReport, ...]:
    return reports.of_each(books.archive, books.state(), periods)


def refresh(books: Books, folder: Path) -> None:
    derived_tables.refresh(books.database, books.archive, books.state(), folder)


def warm_up(books: Books) -> None:
    for planning in derived_tables.upcoming(state := books.state())[:2]:
        derived_tables.warmed(books.archive, state, planning)


def stored(books: Books, planning: PeriodState, kind: Kind) -> bytes:
    return derived_tables.stored(books.archive, books.state(), planning, kind)


def gaps(books: Books, planning: PeriodState) -> Gaps:
    return derived_tables.gaps(books.archive, books.state(), planning)


def stored_gaps(books: Books, planning: PeriodState) -> Gaps | None:
    return derived_tables.known_gaps(books.archive, books.state().as_stored(), planning)
