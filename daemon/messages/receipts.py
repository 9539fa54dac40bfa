"""The receipt for events: what they changed, or what is wrong with them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from daemon.messages import lines
from daemon.results import Receipt
from planner.domain import Assignment, Message, Refusal, Seat, counting, joined, within
from planner.model import Department
from replanner.differences import duties_only, is_placement, part_changes
from replanner.events.entering import Told
from replanner.record import RosterState, duty_on, exchanged, in_force, named, net_changes, net_seats, who
from replanner.results import PartChange
from replanner.workplaces.moves import moves, span_of

DRY_RUN = Message("dry-run", "A dry run: nothing was changed.")
_UNCONFIRMED = Message("receipt.unconfirmed", "Unconfirmed.")
_OPENING = ("dry-run", "receipt.applied", "receipt.not-done", "receipt.unchanged", "entered", "no-effect")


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
    every = net_seats(state)
    seats, rearranged = [pair for pair in every if not is_placement(department, pair[0].duty)], moves(department, every)
    parts = [(part, old, new) for old, new in seats for part in part_changes(old, new)]
    shared = {seat.slot for pair in seats for seat in pair if seat.is_split}
    gained = {Assignment(part.day, part.duty, part.after) for part, _, _ in parts}
    receipt = Receipt(
        "applied",
        "",
        state.next_version,
        changes=changes,
        moves=tuple(change for change in published if department.is_float(change.duty)),
        draft_changes=duties_only(department, net_changes(state, published=False)),
        why=tuple(report.why.get(Assignment(change.day, change.duty, change.after), "") for change in changes),
        missed=tuple(sorted(missed)),
        unconfirmed=tuple(sorted(state.unconfirmed_among(gained))),
        open=tuple(duty for _, duty in sorted(report.open.items())),
        breaches=tuple(dict.fromkeys(lines.breach(one) for one in report.breaches if not one.short)),
        proven=report.proven,
        alternatives=report.alternatives,
        proposal=str(waiting[0].number) if waiting else "",
        proposed=tuple(change for proposal in waiting for change in proposal.changes),
        warnings=tuple(dict.fromkeys(report.warnings)),
        flawed=bool(report.open) or any(breach.level != "prefer" for breach in report.breaches),
        parts=tuple(part for part, old, new in parts if old.slot in shared or _is_made_good(old, new)),
        stays=tuple(dict.fromkeys(report.stays)),
        stand_down=tuple(sorted(_stood_down(state, [part for part, _, _ in parts]))),
        bent=tuple(dict.fromkeys(map(lines.breach, report.bent))),
        past=any(part.start < state.minute for part, _, _ in parts)
        or any(span_of(department, move)[0] < state.minute for move in rearranged),
        rearranged=tuple(rearranged),
        short=tuple(dict.fromkeys(one.text for one in report.breaches if one.short)),
    )
    proposed = [line for proposal in waiting for line in lines.proposal_lines(department, proposal)]
    return replace(receipt, text=joined([*_lines(department, receipt), *proposed]))


def _is_made_good(old: Seat, new: Seat) -> bool:
    return old.holder == new.holder and old.timeline[-1].missed


def _is_still_on(state: RosterState, part: PartChange) -> bool:
    """Whether whoever loses the part has that time in another seat of the duty."""
    own = state.stretches(Assignment(part.day, part.duty, part.before))
    return any(start <= part.start and part.end <= end for start, end in own)


def _stood_down(state: RosterState, parts: Sequence[PartChange]) -> set[Assignment]:
    lost = (part for part in parts if part.before and part.end > state.now and not _is_still_on(state, part))
    losing = {Assignment(*part[:2], part.before) for part in lost}
    told = [record for record in state.pending.events.values() if record.in_force]
    own = {named(one.event) for one in told if one.event.type == "decline"}
    own |= {old for one in told if one.event.type == "swap" for old, _ in exchanged(one.event)}
    gained = (part for part in parts if part.after)  # whoever is called in is not off, and is told of that instead
    own |= {Assignment(*slot, part.after) for part in gained for slot in state.department.reserves_behind(*part[:2])}
    return {duty for duty in losing - own if not in_force.cause_of_loss(state.department, duty, told)}


def headed(
    shared: Receipt, told: Sequence[Told], *, others: int = 0, dry_run: bool = False, is_edit: bool = False
) -> Receipt:
    """`told` is the id and the sentence of each event of one file, and `others` the files repaired with it.

    An edit to the tables is carried out although it has no event.
    """
    head: str = Message("receipt.applied", "Applied as version {n}.", n=shared.version)
    if not (done := is_edit or any(event_id for event_id, _ in told)):
        head = Message("receipt.not-done", "Not carried out.")
    elif others:
        one = "Applied as version {n}, together with {count} other file"
        head = counting("receipt.together", others, f"{one}.", f"{one}s.", n=shared.version)
    return replace(
        shared,
        status="rehearsed" if dry_run else "applied" if done else "unchanged",
        flawed=shared.flawed or not done,
        version=None if dry_run else shared.version,
        text=joined([DRY_RUN if dry_run else head, *(sentence for _, sentence in told), shared.text]),
        events=tuple(event_id for event_id, _ in told if event_id),
    )


def unchanged(told: Sequence[Told]) -> Receipt:
    text = joined([Message("receipt.unchanged", "Nothing was changed."), *(sentence for _, sentence in told)])
    return Receipt("unchanged", text, events=tuple(event_id for event_id, _ in told if event_id))


def for_colleague(department: Department, receipt: Receipt) -> Receipt:
    """What came of their events, as far as the published roster shows it. No rule, balance, draft or proposal."""
    shown = ("version", "events", "changes", "moves", "missed", "unconfirmed", "flawed", "parts", "past", "rearranged")
    own = Receipt(receipt.status, receipt.text, **{name: getattr(receipt, name) for name in shown})
    return _retold(department, replace(own, why=("",) * len(own.changes)))


def for_secretary(department: Department, receipt: Receipt) -> Receipt:
    """Without the draft, which is the scheduler's."""
    return _retold(department, replace(receipt, draft_changes=())) if receipt.draft_changes else receipt


