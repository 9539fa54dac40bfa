"""How a period's roster fares against the rules, and why."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from daemon.messages import lines
from daemon.results import PeriodReport
from daemon.solving.jobs import ReasonsJob, Solver
from daemon.state import Cache, Snapshot, derived_tables, ledger
from planner.domain import Message, Period, Reason, Roster, Score, counting
from planner.fairness.ledger import balances, statement
from planner.model import Situation, scoring
from replanner.differences import differences, duties_only
from replanner.record import PeriodState, RosterState, as_judged, duty_on, situation_of, who
from replanner.results import Change
from replanner.substitutes.lists import scored


def report(snapshot: Snapshot, period: Period) -> PeriodReport:
    return of(as_judged(snapshot, period))


def of(situation: Situation, score: Score | None = None) -> PeriodReport:
    period, warnings = situation.span, (*scoring.warnings(situation), *_away_with_no_end(situation))
    return PeriodReport(period, situation.roster.within(period), scored(situation, score), warnings)


def _away_with_no_end(situation: Situation) -> Iterator[str]:
    """How far a roster has been planned round them."""
    department, period = situation.department, situation.span
    for person in dict(situation.facts.indefinite):
        own = sorted(duty.day for duty in situation.roster.within(period).assignments if duty.person == person)
        until = max((one.end for one in situation.facts.absences if one.person == person), default=None)
        said = {"person": who(department, person)}
        if later := [day for day in own if not until or day >= department.day_at(until)]:
            words = "{person} is away until further notice, and has duties from {day} on."
            yield Message("report.away-with-duties", words, day=later[0], **said)
        else:
            yield Message("report.spared", "{person} is away until further notice, and is spared these days.", **said)


def of_each(cache: Cache, state: RosterState, periods: Sequence[Period]) -> tuple[PeriodReport, ...]:
    """For rosters that are not stored yet: each is judged with the balances that the ones before it leave."""
    found, statements = [], ledger.statements(cache, state.as_stored(), periods[0].first)
    for period in periods:
        situation = situation_of(state, [period], department=state.department_for(period))
        found.append(of(replace(situation, balances=balances(state.department, statements, period.first))))
        statements += [statement(situation)] if period != periods[-1] else []
    return tuple(found)


def draft_before(snapshot: Snapshot, draft: PeriodState) -> Roster | None:
    """The one that its plan replaced, if there was one."""
    earlier = snapshot.history.roster_before(draft.made_in, draft.period)
    return earlier if earlier.assignments else None


def changed_by_plan(snapshot: Snapshot, draft: PeriodState) -> tuple[Change, ...] | None:
    """Of the duties. None if it was the period's first plan."""
    if (earlier := draft_before(snapshot, draft)) is None:
        return None
    return duties_only(snapshot.department, differences(earlier, snapshot.first_roster(draft)))


def explain(snapshot: Snapshot, solver: Solver, period: Period, *, seconds: float) -> tuple[Reason, ...]:
    """Why the period's roster has open duties or bends a `must` rule."""
    return solver.reasons(ReasonsJob(as_judged(snapshot, period), seconds))


def without_substitute(snapshot: Snapshot, days: Period) -> list[str]:
    gaps = (derived_tables.gaps(snapshot.cache, snapshot, one) for one in snapshot.periods(days, published=True))
    slots = [duty_on(*slot) for one in gaps for slot in one.no_substitute]
    one, several = "{count} duty has no substitute:", "{count} duties have no substitute:"
    return lines.listed(counting("heading.no-substitute", len(slots), one, several), slots, 5)
