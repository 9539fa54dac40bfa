"""Planning a period. The search runs outside the lock, so a sick call never waits behind it."""

import hashlib
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from daemon.desk import applying, drafts, ledger, publishing, reports, wording
from daemon.desk.books import Books
from daemon.desk.desk import Desk
from daemon.desk.results import PeriodReport, Planned
from daemon.solver import PlanJob, ReasonsJob, SolverLost
from planner.periods import Period
from planner.refusal import Fault, Refusal
from planner.results import Plan, Progress, Reason
from planner.roster import Roster
from planner.situation import Situation
from replanner.substitutes import substitute_lists

MOST_SECONDS_FOR_REASONS = 6
_WORDS = {"optimal": "proven best", "best found": "the best found", "out of time": "out of time"}


def next_period(desk: Desk, *, upcoming: bool = False) -> Period | None:
    """The first that is not published; if `upcoming`, the first of those that is not over."""
    books = desk.books()
    return next((period for period in books.unpublished_periods() if not upcoming or period.last >= books.today), None)


def plan(
    desk: Desk,
    *,
    day: date | None = None,
    seconds: float | None = None,
    seed: int = 0,
    without: Sequence[str] = (),
    method: str = "auto",
    repeatable_seconds: float | None = None,
    publish: bool = False,
    unattended: bool = False,
    author: str = "",
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Planned:
    """Plan the period with that day in it, or the first that is not published, within `seconds` all told.

    An `unattended` run leaves a draft alone if nothing has changed, and only repairs one that was edited by hand.
    """
    started = time.monotonic()
    applying.extend_absences(desk)
    books = desk.books()
    seconds = books.inputs.service.plan_seconds if seconds is None else seconds
    period = _period_to_plan(books, day)
    situation, draft = _situation(books, period, without), books.planning_on(period.first)
    basis = _basis(books, situation)
    if unattended and draft and (draft.edited or draft.basis == basis):
        return _left_standing(desk, period)
    searching = max(0.0, seconds - (time.monotonic() - started) - _time_to_store(situation, seconds, publish))
    warm = books.roster(period) if draft and not repeatable_seconds else None
    found = _search(desk, PlanJob(situation, searching, seed, warm, method, repeatable_seconds), progress, stop)
    cut_short = found.status == "out of time" or bool(stop and stop.is_set())
    with desk.changing() as books:
        _period_to_plan(books, period.first, expected=period)
        if unattended and (draft := books.planning_on(period.first)) and draft.edited:
            return _left_standing(desk, period)
        report, outdated = _current(desk, books, found, period, without, basis)
        basis = "" if outdated or cut_short else basis  # with none, the next unattended run plans again
        publishes = publish and not (found.status == "out of time" and _is_unfinished(situation, report))
        books.start_roster(period, report.roster, "draft", without=without, basis=basis)
        desk.commit(books, "draft", author, f"Planned {period}")
        version = books.amendment.version
        if publishes:
            published = publishing.publish(desk, day=period.first, author=author)
            version, report = published.version, published.report
    reasons = _reasons(desk, situation, report, seconds - (time.monotonic() - started), stop)
    elapsed, flawed = time.monotonic() - started, not report.score.clean
    planned = Planned("", found.status, version, report, found.bound, elapsed, reasons, publishes, flawed)
    return replace(planned, text="\n".join(_lines(desk, planned, to_be_published=publish)))


def _lines(desk: Desk, planned: Planned, *, to_be_published: bool) -> Iterator[str]:
    yield f"{'Published' if planned.published else 'Draft'}, version {planned.version}: {_WORDS[planned.status]}."
    if to_be_published and not planned.published:
        yield "Not published, because time ran out. Plan again with a longer limit."
    yield from wording.report(planned.report)
    yield from wording.listed("Why:", (f"{reason.text} {reason.remedy}" for reason in planned.reasons), 10)
    if planned.published:
        yield from reports.without_substitute(desk.books(), planned.report.period)


def explain(desk: Desk, period: Period, *, seconds: float) -> tuple[Reason, ...]:
    """Why the period's roster has open duties or bends a `must` rule."""
    return desk.solver.reasons(ReasonsJob(reports.situation_of(desk.books(), period), seconds))


def _search(
    desk: Desk, job: PlanJob, progress: Callable[[Progress], None] | None, stop: threading.Event | None
) -> Plan:
    """If the roster has faults when time is nearly up, the rest is better spent on saying why."""
    halt, finished, faulty = threading.Event(), threading.Event(), threading.Event()
    nearly_up = time.monotonic() + job.seconds - min(MOST_SECONDS_FOR_REASONS, job.seconds / 5)

    def note(step: Progress) -> None:
        faulty.set() if step.broken else faulty.clear()
        if progress:
            progress(step)

    def watch() -> None:
        while not finished.wait(0.05):
            if (stop and stop.is_set()) or (
                faulty.is_set() and time.monotonic() > nearly_up and not job.repeatable_seconds
            ):
                halt.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return desk.solver.plan(job, note, halt)
    finally:
        finished.set()


def _period_to_plan(books: Books, day: date | None, expected: Period | None = None) -> Period:
    period = books.period_on(day) if day else next(books.unpublished_periods(), None)
    if period is None:
        what = f"{day} is in no period" if day else "there is no period to plan"
        raise Refusal(Fault("--period" if day else "", f"{what}. List the periods in periods.csv."))
    if books.plannings(period, published=True):
        message = f"{period} is published, and a published period is only ever repaired. Change it with events."
        raise Refusal(Fault("--period", message))
    if expected not in (None, period):
        raise Refusal(Fault("periods.csv", f"the period {expected} was changed while it was planned. Plan again."))
    return period


def _situation(books: Books, period: Period, without: Sequence[str]) -> Situation:
    department, pins = books.department.without(without), books.pins_for_planning(period)
    return ledger.with_balances(books, books.situation([period], roster=Roster(), department=department, new_pins=pins))


def _basis(books: Books, situation: Situation) -> str:
    """A fingerprint of all that a plan depends on."""
    facts = situation.facts
    parts = (
        books.edition,
        list(situation.department.policy.rules),
        sorted(facts.absences),
        sorted(facts.restrictions),
        *(sorted(duties) for duties in (facts.pins, facts.declined, situation.roster.assignments)),
        sorted((account, round(balance, 6)) for account, balance in situation.balances.items()),
    )
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _time_to_store(situation: Situation, seconds: float, publish: bool) -> float:
    """Seconds to keep back for checking and storing the roster, and for its substitute lists."""
    department = situation.department
    possible = len(department.people) * len(department.duties) * len(situation.span)
    return min(seconds / 3, (0.25 + possible / 400_000) * (3 if publish else 1))


def _current(
    desk: Desk, books: Books, found: Plan, period: Period, without: Sequence[str], basis: str
) -> tuple[PeriodReport, bool]:
    """The plan, repaired if something happened while it was made. Says whether something did."""
    situation = _situation(books, period, without)
    outdated = _basis(books, situation) != basis
    others = situation.roster
    situation = replace(situation, roster=Roster.joined([others, found.roster]))
    if outdated:
        roster = drafts.refitted_with_pins(books, desk.solver, situation)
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


def _left_standing(desk: Desk, period: Period) -> Planned:
    """Every change keeps the drafts valid, so there is seldom anything to repair here."""
    with desk.changing() as books:
        situation = reports.situation_of(books, period)
        changes = books.change_roster(period, drafts.refitted_with_pins(books, desk.solver, situation))
        if changes:
            desk.commit(books, "draft", "rosterd", f"Repaired the draft of {period}")
        report, draft = reports.of(reports.situation_of(books, period)), books.planning_on(period.first)
    assert draft is not None
    head = f"Draft, version {draft.version}: {'repaired' if changes else 'left as it is'}."
    text = "\n".join([head, *wording.report(report)])
    return Planned(text, "repaired" if changes else "unchanged", draft.version, report, flawed=not report.score.clean)


def _reasons(
    desk: Desk, situation: Situation, report: PeriodReport, seconds: float, stop: threading.Event | None
) -> tuple[Reason, ...]:
    if not report.score.clean and not (stop and stop.is_set()):
        planned = replace(situation, roster=Roster.joined([situation.roster, report.roster]))
        with suppress(SolverLost):  # the draft is stored, and is worth more than its explanation
            return desk.solver.reasons(ReasonsJob(planned, max(0.0, seconds - 0.2)))
    return ()
