"""Rules with `from` and `until`. The week starts on Monday 1 March 2027."""

import pytest
from pydantic import ValidationError

from planner.model import score
from tests.planner.departments import situation

SPARE = {"kind": "spare", "level": "never"}


def broken(rule, **rows):
    return [(one.place.rule, one.place.last.day) for one in score(situation({"it": rule}, **rows)).broken]


@pytest.mark.parametrize(
    ("dates", "days"),
    [({"from": "2027-03-03"}, [3, 4]), ({"until": "2027-03-02"}, [1, 2]), ({"from": "2027-04-01"}, [])],
)
def test_a_rule_holds_between_its_dates(dates, days):
    assert broken(SPARE | dates, A="DDDD") == [("it", day) for day in days]


@pytest.mark.parametrize(("first", "breaches"), [("2027-03-02", 1), ("2027-03-04", 0)])
def test_a_rule_looks_back_across_its_first_day(first, breaches):
    assert len(broken({"kind": "rest", "level": "never", "hours": 11, "from": first}, A="ND")) == breaches


def test_a_dated_rule_does_not_switch_off_a_built_in_one():
    later = {"kind": "one-at-a-time", "level": "never", "per": "moment", "from": "2027-04-01"}
    assert broken(later, A=["L+N"]) == [("no-overlap", 1)]


def test_the_dates_are_read_back():
    rule = situation({"it": SPARE | {"days": "until 2027-03-05", "from": "2027-03-03"}}, A="").department.rules[-1]
    assert rule.sentence() == "Nobody has a duty on days until 2027-03-05 (never broken; from 2027-03-03)."


@pytest.mark.parametrize(
    ("rule", "complaint"),
    [
        (SPARE | {"from": "2027-03-03", "until": "2027-03-02"}, "is before from"),
        ({"kind": "cover", "from": "2027-03-03"}, "give them in a duty's needs"),
    ],
)
def test_dates_that_cannot_hold_are_refused(rule, complaint):
    with pytest.raises(ValidationError, match=complaint):
        situation({"it": rule}, A="")
