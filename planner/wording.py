"""The phrases from which rules, breaches, warnings and reasons are put together, as messages.

Each has one form in a catalogue, whatever sentence it stands in. A word for a duty therefore has no article in German.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from planner.domain import CROWD_AWAY, DAY, ISO_DATE, WEEKDAYS, Message, Period, clauses, counting, joined
from planner.domain.calendar import DATE_BOUND
from planner.domain.messages import capitalised as capitalised

MOST_NAMED = 6

_A_MONDAY = date(2024, 1, 1)
_LISTS = {"or": "{others} or {last}", "and": "{others} and {last}", "plus": "{others} plus {last}"}
_COMPARISON = re.compile(r"(<=|>=|<|>)\s*(.*)")
_COMPARISONS = {"<=": "at most {number}", ">=": "at least {number}", "<": "under {number}", ">": "over {number}"}
_DAYS = {
    "all": Message("days.all", "all days"),
    "weekday": Message("days.weekday", "weekdays"),
    "weekend": Message("days.weekend", "weekend days"),
    "holiday": Message("days.holiday", "holidays"),
    "leave": Message("days.leave", "days of a leave period"),
    "off": Message("days.off", "days off"),
    "work": Message("days.work", "working days"),
    "eve": Message("days.eve", "eves of a day off"),
    "even-week": Message("days.even-week", "days of even weeks"),
    "odd-week": Message("days.odd-week", "days of odd weeks"),
}
_FROM_HOME = Message("tag.from-home", "from-home")
_TAGS = {
    "home": Message("tag.home", "home"),
    "on-site": Message("tag.on-site", "on-site"),
    "on-site-call": Message("tag.on-site-call", "on-site-call"),
    "on-site-night": Message("tag.on-site-night", "on-site-night"),
    "workplace": Message("noun.workplace", "workplace"),
}


def listing(names: Iterable[str], joiner: str = "or") -> str:
    *others, last = list(names) or [Message("list.nothing", "nothing")]
    if not others:
        return last
    if joiner not in _LISTS:
        return Message("list.other", "{others} {joiner} {last}", others=joined(others, ", "), joiner=joiner, last=last)
    return Message(f"list.{joiner}", _LISTS[joiner], others=joined(others, ", "), last=last)


def say_more(count: int) -> str:
    """The end of a list that is cut short."""
    return Message("list.more", "{count} more", count=count)


def few(names: Iterable[str]) -> str:
    """All of a short list, or the first of a long one."""
    names = list(names)
    rest = names[MOST_NAMED:]
    return listing([*names[:MOST_NAMED], say_more(len(rest))] if rest[1:] else names, "and")


def is_or_are(names: Sequence[str]) -> str:
    return counting("list.are", len(names) or 1, "{names} is", "{names} are", names=few(names))


def say_number(number: float) -> str:
    return Message("number", "{number}", number=f"{number:.2f}".rstrip("0").removesuffix("."))


def counted(number: float, one: str, several: str = "") -> str:
    """`3 days`. Days, hours, people, duties, workplaces and substitutes are translated; pass others as messages."""
    return _amount(say_number(number), number, one, several or one + "s")


def _amount(figure: str, count: float, one: str, several: str) -> str:
    match one, several:
        case "day", "days":
            return counting("amount.days", count, "{number} day", "{number} days", number=figure)
        case "hour", "hours":
            return counting("amount.hours", count, "{number} hour", "{number} hours", number=figure)
        case "person", "people":
            return counting("amount.people", count, "{number} person", "{number} people", number=figure)
        case "duty", "duties":
            return counting("amount.duties", count, "{number} duty", "{number} duties", number=figure)
        case "workplace", "workplaces":
            return counting("amount.workplaces", count, "{number} workplace", "{number} workplaces", number=figure)
        case "substitute", "substitutes":
            return counting("amount.substitutes", count, "{number} substitute", "{number} substitutes", number=figure)
    return Message("amount", "{number} {noun}", number=figure, noun=one if count == 1 else several)


def say_span(span: Period) -> str:
    return Message("span", "{span}", span=span.first if span.first == span.last else span)


def say_weekday(weekday: str) -> str:
    return Message("weekday", "{day:%A}", day=_A_MONDAY + DAY * WEEKDAYS.index(weekday))


def say_bounds(least: float | str | None, most: float | str | None, one: str, several: str = "") -> str:
    """`at most 4 days`. A bound from a column is a letter, which `say_columns` explains."""

    def amount(bound: float | str) -> str:
        return _amount("N", 2, one, several or one + "s") if isinstance(bound, str) else counted(bound, one, several)

    if most is None:
        return Message("bounds.least", "at least {amount}", amount=amount(least or 0))
    if least is None:
        return Message("bounds.most", "at most {amount}", amount=amount(most))
    if least == most:
        return Message("bounds.exact", "exactly {amount}", amount=amount(most))
    low = "M" if isinstance(least, str) else say_number(least)
    return Message("bounds.both", "from {least} to {amount}", least=low, amount=amount(most))


def say_columns(least: float | str | None, most: float | str | None, *, of_duty: bool = False) -> str:
    letters = {least: "M", most: "N"} if most is not None else {least: "N"}
    text = '{letter} is its "{column}"' if of_duty else '{letter} is their "{column}"'
    columns = ((column, letter) for column, letter in letters.items() if isinstance(column, str))
    said = [Message("bounds.column", text, letter=letter, column=column) for column, letter in columns]
    return Message("bounds.columns", ", where {letters}", letters=listing(said, "and")) if said else ""


def labelled(duty: str) -> str:
    """A duty's name, in place of which a reader gets its label."""
    return Message("label.duty", "{duty}", duty=duty)


@lru_cache(maxsize=4096)
def say_slot(day: date, duty: str) -> str:
    return Message("slot", "{duty} on {day}", duty=duty, day=day)


