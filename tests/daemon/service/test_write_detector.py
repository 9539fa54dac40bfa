"""When a file counts as complete. The time is the test's own, and the quiet time is 3 s."""

import io
import os
import zipfile

import pytest

from daemon.service.write_detector import WriteDetector


class Tray:
    def __init__(self, path):
        self.path, self.seconds = path, 0.0
        self.arrivals = WriteDetector(path, lambda _, data: b"person" in data, lambda: self.seconds)

    def append(self, name, data):
        with (self.path / name).open("ab") as file:
            file.write(data)

    def after(self, seconds):
        self.seconds += seconds
        return self.arrivals.look(3).complete


@pytest.fixture
def tray(tmp_path):
    return Tray(tmp_path)


def workbook():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("sheet"), "person")  # undated, so that the bytes never vary
    return data.getvalue()


@pytest.mark.parametrize("data", [b'{"person": "A"}', workbook()], ids=["json", "workbook"])
def test_a_file_that_shows_its_end_is_taken_at_once(tray, data):
    tray.append("call", data)
    assert tray.after(0) == ["call"]


def test_other_text_is_given_a_moment(tray):
    tray.append("call", b"person: A\n")
    assert (tray.after(0), tray.after(0.2), tray.after(0.2)) == ([], [], ["call"])


@pytest.mark.parametrize("data", [b"", b'{"type": "ill', b"type: illness\n", workbook()[:60]])
def test_what_seems_cut_off_gets_the_whole_quiet_time(tray, data):
    tray.append("call", data)
    assert (tray.after(0), tray.after(2.9), tray.after(0.2)) == ([], [], ["call"])


@pytest.mark.parametrize("first_part", [b"person: A\n", b'{"person": "A"}'])
def test_a_file_is_not_taken_while_its_writer_has_it_open_however_long_it_pauses(tray, first_part):
    with (tray.path / "call").open("wb", buffering=0) as file:
        file.write(first_part)
        assert (tray.after(0), tray.after(3600)) == ([], [])
    assert tray.after(0) == ["call"]


def test_a_file_that_is_opened_again_is_not_taken(tray):
    tray.append("call", b"person: A\n")
    tray.after(0)
    with (tray.path / "call").open("ab"):
        assert tray.after(1) == []


def test_a_file_that_grows_line_by_line_gets_the_whole_quiet_time(tray):
    for line in (b"type: illness\n", b"person: A\n", b"to: 2027-03-09\n"):
        tray.append("call", line)
        assert (tray.after(0), tray.after(2)) == ([], [])
    assert tray.after(1.1) == ["call"]


def test_a_newer_file_does_not_overtake_one_that_is_settling_but_passes_a_doubtful_one(tray):
    for age, (name, data) in enumerate([("z", b""), ("y", b"person: A"), ("x", b"{}")]):
        tray.append(name, data)
        os.utime(tray.path / name, (age, age))
    assert (tray.after(0), tray.after(0.4)) == ([], ["y", "x"])


def test_lock_files_temporary_files_and_folders_are_left_alone(tray):
    for name in ("~$call.xlsx", ".~lock.call.ods#", "call.json.part", "call.tmp", "Thumbs.db"):
        tray.append(name, b"{}")
    (tray.path / "folder").mkdir()
    assert (tray.after(0), tray.after(60)) == ([], [])
