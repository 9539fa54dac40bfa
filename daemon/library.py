"""The door for Python programs: open a department, plan it, apply an event, and read its roster."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple, Self

from daemon.clock import Clock
from daemon.exporting import upkeep
from daemon.queries import rosters
from daemon.results import Planned, Published, Receipt
from daemon.usecases import planning, publishing
from daemon.usecases.edits import open_workspace
from daemon.usecases.events import tell
from daemon.usecases.monitoring import warned
from planner.domain import Assignment, Fault, Period, Refusal, joined


class RosterRow(NamedTuple):
    """One seat of a duty. An open seat has no person."""

    day: date
    duty: str
    person: str


class OpenDepartment:
    """A department's folder, for use in a `with` block. The service may be running on it at the same time."""

    def __init__(self, folder: str | Path, *, author: str = "", now: datetime | None = None) -> None:
        """`author` is named in the history. `now` sets the clock, as for a rehearsal."""
        self._workspace, self._author = open_workspace(Path(folder), clock=Clock(now) if now else None), author

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._workspace.close()

    def plan(self, day: date | None = None, *, seconds: float | None = None, seed: int = 0) -> Planned:
        """Drafts the period with that day in it, or the first that is not published."""
        if seconds is not None and not 0 < seconds < math.inf:
            raise Refusal(Fault("seconds", f"{seconds:g} is not a time limit. Give seconds above 0, such as 60."))
        return planning.plan(self._workspace, planning.PlanRequest(day, seconds, seed, author=self._author))

    def publish(self, day: date | None = None) -> Published:
        """Publishes the draft of that day's period, or the one that was made last."""
        published = publishing.publish(self._workspace, day=day, author=self._author)
        return replace(published, text=joined([published.text, *upkeep.refresh(self._workspace)]))

    def apply(self, *events: Mapping[str, object], dry_run: bool = False) -> Receipt:
        """Applies all of the events or none. Each has the fields of an event file."""
        if wrong := [event for event in events if not isinstance(event, Mapping)]:
            raise Refusal(
                Fault("events", f"a {type(wrong[0]).__name__} is no event. Give each as a mapping of its own.")
            )
        receipt = tell(self._workspace, *events, author=self._author, dry_run=dry_run)
        return warned(receipt, () if dry_run else upkeep.refresh(self._workspace))

    def roster(self, first: date = date.min, last: date = date.max, *, draft: bool = False) -> list[RosterRow]:
        """The published seats of these days, or those of the drafts, by day and duty."""
        view = rosters.roster(self._workspace.snapshot(), Period(first, last), draft=draft)
        seats = [*view.roster.assignments, *(Assignment(*slot, "") for slot in view.open)]
        return sorted(RosterRow(*seat) for seat in seats if first <= seat.day <= last)
