import re
import threading
from dataclasses import replace
from datetime import date
from itertools import islice

import pytest

from planner.analysis.shortages import shortages
from planner.domain import DAY, Assignment, Period, Roster
from planner.fairness.ledger import balances, statement
from planner.model import Situation, score
from planner.reasons import reasons
from planner.search import plan
from store.config.inputs import load
from tests.planner.departments import held, with_roster
from tests.planner.samples import first_period, template_files
from tests.store.reading.samples import as_csv


def first_clean_plan(case):
    clean = threading.Event()
    return plan(case, seconds=120, progress=lambda progress: clean.set() if progress.broken == 0 else None, stop=clean)


def switched_on(files):
    return files | {"rosterd.yaml": re.sub(rb"(?m)^( *)# ( *[a-z-]+:(?: \S|$))", rb"\1\2", files["rosterd.yaml"])}


def test_the_starter_plans_clean():
    assert first_clean_plan(first_period(template_files("starter"))).score.clean


def test_anaesthesia_plans_clean_under_german_law_when_the_clocks_go_back():
    files = template_files("anaesthesia") | {"periods.csv": b"from,to\n2027-10-25,2027-11-07"}
    files["rosterd.yaml"] = files["rosterd.yaml"].replace(b"# presets:", b"presets:")
    case = first_period(files)
    assert "germany-longest-duty" in case.department.policy.rules
    assert shortages(case) == []
    assert first_clean_plan(case).score.clean


def test_every_line_that_anaesthesia_offers_can_be_switched_on_with_half_days():
    files = switched_on(template_files("anaesthesia"))
    morning = b'  "{workplace}:AM": {workplace: true, time: {work: 07:30-12:00}}\n'
    afternoon = b'  "{workplace}:PM":\n    workplace: true\n    time: {work: 12:30-16:00}\n'
    files["rosterd.yaml"] = re.sub(rb'  "\{workplace\}":\n.*\n.*\n', morning + afternoon, files["rosterd.yaml"])
    case = first_period(files)
    assert {"germany-rest", "late-instead"} <= case.department.policy.rules.keys()
    assert len(case.department.workplaces) == 10
    assert shortages(case) == []


def test_every_line_that_the_starter_offers_can_be_switched_on():
    inputs = load(switched_on(template_files("starter")))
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


def planned_in_turn(department, periods):
    """Each with the ledger so far, and beside the one before it."""
    plans, statements = [], []
    for number, period in enumerate(periods):
        before, owed = periods[max(0, number - 1) : number], balances(department, statements, period.first)
        case = Situation(department, (period,), plans[-1].roster if plans else Roster(), tuple(before), balances=owed)
        plans.append(plan(case, seconds=120))
        statements.append(statement(Situation(department, (period,), plans[-1].roster)))
    return plans


def hospitalists(first_day, **tables):
    files = template_files("hospitalist") | {f"{name}.csv": data for name, data in tables.items()}
    files["rosterd.yaml"] = files["rosterd.yaml"].replace(b"first_day: 2027-01-02", f"first_day: {first_day}".encode())
    return load(files).department


def test_hospitalists_keep_their_cycle_and_their_backup_week_from_period_to_period():
    department = hospitalists(date(2027, 3, 3))  # a Wednesday, so each edge cuts a week
    plans = planned_in_turn(department, list(islice(department.all_periods(), 2)))
    assert [(one.score.clean, one.score.rules["seven-on-seven-off"].amount) for one in plans] == [(True, 0)] * 2
    backups = {one.day: one.person for found in plans for one in found.roster.assignments if one.duty == "backup"}
    assert len({backups[day] for day in Period(date(2027, 3, 27), date(2027, 4, 2)).days}) == 1
    assert len(department.policy.rules) <= 12


def test_hospitalists_cover_a_week_of_leave_by_day_and_by_night():
    days = Period(date(2027, 3, 13), date(2027, 3, 19)).days
    leave = as_csv([["person", "date", "wish"], *([who, day, "away"] for who in ("P01", "P11") for day in days)])
    assert first_clean_plan(
        Situation(hospitalists(days[0], wishes=leave), (Period(days[0], days[-1] + DAY * 7),))
    ).score.clean


@pytest.mark.parametrize("duty", ["day", "night"])
def test_no_never_rule_keeps_the_backup_from_being_called_in(duty):
    department = hospitalists(date(2027, 3, 3))
    case = Situation(department, (next(department.all_periods()),))
    roster = first_clean_plan(case).roster.assignments
    for backup in (one for one in roster if one.duty == "backup"):
        ill = min(one for one in roster if one[:2] == (backup.day, duty))
        called_in = with_roster(case, roster - {ill, backup} | {Assignment(backup.day, duty, backup.person)})
        assert not [breach for breach in score(called_in).broken if breach.level == "never"]


def test_whoever_worked_last_thanksgiving_is_spared_the_next_although_it_falls_in_their_week():
    department = hospitalists(date(2027, 1, 2))
    days = date(2027, 11, 25), date(2028, 11, 23)  # 52 weeks apart
    plans = planned_in_turn(department, [Period(day - DAY * 5, day + DAY * 8) for day in days])
    first, second = (
        {one.person for one in found.roster.assignments if one.day == day and one.duty != "backup"}
        for day, found in zip(days, plans, strict=True)
    )
    assert len(first) == len(second) == 6
    assert len(first & second) <= 1  # one of the other team is the backup that week
