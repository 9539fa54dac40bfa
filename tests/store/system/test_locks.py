import fcntl
import itertools
from types import SimpleNamespace

import pytest

from planner.domain import Refusal
from store.system import is_running, run_lock


def test_a_second_run_is_refused_until_the_first_ends(tmp_path):
    assert not is_running(tmp_path)
    with run_lock(tmp_path):
        assert is_running(tmp_path)
        with pytest.raises(Refusal, match="already running"), run_lock(tmp_path):
            pass
    assert not is_running(tmp_path)


def test_a_start_waits_for_someone_who_is_slow_in_asking_whether_it_runs(tmp_path, monkeypatch):
    with (tmp_path / ".run.lock").open("w") as asking:
        fcntl.flock(asking, fcntl.LOCK_SH)
        pauses = itertools.count()
        monkeypatch.setattr(
            "store.system.locks.time", SimpleNamespace(sleep=lambda _: next(pauses) < 50 or asking.close())
        )
        with run_lock(tmp_path):
            assert asking.closed
