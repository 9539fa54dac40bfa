"""Taking in wishes: a request grid that was sent in, or the days that a physician has marked on the page."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby
from operator import itemgetter

from daemon.messages import lines, receipts
from daemon.queries.wishes import days_to_wish_for, open_for_wishes, without_wishes
from daemon.results import Receipt
from daemon.state import Snapshot, Workspace
from daemon.state.reload import stored_files
from daemon.usecases.edits import changing, reload
from daemon.usecases.monitoring import warned
from planner.domain import Fault, Message, Period, Refusal, Request, joined, refused
from planner.domain.periods import days_running
from planner.domain.policy import RequestSettings
from planner.domain.tables import split_wish
from planner.model import Department
from replanner.leave.cautions import cautions
from replanner.leave.records import on_record
from replanner.record import and_more, who
from replanner.settling.edits import after_edit
from store.config import inputs, wish_files
from store.database import configurations
from store.reading.grids import Wishes


def apply_wishes(workspace: Workspace, wishes: Wishes, *, author: str = "", dry_run: bool = False) -> Receipt:
    """They become part of the tables, so what clashes with a published duty yields a proposal."""
    with changing(workspace, dry_run=dry_run) as before:
        told = [("", line) for line in (_heading(before.department, wishes), *_days_away(before.department, wishes))]
        if dry_run:
            last = configurations.latest(before.database)
            files = wish_files.added(stored_files(before.database, last) if last else {}, wishes)
            requests = inputs.load(files, before.department.lineage.renamings).department.requests
            edited = replace(before, department=replace(before.department, requests=requests))
            edited = replace(edited, revision=before.revision + 1)
            state = after_edit(before, edited, workspace.repairer(before), Message("cause.wishes", "New wishes"))
            rehearsed = receipts.headed(receipts.of_change(state), told, dry_run=True, is_edit=True)
            return warned(rehearsed, _cautions(before, edited, wishes))
        wish_files.save(workspace.folder, wishes)
        if receipt := reload(workspace, author):
            receipt = receipts.headed(receipt, told, is_edit=True)
            return warned(receipt, _cautions(before, workspace.snapshot(), wishes))
        held_up = Message("wishes.held-up", "They are kept, and count once a faulty table is put right.")
        same = Message("wishes.same", "They are the same as before.")
        return receipts.unchanged([*told, ("", held_up if workspace.bad_edit else same)])


def _cautions(before: Snapshot, after: Snapshot, wishes: Wishes) -> list[str]:
    """About the leave that the grid adds."""
    if not (days := [day for day, own in wishes.requests.items() if any(one.kind == "away" for one in own)]):
        return []
    old, new = (on_record(snapshot, Period(min(days), max(days))) for snapshot in (before, after))
    return cautions(before, after, [one for one in new if one not in old])


def _days_away(department: Department, wishes: Wishes) -> list[str]:
    """Those that each person gains and loses, by which a grid that was read a month off shows."""
    laid = wishes.laid_over(department.requests)
    old, new = (
        {(one.person, day) for day in laid for one in requests.get(day, ()) if one.kind == "away"}
        for requests in (department.requests, laid)
    )
    gained, lost = (
        Message("wishes.gained", "Days away that are new:"),
        Message("wishes.lost", "Days away that are gone:"),
    )
    return [
        *lines.listed(gained, _by_person(department, new - old), lines.MOST_LINES),
        *lines.listed(lost, _by_person(department, old - new), lines.MOST_LINES),
    ]


def _by_person(department: Department, days: set[tuple[str, date]]) -> Iterator[str]:
    for person, own in groupby(sorted(days), key=itemgetter(0)):
        spans = days_running(day for _, day in own)
        runs = (Message("wishes.run", "{days}", days=one if len(one) > 1 else one.first) for one in spans)
        yield joined([who(department, person), joined(runs, ", ")], ": ")


def _heading(department: Department, wishes: Wishes) -> str:
    people = joined((who(department, person) for person in wishes.people[:5]), ", ")
    if wishes.people[5:]:
        people = joined([people, and_more(len(wishes.people) - 5)], " ")
    if not wishes.days:
        return Message("wishes.no-days", "The wishes of {people} replace any earlier ones.", people=people)
    days = Period(min(wishes.days), max(wishes.days))
    return Message("wishes", "The wishes of {people} from {days} replace any earlier ones.", people=people, days=days)


def mark_days(
    workspace: Workspace, person: str, day: date, marks: Callable[[date], tuple[str, str]], *, author: str
) -> Receipt | None:
    """For the period with that day in it. `marks` gives a day's choice and what it was. None if there is nothing new.

    Only the days that were touched count, so that an old form overwrites nothing newer.
    """
    with changing(workspace) as snapshot:
        if not (period := next((period for period in open_for_wishes(snapshot) if day in period), None)):
            words = "That period is not open for wishes. Once it is published, offer a swap instead."
            raise refused("", "wishes.closed", words)
        days = days_to_wish_for(snapshot, period, person)
        changed = {day: new for day in period.days for new, old in [marks(day)] if new not in ("", old)}
        if not changed and person in without_wishes(snapshot, period):  # having no wish is an answer too
            changed = {one.day: "none" for one in days if one.chosen == "none"}
        if wrong := [one.day for one in days if one.day in changed and changed[one.day] not in one.choices]:
            words = "That wish cannot be made for {day}."
            raise Refusal(*(Fault("", Message("wishes.impossible", words, day=day)) for day in wrong))
        settings = snapshot.department.policy.requests
        requests = {day: _requests(settings, person, choice) for day, choice in changed.items() if choice != "none"}
        return apply_wishes(workspace, Wishes((person,), tuple(changed), requests), author=author) if changed else None


def _requests(settings: RequestSettings, person: str, choice: str) -> tuple[Request, ...]:
    return tuple(settings.request(person, *split_wish(wish)) for wish in choice.split("|"))
