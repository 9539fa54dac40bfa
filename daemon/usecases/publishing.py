"""Publishing a draft."""

from dataclasses import replace
from datetime import date

from daemon.messages import lines
from daemon.queries import reports
from daemon.queries.periods import begun_today, closed, rest_of
from daemon.results import Published
from daemon.state import Snapshot, Workspace, transaction
from daemon.usecases.edits import changing
from daemon.usecases.events import extend_absences
from planner.domain import Fault, Message, Period, Refusal, Roster, Slot, joined, refused
from replanner.differences import differences, duties_only
from replanner.record import RosterState, pins_for_planning, situation_of, with_balances, with_new_roster, with_period
from replanner.settling import drafts
from store.database import rosters


def publish(
    workspace: Workspace,
    *,
    version: int | None = None,
    day: date | None = None,
    only_if_clean: bool = False,
    author: str = "",
    unattended: bool = False,
) -> Published:
    """The draft that was made last, or that of a day's period, or a draft as it was in a version.

    It is repaired first, if it does not fit what has happened since. Published `unattended`, it loses the duties
    that have begun, since nobody has said who worked them.
    """
    extend_absences(workspace)
    with changing(workspace) as snapshot:
        (period, draft), repairer = _chosen(snapshot, version, day), workspace.repairer(snapshot)
        department, begun = snapshot.department_for(period), begun_today(snapshot) if unattended else set()
        if unattended:
            if not (rest := rest_of(snapshot, period)):
                raise refused("", "publish.over", "All its duties have begun, so it stays a draft.")
            period, draft = rest, _without(draft.within(rest), begun)
        department = closed(department, period, begun)
        pins = {pin for pin in pins_for_planning(snapshot, period) if pin[:2] not in begun}
        situation = situation_of(snapshot, [period], roster=draft, department=department, new_pins=pins)
        roster = _without(drafts.refitted_with_pins(snapshot, repairer, situation), begun)
        situation = situation_of(snapshot, [period], roster=roster, department=department)
        report = reports.of(with_balances(snapshot, situation))
        if only_if_clean and not report.score.clean:
            head = Message("publish.unclean", "The draft is not clean, so it stays a draft.")
            raise Refusal(Fault("", joined([head, *lines.report(report)])))
        state = without_other_drafts(snapshot, period)
        state = drafts.kept_valid(with_new_roster(state, period, roster, "published"), repairer)
        cause = Message("cause.published", "Published {days}", days=period)
        transaction.commit(workspace, state, "publish", author, cause)
    changes = duties_only(department, differences(draft, roster))
    began = Message("publish.late", "The period began on {day}; what is past is taken as worked.", day=period.first)
    text = [
        lines.published(state.next_version),
        *lines.changes(
            Message("heading.refitted", "Changed first, to fit what has happened since:"), department, changes
        ),
        *lines.report(report),
        *([began] if period.first < snapshot.today else []),
        *state.report.warnings,
        *reports.without_substitute(workspace.snapshot(), period),
    ]
    return Published(joined(text), state.next_version, report, changes, not report.score.clean)


def _without(roster: Roster, slots: set[Slot]) -> Roster:
    return replace(roster, assignments=frozenset(duty for duty in roster.assignments if duty[:2] not in slots))


def without_other_drafts(state: RosterState, period: Period) -> RosterState:
    """The roster for the rest of a period takes the place of a draft for all of it."""
    for draft in state.periods(period, published=False):
        if draft.period != period:
            state = with_period(state, replace(draft, state="dropped"))
    return state


def publish_reviewed(workspace: Workspace, day: date, version: int, *, only_if_clean: bool, author: str) -> Published:
    """The draft of that day's period, if it is still as it was in the version that was looked over."""
    with changing(workspace) as snapshot:
        if not (draft := snapshot.planned_on(day)) or draft.published:
            raise refused("", "publish.gone", "There is no such draft any more. It may have been published already.")
        if draft.version != version:
            raise refused(
                "", "publish.changed", "The draft has changed since you opened it. Look it over, and publish again."
            )
        if only_if_clean and (snapshot.bad_edit or snapshot.held_edit):
            words = "The newest edit of the settings or tables does not count, so this draft was made without it."
            raise refused("", "publish.bad-edit", words)
        return publish(workspace, day=day, only_if_clean=only_if_clean, author=author)


def _chosen(snapshot: Snapshot, version: int | None, day: date | None) -> tuple[Period, Roster]:
    waiting = snapshot.periods(Period(day, day) if day else None, published=False)
    if version is None:
        if not waiting:
            raise refused("", "publish.no-draft", "There is no draft to publish. Make one with `rosterd plan`.")
        period = max(waiting, key=lambda draft: draft.made_in).period
        return period, snapshot.roster(period)
    periods = rosters.drafts_of_version(snapshot.database, version) if 0 < version <= snapshot.version else []
    for draft in waiting:
        if draft.period in periods:
            return draft.period, snapshot.history.roster(version, draft.period)
    why = "is a draft of a period that is no longer waiting" if periods else "is not a draft"
    others = "; ".join(f"version {draft.version} is the draft of {draft.period}" for draft in waiting)
    raise Refusal(Fault("--version", f"version {version} {why}. As things stand, {others or 'there is no draft'}."))
