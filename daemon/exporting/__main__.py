"""The refresher's child: `python -m daemon.exporting FOLDER NOW` makes the exports once, and prints what failed."""

import sys
from datetime import datetime
from pathlib import Path

from daemon.clock import Clock
from daemon.exporting.upkeep import refresh
from daemon.state import Workspace


def main(folder: str, now: str) -> int:
    try:
        with Workspace(Path(folder), clock=Clock(datetime.fromisoformat(now))) as workspace:
            problems = refresh(workspace)
    except Exception as error:
        problems = (f"{type(error).__name__}: {error}",)
    print(" ".join(problems)[:2000])  # little enough never to fill the pipe
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
