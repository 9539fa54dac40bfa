"""Terms as they are where the holder of a reserve is called in, or could be."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy

from planner.indexing import Call, bits, mask_or
from planner.rules import Part, Term
from planner.rules.base import any_of


def still_on_reserve(term: Term, calls: Sequence[Call]) -> Term:
    """For a term of the calls' one person: their duties count as the reserves that they replace."""
    duties, reserves = mask_or(1 << call.cell for call in calls), mask_or(call.leaves for call in calls)
    if not term.cells & (duties | reserves):
        return term

    def instead(cells: int) -> int:
        return cells & ~duties | mask_or(1 << call.cell for call in calls if call.leaves & cells)

    def parts(part: Part) -> Iterator[Part]:
        if part.fact:
            also = tuple(map(instead, part.also))
            yield part._replace(cells=instead(part.cells), also=also, unless=instead(part.unless))
        else:
            yield part._replace(cells=part.cells & ~duties & ~reserves)
            yield from (any_of(instead(1 << cell), part.weight) for cell in bits(part.cells & reserves))

    return _with_parts(term, [new for part in term.parts for new in parts(part)])


def blind_to(term: Term, calls: Sequence[Call]) -> Term:
    """For a term about several people: it does not see the duties that these people are called in for."""
    parts = list(term.parts)
    for person, cell, _ in (call for call in calls if term.cells >> call.cell & 1):
        for part in [one for one in parts if one.people and person in one.people and one.reach >> cell & 1]:
            others, keep = (part.people or frozenset()) - {person}, ~(1 << cell)
            own = Part(part.cells & keep, part.weight, frozenset({person}), part.fact)
            own = own._replace(also=tuple(cells & keep for cells in part.also), unless=part.unless & keep)
            parts.remove(part)
            parts += [own, *([part._replace(people=others)] if others else [])]
    return term if parts == list(term.parts) else _with_parts(term, parts)


def served_by(term: Term, called: Mapping[int, int]) -> Term:
    """For the cover of a reserve that is not refilled: a holder who has one of these duties instead still counts."""
    return _with_parts(term, [*term.parts, *(any_of(cells, people=frozenset({p})) for p, cells in called.items())])


def _with_parts(term: Term, parts: Sequence[Part]) -> Term:
    term = copy(term)
    term.parts = tuple(part for part in parts if part.cells and all(part.also))
    term.cells, term.room = mask_or(part.reach for part in term.parts), -1
    return term
