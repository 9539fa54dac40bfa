"""How a period's roster fares against the rules, and why."""

from collections.abc import Sequence
from dataclasses import replace

from daemon.messages import lines
from daemon.results import PeriodReport
from daemon.solving.jobs import ReasonsJob, Solver
from daemon.state import Cache, Snapshot, derived_tables, ledger
from planner.domain import Period, Reason, Score
from planner.fairness.ledger import balances, statement
from planner.model import Situation, scoring
from replanner.record import RosterState, as_judged, duty_on, situation_of


def report(snapshot: Snapshot, period: Period) -> PeriodReport:
    return of(as_judged(snapshot, period))


def of(situation: Situation, score: Score | None = None) -> PeriodReport:
    period, warnings = situation.span, tuple(scoring.warnings(situation))
    return PeriodReport(period, situation.roster.within(period), score or scoring.score(situation), warnings)


def of_each(cache: Cache, state: RosterState, periods: Sequence[Period]) -> tuple[PeriodReport, ...]:
    """For rosters that are not stored yet: each is judged with the balances that the ones before it leave."""
    found, statements = [], ledger.statements(cache, state.as_stored(), periods[0].first)
    for period in periods:
        situation = situation_of(state, [period], department=state.department_for(period))
        found.append(of(replace(situation, balances=balances(state.department, statements, period.first))))
        statements += [statement(situation)] if period != periods[-1] else []
    return tuple(found)


def explain(snapshot: Snapshot, solver: Solver, period: Period, *, seconds: float) -> tuple[Reason, ...]:
    """Why the period's roster has open duties or bends a `must` rule."""
    return solver.reasons(ReasonsJob(as_judged(snapshot, period), seconds))


def without_substitute(snapshot: Snapshot, days: Period) -> list[str]:
    gaps = (derived_tables.gaps(snapshot.cache, snapshot, one) for one in snapshot.periods(days, published=True))
    slots = [duty_on(*slot) for one in gaps for slot in one.no_substitute]
    words = "{count} duty has no substitute:", "{count} duties have no substitute:"
    return lines.listed(lines.count("heading.no-substitute", len(slots), *words), slots, 5)
