"""The released parts of the service, which take a desk and pick up its edits."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from daemon._compat.desk import Desk, picked_up
from daemon._compat.use_cases import after_commit
from daemon.clock import Clock
from daemon.service.inbox import InboxProcessor
from daemon.service.nightly import NightlyJob
from daemon.service.outbox import OutboxDispatcher
from daemon.service.running import RunningService, log
from daemon.service.solvers import ChildSolver
from daemon.service.watching import InboxWatcher
from store.backup.restoring import refuse_if_database_is_lost
from store.delivery.targets import routes, send_by


def send(url: str, subject: str, body: str) -> str:
    """Gives what went wrong, or nothing."""
    failures = [send_by(route, subject, body) for route in routes(url, None)]
    return "; ".join(failure.reason for failure in failures if failure)


class Courier(OutboxDispatcher):
    """The outbox dispatcher of a desk."""

    def __init__(self, desk: Desk, stopping: threading.Event | None = None) -> None:
        super().__init__(picked_up(desk), stopping)

    def deliver(self) -> None:
        picked_up(self._workspace)
        super().deliver()


class Inbox(InboxProcessor):
    """The inbox processor of a desk."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)

    def claim_complete_files(self) -> float | None:
        picked_up(self._workspace)
        return super().claim_complete_files()


class Nightly(NightlyJob):
    """The nightly job of a desk."""

    def __init__(self, desk: Desk, stopping: threading.Event | None = None) -> None:
        super().__init__(desk, stopping)

    def run_if_due(self) -> None:
        picked_up(self._workspace)
        super().run_if_due()


class Watcher(InboxWatcher):
    """The inbox watcher of a desk."""

    def __init__(self, desk: Desk, alarm: Callable[[str, str], None]) -> None:
        super().__init__(desk, alarm)


class Service(RunningService):
    """The running service of a desk."""

    def __init__(self, desk: Desk, solver: ChildSolver, parts: ExitStack) -> None:
        self.desk = desk
        super().__init__(desk, solver, parts)


@contextmanager
def serving(folder: Path, solver: ChildSolver, clock: Clock | None = None) -> Iterator[Service]:
    refuse_if_database_is_lost(folder)
    with Desk(folder, clock=clock, solver=solver, tolerant=True, after_commit=after_commit) as desk:
        with ExitStack() as parts:
            yield Service(desk, solver, parts)
        log.info("stopped")
