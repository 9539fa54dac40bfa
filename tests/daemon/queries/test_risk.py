"""A roster against each single sick call: the command, the night's warning, and the call sheet.

Nobody has two nights running. On the 3rd only Cy could be there, and on the 8th Ada could if Di took her 9th.
"""

import pytest

from daemon.exporting import contents
from daemon.service.nightly import NightlyJob
from daemon.usecases import importing
from tests.daemon.cli.terminal import rosterd
from tests.ward import day, roster_file

LEAVE = "date,A,B,C,D\n2027-03-03,4,4,,4\n2027-03-08,,4,4,\n"


def exposed_ward(new_ward, **settings):
    settings = {"absence": {"leave_bars_night_before": False}, "service": {"auto_plan": False}} | settings
    return new_ward(tables={"requests/march.csv": LEAVE}, **settings).publish("ABCDABCDABCDAB")


@pytest.fixture
def exposed(new_ward, monkeypatch):
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-01T06:00")
    return exposed_ward(new_ward)


def test_each_duty_is_direct_or_a_chain_or_open_as_its_list_and_its_repair_have_it(exposed):
    duties = rosterd("risk", exposed.folder, "--json").json["duties"]
    assert [(one["date"], one["cover"]) for one in duties if one["cover"] != "direct"] == [
        ("2027-03-03", "open"),
        ("2027-03-08", "chain"),
    ]
    for number, one in enumerate(duties, 1):
        assert "".join(one["substitutes"]) == exposed.substitutes(number)
        receipt = exposed.send({"type": "decline", **{k: one[k] for k in ("date", "duty", "person")}}, dry_run=True)
        assert (bool(receipt.open), len(receipt.changes)) == (one["cover"] == "open", len(one["changes"]) or 1)


def test_the_exposed_days_say_who_is_missing_and_what_would_help(exposed):
    said = " ".join(rosterd("risk", exposed.folder).out.split())
    assert "Of 14 duties, one phone call would cover 12, 1 would need more, and 1 would stay open." in said
    assert "If Cy Model (C) cannot work night, it stays open." in said
    assert "Ruled out by time away: Ben Sample (B), Cy Model (C)." in said
    assert "Ada Example (A) could take night if freed from night on Tue 2027-03-09" in said


def test_duties_that_have_begun_are_left_out(exposed, monkeypatch):
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-08T21:00")
    assert "any of the 6 duties" in rosterd("risk", exposed.folder).out


def test_a_draft_is_checked_only_when_it_is_asked_for(exposed):
    refused = rosterd("risk", exposed.folder, "--draft")
    assert (refused.status, "there is no draft" in refused.err) == (2, True)
    importing.import_roster(exposed.workspace, "draft.csv", roster_file(15, night="CDABCDABCDABCD"), draft=True)
    found = rosterd("risk", exposed.folder, "--draft", "--json").json
    assert (found["draft"], found["duties"][0]["date"], found["days"]) == (True, "2027-03-15", [])
    assert "add --draft" in rosterd("risk", exposed.folder, "--period", "2027-03-20").err


def test_each_seat_of_a_duty_is_checked_for_itself(new_ward, monkeypatch):
    """The senior has nobody to stand in without bending the rule, and the junior has."""
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-14T06:00")
    rules = {"senior": {"kind": "skill", "people": {"id": "A"}, "least": 1}}
    ward = new_ward("ABC", duties={"day": {"time": "08:00-20:00", "needs": 2}}, rules=rules)
    rows = roster_file(day="A" * 14) + roster_file(day="B" * 14).partition(b"\n")[2]
    importing.import_roster(ward.workspace, "roster.csv", rows)
    found = rosterd("risk", ward.folder, "--json").json["duties"]
    assert [(one["person"], one["cover"], one["bends"]) for one in found] == [
        ("A", "chain", ["senior"]),
        ("B", "direct", []),
    ]


def test_the_night_warns_of_a_duty_in_the_next_week_that_has_no_cover_left(exposed):
    for night in (1, 1, 4):
        NightlyJob(exposed.at(f"{day(night)}T04:00").workspace).run_if_due()
    [warning] = [notice for notice in exposed.outbox() if "no cover left" in notice.subject]
    assert "1 duty in the next week" in warning.subject and "Wed 2027-03-03" in warning.body


def test_the_call_sheet_and_the_command_show_two_changes_where_a_list_is_empty(exposed):
    assert "only if their night on Tue 9 goes to" in contents.call_sheet(exposed.snapshot(), day(5)).decode()
    said = " ".join(rosterd("substitutes", exposed.folder, "--date", "2027-03-08").out.split())
    assert "Otherwise: Ada Example (A) takes night on Mon 2027-03-08, and " in said


def test_a_seat_that_its_duty_can_do_without_exposes_no_day(new_ward, monkeypatch):
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-14T06:00")
    ward = new_ward("A", duties={"day": {"time": "08:00-20:00", "needs": "any"}}, rules={}).publish(day="A" * 14)
    found = rosterd("risk", ward.folder, "--json").json
    assert ([one["cover"] for one in found["duties"]], found["days"]) == (["chain"], [])
    assert "can do with one person fewer" in found["message"]
