"""What a request sent, read as text, numbers, days, people and duties."""

import re
from dataclasses import dataclass
from datetime import date, datetime

from starlette.datastructures import ImmutableMultiDict

from daemon.state import Snapshot
from planner.domain import DAY, MINUTE, Fault, Message, Refusal, Slot, refused
from store.reading.text import Unreadable
from store.reading.values import dates, find_duty, find_person


@dataclass(frozen=True)
class Form:
    """The form of a POST, or the query of a GET."""

    sent: ImmutableMultiDict[str, str]
    snapshot: Snapshot

    def text(self, name: str) -> str:
        return self.sent.get(name, "").strip()

    def required(self, name: str, what: str) -> str:
        if not self.text(name):
            raise refused("", "form.missing", "Choose {what}.", what=what)
        return self.text(name)

    def number(self, name: str, default: int = 0) -> int:
        return int(self.text(name)) if re.fullmatch(r"[0-9]{1,9}", self.text(name)) else default

    def year(self) -> int:
        """This one, unless a likely one is given."""
        this = self.snapshot.today.year
        return year if abs((year := self.number("year", this)) - this) <= 50 else this

    def day(self, name: str = "date") -> date:
        return dates.typed_day(
            self.required(name, Message("form.day", "a day")), self.snapshot.inputs.reading, self.snapshot.today
        )

    def day_or(self, default: date) -> date:
        return self.day() if self.text("date") else default

    def optional_day(self, name: str) -> date | None:
        return self.day(name) if self.text(name) else None

    def moment_in(self, text: str) -> date | datetime:
        """A day, or a day and a time."""
        now = self.snapshot
        try:
            return dates.DateReader(now.inputs.reading.date_order, now.today).moment(text, now.department.zone)
        except Unreadable as error:
            raise Refusal(Fault("", error.message)) from None

    def time_from(self, name: str, earliest: datetime) -> datetime | None:
        """The first moment from then on at which the clock shows the time in that field."""
        if not self.text(name):
            return None
        if not (time := re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(:00)?", self.text(name))):
            raise refused("", "form.no-time", '"{value}" is not a time. Write it as 13:00.', value=self.text(name)[:40])
        department, minutes = self.snapshot.department, int(time[1]) * 60 + int(time[2])
        moments = (department.moment(department.day_at(earliest) + DAY * n, minutes) for n in (0, 1))
        return next(moment for moment in moments if moment >= earliest)

    def part(self, slot: Slot) -> tuple[datetime | None, datetime | None]:
        """The times `from` and `to`, read within the duty. Either may be left out."""
        if not (times := self.snapshot.department.times(*slot)):
            return None, None
        start = self.time_from("from", times[0])
        part = start, self.time_from("to", (start or times[0]) + MINUTE)
        if (start and start >= times[1]) or (part[1] and part[1] > times[1]):
            first, last = (f"{moment.astimezone(self.snapshot.department.zone):%H:%M}" for moment in times)
            words = "{duty} runs from {first} to {last}. Give times within that, in order."
            raise refused("", "form.outside", words, duty=slot.duty, first=first, last=last)
        return part

    def person(self, name: str = "person") -> str:
        return find_person(self.required(name, Message("form.name", "a name")), self.snapshot.department)

    def slot(self) -> Slot:
        return Slot(
            self.day(), find_duty(self.required("duty", Message("form.duty", "a duty")), self.snapshot.department)
        )

    def slot_in(self, text: str) -> Slot:
        """A day and a duty in one value, as `2027-03-09 D1`."""
        (day, _, duty), now = text.partition(" "), self.snapshot
        return Slot(dates.typed_day(day, now.inputs.reading, now.today), find_duty(duty, now.department))

    @property
    def back(self) -> str:
        """The page that the form was on."""
        return self.text("back") if re.fullmatch(r"/(?:[a-z][a-z/-]*)?(?:\?[!-~]*)?", self.text("back")) else "/"
