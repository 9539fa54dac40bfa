"""The lines from which receipts, notices and reports are made: lists, changes, open duties and scores."""

from collections.abc import Iterable, Iterator, Sequence

from daemon.results import PeriodReport
from planner.domain import Assignment, Breach, Message, Refusal, Stretch, counting, joined
from planner.model import Department
from replanner.record import OpenDuty, ProposedRepair, and_more, duty_on, who
from replanner.record.describing import duty_during
from replanner.record.disruption import Stay
from replanner.results import Change, Move, PartChange
from replanner.workplaces.moves import span_of

MOST_LINES = 40


def listed(title: str, lines: Iterable[str], most: int | None = None) -> list[str]:
    """Nothing, if there are no lines."""
    lines = list(lines)
    shown = lines[:most]
    rest = [and_more(len(lines) - len(shown))] if len(shown) < len(lines) else []
    return [title, *(joined(["  ", line], "") for line in (*shown, *rest))] if lines else []


def faults(refusal: Refusal) -> list[str]:
    return [joined([fault.place, fault.message], ": ") if fault.place else fault.message for fault in refusal.faults]


def change(department: Department, change: Change) -> str:
    return _handed(duty_on(*change[:2]), who(department, change.before), who(department, change.after))


def part(department: Department, change: PartChange) -> str:
    return _handed(duty_during(department, *change[:4]), who(department, change.before), who(department, change.after))


def move(department: Department, one: Move) -> str:
    said = {"person": who(department, one.person), "place": workplace(department, one)}
    if one.before and one.after:
        return Message("move.moved", "{place}: {person} comes from {before}.", before=one.before, **said)
    if one.after:
        return Message("move.placed", "{place}: {person} works there.", **said)
    return Message("move.off", "{place}: {person} is not there.", **said)


def workplace(department: Department, one: Move) -> str:
    """The new one, or else the old one, with the hours of a move that is not for all of it."""
    slot = one.day, one.after or one.before
    return duty_during(department, *slot, *span_of(department, one)) if one.at or one.until else duty_on(*slot)


def stay(department: Department, one: Stay) -> str:
    said = {
        "duty": duty_during(department, one.day, one.duty, one.start, one.end),
        "person": who(department, one.person),
    }
    if one.reason == "worked":
        return Message("stay.worked", "{duty} was worked, or begun, by {person}, and stays so.", **said)
    if one.reason == "over":
        return Message("stay.over", "{duty} has passed with nobody on it.", duty=said["duty"])
    if one.person:
        return Message("stay.overtaken", "{duty} is with {person}, because of what has happened since.", **said)
    return Message("stay.open", "{duty} stays open, because of what has happened since.", duty=said["duty"])


def _handed(duty: str, before: str, after: str) -> str:
    if before and after:
        return Message(
            "change.handed", "{duty}: {after} takes over from {before}.", duty=duty, before=before, after=after
        )
    if after:
        return Message("change.given", "{duty}: {after} takes it.", duty=duty, after=after)
    return Message("change.taken", "{duty}: {before} is off it.", duty=duty, before=before)


def changes(title: str, department: Department, changes: Iterable[Change], most: int | None = None) -> list[str]:
    return listed(title, (change(department, one) for one in changes), most)


def open_duty(department: Department, duty: OpenDuty) -> Iterator[str]:
    yield duty_on(duty.day, duty.duty)
    for person, rules, why in duty.near_misses:
        said = {"person": who(department, person), "why": why, "rules": ", ".join(rules)}
        yield Message("open.near-miss", "  {person} came close: {why} [{rules}]", **said)


def open_duties(lines: Iterable[str], most: int | None = None) -> list[str]:
    return listed(Message("heading.open", "Open:"), lines, most)


def short(lines: Iterable[str]) -> list[str]:
    return listed(Message("heading.short", "Short in the workplaces:"), lines, MOST_LINES)


def newly_broken(lines: Iterable[str]) -> list[str]:
    return listed(Message("heading.broken", "Rules that are now broken:"), lines)


def breach(one: Breach) -> str:
    return Message("breach", "{rule} ({level}): {breach}", rule=one.place.rule, level=one.level, breach=one.text)


def timed(department: Department, duty: Assignment, stretches: Sequence[Stretch] = ()) -> str:
    """With the person's own stretches of it, or else with its hours."""
    whole = department.times(duty.day, duty.duty)
    each = [duty_during(department, duty.day, duty.duty, *times) for times in stretches or filter(None, [whole])]
    return joined(each, " and ") if each[1:] else each[0] if each else duty_on(duty.day, duty.duty)


def proposal_lines(department: Department, proposal: ProposedRepair) -> list[str]:
    words = "Proposal {n} waits for `approve` or `reject` ({cause}):"
    return changes(Message("proposal", words, n=proposal.number, cause=proposal.cause), department, proposal.changes)


def published(version: int) -> str:
    return Message("published", "Published as version {n}.", n=version)


def report(report: PeriodReport) -> list[str]:
    score = report.score
    bent = [one for one in score.broken if one.level != "cover"]
    figures = [
        counting("report.open", len(score.open), "{count} open duty", "{count} open duties"),
        counting("report.breaches", len(bent), "{count} breach", "{count} breaches"),
    ]
    if made := score.wishes_made:
        figures.append(Message("report.wishes", "{n} of {made} wishes granted", n=score.wishes_granted, made=made))
    said = {"period": report.period, "figures": joined(figures, ", "), "cost": score.cost}
    return [
        Message("report", "{period}: {figures}, cost {cost:g}.", **said),
        *open_duties((duty_on(*slot) for slot in score.open), MOST_LINES),
        *listed(Message("heading.breaches", "Breaches:"), map(breach, bent), MOST_LINES),
        *listed(Message("heading.warnings", "Warnings:"), report.warnings, MOST_LINES),
    ]
