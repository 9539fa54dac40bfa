"""One request by someone who is signed in: what they sent, and the ways to answer."""

import hashlib
import re
import secrets
from collections.abc import Callable, Hashable
from datetime import date, datetime
from functools import cached_property
from typing import TypeVar

from fastapi import Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response
from starlette.datastructures import URL, ImmutableMultiDict

from daemon import access
from daemon.desk import Desk, applying, views
from daemon.desk.results import Receipt
from daemon.web.outcomes import Outcome
from daemon.web.rendering import Names, short_day, templates
from daemon.web.site import Site
from planner.department import Department
from planner.refusal import Fault, Refusal
from planner.results import Slot
from replanner.events import Event
from store.reading.dates import typed_day
from store.reading.events import event_from
from store.reading.names import find_duty, find_person

T = TypeVar("T")
_OWN_PAGE = re.compile(r"/(?:[a-z][a-z/-]*)?(?:\?[!-~]*)?")


class Visit:
    def __init__(self, request: Request, token: access.Token, secret: str, sent: ImmutableMultiDict[str, str]) -> None:
        self.site: Site = request.app.state.site
        self.desk: Desk = self.site.desk
        self.token, self.sent = token, sent  # `sent` is the form of a POST, and the query of a GET
        self.inputs = self.desk.inputs()
        self.department: Department = self.inputs.department
        self.now: datetime = self.desk.now()
        self.today: date = self.department.day_at(self.now)
        self.reload_seconds = 0  # set if a part of the page is not ready
        self._request, self._secret = request, secret

    @property
    def is_scheduler(self) -> bool:
        return self.token.role == "scheduler"

    @property
    def is_office(self) -> bool:
        return self.token.role in ("secretary", "scheduler")

    @cached_property
    def names(self) -> Names:
        return Names(self.department)

    @cached_property
    def outcome(self) -> Outcome | None:
        """Of the form that led to this page."""
        return self.site.outcomes.shown_to(self.token.id, self.text("done"))

    @cached_property
    def here(self) -> str:
        url = URL(path=self._request.url.path, query=self._request.url.query)
        return str(url.remove_query_params("done"))

    @cached_property
    def form_fields(self) -> dict[str, str]:
        """What every form carries: proof of where it came from, its page, and a mark of this showing of it."""
        return {"key": access.form_key(self._secret), "back": self.here, "shown": secrets.token_hex(8)}

    @property
    def feed_address(self) -> str:
        base = self.site.public_url or str(self._request.base_url).rstrip("/")
        return f"{base}/calendar/{access.feed_key(self.token, self._secret)}.ics"

    @property
    def back(self) -> str:
        """The page that the form was on."""
        return self.text("back") if _OWN_PAGE.fullmatch(self.text("back")) else "/"

    def text(self, name: str) -> str:
        return self.sent.get(name, "").strip()

    def required(self, name: str, what: str) -> str:
        if not self.text(name):
            raise Refusal(Fault("", f"Choose {what}."))
        return self.text(name)

    def number(self, name: str, default: int = 0) -> int:
        return int(self.text(name)) if re.fullmatch(r"[0-9]{1,9}", self.text(name)) else default

    def day(self, name: str = "date") -> date:
        return typed_day(self.required(name, "a day"), self.inputs.reading, self.today)

    def person(self, name: str = "person") -> str:
        return find_person(self.required(name, "a name"), self.department)

    def slot(self) -> Slot:
        return Slot(self.day(), find_duty(self.required("duty", "a duty"), self.department))

    def slot_in(self, text: str) -> Slot:
        """A day and a duty in one value, as `2027-03-09 D1`."""
        day, _, duty = text.partition(" ")
        return Slot(typed_day(day, self.inputs.reading, self.today), find_duty(duty, self.department))

    def typed(self, name: str, default: object = "") -> str:
        """What to put in a field: after a refusal, what was typed there."""
        return self.outcome.typed.get(name, str(default)) if self.outcome else str(default)

    def clock(self, moment: datetime) -> str:
        return f"{moment.astimezone(self.department.zone):%H:%M}"

    def when(self, moment: datetime) -> str:
        return f"{short_day(self.department.day_at(moment))}, {self.clock(moment)}"

    def hours(self, day: date, duty: str) -> str:
        times = self.department.times(day, duty)
        return "\N{EN DASH}".join(map(self.clock, times)) if times else ""

    def has_begun(self, day: date, duty: str) -> bool:
        times = self.department.times(day, duty)
        return times[0] <= self.now if times else day < self.today

    def is_over(self, day: date, duty: str) -> bool:
        times = self.department.times(day, duty)
        return times[1] <= self.now if times else day < self.today

    def is_published(self, day: date) -> bool:
        return any(state.published and day in state.period for state in views.periods(self.desk))

    def phone(self, person: str) -> str:
        known = self.department.person.get(person)
        return known.phone if known and self.is_office else ""

    def staff_from(self, day: date) -> list[str]:
        """Those who have not left by that day, by name."""
        people = (p.id for p in self.department.people if any(day <= stint.last for stint in p.stints))
        return sorted(people, key=lambda person: self.names[person].casefold())

    def event(self, kind: str, fields: dict[str, object]) -> Event:
        return event_from({"type": kind, **fields}, self.inputs, self.today)

    def apply(self, *events: Event) -> Receipt:
        return applying.apply_events(self.desk, list(events), author=self.token.label)

    def later(self, kind: str, about: Hashable, work: Callable[[], T]) -> T | None:
        """Something slow, which stays good until the next version. None, and the page reloads, until it is ready."""
        result = self.site.deferred.result(kind, about, self.desk.version(), work)
        if result is None:
            self.reload_seconds = 1
        return result

    def page(self, template: str, status: int = 200, **values: object) -> Response:
        html = templates.get_template(f"{template}.html").render(visit=self, names=self.names, **values)
        return HTMLResponse(html, status, {"Refresh": str(self.reload_seconds)} if self.reload_seconds else None)

    def act(self, action: Callable[["Visit"], Outcome]) -> Response:
        """Carry out a form once, however often it is sent, and lead to the page that shows what came of it."""

        def attempt() -> Outcome:
            try:
                return action(self)
            except Refusal as refusal:
                faults = tuple(dict.fromkeys(fault.message for fault in refusal.faults))
                return Outcome(self.back, "Nothing was changed.", faults, refused=True, typed=dict(self.sent))

        key = hashlib.sha256(repr((self._request.url.path, self.sent.multi_items())).encode()).hexdigest()[:16]
        outcome = self.site.outcomes.once(self.token.id, key, attempt)
        return RedirectResponse(URL(outcome.to).include_query_params(done=key), 303)
