"""Taking in a roster that was made or edited elsewhere."""

from dataclasses import replace

from daemon.messages import lines, receipts
from daemon.queries import reports, roster_files
from daemon.results import Imported
from daemon.state import Workspace, transaction
from daemon.usecases.edits import changing, pick_up
from planner.domain import Assignment, Fault, Message, Period, Refusal, Roster, joined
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
from replanner.settling.published import followed_up
from store.reading.rosters import read_roster


def import_roster(
    workspace: Workspace, name: str, data: bytes, *, draft: bool = False, dry_run: bool = False, author: str = ""
) -> Imported:
    """Publishes it as it is, with its breaches reported. Taken as a `draft`, the cells that differ are pinned."""
    pick_up(workspace)
    read = read_roster(name, data, workspace.snapshot().inputs)
    with changing(workspace, dry_run=dry_run) as snapshot:
        state: RosterState = snapshot
        rosters, pins = roster_files.by_period(snapshot, name, read), list[Assignment]()
        for period, roster in rosters.items():
            whole = roster_files.laid_over(state.roster(period), roster, period, read.span)
            if draft:
                pins += (new := sorted(whole.assignments - state.roster(period).assignments))
                state = _into_draft(state, name, period, whole, new)
            elif state.periods(period, published=True):
                state = with_roster(state, [period], whole)
            else:
                state = with_new_roster(state, period, roster, "published")
        span, found = Period(min(rosters).first, max(rosters).last), reports.of_each(snapshot.cache, state, [*rosters])
        changes = duties_only(state.department, net_changes(state, published=not draft))
        if version := state.next_version if state.pending and not dry_run else None:
            state = state if draft else followed_up(state, workspace.repairer(snapshot))
            kind, words = ("draft", "Imported a draft of {days}") if draft else ("import", "Imported {days}")
            transaction.commit(workspace, state, kind, author, Message(f"cause.{kind}", words, days=span))
    pinned = lines.count("import.pinned", len(pins), "{count} cell is now pinned.", "{count} cells are now pinned.")
    began = Message("import.late", "It begins on {day}; what is past is taken as worked.", day=span.first)
    text = [
        receipts.DRY_RUN if dry_run else _headline(version, draft=draft),
        *lines.listed(Message("heading.read", "How the file was read:"), read.notes),
        *lines.changes(Message("heading.differences", "Changes:"), state.department, changes, lines.MOST_LINES),
        *([pinned] if pins else []),
        *(line for report in found for line in lines.report(report)),
        *([began] if version and not draft and span.first < snapshot.today else []),
        *state.report.warnings,
        *(reports.without_substitute(workspace.snapshot(), span) if version and not draft else []),
    ]
    flawed = any(not report.score.clean for report in found)
    return Imported(joined(text), version, found, read.notes, changes, tuple(pins), flawed)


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
        raise Refusal(Fault(name, f"{period} is published, so it has no draft. Import it without --draft."))
    for number, (day, duty, person) in enumerate(pins, state.next_event_number()):
        event = Event("assign", person, day=day, duty=duty, id=f"{given_id(number)}-pin")
        records.append(entered(event, state.department, number, state.now, state.next_version))
    state = state.with_event(*records)
    if draft is None:
        return with_new_roster(state, period, roster, "draft", edited=True)
    if roster == state.roster(period):
        return state
    return with_roster(with_period(state, replace(draft, edited=True)), [period], roster, records)
