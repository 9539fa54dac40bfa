"""Drafting the coming periods with nobody watching, and publishing each when it is due."""

from daemon.messages.lines import faults
from daemon.queries import clock_jumps
from daemon.queries.periods import next_to_come
from daemon.queries.status import due_date
from daemon.state import Workspace
from daemon.usecases import planning, publishing
from daemon.usecases.alerts import alert
from planner.domain import Message, Period, Refusal, joined


def plan_ahead(workspace: Workspace) -> str:
    """Says what came of each period. It goes on to the one after for as long as it publishes.

    Days that have gone by, as in downtime, are left with no roster.
    """
    if not workspace.snapshot().inputs.service.auto_plan:
        return "switched off"
    outcomes = []
    while period := next_to_come(workspace.snapshot()):
        if clock_jumps.holding(workspace.snapshot()):
            return "held, since the clock has leapt"
        settings = workspace.snapshot().inputs.service
        try:
            planned = planning.plan(workspace, planning.PlanRequest(period.first, unattended=True, author="rosterd"))
        except Refusal:
            if next_to_come(workspace.snapshot()) == period:
                raise
            continue  # someone published it, or changed its dates, while it was being planned
        period = planned.report.period
        outcomes.append(f"{period}: {planned.status}")
        if workspace.snapshot().today < due_date(period, settings.publish_days_before):
            break
        if not settings.auto_publish:
            _ask_for_publication(workspace, period, planned.text)
            break
        try:
            publishing.publish(workspace, day=period.first, only_if_clean=True, author="rosterd", unattended=True)
        except Refusal as refusal:
            _ask_for_publication(workspace, period, joined([*faults(refusal), planned.text]))
            break
        outcomes[-1] += ", published"
    return "; ".join(outcomes) or "no period to plan"


def _ask_for_publication(workspace: Workspace, period: Period, report: str) -> None:
    subject = Message("subject.due", "The roster for {days} is due", days=period)
    body = Message(
        "nightly.due", "The roster for {days} is due, and its draft waits for you to publish it.", days=period
    )
    alert(workspace, subject, joined([body, report]), key=f"due {period.first} {workspace.snapshot().today}")
