"""How bad input is turned away: every fault at once, each with its place, its value and the way out."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with some input, and where."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class Refusal(Exception):
    """Input that is refused. Whoever raises it has changed nothing."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def way_out(value: str, choices: Iterable[str]) -> str:
    """The sentence that follows "... is not a duty.": the nearest choice, or else the choices."""
    known = {choice.casefold(): choice for choice in choices}
    if near := difflib.get_close_matches(value.casefold(), known, n=1, cutoff=0.7):
        return f'Did you mean "{known[near[0]]}"?'
    names = list(known.values())
    return f"Use one of {', '.join(names[:15])}{', ...' if names[15:] else '.'}" if names else "There are none."
