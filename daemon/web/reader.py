"""Puts messages, times and people into words for whoever is signed in, and keeps from them what they may not see."""

from datetime import date, datetime
from functools import cached_property

from daemon.queries.privacy import private_rules
from daemon.results import Token
from daemon.web.rendering import Names, short_day
from daemon.web.seats import Seat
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
# What a receipt says in terms of events and their fields, in terms of the page.
_ON_THE_PAGE = {
    "duty": "{duty} on {day:%a} {day.day} {day:%b}",
    "breach": "{breach}",
    "doubt.long-ago": "Is {day.day} {day:%B %Y} right? It was {days} days ago. If not, correct the dates.",
    "doubt.far-ahead": "Is {day.day} {day:%B %Y} right? It is {days} days from now. If not, correct the dates.",
    "doubt.long": "Is {day.day} {day:%B %Y} right? {person} would be away for {days} days. If not, correct the dates.",
    "doubt.unvouched": (
        "Not marked as missed: {count} of the duties of {person} since {day.day} {day:%B %Y}. "
        "They count as worked until someone says that the date is right."
    ),
    "absence.worked": "{duty} is over, and counts as worked by {person}. If not, correct the dates, with a time.",
    "seat.not-held": "{person} no longer has {duty} on {day:%a} {day.day} {day:%b}. Choose again whose seat is meant.",
    "swap.part-not-held": "{person} does not have {duty} on {day:%a} {day.day} {day:%b} for all of that time.",
    "swap.held": "{person} is on {duty} on {day:%a} {day.day} {day:%b} already. Choose someone else.",
    "swap.begun": "{duty} on {day:%a} {day.day} {day:%b} has already begun. The office can record who took over when.",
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

    def words(self, text: str) -> str:
        """People are called here what the page calls them."""

        def template(message: Message) -> str:
            by_name = message.code == "person" and self.names[message.params["id"]] == message.params["name"]
            words = "{name}" if by_name else _ON_THE_PAGE.get(message.code, message.template)
            if type(person := message.params.get("person")) is str:  # a bare id
                return words.replace("{person}", self.names[person].replace("{", "{{").replace("}", "}}"))
            return words

        return str(worded(text, template))

    def faults(self, refusal: Refusal) -> tuple[str, ...]:
        if not all(self.may_see(fault.message) for fault in refusal.faults):
            return ("One of you is not available for that duty. Choose another swap.",)
        return tuple(dict.fromkeys(self.words(fault.message) for fault in refusal.faults))

    def clock(self, moment: datetime) -> str:
        return f"{moment.astimezone(self.department.zone):%H:%M}"

    def when(self, moment: datetime) -> str:
        return f"{short_day(self.department.day_at(moment))}, {self.clock(moment)}"

    def hours(self, day: date, duty: str) -> str:
        return "\N{EN DASH}".join(map(self.clock, self.department.times(day, duty) or ()))

    def own_hours(self, seat: Seat) -> str:
        """The duty's hours, or for a part of it the person's own."""
        if not seat.part:
            return self.hours(seat.day, seat.duty)
        (start, end), day = seat.part, self.department.day_at(seat.part[0])
        if start == end:
            return "Did not come"
        return f"From {self.clock(start)} to {self.clock(end)}" + (f" ({short_day(day)})" if day != seat.day else "")

    def part(self, seat: Seat) -> str:
        """How its hours differ from the duty's, where those stand beside it. Empty if they do not."""
        if not seat.part or not (whole := self.department.times(seat.day, seat.duty)):
            return ""
        start, end = seat.part
        if start == end:
            return "Did not come"
        if start == whole[0]:
            return "" if end == whole[1] else f"Until {self.clock(end)}"
        return f"From {self.clock(start)}" + ("" if end == whole[1] else f" to {self.clock(end)}")

    def phone(self, person: str) -> str:
        known = self.department.person.get(person)
        return known.phone if known and self.is_office else ""

    def staff_from(self, day: date) -> list[str]:
        """Those who have not left by that day, by name."""
        people = (p.id for p in self.department.people if any(day <= stint.last for stint in p.stints))
        return sorted(people, key=lambda person: self.names[person].casefold())
