"""Repairs that wait for approval, and edits of the tables. The ward's nights are ABCDABCDABCDAB."""

import pytest

from daemon.queries import fairness, history, rosters
from daemon.state.reload import stored_configuration
from daemon.usecases import files
from daemon.usecases.edits import open_workspace, pick_up
from daemon.usecases.events import undo
from planner.domain import Assignment, Refusal
from store.database import configurations
from tests.ward import day, make_folder

PUBLISHED = "ABCDABCDABCDAB"
B_AWAY_ON_THE_6TH = "date,B\n2027-03-06,4\n"


@pytest.fixture
def careful(new_ward):
    return new_ward("ABCDE", service={"repairs": "propose"}).publish()


def test_the_absence_counts_at_once_and_its_repair_waits(careful):
    receipt = careful.tell("illness", "B", first=6, last=6)
    assert careful.holder(6) == ""
    assert "A proposal is waiting" in [notice.subject for notice in careful.outbox()]
    careful.tell("approve", proposal=receipt.proposal)
    assert careful.holder(6) == receipt.proposed[0].after != ""
    assert careful.tell("approve", proposal=receipt.proposal).status == "unchanged"


def test_a_rejected_repair_leaves_the_duty_open_even_through_other_changes(careful):
    careful.tell("reject", proposal=careful.tell("illness", "B", first=6, last=6).proposal)
    careful.tell("assign", "E", on=12)
    assert (careful.holder(6), careful.holder(12), rosters.proposals(careful.snapshot())) == ("", "E", ())


def test_a_proposal_is_replaced_when_its_substitute_is_away_too(careful):
    first = careful.tell("illness", "B", first=6, last=6)
    second = careful.tell("absence", first.proposed[0].after, first=6)
    with pytest.raises(Refusal, match="outdated"):
        careful.tell("approve", proposal=first.proposal)
    careful.tell("approve", proposal=second.proposal)
    assert {first.proposed[0].after, careful.holder(6)} == {"D", "E"}


def test_a_proposal_that_the_clock_has_overtaken_is_not_carried_out(careful):
    receipt = careful.tell("illness", "B", first=6, last=6)
    careful.at("2027-03-08T12:00").tell("approve", proposal=receipt.proposal)
    assert careful.holder(6) == ""


def test_cancelling_the_absence_withdraws_its_proposal(careful):
    careful.tell("illness", "B", first=6, last=6)
    undo(careful.workspace)
    assert (careful.line(), rosters.proposals(careful.snapshot())) == (PUBLISHED, ())


def test_a_dropped_four_on_a_published_day_yields_a_proposal(ward):
    receipt = files.apply_file(ward.workspace, "wishes.csv", B_AWAY_ON_THE_6TH.encode())
    assert ward.line() == PUBLISHED
    ward.tell("approve", proposal=receipt.proposal)
    assert ward.holder(6) == "D"


def test_a_dry_run_of_a_grid_shows_the_proposal_and_keeps_nothing(ward):
    receipt = files.apply_file(ward.workspace, "wishes.csv", B_AWAY_ON_THE_6TH.encode(), dry_run=True)
    assert receipt.proposed and not rosters.proposals(ward.snapshot()) and not ward.snapshot().department.requests


def test_a_proposal_goes_when_the_edit_is_taken_back(ward):
    ward.edit("requests/march.csv", B_AWAY_ON_THE_6TH)
    assert len(rosters.proposals(ward.snapshot())) == 1
    ward.edit("requests/march.csv", "date,B\n2027-03-06,2\n")
    assert rosters.proposals(ward.snapshot()) == ()


def test_a_sick_call_does_not_carry_out_a_waiting_proposal(ward):
    ward.edit("requests/march.csv", B_AWAY_ON_THE_6TH)
    ward.tell("illness", "C", first=11, last=11)
    assert ward.holder(6) == "B"


