"""Gathers from the desk what each export shows. The libraries that write them are loaded only when one is made."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from daemon.desk import Desk, fairness, substitutes, views
from daemon.desk.results import PeriodReport
from planner.hours import hours
from planner.people import Person
from planner.periods import DAY, Period, month_of
from planner.results import Slot
from replanner.results import SubstituteLists
from store.exports.issue import Issue

if TYPE_CHECKING:
    from store.exports.workbook import Appendix

DAYS_IN_HINDSIGHT = 7  # for which a period that is over stays in out/ and in feeds


def issue_of(desk: Desk, span: Period | None, *, draft: bool = False) -> Issue:
    """The published periods, or the drafts, that overlap these days. There may be none."""
    view = views.roster(desk, span, draft=draft)
    days = Period(view.periods[0].first, view.periods[-1].last) if view.periods else None
    return Issue(
        view.department,
        view.periods,
        view.roster,
        view.version or desk.version(),
        view.at or desk.now(),
        draft,
        view.open,
        {} if draft else view.changed,
        view.unconfirmed,
        view.sequence,
        _absent(desk, days) | _on_leave(desk, days) if days else frozenset(),
    )


def current_issue(desk: Desk) -> Issue:
    """The current and coming periods, however long the history. If all are over, the last."""
    since = desk.today() - DAY * DAYS_IN_HINDSIGHT
    last = max((state.period.last for state in views.periods(desk) if state.published), default=since)
    return issue_of(desk, Period(min(since, last), last))


def _absent(desk: Desk, span: Period) -> frozenset[tuple[str, date]]:
    return frozenset(
        (away.person, day)
        for away in views.away(desk, span)
        for day in Period(max(away.first, span.first), min(away.last, span.last)).days
    )


def _on_leave(desk: Desk, span: Period) -> frozenset[tuple[str, date]]:
    requests = desk.department().requests
    return frozenset((r.person, day) for day in span.days for r in requests.get(day, ()) if r.kind == "away")


def workbook(desk: Desk, issue: Issue, reports: Sequence[PeriodReport] = ()) -> bytes:
    """`reports` spare scoring the periods again."""
    from store.exports.workbook import roster_workbook

    reports = reports or [views.report(desk, period) for period in issue.periods]
    return roster_workbook(issue, _appendix(desk, issue, reports), desk.inputs().reading)


def _appendix(desk: Desk, issue: Issue, reports: Sequence[PeriodReport]) -> "Appendix":
    from store.exports.workbook import Appendix, LedgerLine

    months = [month_of(first) for first in dict.fromkeys(day.replace(day=1) for day in issue.days)]
    return Appendix(
        {} if issue.draft else _lists(desk, Period(issue.days[0], issue.days[-1])),
        [breach for report in reports for breach in report.score.breaches],
        [
            LedgerLine(line.person, line.counter, line.duty, line.share, line.count, line.correction, line.balance)
            for line in fairness.fairness(desk).standings
        ],
        {m.first: hours(issue.department, issue.roster, m) if issue.draft else fairness.hours(desk, m) for m in months},
    )


def _lists(desk: Desk, span: Period) -> SubstituteLists:
    return {Slot(entry.day, entry.duty): entry.people for entry in substitutes.lists(desk, span)}


def page(issue: Issue) -> bytes:
    from store.exports.pages import roster_page

    return roster_page(issue)


def call_sheet(desk: Desk, first: date) -> bytes:
    from store.exports import pages

    days = pages.call_sheet_days(first)
    return pages.call_sheet(issue_of(desk, days), _lists(desk, days), first)


def calendar(issue: Issue, person: str = "") -> bytes:
    from store.exports.calendars import Calendars

    return Calendars(issue).of_person(person) if person else Calendars(issue).of_department()


def calendar_feed(desk: Desk, person: str = "") -> bytes:
    """What out/ holds for the person with this id, or for the department."""
    return calendar(current_issue(desk), person)


def wishing(desk: Desk, period: Period) -> list[Person]:
    """Those who are asked for their wishes."""
    return [p for p in desk.department().people if not p.external and any(map(p.stint_on, period.days))]


def wish_workbook(desk: Desk, period: Period, person: str = "") -> bytes:
    """For the person with this id, or one for all."""
    from store.exports import wish_workbook as blank

    department = desk.department()
    people = [department.person[person]] if person else wishing(desk, period)
    return blank.wish_workbook(department, period, people, desk.now(), _absent(desk, period))
