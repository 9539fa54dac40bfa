import pytest

from planner.analysis.consistency import faults
from planner.domain import Person, Stint
from planner.model import Department, Policy


def faults_of(rule, name="it", **columns):
    policy = Policy.model_validate(
        {"name": "Ward", "duties": {"night": {"time": "20:00-08:00"}}, "rules": {name: rule}}
    )
    return faults(Department(policy, (Person("A", "Ada", (Stint(columns),)),)))


@pytest.mark.parametrize(
    ("rule", "columns", "where", "advice"),
    [
        ({"kind": "spare", "duties": "nihgt"}, {}, "settings rules it duties", 'Did you mean "night"?'),
        ({"kind": "spare", "days": "work and not fridy"}, {}, "settings rules it days", 'Did you mean "friday"?'),
        ({"kind": "spare", "people": {"grad": "x"}}, {"grade": "x"}, "settings rules it people", '"grade"?'),
        ({"kind": "pattern", "forbid": [["night", "no day"]]}, {}, "settings rules it forbid", '"day" is not a duty'),
        ({"kind": "balance", "counter": "duty"}, {}, "settings rules it counter", "not a counter"),
        ({"kind": "fixed-number", "counter": "duties", "bound": "most"}, {}, "settings rules it counter", "no fixed"),
        ({"kind": "count", "most": "cap"}, {"cap": "four"}, "people A cap", "not a figure"),
        ({"kind": "count", "least": "low", "most": 3}, {"low": "4"}, "people A low", "above the maximum (3)"),
        ({"kind": "run", "least": "low"}, {"low": "400"}, "people A low", "at most 31 days"),
        ({"kind": "count", "most": 4, "pro_rata": "fte"}, {}, "settings rules it pro_rata", 'no column "fte"'),
        (
            {"kind": "count", "most": 4, "pro_rata": "contract"},
            {"contract": "3/4"},
            "people A contract",
            "not a figure",
        ),
        ({"kind": "capacity", "most": "rooms"}, {}, "settings rules it most", "Add duties.csv"),
        ({"kind": "cover"}, {"duties": "night|day"}, "people A duties", '"day" is not a duty'),
    ],
)
def test_a_fault_has_its_place_and_a_way_out(rule, columns, where, advice):
    (fault,) = faults_of(rule, **columns)
    assert " ".join(fault.where) == where
    assert advice in fault.message


def test_a_rule_that_is_switched_off_may_name_what_is_not_there():
    assert not faults_of({"kind": "spare", "duties": "day", "enabled": False})


def test_a_built_in_name_is_taken():
    assert "built-in" in faults_of({"kind": "spare"}, name="absence")[0].message
