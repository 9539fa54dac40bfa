"""The receipt for events: what they changed, or what is wrong with them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from daemon.messages import lines
from daemon.results import Receipt
from planner.domain import Assignment, Message, Refusal, joined
from planner.model import Department
from replanner.differences import duties_only, given, is_placement
from replanner.events.entering import Told
from replanner.record import RosterState, duty_on, net_changes, who

DRY_RUN = Message("dry-run", "A dry run: nothing was changed.")


def rejection(refusal: Refusal) -> Receipt:
    head = Message("receipt.rejected", "Rejected. Nothing was changed. Put this right and send it again:")
    return Receipt("rejected", joined(lines.listed(head, lines.faults(refusal))), faults=refusal.faults)


def of_change(state: RosterState) -> Receipt:
    """What all of the pending change did. `headed` adds what one file said."""
    department, report, published = state.department, state.report, net_changes(state, published=True)
    changes = duties_only(department, published)
    waiting = [proposal for proposal in state.pending.proposals.values() if proposal.state == "waiting"]
    missed = (
        d for period, new in state.pending.rosters.items() for d in new.missed - state.stored_roster(period).missed
    )
    receipt = Receipt(
        "applied",
        "",
        state.next_version,
        changes=changes,
        moves=tuple(change for change in published if is_placement(department, change.duty)),
        draft_changes=duties_only(department, net_changes(state, published=False)),
        why=tuple(report.why.get(Assignment(change.day, change.duty, change.after), "") for change in changes),
        missed=tuple(sorted(missed)),
        unconfirmed=tuple(sorted(state.unconfirmed(state.ahead) & given(changes))) if changes else (),
        open=tuple(duty for _, duty in sorted(report.open.items())),
        breaches=tuple(dict.fromkeys(map(lines.breach, report.breaches))),
        proven=report.proven,
        alternatives=report.alternatives,
        proposal=str(waiting[0].number) if waiting else "",
        proposed=tuple(change for proposal in waiting for change in proposal.changes),
        warnings=tuple(dict.fromkeys(report.warnings)),
        flawed=bool(report.open) or any(breach.level != "prefer" for breach in report.breaches),
    )
    proposed = [line for proposal in waiting for line in lines.proposal_lines(department, proposal)]
    return replace(receipt, text=joined([*_lines(department, receipt), *proposed]))


def headed(shared: Receipt, told: Sequence[Told], *, others: int = 0, dry_run: bool = False) -> Receipt:
    """`told` is the id and the sentence of each event of one file, and `others` the files repaired with it."""
    head: str = Message("receipt.applied", "Applied as version {n}.", n=shared.version)
    if others:
        one = "Applied as version {n}, together with {count} other file"
        head = lines.count("receipt.together", others, f"{one}.", f"{one}s.", n=shared.version)
    return replace(
        shared,
        status="rehearsed" if dry_run else "applied",
        version=None if dry_run else shared.version,
        text=joined([DRY_RUN if dry_run else head, *(sentence for _, sentence in told), shared.text]),
        events=tuple(event_id for event_id, _ in told if event_id),
    )


def unchanged(told: Sequence[Told]) -> Receipt:
    text = joined([Message("receipt.unchanged", "Nothing was changed."), *(sentence for _, sentence in told)])
    return Receipt("unchanged", text, events=tuple(event_id for event_id, _ in told if event_id))


def _lines(department: Department, receipt: Receipt) -> Iterator[str]:
    changes, mark = [], Message("receipt.unconfirmed", "Unconfirmed.")
    for change, why in zip(receipt.changes, receipt.why, strict=True):
        unconfirmed = (change.day, change.duty, change.after) in receipt.unconfirmed
        changes.append(joined(filter(None, [lines.change(department, change), why, mark if unconfirmed else ""]), " "))
    none = Message("receipt.no-change", "No published duty changes hands.")
    yield from lines.listed(Message("heading.changes", "Duties that change hands:"), changes) or [none]
    yield from lines.changes(Message("heading.moves", "Placements:"), department, receipt.moves)
    yield from lines.changes(Message("heading.draft", "In the draft:"), department, receipt.draft_changes)
    missed = (joined([duty_on(day, duty), who(department, person)], ": ") for day, duty, person in receipt.missed)
    yield from lines.listed(Message("heading.missed", "Over, and marked as missed:"), missed)
    yield from lines.open_duties(line for duty in receipt.open for line in lines.open_duty(department, duty))
    yield from lines.newly_broken(receipt.breaches)
    if any(receipt.why) or any(duty.near_misses for duty in receipt.open):
        unproven = Message("receipt.unproven", "This repair is not proven to be the smallest.")
        yield Message("receipt.proven", "No smaller repair exists.") if receipt.proven else unproven
    for number, option in enumerate(receipt.alternatives, 1):
        gaps = (Message("alternative.open", "{duty} stays open.", duty=duty_on(*slot)) for slot in option.open)
        said = [*(lines.change(department, change) for change in option.changes), *gaps, *option.added]
        yield from lines.listed(Message("heading.alternative", "Alternative {n}:", n=number), said)
    yield from receipt.warnings
