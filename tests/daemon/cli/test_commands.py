import json
from pathlib import Path

import pytest

from tests.daemon.cli.terminal import rosterd
from tests.ward import event, make_folder, roster_file


@pytest.fixture
def running(folder):
    assert rosterd("import", folder, "roster.csv").status == 0
    Path("ill.json").write_text(json.dumps(event("illness", "A", first=5, last=5)))
    return folder


def test_init_makes_a_folder_whose_rules_check_reads_back(folder):
    assert rosterd("init", "new", "--template", "on-call", "--timezone", "Europe/Berlin").status == 0
    assert "Europe/Berlin" in Path("new/rosterd.yaml").read_text()
    assert rosterd("check", "new", "--json").json["rules"]["absence"] in rosterd("check", "new").out


def test_check_reads_back_the_weekend_the_named_days_and_strong_wishes(folder):
    rosterd("init", "new", "--template", "hospitalist")
    with Path("new/rosterd.yaml").open("a") as settings:
        settings.write("weekend: [saturday, friday]\n")
    assert {
        "The weekend is Friday and Saturday.",
        "thanksgiving is the fourth Thursday of November.",
        "christmas is 25 December.",
        "A strong wish weighs as much as 3 plain ones.",
    } <= set(map(str.strip, rosterd("check", "new").out.splitlines()))


def test_check_reports_a_roster_rule_by_rule(folder):
    Path("bad.csv").write_bytes(roster_file(night="AACDABCDABCDA-"))
    ran = rosterd("check", folder, "--roster", "bad.csv")
    assert ran.status == 1
    assert ["nights-running", "never", "1", "BROKEN"] in map(str.split, ran.out.splitlines())
    (report,) = rosterd("check", folder, "--roster", "bad.csv", "--json").json["reports"]
    assert report["open"] == [{"date": "2027-03-14", "duty": "night"}]
    assert [(breach["level"], breach["person"]) for breach in report["breaches"]] == [("never", "A"), ("cover", "")]


def test_plan_makes_a_draft_and_publish_puts_it_in_out(folder):
    planned = rosterd("plan", folder, "--time-limit", 60, "--out", "draft.csv", "--json").json
    assert (planned["exit"], planned["published"], planned["report"]["assignments"]) == (0, False, 14)
    assert not (folder / "out" / "roster.csv").exists()
    assert rosterd("publish", folder, "--version", planned["version"]).status == 0
    assert (folder / "out" / "roster.csv").read_text() == Path("draft.csv").read_text()
    assert (folder / "out" / "roster.xlsx").exists()


def test_a_plan_with_open_duties_gives_reasons_and_status_1(folder):
    make_folder(folder, "A")
    ran = rosterd("plan", folder, "--time-limit", 60, "--publish", "--json")
    assert (ran.status, len(ran.json["report"]["open"])) == (1, 7)
    assert "nights-running" in ran.json["reasons"][0]["rules"]
    assert "OPEN" in (folder / "out" / "roster.html").read_text()


def test_a_plan_with_no_time_says_so_and_leaves_what_is_published(running):
    published = (running / "out" / "roster.csv").read_text()
    ran = rosterd("plan", running, "--time-limit", 0.01, "--publish")
    assert (ran.status, "out of time" in ran.out) == (1, True)
    assert (running / "out" / "roster.csv").read_text() == published


@pytest.mark.parametrize(
    "option",
    [("--time-limit", "0"), ("--time-limit", "nan"), ("--method", "x"), ("--without", "x"), ("--out", "x.pdf")],
)
def test_a_bad_option_is_refused_before_anything_is_planned(folder, option):
    ran = rosterd("plan", folder, *option)
    assert (ran.status, ran.out) == (2, "")
    assert option[1] in ran.err
    assert "draft" not in [version["kind"] for version in rosterd("history", folder, "--json").json["versions"]]


def test_a_sick_call_is_rehearsed_applied_and_undone_with_the_exports_following(running):
    calendar = running / "out" / "calendars" / "A.ics"
    change = {"date": "2027-03-05", "duty": "night", "before": "A", "after": "C"}
    assert rosterd("apply", running, "ill.json", "--dry-run", "--json").json["changes"] == [change]
    assert "CANCELLED" not in calendar.read_text()
    assert "Cy Model (C) takes over from Ada Example (A)" in rosterd("apply", running, "ill.json").out
    assert "CANCELLED" in calendar.read_text()
    assert rosterd("undo", running, "--json").json["changes"] == [change | {"before": "C", "after": "A"}]
    assert "CANCELLED" not in calendar.read_text()
    assert "no longer in force" in rosterd("history", running).out
    assert [v["number"] for v in rosterd("history", running, "--limit", 2, "--json").json["versions"]] == [4, 3]


