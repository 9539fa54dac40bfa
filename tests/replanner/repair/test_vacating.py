"""Duties that have begun. D runs from 08:00 to 16:00, and N from 22:00 to 06:00."""

from dataclasses import replace

import pytest

from planner.domain import Absence, Restriction, Roster
from replanner.repair.vacating import vacated
from tests.planner.departments import absence, held, needing, situation
from tests.replanner.cases import NO_TWO_RUNNING, after, at, changes, handovers, repaired, slot, told

MONDAY_OFF = absence("A", 0, 0)


def monday(people="ABC", needs=1, **rows):
    return situation(people=people, days=1, duties=needing(D=needs), **(rows or {"A": "D"}))


def test_vacating_takes_the_absent_off_and_puts_nobody_on():
    assert vacated(told(monday(), MONDAY_OFF), at(0, 6)) == Roster()


@pytest.mark.parametrize(
    ("away", "hour"),
    [(MONDAY_OFF, 11), (Absence("A", at(0, 10), at(1)), 10), (Absence("A", at(0, 13), at(1)), 13)],
)
def test_a_running_duty_is_handed_over_at_the_time_given_or_else_now(away, hour):
    result = repaired(monday(), away, now=at(0, 11))
    assert (changes(result), handovers(result.roster)) == (["0 D A>B"], [("A", at(0, hour), "B")])


def test_a_night_is_left_at_midnight_for_an_absence_on_the_next_day():
    case = situation(people="AB", days=1, duties=needing(N=1), A="N")
    assert handovers(repaired(case, absence("A", 1, 1), now=at(0, 23)).roster) == [("A", at(1), "B")]


def handed_to_ben(people="ABC"):
    case = told(monday(people), MONDAY_OFF)
    return after(case, repaired(case, now=at(0, 10)))


def test_a_successor_who_falls_ill_hands_over_in_turn():
    result = repaired(handed_to_ben(), absence("B", 0, 0), now=at(0, 12))
    assert result.roster.assignments == held(C="D")
    assert handovers(result.roster) == [("A", at(0, 10), "B"), ("B", at(0, 12), "C")]


def test_a_successor_who_declines_was_never_there():
    result = repaired(told(handed_to_ben(), MONDAY_OFF, declined=held(B="D")), now=at(0, 10.5))
    assert (changes(result), handovers(result.roster)) == (["0 D B>C"], [("A", at(0, 10), "C")])


def test_a_second_repair_leaves_a_handover_as_it_is():
    case = handed_to_ben()
    assert repaired(case, now=at(0, 12)).roster == case.roster


def test_a_deserted_duty_is_open_until_it_is_over():
    case = handed_to_ben(people="A")
    assert handovers(case.roster) == [("A", at(0, 10), "")]
    assert [repaired(case, now=at(0, hour)).open for hour in (15, 16)] == [(slot(0),), ()]


def test_whoever_left_midway_still_needs_the_rest_after_it():
    case = situation(NO_TWO_RUNNING, days=2, duties=needing(D=1), A="D.", B=".D")
    result = repaired(case, MONDAY_OFF, absence("B", 0, 1), now=at(0, 10))
    assert result.open == (slot(0), slot(1))


def test_a_duty_that_is_over_is_missed_and_not_reassigned():
    result = repaired(monday(), MONDAY_OFF, now=at(0, 16))
    assert (result.roster, result.open) == (Roster(held(A="D"), missed=held(A="D")), ())


def test_a_duty_left_early_and_told_afterwards_counts_in_part():
    result = repaired(monday(), Absence("A", at(0, 12), at(1)), now=at(1))
    assert (handovers(result.roster), result.roster.missed, result.open) == ([("A", at(0, 12), "")], frozenset(), ())


def test_a_restriction_takes_nobody_off_a_running_duty():
    case = told(monday(), restrictions=(Restriction("A", "D", at(0), at(1)),))
    assert repaired(case, now=at(0, 9)).roster == case.roster


@pytest.mark.parametrize("hour", [10, 20])
def test_withdrawing_an_absence_makes_a_deserted_or_missed_duty_whole(hour):
    case = monday(people="A")
    lost = after(case, repaired(case, MONDAY_OFF, now=at(0, hour)))
    assert lost.roster != case.roster
    assert repaired(lost, now=at(0, hour + 1), restore=held(A="D")).roster == case.roster


def test_a_successor_at_work_stays_when_the_absence_is_withdrawn():
    case = told(handed_to_ben())
    assert repaired(case, now=at(0, 11), restore=held(A="D")).roster == case.roster


def test_a_pin_on_a_past_duty_replaces_whoever_missed_it():
    case = replace(monday(needs=2), roster=Roster(held(A="D", B="D"), missed=held(B="D")))
    assert repaired(case, now=at(1), pins=held(C="D")).roster == Roster(held(A="D", C="D"))


def test_two_pins_on_a_past_duty_replace_two_holders():
    result = repaired(monday("ABCD", needs=2, A="D", B="D"), now=at(1), pins=held(C="D", D="D"))
    assert result.roster == Roster(held(C="D", D="D"))


def test_a_pin_on_a_past_duty_is_recorded_even_if_it_broke_a_never_rule():
    case = situation(NO_TWO_RUNNING, days=2, duties=needing(D=1), A="D.", B=".D")
    result = repaired(case, now=at(2), pins=held(B="D"))
    assert (changes(result), [breach.level for breach in result.added]) == (["0 D A>B"], ["never"])
