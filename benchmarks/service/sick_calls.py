"""From dropping a sick call to the new out/roster.csv, and the memory of all the service's processes.

The substitute lists are written before the roster, so their time is included. The service starts by catching up on
its nightly job, so a plan runs in the background as it would on a first day.

    python -m benchmarks.service.sick_calls --from TABLES --roster ROSTER.csv
    python -m benchmarks.service.sick_calls --template on-call --from TABLES --roster ROSTER.csv
    python -m benchmarks.service.sick_calls --template nottingham --from Instance24.txt --roster ROSTER.csv \\
        --days 3 3 --calls 10 --no-plan
"""

import random
import time

from benchmarks.service import rig


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--calls", type=int, default=50)
    parser.add_argument("--days", type=int, nargs=2, default=(1, 14), metavar=("LEAST", "MOST"))
    parser.add_argument("--no-plan", action="store_true", help="switch the nightly draft off")
    options = parser.parse_args()
    with rig.department(options, auto_plan=not options.no_plan) as folder:
        now, days = rig.publish(folder, options), range(options.days[0], options.days[1] + 1)
        calls, started = rig.sick_calls(folder, options.calls, random.Random(options.seed), days), time.monotonic()
        with rig.Running(folder, now) as service:
            ready = time.monotonic() - started
            seconds = [service.timed_and_cancelled(call, f"call{n}") for n, call in enumerate(calls)]
        counts = {"calls": len(calls), "rejected": len(rig.receipts(folder, "rejected"))}
        rig.report(counts | rig.spread(seconds) | {"peak_mb": service.peak_mb, "ready_seconds": round(ready, 2)})


if __name__ == "__main__":
    main()
