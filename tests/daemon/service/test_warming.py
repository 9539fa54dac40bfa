"""The work that is done ahead of a sick call."""

from daemon.service.warming import Warmer
from planner.domain import Period
from tests.ward import day


def spans_warmed(warmer, prepared):
    prepared.clear()
    assert not all(warmer.step() for _ in range(100))
    return [situation.span for situation in prepared]


def days(first, last):
    return Period(day(first), day(last))


def test_the_next_periods_come_first_and_each_is_warmed_once(new_ward):
    ward, prepared = new_ward(now="2027-03-16T06:00").publish("ABCD" * 14), []
    warmer = Warmer(ward.workspace, prepared.append)
    assert spans_warmed(warmer, prepared) == [days(15, 28), days(29, 42), days(15, 42), days(43, 56), days(29, 56)]
    assert not warmer.step()
    ward.tell("illness", "A", first=21, last=21)
    assert spans_warmed(warmer, prepared) == []


def test_an_edit_and_a_new_neighbour_are_warmed_again(new_ward):
    ward, prepared = new_ward().publish(), []
    warmer = Warmer(ward.workspace, prepared.append)
    assert spans_warmed(warmer, prepared) == [days(1, 14)]
    ward.edit("requests/a.csv", "date,A\n2027-03-02,1\n")
    assert spans_warmed(warmer, prepared) == [days(1, 14)]
    ward.publish("CDABCDABCDABCD", first=15)
    assert spans_warmed(warmer, prepared) == [days(1, 14), days(15, 28), days(1, 28)]


def test_a_failure_is_not_tried_again_and_again(new_ward):
    tried = []

    def fail(situation):
        tried.append(situation)
        raise MemoryError

    assert spans_warmed(Warmer(new_ward().publish().workspace, fail), tried) == [days(1, 14)]


def test_what_is_warmed_between_changes_alters_no_table(new_ward):
    cold, warm = (new_ward("ABCDEF").publish("ABCD" * 14) for _ in range(2))
    warmer = Warmer(warm.workspace, lambda _: None)
    for kind, person, fields in (
        ("illness", "A", {"first": 5, "last": 5}),
        ("illness", "B", {"first": 50, "last": 50}),
        ("assign", "F", {"on": 19}),
        ("illness", "C", {"first": 27, "last": 27, "id": "x"}),
        ("cancel", "", {"event": "x"}),
        ("illness", "D", {"first": 56, "last": 56}),
    ):
        spans_warmed(warmer, [])
        assert cold.tell(kind, person, **fields).text == warm.tell(kind, person, **fields).text
        for name in ("roster.csv", "substitutes.csv", "stretches.csv"):
            assert cold.out(name) == warm.out(name)
