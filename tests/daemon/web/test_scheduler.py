"""The draft, its pins and its publication, the history, the fairness chart and the roster."""

import time

from daemon.queries import rosters
from daemon.queries.history import history
from daemon.usecases import importing
from replanner.record import PeriodState
from tests.ward import day, roster_file


def draft(ward, nights="EABCDEABCDEABC", first=15):
    importing.import_roster(ward.workspace, "draft.csv", roster_file(first, night=nights), draft=True)


def last_period(ward) -> PeriodState:
    return ward.snapshot().periods()[-1]


def test_the_next_period_is_planned_round_a_pin_and_published(ward, scheduler):
    assert "15 March to 28 March 2027" in scheduler.open("/draft").text
    scheduler.follow("Pin a duty")
    assert "Ed Proof, night on Sat 20 Mar" in scheduler.press("Pin it", date=day(20), person="E").text
    page = scheduler.press("Plan it now")
    assert "Open duties 0" in page.text and "Sat 20 Mar ◆ Ed Proof" in page.text
    assert "is published" in scheduler.press("Publish").text
    assert ward.holder(20) == "E" and "-" not in ward.line() and len(ward.line()) == 28
    assert [version.author for version in history(ward.snapshot(), limit=3)] == ["scheduler"] * 3


def test_a_pin_is_removed_again(ward, scheduler):
    ward.tell("assign", "E", on=20)
    scheduler.open("/draft")
    assert "None. Every plan keeps" in scheduler.press("Unpin Ed Proof").text


def test_a_pin_that_cannot_be_kept_is_refused_in_place(ward, scheduler):
    ward.tell("absence", "E", first=20, last=20)
    scheduler.open("/pin")
    page = scheduler.press("Pin it", date=day(20), person="E")
    assert "Nothing was changed" in page.text and "away" in page.text
    assert page.filled("Pin it")[1]["person"] == "E"


def test_a_draft_that_has_changed_since_it_was_read_is_not_published(ward, scheduler):
    draft(ward)
    scheduler.open("/draft")
    ward.tell("absence", "E", first=20, last=20)
    assert "has changed since you opened it" in scheduler.press("Publish").text
    assert not last_period(ward).published


def test_publishing_from_two_windows_publishes_once(ward, scheduler):
    draft(ward)
    one, other = scheduler.open("/draft"), scheduler.open("/draft")
    scheduler.press("Publish", on=one)
    before = ward.snapshot().version
    assert "published already" in scheduler.press("Publish", on=other).text
    assert ward.snapshot().version == before


def test_a_draft_with_an_open_duty_says_why_and_is_published_only_knowingly(new_ward, sign_in):
    ward = new_ward("AB", tables={"requests/march.csv": "date,A,B\n2027-03-14,4,4\n"})
    draft(ward, "ABABABABABAB--", first=1)
    scheduler = sign_in(ward, "scheduler")
    page, deadline = scheduler.open("/draft"), time.monotonic() + 120
    while "Look again" in page.text and time.monotonic() < deadline:
        time.sleep(0.1)
        page = scheduler.follow("Look again")
    assert "Open duties 2" in page.text and "What would clear it" in page.text
    assert "Nothing was changed" in scheduler.press("Publish").text
    scheduler.press("Publish", anyway="on")
    assert last_period(ward).published


def test_undo_takes_back_the_last_change_and_from_an_outdated_page_no_other(ward, scheduler):
    ward.tell("swap", "A", on=6, partner="C")
    ward.tell("swap", "B", on=12, partner="E")
    one, other = scheduler.open("/history"), scheduler.open("/history")
    scheduler.press("Undo", on=one)
    assert "no longer the last change" in scheduler.press("Undo", on=other).text
    assert (ward.holder(6), ward.holder(12)) == ("C", "B")


def test_an_earlier_event_is_taken_back_and_later_ones_stay(ward, scheduler):
    ward.tell("swap", "A", on=6, partner="C")
    ward.tell("swap", "B", on=12, partner="E")
    scheduler.open("/history")
    scheduler.press("Take back: Ada Example")
    assert (ward.holder(6), ward.holder(12)) == ("A", "E")
    assert "Taken back" in scheduler.open("/history").text


def test_a_rejected_proposal_leaves_the_duty_open(new_ward, sign_in):
    ward = new_ward(service={"repairs": "propose"}).publish()
    ward.tell("illness", "A", first=5, last=5)
    assert "1 duty is open" in sign_in(ward, "scheduler").press("Reject").text
    assert (ward.holder(5), rosters.proposals(ward.snapshot())) == ("", ())


def test_the_chart_runs_from_who_had_most_to_who_had_least_and_follows_a_swap(ward, scheduler):
    assert scheduler.open("/fairness").text.endswith("Ed Proof 2.8 2 \N{MINUS SIGN}0.8")
    ward.tell("swap", "A", on=6, partner="C")
    assert "more → Cy Model 2.8 4 +1.2" in scheduler.open("/fairness").text
    assert "night on Sat 6 Mar" in scheduler.follow("Cy Model").text


def test_the_roster_marks_changes_in_both_layouts_and_leads_to_the_next_period(ward, scheduler):
    ward.publish("EABCDEABCDEABC", first=15)
    ward.tell("swap", "A", on=6, partner="C")
    assert "Sat 6 Mar ↻ Cy Model Sun 7 Mar Ben Sample" in scheduler.open("/roster").text
    assert "Cy Model night ↻ night night night 4" in scheduler.follow("By person").text
    assert "15 March to 28 March 2027" in scheduler.follow("Later").text


def test_a_long_period_is_shown_a_month_at_a_time(new_ward, sign_in):
    viewer = sign_in(new_ward(rhythm="3 months").publish("ABCD" * 23), "viewer")
    assert "1 March to 31 March 2027" in viewer.open("/roster").text
    assert "1 April to 30 April 2027" in viewer.follow("Later").text


def test_a_duty_shows_its_substitutes_and_why_the_others_cannot(ward, scheduler):
    ward.tell("absence", "D", first=6, last=6)
    substitutes, _, others = scheduler.open("/duty?date=2027-03-06&duty=night&why=1").text.partition(
        "Why the others cannot"
    )
    assert "1 Cy Model" in substitutes and "Cy Model" not in others
    assert "Ben Sample" in others and "nights-running" in others
    assert "Away during it, or just after Di Pattern" in others
