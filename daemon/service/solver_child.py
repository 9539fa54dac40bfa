"""The process in which jobs are solved: `python -m daemon.service.solver_child SOCKET NICENESS`.

It is sent (job, memory in MB) or STOP, and answers each job with any number of ("progress", ...) and then one of
("result", ...), ("refused", faults) and ("failed", text).
"""

import gc
import importlib
import os
import queue
import resource
import signal
import sys
import threading
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NoReturn

STOP = "stop"
_GROWTH = 1.2  # of the memory in use, at which even the warm terms are searched for garbage
_WARM = ("planner.search.cpsat.solver", "replanner.repair", "daemon.solving.jobs")  # all that a repair may need to load


def main(line: Connection, niceness: int) -> NoReturn:
    os.nice(niceness)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # sent to all of a unit's processes, it would spoil the last repair
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("500")  # short of memory, the kernel takes this one first
    jobs, stop = queue.SimpleQueue[Any](), threading.Event()
    threading.Thread(target=_listen, args=(line, jobs, stop), daemon=True).start()
    for module in _WARM:
        importlib.import_module(module)
    from daemon.solving.pickling import pickled

    # A large repair makes many small objects, so collecting is left mostly until its answer has gone.
    gc.freeze()
    gc.set_threshold(50_000)
    with suppress(OSError):
        line.send(("result", None))
        in_use = sys.getallocatedblocks()
        while True:
            job, memory_mb = jobs.get()
            line.send_bytes(pickled(_answer(job, memory_mb, line, stop)))
            del job
            gc.collect(1)
            if sys.getallocatedblocks() > _GROWTH * in_use:
                gc.collect()
                in_use = sys.getallocatedblocks()
    os._exit(0)


def _listen(line: Connection, jobs: queue.SimpleQueue[Any], stop: threading.Event) -> None:
    """The line closes however the parent ends, `kill -9` included, and this process ends with it."""
    try:
        while True:
            if (message := line.recv()) == STOP:
                stop.set()
            else:
                stop.clear()
                jobs.put(message)
    finally:
        os._exit(0)


def _answer(job: Any, memory_mb: int, line: Connection, stop: threading.Event) -> tuple[str, Any]:
    from daemon.solving.jobs import PlanJob
    from planner.domain import Refusal

    sending = threading.Lock()

    def report(progress: object) -> None:
        with sending:
            line.send(("progress", progress))

    _, most = resource.getrlimit(resource.RLIMIT_DATA)
    limit = memory_mb << 20
    resource.setrlimit(resource.RLIMIT_DATA, (limit if most == resource.RLIM_INFINITY else min(limit, most), most))
    try:
        return "result", job.run(report, stop) if isinstance(job, PlanJob) else job.run()
    except Refusal as refusal:
        return "refused", refusal.faults
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return "failed", f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}"


if __name__ == "__main__":
    main(Connection(int(sys.argv[1])), int(sys.argv[2]))
