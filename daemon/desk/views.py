"""What exports, the status and the pages show. None of these changes anything."""

from collections import Counter
from dataclasses import replace

from daemon.desk import messages, out, reports
from daemon.desk.books import Books
from daemon.desk.desk import Desk
from daemon.desk.results import Attention, Away, PeriodReport, PeriodState, Proposal, RosterView
from planner.periods import DAY, Period
from planner.results import Slot
from planner.roster import Assignment, Roster
from planner.scoring import open_duties
from planner.situation import Situation
from replanner import in_force
from replanner.differences import differences, given, taken
from replanner.entries import Entry
from store.database import versions


def periods(desk: Desk) -> tuple[PeriodState, ...]:
    """Those that have a draft or are published, in order."""
    return tuple(
        PeriodState(p.period, p.published, p.version, p.edited, p.changed_in) for p in desk.books().plannings()
    )


def roster(desk: Desk, span: Period | None = None, *, draft: bool = False) -> RosterView:
    """The published periods, or the drafts, that overlap these days. Each comes whole."""
    books = desk.books()
    plannings = books.plannings(span, published=not draft)
    if not plannings:
        return RosterView(books.department, (), draft, 0, None, Roster())
    rosters, open_slots, changed = [], list[Slot](), dict[Assignment, str]()
    for planning in plannings:
        rosters.append(books.roster(planning.period))
        open_slots += open_duties(books.situation([planning.period])) if draft else out.gaps(books, planning).open
        for day, duty, before, after in differences(books.first_roster(planning), rosters[-1]):
            changed |= {Assignment(day, duty, after): before} if after else {}
    days, whole = Period(plannings[0].period.first, plannings[-1].period.last), Roster.joined(rosters)
    changes = [[seat.change] for seat in books.changes(days) if seat.published and not draft]
    version = max(planning.version for planning in plannings)
    by_hand = in_force.given_by_hand(books.entries(days))
    view = RosterView(books.department, tuple(p.period for p in plannings), draft, version, None, whole)
    return replace(
        view,
        at=versions.time_of(books.database, version),
        open=tuple(open_slots),
        changed=changed,
        unconfirmed=frozenset(books.unconfirmed(days)),
        pins=whole.assignments & {duty for duty, entry in by_hand.items() if draft or entry.event.type == "assign"},
        sequence=dict(Counter(duty for change in changes for duty in given(change) | taken(change))),
    )


def report(desk: Desk, period: Period) -> PeriodReport:
    return reports.of(situation(desk, period))


def situation(desk: Desk, period: Period) -> Situation:
    """With the period's draft or published roster, if it has one."""
    return reports.situation_of(desk.books(), period)


def away(desk: Desk, span: Period) -> tuple[Away, ...]:
    """The absences that events have told of. Leave is in the department's requests."""
    books = desk.books()
    found = (_away(books, entry) for entry in books.entries(span) if entry.is_absence and entry.start < entry.end)
    return tuple(one for one in found if span.overlaps(Period(one.first, one.last)))


def _away(books: Books, entry: Entry) -> Away:
    days = entry.days(books.department)
    return Away(entry.id, entry.event.person, days.first, days.last, entry.open_ended)


def proposals(desk: Desk) -> tuple[Proposal, ...]:
    books = desk.books()
    return tuple(
        Proposal(str(p.number), p.at, p.cause, p.changes, "\n".join(messages.proposal_lines(books.department, p)))
        for p in books.waiting_proposals()
        if not all(books.is_over(change.day, change.duty) for change in p.changes)
    )


def attention(desk: Desk) -> Attention:
    books = desk.books()
    gaps = [out.gaps(books, planning) for planning in books.plannings(books.ahead, published=True)]
    return Attention(
        open=tuple(slot for one in gaps for slot in one.open if not books.is_over(*slot)),
        unconfirmed=tuple(sorted(books.unconfirmed(books.ahead))),
        still_away=tuple(_away(books, entry) for entry in books.open_ended()),
        proposals=proposals(desk),
        no_substitute=tuple(slot for one in gaps for slot in one.no_substitute if not books.is_over(*slot)),
    )


def without_wishes(desk: Desk, period: Period) -> tuple[str, ...]:
    """Those of the department who have no wish for the period, and have sent in no grid for it."""
    inputs = desk.inputs()
    department = inputs.department
    # A grid may run one day past its own period, to tell of leave that bars the last night. That is no answer.
    rest = Period(min(period.first + DAY, period.last), period.last)
    sent = {r.person for day in rest.days for r in department.requests.get(day, ()) if r.kind != "away"}
    sent |= {person for person, days in inputs.answered if days.overlaps(rest) or days.first == period.first}
    return tuple(
        person.id
        for person in department.people
        if person.id not in sent and not person.external and any(map(person.stint_on, period.days))
    )
