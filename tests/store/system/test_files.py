import os

import pytest

from store.system import atomic_file, sweep_leftovers, write_atomically


def test_a_write_that_fails_leaves_the_old_file_whole(tmp_path):
    def chunks():
        yield b"half"
        raise OSError("no room")

    write_atomically(tmp_path / "roster.csv", [b"whole"])
    with pytest.raises(OSError, match="no room"):
        write_atomically(tmp_path / "roster.csv", chunks())
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"whole"]


def test_all_is_on_the_disk_before_it_takes_the_name(tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda file: synced.append((os.fstat(file).st_size, (tmp_path / "a").exists())))
    write_atomically(tmp_path / "a", [b"whole"])
    assert synced == [(5, False)]


def test_an_ordinary_file_follows_the_umask_and_a_private_one_is_never_open_to_others(tmp_path):
    (tmp_path / "plain").touch()
    write_atomically(tmp_path / "ordinary", [b"a"])
    assert (tmp_path / "ordinary").stat().st_mode == (tmp_path / "plain").stat().st_mode
    with atomic_file(tmp_path / "private", private=True) as file:
        assert os.fstat(file.fileno()).st_mode & 0o777 == 0o600
    assert (tmp_path / "private").stat().st_mode & 0o777 == 0o600


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give files away")
def test_root_writes_a_private_file_in_the_name_of_the_folder_s_owner(tmp_path):
    os.chown(tmp_path, 1234, 5678)
    write_atomically(tmp_path / "a", [b"a"], private=True)
    assert ((tmp_path / "a").stat().st_uid, (tmp_path / "a").stat().st_gid) == (1234, 5678)


@pytest.mark.parametrize("name", ["roster.csv", "sick [1]*.txt", "a" + "é" * 127], ids=["plain", "pattern", "longest"])
def test_what_a_kill_left_is_swept_and_nothing_else(tmp_path, name):
    (tmp_path / ".other.csv.1-1.tmp").touch()
    with atomic_file(tmp_path / name) as file:
        pass
    (tmp_path / file.name).touch()
    sweep_leftovers(tmp_path / name)
    assert {path.name for path in tmp_path.iterdir()} == {name, ".other.csv.1-1.tmp"}
