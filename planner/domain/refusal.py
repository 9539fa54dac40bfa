"""How bad input is turned away: every fault at once, each with its place, its value and the way out."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from planner.domain import messages
from planner.domain.messages import Message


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


def refused(place: str, code: str, template: str, /, **params: Any) -> Refusal:
    """A refusal with one fault, for the caller to raise."""
    # Called through its module, since the catalogues take this template from the caller and must not look for it here.
    return Refusal(Fault(place, messages.Message(code, template, **params)))


def way_out(value: str, choices: Iterable[str]) -> str:
    """The sentence that follows "... is not a duty.": the nearest choice, or else the choices."""
    known = {choice.casefold(): choice for choice in choices}
    if near := difflib.get_close_matches(value.casefold(), known, n=1, cutoff=0.7):
        return Message("way-out.near", 'Did you mean "{choice}"?', choice=known[near[0]])
    if not (names := list(known.values())):
        return Message("way-out.none", "There are none.")
    text = "Use one of {choices}, ..." if names[15:] else "Use one of {choices}."
    return Message("way-out.choices", text, choices=", ".join(names[:15]))
