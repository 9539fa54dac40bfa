"""What outlasts a request."""

import hashlib
import os
import threading

from daemon.desk import Desk
from daemon.web.deferred import Deferred
from daemon.web.outcomes import Outcomes
from daemon.web.plan_run import PlanRun


class Site:
    def __init__(self, desk: Desk, public_url: str, stopping: threading.Event) -> None:
        self.desk = desk
        self.public_url = public_url.rstrip("/")
        self.outcomes = Outcomes()
        self.deferred = Deferred()
        self.solving = Deferred()  # a queue of its own for what only waits for the solver
        self.plan_run = PlanRun(desk, stopping)
        # Browsers share cookies between the ports of a host, where each department has its own.
        self.cookie = "rosterd-" + hashlib.sha256(os.fsencode(desk.folder.resolve())).hexdigest()[:8]
