"""What whoever phones should know beyond the lists: who leaves a reserve or takes a block, and the last resorts."""

from collections.abc import Iterator
from datetime import datetime

from planner.domain import Slot
from planner.indexing import Call, bits
from planner.model import Department, Situation
from replanner.results import Advice, Condition, SubstituteLists
from replanner.substitutes.lists import as_rearranged, relievable
from replanner.substitutes.order import CallOrder
from replanner.substitutes.ranking import Ranking
from replanner.substitutes.resorts import Resorts


def is_needed(department: Department, lists: SubstituteLists) -> bool:
    """Whether there can be any for these lists, which spares building the rules."""
    has_blocks = any(rule.BLOCK and rule.protected for rule in department.rules)
    return bool(lists) and (has_blocks or bool(department.reserves) or not all(lists.values()))


def advice(situation: Situation, lists: SubstituteLists, now: datetime | None = None) -> dict[Slot, Advice]:
    """For some of the situation's lists. A last resort moves no duty that has begun by `now`."""
    chains = as_rearranged(situation)
    order = CallOrder(chains, Ranking(chains.scope.problem))
    resorts, found = Resorts(order, now), {}
    for slot, people in lists.items():
        if (cell := order.problem.table.cell(*slot)) is None:
            continue
        holders = relievable(order.problem, order.matrix, cell)
        otherwise = () if people else tuple(resorts.of(cell, holders[-1]))
        found[slot] = Advice(tuple(_conditions(order, cell, holders, people)), otherwise)
    return found


def _conditions(order: CallOrder, cell: int, holders: list[int | None], people: tuple[str, ...]) -> Iterator[Condition]:
    table, staff = order.problem.table, order.problem.staff
    if not people or not (order.tied | table.backed_up) >> cell & 1:
        return
    listed = [staff.number[person] for person in people if person in staff.number]
    for p, gains, leaves in order.of(cell, holders, order.direct(cell, holders, listed)):
        reserve = table.duty_of(order.reserves.reserve(Call(p, cell, leaves))).name if leaves else ""
        rest = tuple(table.slot(other) for other in bits(gains) if other != cell)
        yield from [Condition(staff.people[p].id, reserve, rest)] if reserve or rest else ()
