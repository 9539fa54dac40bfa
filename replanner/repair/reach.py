"""How far the rules that a repair must keep look: beyond that, a change leaves a period as it was."""

from collections.abc import Iterable

from planner.domain import Breach, Period, Roster, month_of
from planner.indexing import LONGEST_DUTY_DAYS
from planner.model import AssignmentMatrix, Department, Problem, Situation, breach_of


def days_seen(department: Department, period: Period) -> Period:
    seen = [period.widened(LONGEST_DUTY_DAYS)]
    for rule in (rule for rule in department.rules if rule.protected):
        if rule.keeps_to_months():
            seen.append(Period(month_of(period.first).first, month_of(period.last).last).widened(LONGEST_DUTY_DAYS))
        else:
            seen.append(period.widened(rule.reach_days()))
    return Period(min(days.first for days in seen), max(days.last for days in seen))


def bent_on_matrix(problem: Problem, before: AssignmentMatrix, after: AssignmentMatrix) -> list[Breach]:
    """What the later matrix adds to the `must` rules that yield, which `added_breaches` leaves out."""
    if all(rule.protected or rule.level != "must" for rule in problem.department.rules):
        return []
    return [
        breach_of(problem, after, term, owner)
        for term, owner in problem.touching(before.differences(after))
        if term.rule.level == "must"
        and not term.rule.protected
        and after.breach(term, owner) > before.breach(term, owner)
    ]


def bent_rules(before: Roster, after: Situation) -> list[Breach]:
    problem = Problem(after)
    return bent_on_matrix(problem, *problem.compared_with(before))


def never_breaches(situation: Situation, people: Iterable[str]) -> list[Breach]:
    """Only those of these people, which takes a small part of the time of a whole score."""
    problem = Problem(situation)
    return nevers_on_matrix(problem, problem.matrix(), people)


def nevers_on_matrix(problem: Problem, matrix: AssignmentMatrix, people: Iterable[str]) -> list[Breach]:
    numbers = problem.staff.number
    return [
        breach_of(problem, matrix, term, numbers[person])
        for person in sorted(set(people) & numbers.keys())
        for term in problem.own_nevers(numbers[person])
        if matrix.breach(term, numbers[person])
    ]
