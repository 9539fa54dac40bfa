"""The commands for a roster that is running: apply, undo, substitutes and history."""

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from daemon.cli.arguments import (
    DryRun,
    Folder,
    Json,
    author,
    open_desk,
    open_desk_beside_service,
    refused_edit,
    typed_day,
)
from daemon.cli.outcome import Block, Lines, Outcome, done, plain
from daemon.cli.reports import day_label, shortened, who
from planner.periods import Period
from planner.refusal import Refusal

if TYPE_CHECKING:
    from collections.abc import Sequence

    from daemon.desk import Desk
    from daemon.desk.results import Receipt, Substitutes
    from planner.department import Department

NAMED_IN_OVERVIEW = 5
MOST_EXPLAINED = 100  # each takes a look at everyone
CHANGES_IN_HISTORY = 10


def apply(
    folder: Folder,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Events, or a request grid.", show_default=False)],
    dry_run: DryRun = False,
    alternatives: Annotated[int, typer.Option(metavar="N", min=0, max=20, help="Show N other repairs too.")] = 0,
    _: Json = False,
) -> Outcome:
    """Apply a sick call, a swap or other events, with or without a running service."""
    from store.reading.limits import read_file

    content = read_file(file)
    with open_desk_beside_service(folder) as desk:
        from daemon.desk.applying import apply_file

        receipt = apply_file(desk, file.name, content, author=author(), dry_run=dry_run, alternatives=alternatives)
        return _received(desk, receipt, dry_run)


def undo(folder: Folder, dry_run: DryRun = False, _: Json = False) -> Outcome:
    """Cancel the events of the last version, and move their duties back."""
    from daemon.desk import applying

    with open_desk_beside_service(folder) as desk:
        return _received(desk, applying.undo(desk, author=author(), dry_run=dry_run), dry_run)


def _received(desk: "Desk", receipt: "Receipt", dry_run: bool) -> Outcome:
    from daemon import exporting

    if receipt.status == "rejected":
        raise Refusal(*receipt.faults)
    data = {name: value for name, value in plain(receipt).items() if name not in ("text", "faults", "flawed")}
    warnings = refused_edit(desk) + (() if dry_run else exporting.refresh(desk))
    data["warnings"] += warnings
    return Outcome(receipt.text, data, status=done(receipt.flawed), warnings=warnings)


def substitutes(
    folder: Folder,
    date: Annotated[str | None, typer.Option(metavar="D", help="Only this day.")] = None,
    duty: Annotated[str, typer.Option(metavar="X", help="Only this duty.", show_default=False)] = "",
    why: Annotated[str | None, typer.Option(metavar="PERSON", help="Why this person can or cannot.")] = None,
    _: Json = False,
) -> Outcome:
    """Who could take each published duty with no other change, best first."""
    from daemon.desk.results import Substitutes
    from daemon.desk.substitutes import lists

    with open_desk_beside_service(folder) as desk:
        day = typed_day(desk, date, "--date")
        found = lists(desk, Period(day, day) if day else None, duty)
        if why is not None:
            in_a_draft = [Substitutes(day, duty, (), ())] if day and duty else []
            return _verdicts(desk, found or in_a_draft, why)
        department = desk.department()
    blocks = [
        Lines(day_label(each_day), [line for entry in entries for line in _list(department, entry, in_full=bool(day))])
        for each_day, entries in groupby(found, lambda entry: entry.day)
    ]
    warnings = [f"{entry.duty} on {entry.day} has no substitute." for entry in found if not entry.people]
    message = "Substitutes, best first." if found else "No published duty fits."
    return Outcome(message, {"lists": found, "warnings": warnings}, blocks, warnings=shortened(warnings))


def _list(department: "Department", entry: "Substitutes", *, in_full: bool) -> list[str]:
    holders = ", ".join(who(department, person) for person in entry.holders) or "open"
    if not entry.people:
        lines = ["Nobody can take it without another change."]
    elif in_full:
        phones = {person.id: person.phone for person in department.people}
        lines = [f"{n}. {who(department, p)}  {phones.get(p, '')}".rstrip() for n, p in enumerate(entry.people, 1)]
    else:
        more = [f"and {len(rest)} more"] if (rest := entry.people[NAMED_IN_OVERVIEW:]) else []
        lines = [", ".join([*(who(department, person) for person in entry.people[:NAMED_IN_OVERVIEW]), *more])]
    return [f"{entry.duty}: {holders}", *(f"  {line}" for line in lines)]


def _verdicts(desk: "Desk", found: "Sequence[Substitutes]", typed_name: str) -> Outcome:
    from daemon.desk.substitutes import verdicts
    from store.reading.names import find_person

    person = find_person(typed_name, desk.department(), "--why")
    warnings, today = [], desk.today()
    if (count := len(found)) > MOST_EXPLAINED:
        found = ([entry for entry in found if entry.day >= today] or found)[:MOST_EXPLAINED]
        warnings.append(f"These are {len(found)} of {count} duties. For others, give --date or --duty.")
    answers, lines = [], []
    for entry in found:
        for verdict in verdicts(desk, entry.day, entry.duty, person):
            rank = entry.people.index(person) + 1 if person in entry.people else None
            answers.append({"date": entry.day, "duty": entry.duty, "rank": rank, **plain(verdict)})
            short = f"no ({', '.join(verdict.rules)})" if verdict.rules else "yes"
            short += f", number {rank} of {len(entry.people)}" if rank else ""
            lines += [f"{day_label(entry.day)}  {entry.duty}: {short}", f"  {verdict.text}"]
    message = f"Could {who(desk.department(), person)} stand in?" if found else "No published duty fits."
    return Outcome(message, {"verdicts": answers}, [Lines("", lines)], warnings=warnings)


def history(
    folder: Folder,
    limit: Annotated[int | None, typer.Option(metavar="N", min=1, max=10**9, help="Only the latest N.")] = None,
    _: Json = False,
) -> Outcome:
    """Every version of the roster, newest first: when, by whom, why, and what changed."""
    from daemon.desk import history as stored
    from daemon.desk import wording

    with open_desk(folder, tolerant=True) as desk:
        department, versions = desk.department(), stored.history(desk, limit=limit)
    blocks: list[Block] = []
    for version in versions:
        heading = f"Version {version.number}, {version.at.astimezone(department.zone):%a %Y-%m-%d %H:%M}"
        events = [f"{e.text} [event {e.id}{'' if e.in_force else ', no longer in force'}]" for e in version.events]
        cause = [] if any(version.cause == event.text for event in version.events) else [version.cause]
        changes = shortened(
            [f"  {wording.change(department, change)}" for change in version.changes], CHANGES_IN_HISTORY
        )
        blocks.append(
            Lines(heading + (f", by {version.author}" if version.author else ""), [*cause, *events, *changes])
        )
    message = f"History of {department.policy.name}, newest first." if versions else "There is no version yet."
    return Outcome(message, {"versions": versions}, blocks)
