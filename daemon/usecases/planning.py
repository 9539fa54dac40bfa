"""Planning a period. The search runs outside the lock, so a sick call never waits behind it."""

import hashlib
import threading
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import NoReturn

from daemon.messages import lines
from daemon.queries import reports
from daemon.queries.periods import begun_today, closed, rest_of
from daemon.results import PeriodReport, Planned
from daemon.solving import budget
from daemon.solving.jobs import PlanJob, ReasonsJob, SolverLost
from daemon.state import Snapshot, Workspace, transaction
from daemon.usecases.edits import changing
from daemon.usecases.events import extend_absences
from daemon.usecases.publishing import publish, without_other_drafts
from planner.domain import Message, Period, Plan, Progress, Reason, Roster, Slot, joined, refused
from planner.model import Situation, score
from planner.search.budget import least_work_for
from planner.search.closeness import close_to
from replanner.record import as_judged, pins_for_planning, situation_of, with_balances, with_new_roster, with_roster
from replanner.settling import drafts
from replanner.settling.repairer import Repairer
from replanner.substitutes import substitute_lists

_STATUS = {"optimal": "proven best", "best found": "the best found", "out of time": "out of time"}
_DRAFT = "Draft, version {n}: {how}."
Reporter = Callable[[Progress], None]


@dataclass(frozen=True)
class PlanRequest:
    """Which period to plan, and how."""

    day: date | None = None  # any of the period; or else it is the first that is not published
    seconds: float | None = None  # all told; or else the settings say
    seed: int = 0
    without: Sequence[str] = ()  # rules
    method: str = "auto"
    repeatable_seconds: float | None = None
    publish: bool = False
    # Plan no duty that has begun, leave a draft alone if nothing has changed, and only repair one that was edited.
    unattended: bool = False
    author: str = ""
    close: bool = False  # to the draft, if there is one
    limit: float | None = None  # of the whole command, where its start has left fewer `seconds`


def plan(
    workspace: Workspace, request: PlanRequest, progress: Reporter | None = None, stop: threading.Event | None = None
) -> Planned:
    started, stop = time.monotonic(), stop or threading.Event()
    extend_absences(workspace)
    snapshot = workspace.snapshot()
    seconds = snapshot.inputs.service.plan_seconds if request.seconds is None else request.seconds
    period = whole = _period_to_plan(snapshot, request.day)
    begun = begun_today(snapshot) if request.unattended else set()
    if request.unattended:
        period = rest_of(snapshot, whole) or _refuse_as_over(whole)
    situation, draft = _situation(snapshot, period, request.without, begun), snapshot.planned_on(whole.first)
    basis = _basis(snapshot, situation)
    # People may have been working to a draft that has begun, and whoever publishes it by hand can say so.
    awaits_someone = period != whole and not snapshot.inputs.service.auto_publish
    if request.unattended and draft and (draft.edited or awaits_someone or (period, basis) == (whole, draft.basis)):
        return _left_standing(workspace, whole)

    searching = budget.for_search(seconds, time.monotonic() - started, situation, publish=request.publish)
    warm = snapshot.roster(period) if draft and period == whole and not request.repeatable_seconds else None
    kept = warm if request.close else None
    job = PlanJob(
        close_to(situation, kept) if kept else situation,
        searching,
        request.seed,
        warm,
        request.method,
        request.repeatable_seconds,
        None if request.repeatable_seconds else budget.for_faulty_search(searching),
        least_work_for(request.limit or seconds),
    )
    found = workspace.solver.plan(job, progress, stop)
    if kept:  # it is judged without the price of the changes
        whole_roster = Roster.joined([situation.roster, found.roster])
        status = "best found" if found.status == "optimal" else found.status
        found = replace(found, score=score(replace(situation, roster=whole_roster)), status=status, bound=None)
    cut_short = found.status == "out of time" or stop.is_set()

    with changing(workspace) as snapshot:
        _period_to_plan(snapshot, whole.first, expected=whole)
        if request.unattended and (draft := snapshot.planned_on(whole.first)) and draft.edited:
            return _left_standing(workspace, whole)
        latest = _situation(snapshot, period, request.without, begun)
        report, outdated = _current(snapshot, workspace.repairer(snapshot), found, latest, basis)
        basis = "" if outdated or cut_short else basis  # with none, the next unattended run plans again
        publishes = request.publish and not (found.status == "out of time" and _is_unfinished(situation, report))
        state = without_other_drafts(snapshot, period)
        state = with_new_roster(state, period, report.roster, "draft", without=(*request.without,), basis=basis)
        transaction.commit(
            workspace, state, "draft", request.author, Message("cause.planned", "Planned {days}", days=period)
        )
        version = state.next_version
        if publishes:
            published = publish(workspace, day=period.first, author=request.author, unattended=request.unattended)
            version, report = published.version, published.report

    reasons: tuple[Reason, ...] = ()
    if not report.score.clean and not stop.is_set():
        situation = replace(situation, roster=Roster.joined([situation.roster, report.roster]))
        with suppress(SolverLost):  # the draft is stored, and is worth more than its explanation
            reasons = workspace.solver.reasons(
                ReasonsJob(situation, budget.for_reasons(seconds, time.monotonic() - started))
            )
    elapsed, flawed = time.monotonic() - started, not report.score.clean
    planned = Planned("", found.status, version, report, found.bound, elapsed, reasons, publishes, flawed)
    return replace(planned, text=joined(_lines(workspace.snapshot(), planned, to_be_published=request.publish)))


