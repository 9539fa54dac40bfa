"""The phrases from which rules, breaches, warnings and reasons are put into plain English."""

import re
from collections.abc import Iterable, Mapping, Sequence

from planner.domain import CROWD_AWAY, ISO_DATE, WEEKDAYS, Period, clauses
from planner.domain.calendar import DATE_BOUND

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
    "even-week": "days of even weeks",
    "odd-week": "days of odd weeks",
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


def say_number(number: float) -> str:
    return f"{number:.2f}".rstrip("0").removesuffix(".")


def counted(number: float, one: str, several: str = "") -> str:
    return f"{say_number(number)} {one if number == 1 else several or one + 's'}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def say_span(span: Period) -> str:
    return str(span.first) if span.first == span.last else str(span)


def say_bounds(least: float | str | None, most: float | str | None, one: str, several: str = "") -> str:
    """`at most 4 days`. A bound from a column is a letter, which `say_columns` explains."""

    def amount(bound: float | str) -> str:
        return f"N {several or one + 's'}" if isinstance(bound, str) else counted(bound, one, several)

    if least is None or most is None:
        return f"at least {amount(least or 0)}" if most is None else f"at most {amount(most)}"
    if least == most:
        return f"exactly {amount(most)}"
    return f"from {'M' if isinstance(least, str) else say_number(least)} to {amount(most)}"


def say_columns(least: float | str | None, most: float | str | None) -> str:
    letters = {least: "M", most: "N"} if most is not None else {least: "N"}
    said = [f'{letter} is their "{column}"' for column, letter in letters.items() if isinstance(column, str)]
    return f", where {listing(said, 'and')}" if said else ""


def _qualified(duties: Iterable[str], noun: str, other_noun: str) -> str:
    duties = list(duties)
    left_out = [word.removeprefix("not ") for word in duties if word.startswith("not ")]
    named = ["from-home" if word == "home" else word for word in duties if not word.startswith("not ")]
    if named == ["workplace"]:
        noun = "workplace" if noun == "duty" else "workplaces"
    elif {"any", "workplace"} <= {*named}:
        noun = "duty or workplace" if noun == "duty" else "duties or workplaces"
    elif named and "any" not in named:
        noun = f"{listing(named)} {other_noun if any('duty' in word.lower() for word in named) else noun}"
    return f"{noun} other than {listing(left_out)}" if left_out else noun


def one_duty(duties: Iterable[str]) -> str:
    return _qualified(duties, "duty", "shift")


def some_duties(duties: Iterable[str]) -> str:
    return _qualified(duties, "duties", "shifts")


def a_duty(duties: Iterable[str]) -> str:
    said = one_duty(duties)
    return f"{'an' if re.match(r'[aeioAEIO]|[FHLMNRSX](?![a-z])', said) else 'a'} {said}"


def _day_kind(kind: str) -> str:
    if crowd := CROWD_AWAY.fullmatch(kind):
        return f"days with {crowd[1]} or more away"
    if DATE_BOUND.fullmatch(kind):
        return f"days {kind}"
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
