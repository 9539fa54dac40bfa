"""The memory of the service and its warm solver over many events: sick calls, each followed by its cancellation."""

import random
import statistics

from benchmarks.service import rig


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--events", type=int, default=1000)
    options = parser.parse_args()
    with rig.department(options, auto_plan=False) as folder:
        now, chance, samples = rig.publish(folder, options), random.Random(options.seed), []
        with rig.Running(folder, now) as service:
            for number in range(options.events // 2):
                service.timed_and_cancelled(rig.sick_calls(folder, 1, chance)[0], f"call{number}")
                samples.append(service.memory_mb(service.solvers()))
    size = max(1, len(samples) // 10)
    tenths = [round(statistics.median(samples[n : n + size]), 1) for n in range(0, len(samples), size)]
    growth = round(tenths[-1] - tenths[min(1, len(tenths) - 1)], 1)
    rig.report(
        {"events": options.events, "mb_by_tenth": tenths, "growth_since_second_tenth_mb": growth}
        | {"peak_mb": service.peak_mb}
    )


if __name__ == "__main__":
    main()
