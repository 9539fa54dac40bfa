"""Duties: when they run, how many people they need, and who may take them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, PlainSerializer, field_validator, model_validator

from planner.domain.fields import Column, Days, Duties, Names, People, Percent, Setting, Text, by_day
from planner.domain.limits import MOST_PEOPLE
from planner.domain.people import Columns, words

ON_SITE_NIGHT = "on-site-night"  # a tag that is given by the clock, so that presets can find the nights
NIGHT_MINUTES = 3 * 60
ON_SITE_CALL = "on-site-call"  # given to the nights that are too long for a shift, unless the department gives it
SHIFT = "shift"  # the tag by which a department says that a long night is no call
LONGEST_NIGHT_SHIFT_MINUTES = 14 * 60
LONGEST_BREAK_HOURS = 6
WORKPLACE = "workplace"  # the tag of every workplace
HEADCOUNT_COLUMNS = {"least": "needs", "wanted": "wanted", "most": "most"}  # of workplaces.csv, and their settings
MARKERS = ("{team}", "{duty}", "{workplace}")


class Hours(NamedTuple):
    """When a duty starts and ends, in minutes on the wall clock after the midnight that opens its day."""

    start: int
    end: int


def _hours(value: Any) -> Any:
    if isinstance(value, tuple):
        return value
    found = re.fullmatch(r"(\d\d?):([0-5]\d)\s*-\s*(\d\d?):([0-5]\d)(?:\s*\+([1-3]))?", str(value).strip())
    if not found or int(found[1]) > 23 or int(found[3]) * 60 + int(found[4]) > 1440:
        raise ValueError("write the time as 16:00-07:15, adding +2 if it ends two days later")
    start, end = int(found[1]) * 60 + int(found[2]), int(found[3]) * 60 + int(found[4])
    return Hours(start, end + 1440 * (int(found[5]) if found[5] else end <= start))


def _written(hours: Hours) -> str:
    days = min(hours.end // 1440, 3)
    start, end = (f"{minutes // 60:02}:{minutes % 60:02}" for minutes in (hours.start, hours.end - 1440 * days))
    return f"{start}-{end}+{days}" if days else f"{start}-{end}"


def _headcount(value: Any) -> Any:
    if value != "any" and (type(value) is bool or not isinstance(value, int) or not 0 <= value <= MOST_PEOPLE):
        raise ValueError(f'give a whole number from 0 to {MOST_PEOPLE}, or "any"')
    return None if value == "any" else value


ClockHours = Annotated[Hours, BeforeValidator(_hours), PlainSerializer(_written, when_used="json")]
Headcount = Annotated[
    int | None, BeforeValidator(_headcount), PlainSerializer(lambda n: "any" if n is None else n, when_used="json")
]
"""None stands for `any`: nobody is needed, and there is no limit."""


class Rate(Setting):
    """What part of some hours counts, and at which pay level. The first kind of day that fits applies."""

    level: Annotated[dict[Days, Text], BeforeValidator(by_day)] = Field(default_factory=dict)
    counts: Annotated[dict[Days, Percent], BeforeValidator(by_day)] = Field(default_factory=dict)
    paid_out: bool = False  # and so kept out of the balance


class CallOutRate(Rate):
    """The rate of the work that is done during a duty from home."""

    round_up_minutes: int = Field(default=1, ge=1, le=240)


class Pay(Rate):
    """How the time accounts count a duty or a workplace."""

    unpaid_break: Annotated[dict[Days, ClockHours], BeforeValidator(by_day)] = Field(default_factory=dict)
    day_after: Percent = 0  # of the next day's target, credited to whoever worked it past midnight
    call_outs: CallOutRate = CallOutRate()

    @field_validator("unpaid_break")
    @classmethod
    def _short(cls, breaks: dict[str, Hours]) -> dict[str, Hours]:
        if any(end - start > LONGEST_BREAK_HOURS * 60 for start, end in breaks.values()):
            raise ValueError(f"write it as 12:00-12:30, and no longer than {LONGEST_BREAK_HOURS} hours")
        return breaks


class DutySetting(Setting):
    """A duty in rosterd.yaml. In `time`, `needs`, `wanted` and `most`, the first kind of day that fits applies."""

    time: Annotated[dict[Days, ClockHours], BeforeValidator(by_day)]
    needs: Annotated[dict[Days, Headcount], BeforeValidator(by_day)] = Field(default={"all": 1})
    hours: float | None = Field(default=None, ge=0, le=96)  # counted in place of the elapsed time
    call: Literal["on-site", "home"] = "on-site"
    tags: Names = ()
    who: People = Field(default_factory=dict)
    listed_in: Column = "duties"
    placement: bool = False  # where a float spends a normal day: no duty, and free to move
    formerly: Names = ()
    workplace: bool = False  # the day's work beneath the duties: its hours count, and it is free to move
    wanted: Annotated[dict[Days, Headcount], BeforeValidator(by_day)] = Field(default_factory=dict)
    most: Annotated[dict[Days, Headcount], BeforeValidator(by_day)] = Field(default_factory=dict)
    pay: Pay = Pay()
    backs_up: Duties = ()  # it is a reserve, whose holder is asked first for these
    order: int = Field(default=1, ge=1, le=9)  # among reserves
    refill: bool = True  # once its holder is called in
    payback: bool = False  # whoever was away then owes its holder a duty
    label: Text = ""  # what people read in place of its name

    @model_validator(mode="before")
    @classmethod
    def _defaults_of_a_workplace(cls, given: Any) -> Any:
        is_workplace = isinstance(given, dict) and given.get("workplace") is True
        return {"needs": 0, "most": "any", "listed_in": "workplaces"} | given if is_workplace else given

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.workplace and (self.placement or self.call == "home"):
            raise ValueError("a workplace is neither a placement nor a call from home; remove one of the keys")
        if self.placement and (self.wanted or self.most):
            raise ValueError("a placement takes any number of people; use workplace: true for one that does not")
        if self.placement and self.pay != Pay():
            raise ValueError("a placement has no hours to pay; use workplace: true for one that has")
        if self.backs_up and (self.placement or self.workplace):
            raise ValueError("only a duty can be a reserve; remove backs_up, or else placement or workplace")
        if not self.backs_up and (self.order != 1 or not self.refill or self.payback):
            raise ValueError("order, refill and payback are for a reserve; add backs_up, or remove them")
        if self.call != "home" and self.pay.call_outs != CallOutRate():
            raise ValueError("only a duty from home has call-outs; add call: home, or remove call_outs")
        for days in dict.fromkeys([*self.needs, *self.wanted, *self.most]):
            numbers = {key: getattr(self, key).get(days) for key in HEADCOUNT_COLUMNS.values()}
            if fault := out_of_order(numbers):
                raise ValueError(fault)
        return self


def out_of_order(headcounts: Mapping[str, int | None]) -> str:
    """What is wrong with a least, a wanted and a most number, if they do not rise."""
    given = [(key, count) for key, count in headcounts.items() if count is not None]
    wrong = ((one, other) for one, other in pairwise(given) if one[1] > other[1])
    return next((f"{low} ({a}) is above {high} ({b}); change one" for (low, a), (high, b) in wrong), "")


@dataclass(frozen=True)
class Duty:
    """A duty by its full name, with its settings and all of its tags."""

    name: str
    setting: DutySetting
    tags: frozenset[str]
    family: str  # `surgery` for `surgery:AM`, `G3` for `float:G3`, and otherwise the name
    columns: Columns  # its row of duties.csv, teams.csv or workplaces.csv, if it came from one
    formerly: tuple[str, ...] = ()  # the names that its settings or its row say it had

    @property
    def placement(self) -> bool:
        """Whether it is no duty, and the department's to move: a float's place, or a workplace."""
        return self.setting.placement or self.setting.workplace

    @property
    def label(self) -> str:
        """From its row or its settings. A label with a marker, such as `{team}`, has the row's name there."""
        label = self.columns.get("label") or self.setting.label
        return re.sub("|".join(map(re.escape, MARKERS)), lambda _: self.family, label) or self.name

    @property
    def workplace(self) -> bool:
        return self.setting.workplace

    @property
    def reserve(self) -> bool:
        return bool(self.setting.backs_up)

    def backs_up(self, other: "Duty") -> bool:
        return self.reserve and not (other.reserve or other.placement) and bool(chosen([other], self.setting.backs_up))

    def answers_to(self, word: str) -> bool:
        return word == self.name or word in self.tags or (word == "any" and not self.placement)

    def renamed(self, names: Mapping[str, str]) -> "Duty":
        name, tags = names.get(self.name, self.name), frozenset(names.get(tag, tag) for tag in self.tags)
        return replace(self, name=name, tags=tags, family=name if self.family == self.name else self.family)