def _lines(snapshot: Snapshot, planned: Planned, *, to_be_published: bool) -> Iterator[str]:
    how = Message(f"plan.{planned.status}".replace(" ", "-"), _STATUS[planned.status])
    words = "Published, version {n}: {how}." if planned.published else _DRAFT
    yield Message("plan.published" if planned.published else "plan.draft", words, n=planned.version, how=how)
    if to_be_published and not planned.published:
        yield Message("plan.unfinished", "Not published, because time ran out. Plan again with a longer limit.")
    yield from lines.report(planned.report)
    if (first := planned.report.period.first) < snapshot.today:
        words = "The period began on {day}. Once it is published, what is past is taken as worked."
        yield Message("plan.late", words, day=first)
    yield from lines.listed(
        Message("heading.why", "Why:"), (joined([r.text, r.remedy], " ") for r in planned.reasons), 10
    )
    if planned.published:
        yield from reports.without_substitute(snapshot, planned.report.period)


def _period_to_plan(snapshot: Snapshot, day: date | None, expected: Period | None = None) -> Period:
    period = snapshot.period_on(day) if day else snapshot.next_period()
    if period is None and day:
        raise refused("--period", "plan.no-period", "{day} is in no period. List the periods in periods.csv.", day=day)
    if period is None:
        raise refused("", "plan.none-left", "there is no period to plan. List the periods in periods.csv.")
    if snapshot.periods(period, published=True):
        words = "{days} is published, and a published period is only ever repaired. Change it with events."
        raise refused("--period", "plan.too-late", words, days=period)
    if expected not in (None, period):
        words = "the period {days} was changed while it was planned. Plan again."
        raise refused("periods.csv", "plan.period-changed", words, days=expected)
    return period


def _refuse_as_over(period: Period) -> NoReturn:
    raise refused("", "plan.over", "all duties of {days} have begun, so only a person can plan it.", days=period)


def _situation(snapshot: Snapshot, period: Period, without: Sequence[str], begun: Collection[Slot]) -> Situation:
    """The duties that have `begun` take nobody."""
    department = closed(snapshot.department.without(without), period, begun)
    pins = {pin for pin in pins_for_planning(snapshot, period) if pin[:2] not in begun}
    return with_balances(
        snapshot, situation_of(snapshot, [period], roster=Roster(), department=department, new_pins=pins)
    )


def _basis(snapshot: Snapshot, situation: Situation) -> str:
    """A fingerprint of all that a plan depends on."""
    facts = situation.facts
    parts = (
        snapshot.revision,
        list(situation.department.policy.rules),
        sorted(facts.absences),
        sorted(facts.restrictions),
        *(sorted(duties) for duties in (facts.pins, facts.declined, situation.roster.assignments)),
        sorted((account, round(balance, 6)) for account, balance in situation.balances.items()),
    )
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _current(
    snapshot: Snapshot, repairer: Repairer, found: Plan, situation: Situation, basis: str
) -> tuple[PeriodReport, bool]:
    """The plan, repaired if something happened while it was made. Says whether something did."""
    outdated, others = _basis(snapshot, situation) != basis, situation.roster
    situation = replace(situation, roster=Roster.joined([others, found.roster]))
    if outdated:
        roster = drafts.refitted_with_pins(snapshot, repairer, situation)
        situation = replace(situation, roster=Roster.joined([others, roster]))
    return reports.of(situation, None if outdated else found.score), outdated


def _is_unfinished(situation: Situation, report: PeriodReport) -> bool:
    """Whether a duty is open that someone could simply take. A real shortage is seldom proven in time."""
    if not report.roster.assignments:
        return True
    if not any(breach.level == "cover" for breach in report.score.broken):
        return False
    lists = substitute_lists(replace(situation, roster=Roster.joined([situation.roster, report.roster])))
    return any(lists.get(slot) for slot in report.score.open)


def undo_plan(workspace: Workspace, day: date, version: int, *, author: str) -> None:
    """Brings back the draft that the last plan replaced, fitted to what has happened since."""
    with changing(workspace) as snapshot:
        draft = snapshot.planned_on(day)
        if (
            not draft
            or draft.published
            or draft.version != version
            or not (earlier := reports.draft_before(snapshot, draft))
        ):
            raise refused("", "plan.undo-overtaken", "The draft has changed since you opened it. Look it over first.")
        pins = pins_for_planning(snapshot, draft.period)
        situation = situation_of(snapshot, [draft.period], roster=earlier, new_pins=pins)
        roster = drafts.refitted_with_pins(snapshot, workspace.repairer(snapshot), situation)
        state = with_new_roster(snapshot, draft.period, roster, "draft", edited=True)
        cause = Message("cause.plan-undone", "Went back to the earlier draft of {days}", days=draft.period)
        transaction.commit(workspace, state, "draft", author, cause)


def _left_standing(workspace: Workspace, period: Period) -> Planned:
    """Every change keeps the drafts valid, so there is seldom anything to repair here."""
    with changing(workspace) as snapshot:
        roster = drafts.refitted_with_pins(snapshot, workspace.repairer(snapshot), as_judged(snapshot, period))
        if (state := with_roster(snapshot, [period], roster)).pending:
            cause = Message("cause.refitted", "Repaired the draft of {days}", days=period)
            transaction.commit(workspace, state, "draft", "rosterd", cause)
        report, [draft] = reports.of(as_judged(state, period)), state.periods(period)
    how = Message("plan.repaired", "repaired") if state.pending else Message("plan.unchanged", "left as it is")
    text, flawed = (
        joined([Message("plan.draft", _DRAFT, n=draft.version, how=how), *lines.report(report)]),
        not report.score.clean,
    )
    return Planned(text, "repaired" if state.pending else "unchanged", draft.version, report, flawed=flawed)
