import time

from daemon.exporting.refresher import ExportRefresher
from daemon.exporting.upkeep import is_fresh, refresh


def text(ward, name):
    return (ward.folder / "out" / name).read_text()


def wait_until_fresh(ward):
    deadline = time.monotonic() + 120
    while not is_fresh(ward.snapshot()):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_nothing_is_exported_before_anything_is_published(new_ward):
    ward = new_ward()
    assert refresh(ward.workspace, force=True) == ()
    assert not list(ward.folder.glob("out/*"))


def test_a_change_rewrites_only_the_calendars_that_it_touches(ward):
    def files():
        return {path.name: path.stat().st_ino for path in (ward.folder / "out" / "calendars").iterdir()}

    refresh(ward.workspace)
    before = files()
    ward.tell("absence", "A", first=5)
    refresh(ward.workspace)
    assert {name for name, _ in files().items() - before.items()} == {"A.ics", "C.ics"}


def test_periods_that_are_long_over_are_left_out(ward):
    ward.publish("CDABCDABCDABCD", 15).at("2027-03-25T06:00")
    refresh(ward.workspace)
    assert "15 March to 28 March 2027" in text(ward, "roster.html")
    assert text(ward, "roster.ics").count("BEGIN:VEVENT") == 14


def test_the_last_period_stays_when_all_are_over(ward):
    refresh(ward.at("2029-01-01T06:00").workspace)
    assert "1 March to 14 March 2027" in text(ward, "roster.html")


def test_a_file_that_cannot_be_replaced_holds_up_no_other_and_is_tried_again(ward):
    blocked = ward.folder / "out" / "roster.html"
    blocked.mkdir()
    (warning,) = refresh(ward.workspace)
    assert "roster.html could not be replaced" in warning
    assert (ward.folder / "out" / "roster.xlsx").exists()
    blocked.rmdir()
    assert refresh(ward.workspace) == ()
    assert "Ada Example" in text(ward, "roster.html")


def test_the_refresher_follows_changes_and_rolls_the_call_sheet_over(ward):
    refresh(ward.workspace)
    with ExportRefresher(ward.workspace, quiet_seconds=0.05):
        ward.at("2027-03-02T00:01").tell("absence", "A", first=5)
        wait_until_fresh(ward)
    assert "2 March to 8 March 2027" in text(ward, "call-sheet.html")
    assert "STATUS:CANCELLED" in text(ward, "calendars/A.ics")


def test_a_new_day_or_a_deleted_file_makes_the_exports_stale(ward):
    refresh(ward.workspace)
    assert is_fresh(ward.snapshot())
    assert not is_fresh(ward.at("2027-03-02T00:01").snapshot())
    (ward.at("2027-03-01T07:00").folder / "out" / "roster.xlsx").unlink()
    assert not is_fresh(ward.snapshot())
