import re
import threading

from planner.scoring import score
from planner.search import plan
from store.inputs import load
from tests.planner.departments import held, with_roster
from tests.planner.samples import first_period, template_files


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
