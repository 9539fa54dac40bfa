from planner.analysis.capacity import capacity
from planner.domain import Assignment
from tests.planner.departments import day, situation


def report_with(heavy):
    """Two days, and three people who each owe one theatre session, one on the ward and two of endoscopy."""
    times = {"AM": "08:00-12:00", "PM": "13:00-17:00"}
    duties = {f"{{duty}}:{half}": {"time": time, "needs": "any"} for half, time in times.items()}
    rules = {
        "one": {"kind": "one-at-a-time", "per": "moment"},
        "rooms": {"kind": "capacity", "duties": "theatre", "most": 1},
        "no-more": {"kind": "commitments", "level": "never", "bound": "most"},
        "owed": {"kind": "commitments", "level": "prefer", "bound": "least"},
        "heavy": {"kind": "back-to-back", "duties": heavy, "same_allowed": True},
    }
    week = [(0, "theatre:AM"), (0, "ward:PM"), (1, "endoscopy:AM"), (1, "endoscopy:PM")]
    ideal = frozenset(Assignment(day(t), duty, person) for person in "ABC" for t, duty in week)
    tables = {"ideal": ideal, "duty_rows": {"theatre": {}, "endoscopy": {}, "ward": {}}}
    return capacity(situation(rules, people="ABC", duties=duties, days=2, tables=tables), seconds=600)


def test_a_rule_that_costs_no_capacity_is_said_to_cost_none():
    assert report_with(["endoscopy"]).summary[-1].startswith("heavy costs no capacity.")


def test_the_rule_needs_a_second_theatre_once_enough_duties_are_heavy():
    report = report_with(["theatre", "endoscopy"])
    # The ward must lie between theatre and endoscopy, which leaves the theatre the first and the last session.
    assert [tuple(row) for row in report.ergonomics] == [
        ((), 0, 0, {"theatre": 1}, 33.3, False, True),
        (("endoscopy",), 50, 0, {"theatre": 1}, 33.3, False, True),
        (("endoscopy", "theatre"), 75, 1, {"theatre": 2}, 166.7, True, True),
        (("endoscopy", "theatre", "ward"), 100, 3, None, None, False, True),
    ]
    assert "must offer 166.7% more than is needed of them; without the rule, 33.3%." in report.summary[-1]
