"""Whether the roster could do without someone for some days: by a repair where there is one, or else by a plan."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal

from planner.domain import DAY, Absence, Breach, Period, Plan, Roster, Score, Slot
from planner.model import Situation, added_breaches, open_duties
from planner.search.deadline import Deadline
from replanner.record import RosterState, pins_for_planning, situation_of, with_balances
from replanner.record.event_records import days_between
from replanner.record.situations import with_next_balances
from replanner.repair.vacating import lost_by_vacating
from replanner.results import Change
from replanner.settling.published import NEIGHBOUR_DAYS

Verdict = Literal["yes", "unknown", "no"]
_ORDER = ("yes", "unknown", "no")
FIRST_TRY_SECONDS = 3.0


@dataclass(frozen=True)
class Stage:
    """Some periods that are judged together, as they stand without the leave."""

    state: Literal["published", "draft", "unplanned"]
    situation: Situation


@dataclass(frozen=True)
class Trial:
    """What the leave would do. Where there is a choice of what to leave open or to break, this is one such choice."""

    verdict: Verdict = "yes"
    changes: tuple[Change, ...] = ()  # of published duties
    draft_changes: tuple[Change, ...] = ()
    open: tuple[Slot, ...] = ()
    breaches: tuple[Breach, ...] = ()

    def then(self, other: "Trial") -> "Trial":
        lists = (
            getattr(self, name) + getattr(other, name) for name in ("changes", "draft_changes", "open", "breaches")
        )
        return Trial(max(self.verdict, other.verdict, key=_ORDER.index), *lists)


def stages(state: RosterState, days: Period, near: Period) -> list[Stage]:
    """For the periods within `near`. The published ones that a repair for `days` could change are one stage."""
    found, together = [], list[Period]()
    for one in state.periods(Period(max(near.first, state.ahead.first), near.last)):
        if one.published and one.period.overlaps(days.widened(NEIGHBOUR_DAYS)):
            together.append(one.period)
        else:
            own = situation_of(state, [one.period], department=state.department_for(one.period))
            found.append(Stage("published" if one.published else "draft", with_balances(state, own)))
    if together:
        whole = with_balances(state, situation_of(state, together))
        found.append(Stage("published", with_next_balances(state, whole)))
    for period in state.unpublished_periods():
        if period.first > near.last:
            break
        if period.overlaps(near) and period.last >= state.today and not state.periods(period):
            found.append(Stage("unplanned", _to_plan(state, period)))
    return sorted(found, key=lambda stage: stage.situation.span)


def _to_plan(state: RosterState, period: Period) -> Situation:
    """With only the rules that a repair protects. An open duty then counts, even where cover is priced."""
    rules = state.department.policy.rules.items()
    soft = [name for name, rule in rules if not rule.protected and rule.level != "cover"]
    department, pins = state.department.without(soft), pins_for_planning(state, period)
    return situation_of(state, [period], roster=Roster(), department=department, new_pins=pins)


class Trials:
    """Tries one absence after another on the same stages."""

    def __init__(self, stages: Sequence[Stage], now: datetime) -> None:
        self._stages, self._now = stages, now
        self._without: dict[Period, tuple[Score, bool]] = {}

    def of(self, absence: Absence, deadline: Deadline) -> Trial:
        trial, repaired = Trial(), dict[Period, Roster]()
        for stage in self._stages:
            situation = stage.situation
            days = days_between(situation.department, absence.start, absence.end)
            if not situation.span.overlaps(Period(days.first - DAY * 3, days.last)):
                continue
            if earlier := [period for period in situation.neighbours if period in repaired]:
                others = (one for one in (*situation.periods, *situation.neighbours) if one not in earlier)
                rosters = [*map(situation.roster.within, others), *(repaired[period] for period in earlier)]
                situation = replace(situation, roster=Roster.joined(rosters))
            if stage.state == "unplanned":
                trial = trial.then(self._planned(situation, absence, deadline))
            else:
                own, roster = self._repaired(situation, absence, deadline, is_draft=stage.state == "draft")
                trial = trial.then(own)
                repaired |= {period: roster.within(period) for period in situation.periods}
        return trial

    def _repaired(
        self, before: Situation, absence: Absence, deadline: Deadline, *, is_draft: bool
    ) -> tuple[Trial, Roster]:
        from replanner.repair import repair

        now = before.department.moment(before.span.first - DAY * 7) if is_draft else self._now
        was_open, situation = Counter(open_duties(before)), _with(before, absence)
        mend, waiting = lost_by_vacating(situation, now), frozenset(was_open)
        found = repair(situation, now, seconds=deadline.seconds, mend=mend, leave_open=waiting, spread=is_draft)
        roster = Roster.joined([found.roster, *map(before.roster.within, before.neighbours)])
        # What the person then lacks of their own minimum is no reason to keep them.
        lost = (
            one
            for one in added_breaches(before, replace(situation, roster=roster))
            if one.place.person != absence.person
        )
        breaches = tuple({one.place: one for one in (*found.added, *lost)}.values())
        opened = tuple((Counter(found.open) - was_open).elements())
        verdict: Verdict = "yes" if not (opened or breaches) else "no" if found.proven else "unknown"
        changes = {"draft_changes" if is_draft else "changes": found.changes}
        return Trial(verdict, open=opened, breaches=breaches, **changes), found.roster

    def _planned(self, before: Situation, absence: Absence, deadline: Deadline) -> Trial:
        """It is held against the best that can be planned without it, which may have faults too."""
        score, is_best = _best(_with(before, absence), deadline.part(0.7))
        if not any(_faults(score)):
            return Trial()
        if not self._without.get(before.span, (score, False))[1]:
            self._without[before.span] = _best(before, deadline)
        without, is_least = self._without[before.span]
        if _faults(score) <= _faults(without):
            return Trial("yes" if is_least else "unknown")
        known = {one.place for one in without.breaches}
        opened = tuple((Counter(score.open) - Counter(without.open)).elements())
        breaches = tuple(one for one in score.breaches if one.level != "cover" and one.place not in known)
        return Trial("no" if is_best else "unknown", open=opened, breaches=breaches)


def _with(situation: Situation, absence: Absence) -> Situation:
    return replace(situation, facts=replace(situation.facts, absences=(*situation.facts.absences, absence)))


def _best(situation: Situation, deadline: Deadline) -> tuple[Score, bool]:
    """And whether that is proven. A search takes its steps in proportion to its time, so a short one comes first."""
    from planner.search import plan

    found = plan(situation, seconds=min(FIRST_TRY_SECONDS, deadline.seconds), spread=False)
    if not _is_settled(found) and not deadline.passed:
        found = plan(situation, seconds=deadline.seconds, warm=found.roster, spread=False)
    return found.score, _is_settled(found)


def _is_settled(found: Plan) -> bool:
    return found.status == "optimal" or not any(_faults(found.score))


def _faults(score: Score) -> tuple[float, ...]:
    levels = ("cover", "must", "prefer")
    return tuple(round(sum(one.cost for one in score.rules.values() if one.level == level), 3) for level in levels)
