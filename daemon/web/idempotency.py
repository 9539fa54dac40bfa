"""What came of each form, kept for the page that follows it and for a second click on the same button."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field

from planner.domain import Assignment

MOST_KEPT = 200


@dataclass(frozen=True)
class Outcome:
    """What came of a form."""

    to: str  # the page that shows it
    message: str = ""
    details: tuple[str, ...] = ()
    refused: bool = False
    typed: Mapping[str, str] = field(default_factory=dict)  # the form, if it was refused or asks
    why: Mapping[Assignment, str] = field(default_factory=dict)  # why a repair chose each person
    caution: bool = False  # it was done, and there is something to heed
    asks: str = ""  # nothing was done yet: the form is to be sent again with this as `agreed`
    action: str = ""  # and to this address
    link: str = ""  # a secret that has just been made


class IdempotencyCache:
    """Carries out each form once, and remembers what came of it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._known: OrderedDict[tuple[int, str], Future[Outcome]] = OrderedDict()

    def once(self, token_id: int, key: str, act: Callable[[], Outcome]) -> Outcome:
        """A repeat waits for the first, and shares its outcome. What was not done may be tried again."""
        mine: Future[Outcome] = Future()
        with self._lock:
            first = self._known.get((token_id, key))
            if first is None or (first.done() and (first.exception() or first.result().refused or first.result().asks)):
                first = self._known[token_id, key] = mine
            if len(self._known) > MOST_KEPT:
                self._known.popitem(last=False)
        if first is mine:
            try:
                mine.set_result(act())
            except Exception as error:
                mine.set_exception(error)
        return first.result()

    def shown_to(self, token_id: int, key: str) -> Outcome | None:
        with self._lock:
            known = self._known.get((token_id, key))
        if not known or not known.done() or known.exception():
            return None
        if (outcome := known.result()).link:  # it is shown once
            shown: Future[Outcome] = Future()
            shown.set_result(Outcome(outcome.to))
            with self._lock:
                self._known[token_id, key] = shown
        return outcome
