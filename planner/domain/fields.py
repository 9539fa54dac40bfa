"""The value types that settings share, and their base class."""

import re
from datetime import time
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from planner.domain.people import number


class Setting(BaseModel):
    """The base of all settings: validated on entry and frozen. A misspelt key is an error, never ignored."""

    model_config = ConfigDict(frozen=True, extra="forbid", validate_by_name=True, allow_inf_nan=False, defer_build=True)


def _text(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, dict | list | tuple) else "" if value is None else str(value)


def _several(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _either(value: Any) -> Any:
    return " or ".join(map(str, value)) if isinstance(value, list | tuple) else _text(value)


def by_day(value: Any) -> Any:
    """One value stands for the same on all days."""
    return value if isinstance(value, dict) else {"all": value}


Text = Annotated[str, BeforeValidator(_text)]
Names = Annotated[tuple[Text, ...], BeforeValidator(_several)]
Column = Annotated[Text, AfterValidator(str.lower)]

Duties = Names
"""Names or tags of duties; `any` is every duty but placements and workplaces, and `not X` takes some out again."""

Days = Annotated[str, BeforeValidator(_either)]
"""Kinds of day joined by `and`, `or` and `not`."""

People = dict[Column, Names]
"""Tests on the columns of people.csv."""


def _parameter(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("give a number, or the name of a column that holds one")
    if not isinstance(value, str) and not 0 <= value <= 1_000_000:
        raise ValueError("give a number from 0 to 1000000")
    return value.lower() if isinstance(value, str) else value


Parameter = Annotated[float | str, BeforeValidator(_parameter)]
"""A number, or the column that holds it. An empty cell sets no bound."""


def _percent(value: Any) -> Any:
    """0.9 is more likely a slip for 90 than meant, and would cost someone their pay."""
    figure = number(str(value).removesuffix("%"))
    if figure is None or not (figure == 0 or 1 < figure <= 500):
        raise ValueError("give it in per cent, such as 75 or 12.5: 0, or above 1 and up to 500")
    return figure


Percent = Annotated[float, BeforeValidator(_percent)]
Weight = Annotated[float, Field(ge=0, le=100_000)]


def _time_of_day(value: Any) -> time:
    if isinstance(value, time):
        return value
    if written := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)", str(value)):
        return time(int(written[1]), int(written[2]))
    raise ValueError("give a time of day, such as 03:30")


TimeOfDay = Annotated[time, BeforeValidator(_time_of_day)]
