"""A seat's timeline, whatever is done to it, survives being written as a roster."""

from datetime import UTC, date, datetime

from hypothesis import given, settings
from hypothesis import strategies as st

from planner.domain import HOUR, Roster, Seat
from planner.domain.seats import seats, with_seats

SLOT, START = (date(2027, 3, 1), "day"), datetime(2027, 3, 1, 8, tzinfo=UTC)
TIMES = START, START + 6 * HOUR


def strokes(people):
    hours = st.integers(0, 6)
    return st.lists(
        st.tuples(hours, hours, st.sampled_from(["", *people]), st.sampled_from(["given", "missed", "left"]))
    )


def painted(steps):
    """The seat, and who has worked each of its hours by a plain list."""
    seat, hours = Seat.whole(SLOT, TIMES), [""] * 6
    for first, last, person, how in steps:
        if how != "left":
            seat = seat.given(
                START + first * HOUR, START + last * HOUR, person, missed=bool(person) and how == "missed"
            )
            hours[first:last] = [person if how == "given" else ""] * max(0, last - first)
        elif (holding := seat.at(START + first * HOUR)) and holding.counts:
            seat = seat.left(holding, START + first * HOUR)
            last = (holding.end - START) // HOUR
            hours[first:last] = [""] * (last - first)
    return seat, hours


@settings(derandomize=True, max_examples=300, deadline=None)
@given(strokes("ABC"), strokes("DE"))
def test_two_seats_of_a_duty_are_read_back_as_they_were_written(first, second):
    made = [painted(first), painted(second)]
    for seat, hours in made:
        holdings = [seat.at(START + n * HOUR) for n in range(6)]
        assert [one.person if one.counts else "" for one in holdings] == hours
    roster = with_seats(Roster(), *((Seat.whole(SLOT, TIMES), seat) for seat, _ in made))
    assert set(seats(lambda *_: TIMES, roster)) == {seat for seat, _ in made if seat.people}
    assert with_seats(roster, *((seat, Seat.whole(SLOT, TIMES)) for seat, _ in made)) == Roster()
