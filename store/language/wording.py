"""Words, dates and numbers for one reader."""

from collections import Counter
from collections.abc import Callable, Mapping
from datetime import date, datetime
from functools import cached_property, lru_cache
from string import Formatter
from typing import TYPE_CHECKING, Any

from planner.domain import Message, Period, translatable
from planner.domain.messages import with_capital
from planner.model import Department
from store.language.catalogues import ENGLISH, catalogue, language_named
from store.language.labels import duty_labels

if TYPE_CHECKING:
    from jinja2 import Environment
    from markupsafe import Markup

# CLDR patterns, which a catalogue replaces like any other text. A template asks for one as `{day:%A}`.
_DATES = {
    "": translatable("EEE d MMM"),
    "%a %d %b %Y": translatable("EEE d MMM y"),
    "%A %d %B %Y": translatable("EEEE d MMMM y"),
    "%A %d %B": translatable("EEEE d MMMM"),
    "%d %B %Y": translatable("d MMMM y"),
    "%d %b %Y": translatable("d MMM y"),
    "%d %B": translatable("d MMMM"),
    "%d %b": translatable("d MMM"),
    "%a %d": translatable("EEE d"),
    "%B %Y": translatable("LLLL y"),
    "%B": translatable("LLLL"),
    "%b": translatable("LLL"),
    "%A": translatable("cccc"),
    "%a": translatable("ccc"),
}
# As plain text these put a weekday before an ISO date. Here a day has its weekday already.
_WITH_WEEKDAY = {"duty": translatable("{duty} on {day}"), "risk.day": "{day}"}
NEAR_DAYS = 180  # a day that is further off, and in another year, is written with its year
_PEOPLE, _DUTIES = ("person", "partner"), ("duty", "reserve", "workplace")


_BUILT_IN_RULES = {"absence": "absence", "eligibility": "eligibility", "overstaffed": "overstaffed"}


def language_of(department: Department, person: str = "", day: date | None = None) -> str:
    """The department's, unless the person's column `language` names another. It may be about something else."""
    known = department.person.get(person)
    stint = known and known.stints and ((day and known.stint_on(day)) or known.stints[-1])
    own = language_named(stint.columns.get("language", "")) if stint else None
    return own or language_named(department.policy.language) or ENGLISH


@lru_cache(maxsize=4096)
def _written(day: date, pattern: str, language: str) -> str:
    from babel.dates import format_date

    return format_date(day, catalogue(language).template(pattern), language)


@lru_cache
def _decimal_sign(language: str) -> str:
    from babel.numbers import get_decimal_symbol

    return get_decimal_symbol(language)


