"""The locks, and the tables in out/."""

import pytest

from daemon.desk import substitutes
from planner.refusal import Refusal
from store import out_folder
from store.locks import is_running, run_lock
from tests.ward import day


def test_a_second_run_is_refused_until_the_first_ends(tmp_path):
    assert not is_running(tmp_path)
    with run_lock(tmp_path):
        assert is_running(tmp_path)
        with pytest.raises(Refusal, match="already running"), run_lock(tmp_path):
            pass
    assert not is_running(tmp_path)


def test_a_write_that_fails_leaves_the_old_file_whole(tmp_path):
    def chunks():
        yield b"half"
        raise OSError("no room")

    out_folder.replace(tmp_path / "roster.csv", [b"whole"])
    with pytest.raises(OSError, match="no room"):
        out_folder.replace(tmp_path / "roster.csv", chunks())
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"whole"]


def test_an_id_that_looks_like_a_formula_stays_text(new_ward):
    ward = new_ward(tables={"people.csv": "id,name\nA,Ada\nB,Ben\n=1+1,Sum\n"}).publish("AB" * 7)
    assert ward.substitutes(6) == "'=1+1"
    assert substitutes.lists(ward.desk)[5].people == ("=1+1",)
    ward.tell("absence", "B", first=day(6))
    assert ward.holder(6) == "'=1+1"
