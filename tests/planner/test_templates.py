import re
import threading
from dataclasses import replace

from planner.model import score
from planner.reasons import reasons
from planner.search import plan
from store.config.inputs import load
from tests.planner.departments import held, with_roster
from tests.planner.samples import first_period, template_files
from tests.store.reading.samples import as_csv


def test_the_starter_plans_clean():
    clean = threading.Event()
    found = plan(
        first_period(template_files("starter")),
        seconds=120,
        progress=lambda progress: clean.set() if progress.broken == 0 else None,
        stop=clean,
    )
    assert found.score.clean


def test_every_line_that_the_starter_offers_can_be_switched_on():
    files = template_files("starter")
    files["rosterd.yaml"] = re.sub(rb"(?m)^( *)# ( *[a-z-]+:(?: \S|$))", rb"\1\2", files["rosterd.yaml"])
    inputs = load(files)
    assert inputs.department.policy.holidays == "DE-RP"
    assert {"eu-daily-rest", "weekends-apart", "part-time-wednesdays"} <= inputs.department.policy.rules.keys()
    assert inputs.service.notices.scheduler
    assert inputs.service.notices.people


def test_the_emergency_room_has_more_rules_to_switch_on():
    files = template_files("emergency")
    files["rosterd.yaml"] = files["rosterd.yaml"].replace(b"enabled: false", b"enabled: true")
    case = first_period(files)
    every_night = with_roster(case, held(case.span.first, P02=["night"] * 28))
    assert {breach.place.rule for breach in score(every_night).broken} >= {
        "monthly-hours",
        "monthly-night-hours",
        "juniors-spaced-weekends",
        "five-days-running",
        "four-days-outside-vacations",
    }


def test_an_emergency_room_with_too_much_leave_bends_little_and_says_why():
    files, away = template_files("emergency"), [f"P{number:02}" for number in range(2, 14)]
    files["periods.csv"] = b"from,to\n2027-01-04,2027-01-07"
    rows = [["date", *away], *([f"2027-01-0{day}", *"4" * len(away)] for day in range(4, 8))]
    files["requests/all.csv"] = as_csv(rows)
    case = first_period(files)
    goals = [rule.name for rule in case.department.rules if rule.level == "prefer"]
    case = replace(case, department=case.department.without([*goals, "too-few-weekends"]))
    least = threading.Event()  # 30 shifts, of which those who are left may take 27
    found = plan(case, seconds=120, progress=lambda progress: least.set() if progress.broken <= 3 else None, stop=least)
    told = reasons(replace(case, roster=found.roster), seconds=60)
    assert len(found.score.broken) == len(told) == 3
    for reason in told:
        assert reason.confirmed and reason.breach.level == "must"
        assert "absence" in reason.rules and "are away" in reason.text
