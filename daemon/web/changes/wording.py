"""A receipt in the words of the page, for one reader."""

from collections.abc import Iterator
from datetime import datetime

from daemon.messages import lines
from daemon.results import Receipt
from daemon.usecases.tables import Rehearsal
from daemon.web.reader import Reader
from planner.domain import Message
from replanner.results import Change
from replanner.workplaces.moves import span_of

PRIVATE_RULE = Message(
    "rule.private",
    "It goes against a rule that concerns only some people. The scheduler can see which: ask them to look.",
)
MOST_MOVES_SHOWN = 12


def foreseen(reader: Reader, receipt: Receipt, now: datetime) -> tuple[str, ...]:
    """All that a change would do. `now` is said as a word, so that this stays the same while it is being read."""
    proposed = (
        reader.say("Proposed to the scheduler: {change}", change=handed(reader, one)) for one in receipt.proposed
    )
    gaps = [reader.say("{duty} on {day} is left open.", duty=gap.duty, day=gap.day) for gap in receipt.open]
    moves = [*_changes(reader, receipt), *_parts(reader, receipt, now), *_missed(reader, receipt)]
    draft = [reader.say("In the draft, {change}", change=line) for line in in_the_draft(reader, receipt)]
    moves += _since_its_start(reader, receipt, now)
    gaps += [*_rearranged(reader, receipt, now), *(reader.say("Short: {what}", what=one) for one in receipt.short)]
    more = [*proposed, *draft, *gaps, *_stays(reader, receipt, now), *_warnings(reader, receipt)]
    return (*rules(reader, receipt), *moves, *(more if reader.is_office else ()))


def reported(reader: Reader, receipt: Receipt, now: datetime) -> tuple[str, ...]:
    """What a change did, as far as the cards of its duties do not show it."""
    if not reader.is_office:
        return tuple(rules(reader, receipt))
    return (
        *_warnings(reader, receipt),
        *rules(reader, receipt),
        *_stays(reader, receipt, now),
        *_missed(reader, receipt),
        *_dropped(reader, receipt),
        *_stood_down(reader, receipt),
        *_floats(reader, receipt),
        *_rearranged(reader, receipt, now),
    )


def of_edit(reader: Reader, rehearsal: Rehearsal, now: datetime) -> tuple[str, ...]:
    """What a new table would do to the roster, if anything."""
    return (*filter(None, [reader.words(rehearsal.doubts)]), *foreseen(reader, rehearsal.receipt, now))


def needs_heed(receipt: Receipt) -> bool:
    return bool(
        receipt.flawed or receipt.breaches or receipt.bent or receipt.stays or receipt.warnings or receipt.short
    )


def in_the_draft(reader: Reader, receipt: Receipt) -> list[str]:
    return [handed(reader, change) for change in receipt.draft_changes]


def rules(reader: Reader, receipt: Receipt) -> list[str]:
    said = [Message("rule.broken", "Breaks a rule: {breach}", breach=one) for one in receipt.breaches]
    said += [Message("rule.bent", "Bends a rule: {breach}", breach=one) for one in receipt.bent]
    return list(dict.fromkeys(reader.words(one if reader.may_see(one) else PRIVATE_RULE) for one in said))


def during(reader: Reader, start: datetime, end: datetime, now: datetime | None = None) -> str:
    """To follow a duty or a day."""
    first, last = (reader.say("now") if moment == now else reader.clock(moment) for moment in (start, end))
    return reader.say(", from {first} to {last}", first=first, last=last)


def handed(reader: Reader, change: Change, hours: str = "") -> str:
    what, before, after = reader.duty_on(*change[:2]) + hours, reader.names[change.before], reader.names[change.after]
    if before and after:
        return reader.say("{what}: {after} in place of {before}.", what=what, before=before, after=after)
    return reader.say(
        "{what}: {name} has it." if after else "{what}: {name} is off it.", what=what, name=after or before
    )


def _changes(reader: Reader, receipt: Receipt) -> Iterator[str]:
    """Those that no part tells more exactly."""
    for change in receipt.changes:
        own = [part for part in receipt.parts if part[:2] == change[:2]]
        if not any(change.before == part.before != "" or change.after == part.after != "" for part in own):
            yield handed(reader, change)


