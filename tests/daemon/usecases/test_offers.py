"""Offers that lapse. Ada offers her night on the 5th to Cy, for his on the 11th."""

import pytest

from daemon.queries.offers import waiting
from daemon.usecases import events
from daemon.usecases.own import offers
from planner.domain import Assignment, Refusal, Slot
from tests.ward import day


@pytest.fixture
def offer(ward):
    return offers.offer_published(ward.workspace, Assignment(day(5), "night", "A"), "C", Slot(day(11), "night"))


@pytest.mark.parametrize(("person", "number"), [("A", 5), ("C", 11)])
def test_an_offer_does_not_come_back_with_the_duty(ward, offer, person, number):
    ward.tell("absence", person, first=number)
    events.undo(ward.workspace)
    assert (ward.holder(number), waiting(ward.snapshot())) == (person, ())
    with pytest.raises(Refusal, match="No offer"):
        offers.accept(ward.workspace, offer.id, "C")


def test_an_offer_outlasts_a_change_of_another_duty(ward, offer):
    ward.tell("absence", "B", first=2)
    offers.accept(ward.workspace, offer.id, "C")
    assert (ward.holder(5), ward.holder(11)) == ("C", "A")
