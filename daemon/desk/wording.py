"""People, events, changes and scores in plain words. An illness is worded as any other absence, and has no note."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time

from daemon.desk.results import OpenDuty, PeriodReport
from planner.department import Department
from planner.periods import DAY
from planner.wording import counted
from replanner.entries import FOREVER, Entry, exchanged
from replanner.events import Event
from replanner.results import Change

MOST_LINES = 40


def who(department: Department, person: str) -> str:
    known = department.person.get(person)
    return f"{known.name} ({person})" if known and known.name not in ("", person) else person


def duty_on(day: date, duty: str) -> str:
    return f"{duty} on {day:%a} {day}"


def listed(title: str, lines: Iterable[str], most: int | None = None) -> list[str]:
    """Nothing, if there are no lines."""
    lines = list(lines)
    shown = lines[:most]
    rest = [f"  and {len(lines) - len(shown)} more"] if len(shown) < len(lines) else []
    return [title, *(f"  {line}" for line in shown), *rest] if lines else []


def _moment(department: Department, moment: datetime, *, is_end: bool = False) -> str:
    local = moment.astimezone(department.zone)
    return f"{local:%Y-%m-%d %H:%M}" if local.time() != time() else str(local.date() - DAY * is_end)


def _during(department: Department, entry: Entry) -> str:
    first, last = _moment(department, entry.start), _moment(department, entry.end, is_end=True)
    if entry.end == FOREVER:  # only an illness is open-ended, so that is worded by the days that are covered so far
        return f"from {first} on"
    if entry.end <= entry.start:
        return f"from {first}, and was back at once"
    return f"on {first}" if first == last else f"from {first} to {last}"


def told(department: Department, entry: Entry) -> str:
    event = entry.event
    person, duty = who(department, event.person), duty_on(event.day, event.duty) if event.day else ""
    match event.type:
        case "illness" | "absence":
            return f"{person} is away {_during(department, entry)}"
        case "return":
            return f"{person} is back on {_moment(department, entry.start)}"
        case "restrict":
            return f"{person} takes no {event.duty} duties {_during(department, entry)}"
        case "cancel":
            return f"Event {event.event} is cancelled"
        case "swap":
            return swap(department, event)
        case "assign":
            return f"{person} is assigned {duty}"
        case "confirm" | "decline":
            return f"{person} {event.type}s {duty}"
        case "approve" | "reject":
            return f"{'Approval' if event.type == 'approve' else 'Rejection'} of proposal {event.proposal}"


def swap(department: Department, event: Event) -> str:
    duties = [duty_on(old.day, old.duty) for old, _ in exchanged(event)]
    trade = "".join(f", for {duty}" for duty in duties[1:])
    return f"{who(department, event.person)} gives {duties[0]} to {who(department, event.partner)}{trade}"


def summary(department: Department, entries: Sequence[Entry]) -> str:
    more = [f"and {len(entries) - 3} more"] if len(entries) > 3 else []
    return "; ".join([*(told(department, entry) for entry in entries[:3]), *more])


def change(department: Department, change: Change) -> str:
    before, after = who(department, change.before), who(department, change.after)
    what = (
        f"{after} takes over from {before}"
        if before and after
        else f"{after} takes it"
        if after
        else f"{before} is off it"
    )
    return f"{duty_on(change.day, change.duty)}: {what}."


def open_duty(department: Department, duty: OpenDuty) -> list[str]:
    closest = (f"  {who(department, v.person)} came close: {v.text} [{', '.join(v.rules)}]" for v in duty.near_misses)
    return [duty_on(duty.day, duty.duty), *closest]


def report(report: PeriodReport) -> list[str]:
    score = report.score
    bent = [breach for breach in score.broken if breach.level != "cover"]
    figures = [counted(len(score.open), "open duty", "open duties"), counted(len(bent), "breach", "breaches")]
    figures += [f"{score.wishes_granted} of {score.wishes_made} wishes granted"] if score.wishes_made else []
    return [
        f"{report.period}: {', '.join(figures)}, cost {score.cost:g}.",
        *listed("Open:", (duty_on(*slot) for slot in score.open), MOST_LINES),
        *listed("Breaches:", (f"{b.place.rule} ({b.level}): {b.text}" for b in bent), MOST_LINES),
        *listed("Warnings:", report.warnings, MOST_LINES),
    ]
