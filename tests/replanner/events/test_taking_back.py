"""Mistakes in putting a mistake right. The ward's nights are ABCDABCDABCDAB."""

import pytest

from daemon.queries import history, rosters
from daemon.usecases import files
from daemon.usecases.events import extend_absences, undo
from planner.domain import Refusal

PUBLISHED = "ABCDABCDABCDAB"


@pytest.fixture
def careful(new_ward):
    return new_ward("ABCDE", service={"repairs": "propose"}).publish()


def test_undo_after_a_cancel_brings_its_event_back_and_leaves_earlier_ones_alone(new_ward):
    ward = new_ward("ABCDEF").publish()
    ward.tell("illness", "A", first=5, last=5)
    after_one = ward.line()
    ward.tell("illness", "B", first=10, last=10, id="second")
    after_both = ward.line()
    ward.tell("cancel", event="second")
    lines = []
    for _ in range(3):
        undo(ward.workspace)
        lines.append(ward.line())
    assert lines == [after_both, after_one, PUBLISHED]


def test_a_cancelled_swap_is_made_again_by_an_undo(ward):
    ward.tell("swap", "B", on=6, partner="D", id="swap")
    ward.tell("cancel", event="swap")
    undo(ward.workspace)
    assert ward.holder(6) == "D"


def test_an_illness_that_is_brought_back_still_ends_with_its_return(ward):
    ward.tell("illness", "B", first=2, id="open")
    ward.tell("return", "B", first=4)
    ward.tell("cancel", event="open")
    undo(ward.workspace)
    extend_absences(ward.at("2027-03-05T06:00").workspace)
    assert (ward.holder(2), ward.holder(6), rosters.attention(ward.snapshot()).still_away) == ("D", "B", ())


def test_a_cancelled_event_can_be_sent_again_and_so_can_its_cancel(ward):
    for _ in range(2):
        assert ward.tell("illness", "B", first=6, last=6, id="call").status == "applied"
        assert ward.holder(6) == "D"
        ward.tell("cancel", event="call", id="mistake")
        assert ward.line() == PUBLISHED


@pytest.mark.parametrize("answer", ["approve", "reject"])
def test_undo_of_an_answer_makes_the_proposal_wait_again(careful, answer):
    asked = careful.tell("illness", "B", first=6, last=6, id="call")
    careful.tell(answer, proposal="call")
    assert careful.tell(answer, proposal="call").status == "unchanged"
    undo(careful.workspace)
    assert (careful.holder(6), [proposal.id for proposal in rosters.proposals(careful.snapshot())]) == (
        "",
        [asked.proposal],
    )
    undo(careful.workspace)
    assert (careful.line(), rosters.proposals(careful.snapshot())) == (PUBLISHED, ())


def test_undo_of_an_approval_brings_back_the_clash_that_it_mended(ward):
    asked = files.apply_file(ward.workspace, "wishes.csv", b"date,B\n2027-03-06,4\n")
    ward.tell("approve", proposal=asked.proposal)
    assert undo(ward.workspace).flawed
    assert ward.line() == PUBLISHED


def test_an_approval_stands_once_its_duty_has_begun(careful):
    careful.tell("approve", proposal=careful.tell("illness", "B", first=6, last=6).proposal)
    with pytest.raises(Refusal, match="begun or changed"):
        undo(careful.at("2027-03-06T21:00").workspace)


def test_an_id_that_was_given_leaves_the_usual_ones_free(ward):
    ward.tell("absence", "A", first=20)
    assert ward.tell("absence", "B", first=21, id="e1").status == "applied"


def test_an_illness_with_no_end_reads_as_any_absence(new_ward):
    ward = new_ward("ABCDE").publish()
    receipt = ward.tell("illness", "E")
    assert "is away from 2027-03-01 to 2027-03-04 (event" in receipt.text
    assert history.history(ward.snapshot())[0].cause == "Ed Proof (E) is away from 2027-03-01 to 2027-03-04"
