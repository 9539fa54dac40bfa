"""Repeated jobs go by elapsed time."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from benchmarks.service import rig
from daemon.service.intervals import IntervalJobs

FAKETIME = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"), None)
PUT_BACK = """
import os, threading, time
from daemon.service.intervals import IntervalJobs

runs, before = threading.Semaphore(0), time.time()
IntervalJobs(threading.Event()).every(0.01, runs.release, first_seconds=0)
runs.acquire()
os.environ["FAKETIME"] = "-1h"
for _ in range(20):
    runs.acquire()
print(round((time.time() - before) / 3600))
"""


@pytest.mark.skipif(not FAKETIME, reason="libfaketime is not installed")
def test_jobs_go_on_when_the_machines_clock_is_put_back_an_hour():
    faked = {"LD_PRELOAD": str(FAKETIME), "FAKETIME": "+0", "FAKETIME_NO_CACHE": "1", "DONT_FAKE_MONOTONIC": "1"}
    ran = subprocess.run([sys.executable, "-c", PUT_BACK], env=os.environ | faked, capture_output=True, timeout=120)
    assert ran.stdout == b"-1\n"


def test_a_job_that_fails_or_hangs_holds_up_neither_itself_nor_another():
    tries, jobs = [], IntervalJobs(stopping := threading.Event())

    def fails():
        tries.append(1)
        raise OSError

    jobs.every(0.01, stopping.wait, first_seconds=0)
    jobs.every(0.01, fails, first_seconds=0)
    assert rig.wait_for(lambda: len(tries) > 3)
    stopping.set()
    jobs.join()
