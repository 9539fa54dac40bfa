"""The `rosterd` command. Commands import what they need when they run, so that none waits for another's libraries."""

import gc
import io
import signal
import sys
import time
from typing import NoReturn


def main() -> NoReturn:
    started = time.monotonic() - time.process_time()  # the interpreter's own start-up counts against a time limit
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # tidy up as after Ctrl-C
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a name that the terminal cannot show is no reason to fail
    try:
        from daemon.cli.app import run

        status = run(sys.argv[1:], started)
    except KeyboardInterrupt:
        print("rosterd failed: interrupted", file=sys.stderr)
        status = 3
    gc.freeze()  # collecting a large roster object by object would only delay the exit
    sys.exit(status)
