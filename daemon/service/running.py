"""Starting the parts of the service, and stopping them in the right order."""

import gc
import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import structlog

from daemon.exporting.refresher import ExportRefresher
from daemon.service.intervals import IntervalJobs
from daemon.service.nightly import NightlyJob
from daemon.service.outbox import OutboxDispatcher
from daemon.service.solvers import ChildSolver
from daemon.service.warming import Warmer
from daemon.service.watching import InboxWatcher
from daemon.state import Workspace
from daemon.usecases.alerts import raise_reminders
from daemon.usecases.alerts.notice_checks import warn_at_start
from daemon.web.server import listen
from planner.domain import Refusal

log = structlog.get_logger()
STUCK_SECONDS = 900
STOP_SECONDS = 30
_PERIODS_WARM_AT_START = 2


@contextmanager
def started(workspace: Workspace, solver: ChildSolver) -> Iterator["RunningService"]:
    """The caller holds the folder's run lock."""
    with ExitStack() as parts:
        yield RunningService(workspace, solver, parts)
    log.info("stopped")


class RunningService:
    """The threads and processes of the service. They run from its making until `parts` is closed."""

    def __init__(self, workspace: Workspace, solver: ChildSolver, parts: ExitStack) -> None:
        self.workspace, self._solver = workspace, solver
        self._stopping = threading.Event()
        self._dispatcher, self.nightly = (
            OutboxDispatcher(workspace, self._stopping),
            NightlyJob(workspace, self._stopping),
        )
        self._warmer = Warmer(workspace, solver.prepare)
        self._watcher = InboxWatcher(workspace, self._dispatcher.alarm, self._warmer.step)
        self._jobs = IntervalJobs(self._stopping)
        self._make_good()
        self._web = self._start_page(parts)
        self._dispatcher.page_address = self._web or ""
        self._check_notices()
        self._tend_solver()
        solver.keep_warm()
        for _ in range(_PERIODS_WARM_AT_START):
            self._warmer.step()
        gc.freeze()  # what has been loaded so far stays, and need not be searched in the middle of a repair
        gc.set_threshold(50_000)  # a large roster makes that many objects in a moment, and nearly none is garbage
        parts.enter_context(ExportRefresher(workspace))
        self._watcher.start()
        self._start_jobs()
        parts.callback(self._stop)

    def description(self) -> dict[str, object]:
        inputs = self.workspace.snapshot().inputs
        return {
            "department": inputs.department.policy.name,
            "inbox": self.workspace.folder.absolute() / "inbox",
            "web": self._web,
            "version": self.workspace.snapshot().version,
            "pid": os.getpid(),
        }

    def trouble(self) -> str:
        """Why only a restart can help, or nothing."""
        return "the inbox has stopped moving" if self._watcher.stuck_seconds() > STUCK_SECONDS else ""

    def _make_good(self) -> None:
        """A kill may have come between a commit and what follows from it, and the clock may have jumped since."""
        try:
            self.nightly.clock_watch.look()
            self.workspace.catch_up()
        except Exception:
            log.exception("out_not_refreshed")  # the watcher goes on trying

    def _check_notices(self) -> None:
        try:
            for fault in warn_at_start(self.workspace):
                log.warning("notices_doubtful", cause=fault)
        except Exception:  # a full disk, say, which is no reason not to start
            log.exception("notices_unchecked")

    def _start_page(self, parts: ExitStack) -> str | None:
        web = self.workspace.snapshot().inputs.service.web
        try:
            if web.enabled:
                return parts.enter_context(listen(self.workspace, host=web.host, port=web.port, public_url=web.url)).url
        except Refusal as refusal:
            log.warning("web_unavailable", cause=str(refusal))
        return None

    def _start_jobs(self) -> None:
        """The nightly job asks our own clock, which, unlike a cron trigger, follows a rehearsal and an edit."""
        every = self._jobs.every
        every(1, self.nightly.clock_watch.look, first_seconds=1, name="clock")
        every(1, self._dispatcher.deliver, first_seconds=0)
        every(1, self._tend_solver, first_seconds=1)
        every(2, self.nightly.run_if_due, first_seconds=1)  # files that waited for the start come first
        every(300, lambda: raise_reminders(self.workspace), first_seconds=5, name="reminders")

    def _tend_solver(self) -> None:
        if self._solver.is_cold():
            self._solver.keep_warm()
        self._solver.memory_mb = self.workspace.snapshot().inputs.service.solver_memory_mb

    def _stop(self) -> None:
        self._stopping.set()
        self._solver.abandon_plans()
        self._watcher.stop(STOP_SECONDS)
        self._jobs.join()
