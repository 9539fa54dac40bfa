"""What the web application keeps from one request to the next."""

import hashlib
import os
import threading
from contextlib import suppress

from daemon.state import Snapshot, Workspace
from daemon.web.background_plan import BackgroundPlan
from daemon.web.deferred import Deferred
from daemon.web.idempotency import IdempotencyCache
from daemon.web.uploads import Uploads
from store.language import Wording, language_of


class AppState:
    """The department, and the work and the outcomes that outlast the request that began them."""

    def __init__(self, workspace: Workspace, public_url: str, stopping: threading.Event) -> None:
        self.workspace = workspace
        self.public_url = public_url.rstrip("/")
        self.outcomes = IdempotencyCache()
        self.deferred = Deferred()
        self.solving = Deferred()  # a queue of its own for what only waits for the solver
        self.checking = Deferred()  # and one for leave, which does not wait behind a plan
        self.uploads = Uploads()
        self.background_plan = BackgroundPlan(workspace, stopping)
        # Browsers share cookies between the ports of a host, where each department has its own.
        self.cookie = "rosterd-" + hashlib.sha256(os.fsencode(workspace.folder.resolve())).hexdigest()[:8]

    def snapshot(self) -> Snapshot:
        return self.workspace.snapshot()

    def for_strangers(self) -> dict[str, object]:
        """What a template needs where nobody is signed in. It must serve when the database does not."""
        words = Wording()
        with suppress(Exception):
            words = Wording(language_of(self.snapshot().department))
        return {"reader": None, **words.for_templates()}
