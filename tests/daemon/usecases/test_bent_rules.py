"""A receipt names every `must` that a change bends, and gives a reason for each duty that someone loses."""

import pytest

from daemon.exporting import contents
from tests.ward import NO_TWO_NIGHTS


@pytest.fixture(params=[False, True], ids=["protected", "yielding"])
def limited(new_ward, request):
    """D is the only one who is free on the 6th, and has all the nights that the limit allows."""
    limit = {"kind": "count", "level": "must", "per": "period", "most": 3, "yield": request.param}
    return new_ward(rules=NO_TWO_NIGHTS | {"limit": limit}).publish("ABCDABCDABCD--")


@pytest.mark.parametrize(
    ("kind", "fields"), [("swap", {"on": 6, "partner": "D"}), ("illness", {"first": 6, "last": 6})]
)
def test_a_bent_must_is_named(limited, kind, fields):
    receipt = limited.tell(kind, "B", **fields)
    assert any("limit (must)" in line and line in receipt.text for line in (*receipt.breaches, *receipt.bent))


def test_someone_for_whom_a_must_is_bent_is_not_called_free(new_ward):
    limit = {"kind": "count", "level": "must", "per": "period", "most": 7, "yield": True}
    receipt = new_ward("AB", rules={"limit": limit}).publish("AB" * 7).tell("illness", "B", first=6, last=6)
    assert receipt.why == ("Ada Example is qualified, but this bends the rule limit.",)


def test_a_duty_that_is_dropped_to_free_its_holder_has_a_reason_and_a_mark(new_ward):
    duties = {"night": {"time": {"2027-03-02": "20:00-08:00"}}, "clinic": {"time": "08:00-16:00", "needs": "any"}}
    ward = new_ward("AB", duties=duties, rules={"rest": {"kind": "rest", "hours": 11}}).publish(
        first=2, night="A", clinic="B"
    )
    receipt = ward.tell("illness", "A", first=2, last=2)
    assert "Ben Sample (B) is off it. This frees Ben Sample for night on 2027-03-02." in receipt.text
    assert [duty.duty for duty in receipt.stand_down] == ["clinic"]
    assert "<s>clinic</s> * (dropped)" in contents.page(contents.current_view(ward.snapshot())).decode()


def test_the_scheduler_hears_of_a_swap_that_bends_a_must(limited):
    limited.tell("swap", "B", on=6, partner="D")
    assert any("(limit)" in notice.body for notice in limited.outbox() if notice.kind == "alert")
