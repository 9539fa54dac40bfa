"""Gathers from a snapshot what each export shows. The libraries that write them are loaded only when one is made."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

from daemon.queries import fairness, privacy, rosters, substitutes, workplaces
from daemon.queries import reports as scored
from daemon.results import PeriodReport
from daemon.state import Snapshot
from planner.analysis.hours import hours
from planner.domain import DAY, Period, Person, Slot, month_of
from replanner.results import Advice, SubstituteLists
from store.exports.view import ExportView
from store.exports.wall.sheets import Kind, WallPlan, days_of
from store.exports.wall.table import Sheet

if TYPE_CHECKING:
    from store.exports.roster_workbook import Appendix

DAYS_IN_HINDSIGHT = 7  # for which a period that is over stays in out/ and in feeds


def view_of(snapshot: Snapshot, span: Period | None, *, draft: bool = False, language: str = "") -> ExportView:
    """The published periods, or the drafts, that overlap these days. There may be none.

    Here and below, an empty `language` is the department's, or for what is one person's own, theirs.
    """
    shown = rosters.roster(snapshot, span, draft=draft)
    days = Period(shown.periods[0].first, shown.periods[-1].last) if shown.periods else None
    return ExportView(
        shown.department,
        shown.periods,
        shown.roster,
        shown.version or snapshot.version,
        shown.at or snapshot.now,
        draft,
        shown.open,
        {} if draft else shown.changed,
        shown.unconfirmed,
        shown.sequence,
        rosters.days_away(snapshot, days) if days else frozenset(),
        shown.dropped,
        language=language,
        had=shown.had,
    )


def current_view(snapshot: Snapshot) -> ExportView:
    """The current and coming periods, however long the history. If all are over, the last."""
    since = snapshot.today - DAY * DAYS_IN_HINDSIGHT
    last = max((one.period.last for one in snapshot.periods(published=True)), default=since)
    return view_of(snapshot, Period(min(since, last), last))


def with_work(snapshot: Snapshot, view: ExportView, span: Period | None = None) -> ExportView:
    """With how the workplaces are staffed on its days, or on these, if the department has any."""
    if not view.periods or not view.workplaces():
        return view
    days = span or Period(view.days[0], view.days[-1])
    return replace(view, work=workplaces.day_work(snapshot, days, draft=view.draft))


def workbook(snapshot: Snapshot, view: ExportView, reports: Sequence[PeriodReport] = ()) -> bytes:
    """`reports` spare scoring the periods again."""
    from store.exports.roster_workbook import roster_workbook

    reports = reports or [scored.report(snapshot, period) for period in view.periods]
    return roster_workbook(view, _appendix(snapshot, view, reports), snapshot.inputs.reading)


def _appendix(snapshot: Snapshot, view: ExportView, reports: Sequence[PeriodReport]) -> "Appendix":
    from store.exports.roster_workbook import Appendix, LedgerLine

    months = [month_of(first) for first in dict.fromkeys(day.replace(day=1) for day in view.days)]
    return Appendix(
        {} if view.draft else _lists(snapshot, Period(view.days[0], view.days[-1])),
        [
            privacy.for_colleagues(breach, private, report.period.first)
            for report in reports
            for private in [set() if view.draft else privacy.private_rules(snapshot.department_for(report.period))]
            for breach in report.score.breaches
        ],
        [
            LedgerLine(line.person, line.counter, line.duty, line.share, line.count, line.correction, line.balance)
            for line in fairness.fairness(snapshot).standings
        ],
        {
            m.first: hours(view.department, view.roster, m) if view.draft else fairness.hours(snapshot, m)
            for m in months
        },
    )


def _lists(snapshot: Snapshot, span: Period) -> SubstituteLists:
    return {Slot(entry.day, entry.duty): entry.people for entry in substitutes.lists(snapshot, span)}


def page(view: ExportView) -> bytes:
    from store.exports.html_pages import roster_page

    return roster_page(view)


def call_sheet(snapshot: Snapshot, first: date, *, language: str = "") -> bytes:
    from store.exports import html_pages

    days = html_pages.call_sheet_days(first)
    view = with_work(snapshot, view_of(snapshot, days, language=language), Period(first, days.last))
    lists = {Slot(one.day, one.duty): one for one in substitutes.advised(snapshot, substitutes.lists(snapshot, days))}
    advice = {slot: Advice(one.conditions, one.otherwise) for slot, one in lists.items()}
    return html_pages.call_sheet(view, {slot: one.people for slot, one in lists.items()}, first, advice)


def wall_day(snapshot: Snapshot, day: date, *, draft: bool = False) -> date:
    """That day if it has a roster, or else the next that has, or else the last. There must be one."""
    periods = [one.period for one in snapshot.periods(published=not draft)]
    return next((max(day, one.first) for one in periods if day <= one.last), periods[-1].last)


def wall_sheet(snapshot: Snapshot, kind: Kind, day: date, *, draft: bool = False, language: str = "") -> Sheet:
    """The sheet that has this day, which must have a roster."""
    span = days_of(kind, day)
    view = view_of(snapshot, span, draft=draft, language=language)
    view = view if kind == "month" else replace(view, work=workplaces.day_work(snapshot, span, draft=draft))
    return WallPlan(view, span).sheet(kind)


def wall_page(snapshot: Snapshot, kind: Kind, day: date, *, draft: bool = False, language: str = "") -> bytes:
    from store.exports import html_pages

    return html_pages.wall_page(wall_sheet(snapshot, kind, day, draft=draft, language=language))


def calendar(view: ExportView, person: str = "") -> bytes:
    from store.exports.calendar_files import Calendars

    return Calendars(view).of_person(person) if person else Calendars(view).of_department()


def calendar_feed(snapshot: Snapshot, person: str = "") -> bytes:
    """What out/ holds for the person with this id, or for the department."""
    return calendar(current_view(snapshot), person)


def wishing(snapshot: Snapshot, period: Period) -> list[Person]:
    """Those who are asked for their wishes."""
    return [p for p in snapshot.department.people if not p.external and any(map(p.stint_on, period.days))]


def wish_workbook(snapshot: Snapshot, period: Period, person: str = "", *, language: str = "") -> bytes:
    """For the person with this id, or one for all."""
    from store.exports import wish_workbook as blank

    department = snapshot.department
    people = [department.person[person]] if person else wishing(snapshot, period)
    absent, reading = rosters.days_away(snapshot, period, leave=False), snapshot.inputs.reading
    return blank.wish_workbook(department, period, people, snapshot.now, absent, language=language, reading=reading)
