"""Many sick calls dropped at once, and the time until the last has its receipt."""

import random
import time

from benchmarks.service import rig
from daemon.queries import rosters


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--calls", type=int, default=100)
    options = parser.parse_args()
    with rig.department(options) as folder:
        now = rig.publish(folder, options)
        calls = rig.sick_calls(folder, options.calls, random.Random(options.seed))
        with rig.Running(folder, now) as service:
            started = time.monotonic()
            for number, call in enumerate(calls):
                rig.drop(folder, f"call{number}.json", call)
            rig.wait_for(lambda: rig.is_settled(folder), 600, step=0.05)
            seconds = time.monotonic() - started
        with rig.opened(folder, now) as workspace:
            left_open = len(rosters.attention(workspace.snapshot()).open)
        counts = {"calls": len(calls), "applied": len(rig.receipts(folder)), "open_duties": left_open}
        rig.report(counts | {"seconds": round(seconds, 2), "peak_mb": service.peak_mb})


if __name__ == "__main__":
    main()
