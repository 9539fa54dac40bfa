"""What the web application keeps from one request to the next."""

import hashlib
import os
import threading

from daemon.state import Snapshot, Workspace
from daemon.web.background_plan import BackgroundPlan
from daemon.web.deferred import Deferred
from daemon.web.idempotency import IdempotencyCache


class AppState:
    """The department, and the work and the outcomes that outlast the request that began them."""

    def __init__(self, workspace: Workspace, public_url: str, stopping: threading.Event) -> None:
        self.workspace = workspace
        self.public_url = public_url.rstrip("/")
        self.outcomes = IdempotencyCache()
        self.deferred = Deferred()
        self.solving = Deferred()  # a queue of its own for what only waits for the solver
        self.background_plan = BackgroundPlan(workspace, stopping)
        # Browsers share cookies between the ports of a host, where each department has its own.
        self.cookie = "rosterd-" + hashlib.sha256(os.fsencode(workspace.folder.resolve())).hexdigest()[:8]

    def snapshot(self) -> Snapshot:
        return self.workspace.snapshot()
