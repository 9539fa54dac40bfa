"""What the receipt for granted leave warns of. These are quick counts, where a check of the leave asks the solver."""

from collections.abc import Iterator, Sequence

from planner.domain import Message, Period, Roster
from replanner.leave import describing
from replanner.leave.quotas import Quotas
from replanner.leave.records import Leave, halves
from replanner.record import RosterState, situation_of, who

MOST_PERIODS = 6


def cautions(before: RosterState, after: RosterState, granted: Sequence[Leave]) -> list[str]:
    """None says what kind of leave it is, since colleagues may read a receipt."""
    if not granted:
        return []
    days = Period(max(min(one.first for one in granted), after.today), max(one.last for one in granted))
    return list(dict.fromkeys([*_over_quota(after, granted), *_too_few_left(before, after, days)]))


def _over_quota(state: RosterState, granted: Sequence[Leave]) -> Iterator[str]:
    department, terms = state.department, state.department.policy.leave
    has_quotas = terms.away_at_once or any(kind.days_a_year is not None for kind in terms.kinds.values())
    for one in granted if has_quotas else ():
        quotas, person = Quotas.of(state, one.person, one.days), who(department, one.person)
        for full in quotas.crowding(
            [half for half in halves(department, one.start, one.end) if half.day >= state.today]
        ):
            limit = describing.crowding(department, full)
            yield Message(
                "leave.over-limit", "The leave of {person} is over a limit. {limit}", person=person, limit=limit
            )
        for year in range(one.first.year, one.last.year + 1):
            if (left := quotas.left(one.kind, year) or 0) < 0:
                words = "The leave of {person} is over their days for {year}, by {days:g}."
                yield Message("leave.over-days", words, person=person, year=year, days=-left)


def _too_few_left(before: RosterState, after: RosterState, days: Period) -> Iterator[str]:
    """In periods that have no roster yet, where no repair would find it out."""
    from planner.analysis.shortages import short_days

    periods: list[Period] = []
    for period in after.unpublished_periods():
        if period.first > days.last or len(periods) == MOST_PERIODS:
            break
        periods += [period] if period.overlaps(days) and not after.periods(period) else []
    for period in periods:
        if short := short_days(situation_of(after, [period], roster=Roster())):
            known = short_days(situation_of(before, [period], roster=Roster()))
            for line in (line for line in short if line not in known):
                yield Message("leave.short", "With this leave, too few are left. {shortage}", shortage=line)
