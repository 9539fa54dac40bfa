"""Waits for a long search: shows its progress on a terminal, and lets a signal end it with the best so far."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from daemon.cli.screen import Screen, figure, is_watched

if TYPE_CHECKING:
    from planner.domain import Progress

Result = TypeVar("Result")
Report = Callable[["Progress"], None]


@contextmanager
def stop_on_signal() -> Iterator[threading.Event]:
    stop = threading.Event()
    earlier = {number: signal.signal(number, lambda *_: stop.set()) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def watch(search: Callable[[Report | None], Result], seconds: float, *, quiet: bool) -> Result:
    """The search gets a thread of its own, since signals reach only a main thread that is not inside the solver."""
    with ThreadPoolExecutor(1) as pool:
        if quiet or not is_watched():
            return pool.submit(search, None).result()
        from rich import progress as bars

        columns = bars.SpinnerColumn(), bars.BarColumn(20), bars.TextColumn("{task.description}", markup=False)
        with bars.Progress(*columns, console=Screen(errors=True), transient=True, refresh_per_second=4) as display:
            task = display.add_task("Planning", total=seconds)
            future = pool.submit(search, lambda progress: display.update(task, description=_state(progress)))
            while not wait([future], 0.25).done:
                display.update(task, completed=min(display.tasks[0].elapsed or 0, seconds * 0.99))
            return future.result()


def _state(progress: "Progress") -> str:
    if progress.cost is None:
        return progress.step
    broken = f", {figure(progress.broken)} open or broken" if progress.broken else ""
    bound = "" if progress.bound is None else f" (at best {figure(progress.bound)})"
    return f"cost {figure(progress.cost)}{bound}{broken}; Ctrl-C keeps it"
