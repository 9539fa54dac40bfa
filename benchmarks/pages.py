"""How long each page of the running service takes for 50 people: at rest, and while a period is being planned.

    python -m benchmarks.pages

A sick call comes before each round, so that no page is served from what an earlier round worked out. `unfinished`
counts the pages that came with a part still being worked out. The exit status is 1 if any page takes over 200 ms.
"""

import csv
import random
import statistics
import sys
import time
from collections import defaultdict
from pathlib import Path

import httpx

from benchmarks.service import rig
from daemon import access
from daemon.desk.planning import next_period

PEOPLE = 50
TARGET_MS = 200


def fill_up(folder: Path) -> None:
    """Copy the last person until there are enough."""
    path = folder / "people.csv"
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    rows += [rows[-1] | {"id": f"X{n}", "name": f"Physician {n}"} for n in range(len(rows) + 1, PEOPLE + 1)]
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def addresses(duty: dict[str, str]) -> dict[str, str]:
    slot = f"date={duty['date']}&duty={duty['duty']}"
    plain = ["/", "/sick-call", "/roster", "/draft", "/history", "/fairness", "/me", "/me/balance", "/me/wishes"]
    return {path: path for path in plain} | {
        "/sick-call, one person": f"/sick-call?person={duty['person']}",
        "/cover": f"/cover?duty={duty['date']}+{duty['duty']}",
        "/roster, by person": "/roster?by=person",
        "/duty": f"/duty?{slot}&why=1",
        "/me/swap": f"/me/swap?{slot}",
    }


class Timings:
    def __init__(self) -> None:
        self.ms: defaultdict[str, list[float]] = defaultdict(list)
        self.unfinished = 0

    def take_round(self, client: httpx.Client, pages: dict[str, str]) -> None:
        for name, address in pages.items():
            started = time.perf_counter()
            answer = client.get(address).raise_for_status()
            self.ms[name].append(1000 * (time.perf_counter() - started))
            self.unfinished += answer.headers.get("refresh") == "1"

    @property
    def worst_ms(self) -> float:
        return max(map(max, self.ms.values()))

    def figures(self) -> dict[str, object]:
        every = [ms for times in self.ms.values() for ms in times]
        return {
            "requests": len(every),
            "unfinished": self.unfinished,
            "median_ms": round(statistics.median(every)),
            "worst_ms": round(self.worst_ms),
            "pages": {name: f"median {statistics.median(ms):.0f}, worst {max(ms):.0f}" for name, ms in self.ms.items()},
        }


def main() -> int:
    parser = rig.parser(__doc__)
    parser.add_argument("--rounds", type=int, default=4)
    options = parser.parse_args()
    with rig.department(options, plan_seconds=options.plan_seconds) as folder:
        fill_up(folder)
        now = rig.publish(folder, options)
        duty = rig.held_duties(folder)[-1]
        calls = rig.sick_calls(folder, 4 * options.rounds, random.Random(options.seed))
        calls = [call for call in calls if call["person"] != duty["person"]]
        with rig.open_desk(folder, now) as desk:
            secret = access.issue(desk, "scheduler", person=duty["person"]).secret
            people, period = len(desk.department().people), next_period(desk)
        assert period is not None
        with rig.Running(folder, now) as service, httpx.Client(timeout=60, trust_env=False) as client:
            client.base_url = service.logged("ready")["web"]
            service.logged("nightly_done", job="draft")
            client.get(access.link("", secret))
            at_rest, planning = Timings(), Timings()
            for _ in range(options.rounds):
                service.timed(calls.pop())
                at_rest.take_round(client, addresses(duty))
            rig.configure(folder, plan_seconds=3600)  # it ends with the service
            client.post("/draft/plan", data={"key": access.form_key(secret), "date": str(period.first)})
            time.sleep(3)  # until the search is under way
            for _ in range(options.rounds):
                service.timed(calls.pop())
                planning.take_round(client, addresses(duty))
            if "<progress" not in client.get("/draft").text:
                sys.exit("The plan ended before the pages were timed. Use fewer --rounds.")
    rig.report({"people": people, "at_rest": at_rest.figures(), "while_planning": planning.figures()})
    return int(max(at_rest.worst_ms, planning.worst_ms) > TARGET_MS)


if __name__ == "__main__":
    sys.exit(main())
