"""Repairs that wait for the scheduler: making them, keeping them current, and carrying them out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from daemon.desk import ledger
from daemon.desk.books import Books
from daemon.desk.effects import Effects
from daemon.solver import RepairJob, Solver, repaired
from planner.periods import Period
from planner.refusal import Fault, Refusal
from planner.results import Breach, Place, Slot
from planner.roster import Roster
from planner.scoring import added_breaches, open_duties, score
from replanner.differences import changed, differences, duties_only, given, taken, undone
from replanner.entries import Entry
from replanner.events import Event
from replanner.results import Change
from store.database import proposals
from store.database.proposals import ProposedRepair


def awaited_seats(books: Books) -> frozenset[Slot]:
    """Open duties that another repair must leave alone."""
    changes = (change for proposal in books.waiting_proposals() for change in proposal.changes)
    return frozenset(Slot(change.day, change.duty) for change in changes if not change.before)


def propose(
    books: Books,
    solver: Solver,
    periods: Sequence[Period],
    days: Period,
    effects: Effects,
    *,
    cause: str,
    events: Sequence[str] = (),
    mend: frozenset[Place] = frozenset(),
    alternatives: int = 0,
) -> None:
    """Work out the repair of these periods and let it wait, unless it would change nothing."""
    situation = ledger.with_balances(books, books.situation(periods))
    seconds = books.inputs.service.repair_seconds
    job = RepairJob(situation, books.minute, seconds, alternatives, mend=mend, leave_open=awaited_seats(books))
    repair = repaired(solver, job)
    effects.note(repair)
    if changes := differences(situation.roster.within(situation.span), repair.roster):
        number = max([proposals.last_number(books.database), *books.amendment.proposals]) + 1
        books.amendment.proposals[number] = ProposedRepair(
            number, books.now, cause, days, tuple(changes), tuple(events), tuple(sorted(mend))
        )


def named_by(books: Books, event: Event, state: str = "waiting") -> ProposedRepair:
    """By its number, or by the id of an event that it repairs: then the latest, and one in that state if any is."""
    if event.proposal.isdecimal() and len(event.proposal) < 10:
        number = int(event.proposal)
        if proposal := books.amendment.proposals.get(number) or proposals.numbered(books.database, number):
            return proposal
    known = {p.number: p for p in proposals.of_event(books.database, event.proposal)} | books.amendment.proposals
    if own := [proposal for proposal in known.values() if event.proposal in proposal.events]:
        return max(own, key=lambda proposal: (proposal.state == state, proposal.number))
    raise Refusal(Fault(event.place, f'"{event.proposal}" is not a proposal. {those_waiting(books)}'))


def those_waiting(books: Books) -> str:
    numbers = [str(proposal.number) for proposal in books.waiting_proposals()]
    return f"Waiting now: {', '.join(numbers)}." if numbers else "None is waiting."


def _periods(books: Books, proposal: ProposedRepair) -> list[Period]:
    days = [proposal.days.first, proposal.days.last, *(change.day for change in proposal.changes)]
    return [planning.period for planning in books.plannings(Period(min(days), max(days)), published=True)]


def _can_be_made(books: Books, roster: Roster, changes: Sequence[Change]) -> bool:
    too_late = any(books.is_over(*c[:2]) or (c.before and books.has_started(*c[:2])) for c in changes)
    return taken(changes) <= roster.assignments and not given(changes) & roster.assignments and not too_late


def _make(books: Books, proposal: ProposedRepair, changes: Sequence[Change], causes: Sequence[Entry]) -> None:
    for period in _periods(books, proposal):
        own = [change for change in changes if change.day in period]
        books.change_roster(period, changed(books.roster(period), own), causes)


def _breaches_if_applied(books: Books, proposal: ProposedRepair) -> list[Breach] | None:
    """None if it no longer fits the roster, the facts or the clock."""
    situation, changes = books.situation(_periods(books, proposal)), proposal.changes
    seats = Counter(change[:2] for change in duties_only(books.department, changes) if not change.before)
    if (
        not _can_be_made(books, situation.roster, changes)
        or (taken(changes) & situation.facts.pins and not proposal.mend)
        or seats - Counter(open_duties(situation))
        or (proposal.mend and not seats and {b.place for b in score(situation).breaches}.isdisjoint(proposal.mend))
    ):
        return None
    added = added_breaches(situation, replace(situation, roster=changed(situation.roster, changes)))
    return None if any(breach.level == "never" for breach in added) else added


def _renew(books: Books, solver: Solver, proposal: ProposedRepair, effects: Effects) -> None:
    books.amendment.proposals[proposal.number] = proposal.outdated()
    effects.warnings.append(f"Proposal {proposal.number} is out of date, and has been withdrawn.")
    periods, mend = _periods(books, proposal), frozenset(proposal.mend)
    propose(books, solver, periods, proposal.days, effects, cause=proposal.cause, events=proposal.events, mend=mend)


def review(books: Books, solver: Solver, effects: Effects) -> None:
    """Replace the proposals that the amendment has overtaken."""
    touched = [p.period for p in books.plannings(published=True) if p.changed_in == books.amendment.version]
    for proposal in books.waiting_proposals():
        if proposal.number in books.amendment.proposals or set(touched).isdisjoint(_periods(books, proposal)):
            continue
        if _breaches_if_applied(books, proposal) is None:
            _renew(books, solver, proposal, effects)


def carry_out(books: Books, solver: Solver, proposal: ProposedRepair, approval: Entry, effects: Effects) -> bool:
    """Nobody has approved a different repair, so one that no longer fits is replaced by a new proposal."""
    if (added := _breaches_if_applied(books, proposal)) is None:
        _renew(books, solver, proposal, effects)
        return False
    causes = [approval, *(entry for event_id in proposal.events if (entry := books.entry(event_id)))]
    _make(books, proposal, proposal.changes, causes)
    books.amendment.proposals[proposal.number] = replace(proposal, state="approved")
    effects.breaches += added
    return True


def reopen(books: Books, answer: Entry, cancellation: Entry, effects: Effects) -> None:
    """The `approve` or `reject` was a mistake, so the proposal waits again."""
    approved = answer.event.type == "approve"
    proposal = named_by(books, answer.event, "approved" if approved else "rejected")
    if approved:
        situation, back = books.situation(_periods(books, proposal)), undone(proposal.changes)
        earlier = replace(situation, roster=changed(situation.roster, back))
        added = added_breaches(situation, earlier)
        if not _can_be_made(books, situation.roster, back) or any(
            breach.level == "never" and breach.place not in proposal.mend for breach in added
        ):
            message = f"the duties of proposal {proposal.number} have begun or changed since. Use `assign` for them."
            raise Refusal(Fault(cancellation.event.place, message))
        _make(books, proposal, back, [cancellation])
        effects.breaches += added
        effects.note_open(set(open_duties(earlier)) - set(open_duties(situation)))
    books.amendment.proposals[proposal.number] = replace(proposal, state="waiting")