def expand(
    settings: Mapping[str, DutySetting],
    teams: Mapping[str, Columns],
    duty_rows: Mapping[str, Columns],
    night: Hours,
    workplace_rows: Mapping[str, Columns] | None = None,
) -> tuple[Duty, ...]:
    """A name with `{team}`, `{duty}` or `{workplace}` in it stands for one duty for each row of that table."""
    duties: list[Duty] = []
    tables = dict(zip(MARKERS, (teams, duty_rows, workplace_rows or {}), strict=True))
    for name, setting in settings.items():
        tags = {*setting.tags} if setting.placement else {*setting.tags, setting.call}
        tags |= {WORKPLACE} if setting.workplace else set()
        if "on-site" in tags and not setting.workplace and any(_runs_at(night, one) for one in setting.time.values()):
            tags.add(ON_SITE_NIGHT)
        marker = next((marker for marker in MARKERS if marker in name), None)
        if marker is None:
            duties.append(Duty(name, setting, frozenset(tags), name, {}, setting.formerly))
            continue
        tags |= {name.replace(marker, "").strip(": ")} - {""}
        for key, row in tables[marker].items():
            keys = (key, *words(row.get("formerly", "")))
            own, *former = dict.fromkeys(one.replace(marker, k) for one in (name, *setting.formerly) for k in keys)
            staffed = _with_headcounts(setting, row) if marker == "{workplace}" else setting
            duties.append(Duty(own, staffed, frozenset({key, *tags, *ticked_columns(row)}), key, row, tuple(former)))
    return _with_calls(duties)


