"""Planning, reviewing a draft, publishing and importing."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from daemon.queries import checking, rosters, substitutes, wishes
from daemon.solving.jobs import InProcess
from daemon.usecases import files, importing, planning, publishing
from daemon.usecases.planning import PlanRequest
from planner.domain import Period, Refusal, Roster
from tests.ward import day, roster_file

SECOND = Period(day(15), day(28))
DRAFT = "CDABCDABCDABCD"


def plan(ward, **options):
    return planning.plan(ward.workspace, PlanRequest(seconds=20, **options))


def draft_line(ward):
    return "".join(duty.person for duty in sorted(rosters.roster(ward.snapshot(), draft=True).roster.assignments))


def import_draft(ward, line):
    return importing.import_roster(ward.workspace, "draft.csv", roster_file(15, night=line), draft=True)


def test_the_first_unpublished_period_is_planned_whatever_the_date(ward):
    planned = plan(ward.at("2030-01-01T00:00"))
    assert (planned.report.period, planned.flawed, len(ward.line())) == (SECOND, False, 14)
    publishing.publish(ward.workspace)
    assert len(ward.line()) == 28 and ward.holder(15) != "B"
    assert ward.snapshot().next_period().first == day(29)


def test_a_published_period_is_not_planned_again(ward):
    with pytest.raises(Refusal, match="only ever repaired"):
        plan(ward, day=day(3))
    with pytest.raises(Refusal, match="no draft"):
        publishing.publish(ward.workspace)


def test_out_of_time_leaves_the_published_roster_untouched(ward):
    planned = planning.plan(ward.workspace, PlanRequest(seconds=0.01, publish=True))
    assert (planned.status, planned.published, planned.flawed) == ("out of time", False, True)
    assert "out of time" in planned.text and len(ward.line()) == 14


@pytest.mark.parametrize(("away", "published"), [("ABCD", True), ("ABC", False)])
def test_out_of_time_publishes_an_open_duty_only_if_nobody_could_take_it(ward, away, published):
    class Hurried(InProcess):
        def plan(self, *arguments):
            found = super().plan(*arguments)
            roster = Roster(frozenset(duty for duty in found.roster.assignments if not day(19) <= duty.day <= day(21)))
            return replace(found, roster=roster, score=None, status="out of time")

    for person in away:
        ward.tell("absence", person, first=19, last=22)
    ward.workspace.solver = Hurried()
    assert plan(ward, publish=True).published == published


def test_events_for_days_not_yet_planned_are_kept_for_their_planning(ward):
    ward.tell("absence", "A", first=15, last=21)
    ward.tell("assign", "C", on=20)
    ward.tell("assign", "D", on=20)
    with pytest.raises(Refusal, match="nights-running"):
        ward.tell("assign", "D", on=21)
    plan(ward, publish=True)
    assert "A" not in ward.line()[14:21] and ward.holder(20) == "D"


def test_a_wish_gives_way_to_the_rest_before_a_pin(new_ward):
    duties = {"night": {"time": "20:00-06:00"}, "day": {"time": {"2027-03-02": "08:00-16:00"}}}
    rules = {"rest": {"kind": "rest", "level": "never", "hours": 11}, "asked": {"kind": "wishes", "wish": "want"}}
    ward = new_ward("AB", duties=duties, rules=rules, tables={"requests/a.csv": "date,A\n2027-03-01,1\n"})
    ward.tell("assign", "A", on=2, duty="day")
    plan(ward, publish=True)
    assert (ward.holder(1), ward.holder(2, "day")) == ("B", "A")


def test_an_unattended_run_plans_only_when_something_has_changed(ward):
    first = plan(ward, unattended=True)
    assert (plan(ward, unattended=True).status, ward.snapshot().version) == ("unchanged", first.version)
    ward.edit("requests/a.csv", "date,A\n2027-03-20,3\n")
    assert plan(ward, unattended=True).status != "unchanged"


def test_cells_that_differ_become_pins_and_an_edited_draft_is_only_repaired(new_ward):
    ward = new_ward("ABCDE").publish()
    ward.tell("absence", "E", first=15, last=28, id="leave")
    plan(ward)
    ward.tell("cancel", event="leave")
    edited = draft_line(ward)[:5] + "E" + draft_line(ward)[6:]
    assert [tuple(pin) for pin in import_draft(ward, edited).pins] == [(day(20), "night", "E")]
    assert (plan(ward, unattended=True).status, draft_line(ward)) == ("unchanged", edited)
    plan(ward, seed=1)
    assert draft_line(ward)[5] == "E"


def test_a_draft_is_kept_valid(ward):
    import_draft(ward, DRAFT)
    receipt = ward.tell("illness", "B", first=18, last=18)
    assert receipt.changes == () and receipt.draft_changes[0].after == "D"
    ward.edit("requests/a.csv", "date,A\n2027-03-25,4\n")
    assert draft_line(ward)[10] != "A"


def test_a_repair_of_the_last_published_night_moves_the_draft_out_of_its_way(ward):
    plan(ward)
    ward.tell("assign", draft_line(ward)[0], on=14)
    assert draft_line(ward)[0] != ward.holder(14) and len(draft_line(ward)) == 14


def test_an_older_draft_is_repaired_before_it_is_published(ward):
    version = import_draft(ward, DRAFT).version
    ward.tell("illness", "B", first=18, last=18)
    published = publishing.publish(ward.workspace, version=version)
    assert [change.before for change in published.changes] == ["B"] and ward.holder(18) == "D"
    with pytest.raises(Refusal, match="no longer waiting"):
        publishing.publish(ward.workspace, version=version)


def test_a_sick_call_does_not_wait_for_a_plan_and_the_draft_respects_it(new_ward):
    class Interrupted(InProcess):
        def plan(self, job, progress, stop):
            found = super().plan(job, progress, stop)
            self.ill = next(duty.person for duty in found.roster.assignments if duty.day == day(20))
            with ThreadPoolExecutor(1) as pool:
                pool.submit(ward.tell, "illness", self.ill, first=12, last=22).result(timeout=60)
            return found

    solver = Interrupted()
    ward = new_ward("ABCDE", workspace={"solver": solver}).publish()
    assert not plan(ward).flawed
    assert solver.ill not in draft_line(ward)[:8]


def test_a_rule_can_be_left_out_and_publishing_does_not_bring_it_back(new_ward):
    ward = new_ward("A")
    assert not plan(ward, without=["nights-running"], publish=True).flawed
    assert ward.line() == "A" * 14


def test_a_draft_that_is_not_clean_can_be_held_back(ward):
    import_draft(ward, "CD-BCDABCDABCD")
    with pytest.raises(Refusal, match="not clean"):
        publishing.publish(ward.workspace, only_if_clean=True)
    assert publishing.publish(ward.workspace).flawed


def test_an_import_takes_many_periods_and_reports_their_breaches(new_ward):
    ward, data = new_ward(), roster_file(night="ABCDABCDABCDAB" + "BCDABCDABCDAB-")
    assert importing.import_roster(ward.workspace, "r.csv", data, dry_run=True).flawed
    assert checking.check_roster(ward.snapshot(), "r.csv", data).flawed and ward.snapshot().periods() == []
    imported = importing.import_roster(ward.workspace, "r.csv", data)
    assert "nights-running" in imported.text and len(imported.reports) == 2
    assert ward.line() == "ABCDABCDABCDABBCDABCDABCDAB-"
    assert (
        importing.import_roster(ward.workspace, "r.csv", (ward.folder / "out/roster.csv").read_bytes()).version is None
    )


def test_importing_some_days_again_leaves_the_others(ward):
    ward.publish("D", first=6)
    assert ward.line() == "ABCDADCDABCDAB"


def test_days_outside_every_period_are_refused(ward):
    with pytest.raises(Refusal, match="2027-02-27 is in no period"):
        ward.publish("ABC", first=-1)


def test_a_published_period_keeps_its_days_when_the_periods_change(ward):
    ward.edit("periods.csv", "from,to\n2027-03-01,2027-03-31\n")
    assert ward.snapshot().next_period() == Period(day(15), day(31))


def test_substitutes_and_why_the_others_cannot(ward):
    (listed,) = substitutes.lists(ward.snapshot(), Period(day(6), day(6)))
    assert (listed.holders, listed.people) == (("B",), ("D",))
    assert substitutes.verdicts(ward.snapshot(), day(6), "night", "Cy Model")[0].rules == ("nights-running",)


def test_a_change_at_the_edge_refreshes_the_lists_next_door(ward):
    ward.publish(DRAFT, first=15)
    assert set(ward.substitutes(15)) == {"A"}
    ward.tell("swap", "B", on=14, partner="D")
    assert set(ward.substitutes(15)) == {"A", "B"}


def test_who_has_sent_no_wishes(new_ward):
    ward = new_ward(tables={"requests/a.csv": "date,A,B\n2027-03-02,1,\n"})
    assert wishes.without_wishes(ward.snapshot(), Period(day(1), day(14))) == ("B", "C", "D")
    files.apply_file(ward.workspace, "mine.csv", b"date,C\n2027-03-02,2\n")
    assert wishes.without_wishes(ward.snapshot(), Period(day(1), day(14))) == ("B", "D")


def test_a_grid_that_runs_one_day_into_the_next_period_is_no_answer_for_it(new_ward):
    ward = new_ward(tables={"requests/a.csv": "date,A,B\n2027-03-14,1,1\n2027-03-15,1,\n2027-03-16,,1\n"})
    assert wishes.without_wishes(ward.snapshot(), Period(day(15), day(28))) == ("A", "C", "D")


def test_check_reads_the_rules_back(ward):
    assert "nights-running" in checking.check_input(ward.snapshot()).rules


def test_a_plan_with_an_open_duty_names_the_day_the_duty_and_both_absences(new_ward):
    ward = new_ward("AB", rules={})
    ward.tell("illness", "A", first=5, last=5)
    ward.tell("absence", "B", first=5)
    (reason, *_) = [reason for reason in plan(ward).reasons if reason.breach.place.first == day(5)]
    assert all(word in reason.text for word in ("2027-03-05", "night", "Ada Example", "Ben Sample"))
