"""Runs the command line inside the test's own process, which saves a second of imports each time."""

import io
import json
import time
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass

from daemon.cli.app import run


@dataclass(frozen=True)
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def rosterd(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = run([str(argument) for argument in arguments], time.monotonic())
    return Ran(int(status), out.getvalue(), err.getvalue())