def _retold(department: Department, receipt: Receipt) -> Receipt:
    """With a text that says no more than its fields, after the heading and the sentence on each event."""
    opening = [message for message in within(receipt.text) if message.code in _OPENING]
    return replace(
        receipt, text=joined([*opening, *(() if receipt.status == "unchanged" else _lines(department, receipt))])
    )


def _lines(department: Department, receipt: Receipt) -> Iterator[str]:
    none = Message("receipt.no-change", "No published duty changes hands.")
    yield from lines.listed(Message("heading.changes", "Duties that change hands:"), _changes(department, receipt)) or [
        none
    ]
    yield from lines.changes(Message("heading.moves", "Placements:"), department, receipt.moves)
    moved = (lines.move(department, one) for one in receipt.rearranged)
    yield from lines.listed(Message("heading.rearranged", "Workplaces:"), moved, lines.MOST_LINES)
    yield from lines.changes(Message("heading.draft", "In the draft:"), department, receipt.draft_changes)
    missed = (joined([duty_on(day, duty), who(department, person)], ": ") for day, duty, person in receipt.missed)
    yield from lines.listed(Message("heading.missed", "Over, and marked as missed:"), missed)
    yield from lines.listed(
        Message("heading.stays", "Not taken back:"), (lines.stay(department, one) for one in receipt.stays)
    )
    off = (
        joined([who(department, duty.person), _lost(department, receipt, duty)], ": ") for duty in receipt.stand_down
    )
    yield from lines.listed(Message("heading.stand-down", "Tell them that it is off:"), off)
    yield from lines.open_duties(line for duty in receipt.open for line in lines.open_duty(department, duty))
    yield from lines.short(receipt.short)
    yield from lines.newly_broken(receipt.breaches)
    yield from lines.listed(Message("heading.bent", "Rules that yield, and are now bent:"), receipt.bent)
    if any(receipt.why) or any(duty.near_misses for duty in receipt.open):
        unproven = Message("receipt.unproven", "This repair is not proven to be the smallest.")
        yield Message("receipt.proven", "No smaller repair exists.") if receipt.proven else unproven
    for number, option in enumerate(receipt.alternatives, 1):
        gaps = (Message("alternative.open", "{duty} stays open.", duty=duty_on(*slot)) for slot in option.open)
        said = [*(lines.change(department, change) for change in option.changes), *gaps, *option.added]
        yield from lines.listed(Message("heading.alternative", "Alternative {n}:", n=number), said)
    yield from receipt.warnings


def _lost(department: Department, receipt: Receipt, duty: Assignment) -> str:
    parts = [(part.start, part.end) for part in receipt.parts if (*part[:2], part.before) == duty]
    return lines.timed(department, duty, parts) if parts else duty_on(duty.day, duty.duty)


def followed_by(receipt: Receipt, edit: Receipt | None) -> Receipt:
    """The receipt of an approval, with what came of the edit that it has let in."""
    if edit is None or not (edit.open or edit.breaches or edit.short or edit.proposal):
        return receipt
    receipt = replace(receipt, proposal=edit.proposal or receipt.proposal, proposed=receipt.proposed + edit.proposed)
    text = joined([receipt.text, Message("heading.edit", "With the edit:"), edit.text])
    return replace(
        receipt, text=text, flawed=True, open=receipt.open + edit.open, breaches=receipt.breaches + edit.breaches
    )


def _changes(department: Department, receipt: Receipt) -> Iterator[str]:
    """By day. A seat that changes hands in part is told by its parts alone."""
    why = {Assignment(*one[:2], one.after): text for one, text in zip(receipt.changes, receipt.why, strict=True)}
    in_part = {(*part[:2], person) for part in receipt.parts for person in (part.before, part.after) if person}
    whole = (one for one in receipt.changes if in_part.isdisjoint({(*one[:2], one.before), (*one[:2], one.after)}))
    told = [(Assignment(*one[:2], one.after), lines.change(department, one)) for one in whole]
    told += [(Assignment(*part[:2], part.after), lines.part(department, part)) for part in receipt.parts]
    for duty, line in sorted(told, key=lambda item: item[0][:2]):
        yield joined(filter(None, [line, why.get(duty), _UNCONFIRMED if duty in receipt.unconfirmed else ""]), " ")
