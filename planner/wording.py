"""The phrases from which rules, breaches, warnings and reasons are put into plain English."""

import re
from collections.abc import Iterable, Mapping, Sequence

from planner.calendar import CROWD_AWAY, ISO_DATE, WEEKDAYS, clauses
from planner.periods import Period

MOST_NAMED = 6

_COMPARISONS = {"<=": "at most ", ">=": "at least ", "<": "under ", ">": "over "}
_DAYS = {
    **{weekday: f"{weekday.title()}s" for weekday in WEEKDAYS},
    "all": "all days",
    "weekday": "weekdays",
    "weekend": "weekend days",
    "holiday": "holidays",
    "leave": "days of a leave period",
    "off": "days off",
    "work": "working days",
    "eve": "eves of a day off",
}


def listing(names: Iterable[str], joiner: str = "or") -> str:
    *others, last = list(names) or ["nothing"]
    return f"{', '.join(others)} {joiner} {last}" if others else last


def few(names: Iterable[str]) -> str:
    """All of a short list, or the first of a long one."""
    names = list(names)
    rest = names[MOST_NAMED:]
    return listing([*names[:MOST_NAMED], f"{len(rest)} more"] if rest[1:] else names, "and")


def is_or_are(names: Sequence[str]) -> str:
    return f"{few(names)} {'are' if names[1:] else 'is'}"


def figure(number: float) -> str:
    return f"{number:.2f}".rstrip("0").removesuffix(".")


def counted(number: float, one: str, several: str = "") -> str:
    return f"{figure(number)} {one if number == 1 else several or one + 's'}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def say_span(span: Period) -> str:
    return str(span.first) if span.first == span.last else str(span)


def say_bounds(least: float | str | None, most: float | str | None, one: str, several: str = "") -> str:
    """`at most 4 days`, or with a column for a figure, `at most as many days as their max_run says`."""

    def amount(bound: float | str) -> str:
        if isinstance(bound, str):
            return f"as many {several or one + 's'} as their {bound} says"
        return counted(bound, one, several)

    if least is None or most is None:
        return f"at least {amount(least or 0)}" if most is None else f"at most {amount(most)}"
    if least == most:
        return f"exactly {amount(most)}"
    if isinstance(least, str) or isinstance(most, str):
        return f"at least {amount(least)} and at most {amount(most)}"
    return f"from {figure(least)} to {amount(most)}"


def _qualified(noun: str, duties: Iterable[str]) -> str:
    duties = list(duties)
    left_out = [word.removeprefix("not ") for word in duties if word.startswith("not ")]
    named = ["from-home" if word == "home" else word for word in duties if not word.startswith("not ")]
    if named and "any" not in named:
        noun = f"{listing(re.sub(r'[- ]duty$', '', word) for word in named)} {noun}"
    return f"{noun} other than {listing(left_out)}" if left_out else noun


def one_duty(duties: Iterable[str]) -> str:
    return _qualified("duty", duties)


def some_duties(duties: Iterable[str]) -> str:
    return _qualified("duties", duties)


def a_duty(duties: Iterable[str]) -> str:
    said = one_duty(duties)
    return f"{'an' if re.match(r'[aeioAEIO]|[FHLMNRSX](?![a-z])', said) else 'a'} {said}"


def _day_kind(kind: str) -> str:
    if crowd := CROWD_AWAY.fullmatch(kind):
        return f"days with {crowd[1]} or more away"
    return kind if ISO_DATE.fullmatch(kind) else _DAYS.get(kind, f"days marked {kind}")


def say_days(days: str) -> str:
    """With a leading space, or nothing for all days."""

    def say(clause: list[tuple[str, bool]]) -> str:
        wanted, unwanted = ([_day_kind(kind) for kind, sign in clause if sign == side] for side in (True, False))
        return " that are ".join(wanted or ["all days"]) + (f" except {listing(unwanted, 'and')}" if unwanted else "")

    return "" if days == "all" else f" on {listing(map(say, clauses(days)), 'and')}"


def say_people(choice: Mapping[str, Sequence[str]]) -> str:
    """`whose grade is fellow and whose years is under 3`."""

    def say(test: str) -> str:
        return re.sub(r"(<=|>=|<|>)\s*", lambda sign: _COMPARISONS[sign[1]], test or "empty")

    return " and ".join(f'whose "{column}" is {listing(map(say, tests))}' for column, tests in choice.items())
