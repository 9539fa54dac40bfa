"""How the roster, or a draft, would stand each single sick call."""

from collections.abc import Iterator, Sequence
from datetime import date

from daemon.messages import risk as wording
from daemon.results import ExposedDay, Risk
from daemon.solving.jobs import Solver
from daemon.state import Snapshot
from planner.domain import DAY, Period, refused
from planner.model import Situation
from planner.search.deadline import Deadline
from replanner.record import PeriodState, as_judged, situation_of, with_balances
from replanner.results import DutyRisk
from replanner.risk import RiskJob
from replanner.settling.published import NEIGHBOUR_DAYS

SECONDS = 60.0


def periods_to_check(snapshot: Snapshot, day: date | None = None, *, draft: bool = False) -> list[PeriodState]:
    """That of the day; or else the drafts, or the published ones that are not over."""
    found = snapshot.periods(Period(day, day) if day else None, published=not draft)
    found = [one for one in found if day or draft or one.period.last >= snapshot.today]
    if found:
        return found
    if draft:
        words = "there is no draft for {day}." if day else "there is no draft."
        raise refused("--draft", "risk.no-draft", f"{words} Make one with `rosterd plan`.", day=day)
    words = "{day} is not published." if day else "no published period is still to come."
    way = "For a draft, add --draft." if snapshot.periods(published=False) else "Plan or import one first."
    raise refused("--period" if day else "", "risk.not-published", f"{words} {way}", day=day)


def risk(
    snapshot: Snapshot,
    solver: Solver,
    periods: Sequence[PeriodState],
    days: Period | None = None,
    seconds: float = SECONDS,
) -> Risk:
    """Of the duties that have not begun. A draft, or a period that is over, is looked at as from its first day."""
    deadline, department = Deadline.after(seconds), snapshot.department
    duties, exposed = list[DutyRisk](), list[ExposedDay]()
    for planned in periods:
        period, each = planned.period, snapshot.inputs.service.repair_seconds
        is_live = planned.published and period.last >= snapshot.today
        now = snapshot.minute if is_live else department.moment(period.first)
        wider = tuple(_with_neighbours(snapshot, period)) if is_live else ()
        own, its_days = solver.risk(
            RiskJob(as_judged(snapshot, period), days or period, now, each, deadline.seconds, wider)
        )
        duties += own
        exposed += [wording.exposed_day(department, one) for one in its_days]
    spans, draft = tuple(one.period for one in periods), not all(one.published for one in periods)
    return Risk(wording.summary(duties), spans, draft, tuple(duties), tuple(exposed))


def _with_neighbours(snapshot: Snapshot, period: Period) -> Iterator[tuple[Period, Situation]]:
    """A repair near an edge may change the published period beyond it."""
    for edge in (period.first - DAY, period.last + DAY):
        for other in snapshot.periods(Period(edge, edge), published=True) if edge >= snapshot.today else ():
            both = with_balances(snapshot, situation_of(snapshot, sorted([period, other.period])))
            yield other.period.widened(NEIGHBOUR_DAYS), both
