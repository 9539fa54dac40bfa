"""How a plan's time limit is shared out: the one place that says what is kept back from the search."""

from planner.model import Department, Situation

CLOSING_SECONDS = 0.4  # for a command to print its report and leave
BUSY_MARGIN = 0.04  # of a command's limit, since on a busy machine the closing steps take longer than estimated
MOST_SECONDS_FOR_REASONS = 6
_LOADING_SECONDS, _SECONDS_A_CELL, _SECONDS_A_CELL_AND_DUTY = 0.7, 1.2e-4, 8e-6  # of exports; a cell is a person's day


def for_planning(limit: float, spent: float, department: Department, days_exported: int) -> float:
    """What a command with this limit leaves for the plan, which then shares it out as below."""
    closing = CLOSING_SECONDS + min(limit * BUSY_MARGIN, 10) + for_exports(department, days_exported)
    return max(limit - spent - closing, 0.001)


def for_exports(department: Department, days: int) -> float:
    """A generous guess."""
    duties = sum(not duty.placement for duty in department.duties)
    each_day = len(department.people) * (_SECONDS_A_CELL + duties * _SECONDS_A_CELL_AND_DUTY)
    return _LOADING_SECONDS + days * each_day if days else 0


def for_search(seconds: float, spent: float, situation: Situation, *, publish: bool) -> float:
    """Less the time to check and store the roster, and for its substitute lists."""
    possible = len(situation.department.people) * len(situation.department.duties) * len(situation.span)
    return max(0.0, seconds - spent - min(seconds / 3, (0.25 + possible / 400_000) * (3 if publish else 1)))


def for_faulty_search(seconds: float) -> float:
    """If the roster still has faults by then, the rest of the search's time is better spent on saying why."""
    return seconds - min(MOST_SECONDS_FOR_REASONS, seconds / 5)


def for_reasons(seconds: float, spent: float) -> float:
    return max(0.0, seconds - spent - 0.2)
