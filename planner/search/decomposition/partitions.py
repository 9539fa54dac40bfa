"""The two ways in which the paper splits a period."""

from planner.search.cpsat.program import Cells
from planner.search.task import PlanningTask

DAYS_A_PART = 14


def partition(task: PlanningTask, by: str) -> list[int]:
    """The period's cells in parts: two weeks each, or one duty each with all placements in the last."""
    table = task.table
    if by == "weeks":
        firsts = range(task.first_day, task.last_day + 1, DAYS_A_PART)
        return [table.between(first, first + DAYS_A_PART - 1) & table.active for first in firsts]
    duties = [table.always(1 << d) for d, duty in enumerate(table.duties) if not duty.placement]
    return [cells & table.active for cells in (*duties, table.placements) if cells]


def free_among(task: PlanningTask, cells: int) -> Cells:
    return {p: free & cells for p, free in task.free.items() if free & cells}
