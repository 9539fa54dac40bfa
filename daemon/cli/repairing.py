"""The commands for a roster that is running: apply, undo, substitutes and history."""

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from daemon.cli.arguments import DryRun, Folder, Json, author, day_option, opened, opened_beside_service
from daemon.cli.outcome import Block, CommandResult, Lines, done
from daemon.cli.reports import day_label, shortened, who
from planner.domain import Period

if TYPE_CHECKING:
    from collections.abc import Sequence

    from daemon.results import Receipt, Substitutes
    from daemon.state import Snapshot, Workspace
    from planner.model import Department

NAMED_IN_OVERVIEW = 5
MOST_EXPLAINED = 100  # each takes a look at everyone
CHANGES_IN_HISTORY = 10


def apply(
    folder: Folder,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Events, or a request grid.", show_default=False)],
    dry_run: DryRun = False,
    alternatives: Annotated[int, typer.Option(metavar="N", min=0, max=20, help="Show N other repairs too.")] = 0,
    _: Json = False,
) -> CommandResult:
    """Apply a sick call, a swap or other events, with or without a running service."""
    from store.reading import read_file

    content = read_file(file)
    with opened_beside_service(folder) as workspace:
        from daemon.usecases.files import apply_file

        receipt = apply_file(workspace, file.name, content, author=author(), dry_run=dry_run, alternatives=alternatives)
        return received(workspace, receipt, dry_run)


def undo(folder: Folder, dry_run: DryRun = False, _: Json = False) -> CommandResult:
    """Cancel the events of the last version, and move their duties back."""
    from daemon.usecases import events

    with opened_beside_service(folder) as workspace:
        return received(workspace, events.undo(workspace, author=author(), dry_run=dry_run), dry_run)


def received(workspace: "Workspace", receipt: "Receipt", dry_run: bool) -> CommandResult:
    from daemon import schemas
    from daemon.exporting import upkeep

    faults = workspace.bad_edit.faults if workspace.bad_edit else ()
    warnings = [f"An edit was refused, and the last good one is in force. {fault}" for fault in faults]
    warnings += () if dry_run else [one for one in upkeep.refresh(workspace) if one not in receipt.warnings]
    warnings += [held.text] if (held := workspace.snapshot().held_edit) else []
    data = schemas.RECEIPT.of(receipt, warnings=[*receipt.warnings, *warnings])
    return CommandResult(receipt.text, data, status=done(receipt.flawed), warnings=warnings)


def substitutes(
    folder: Folder,
    date: Annotated[str | None, typer.Option(metavar="D", help="Only this day.")] = None,
    duty: Annotated[str, typer.Option(metavar="X", help="Only this duty.", show_default=False)] = "",
    why: Annotated[str | None, typer.Option(metavar="PERSON", help="Why this person can or cannot.")] = None,
    _: Json = False,
) -> CommandResult:
    """Who could take each published duty with no other change, best first."""
    from daemon import schemas
    from daemon.queries.substitutes import advised, lists
    from daemon.results import Substitutes

    with opened_beside_service(folder) as workspace:
        day = day_option(snapshot := workspace.snapshot(), date, "--date")
        found = lists(snapshot, Period(day, day) if day else None, duty)
        if why is not None:
            in_a_draft = [Substitutes(day, duty, (), ())] if day and duty else []
            return _verdicts(snapshot, found or in_a_draft, why)
        found = advised(snapshot, found)
    department = snapshot.department
    blocks = [
        Lines(day_label(each_day), [line for entry in entries for line in _list(department, entry, in_full=bool(day))])
        for each_day, entries in groupby(found, lambda entry: entry.day)
    ]
    warnings = [f"{entry.duty} on {entry.day} has no substitute." for entry in found if not entry.people]
    message = "Substitutes, best first." if found else "No published duty fits."
    return CommandResult(
        message, schemas.LISTS.of(lists=found, warnings=warnings), blocks, warnings=shortened(warnings)
    )


