"""The whole story on a sample department: a plan, the real service, a sick call and its repair."""

import json
import os
import signal
import subprocess
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from daemon.clock import Clock
from daemon.exporting import upkeep
from daemon.messages import lines
from daemon.queries import substitutes
from daemon.queries.history import stored_receipt
from daemon.results import PeriodReport, Receipt, Substitutes
from daemon.state import Workspace
from daemon.state.claims import DONE, RECEIPT, REJECTED
from daemon.usecases import planning, publishing
from daemon.usecases.edits import open_workspace
from planner.domain import DAY, Period, Progress
from replanner.record import who
from store.config import scaffold
from store.config.settings import SETTINGS_FILE
from store.system import child_process

SHORTEST_SEARCH_SECONDS, LONGEST_SEARCH_SECONDS = 6, 240  # the longest only on a very busy machine
PATIENCE_SECONDS = 240
_SICK_CALL = "sick-call.json"
Tell = Callable[[str], None]


@dataclass(frozen=True)
class Story:
    """What the demo has done, for its closing words."""

    workspace: Workspace
    report: PeriodReport
    event: dict[str, str]
    receipt: Receipt
    seconds: float  # from dropping the file to its receipt
    service: "Service"


@contextmanager
def story(folder: Path | None, tell: Tell) -> Iterator[Story]:
    """The service runs until the block ends. With no folder, a temporary one goes with it."""
    with ExitStack() as stack:
        folder = folder or Path(stack.enter_context(TemporaryDirectory(prefix="rosterd-demo-"))) / "orthopedics"
        period = _create(folder)
        clock = Clock(datetime.combine(period.first - DAY * 14, datetime.min.time()))
        workspace = stack.enter_context(open_workspace(folder, clock=clock))
        report = _plan_and_publish(workspace, period, tell)
        duty = _duty_to_lose(workspace, period)
        clock.set(workspace.snapshot().department.moment(duty.day, 6 * 60))
        tell("3. Starting the service\n  It watches inbox/, as it would under systemd.")
        service = stack.enter_context(serving(folder, workspace.now()))
        event = {"type": "illness", "person": duty.holders[0], "from": str(duty.day), "to": str(duty.day + DAY)}
        caller = who(workspace.snapshot().department, duty.holders[0])
        tell(
            f"4. {duty.day:%A} {duty.day}, 06:00: {caller} calls in sick, and has {duty.duty} today\n"
            f"  The secretary drops {_SICK_CALL} in the inbox:\n  {json.dumps(event)}"
        )
        dropped = time.monotonic()
        receipt = _drop(workspace, service, event)
        seconds = time.monotonic() - dropped
        tell(f"5. {seconds:.1f} s later, the receipt\n" + "\n".join(f"  {line}" for line in receipt.text.splitlines()))
        upkeep.refresh(workspace)
        yield Story(workspace, report, event, receipt, seconds, service)


def _create(folder: Path) -> Period:
    department = scaffold.create(folder, "orthopedics", None, None, date.today()).department
    settings = folder / SETTINGS_FILE
    own = "\nservice:\n  auto_plan: false  # the demo plans one period\n  web: {port: 0}  # any that is free\n"
    settings.write_text(settings.read_text("utf-8").replace("\nservice:\n", own), "utf-8")
    return department.periods[0]


def _plan_and_publish(workspace: Workspace, period: Period, tell: Tell) -> PeriodReport:
    """A demo need not wait for the best roster: after a few seconds, the first that breaks no rule will do."""
    department = workspace.snapshot().department
    tell(
        f"1. Planning {period} for a sample department of orthopedics\n"
        f"  {len(department.people)} physicians, their teams, wishes and leave, and {len(department.rules)} rules."
    )
    latest, stop, started = deque[Progress](maxlen=1), threading.Event(), time.monotonic()
    with ThreadPoolExecutor(1) as pool:  # Ctrl-C reaches only a main thread that is not inside the solver
        request = planning.PlanRequest(seconds=LONGEST_SEARCH_SECONDS, author="demo")
        search = pool.submit(planning.plan, workspace, request, latest.append, stop)
        try:
            while not wait([search], 0.1).done:
                if latest and latest[0].broken == 0 and time.monotonic() - started > SHORTEST_SEARCH_SECONDS:
                    break
        finally:
            stop.set()
    search.result()
    report = publishing.publish(workspace, author="demo").report
    duties = sum(not department.duty[duty].placement for _, duty, _ in report.roster.assignments)
    tell(f"2. Published {duties} duties, each with its list of substitutes\n  {lines.report(report)[0]}")
    return report


def _duty_to_lose(workspace: Workspace, period: Period) -> Substitutes:
    """Of the second week's ordinary days, the duty with the widest choice of substitutes."""
    later = substitutes.lists(snapshot := workspace.snapshot(), Period(period.first + DAY * 7, period.last))
    held = [duty for duty in later if duty.holders and snapshot.department.calendar.fits("work and not eve", duty.day)]
    if not held:
        raise RuntimeError("the machine was too busy to plan the sample in time")
    return max((duty for duty in held if duty.day < held[0].day + DAY * 7), key=lambda duty: len(duty.people))


def _drop(workspace: Workspace, service: "Service", event: dict[str, str]) -> Receipt:
    inbox = workspace.folder / "inbox"
    (inbox / _SICK_CALL).write_text(json.dumps(event))

    def settled() -> list[Path]:
        return [path for end in (DONE, REJECTED) for path in (inbox / end).glob(f"*-{_SICK_CALL}{RECEIPT}")]

    service.wait_until(settled, "answer the sick call")
    receipt = stored_receipt(workspace.snapshot(), settled()[0].name.removesuffix(f"-{_SICK_CALL}{RECEIPT}"))
    if receipt is None or receipt.status != "applied":
        raise RuntimeError(f"the sick call was not applied: {' '.join(settled()[0].read_text().split())}")
    return receipt


@contextmanager
def serving(folder: Path, now: datetime) -> Iterator["Service"]:
    """`rosterd run` in a process of its own, with its clock set. It stops in good order even if the demo is killed."""
    options: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    options["env"] = os.environ | {"ROSTERD_NOW": now.isoformat()}
    with child_process("daemon", "run", folder.absolute(), parting=signal.SIGTERM, **options) as process:
        service = Service(process)
        try:
            service.wait_until(lambda: service.ready, "start")
            yield service
        finally:
            process.terminate()
            process.wait(PATIENCE_SECONDS)


class Service:
    """The service's process, and what its log has said."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self.ready: dict[str, Any] = {}
        self._last_lines = deque[str](maxlen=3)
        self._process = process
        threading.Thread(target=self._read_log, daemon=True).start()

    def wait(self) -> int:
        return self._process.wait()

    def wait_until(self, condition: Callable[[], object], task: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"the service did not {task}. Its last words: {' '.join(self._last_lines)}")
            time.sleep(0.02)

    def _read_log(self) -> None:
        assert self._process.stdout is not None
        with suppress(ValueError):  # closed, once the process has ended
            for line in self._process.stdout:
                self._last_lines.append(line.strip())
                if line.startswith("{") and (entry := json.loads(line)).get("event") == "ready":
                    self.ready = entry
