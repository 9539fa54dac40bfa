"""The terms of a period, kept from one problem to the next. Only those whose inputs have changed are made again."""

from collections.abc import Callable, Hashable, Iterable
from weakref import WeakValueDictionary

from planner.rules import Term

_FEW = 12  # so few terms are not worth an index
_MOST_KEPT = 128


class Terms(list[Term]):
    """Those of one rule, for one person or about several. It is never changed, so what follows from it can be kept."""

    def __init__(self, terms: Iterable[Term], width: int) -> None:
        super().__init__(terms)
        self._width, self._on = width, dict[int, list[Term]]()
        self.blocked: dict[int, tuple[int, int]] = {}  # by person, a row and the cells that it has no room for

    def on(self, cells: int) -> list[Term]:
        """Those that look at any of these cells, in order. Many people ask about the same, so the list is shared."""
        if len(self) <= _FEW or cells <= 0:
            return [term for term in self if term.cells & cells]
        if (found := self._on.get(cells)) is None:
            first, last = ((cells & -cells).bit_length() - 1) // self._width, (cells.bit_length() - 1) // self._width
            days = (1 << (last + 1) * self._width) - (1 << first * self._width)
            found = [term for term in (self if cells == days else self.on(days)) if term.cells & cells]
            if len(self._on) >= _MOST_KEPT:
                self._on.clear()
            self._on[cells] = found
        return found


class TermStore:
    """Holds the latest terms in each place, such as a rule and a person. Places with the same inputs share them."""

    def __init__(self) -> None:
        self._latest: dict[Hashable, tuple[Hashable, Terms]] = {}
        self._by_inputs = WeakValueDictionary[Hashable, Terms]()

    def terms(self, place: Hashable, inputs: Hashable, make: Callable[[], Terms]) -> Terms:
        if (latest := self._latest.get(place)) and latest[0] == inputs:
            return latest[1]
        if (terms := self._by_inputs.get(inputs)) is None:
            terms = self._by_inputs[inputs] = make()
        self._latest[place] = inputs, terms
        return terms