def _list(department: "Department", entry: "Substitutes", *, in_full: bool) -> list[str]:
    from daemon.messages import risk as wording

    conditions = {one.person: f" ({wording.condition(one)})" for one in entry.conditions}
    holders = ", ".join(who(department, person) for person in entry.holders) or "open"
    if not entry.people:
        lines = ["Nobody can take it without another change."]
        lines += [f"Otherwise: {wording.resort(department, way)}" for way in entry.otherwise[: None if in_full else 1]]
    elif in_full:
        phones = {person.id: person.phone for person in department.people}
        named = (f"{who(department, p)}{conditions.get(p, '')}  {phones.get(p, '')}" for p in entry.people)
        lines = [f"{n}. {line}".rstrip() for n, line in enumerate(named, 1)]
    else:
        more = [f"and {len(rest)} more"] if (rest := entry.people[NAMED_IN_OVERVIEW:]) else []
        lines = [", ".join([*(who(department, person) for person in entry.people[:NAMED_IN_OVERVIEW]), *more])]
    return [f"{entry.duty}: {holders}", *(f"  {line}" for line in lines)]


def _verdicts(snapshot: "Snapshot", found: "Sequence[Substitutes]", typed_name: str) -> CommandResult:
    from daemon import schemas
    from daemon.queries.substitutes import verdicts
    from store.reading.values import find_person

    person = find_person(typed_name, snapshot.department, "--why")
    warnings, today = [], snapshot.today
    if (count := len(found)) > MOST_EXPLAINED:
        found = ([entry for entry in found if entry.day >= today] or found)[:MOST_EXPLAINED]
        warnings.append(f"These are {len(found)} of {count} duties. For others, give --date or --duty.")
    answers, lines = [], []
    for entry in found:
        for verdict in verdicts(snapshot, entry.day, entry.duty, person):
            rank = entry.people.index(person) + 1 if person in entry.people else None
            answers.append(schemas.VERDICT.filled(verdict, day=entry.day, duty=entry.duty, rank=rank))
            short = f"no ({', '.join(verdict.rules)})" if verdict.rules else "yes"
            short += f", number {rank} of {len(entry.people)}" if rank else ""
            lines += [f"{day_label(entry.day)}  {entry.duty}: {short}", f"  {verdict.text}"]
    message = f"Could {who(snapshot.department, person)} stand in?" if found else "No published duty fits."
    return CommandResult(message, schemas.VERDICTS.of(verdicts=answers), [Lines("", lines)], warnings=warnings)


def history(
    folder: Folder,
    limit: Annotated[int | None, typer.Option(metavar="N", min=1, max=10**9, help="Only the latest N.")] = None,
    _: Json = False,
) -> CommandResult:
    """Every version of the roster, newest first: when, by whom, why, and what changed."""
    from daemon import schemas
    from daemon.messages import lines
    from daemon.queries import history as stored

    with opened(folder, tolerant=True) as workspace:
        department, versions = (snapshot := workspace.snapshot()).department, stored.history(snapshot, limit=limit)
    blocks: list[Block] = []
    for version in versions:
        heading = f"Version {version.number}, {version.at.astimezone(department.zone):%a %Y-%m-%d %H:%M}"
        events = [f"{e.text} [event {e.id}{'' if e.in_force else ', no longer in force'}]" for e in version.events]
        cause = [] if any(version.cause == event.text for event in version.events) else [version.cause]
        changes = shortened([f"  {lines.change(department, change)}" for change in version.changes], CHANGES_IN_HISTORY)
        blocks.append(
            Lines(heading + (f", by {version.author}" if version.author else ""), [*cause, *events, *changes])
        )
    message = f"History of {department.policy.name}, newest first." if versions else "There is no version yet."
    return CommandResult(message, schemas.HISTORY.of(versions=versions), blocks)
