"""Puts messages, times and people into words for whoever is signed in, and keeps from them what they may not see."""

from datetime import date, datetime
from functools import cached_property, partial

from daemon.messages import lines
from daemon.messages.for_people import wording_for
from daemon.queries.privacy import Audience
from daemon.queries.rosters.seats import Seat
from daemon.results import Token
from daemon.web.rendering import Names
from planner.domain import DAY, Period, Refusal, translatable
from planner.domain.messages import with_capital
from planner.model import Department
from replanner.leave.describing import kind_of_leave, some_days
from replanner.leave.records import Leave, midday
from replanner.results import Verdict

# Beside a person's name, a verdict need not repeat it.
_BESIDE_A_NAME = {
    "verdict.external": translatable("is external, and is only ever assigned by hand."),
    "verdict.holder": translatable("has this duty."),
    "verdict.left": translatable("has left this duty."),
}
_ATTENDANCE = {
    "at work": "at work",
    "on duty": "on duty",
    "after call": "after call",
    "away": "away",
    "free": "free",
    "locum": "locum",
    "unplaced": "no workplace yet",
}


class Reader(Audience):
    """The person in front of a page, with what their role lets them see."""

    def __init__(self, token: Token, department: Department, today: date | None = None) -> None:
        super().__init__(token, department)
        self.words = wording_for(department, token.person, today, is_office=self.is_office)
        self.say, self.count = self.words.say, self.words.count

    @cached_property
    def names(self) -> Names:
        return Names(self.department)

    def obstacle(self, verdict: Verdict) -> str:
        """Why someone cannot take a duty, to stand beside their name."""
        if not self.may_see(verdict.text, *verdict.rules):
            return self.say("is not available for it.")
        breach = {"breach.personal": "{what} ({rule})." if self.is_office else "{what}."}
        return self.words.rewording(_BESIDE_A_NAME | breach)(verdict.text)

    def faults(self, refusal: Refusal) -> tuple[str, ...]:
        if not all(self.may_see(fault.message) for fault in refusal.faults):
            return (self.say("One of you is not available for that duty. Choose another swap."),)
        return tuple(dict.fromkeys(self._as_a_sentence(fault.message) for fault in refusal.faults))

    def _as_a_sentence(self, text: str) -> str:
        """One that opens with a name, such as a duty's, keeps that as it is."""
        said = self.words(text)
        return said if getattr(text, "template", "").startswith("{") else with_capital(said)

    def faults_in_file(self, refusal: Refusal) -> tuple[str, ...]:
        """With their places."""
        return tuple(map(self.words, lines.faults(refusal)))

    def duty_on(self, day: date, duty: str) -> str:
        return self.say("{duty} on {day}", duty=duty, day=day)

    def dates(self, first: date, last: date) -> str:
        return self.words(some_days(Period(first, last)))

    def dates_of(self, leave: Leave) -> str:
        """With its half days, or its times."""
        department, noon = self.department, partial(midday, self.department)
        is_late, is_early = (
            leave.start > department.moment(leave.first),
            leave.end < department.moment(leave.last + DAY),
        )
        if leave.first == leave.last and is_late != is_early and noon(leave.first) in (leave.start, leave.end):
            return self.say("{day}, the afternoon" if is_late else "{day}, the morning", day=leave.first)
        if not is_late and not is_early:
            return self.dates(leave.first, leave.last)
        first, last = leave.start if is_late else leave.first, leave.end if is_early else leave.last
        return self.say("{first} to {last}", first=first, last=last)

    def attendance(self, state: str) -> str:
        return self.say(_ATTENDANCE[state])

    def kind_of_leave(self, kind: str) -> str:
        return self.words(kind_of_leave(self.department, kind))

    def clock(self, moment: datetime) -> str:
        return f"{moment.astimezone(self.department.zone):%H:%M}"

    def when(self, moment: datetime) -> str:
        return f"{self.words.day(self.department.day_at(moment))}, {self.clock(moment)}"

    def hours(self, day: date, duty: str) -> str:
        return "\N{EN DASH}".join(map(self.clock, self.department.times(day, duty) or ()))

    def own_hours(self, seat: Seat) -> str:
        """The duty's hours, or for a part of it the person's own."""
        if not seat.part:
            return self.hours(seat.day, seat.duty)
        (start, end), day = seat.part, self.department.day_at(seat.part[0])
        if start == end:
            return self.say("Did not come")
        return self._from_to(start, end) + (f" ({self.words.day(day)})" if day != seat.day else "")

    def _from_to(self, start: datetime, end: datetime) -> str:
        return self.say("From {start:%H:%M} to {end:%H:%M}", start=start, end=end)

    def part(self, seat: Seat) -> str:
        """How its hours differ from the duty's, where those stand beside it. Empty if they do not."""
        if not seat.part or not (whole := self.department.times(seat.day, seat.duty)):
            return ""
        start, end = seat.part
        if start == end:
            return self.say("Did not come")
        if start == whole[0]:
            return "" if end == whole[1] else self.say("Until {end:%H:%M}", end=end)
        return self.say("From {start:%H:%M}", start=start) if end == whole[1] else self._from_to(start, end)

    def staff_from(self, day: date) -> list[str]:
        """Those who have not left by that day, by name."""
        people = (p.id for p in self.department.people if any(day <= stint.last for stint in p.stints))
        return sorted(people, key=lambda person: self.names[person].casefold())
