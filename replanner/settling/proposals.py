"""Repairs that wait for the scheduler: making them, keeping them current, and carrying them out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from planner.domain import Assignment, Breach, Message, Period, Place, Roster, Slot, refused
from planner.domain.seats import seats_of, with_seats
from planner.model import Situation, added_breaches, open_duties, score
from replanner.differences import changed, differences, duties_only, given, taken, undone
from replanner.record import Event, EventRecord, ProposedRepair, RosterState, call_ins, situation_of, with_balances
from replanner.repair.leaving import off_reserves
from replanner.repair.reach import bent_rules
from replanner.results import Change
from replanner.settling.rearranging import periods_round, rearranged, with_duties_given
from replanner.settling.repairer import Repairer, RepairJob
from replanner.workplaces.timelines import given_way


def awaited_seats(state: RosterState) -> frozenset[Slot]:
    """Open duties that another repair must leave alone."""
    changes = (change for proposal in state.waiting_proposals() for change in proposal.changes)
    return frozenset(Slot(change.day, change.duty) for change in changes if not change.before)


def proposed(
    state: RosterState,
    repairer: Repairer,
    periods: Sequence[Period],
    days: Period,
    *,
    cause: str,
    events: Sequence[str] = (),
    mend: frozenset[Place] = frozenset(),
    alternatives: int = 0,
) -> RosterState:
    """Works out the repair of these periods and lets it wait, unless it would change nothing.

    Workplaces are no part of it: they are rearranged when it is carried out.
    """
    situation, waiting = with_balances(state, situation_of(state, periods)), awaited_seats(state)
    job = RepairJob(
        situation, state.minute, repairer.seconds, alternatives, mend=mend, leave_open=waiting, recorded=True
    )
    state = replace(state, report=state.report.with_repair(repair := repairer.solve(job)))
    found = differences(situation.roster.within(situation.span), repair.roster)
    changes = tuple(change for change in found if not state.department.is_workplace(change.duty))
    if not changes or (
        state.department.workplaces and any(changes == one.changes for one in state.waiting_proposals())
    ):
        return state
    number = max([state.history.last_proposal_number(), *state.pending.proposals]) + 1
    return state.with_proposal(ProposedRepair(number, state.now, cause, days, changes, (*events,), (*sorted(mend),)))


def named_by(state: RosterState, event: Event, wanted: str = "waiting") -> ProposedRepair:
    """By its number, or by the id of an event that it repairs: then the latest, and one in that state if any is."""
    name = event.proposal
    known = {**{one.number: one for one in state.history.proposals_named(name)}, **state.pending.proposals}
    if name.isdecimal() and len(name) < 10 and int(name) in known:
        return known[int(name)]
    if own := [proposal for proposal in known.values() if name in proposal.events]:
        return max(own, key=lambda proposal: (proposal.state == wanted, proposal.number))
    raise refused(
        event.place, "proposal.unknown", '"{name}" is not a proposal. {rest}', name=name, rest=those_waiting(state)
    )


def those_waiting(state: RosterState) -> str:
    if numbers := ", ".join(str(proposal.number) for proposal in state.waiting_proposals()):
        return Message("proposal.waiting", "Waiting now: {numbers}.", numbers=numbers)
    return Message("proposal.none-waiting", "None is waiting.")


def _periods(state: RosterState, proposal: ProposedRepair) -> list[Period]:
    days = [proposal.days.first, proposal.days.last, *(change.day for change in proposal.changes)]
    return periods_round(state, Period(min(days), max(days)))


def _can_be_made(state: RosterState, roster: Roster, changes: Sequence[Change]) -> bool:
    left = _reserves_left(state, changes)
    too_late = any(
        state.is_over(*c[:2]) or (c.before and c[:3] not in left and state.has_started(*c[:2])) for c in changes
    )
    sharing = {Assignment(h.day, h.duty, h.person) for h in roster.handovers}
    seated = given(changes) & (roster.assignments | sharing) or taken(changes) & sharing
    return taken(changes) <= roster.assignments and not seated and not too_late


def _reserves_left(state: RosterState, changes: Sequence[Change]) -> list[Assignment]:
    return sorted(Assignment(*one.reserve, one.duty.person) for one in call_ins.among(state.department, changes))


def _changed(state: RosterState, roster: Roster, changes: Sequence[Change]) -> Roster:
    """Whoever is called in from a running reserve has held it until now."""
    left = _reserves_left(state, changes)
    rest = (change._replace(before="") if change[:3] in left else change for change in changes)
    roster = off_reserves(state.department, roster, left, state.minute)
    return changed(roster, (change for change in rest if change.before or change.after))


def _made(
    state: RosterState,
    repairer: Repairer,
    proposal: ProposedRepair,
    changes: Sequence[Change],
    causes: Sequence[EventRecord],
) -> RosterState:
    periods = _periods(state, proposal)
    roster = _changed(state, Roster.joined(map(state.roster, periods)), changes)
    for duty in given(changes):  # nobody is credited with the time that the proposal has waited
        for seat in (one for one in seats_of(state.department.times, roster, duty[:2]) if one.holder == duty.person):
            roster = with_seats(roster, (seat, seat.given(seat.timeline[-1].start, state.minute, "")))
    return rearranged(with_duties_given(state, periods, roster, causes), repairer, periods, causes)


def _added_by(state: RosterState, situation: Situation, changes: Sequence[Change]) -> list[Breach]:
    """What the workplaces would lack is known only once they are rearranged."""
    roster = given_way(situation, _changed(state, situation.roster, changes), state.minute)
    facts = replace(situation.facts, call_ins=situation.facts.call_ins | call_ins.among(state.department, changes))
    after = replace(situation, roster=roster, facts=facts)
    return [breach for breach in added_breaches(situation, after) if not breach.short]


def _breaches_if_applied(state: RosterState, proposal: ProposedRepair) -> list[Breach] | None:
    """None if it no longer fits the roster, the facts or the clock."""
    situation, changes = situation_of(state, _periods(state, proposal)), proposal.changes
    seats = Counter(change[:2] for change in duties_only(state.department, changes) if not change.before)
    if (
        not _can_be_made(state, situation.roster, changes)
        or (taken(changes).difference(_reserves_left(state, changes)) & situation.facts.pins and not proposal.mend)
        or any(_is_away_with_no_end(situation, duty) for duty in given(changes))
        or seats - Counter(open_duties(situation))
        or (proposal.mend and not seats and {b.place for b in score(situation).breaches}.isdisjoint(proposal.mend))
    ):
        return None
    added = _added_by(state, situation, changes)
    return None if any(breach.level == "never" for breach in added) else added


def _is_away_with_no_end(situation: Situation, duty: Assignment) -> bool:
    times = situation.department.times(duty.day, duty.duty)
    return any(person == duty.person and times and since < times[1] for person, since in situation.facts.indefinite)


def renewed(state: RosterState, repairer: Repairer, old: ProposedRepair) -> RosterState:
    warning = Message("proposal.withdrawn", "Proposal {n} is out of date, and has been withdrawn.", n=old.number)
    seen = old.number <= state.history.last_proposal_number()
    state, mend = state.with_proposal(old.outdated()).noting(*[warning] * seen), frozenset(old.mend)
    return proposed(state, repairer, _periods(state, old), old.days, cause=old.cause, events=old.events, mend=mend)


def reviewed(state: RosterState, repairer: Repairer) -> RosterState:
    """Replaces the proposals that the pending change has overtaken, its own earlier ones too."""
    stale = {one.period for one in state.periods(published=True) if one.changed_in == state.next_version}
    for proposal in state.waiting_proposals():
        if stale.isdisjoint(_periods(state, proposal)):
            continue
        if _breaches_if_applied(state, proposal) is None:
            state = renewed(state, repairer, proposal)
    return state


def carried_out(
    state: RosterState, repairer: Repairer, proposal: ProposedRepair, approval: EventRecord
) -> RosterState | None:
    """None if it no longer fits."""
    if (added := _breaches_if_applied(state, proposal)) is None:
        return None
    before = situation_of(state, periods := _periods(state, proposal)).roster
    causes = (record for record in map(state.event, proposal.events) if record and record.in_force)
    state = _made(state, repairer, proposal, proposal.changes, [approval, *causes]).with_proposal(
        replace(proposal, state="approved")
    )
    return state.noting(breaches=added, bent=bent_rules(before, situation_of(state, periods)))


def reopened(state: RosterState, repairer: Repairer, answer: EventRecord, cancellation: EventRecord) -> RosterState:
    """The `approve` or `reject` was a mistake, so the proposal waits again."""
    approved = answer.event.type == "approve"
    proposal = named_by(state, answer.event, "approved" if approved else "rejected")
    if approved:
        situation, back = situation_of(state, _periods(state, proposal)), undone(proposal.changes)
        earlier = replace(situation, roster=changed(situation.roster, back))
        added = _added_by(state, situation, back)
        unsafe = any(breach.level == "never" and breach.place not in proposal.mend for breach in added)
        if unsafe or not _can_be_made(state, situation.roster, back):
            words = "the duties of proposal {n} have begun or changed since. Use `assign` for them."
            raise refused(cancellation.event.place, "proposal.overtaken", words, n=proposal.number)
        opened = set(open_duties(earlier)) - set(open_duties(situation))
        state = _made(state, repairer, proposal, back, [cancellation]).noting(breaches=added, opened=opened)
    return state.with_proposal(replace(proposal, state="waiting"))
