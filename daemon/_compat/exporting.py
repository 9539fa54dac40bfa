"""The released exports, as functions of a desk."""

from pathlib import Path

from daemon._compat.desk import Desk, current, query, use_case
from daemon.exporting import contents, on_request, upkeep
from daemon.exporting.refresher import ExportRefresher
from daemon.solving import budget
from planner._compat.signatures import with_names
from planner.domain import Period

export, export_report, check_target = map(query, (on_request.export, on_request.export_report, on_request.check_target))
export_call_sheet, export_wishes = map(query, (on_request.export_call_sheet, on_request.export_wishes))
state, is_fresh, refresh = query(upkeep.state), query(upkeep.is_fresh), use_case(upkeep.refresh)
issue_of, current_issue, call_sheet = map(query, (contents.view_of, contents.current_view, contents.call_sheet))
calendar_feed, wishing, wish_workbook = map(query, (contents.calendar_feed, contents.wishing, contents.wish_workbook))
workbook = query(contents.workbook, view="issue")
page, calendar = (with_names(new, view="issue") for new in (contents.page, contents.calendar))


def seconds_needed(desk: Desk, period: Period, *, publish: bool, target: Path | None) -> float:
    days = upkeep.days_exported(snapshot := current(desk), period, publish=publish, target=target)
    return budget.for_exports(snapshot.department, days)


class Refresher(ExportRefresher):
    """The refresher of a desk."""

    def __init__(self, desk: Desk, *, quiet_seconds: float = 1.0) -> None:
        super().__init__(desk, quiet_seconds=quiet_seconds)
