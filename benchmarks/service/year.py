"""A year through the service, with its clock moved on a day at a time and nobody at the keyboard.

Each night its own job drafts and publishes; each morning sick calls of one to five days land in its inbox. The job
plans again on every night when something has changed, which would take hours here. So drafting is switched on only
for the last --draft-nights nights up to each due date.

    python -m benchmarks.service.year --from TABLES_WITH_SIX_PERIODS --plan-seconds 40
"""

import logging
import random
import time
from collections import defaultdict
from contextlib import closing
from datetime import date, datetime
from pathlib import Path

from benchmarks.service import rig
from daemon.clock import Clock
from daemon.queries import fairness, history, reports, rosters
from daemon.queries.status import due_date
from daemon.service import logs
from daemon.service.running import started
from daemon.service.solvers import ChildSolver
from daemon.state import Workspace
from daemon.usecases.edits import open_workspace
from planner.domain import DAY, Period, Place
from store.system import run_lock

DAYS_BEFORE = 14
LENGTHS = (1, 2, 3, 4, 5)


class Epidemic:
    """People fall ill at the rate that loses this share of their days."""

    def __init__(self, share: float, seed: int) -> None:
        self._rate, self._chance = share / (1 - share) * len(LENGTHS) / sum(LENGTHS), random.Random(seed)
        self._back: dict[str, date] = {}
        self.calls = self.days_ill = self.days = 0

    def morning(self, folder: Path, people: list[str], day: date) -> bool:
        """Says whether anyone called."""
        before = self.calls
        for person in people:
            if self._back.get(person, day) <= day and self._chance.random() < self._rate:
                length = self._chance.choice(LENGTHS)
                self._back[person], self.calls = day + DAY * length, self.calls + 1
                rig.drop(folder, f"call{self.calls}.json", rig.illness(person, day, length))
            self.days, self.days_ill = self.days + 1, self.days_ill + (self._back.get(person, day) > day)
        rig.wait_for(lambda: rig.is_settled(folder))
        return self.calls > before


def switch_drafting(workspace: Workspace, on: bool, settings: dict[str, object]) -> None:
    """The service takes an edit only once the file has lain still for a moment."""
    if workspace.snapshot().inputs.service.auto_plan != on:
        rig.configure(workspace.folder, auto_plan=on, **settings)
        rig.wait_for(lambda: workspace.snapshot().inputs.service.auto_plan == on)


def never_breaches(workspace: Workspace, near: Period) -> set[Place]:
    published = [
        state.period for state in workspace.snapshot().periods() if state.published and state.period.overlaps(near)
    ]
    return {
        b.place
        for period in published
        for b in reports.report(workspace.snapshot(), period).score.breaches
        if b.level == "never"
    }


def outcome(workspace: Workspace, periods: list[Period]) -> dict[str, object]:
    department, worst = workspace.snapshot().department, defaultdict[str, float](float)
    published = {v.cause: department.day_at(v.at) for v in history.history(workspace.snapshot()) if v.kind == "publish"}
    days = [published.get(f"Published {period}") for period in periods]
    for standing in fairness.fairness(workspace.snapshot()).standings:
        worst[standing.counter] = max(worst[standing.counter], round(abs(standing.balance), 2))
    counters = department.policy.fairness.counters
    return {
        "periods": len(periods),
        "published_on_time": sum(day == due_date(p, DAYS_BEFORE) for day, p in zip(days, periods, strict=True)),
        "open_duties": len(rosters.roster(workspace.snapshot()).open),
        "worst_balance_in_duties": max((b for c, b in worst.items() if counters[c].measure == "duties"), default=0),
        "worst_balance_by_counter": dict(worst),
    }


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--periods", type=int, default=6)
    parser.add_argument("--ill", type=float, default=0.04, help="the share of days lost")
    parser.add_argument("--draft-nights", type=int, default=1)
    options = parser.parse_args()
    settings = {"auto_publish": True, "publish_days_before": DAYS_BEFORE, "plan_seconds": options.plan_seconds}
    epidemic, added, began = Epidemic(options.ill, options.seed), set[Place](), time.monotonic()
    logs.configure()
    logging.getLogger("rosterd").setLevel(logging.WARNING)
    with rig.department(options, auto_plan=False) as folder, run_lock(folder), closing(ChildSolver()) as solver:
        periods = rig.first_periods(folder, options.periods)
        dues = [due_date(period, DAYS_BEFORE) for period in periods]
        drafting = {due - DAY * n for due in dues for n in range(options.draft_nights)}
        days = Period(min(drafting), periods[-1].last).days
        clock = Clock(datetime.fromisoformat(f"{days[0] - DAY}T12:00"))
        with open_workspace(folder, clock=clock, solver=solver) as workspace, started(workspace, solver) as service:
            service.nightly.run_if_due()
            for day in days:
                switch_drafting(workspace, day in drafting, settings)
                clock.set(datetime.fromisoformat(f"{day}T03:31"))
                service.nightly.run_if_due()  # as its timetable is about to; this waits for the end
                clock.set(datetime.fromisoformat(f"{day}T06:00"))
                people = [
                    one.id for one in workspace.snapshot().department.people if one.stint_on(day) and not one.external
                ]
                if day >= periods[0].first and epidemic.morning(folder, people, day):
                    added |= never_breaches(workspace, Period(day, day).widened(14))
            added |= never_breaches(workspace, Period(days[0], days[-1]))
            rig.report(
                outcome(workspace, periods)
                | {"never_breaches": len(added), "sick_calls": epidemic.calls}
                | {"rejected": len(rig.receipts(folder, "rejected"))}
                | {"share_of_days_ill": round(epidemic.days_ill / epidemic.days, 3)}
                | {"seconds": round(time.monotonic() - began)}
            )


if __name__ == "__main__":
    main()