class Wording:
    """Puts messages and templates into one language.

    A parameter's name says what it holds: `person` and `partner` are ids and become names, `duty`, `reserve`,
    `workplace` and `rule` become labels, and `number` is a figure that is text already. `reworded` gives other English
    templates for some codes, for a reader who has no use for a message's ids.
    """

    def __init__(
        self,
        language: str = ENGLISH,
        department: Department | None = None,
        today: date | None = None,
        reworded: Mapping[str, str] | None = None,
    ) -> None:
        self.language, self._department, self._today = language, department, today
        self._reworded = {**_WITH_WEEKDAY, **(reworded or {})}
        self._catalogue = catalogue(language)

    @classmethod
    def of(cls, department: Department, person: str = "") -> "Wording":
        return cls(language_of(department, person), department)

    def rewording(self, more: Mapping[str, str]) -> "Wording":
        return Wording(self.language, self._department, self._today, {**self._reworded, **more})

    def __call__(self, text: str) -> str:
        """Plain text stays as it is."""
        if not isinstance(text, Message):
            return text
        if text.code == "joined":
            return self._catalogue.template(text.template).join(map(self, text.params["parts"]))
        if text.code == "person" and "person" in self._reworded:  # someone who has left since keeps their old name
            return self.names.get(text.params["id"], text.params["name"])
        said = self._filled(self._reworded.get(text.code, text.template), text.params, str)
        return with_capital(said) if text.code == "capitalised" else said

    def say(self, template: str, /, **params: Any) -> str:
        return self._filled(template, params, str)

    def count(self, one: str, several: str, number: float, /, **params: Any) -> str:
        """The number is `{count}`."""
        return self._filled(one if number == 1 else several, params | {"count": number}, str)

    def _filled(self, template: str, params: Mapping[str, Any], quoted: Callable[[Any], str]) -> str:
        pieces, formatter = list[str](), Formatter()
        for words, name, spec, _ in formatter.parse(self._catalogue.template(template, params.get("count"))):
            is_stopped = pieces and pieces[-1].endswith(".") and words.startswith(".")  # by a month such as "Feb."
            pieces.append(quoted(words[1:] if is_stopped else words))
            if name is not None:
                pieces.append(quoted(self._value(name, formatter.get_field(name, (), params)[0], spec or "")))
        return "".join(pieces)

    def _value(self, name: str, value: Any, spec: str) -> str:
        if type(value) is str:
            if name in _PEOPLE or name in _DUTIES:
                return self.names.get(value, value) if name in _PEOPLE else self.duty(value)
            return self.rule(value) if name == "rule" else self._local(value) if name == "number" else value
        if isinstance(value, str):  # a message, or markup
            return self(value)
        if isinstance(value, datetime):
            local = value.astimezone(self._department.zone) if self._department else value
            return f"{local:%H:%M}" if spec == "%H:%M" else f"{self.day(local.date(), spec)}, {local:%H:%M}"
        if isinstance(value, date):
            return self.day(value, spec)
        if isinstance(value, Period):
            return self.span(value)
        return self.number(value, spec) if isinstance(value, int | float) else format(value, spec)

    def day(self, day: date, spec: str = "") -> str:
        """`spec` is a key of `_DATES`. With none it is as `Tue 9 Mar`."""
        if not spec and self._today and day.year != self._today.year and abs(day - self._today).days > NEAR_DAYS:
            spec = "%a %d %b %Y"
        return _written(day, _DATES[spec], self.language) if spec in _DATES else format(day, spec)

    def span(self, period: Period) -> str:
        first, last = period.first, period.last
        if first == last:
            return self.day(first, "%d %B %Y")
        opens = self.day(first, "%d %B" if first.year == last.year else "%d %B %Y")
        return self.say("{first} to {last}", first=opens, last=self.day(last, "%d %B %Y"))

    def number(self, value: float, spec: str = "g") -> str:
        """A comma in `spec` groups thousands, which only English does with one."""
        return self._local(format(value, spec if self.language == ENGLISH else spec.replace(",", "")))

    def _local(self, figure: str) -> str:
        return figure.replace(".", _decimal_sign(self.language)) if "." in figure else figure

    @cached_property
    def names(self) -> dict[str, str]:
        """By id, with the id added where two share a name."""
        people = self._department.people if self._department else ()
        uses = Counter(person.name for person in people)
        return {p.id: p.name if uses[p.name] == 1 else f"{p.name} ({p.id})" for p in people}

    def duty(self, name: str) -> str:
        if isinstance(name, Message):
            return self(name)
        return self._labels.get(name, name)

    @cached_property
    def _labels(self) -> dict[str, str]:
        return duty_labels(self._department) if self._department else {}

    def rule(self, name: str) -> str:
        known = self._department and self._department.policy.rules.get(name)
        if not known and name in _BUILT_IN_RULES:
            return self.say(_BUILT_IN_RULES[name])
        return (known and known.label) or name

    def for_templates(self) -> dict[str, Any]:
        """What a Jinja template says things with: `_` and `ngettext`, which escape all but markup, and `words`."""
        from markupsafe import Markup, escape

        def say(template: str, /, **params: Any) -> "Markup":
            return Markup(self._filled(template, params, escape))

        def count(one: str, several: str, number: float, /, **params: Any) -> "Markup":
            return say(one if number == 1 else several, count=number, **params)

        return {"_": say, "ngettext": count, "words": self}


def with_filters(templates: "Environment") -> "Environment":
    """`day`, `span`, `number`, `label` (of a duty) and `worded`, each in the `words` of the page at hand."""
    from jinja2 import pass_context

    def calling(method: str) -> Callable[..., Any]:
        return pass_context(lambda context, *given: getattr(context["words"], method)(*given))

    methods = {"day": "day", "span": "span", "number": "number", "label": "duty", "worded": "__call__"}
    templates.filters.update({name: calling(method) for name, method in methods.items()})
    return templates
