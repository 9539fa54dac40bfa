"""Whether leave can be granted, and if not, the nearest dates on which it could."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Self

from planner.domain import DAY, Absence, Period
from planner.search.deadline import Deadline
from replanner.leave.quotas import Crowding, Overdraft, Quotas
from replanner.leave.records import halves
from replanner.leave.trial import Stage, Trial, Trials, Verdict, stages
from replanner.record import RosterState
from replanner.record.event_records import days_between

NEAR_DAYS = 28  # how far other dates are looked for, to each side
PART_FOR_OTHER_DATES = 1 / 30  # of the time


@dataclass(frozen=True)
class Finding:
    """The verdict on some leave, with all that stands behind it."""

    verdict: Verdict
    trial: Trial
    crowding: tuple[Crowding, ...]
    overdrafts: tuple[Overdraft, ...]
    nearest: tuple[Period, ...] = ()  # as long, and each a `yes`: the nearest earlier, and the nearest later
    is_cut_short: bool = False  # the search for those


@dataclass(frozen=True)
class LeaveJob:
    """One check, as a value that can be sent to another process."""

    absence: Absence
    kind: str
    quotas: Quotas
    stages: Sequence[Stage]
    now: datetime
    seconds: float

    @classmethod
    def of(cls, state: RosterState, absence: Absence, kind: str, seconds: float) -> Self:
        days = days_between(state.department, absence.start, absence.end)
        near = days.widened(NEAR_DAYS)
        quotas = Quotas.of(state, absence.person, near)
        return cls(replace(absence, told=state.now), kind, quotas, stages(state, days, near), state.minute, seconds)

    def run(self) -> Finding:
        deadline, trials = Deadline.after(self.seconds), Trials(self.stages, self.now)
        trial, (crowding, overdrafts) = trials.of(self.absence, deadline), self.against_quotas(self.absence)
        found = Finding("no" if crowding or overdrafts else trial.verdict, trial, crowding, overdrafts)
        if found.verdict != "no":
            return found
        search = _OtherDates(self, trials, deadline.within(self.seconds * PART_FOR_OTHER_DATES))
        nearest = search.nearest(trial)
        return replace(found, nearest=nearest, is_cut_short=search.is_cut_short)

    def against_quotas(self, absence: Absence) -> tuple[tuple[Crowding, ...], tuple[Overdraft, ...]]:
        wanted = halves(self.quotas.department, absence.start, absence.end)
        return (*self.quotas.crowding(wanted),), (*self.quotas.overdrafts(self.kind, wanted),)


class _OtherDates:
    """Moves the leave a day at a time, the smallest step first."""

    def __init__(self, job: LeaveJob, trials: Trials, deadline: Deadline) -> None:
        self._job, self._trials, self._deadline, self._department = job, trials, deadline, job.quotas.department
        self._days = days_between(self._department, job.absence.start, job.absence.end)
        self._is_needed: dict[date, bool] = {}  # days on which the person cannot be spared even for the one day
        self._suspected: set[date] = set()
        self.is_cut_short = False

    def nearest(self, refused: Trial) -> tuple[Period, ...]:
        self._suspected |= {slot.day for slot in refused.open}
        found: dict[bool, Period] = {}
        for step, absence, days in self._candidates():
            if (step > 0) not in found and not any(self._job.against_quotas(absence)) and self._works(absence, days):
                found[step > 0] = days
        return tuple(sorted(found.values()))

    def _candidates(self) -> Iterator[tuple[int, Absence, Period]]:
        department, own = self._department, self._job.absence
        known, today = department.person[own.person], department.day_at(self._job.now)
        for step in (sign * n for n in range(1, NEAR_DAYS + 1) for sign in (1, -1)):
            days = Period(self._days.first + DAY * step, self._days.last + DAY * step)
            if days.first > today and known.stint_on(days.first) and known.stint_on(days.last):
                start, end = (moment.astimezone(department.zone) + DAY * step for moment in (own.start, own.end))
                yield (
                    step,
                    replace(own, start=start.astimezone(own.start.tzinfo), end=end.astimezone(own.end.tzinfo)),
                    days,
                )

    def _works(self, absence: Absence, days: Period) -> bool:
        whole = (
            day
            for day in days.days
            if absence.start <= self._department.moment(day) and self._department.moment(day + DAY) <= absence.end
        )
        suspected = sorted(
            (day for day in whole if day in self._suspected), key=lambda day: not self._is_needed.get(day)
        )
        if len(days) > 1 and any(map(self._cannot_be_spared, suspected[:1])):
            return False
        trial = self._tried(absence)
        self._suspected |= {slot.day for slot in trial.open} - self._is_needed.keys()
        return trial.verdict == "yes"

    def _cannot_be_spared(self, day: date) -> bool:
        if day not in self._is_needed:
            alone = replace(
                self._job.absence, start=self._department.moment(day), end=self._department.moment(day + DAY)
            )
            self._is_needed[day] = self._tried(alone).verdict == "no"
            self._suspected -= set() if self._is_needed[day] else {day}
        return self._is_needed[day]

    def _tried(self, absence: Absence) -> Trial:
        trial = Trial("unknown") if self._deadline.passed else self._trials.of(absence, self._deadline)
        self.is_cut_short |= trial.verdict == "unknown"
        return trial
