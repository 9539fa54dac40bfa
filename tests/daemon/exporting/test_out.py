import time

from daemon.exporting import Refresher, refresh
from daemon.exporting.out import is_fresh


def text(ward, name):
    return (ward.folder / "out" / name).read_text()


def wait_until_fresh(ward):
    deadline = time.monotonic() + 120
    while not is_fresh(ward.desk):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_nothing_is_exported_before_anything_is_published(new_ward):
    ward = new_ward()
    assert refresh(ward.desk, force=True) == ()
    assert not list(ward.folder.glob("out/*"))


def test_a_change_rewrites_only_the_calendars_that_it_touches(ward):
    def files():
        return {path.name: path.stat().st_ino for path in (ward.folder / "out" / "calendars").iterdir()}

    refresh(ward.desk)
    before = files()
    ward.tell("absence", "A", first=5)
    refresh(ward.desk)
    assert {name for name, _ in files().items() - before.items()} == {"A.ics", "C.ics"}


def test_periods_that_are_long_over_are_left_out(ward):
    ward.publish("CDABCDABCDABCD", 15).at("2027-03-25T06:00")
    refresh(ward.desk)
    assert "15 March to 28 March 2027" in text(ward, "roster.html")
    assert text(ward, "roster.ics").count("BEGIN:VEVENT") == 14


def test_the_last_period_stays_when_all_are_over(ward):
    refresh(ward.at("2029-01-01T06:00").desk)
    assert "1 March to 14 March 2027" in text(ward, "roster.html")


def test_a_file_that_cannot_be_replaced_holds_up_no_other_and_is_tried_again(ward):
    blocked = ward.folder / "out" / "roster.html"
    blocked.mkdir()
    (warning,) = refresh(ward.desk)
    assert "roster.html could not be replaced" in warning
    assert (ward.folder / "out" / "roster.xlsx").exists()
    blocked.rmdir()
    assert refresh(ward.desk) == ()
    assert "Ada Example" in text(ward, "roster.html")


def test_the_refresher_follows_changes_and_rolls_the_call_sheet_over(ward):
    refresh(ward.desk)
    with Refresher(ward.desk, quiet_seconds=0.05):
        ward.at("2027-03-02T00:01").tell("absence", "A", first=5)
        wait_until_fresh(ward)
    assert "2 March to 8 March 2027" in text(ward, "call-sheet.html")
    assert "STATUS:CANCELLED" in text(ward, "calendars/A.ics")


def test_a_new_day_or_a_deleted_file_makes_the_exports_stale(ward):
    refresh(ward.desk)
    assert is_fresh(ward.desk)
    assert not is_fresh(ward.at("2027-03-02T00:01").desk)
    (ward.at("2027-03-01T07:00").folder / "out" / "roster.xlsx").unlink()
    assert not is_fresh(ward.desk)
