"""The main thread. It only listens for signals and answers to systemd, so no solve can delay either."""

import os
import queue
import signal
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import structlog

log = structlog.get_logger()


@contextmanager
def stop_requests() -> Iterator[queue.SimpleQueue[int]]:
    requests = queue.SimpleQueue[int]()  # unlike an Event, it is safe in a signal handler
    numbers = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
    wanted = [n for n in numbers if n != signal.SIGHUP or signal.getsignal(n) != signal.SIG_IGN]  # as under nohup
    before = {number: signal.signal(number, lambda received, _: requests.put(received)) for number in wanted}
    try:
        yield requests
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def supervise(requests: queue.SimpleQueue[int], trouble: Callable[[], str], **description: object) -> int:
    """Announce the service, and vouch for it until a stop is requested or it is in `trouble`. Gives the exit status."""
    notify("READY=1")
    log.info("ready", **description)
    watchdog_seconds = int(os.environ.get("WATCHDOG_USEC") or 0) / 1e6
    while not (found := trouble()):
        if watchdog_seconds:
            notify("WATCHDOG=1")
        try:
            log.info("stopping", signal=signal.Signals(requests.get(timeout=min(watchdog_seconds / 3 or 5, 5))).name)
            break
        except queue.Empty:
            continue
    else:
        log.error("failed", cause=found)
    notify("STOPPING=1")
    return 3 if found else 0


def notify(state: str) -> None:
    """The sd_notify protocol: one datagram to the socket that systemd names, if it names one."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        try:
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as line:
                line.settimeout(1)
                line.sendto(state.encode(), "\0" + address[1:] if address.startswith("@") else address)
        except OSError as error:
            log.warning("systemd_unreachable", exc_info=error)
