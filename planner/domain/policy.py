"""The sections of rosterd.yaml that decide what a good roster is, apart from the rules."""

import re
from datetime import date, time
from typing import Annotated, Literal, cast
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, BeforeValidator, Field, field_validator

from planner.domain.calendar import USUAL_WEEKEND, WEEKDAY_OF_MONTH, WEEKDAYS, region_holidays
from planner.domain.duties import ClockHours, DutySetting, Hours
from planner.domain.fields import (
    Column,
    Days,
    Duties,
    Names,
    Parameter,
    People,
    Percent,
    Setting,
    Text,
    TimeOfDay,
    by_day,
)
from planner.domain.tables import STRONGLY, Request, RequestKind, WishWord

HOURS_IN_WEEK = 168
LONGEST_WEEKEND_DAYS = 3
ANNUAL = "annual"
USUAL_KINDS = (ANNUAL, "study", "parental")  # of leave


class RequestSettings(Setting):
    """How the cells of a request grid are read."""

    codes: dict[Text, Literal[WishWord, "none"]] = Field(default={"1": "want", "2": "none", "3": "avoid", "4": "away"})
    void_above: float | None = Field(default=None, gt=0, lt=1)  # this part of one's days marked "please not"
    strong: float = Field(default=3, gt=1, le=1000)  # how many plain wishes a strong one weighs

    def request(self, person: str, word: str, duty: str = "", weight: float = 1) -> Request:
        """`word` is a `WishWord`."""
        kind = cast(RequestKind, word.removeprefix(STRONGLY))
        return Request(person, kind, duty, weight if kind == word else weight * self.strong)

    def is_strong(self, weight: float) -> bool:
        return weight >= self.strong


class AbsenceSettings(Setting):
    """Which duties an absence bars on the day before it, and where people's regular free days are listed."""

    bars_day_before: Duties = ()
    leave_bars_night_before: bool = True  # False: leave in the request grid bars only duties that start on its days
    free_days: Column = ""  # the column of people.csv with the kinds of day that nothing may touch


class Slots(Setting):
    """A choice of duties and days."""

    duties: Duties = ("any",)
    days: Days = "all"


class Counter(Slots):
    """Something that is shared out fairly, and remembered by the ledger."""

    also: tuple[Slots, ...] = ()
    measure: Literal["duties", "hours", "wishes"] = "duties"
    people: People = Field(default_factory=dict)
    weight: Column | None = None  # the column that shares are in proportion to, such as a contract
    split_by_duties: bool = False  # someone who may take two duties gets half a share of each
    fixed: Column | None = None  # the column with fixed numbers a month; these people take no share
    look_back: Annotated[int, Field(ge=0)] | Literal["all"] | None = None


class FairnessSettings(Setting):
    """What is shared out fairly, and how far the ledger corrects a plan."""

    look_back: Annotated[int, Field(ge=0)] | Literal["all"] = "all"  # periods
    max_correction: float = Field(default=2, ge=0)  # duties a period
    most_ahead: float | None = Field(default=None, gt=0)  # duties; a repair avoids taking a balance above it
    counters: dict[Text, Counter] = Field(default={"duties": Counter()})


class AccountSettings(Setting):
    """What the time accounts expect of a contract, and what they credit for a day away."""

    week: Annotated[dict[Days, Parameter], BeforeValidator(by_day)] = Field(default_factory=dict)  # hours, full time
    days: Days = "weekday"  # those that a week's hours are spread over
    days_off: Days = "holiday"  # those whose share lapses
    leave: Percent = 100
    illness: Percent = 100
    night: ClockHours | None = None  # if it differs from the department's

    @field_validator("week")
    @classmethod
    def _within_a_week(cls, week: dict[str, float | str]) -> dict[str, float | str]:
        if any(not isinstance(hours, str) and hours > HOURS_IN_WEEK for hours in week.values()):
            raise ValueError(f"give the hours of a full-time week, up to {HOURS_IN_WEEK}")
        return week


