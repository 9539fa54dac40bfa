from planner.domain import Request
from store.config import wish_files
from store.config.inputs import load, snapshot
from store.reading.grids import Wishes
from store.reading.inbox_files import read_inbox_file
from tests.store.reading.samples import TODAY, files, march, ward

BOTH_AWAY = "date,P1,P2\n2027-03-01,4,4\n2027-03-02,4,4"
P1_AWAY, P2_AWAY = Request("P1", "away"), Request("P2", "away")


def test_a_later_name_replaces_its_people_s_wishes_for_its_days_and_says_so():
    inputs = ward(requests__v10_csv="date,P1\n2027-03-02,", requests__v9_csv=BOTH_AWAY)
    assert inputs.department.requests == {march(1): (P1_AWAY, P2_AWAY), march(2): (P2_AWAY,)}
    assert "requests/v10.csv replaces wishes" in inputs.warnings[0]


def test_the_grid_that_was_sent_last_wins(tmp_path):
    (tmp_path / "requests").mkdir()
    for name, data in files(requests__z_csv=BOTH_AWAY).items():
        (tmp_path / name).write_bytes(data)
    for cell in ("3", "Day|Night", "3", "Day|Night"):
        wishes = read_inbox_file("a.csv", f"date,P1\n2027-03-02,{cell}".encode(), ward(), TODAY)
        foreseen = wish_files.added(snapshot(tmp_path), wishes)
        wish_files.save(tmp_path, wishes)
        assert snapshot(tmp_path) == foreseen
        assert load(foreseen).department.requests[march(2)] == (P2_AWAY, *wishes.requests[march(2)])


def test_saving_again_after_a_crash_adds_nothing(tmp_path):
    wishes = Wishes(("P1",), (march(1),), {})
    assert wish_files.save(tmp_path, wishes) == wish_files.save(tmp_path, wishes)
    assert len(list((tmp_path / "requests").iterdir())) == 1


def test_a_saved_grid_keeps_its_meaning_under_other_codes():
    wishes = Wishes(("P1", "P2"), (march(1),), {march(1): (Request("P1", "avoid"),)}, frozenset({("P2", march(1))}))
    saved = wish_files.added(files("requests: {codes: {3: want, 4: away}}", requests__a_csv=BOTH_AWAY), wishes)
    assert load(saved).department.requests[march(1)] == (P2_AWAY, Request("P1", "avoid"))


def test_the_same_grid_is_read_afresh_when_the_people_change():
    grid = "date,Ann\n2027-03-01,4"
    for person in ("P1", "P2"):
        inputs = ward(people_csv=f"id,name\n{person},Ann", requests__a_csv=grid)
        assert inputs.department.requests == {march(1): (Request(person, "away"),)}


def test_someone_may_be_removed_after_sending_wishes_in():
    saved = wish_files.added(files(), read_inbox_file("a.csv", BOTH_AWAY.encode(), ward(), TODAY))
    assert load(saved | {"people.csv": b"id,name\nP2,Tom"}).department.requests[march(1)] == (P2_AWAY,)
    assert not load(saved | {"people.csv": b"id,name\nP3,Eva"}).department.requests


def test_a_grid_of_names_with_no_days_yet_holds_no_wishes():
    assert not ward(requests__a_csv="date,P1,P2").department.requests
