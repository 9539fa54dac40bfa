"""A year through the service, with its clock moved on a day at a time and nobody at the keyboard.

Each night its own job drafts and publishes; each morning sick calls of one to five days land in its inbox. The job
plans again on every night when something has changed, which would take hours here. So drafting is switched on only
for the last --draft-nights nights up to each due date.

    python -m benchmarks.service.year --from TABLES_WITH_SIX_PERIODS --plan-seconds 40
"""

import itertools
import logging
import random
import time
from collections import defaultdict
from contextlib import closing
from datetime import date, datetime
from pathlib import Path

from benchmarks.service import rig
from daemon.clock import Clock
from daemon.desk import Desk, fairness, history, views
from daemon.service import logs
from daemon.service.nightly import due_date
from daemon.service.running import serving
from daemon.service.solvers import ChildSolver
from planner.periods import DAY, Period
from planner.results import Place
from store.locks import run_lock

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


def switch_drafting(desk: Desk, on: bool, settings: dict[str, object]) -> None:
    """The service takes an edit only once the file has lain still for a moment."""
    if desk.inputs().service.auto_plan != on:
        rig.configure(desk.folder, auto_plan=on, **settings)
        rig.wait_for(lambda: desk.inputs().service.auto_plan == on)


def never_breaches(desk: Desk, near: Period) -> set[Place]:
    published = [state.period for state in views.periods(desk) if state.published and state.period.overlaps(near)]
    return {b.place for period in published for b in views.report(desk, period).score.breaches if b.level == "never"}


def outcome(desk: Desk, periods: list[Period]) -> dict[str, object]:
    department, worst = desk.department(), defaultdict[str, float](float)
    published = {v.cause: department.day_at(v.at) for v in history.history(desk) if v.kind == "publish"}
    days = [published.get(f"Published {period}") for period in periods]
    for standing in fairness.fairness(desk).standings:
        worst[standing.counter] = max(worst[standing.counter], round(abs(standing.balance), 2))
    counters = department.policy.fairness.counters
    return {
        "periods": len(periods),
        "published_on_time": sum(day == due_date(p, DAYS_BEFORE) for day, p in zip(days, periods, strict=True)),
        "open_duties": len(views.roster(desk).open),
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
    epidemic, added, started = Epidemic(options.ill, options.seed), set[Place](), time.monotonic()
    logs.configure()
    logging.getLogger("rosterd").setLevel(logging.WARNING)
    with rig.department(options, auto_plan=False) as folder, run_lock(folder), closing(ChildSolver()) as solver:
        with rig.open_desk(folder, datetime(2000, 1, 1)) as desk:
            periods = list(itertools.islice(desk.department().all_periods(), options.periods))
        dues = [due_date(period, DAYS_BEFORE) for period in periods]
        drafting = {due - DAY * n for due in dues for n in range(options.draft_nights)}
        days = Period(min(drafting), periods[-1].last).days
        clock = Clock(datetime.fromisoformat(f"{days[0] - DAY}T12:00"))
        with serving(folder, solver, clock) as service:
            desk = service.desk
            service.nightly.run_if_due()
            for day in days:
                switch_drafting(desk, day in drafting, settings)
                clock.set(datetime.fromisoformat(f"{day}T03:31"))
                service.nightly.run_if_due()  # as its timetable is about to; this waits for the end
                clock.set(datetime.fromisoformat(f"{day}T06:00"))
                people = [one.id for one in desk.department().people if one.stint_on(day) and not one.external]
                if day >= periods[0].first and epidemic.morning(folder, people, day):
                    added |= never_breaches(desk, Period(day, day).widened(14))
            added |= never_breaches(desk, Period(days[0], days[-1]))
            rig.report(
                outcome(desk, periods)
                | {"never_breaches": len(added), "sick_calls": epidemic.calls}
                | {"rejected": len(rig.receipts(folder, "rejected"))}
                | {"share_of_days_ill": round(epidemic.days_ill / epidemic.days, 3)}
                | {"seconds": round(time.monotonic() - started)}
            )


if __name__ == "__main__":
    main()
