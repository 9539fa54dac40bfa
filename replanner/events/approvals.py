"""The scheduler's answers to a proposal: `approve` and `reject`."""

from dataclasses import replace

from planner.domain import Message, Slot, refused
from replanner.differences import duties_only
from replanner.events.handling import NoEffect
from replanner.record import EventRecord, ProposedRepair, RosterState
from replanner.record.revisions import ProposedEdit
from replanner.settling import proposals
from replanner.settling.edits import without_duties
from replanner.settling.published import followed_up, settled
from replanner.settling.repairer import Repairer

ANSWERS = ("approve", "reject")
_SETTLED = {
    "approved": "proposal {n} is approved. {rest}",
    "rejected": "proposal {n} is rejected. {rest}",
    "outdated": "proposal {n} is outdated. {rest}",
}


def approve(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    state = settled(state, repairer)
    proposal = _waiting(state, record, "approved")
    if isinstance(proposal, ProposedEdit):  # whoever stores this picks the edit up next
        state = without_duties(state.with_event(record), proposal.duties, [record])
        counts = Message("edit.counts", "The edit counts from now on.")
        return state.with_proposal(replace(proposal, state="approved")).noting(counts)
    if (after := proposals.carried_out(state, repairer, proposal, record)) is None:
        # Nobody has approved a different repair, so that one becomes a new proposal.
        reason = Message("no-effect.outdated", "it no longer fits the roster")
        raise NoEffect(reason, state=proposals.renewed(state, repairer, proposal))
    return followed_up(after.with_event(record), repairer, [record])


def reject(state: RosterState, record: EventRecord, repairer: Repairer) -> RosterState:
    state = settled(state, repairer)
    proposal = _waiting(state, record, "rejected")
    if isinstance(proposal, ProposedEdit):
        stays = Message("edit.stays-out", "The edit does not count. Put the files back as they were.")
        state = state.noting(stays)
    opened = (Slot(*change[:2]) for change in duties_only(state.department, proposal.changes) if not change.before)
    return state.with_proposal(replace(proposal, state="rejected")).with_event(record).noting(opened=opened)


def reopened(state: RosterState, repairer: Repairer, answer: EventRecord, cancellation: EventRecord) -> RosterState:
    """The answer was a mistake, so the proposal waits again. An edit that counts is taken back in the files."""
    proposal = proposals.named_by(state, answer.event)
    if not isinstance(proposal, ProposedEdit):
        return proposals.reopened(state, repairer, answer, cancellation)
    if answer.event.type == "approve" or not proposal.in_folder:
        words = "proposal {n} was about an edit, and is settled. To change the settings or tables, edit them again."
        raise refused(cancellation.event.place, "edit.settled", words, n=proposal.number)
    return state.with_proposal(replace(proposal, state="waiting"))


def _waiting(state: RosterState, record: EventRecord, outcome: str) -> ProposedRepair:
    proposal = proposals.named_by(state, record.event)
    if proposal.state == outcome:
        words = {"approved": "it is already approved", "rejected": "it is already rejected"}
        raise NoEffect(Message(f"no-effect.{outcome}", words[outcome]), state=state)
    if proposal.state != "waiting":
        code, settled_as = f"proposal.{proposal.state}", _SETTLED[proposal.state]
        raise refused(record.event.place, code, settled_as, n=proposal.number, rest=proposals.those_waiting(state))
    return proposal
