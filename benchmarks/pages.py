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
from daemon.queries import access
from daemon.usecases import tokens

PEOPLE = 50
TARGET_MS = 200

Round = dict[str, httpx.Response]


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


def timed_round(client: httpx.Client, pages: dict[str, str]) -> Round:
    return {name: client.get(address).raise_for_status() for name, address in pages.items()}


def round_while_planning(client: httpx.Client, pages: dict[str, str], form: dict[str, str]) -> Round | None:
    """A plan stops early when it is proven best. A round counts only if one ran from its start to its end."""
    client.post("/draft/plan", data=form | {"shown": str(time.time())})  # refused if the last one is still running
    time.sleep(2)  # until the search is under way
    answers = timed_round(client, pages)
    draft = client.get("/draft").text
    if "was not made" in draft:
        sys.exit(f"The plan failed: {draft.partition('was not made')[2][:300]}")
    return answers if "<progress" in draft else None


class Timings:
    def __init__(self) -> None:
        self.ms: defaultdict[str, list[float]] = defaultdict(list)
        self.rounds = self.unfinished = 0

    def add(self, answers: Round) -> None:
        self.rounds += 1
        for name, answer in answers.items():
            self.ms[name].append(1000 * answer.elapsed.total_seconds())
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
        with rig.opened(folder, now) as workspace:
            secret = tokens.issue(workspace, "scheduler", person=duty["person"]).secret
            people, period = len(workspace.snapshot().department.people), workspace.snapshot().next_period()
        assert period is not None
        with rig.Running(folder, now) as service, httpx.Client(timeout=60, trust_env=False) as client:
            client.base_url = service.logged("ready")["web"]
            service.logged("nightly_done", job="draft")
            client.get(access.link("", secret))
            at_rest, planning = Timings(), Timings()
            for _ in range(options.rounds):
                service.timed(calls.pop())
                at_rest.add(timed_round(client, addresses(duty)))
            form = {"key": access.form_key(secret), "date": str(period.first)}
            rig.configure(folder, plan_seconds=3600)  # it ends with the service
            for call in calls[: 2 * options.rounds]:
                if planning.rounds < options.rounds:
                    service.timed(call)
                    if answers := round_while_planning(client, addresses(duty), form):
                        planning.add(answers)
            if not planning.rounds:
                sys.exit(f"No plan lasted for a whole round. The service's log:\n{''.join(service.lines)}")
    rig.report({"people": people, "at_rest": at_rest.figures(), "while_planning": planning.figures()})
    return int(max(at_rest.worst_ms, planning.worst_ms) > TARGET_MS)


if __name__ == "__main__":
    sys.exit(main())
