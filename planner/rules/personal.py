"""Base classes for rules about one person at a time, and the reading of a rule's parameters."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Generic, TypeVar

from planner.domain import Columns, Message, number
from planner.domain.fields import Parameter
from planner.rules.base import Rule, RuleContext, Term, against_the_rule

Parameters = TypeVar("Parameters", bound=Hashable)


class PersonalRule(Rule, Generic[Parameters]):
    """A rule about one person at a time. People with the same parameters share the same terms."""

    def figures(self, problem: RuleContext, person: int, columns: Columns) -> Parameters:
        """The person's parameters: all that `terms` needs to know of them."""
        raise NotImplementedError

    def terms(self, problem: RuleContext, figures: Parameters) -> Iterable[Term]:
        raise NotImplementedError

    def inputs(self, problem: RuleContext, figures: Parameters) -> Hashable:
        """What else `terms` reads of the roster, the facts and the balances. While it is equal, they are kept."""
        return None

    def joint_inputs(self, problem: RuleContext) -> Hashable:
        return None


class SameForAll(PersonalRule[None]):
    """A personal rule without parameters, whose breach is best told by the duties that clash."""

    def figures(self, problem: RuleContext, person: int, columns: Columns) -> None:
        return None

    def describe(self, term: Term, amount: int, held: str) -> str:
        return against_the_rule(self, held)


class ForEachPerson(PersonalRule[int]):
    """A personal rule whose terms differ for everyone."""

    def figures(self, problem: RuleContext, person: int, columns: Columns) -> int:
        return person

    def inputs(self, problem: RuleContext, figures: int) -> Hashable:
        """Unless a rule says what they rest on, its terms are made anew for each problem."""
        return object()


def read_parameter(parameter: Parameter | None, columns: Columns) -> float | None:
    return number(columns.get(parameter, "")) if isinstance(parameter, str) else parameter


def check_bounds(least: Parameter | None, most: Parameter | None) -> None:
    if least is None and most is None:
        raise ValueError("give least, most or both")
    if isinstance(least, int | float) and isinstance(most, int | float) and least > most:
        raise ValueError(f"least ({least:g}) is above most ({most:g}); change one")


def crossed_bounds(least: Parameter | None, most: Parameter | None, columns: Columns) -> Iterator[tuple[str, str]]:
    low, high = read_parameter(least, columns), read_parameter(most, columns)
    if low is not None and high is not None and low > high:
        column = least if isinstance(least, str) else str(most)
        text = "the minimum ({least:g}) is above the maximum ({most:g}). Change one."
        yield column, Message("row.crossed-bounds", text, least=low, most=high)
