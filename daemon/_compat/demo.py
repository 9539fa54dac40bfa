"""The released names of the demo, which give a desk and start a service by themselves."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from daemon._compat.desk import Desk
from daemon._compat.use_cases import after_commit
from daemon.cli import demo
from daemon.results import PeriodReport, Receipt


class Service(demo.Service):
    """`rosterd run` in a process of its own, from its making until the end of its `with` block."""

    def __init__(self, folder: Path, now: datetime) -> None:
        self._running = ExitStack()
        vars(self).update(vars(self._running.enter_context(demo.serving(folder, now))))

    def __enter__(self) -> "Service":
        return self

    def __exit__(self, *_: object) -> None:
        self._running.close()


@dataclass(frozen=True)
class Story:
    """What the demo has done."""

    desk: Desk
    report: PeriodReport
    event: dict[str, str]
    receipt: Receipt
    seconds: float
    service: demo.Service


@contextmanager
def story(folder: Path | None, tell: demo.Tell) -> Iterator[Story]:
    with demo.story(folder, tell) as told:
        own = told.workspace
        with Desk(own.folder, clock=own.clock, after_commit=after_commit) as desk:
            yield Story(desk, told.report, told.event, told.receipt, told.seconds, told.service)
