"""A plan that the scheduler starts from the page, and that runs on after the request."""

import threading
from datetime import date

import structlog

from daemon.state import Workspace
from daemon.usecases import planning
from planner.domain import Message, Progress, Refusal, joined, refused

log = structlog.get_logger()


class BackgroundPlan:
    """Runs one plan at a time, and keeps its progress for the page."""

    def __init__(self, workspace: Workspace, stopping: threading.Event) -> None:
        self._workspace, self._stopping = workspace, stopping
        self._busy = threading.Lock()
        self.progress: Progress | None = None
        self.failure: str = ""  # of the last run

    @property
    def running(self) -> bool:
        return self._busy.locked()

    def start(self, day: date, author: str, *, close: bool = False) -> None:
        if not self._busy.acquire(blocking=False):
            raise refused("", "plan.busy", "A plan is being made already. Wait for it to finish.")
        self.progress, self.failure = None, ""
        request = planning.PlanRequest(day, author=author, close=close)
        threading.Thread(target=self._run, args=(request,), name="web-plan", daemon=True).start()

    def wait(self, seconds: float) -> None:
        """For a plan that has been told to stop, so that it stores its draft before the workspace is closed."""
        if self._busy.acquire(timeout=seconds):
            self._busy.release()

    def _run(self, request: planning.PlanRequest) -> None:
        try:
            planning.plan(self._workspace, request, self._note, self._stopping)
        except Refusal as refusal:
            self.failure = joined((fault.message for fault in refusal.faults), " ")
        except Exception:
            log.exception("plan from the web page failed")
            self.failure = Message(
                "plan.fault", "It was cut short by a fault, which is in the service's log. Try again."
            )
        finally:
            self._busy.release()

    def _note(self, progress: Progress) -> None:
        self.progress = progress
