"""The receipt for events: what they changed, or what is wrong with them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from pydantic import TypeAdapter

from daemon.desk import messages, wording
from daemon.desk.books import Books
from daemon.desk.effects import Effects
from daemon.desk.results import Option, Receipt
from planner.department import Department
from planner.refusal import Refusal
from planner.roster import Assignment
from planner.wording import counted
from replanner.differences import duties_only, given, is_placement


@cache
def _json() -> TypeAdapter[Receipt]:
    return TypeAdapter(Receipt)


def to_json(receipt: Receipt) -> str:
    return _json().dump_json(receipt).decode()


def from_json(text: str) -> Receipt:
    return _json().validate_json(text)


def rejection(refusal: Refusal) -> Receipt:
    lines = wording.listed("Rejected. Nothing was changed. Put this right and send it again:", map(str, refusal.faults))
    return Receipt("rejected", "\n".join(lines), faults=refusal.faults)


def of_amendment(books: Books, effects: Effects) -> Receipt:
    """What all the events in the books' amendment did. `headed` adds what one file said."""
    department, published = books.department, books.net_changes(published=True)
    changes = duties_only(department, published)
    waiting = [proposal for proposal in books.amendment.proposals.values() if proposal.state == "waiting"]
    missed = [
        d for period, new in books.amendment.rosters.items() for d in new.missed - books.stored_roster(period).missed
    ]
    receipt = Receipt(
        "applied",
        "",
        books.amendment.version,
        changes=changes,
        moves=tuple(change for change in published if is_placement(department, change.duty)),
        draft_changes=duties_only(department, books.net_changes(published=False)),
        why=tuple(effects.why.get(Assignment(change.day, change.duty, change.after), "") for change in changes),
        missed=tuple(sorted(missed)),
        unconfirmed=tuple(sorted(books.unconfirmed(books.ahead) & given(changes))) if changes else (),
        open=tuple(duty for _, duty in sorted(effects.open.items())),
        breaches=tuple(dict.fromkeys(f"{b.place.rule} ({b.level}): {b.text}" for b in effects.breaches)),
        proven=effects.proven,
        alternatives=tuple(effects.alternatives),
        proposal=str(waiting[0].number) if waiting else "",
        proposed=tuple(change for proposal in waiting for change in proposal.changes),
        warnings=tuple(dict.fromkeys(effects.warnings)),
        flawed=bool(effects.open) or any(breach.level != "prefer" for breach in effects.breaches),
    )
    proposed = [line for proposal in waiting for line in messages.proposal_lines(department, proposal)]
    return replace(receipt, text="\n".join([*_lines(department, receipt), *proposed]))


def headed(shared: Receipt, told: Sequence[tuple[str, str]], *, others: int = 0, dry_run: bool = False) -> Receipt:
    """`told` is the id and the sentence of each event of one file, and `others` the files repaired with it."""
    together = f", together with {counted(others, 'other file')}" * bool(others)
    head = "A dry run: nothing was changed." if dry_run else f"Applied as version {shared.version}{together}."
    return replace(
        shared,
        status="rehearsed" if dry_run else "applied",
        version=None if dry_run else shared.version,
        text="\n".join([head, *(sentence for _, sentence in told), shared.text]),
        events=tuple(event_id for event_id, _ in told if event_id),
    )


def unchanged(told: Sequence[tuple[str, str]]) -> Receipt:
    text = "\n".join(["Nothing was changed.", *(sentence for _, sentence in told)])
    return Receipt("unchanged", text, events=tuple(event_id for event_id, _ in told if event_id))


def _lines(department: Department, receipt: Receipt) -> list[str]:
    changes = [
        " ".join(filter(None, [wording.change(department, change), why, "Unconfirmed." * unconfirmed]))
        for change, why in zip(receipt.changes, receipt.why, strict=True)
        for unconfirmed in [(change.day, change.duty, change.after) in receipt.unconfirmed]
    ]
    missed = (
        f"{wording.duty_on(day, duty)}: {wording.who(department, person)}" for day, duty, person in receipt.missed
    )
    lines = [
        *(wording.listed("Duties that change hands:", changes) or ["No published duty changes hands."]),
        *wording.listed("Placements:", (wording.change(department, move) for move in receipt.moves)),
        *wording.listed("In the draft:", (wording.change(department, change) for change in receipt.draft_changes)),
        *wording.listed("Over, and marked as missed:", missed),
        *wording.listed("Open:", (line for duty in receipt.open for line in wording.open_duty(department, duty))),
        *wording.listed("Rules that are now broken:", receipt.breaches),
    ]
    if any(receipt.why) or any(duty.near_misses for duty in receipt.open):
        lines.append("No smaller repair exists." if receipt.proven else "This repair is not proven to be the smallest.")
    for number, option in enumerate(receipt.alternatives, 1):
        lines += wording.listed(f"Alternative {number}:", _option_lines(department, option))
    return [*lines, *receipt.warnings]


def _option_lines(department: Department, option: Option) -> list[str]:
    changes = [wording.change(department, change) for change in option.changes]
    return [*changes, *(f"{wording.duty_on(*slot)} stays open." for slot in option.open), *option.added]
