"""Publishing a draft."""

from datetime import date

from daemon.desk import applying, drafts, ledger, reports, wording
from daemon.desk.books import Books
from daemon.desk.desk import Desk
from daemon.desk.effects import Effects
from daemon.desk.results import Published
from planner.periods import Period
from planner.refusal import Fault, Refusal
from planner.roster import Roster
from replanner.differences import differences, duties_only
from store.database import rosters


def publish(
    desk: Desk, *, version: int | None = None, day: date | None = None, only_if_clean: bool = False, author: str = ""
) -> Published:
    """The draft that was made last, or that of a day's period, or a draft as it was in a version.

    It is repaired first, if it does not fit what has happened since.
    """
    applying.extend_absences(desk)
    with desk.changing() as books:
        period, draft = _chosen(books, version, day)
        department, pins = books.department_for(period), books.pins_for_planning(period)
        situation = books.situation([period], roster=draft, department=department, new_pins=pins)
        roster = drafts.refitted_with_pins(books, desk.solver, situation)
        report = reports.of(
            ledger.with_balances(books, books.situation([period], roster=roster, department=department))
        )
        if only_if_clean and not report.score.clean:
            raise Refusal(
                Fault("", "\n".join(["The draft is not clean, so it stays a draft.", *wording.report(report)]))
            )
        effects = Effects()
        books.start_roster(period, roster, "published")
        drafts.keep_valid(books, desk.solver, effects)
        desk.commit(books, "publish", author, f"Published {period}")
    changes = duties_only(books.department, differences(draft, roster))
    lines = [
        f"Published as version {books.amendment.version}.",
        *wording.listed(
            "Changed first, to fit what has happened since:", (wording.change(department, c) for c in changes)
        ),
        *wording.report(report),
        *(
            [f"The period began on {period.first}; what is past is taken as worked."]
            if period.first < books.today
            else []
        ),
        *effects.warnings,
        *reports.without_substitute(desk.books(), period),
    ]
    return Published("\n".join(lines), books.amendment.version, report, changes, not report.score.clean)


def _chosen(books: Books, version: int | None, day: date | None) -> tuple[Period, Roster]:
    waiting = books.plannings(Period(day, day) if day else None, published=False)
    if version is None:
        if not waiting:
            raise Refusal(Fault("", "There is no draft to publish. Make one with `rosterd plan`."))
        period = max(waiting, key=lambda draft: draft.made_in).period
        return period, books.roster(period)
    periods = rosters.drafts_of_version(books.database, version) if 0 < version <= books.version else []
    for draft in waiting:
        if draft.period in periods:
            return draft.period, books.archive.roster(version, draft.period)
    why = "is a draft of a period that is no longer waiting" if periods else "is not a draft"
    others = "; ".join(f"version {draft.version} is the draft of {draft.period}" for draft in waiting)
    raise Refusal(Fault("--version", f"version {version} {why}. As things stand, {others or 'there is no draft'}."))
