"""Tiny departments, and rosters written as a letter a day: `A="DD.N"` has D on Monday and Tuesday, N on Thursday."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

from planner.analysis.consistency import faults
from planner.domain import Absence, Assignment, Facts, Period, Person, Request, Roster, Stint
from planner.domain.policy import RequestSettings
from planner.indexing import bits
from planner.model import AssignmentMatrix, Department, Policy, Problem, Situation, score
from planner.rules import NEVER_TIER
from planner.search.cpsat.program import Program
from planner.search.cpsat.solver import Effort, solve
from planner.search.deadline import Deadline

MONDAY = date(2027, 3, 1)
NAMES = {"A": "Ada", "B": "Ben", "C": "Cy", "D": "Di", "E": "Ed", "F": "Flo", "G": "Gus"}
TIMES = {"D": "08:00-16:00", "L": "16:00-24:00", "N": "22:00-06:00"}
WISHES = {"1": "want", "3": "avoid", "4": "away", "5": "strongly avoid"}


def day(number: int) -> date:
    return MONDAY + timedelta(days=number)


def needing(**needs) -> dict:
    """Some of the duties D, L and N, with the people that each needs."""
    return {duty: {"time": TIMES[duty], "needs": count} for duty, count in needs.items()}


def workplaces(**least) -> dict:
    """Workplaces that run every day from 08:00 to 16:00, with the people that each needs."""
    return {name: {"time": "08:00-16:00", "workplace": True, "needs": count} for name, count in least.items()}


def held(first: date = MONDAY, **rows) -> frozenset[Assignment]:
    """A row may also be a list, with `D+N` for two duties on a day."""
    return frozenset(
        Assignment(first + timedelta(days=t), duty, person)
        for person, row in rows.items()
        for t, duties in enumerate(row)
        for duty in duties.split("+")
        if duty != "."
    )


def absence(person: str, first: int, last: int, **more) -> Absence:
    start, end = (datetime(d.year, d.month, d.day, tzinfo=UTC) for d in (day(first), day(last + 1)))
    return Absence(person, start, end, **more)


def _requests(first: date, rows: dict[str, str]) -> dict[date, tuple[Request, ...]]:
    requests = {}
    for when, code, person in sorted(held(first, **rows)):
        request = RequestSettings().request(person, WISHES.get(code, "want"), "" if code in WISHES else code)
        requests[when] = (*requests.get(when, ()), request)
    return requests


def situation(
    rules=None, *, people=None, days=7, first=MONDAY, requests=None, tables=None, facts=None, settings=None,
    duties=None, **rows,
) -> Situation:  # fmt: skip
    """`people` is their ids, or the columns of each; by default those who have a row. `requests` are rows as well."""
    duties = duties or needing(D="any", L="any", N="any")
    policy = Policy.model_validate({"name": "Ward", "duties": duties, "rules": rules or {}, **(settings or {})})
    columns = people if isinstance(people, dict) else {person: {} for person in people or rows}
    staff = tuple(
        row if isinstance(row, Person) else Person(person, NAMES[person], (Stint(row),))
        for person, row in columns.items()
    )
    period = Period(first, first + timedelta(days=days - 1))
    department = Department(policy, staff, (period,), requests=_requests(first, requests or {}), **(tables or {}))
    assert not faults(department), faults(department)
    return Situation(department, (period,), Roster(held(first, **rows)), facts=facts or Facts())


def with_roster(case: Situation, assignments) -> Situation:
    return replace(case, roster=Roster(frozenset(assignments)))


def broken_rules(case: Situation) -> set[str]:
    return {breach.place.rule for breach in score(case).broken}


def scorer_costs(case: Situation) -> dict[int, int] | None:
    """The cost of each tier that has one, or None if a never rule is broken."""
    problem = Problem(case)
    costs = {tier: cost for tier, cost in AssignmentMatrix(problem.held).cost(problem.all_terms()) if cost}
    return None if NEVER_TIER in costs else costs


def solver_costs(case: Situation) -> dict[int, int] | None:
    """The same, as CP-SAT finds it in the program for an empty period once its choices are fixed to the roster."""
    problem = Problem(case)
    active = problem.table.active
    free = dict.fromkeys(range(len(problem.held)), active)
    empty = AssignmentMatrix(row & ~active for row in problem.held)
    program = Program(empty, free, problem.all_terms(), problem.table.width)
    chosen = {(person, cell) for person, row in enumerate(problem.held) for cell in bits(row)}
    fixed = {variable: int(choice in chosen) for variable, choice in enumerate(program.choices)}
    solution = solve(program, Deadline.after(60), Effort(light=True), fixed=fixed)
    if solution.status == "impossible":
        return None
    assert solution.status == "optimal"
    costs = {tier: objective.value(solution.values) for tier, objective in program.objectives.items()}
    return {tier: cost for tier, cost in costs.items() if cost}
