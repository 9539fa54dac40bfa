"""What a request sent, read as text, numbers, days, people and duties."""

import re
from dataclasses import dataclass
from datetime import date

from starlette.datastructures import ImmutableMultiDict

from daemon.state import Snapshot
from planner.domain import Fault, Refusal, Slot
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
            raise Refusal(Fault("", f"Choose {what}."))
        return self.text(name)

    def number(self, name: str, default: int = 0) -> int:
        return int(self.text(name)) if re.fullmatch(r"[0-9]{1,9}", self.text(name)) else default

    def day(self, name: str = "date") -> date:
        return dates.typed_day(self.required(name, "a day"), self.snapshot.inputs.reading, self.snapshot.today)

    def day_or(self, default: date) -> date:
        return self.day() if self.text("date") else default

    def person(self, name: str = "person") -> str:
        return find_person(self.required(name, "a name"), self.snapshot.department)

    def slot(self) -> Slot:
        return Slot(self.day(), find_duty(self.required("duty", "a duty"), self.snapshot.department))

    def slot_in(self, text: str) -> Slot:
        """A day and a duty in one value, as `2027-03-09 D1`."""
        (day, _, duty), now = text.partition(" "), self.snapshot
        return Slot(dates.typed_day(day, now.inputs.reading, now.today), find_duty(duty, now.department))

    @property
    def back(self) -> str:
        """The page that the form was on."""
        return self.text("back") if re.fullmatch(r"/(?:[a-z][a-z/-]*)?(?:\?[!-~]*)?", self.text("back")) else "/"