def test_someone_removed_from_the_table_stays_known_to_old_rosters(ward):
    ward.at("2027-03-08T12:00").edit("people.csv", "id,name\nA,Ada\nC,Cy\nD,Di\n")
    assert ward.snapshot().department.person["B"].name == "Ben Sample"
    (proposal,) = rosters.proposals(ward.snapshot())
    assert [(change.day.day, change.before) for change in proposal.changes] == [(10, "B"), (14, "B")]
    assert ward.line() == PUBLISHED
    with open_workspace(ward.folder, clock=ward.clock) as reopened:
        assert "B" in reopened.snapshot().department.person


def test_a_newcomer_is_on_the_lists_at_once(ward):
    ward.edit("people.csv", (ward.folder / "people.csv").read_text() + "E,Ed\n")
    assert set(ward.substitutes(6)) == {"D", "E"}
    assert history.history(ward.snapshot())[0].cause == "Edited: people.csv"


def test_new_hours_renew_the_calendar_entries_that_are_yet_to_come(ward):
    make_folder(ward.at("2027-03-14T12:00").folder, duties={"night": {"time": "19:00-08:00"}})
    pick_up(ward.workspace)
    assert rosters.roster(ward.snapshot()).sequence == {Assignment(day(14), "night", "B"): 1}
    assert "new hours" in ward.outbox()[-1].body


def test_the_service_keeps_the_last_good_tables_and_a_command_refuses(new_ward):
    ward = new_ward(workspace={"tolerant": True}).publish()
    for _ in range(2):
        ward.edit("people.csv", "id,name\nA,Ada\nA,Twice\n")
    ward.tell("illness", "B", first=6, last=6)
    assert ward.holder(6) == "D" and "people.csv" in str(ward.workspace.bad_edit)
    assert [notice.subject for notice in ward.outbox()].count("An edit was refused") == 1
    with pytest.raises(Refusal, match=r"people\.csv"):
        open_workspace(ward.folder)
    with open_workspace(ward.folder, tolerant=True) as restarted:
        assert len(restarted.snapshot().department.people) == 4
    make_folder(ward.folder)
    pick_up(ward.workspace)
    assert ward.workspace.bad_edit is None


def test_an_edit_does_not_rewrite_the_ledger_of_the_past(ward):
    before = fairness.fairness(ward.snapshot()).standings
    ward.at("2027-04-01T12:00").edit("people.csv", (ward.folder / "people.csv").read_text() + "E,Ed\n")
    assert fairness.fairness(ward.snapshot()).standings == before


def test_an_edit_counts_from_its_day_on(ward):
    ward.at("2027-03-08T12:00").edit("people.csv", (ward.folder / "people.csv").read_text() + "E,Ed\n")
    shares = {line.person: line.share for line in fairness.fairness(ward.snapshot()).standings}
    assert shares["E"] == pytest.approx(shares["A"] / 2, abs=0.01)


def test_a_folder_that_is_no_department_gets_no_database(tmp_path):
    with pytest.raises(Refusal):
        open_workspace(tmp_path, tolerant=True)
    assert list(tmp_path.iterdir()) == []


def test_an_edit_that_is_saved_while_a_sick_call_waits_for_the_lock_counts_for_it(new_ward, monkeypatch):
    ward = new_ward("ABCDE").publish()
    first, second = ward.substitutes(6)
    held = ward.workspace.lock.held

    def after_a_wait():
        monkeypatch.undo()
        (ward.folder / "requests/leave.csv").write_text(f"date,{first}\n2027-03-06,4\n")
        return held()

    monkeypatch.setattr(ward.workspace.lock, "held", after_a_wait)
    ward.tell("illness", "B", first=6, last=6)
    assert ward.holder(6) == second


def test_a_thread_that_comes_late_does_not_bring_older_tables_back(ward):
    older = stored_configuration(ward.workspace.database, configurations.latest(ward.workspace.database))
    ward.edit("people.csv", (ward.folder / "people.csv").read_text() + "E,Ed\n")
    ward.workspace.adopt(older)
    assert "E" in ward.snapshot().department.person
