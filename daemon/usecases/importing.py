"""Taking in a roster that was made or edited elsewhere."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from daemon.messages import lines, receipts
from daemon.queries import reports, roster_files
from daemon.results import Imported, PeriodReport
from daemon.state import Workspace, transaction
from daemon.usecases.edits import changing, pick_up
from planner.domain import Assignment, Message, Period, Roster, counting, joined, refused
from planner.model import Department
from replanner.differences import duties_only
from replanner.record import (
    Event,
    RosterState,
    entered,
    given_id,
    net_changes,
    with_new_roster,
    with_period,
    with_roster,
)
from replanner.results import Change
from replanner.settling.published import followed_up


def import_roster(
    workspace: Workspace,
    name: str,
    data: bytes,
    *,
    draft: bool = False,
    dry_run: bool = False,
    author: str = "",
    beside: Sequence[roster_files.File] = (),
    seen: int | None = None,
) -> Imported:
    """Publishes it as it is, with its breaches reported. Taken as a `draft`, the cells that differ are pinned.

    The workplaces may be in the same file, or in one `beside` it.
    """
    pick_up(workspace)
    read = roster_files.read_layers(workspace.snapshot(), [(name, data), *beside])
    with changing(workspace, dry_run=dry_run, seen=seen) as snapshot:
        state: RosterState = snapshot
        periods, pins = read.periods, list[Assignment]()
        for period in periods:
            kept = draft or state.periods(period, published=True)  # publishing leaves a draft behind
            whole = read.over(state.roster(period) if kept else Roster(), period)
            if draft:
                pins += (new := sorted(whole.assignments - state.roster(period).assignments))
                state = _into_draft(state, name, period, whole, new)
            elif kept:
                state = with_roster(state, [period], whole)
            else:
                _check_both_layers(state, name, read, whole, period)
                state = with_new_roster(state, period, whole, "published")
        span = Period(periods[0].first, periods[-1].last)
        found = tuple(
            roster_files.as_far_as_filled(state.department, one)
            for one in reports.of_each(snapshot.cache, state, periods)
        )
        moved = net_changes(state, published=not draft)
        changes = duties_only(state.department, moved)
        if version := state.next_version if state.pending and not dry_run else None:
            state = state if draft else followed_up(state, workspace.repairer(snapshot))
            kind, words = "draft" if draft else "import", "Imported a draft of {days}" if draft else "Imported {days}"
            transaction.commit(workspace, state, kind, author, Message(f"cause.{kind}", words, days=span))
    pinned = counting("import.pinned", len(pins), "{count} cell is now pinned.", "{count} cells are now pinned.")
    began = Message("import.late", "It begins on {day}; what is past is taken as worked.", day=span.first)
    text = [
        receipts.DRY_RUN if dry_run else _headline(version, draft=draft),
        *lines.listed(Message("heading.read", "How the file was read:"), read.notes),
        *lines.changes(Message("heading.differences", "Changes:"), state.department, changes, lines.MOST_LINES),
        *_of_workplaces(state.department, read, found, moved, draft=draft),
        *([pinned] if pins else []),
        *(line for report in found for line in lines.report(report)),
        *([began] if version and not draft and span.first < snapshot.today else []),
        *state.report.warnings,
        *(reports.without_substitute(workspace.snapshot(), span) if version and not draft else []),
    ]
    flawed = any(not report.score.clean for report in found)
    return Imported(joined(text), version, found, read.notes, changes, tuple(pins), flawed)


def _check_both_layers(
    state: RosterState, name: str, read: roster_files.Layers, roster: Roster, period: Period
) -> None:
    """A published period cannot be planned, so days to come are not published with half of their roster."""
    department = state.department
    coming = (day for day in period.days if day >= state.today)
    if read.duties is None:
        words = "it holds workplaces alone, and {period} is not published. Give the file of its duties as well."
        raise refused(name, "import.no-duties", words, period=period)
    if not roster_files.has_workplaces(department, roster) and any(
        department.times(day, place.name) for day in coming for place in department.workplaces
    ):
        words = (
            "it has no workplaces for {period}. Give their file as well. Or have them planned round these duties: "
            "import it with --draft, and then run `rosterd plan` and `rosterd publish`."
        )
        raise refused(name, "import.no-workplaces", words, period=period)


def _of_workplaces(
    department: Department,
    read: roster_files.Layers,
    found: Sequence[PeriodReport],
    moved: Sequence[Change],
    *,
    draft: bool,
) -> Iterator[str]:
    """What has become of them."""
    if days := {(one.day, p) for one in moved for p in one[2:] if p and department.is_workplace(one.duty, one.day)}:
        yield counting("import.workplaces", len(days), "{count} change of workplace.", "{count} changes of workplace.")
    for report in found if department.workplaces else ():
        if not roster_files.has_workplaces(department, report.roster):
            words = "`rosterd plan` fills the workplaces of {period} round the pinned duties."
            yield from [Message("import.to-fill", words, period=report.period)] * draft
        elif not read.workplaces:
            yield Message(
                "import.workplaces-kept",
                "The file has no workplaces, so those of {period} stay as they are.",
                period=report.period,
            )


def _headline(version: int | None, *, draft: bool) -> str:
    if not version:
        return Message("import.same", "Nothing differs, so nothing was changed.")
    if draft:
        return Message("import.draft", "Taken into the draft as version {n}.", n=version)
    return lines.published(version)


def _into_draft(state: RosterState, name: str, period: Period, roster: Roster, pins: list[Assignment]) -> RosterState:
    """Each pin becomes an `assign`, so that it outlasts a new plan and can be cancelled."""
    draft, records = state.planned_on(period.first), []
    if draft and draft.published:
        words = "{period} is published, so it has no draft. Import it without --draft."
        raise refused(name, "import.published", words, period=period)
    for number, (day, duty, person) in enumerate(pins, state.next_event_number()):
        event = Event("assign", person, day=day, duty=duty, id=f"{given_id(number)}-pin")
        records.append(entered(event, state.department, number, state.now, state.next_version))
    state = state.with_event(*records)
    if draft is None:
        return with_new_roster(state, period, roster, "draft", edited=True)
    if roster == state.roster(period):
        return state
    return with_roster(with_period(state, replace(draft, edited=True)), [period], roster, records)
