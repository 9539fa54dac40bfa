"""Running the page, and the API with it, in a thread of the service."""

import gc
import logging
import socket
import sys
import threading
from functools import cache
from typing import TYPE_CHECKING, Self

import structlog

from daemon.api.limits import USUAL_LIMITS, Limits
from daemon.state import Workspace
from daemon.web.app_state import AppState
from planner.domain import Fault, Refusal

if TYPE_CHECKING:
    import uvicorn

log = structlog.get_logger()
GRACE_SECONDS = 5


def listen(
    workspace: Workspace, *, host: str = "127.0.0.1", port: int, public_url: str = "", api_limits: Limits = USUAL_LIMITS
) -> "PageServer":
    """Listen, and return at once; requests that come while the page is still loading wait for it.

    Port 0 takes any free one. `public_url` is the address that people use, if there is a proxy in front.
    """
    return PageServer(workspace, listening(host, port), public_url, api_limits)


def listening(host: str, port: int) -> socket.socket:
    """Refuses an address that cannot be had."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, OverflowError, TypeError) as error:
        cause = getattr(error, "strerror", None) or error
        message = f"The page cannot listen on {host}, port {port}: {cause}. Set another address in rosterd.yaml."
        raise Refusal(Fault("", message)) from None
    # Headers and body are written separately, and would otherwise wait 40 ms for each other.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


@cache
def _keep_pages_quick() -> None:
    """Once, for the whole process."""
    gc.freeze()  # a collection that searched the libraries just loaded would hold up a page
    sys.setswitchinterval(0.0005)  # after each of its queries, a page waits this long for any thread that computes


class PageServer:
    """The thread that serves the page, from its making until it is stopped."""

    def __init__(
        self, workspace: Workspace, listener: socket.socket, public_url: str, api_limits: Limits = USUAL_LIMITS
    ) -> None:
        host, port = listener.getsockname()[:2]
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        self.url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        self._stopping, self._api_limits = threading.Event(), api_limits
        self._server: uvicorn.Server | None = None
        self._thread = threading.Thread(
            target=self._run, args=(workspace, listener, public_url), name="web", daemon=True
        )
        self._thread.start()

    def _run(self, workspace: Workspace, listener: socket.socket, public_url: str) -> None:
        try:
            with listener:
                self._serve(workspace, listener, public_url)
        except Exception:
            log.exception("web page stopped")

    def _serve(self, workspace: Workspace, listener: socket.socket, public_url: str) -> None:
        import uvicorn

        from daemon.web.app import create_app

        state = self._app_state(workspace, public_url)
        # There is no access log, since sign-in links and calendar feeds carry secrets in their addresses.
        config = uvicorn.Config(
            create_app(state, self._api_limits),
            log_config=None,
            log_level=logging.ERROR,
            access_log=False,
            server_header=False,
            ws="none",
            timeout_graceful_shutdown=GRACE_SECONDS,
        )
        self._server = uvicorn.Server(config)
        _keep_pages_quick()
        if not self._stopping.is_set():
            self._server.run([listener])
        state.background_plan.wait(GRACE_SECONDS)

    def _app_state(self, workspace: Workspace, public_url: str) -> AppState:
        return AppState(workspace, public_url, self._stopping)

    def stop(self) -> None:
        """Let the requests in hand finish, and free the port."""
        self._stopping.set()
        if self._server:
            self._server.should_exit = True
        self._thread.join(2 * GRACE_SECONDS)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
