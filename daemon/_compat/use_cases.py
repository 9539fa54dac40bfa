"""The released use cases and views, as functions of a desk."""

import threading
from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple, cast

from daemon._compat.desk import Desk, current, plain_text, query, use_case
from daemon.messages import lines
from daemon.queries import access, checking, reports, rosters, substitutes, wishes
from daemon.queries import fairness as _fairness
from daemon.queries import history as _history
from daemon.queries import offers as _offered
from daemon.queries import status as _status
from daemon.results import Planned, Receipt
from daemon.usecases import alerts, backups, edits, events, files, importing, planning, publishing, tokens
from daemon.usecases.own import offers
from daemon.usecases.wishes import apply_wishes as _apply_wishes
from planner._compat.signatures import with_names
from planner.domain import Period, Progress, Reason
from planner.model import Department, Situation
from replanner.record import OpenDuty, as_judged, describing

apply_drops, apply_file = use_case(files.apply_files, files="drops"), use_case(files.apply_file)
apply_events, undo, extend_absences = map(use_case, (events.apply_events, events.undo, events.extend_absences))
apply_wishes, import_roster, publish = map(use_case, (_apply_wishes, importing.import_roster, publishing.publish))
offer, accept, turn_down = map(use_case, (offers.offer, offers.accept, offers.turn_down))
alert, raise_reminders = map(use_case, (alerts.alert, alerts.raise_reminders))
issue, revoke, backup, nightly_backup = map(
    use_case, (tokens.issue, tokens.revoke, backups.backup, backups.nightly_backup)
)

stored_receipt, history, waiting = map(query, (_history.stored_receipt, _history.history, _offered.waiting))
check_input, check_roster = map(query, (checking.check_input, checking.check_roster))
fairness, hours, lists, verdicts = map(
    query, (_fairness.fairness, _fairness.hours, substitutes.lists, substitutes.verdicts)
)
roster, away, proposals, attention = map(query, (rosters.roster, rosters.away, rosters.proposals, rosters.attention))
report, without_wishes, status_of = map(query, (reports.report, wishes.without_wishes, _status.status_of))
listed, recognise, recognise_feed = map(query, (access.listed, access.recognise, access.recognise_feed))

cause = with_names(edits.cause_of, revision="edition")
told, summary = with_names(describing.told, record="entry"), with_names(describing.summary, records="entries")


class PeriodState(NamedTuple):
    """Where a period stands, in brief."""

    period: Period
    published: bool
    version: int
    edited: bool
    changed_in: int


def periods(desk: Desk) -> tuple[PeriodState, ...]:
    return tuple(PeriodState(p.period, p.published, p.version, p.edited, p.changed_in) for p in current(desk).periods())


def situation(desk: Desk, period: Period) -> Situation:
    return as_judged(current(desk), period)


def next_period(desk: Desk, *, upcoming: bool = False) -> Period | None:
    return current(desk).next_period(upcoming=upcoming)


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
    request = planning.PlanRequest(day, seconds, seed, without, method, repeatable_seconds, publish, unattended, author)
    return cast(Planned, plain_text(planning.plan(desk, request, progress, stop)))


def explain(desk: Desk, period: Period, *, seconds: float) -> tuple[Reason, ...]:
    return reports.explain(current(desk), desk.solver, period, seconds=seconds)


def after_commit(desk: Desk) -> None:
    desk.write_journal()


def to_json(receipt: Receipt) -> str:
    return _history.receipt_json().dump_json(receipt).decode()


def from_json(text: str) -> Receipt:
    return _history.receipt_json().validate_json(text)


def open_duty(department: Department, duty: OpenDuty) -> list[str]:
    return list(lines.open_duty(department, duty))