def _since_its_start(reader: Reader, receipt: Receipt, now: datetime) -> Iterator[str]:
    for day, duty, before, after in receipt.changes:
        times = reader.department.times(day, duty)
        if (
            before
            and after
            and times
            and times[0] < now < times[1]
            and all(p[:2] != (day, duty) for p in receipt.parts)
        ):
            words = (
                "That counts from {start:%H:%M}, so {person} loses the hours since. "
                "To keep them, give a time to start from."
            )
            yield reader.say(words, start=times[0], person=before)


def _parts(reader: Reader, receipt: Receipt, now: datetime) -> Iterator[str]:
    for day, duty, start, end, before, after in receipt.parts:
        yield handed(reader, Change(day, duty, before, after), during(reader, start, end, now))


def _missed(reader: Reader, receipt: Receipt) -> Iterator[str]:
    for day, duty, person in receipt.missed:
        yield reader.say("{duty} on {day} counts as missed by {person}.", duty=duty, day=day, person=person)


def _stays(reader: Reader, receipt: Receipt, now: datetime) -> Iterator[str]:
    for stay in receipt.stays:
        if stay.reason == "worked":
            whole = (stay.start, stay.end) == reader.department.times(stay.day, stay.duty)
            what = reader.duty_on(stay.day, stay.duty) + (
                "" if whole else f"{during(reader, stay.start, stay.end, now)},"
            )
            worked, begun = (
                "{what} was worked by {person}, and stays so.",
                "{what} has been begun by {person}, and stays so.",
            )
            yield reader.say(worked if stay.end <= now else begun, what=what, person=stay.person)
        else:
            yield reader.words(lines.stay(reader.department, stay))


def _dropped(reader: Reader, receipt: Receipt) -> Iterator[str]:
    said = {(gap.day, gap.duty) for gap in receipt.open} | {one[:2] for one in (*receipt.proposed, *receipt.parts)}
    for (day, duty, before, after), why in zip(receipt.changes, receipt.why, strict=False):
        if not after and (day, duty) not in said:
            line = reader.say(
                "{person} is off {duty} on {day}, and nobody takes their place.", person=before, duty=duty, day=day
            )
            yield f"{line} {reader.words(why)}".strip()


def _stood_down(reader: Reader, receipt: Receipt) -> Iterator[str]:
    for day, duty, person in receipt.stand_down:
        name = ", ".join(filter(None, [reader.names[person], reader.phone(person)]))
        own = [one for one in receipt.parts if (one.day, one.duty, one.before) == (day, duty, person)]
        what = reader.duty_on(day, duty) + (during(reader, own[0].start, own[-1].end) if own else "")
        yield reader.say("Tell them it is off: {name}, {what}.", name=name, what=what)


def _floats(reader: Reader, receipt: Receipt) -> Iterator[str]:
    for day, place, _, after in receipt.moves:
        if after:
            yield reader.say(
                "{person} now floats to {team} on {day}.", person=after, team=place.rpartition(":")[2], day=day
            )


def _rearranged(reader: Reader, receipt: Receipt, now: datetime) -> Iterator[str]:
    for move in receipt.rearranged[:MOST_MOVES_SHOWN]:
        hours = during(reader, *span_of(reader.department, move), now) if move.at or move.until else ""
        said = {
            "when": reader.words.day(move.day) + hours,
            "person": move.person,
            "before": reader.words.duty(move.before),
        }
        if move.after:
            words = "{when}: {person} works in {workplace}."
            if move.before:
                words = "{when}: {person} works in {workplace}, in place of {before}."
            phone = reader.phone(move.person) if move.day == reader.department.day_at(now) else ""
            call = " " + reader.say("Tell them: {phone}.", phone=phone) if phone else ""
            yield reader.say(words, workplace=move.after, **said) + call
        else:
            yield reader.say("{when}: {person} is no longer in {before}.", **said)
    if more := receipt.rearranged[MOST_MOVES_SHOWN:]:
        yield reader.say("The wall plan marks {n} more, from {day} on.", n=len(more), day=more[0].day)


def _warnings(reader: Reader, receipt: Receipt) -> Iterator[str]:
    return (reader.words(warning) for warning in receipt.warnings)
