"""The refresher's child: `python -m daemon.exporting FOLDER NOW` makes the exports once, and prints what failed."""

import os
import sys
import threading
from datetime import datetime
from pathlib import Path

from daemon.backups import after_commit
from daemon.clock import Clock
from daemon.desk import Desk
from daemon.exporting.out import refresh


def _end_with_the_service() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns when the service's end of the pipe closes, even after kill -9
    os._exit(1)


def main(folder: str, now: str) -> int:
    threading.Thread(target=_end_with_the_service, daemon=True).start()
    clock = Clock(datetime.fromisoformat(now))
    try:
        with Desk(Path(folder), clock=clock, tolerant=True, after_commit=after_commit) as desk:
            problems = refresh(desk)
    except Exception as error:
        problems = (f"{type(error).__name__}: {error}",)
    print(" ".join(problems)[:2000])  # little enough never to fill the pipe
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
