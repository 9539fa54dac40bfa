"""What a check against single sick calls has found, and the last resorts for a duty, in words."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from daemon.results import ExposedDay
from planner.domain import Message, joined
from planner.model import Department
from replanner.record import duty_on, who
from replanner.results import Condition, DutyRisk, Exposure, Resort

MOST_NAMED = 8


def summary(duties: Sequence[DutyRisk]) -> str:
    counts = Counter(one.cover for one in duties if not one.is_spare)
    total, unproven = counts.total(), sum(not one.proven for one in duties)
    if not duties:
        return Message("risk.nothing", "No duty is still to come.")
    words = "Of {n} duties, one phone call would cover {direct}, {chain} would need more, and {open} would stay open."
    said = [
        Message("risk.exposed", words, n=total, direct=counts["direct"], chain=counts["chain"], open=counts["open"])
    ]
    if counts["direct"] == total:
        said = [Message("risk.safe", "Safe: one phone call covers a sick call for any of the {n} duties.", n=total)]
    words = "Another {n} have no substitute, and can do with one person fewer."
    said += [Message("risk.spare", words, n=spare)] if (spare := len(duties) - total) else []
    words = "For {n} of them time ran out, so a better repair may exist."
    return joined([*said, *[Message("risk.unproven", words, n=unproven)] * bool(unproven)], " ")


def exposed_day(department: Department, exposure: Exposure) -> ExposedDay:
    people = [who(department, person) for person in exposure.away]
    if people:
        missing = Message("risk.away", "Ruled out by time away: {people}.", people=_some(people))
    else:
        missing = Message("risk.nobody-away", "Nobody is ruled out by time away.")
    freeing = [
        Message(
            "risk.freeing",
            "{person} could take {duty} if freed from {other}",
            person=who(department, other.person),
            duty=duty,
            other=duty_on(other.day, other.duty),
        )
        for other, duty in exposure.freeing
    ]
    duties = joined(dict.fromkeys(one.duty for one in exposure.duties), ", ")
    more = Message("risk.more", "one more person who may take {duties} that day", duties=duties)
    help_ = Message("risk.help", "What would help: {ways}.", ways=joined([*freeing, more], "; or "))
    sentences = tuple(duty_at_risk(department, one) for one in exposure.duties)
    return ExposedDay(exposure.day, sentences, exposure.away, missing, help_)


def duty_at_risk(department: Department, risk: DutyRisk) -> str:
    said = {"person": who(department, risk.person), "duty": risk.duty}
    if risk.cover == "open":
        words = "If {person} cannot work {duty}, it stays open."
        if risk.changes:
            words = "If {person} cannot work {duty}, it is covered only by leaving another duty open."
        return Message("risk.open" + "-other" * bool(risk.changes), words, **said)
    changes = sorted(risk.changes, key=lambda change: change[:2] != (risk.day, risk.duty))
    how = resort(department, Resort(tuple(changes), risk.bends))
    return Message("risk.chain", "If {person} cannot work {duty}: {how}", how=how, **said)


def resort(department: Department, way: Resort) -> str:
    by_person = defaultdict[tuple[str, bool], list[str]](list)
    for day, duty, before, after in way.changes:
        by_person[after or before, bool(after)].append(duty_on(day, duty))
    steps = joined([_step(who(department, p), takes, duties) for (p, takes), duties in by_person.items()], ", and ")
    if not way.bends:
        return Message("resort", "{steps}.", steps=steps)
    return Message("resort.bends", "{steps}. That bends {rules}.", steps=steps, rules=", ".join(way.bends))


def condition(one: Condition) -> str:
    if one.reserve:
        return Message("condition.reserve", "on {reserve}", reserve=one.reserve)
    return Message("condition.rest", "with {rest}", rest=joined([duty_on(*slot) for slot in one.rest], ", "))


def _step(person: str, takes: bool, duties: Sequence[str]) -> str:
    if takes:
        return Message("resort.takes", "{person} takes {duties}", person=person, duties=_some(duties))
    return Message("resort.drops", "{person} gives up {duties}", person=person, duties=_some(duties))


def _some(names: Sequence[str]) -> str:
    more: Iterable[str] = [Message("and-others", "{n} more", n=len(rest))] if (rest := names[MOST_NAMED:]) else []
    return joined([*names[:MOST_NAMED], *more], ", ")
