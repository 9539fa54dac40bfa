"""The kinds of a day, such as weekend or holiday, and the expressions that choose days by them."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache, cached_property

from planner.domain.periods import DAY

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
USUAL_WEEKEND = ("saturday", "sunday")
WEEKS = ("even-week", "odd-week")  # by the ISO number of the week
BUILT_IN_KINDS = (*WEEKDAYS, "all", "weekday", "weekend", "holiday", "leave", "off", "work", "eve", *WEEKS)
CROWD_AWAY = re.compile(r"(\d+) away")  # a day on which at least so many people are away
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
DATE_BOUND = re.compile(rf"(from|until) +({ISO_DATE.pattern})")  # both take in the date itself
_SAMPLE_YEAR = 2027
_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november",
    "december",
)  # fmt: skip
_ORDINALS = ("first", "second", "third", "fourth", "fifth")
WEEKDAY_OF_MONTH = re.compile(
    rf"({'|'.join(_ORDINALS)}|last) +({'|'.join(WEEKDAYS)}) +(?:of|in) +({'|'.join(_MONTHS)}|every month)"
)


def falls_on(when: str, day: date) -> bool:
    """Whether a named day, given as `12-24` or as `fourth thursday of november`, is this one."""
    if not (found := WEEKDAY_OF_MONTH.fullmatch(when.lower())):
        return when == f"{day:%m-%d}"
    ordinal, weekday, month = found.groups()
    if weekday != WEEKDAYS[day.weekday()] or month not in (_MONTHS[day.month - 1], "every month"):
        return False
    return (day + DAY * 7).month != day.month if ordinal == "last" else ordinal == _ORDINALS[(day.day - 1) // 7]


def say_named_day(when: str) -> str:
    if found := WEEKDAY_OF_MONTH.fullmatch(when.lower()):
        return f"the {found[1]} {found[2].title()} of {found[3].title() if found[3] in _MONTHS else found[3]}"
    day = date.fromisoformat(f"2000-{when}")
    return f"{day.day} {_MONTHS[day.month - 1].title()}"


@cache
def region_holidays(region: str, year: int) -> frozenset[date]:
    """The public holidays of `DE` or `DE-RP`. Raises NotImplementedError for an unknown region."""
    import holidays  # slow to import, and most departments of the templates have no region

    country, _, subdivision = region.partition("-")
    return frozenset(holidays.country_holidays(country, subdiv=subdivision or None, years=year))


@cache
def regions_needed(country: str) -> list[str]:
    """The country's regions, if every one of them, or nearly, keeps holidays that the country alone lacks."""
    if not country or "-" in country:
        return []
    import holidays

    regions, shared = holidays.country_holidays(country).subdivisions, region_holidays(country, _SAMPLE_YEAR)
    richer = [region for region in regions if region_holidays(f"{country}-{region}", _SAMPLE_YEAR) - shared]
    return list(regions) if len(richer) > 0.9 * len(regions) else []


class Calendar:
    """Tells a day's kinds: `off` on weekends and holidays, `work` otherwise, and `eve` if the next day is off.

    `earlier` are calendars that edits have replaced, oldest first, each with the day before which it still holds.
    """

    def __init__(
        self,
        marked: Mapping[date, frozenset[str]],
        region: str,
        named_days: Mapping[str, str],
        earlier: Sequence[tuple[date, "Calendar"]] = (),
        weekend: Sequence[str] = USUAL_WEEKEND,
    ) -> None:
        self._marked, self._region, self._named_days, self._earlier = marked, region, named_days, earlier
        self._weekend = weekend
        self._kinds: dict[date, frozenset[str]] = {}

    def with_weekend(self, weekend: Sequence[str]) -> "Calendar":
        """As if these had always been the days of the weekend."""
        earlier = [(before, calendar.with_weekend(weekend)) for before, calendar in self._earlier]
        return Calendar(self._marked, self._region, self._named_days, earlier, weekend)

    def _on(self, day: date) -> "Calendar":
        return next((calendar for before, calendar in self._earlier if day < before), self)

    def is_holiday(self, day: date) -> bool:
        then = self._on(day)
        return "holiday" in then._marked.get(day, ()) or (
            bool(then._region) and day in region_holidays(then._region, day.year)
        )

    def is_weekend(self, day: date) -> bool:
        return WEEKDAYS[day.weekday()] in self._on(day)._weekend

    def is_off(self, day: date) -> bool:
        return self.is_weekend(day) or self.is_holiday(day)

    def names(self, day: date) -> list[str]:
        """The named days that fall on it."""
        return [name for name, when in self._named_days.items() if falls_on(when, day)]

    @cached_property
    def _own_kinds(self) -> set[str]:
        """A department that marks its even weeks by hand keeps its own."""
        return set(self._named_days).union(*self._marked.values())

    def kinds(self, day: date) -> frozenset[str]:
        if day not in self._kinds:
            kinds = {"all", day.isoformat(), WEEKDAYS[day.weekday()], *self._on(day)._marked.get(day, ())}
            kinds |= {"weekend" if self.is_weekend(day) else "weekday", "off" if self.is_off(day) else "work"}
            kinds |= {*self.names(day), *({WEEKS[day.isocalendar().week % 2]} - self._own_kinds)}
            kinds |= {"holiday"} if self.is_holiday(day) else set()
            kinds |= {"eve"} if self.is_off(day + DAY) else set()
            self._kinds[day] = frozenset(kinds)
        return self._kinds[day]

    def fits(self, days: str, day: date, people_away: int = 0) -> bool:
        kinds = self.kinds(day)

        def holds(kind: str) -> bool:
            if kind.startswith(("from ", "until ")) and (bound := DATE_BOUND.fullmatch(kind)):
                return day.isoformat() >= bound[2] if bound[1] == "from" else day.isoformat() <= bound[2]
            crowd = CROWD_AWAY.fullmatch(kind) if kind.endswith(" away") else None
            return people_away >= int(crowd[1]) if crowd else kind in kinds

        return any(all(holds(kind) == wanted for kind, wanted in clause) for clause in clauses(days))


@cache
def clauses(days: str) -> list[list[tuple[str, bool]]]:
    """`a and not b or c` as alternatives, each a list of kinds with whether the day must be of that kind."""
    return [
        [
            (word.strip().removeprefix("not ").strip(), not word.strip().startswith("not "))
            for word in part.split(" and ")
        ]
        for part in days.lower().split(" or ")
    ]
