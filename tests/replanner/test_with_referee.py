"""The orthopedics template against the referee in ../shared, on the Easter case."""

import copy
import csv
import importlib
from dataclasses import replace
from datetime import date

import pytest

from planner.domain import Absence, Assignment, Period, Roster
from replanner.substitutes import substitute_lists
from tests.planner.samples import SHARED, first_period, needs_shared, template_files
from tests.replanner.cases import repaired

pytestmark = needs_shared
CASE = SHARED / "cases" / "orthopedics-easter"


@pytest.fixture
def referee(monkeypatch):
    monkeypatch.syspath_prepend(SHARED / "referee")
    return importlib.import_module("orthopedics")


@pytest.fixture(scope="module")
def easter():
    with (SHARED / "cases" / "rosters" / f"{CASE.name}.csv").open(newline="") as file:
        rows = [Assignment(date.fromisoformat(row["date"]), row["duty"], row["person"]) for row in csv.DictReader(file)]
    return replace(first_period(template_files("orthopedics", CASE)), roster=Roster(frozenset(rows)))


def test_the_referee_accepts_the_lists_of_the_first_ten_days(referee, easter):
    # It takes the referee a quarter of a minute to check two months; benchmarks/repairs.py does that.
    days, case = Period(easter.span.first, easter.span.days[9]), referee.Case(CASE)
    shorter = replace(easter, roster=easter.roster.within(days))
    lists = [
        {"date": str(slot.day), "duty": slot.duty, "rank": rank, "person": person}
        for slot, people in substitute_lists(shorter).items()
        for rank, person in enumerate(people)
        if slot.day in days
    ]
    broken, figures = referee.substitutes(case, sorted(shorter.roster.assignments), lists)
    assert (set(+broken), figures["duties"]) == ({"open duty"}, 60)


@pytest.mark.parametrize(("person", "first", "last"), [("P01", date(2027, 3, 29), date(2027, 4, 9))])
def test_a_repair_equals_the_baseline_s_proven_smallest(referee, easter, person, first, last):
    moment, days, old = easter.department.moment, Period(first, last).days, sorted(easter.roster.assignments)
    now = moment(first, -18 * 60)
    result = repaired(easter, Absence(person, moment(first), moment(last, 1440), told=now), now=now)
    case = referee.Case(CASE)
    smallest = importlib.import_module("orthopedics_baseline").smallest_repair(copy.deepcopy(case), old, person, days)
    (broken, found), (_, best) = (
        referee.repair(copy.deepcopy(case), old, rows, person, days)
        for rows in (sorted(result.roster.assignments), smallest)
    )
    assert (+broken, found, result.proven) == ({}, best, True)