def test_substitutes_are_ranked_and_those_left_out_are_explained(running):
    assert "1. Cy Model (C)" in rosterd("substitutes", running, "--date", "2027-03-05", "--duty", "night").out
    assert len(rosterd("substitutes", running, "--json").json["lists"]) == 14
    assert "no (nights-running)" in rosterd("substitutes", running, "--date", "2027-03-05", "--why", "Ben Sample").out
    everywhere = rosterd("substitutes", running, "--why", "B", "--json").json["verdicts"]
    assert [verdict["date"][-2:] for verdict in everywhere if verdict["rank"]] == ["04", "08", "12"]


def test_fairness_and_hours_credit_whoever_stood_in(running):
    rosterd("apply", running, "ill.json")
    assert ["Cy", "Model", "(C)", "4", "0", "48"] in [x.split()[:6] for x in rosterd("hours", running).out.splitlines()]
    hours = rosterd("hours", running, "--month", "2027-03", "--json").json["hours"]
    assert {line["person"]: line["stood_in"] for line in hours} == {"A": 0, "B": 0, "C": 12, "D": 0}
    assert [line["count"] for line in rosterd("fairness", running, "--json").json["standings"]] == [3, 4, 4, 3]
    assert "Fri 2027-03-05  night" in rosterd("fairness", running, "--person", "C").out
    assert rosterd("hours", running, "--month", "2027-13").status == 2


def test_export_writes_each_kind_and_refuses_options_that_do_not_go_together(running):
    for name, *options in [("c.ics", "--person", "Ada"), ("c.html", "--call-sheet"), ("w.xlsx", "--wishes")]:
        assert rosterd("export", running, "--out", name, *options, "--json").json["files"] == [name]
    assert Path("c.ics").read_text().count("BEGIN:VEVENT") == 4
    assert rosterd("export", running, "--out", "c.html", "--call-sheet", "--draft").status == 2


def test_capacity_shows_the_days_with_least_staff_to_spare(folder):
    make_folder(folder, tables={"requests/leave.csv": "date,A,B\n2027-03-09,4,4\n"})
    assert "2027-03-09" in rosterd("capacity", folder).out
    assert rosterd("capacity", folder, "--json").json["days"][0]["spare"] < 2


def test_a_mistyped_tick_of_a_duty_is_pointed_out(folder):
    rules = {"apart": {"kind": "back-to-back", "duties": "heavy"}}
    table = "duty,heavy,note\ntheatre,yse,yes\nclinic,ja,maybe\nward,no,\nadmin,,\n"
    make_folder(folder, tables={"duties.csv": table}, duties={"{duty}": {"time": "08:00-12:00"}}, rules=rules)
    said = rosterd("check", folder).out
    assert 'duties.csv, line 2, cell B2: "yse" counts as no' in " ".join(said.split())
    assert said.count("counts as no") == 1


def test_restore_replays_what_happened_after_the_backup(running):
    saved = rosterd("backup", running, "--json").json["path"]
    rosterd("apply", running, "ill.json")
    (running / "out" / "roster.html").write_text("stale")
    assert rosterd("restore", running, saved, "--json").json["replayed"] == 1
    assert "Cy Model *" in (running / "out" / "roster.html").read_text()


def test_a_lost_database_is_not_silently_started_afresh(running):
    rosterd("backup", running)
    (running / "rosterd.db").unlink()
    ran = rosterd("apply", running, "ill.json")
    assert (ran.status, "restore" in ran.err) == (2, True)


def test_status_gives_its_exit_status_in_json_too(running):
    ran = rosterd("status", running, "--json")
    assert (ran.json["running"], ran.json["exit"]) == (False, ran.status)


def test_a_token_is_shown_once_and_can_be_revoked(folder):
    issued = rosterd("token", "issue", folder, "--role", "personal", "--person", "Ada", "--json").json
    assert issued["link"].startswith("http://127.0.0.1:8470/") and issued["link"].endswith(issued["secret"])
    assert issued["secret"] not in rosterd("token", "list", folder, "--json").out
    assert rosterd("token", "revoke", folder, issued["token"]["id"]).status == 0
    assert rosterd("token", "list", folder).out.count("2027-03-01") == 2


def test_why_works_on_a_draft_and_on_more_duties_than_it_shows(folder, monkeypatch):
    rosterd("import", folder, "roster.csv", "--draft")
    ran = rosterd("substitutes", folder, "--date", "2027-03-06", "--duty", "night", "--why", "A", "--json")
    assert ran.json["verdicts"][0]["rules"] == ["nights-running"]
    rosterd("publish", folder)
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-09T06:00")
    monkeypatch.setattr("daemon.cli.repairing.MOST_EXPLAINED", 2)
    ran = rosterd("substitutes", folder, "--why", "A", "--json")
    assert [verdict["date"] for verdict in ran.json["verdicts"]] == ["2027-03-09", "2027-03-10"]
