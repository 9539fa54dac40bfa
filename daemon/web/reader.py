"""Puts messages, times and people into words for whoever is signed in, and keeps from them what they may not see."""

from datetime import date, datetime
from functools import cached_property

from daemon.queries.privacy import private_rules
from daemon.results import Token
from daemon.web.rendering import Names, short_day
from planner.domain import Message, Refusal, within, worded
from planner.model import Department
from replanner.results import Verdict

# Beside a person's name, a verdict need not repeat it.
_BESIDE_A_NAME = {
    "breach.personal": "{what} ({rule}).",
    "verdict.external": "is external, and is only ever assigned by hand.",
    "verdict.holder": "has this duty.",
    "verdict.left": "has left this duty.",
}


class Reader:
    """The person in front of a page, with what their role lets them see."""

    def __init__(self, token: Token, department: Department) -> None:
        self.token, self.department = token, department
        self.is_scheduler, self.is_office = token.role == "scheduler", token.role in ("secretary", "scheduler")

    @cached_property
    def names(self) -> Names:
        return Names(self.department)

    @cached_property
    def _hidden_rules(self) -> set[str]:
        return set() if self.is_office else private_rules(self.department)

    def may_see(self, text: str, *rules: str) -> bool:
        """Colleagues are told of no rule that could betray someone's health, such as no nights in pregnancy."""
        named = {*rules, *(message.params.get("rule") for message in within(text))}
        return self._hidden_rules.isdisjoint(named)

    def obstacle(self, verdict: Verdict) -> str:
        """Why someone cannot take a duty, to stand beside their name."""
        if not self.may_see(verdict.text, *verdict.rules):
            return "is not available for it."
        return str(worded(verdict.text, lambda message: _BESIDE_A_NAME.get(message.code, message.template)))

    def faults(self, refusal: Refusal) -> tuple[str, ...]:
        """People are called here what the page calls them."""

        def template(message: Message) -> str:
            by_name = message.code == "person" and self.names[message.params["id"]] == message.params["name"]
            return "{name}" if by_name else message.template

        if not all(self.may_see(fault.message) for fault in refusal.faults):
            return ("One of you is not available for that duty. Choose another swap.",)
        return tuple(dict.fromkeys(worded(fault.message, template) for fault in refusal.faults))

    def clock(self, moment: datetime) -> str:
        return f"{moment.astimezone(self.department.zone):%H:%M}"

    def when(self, moment: datetime) -> str:
        return f"{short_day(self.department.day_at(moment))}, {self.clock(moment)}"

    def hours(self, day: date, duty: str) -> str:
        return "\N{EN DASH}".join(map(self.clock, self.department.times(day, duty) or ()))

    def phone(self, person: str) -> str:
        known = self.department.person.get(person)
        return known.phone if known and self.is_office else ""

    def staff_from(self, day: date) -> list[str]:
        """Those who have not left by that day, by name."""
        people = (p.id for p in self.department.people if any(day <= stint.last for stint in p.stints))
        return sorted(people, key=lambda person: self.names[person].casefold())