def ticked_columns(row: Mapping[str, str]) -> set[str]:
    return {column for column, cell in row.items() if cell.casefold() == "yes"}


def _with_calls(duties: list[Duty]) -> tuple[Duty, ...]:
    def is_call(duty: Duty) -> bool:
        longest = max((hours.end - hours.start for hours in duty.setting.time.values()), default=0)
        return ON_SITE_NIGHT in duty.tags and SHIFT not in duty.tags and longest > LONGEST_NIGHT_SHIFT_MINUTES

    if chosen(duties, [ON_SITE_CALL]):
        return tuple(duties)
    return tuple(replace(duty, tags=duty.tags | {ON_SITE_CALL}) if is_call(duty) else duty for duty in duties)


def _with_headcounts(setting: DutySetting, row: Columns) -> DutySetting:
    cells = {key: row.get(column, "") for column, key in HEADCOUNT_COLUMNS.items()}
    return setting.model_copy(update={key: {"all": int(cell)} for key, cell in cells.items() if cell.isdecimal()})


def _runs_at(night: Hours, hours: Hours) -> bool:
    nights = ((night.start + shift, night.end + shift) for shift in (-1440, 0, 1440))
    return any(min(end, hours.end) - max(start, hours.start) >= NIGHT_MINUTES for start, end in nights)


def chosen(duties: Sequence[Duty], choice: Iterable[str]) -> list[Duty]:
    choice = list(choice)
    excluded = [word.removeprefix("not ") for word in choice if word.startswith("not ")]
    included = [word for word in choice if not word.startswith("not ")] or (["any"] if excluded else [])
    return [d for d in duties if any(map(d.answers_to, included)) and not any(map(d.answers_to, excluded))]
