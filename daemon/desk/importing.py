"""Taking in a roster that was made or edited elsewhere."""

from dataclasses import replace

from daemon.desk import drafts, proposals, reports, roster_files, wording
from daemon.desk.books import Books
from daemon.desk.desk import Desk
from daemon.desk.effects import Effects
from daemon.desk.results import Imported
from planner.periods import Period
from planner.refusal import Fault, Refusal
from planner.roster import Assignment, Roster
from planner.wording import counted
from replanner.differences import duties_only
from replanner.entries import Entry, entered, given_id
from replanner.events import Event
from store.reading.rosters import read_roster


def import_roster(
    desk: Desk, name: str, data: bytes, *, draft: bool = False, dry_run: bool = False, author: str = ""
) -> Imported:
    """Publish it as it is, with its breaches reported. Taken as a `draft`, the cells that differ are pinned."""
    read = read_roster(name, data, desk.inputs())
    with desk.changing(dry_run=dry_run) as books:
        rosters, pins, effects = roster_files.by_period(books, name, read), list[Assignment](), Effects()
        for period, roster in rosters.items():
            whole = roster_files.laid_over(books.roster(period), roster, period, read.span)
            if draft:
                pins += _into_draft(books, name, period, whole)
            elif books.plannings(period, published=True):
                books.change_roster(period, whole)
            else:
                books.start_roster(period, roster, "published")
        periods = list(rosters)
        span = Period(periods[0].first, periods[-1].last)
        changes = duties_only(books.department, books.net_changes(published=not draft))
        found = reports.of_each(books, periods)
        stores = books.amendment.is_version and not dry_run
        if stores and not draft:
            drafts.keep_valid(books, desk.solver, effects)
            proposals.review(books, desk.solver, effects)
        if stores:
            desk.commit(books, "draft" if draft else "import", author, f"Imported {'a draft of ' * draft}{span}")
    version = books.amendment.version if stores else None
    lines = [
        _headline(version, draft=draft, dry_run=dry_run),
        *wording.listed("How the file was read:", read.notes),
        *wording.listed(
            "Changes:", (wording.change(books.department, change) for change in changes), wording.MOST_LINES
        ),
        *([f"{counted(len(pins), 'cell is', 'cells are')} now pinned."] if pins else []),
        *(line for report in found for line in wording.report(report)),
        *effects.warnings,
        *(reports.without_substitute(desk.books(), span) if stores and not draft else []),
    ]
    flawed = any(not report.score.clean for report in found)
    return Imported("\n".join(lines), version, found, read.notes, changes, tuple(pins), flawed)


def _headline(version: int | None, *, draft: bool, dry_run: bool) -> str:
    if version:
        return f"{'Taken into the draft' if draft else 'Published'} as version {version}."
    return "A dry run: nothing was changed." if dry_run else "Nothing differs, so nothing was changed."


def _into_draft(books: Books, name: str, period: Period, roster: Roster) -> list[Assignment]:
    draft, pins = books.planning_on(period.first), sorted(roster.assignments - books.roster(period).assignments)
    if draft and draft.published:
        raise Refusal(Fault(name, f"{period} is published, so it has no draft. Import it without --draft."))
    entries = _pinned(books, pins)
    if draft is None:
        books.start_roster(period, roster, "draft", edited=True)
    elif roster != books.roster(period):
        books.put_planning(replace(draft, edited=True))
        books.change_roster(period, roster, entries)
    return pins


def _pinned(books: Books, pins: list[Assignment]) -> list[Entry]:
    """Each becomes an `assign`, so that it outlasts a new plan and can be cancelled."""
    entries, version = [], books.amendment.version
    for number, (day, duty, person) in enumerate(pins, books.next_event_number()):
        event = Event("assign", person, day=day, duty=duty, id=f"{given_id(number)}-pin")
        entries.append(entered(event, books.department, number, books.now, version))
        books.put_entry(entries[-1])
    return entries
