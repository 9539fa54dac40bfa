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
