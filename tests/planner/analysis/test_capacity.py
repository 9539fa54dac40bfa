from itertools import combinations

from hypothesis import given, settings
from hypothesis import strategies as st

from planner.analysis.capacity import Day, Threshold, capacity
from tests.planner.departments import day, held, needing, situation

DAILY = {"daily": {"kind": "one-at-a-time"}}


def theatre(most, **more):
    """Three people owe two of four days each, and all would like the first two."""
    rules = {
        "rooms": {"kind": "capacity", "most": most},
        "no-more": {"kind": "commitments", "level": "never", "bound": "most"},
        "owed": {"kind": "commitments", "level": "prefer", "bound": "least"},
        "ideal": {"kind": "ideal", "tier": 2},
    }
    ideal = held(A="DD", B="DD", C="DD")
    return situation(rules, people="ABC", duties=needing(D="any"), days=4, tables={"ideal": ideal}, **more)


def test_the_sensitivity_table_runs_from_ample_to_scarce():
    report = capacity(theatre(1), seconds=300)
    assert [
        (row.capacities["D"], row.gap_percent, row.unscheduled, row.non_ideal, row.current) for row in report.rows
    ] == [
        (3, 100, 0, 0, False),
        (2, 33.3, 0, 2, False),
        (1, -33.3, 2, 2, True),
    ]
    assert report.thresholds == (Threshold("D", capacity=1, needed=6, lowest=2),)
    assert "D: duties are lost below a capacity of 2; it has 1." in report.summary


def test_leave_raises_the_threshold_above_the_even_need():
    report = capacity(theatre(3, requests=dict.fromkeys("ABC", "..44")), seconds=300)
    assert report.thresholds[0].lowest == 3


def test_without_capacity_rules_the_tightest_days_come_first():
    people = {"A": {"duties": "D|N"}, "B": {"duties": "D|N"}, "C": {"duties": "D"}, "D": {"duties": "D"}}
    report = capacity(situation(DAILY, people=people, duties=needing(D=1, N=1), requests={"A": "444"}, days=5))
    assert report.days[0] == Day(day(0), ("N",), needed=1, available=1, spare=0)
    assert [one.spare for one in report.days] == [0, 0, 0, 1, 1]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.sets(st.sampled_from("DLN")), min_size=1, max_size=7), st.tuples(*[st.integers(1, 2)] * 3))
def test_the_spare_is_the_least_of_any_set_of_duties(skills, needs):
    people = {person: {"duties": "|".join(sorted(duties))} for person, duties in zip("ABCDEFG", skills, strict=False)}
    need = dict(zip("DLN", needs, strict=True))
    sets = [set(some) for size in (1, 2, 3) for some in combinations("DLN", size)]
    least = min(sum(bool(some & duties) for duties in skills) - sum(map(need.get, some)) for some in sets)
    assert capacity(situation(DAILY, people=people, duties=needing(**need), days=1)).days[0].spare == least
