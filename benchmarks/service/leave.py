"""How long `rosterd leave check` takes, and a sick call while the service works out verdicts or makes a plan."""

import json
import random
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from os import environ
from pathlib import Path

import httpx
import psutil

from benchmarks.service import rig
from daemon.queries import access
from daemon.usecases import files, planning, tokens
from planner.domain import Period

Asked = tuple[str, date, date]


def requests(people: list[str], period: Period, count: int, chance: random.Random) -> list[Asked]:
    """For one week or two."""
    firsts = [period.first + timedelta(days=chance.randrange(2, len(period) - 14)) for _ in range(count)]
    return [(chance.choice(people), first, first + timedelta(days=chance.choice([6, 13]))) for first in firsts]


def checked(folder: Path, now: datetime, asked: list[Asked]) -> dict[str, object]:
    """The whole command, from its start to its end."""
    seconds, verdicts = [], Counter[str]()
    for person, first, last in asked:
        line = ["leave", "check", str(folder), "--person", person, "--from", str(first), "--to", str(last), "--json"]
        started, environment = time.monotonic(), environ | {"ROSTERD_NOW": now.isoformat()}
        done = subprocess.run(
            [sys.executable, "-m", "daemon", *line], capture_output=True, env=environment, check=False
        )
        seconds.append(time.monotonic() - started)
        verdicts[json.loads(done.stdout)["verdict"]] += 1
    return {**verdicts, **rig.spread(seconds)}


def tell(folder: Path, now: datetime, kind: str, asked: list[Asked]) -> None:
    events = [{"type": kind, "person": person, "from": str(first), "to": str(last)} for person, first, last in asked]
    with rig.opened(folder, now) as workspace:
        files.apply_file(workspace, "leave.json", json.dumps(events).encode())


@contextmanager
def watching_leave(client: httpx.Client) -> Iterator[None]:
    """A scheduler who has the page open: each change has all verdicts worked out again."""
    stop = threading.Event()

    def reload() -> None:
        while client.get("/leave").raise_for_status() and not stop.wait(2):
            pass

    (thread := threading.Thread(target=reload)).start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def is_busy(service: rig.Running) -> bool:
    """Whether a solver other than the one for repairs is at work."""
    try:
        return any(one.cpu_percent(0.1) > 30 for one in service.solvers()[1:])
    except psutil.NoSuchProcess:
        return False


def calls_while_busy(
    service: rig.Running, calls: list[rig.Event], name: str, start: Callable[[], object] = lambda: None
) -> dict[str, float]:
    """`start` sets the solver to work again whenever it has finished."""
    seconds = []
    for number, call in enumerate(calls):
        while not is_busy(service):
            start()
            time.sleep(0.2)
        seconds.append(service.timed_and_cancelled(call, f"{name}-{number}"))
    return rig.spread(seconds)


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--checks", type=int, default=8)
    parser.add_argument("--calls", type=int, default=8)
    options = parser.parse_args()
    chance, figures = random.Random(options.seed), dict[str, object]()
    with rig.department(options, plan_seconds=options.plan_seconds) as folder:
        now = rig.publish(folder, options)
        people = sorted({row["person"] for row in rig.held_duties(folder)})
        with rig.opened(folder, now) as workspace:
            first, second = workspace.snapshot().periods()[0].period, workspace.snapshot().next_period()
            secret = tokens.issue(workspace, "scheduler").secret
        assert second is not None
        later = requests(people, second, options.checks, chance)
        figures["published"] = checked(folder, now, requests(people, first, options.checks, chance))
        figures["unplanned"] = checked(folder, now, later)
        with rig.opened(folder, now) as workspace:
            planning.plan(workspace, planning.PlanRequest(seconds=options.plan_seconds))
        figures["draft"] = checked(folder, now, later)

        tell(folder, now, "request", requests(people, first, 10, chance) + requests(people, second, 10, chance))
        calls = rig.sick_calls(folder, options.calls, chance)
        with rig.Running(folder, now) as service, httpx.Client(timeout=60, trust_env=False) as client:
            client.base_url = service.logged("ready")["web"]
            service.logged("nightly_done", job="draft")
            client.get(access.link("", secret))
            with watching_leave(client):
                figures["call_during_checks"] = calls_while_busy(service, calls, "checks")
            rig.wait_for(lambda: not any(is_busy(service) for _ in range(10)))
            rig.configure(folder, plan_seconds=3600)  # it ends with the service
            time.sleep(2)  # a call that comes on the heels of an edit waits for that to settle
            form = {"key": access.form_key(secret), "date": str(second.first), "afresh": "yes"}
            figures["call_during_plan"] = calls_while_busy(
                service, calls, "plan", lambda: client.post("/draft/plan", data=form | {"shown": str(time.time())})
            )

        week = first.first + timedelta(days=14), first.first + timedelta(days=20)
        tell(folder, now, "absence", [(person, *week) for person in people[: len(people) * 2 // 3]])
        figures["crowded"] = checked(folder, now, [(person, *week) for person in people[-4:]])
    rig.report(figures)


if __name__ == "__main__":
    main()