class _Nouns(NamedTuple):
    """The words for a choice of duties that names none."""

    duty: str
    workplace: str
    either: str


_ONE = _Nouns(Message("noun.duty", "duty"), _TAGS["workplace"], Message("noun.either", "duty or workplace"))
_SEVERAL = _Nouns(
    Message("noun.duties", "duties"),
    Message("noun.workplaces", "workplaces"),
    Message("noun.eithers", "duties or workplaces"),
)
_ON_DUTY = _SEVERAL._replace(
    duty=Message("noun.on-duty", "on duty"), either=Message("noun.on-either", "on duty or workplaces")
)


@lru_cache(maxsize=1024)
def _qualified(duties: tuple[str, ...], nouns: _Nouns) -> str:
    left_out = [word.removeprefix("not ") for word in duties if word.startswith("not ")]
    named, noun = [word for word in duties if not word.startswith("not ")], nouns.duty
    if named == ["workplace"]:
        noun = nouns.workplace
    elif {"any", "workplace"} <= {*named}:
        noun = nouns.either
    elif named and "any" not in named:
        kinds = listing(_FROM_HOME if word == "home" else _TAGS.get(word) or labelled(word) for word in named)
        count = 1 if nouns is _ONE else 2
        if any("duty" in word.lower() for word in named):
            noun = counting("duties.shifts", count, "{kinds} shift", "{kinds} shifts", kinds=kinds)
        else:
            noun = counting("duties.named", count, "{kinds} duty", "{kinds} duties", kinds=kinds)
    if not left_out:
        return noun
    others = listing(_TAGS.get(word) or labelled(word) for word in left_out)
    return Message("duties.except", "{duties} other than {kinds}", duties=noun, kinds=others)


def one_duty(duties: Iterable[str]) -> str:
    return _qualified(tuple(duties), _ONE)


def some_duties(duties: Iterable[str]) -> str:
    return _qualified(tuple(duties), _SEVERAL)


def a_duty(duties: Iterable[str]) -> str:
    said = one_duty(duties)
    text = "an {one_duty}" if re.match(r"[aeioAEIO]|[FHLMNRSX](?![a-z])", said) else "a {one_duty}"
    return Message("duties.one", text, one_duty=said)


def with_duty(duties: Iterable[str], held: bool = True) -> str:
    """Of a day: `with a night duty`, or without."""
    if held:
        return Message("duties.with", "with {a_duty}", a_duty=a_duty(duties))
    return Message("duties.without", "without {a_duty}", a_duty=a_duty(duties))


def on_duty(duties: Sequence[str]) -> str:
    """Of hours: `on duty`, or `of night duties`."""
    if (said := some_duties(duties)).startswith("duties"):
        return _qualified(tuple(duties), _ON_DUTY)
    return Message("duties.of", "of {some_duties}", some_duties=said)


def _as_day(text: str) -> date | str:
    try:
        return date.fromisoformat(text)
    except ValueError:
        return text


def _day_kind(kind: str) -> str:
    if crowd := CROWD_AWAY.fullmatch(kind):
        return Message("days.crowd", "days with {number} or more away", number=crowd[1])
    if bound := DATE_BOUND.fullmatch(kind):
        text = "days from {day}" if bound[1] == "from" else "days until {day}"
        return Message(f"days.{bound[1]}", text, day=_as_day(bound[2]))
    if ISO_DATE.fullmatch(kind):
        return Message("days.date", "{day}", day=_as_day(kind))
    if kind in WEEKDAYS:
        return Message("days.each", "{weekday}s", weekday=say_weekday(kind))
    return _DAYS.get(kind) or Message("days.marked", "days marked {mark}", mark=kind)


def _day_clause(clause: list[tuple[str, bool]]) -> str:
    wanted, unwanted = ([_day_kind(kind) for kind, sign in clause if sign == side] for side in (True, False))
    said, *others = wanted or [_DAYS["all"]]
    for other in others:
        said = Message("days.both", "{days} that are {others}", days=said, others=other)
    if unwanted:
        return Message("days.except", "{days} except {others}", days=said, others=listing(unwanted, "and"))
    return said


def on_days(days: str) -> str:
    """`on working days except Fridays`."""
    said = listing(map(_day_clause, clauses(days)), "and")
    if ISO_DATE.match(said):
        return Message("days.on-dates", "on {dates}", dates=said)
    return Message("days.on", "on {kinds_of_day}", kinds_of_day=said)


@lru_cache(maxsize=256)
def say_days(days: str) -> str:
    """With a leading space, or nothing for all days."""
    return "" if days == "all" else joined(["", on_days(days)], " ")


def _test(test: str) -> str:
    if test.startswith("not "):
        return Message("test.not", "not {test}", test=_test(test.removeprefix("not ")))
    if found := _COMPARISON.fullmatch(test):
        return Message("test.compared", _COMPARISONS[found[1]], number=found[2])
    return Message("test.empty", "empty") if test in ("", "empty") else test


def say_people(choice: Mapping[str, Sequence[str]]) -> str:
    """`whose grade is fellow and whose years is under 3`."""

    def say(column: str, tests: list[str]) -> str:
        if tests and isinstance(tests[0], Message):
            return Message("people.tested", 'whose "{column}" is {tests}', column=column, tests=listing(tests))
        return Message("people.valued", 'whose "{column}" is {values}', column=column, values=listing(tests))

    return joined((say(column, [*map(_test, tests)]) for column, tests in choice.items()), " and ")


def those(who: str, choice: Mapping[str, Sequence[str]]) -> str:
    """`2 people whose grade is fellow`, or just `2 people` if nobody in particular is chosen."""
    return joined([who, say_people(choice)], " ") if choice else who