class LeaveKind(Setting):
    """One kind of leave."""

    label: Text = ""
    days_a_year: Parameter | None = None


class AwayLimit(Setting):
    """How many of some people may be away at once."""

    label: Text = ""
    people: People = Field(default_factory=dict)
    most: int = Field(ge=0)
    days: Days = "all"


def _with_the_usual(kinds: dict[str, LeaveKind]) -> dict[str, LeaveKind]:
    return dict.fromkeys(USUAL_KINDS, LeaveKind()) | kinds


class LeaveSettings(Setting):
    """What bears on a request for leave. No plan or repair reads it: to those, granted leave is an absence."""

    kinds: Annotated[dict[Column, LeaveKind], AfterValidator(_with_the_usual)] = Field(
        default_factory=lambda: _with_the_usual({})
    )
    days: Days = "work"  # those that use up a day of leave
    midday: TimeOfDay = time(12)  # where a half day ends or begins
    away_at_once: dict[Text, AwayLimit] = Field(default_factory=dict)
    auto_grant: bool = False


class BasePolicy(Setting):
    """The settings that rules read. `planner.model.Policy` adds the rules themselves."""

    name: Text
    language: Text = "en"
    timezone: str = "UTC"
    holidays: str = ""
    weekend: Names = USUAL_WEEKEND
    first_day: date | None = None  # of the first period, where there is no periods.csv
    rhythm: str = "1 month"
    named_days: dict[Column, Text] = Field(default_factory=dict)
    night: ClockHours = Hours(23 * 60, 30 * 60)  # for the split of hours worked
    duties: dict[Text, DutySetting] = Field(min_length=1)
    requests: RequestSettings = RequestSettings()
    absence: AbsenceSettings = AbsenceSettings()
    fairness: FairnessSettings = FairnessSettings()
    time_accounts: AccountSettings = AccountSettings()
    leave: LeaveSettings = LeaveSettings()

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError("use a time zone such as Europe/Berlin or UTC") from None
        return name

    @field_validator("holidays")
    @classmethod
    def _known_region(cls, region: str) -> str:
        try:
            if region:
                region_holidays(region, 2000)
        except NotImplementedError:
            raise ValueError("use a country code, with its region if it has one: DE-RP, GB-ENG, US") from None
        return region

    @field_validator("weekend")
    @classmethod
    def _days_running(cls, given: tuple[str, ...]) -> tuple[str, ...]:
        """In the order in which they come, so that writing them another way round is no edit."""
        days = sorted(day.lower() for day in given)
        if unknown := [day for day in given if day.lower() not in WEEKDAYS]:
            raise ValueError(f'"{unknown[0]}" is not a weekday; write each in full, such as [friday, saturday]')
        runs = ((WEEKDAYS * 2)[first : first + len(days)] for first in range(7))
        weekend = next((run for run in runs if sorted(run) == days), ())
        if not 1 <= len(weekend) <= LONGEST_WEEKEND_DAYS:
            way = f"give 1 to {LONGEST_WEEKEND_DAYS} days that follow each other, such as [friday, saturday]"
            raise ValueError(f"{way}, not [{', '.join(given)}]")
        return weekend

    @field_validator("rhythm")
    @classmethod
    def _months_or_weeks(cls, rhythm: str) -> str:
        found = re.fullmatch(r"([1-9]\d?) (month|week)s?", rhythm)
        if not found or int(found[1]) > (12 if found[2] == "month" else 57):
            raise ValueError('write it as "2 months" or "4 weeks", up to 12 months or 57 weeks')
        return rhythm

    @field_validator("named_days")
    @classmethod
    def _month_and_day(cls, named: dict[str, str]) -> dict[str, str]:
        for name, when in named.items():
            try:
                if not WEEKDAY_OF_MONTH.fullmatch(when.lower()):
                    date.fromisoformat(f"2000-{when}")
            except ValueError:
                forms = 'month and day, such as 12-24, or as "fourth thursday of november" or "last monday of may"'
                raise ValueError(f'give {name} as {forms}, not "{when}"') from None
        return named
