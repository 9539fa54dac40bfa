"""The one way to start a child process: a new interpreter, never a fork, that ends when its parent does.

The child runs this file first, so it watches its parent from before its slow imports.
"""

import os
import runpy
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from subprocess import Popen


@contextmanager
def child_process(
    module: str,
    *arguments: object,
    niceness: int = 0,
    parting: int = signal.SIGKILL,
    pass_fds: Sequence[int] = (),
    **options: Any,
) -> Iterator["Popen[Any]"]:
    """Runs `python -m module` until the block ends. `options` are Popen's.

    If the parent dies, `kill -9` included, the child gets the signal `parting`. It is in a process group of its own,
    because Ctrl-C is for the parent, which may first finish what it has in hand.
    """
    import subprocess

    theirs, lifeline = os.pipe()
    words = [sys.executable, "-P", __file__, theirs, niceness, int(parting), module, *arguments]
    options = dict.fromkeys(("stdin", "stdout"), subprocess.DEVNULL) | options
    with os.fdopen(lifeline, "wb"):
        with os.fdopen(theirs, "rb"):
            child = subprocess.Popen(list(map(str, words)), pass_fds=[theirs, *pass_fds], process_group=0, **options)
        with child:
            try:
                yield child
            finally:
                child.kill()


def _end_with_parent(lifeline: int, parting: int) -> None:
    os.read(lifeline, 1)  # nothing is ever written, so it returns when the parent's end closes
    os.kill(os.getpid(), parting)


if __name__ == "__main__":
    _lifeline, _niceness, _parting = map(int, sys.argv[1:4])
    with suppress(OSError):  # a unit may forbid the call
        os.nice(_niceness)
    threading.Thread(target=_end_with_parent, args=(_lifeline, _parting), daemon=True).start()
    del sys.argv[:4]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
