"""Sick calls while the nightly job is planning. Each reaches into that period, whose draft must heed it."""

import random
import time
from datetime import date

from benchmarks.service import rig
from daemon.queries import rosters


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--calls", type=int, default=3)
    options = parser.parse_args()
    with rig.department(options, plan_seconds=options.plan_seconds) as folder:
        now = rig.publish(folder, options)
        with rig.opened(folder, now) as workspace:
            period = workspace.snapshot().next_period()
        assert period is not None
        last_duty = {row["person"]: date.fromisoformat(row["date"]) for row in rig.held_duties(folder)}
        people = random.Random(options.seed).sample(sorted(last_duty), options.calls)
        calls = [rig.illness(one, last_duty[one], (period.first - last_duty[one]).days + 14) for one in people]
        with rig.Running(folder, now) as service:
            planner = rig.wait_for(lambda: service.solvers()[1:], step=0.1)[0]
            time.sleep(options.plan_seconds / 5)
            timings = [(planner.is_running(), service.timed(call)) for call in calls]
            service.logged("nightly_done", job="draft")
        with rig.opened(folder, now) as workspace:
            draft = rosters.roster(workspace.snapshot(), draft=True)
    clashes = [
        duty
        for duty in draft.roster.assignments
        for call in calls
        if duty.person == call["person"] and str(duty.day) <= call["to"]
    ]
    rig.report(
        {"calls": len(calls), "during_the_plan": sum(running for running, _ in timings)}
        | rig.spread([seconds for _, seconds in timings])
        | {"draft_duties": len(draft.roster.assignments), "draft_open": len(draft.open)}
        | {"draft_duties_while_away": len(clashes), "peak_mb": service.peak_mb}
    )


if __name__ == "__main__":
    main()
