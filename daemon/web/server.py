"""Running the page in a thread of the service."""

import gc
import logging
import socket
import sys
import threading
from functools import cache
from typing import TYPE_CHECKING, Self

import structlog

from daemon.desk import Desk
from planner.refusal import Fault, Refusal

if TYPE_CHECKING:
    import uvicorn

log = structlog.get_logger()
GRACE_SECONDS = 5


def serve(desk: Desk, *, host: str = "127.0.0.1", port: int, public_url: str = "") -> "WebServer":
    """Listen, and return at once; requests that come while the page is still loading wait for it.

    Port 0 takes any free one. `public_url` is the address that people use, if there is a proxy in front.
    Raises Refusal if the address cannot be had.
    """
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, OverflowError, TypeError) as error:
        cause = getattr(error, "strerror", None) or error
        message = f"The page cannot listen on {host}, port {port}: {cause}. Set another address in rosterd.yaml."
        raise Refusal(Fault("", message)) from None
    # Headers and body are written separately, and would otherwise wait 40 ms for each other.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return WebServer(desk, listener, public_url)


@cache
def _keep_pages_quick() -> None:
    """Once, for the whole process."""
    gc.freeze()  # a collection that searched the libraries just loaded would hold up a page
    sys.setswitchinterval(0.0005)  # after each of its queries, a page waits this long for any thread that computes


class WebServer:
    def __init__(self, desk: Desk, listener: socket.socket, public_url: str) -> None:
        host, port = listener.getsockname()[:2]
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        self.url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        self._stopping = threading.Event()
        self._server: uvicorn.Server | None = None
        self._thread = threading.Thread(target=self._run, args=(desk, listener, public_url), name="web", daemon=True)
        self._thread.start()

    def _run(self, desk: Desk, listener: socket.socket, public_url: str) -> None:
        try:
            with listener:
                self._serve(desk, listener, public_url)
        except Exception:
            log.exception("web page stopped")

    def _serve(self, desk: Desk, listener: socket.socket, public_url: str) -> None:
        import uvicorn

        from daemon.web.app import build
        from daemon.web.site import Site

        site = Site(desk, public_url, self._stopping)
        # There is no access log, since sign-in links and calendar feeds carry secrets in their addresses.
        config = uvicorn.Config(
            build(site),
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
        site.plan_run.wait(GRACE_SECONDS)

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
