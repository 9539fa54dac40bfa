"""iCalendar files. An entry's text depends on its own seat alone, so a repair changes no other entry."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from functools import cache, lru_cache

from icalendar import vText
from icalendar.parser import Contentline

from planner.domain import Assignment, Stretch
from planner.domain.seats import split_seats
from store.exports.view import ExportView
from store.exports.wording import ExportWording
from store.language import Wording

# DTSTAMP is required, and must not move while an entry stays the same. So it follows the sequence number.
_FIRST_STAMP = datetime(2020, 1, 1, tzinfo=UTC)


class Calendars:
    """Writes the calendars of a department and its people.

    The library escapes and folds each line. Its Event objects would take a minute for a large department's year.
    """

    def __init__(self, view: ExportView) -> None:
        self._view, self._times = view, cache(view.department.times)
        split = split_seats(view.department.times, view.roster)
        self._parts = {Assignment(*seat.slot, one): seat.stretches_of(one) for seat in split for one in seat.people}
        days = set(view.days)
        self._seats = sorted(a for a in {*view.roster.assignments, *self._parts, *view.sequence} if a.day in days)
        self._seats_of = defaultdict(list)
        for seat in self._seats:
            self._seats_of[seat.person].append(seat)

    def of_department(self) -> bytes:
        """Without the workplaces, among which the duties would be lost."""
        workplaces = set(self._view.workplaces())
        seats = (seat for seat in self._seats if seat.duty not in workplaces)
        view = self._view
        entries = (
            self._entry(s, f"{view.words.duty(s.duty)}: {view.name(s.person)}", "all", view.words) for s in seats
        )
        return self._calendar(view.department.policy.name, entries, view.words)

    def of_person(self, person: str) -> bytes:
        view, name = self._view, self._view.department.policy.name
        words = ExportWording(view.department, view.language, person)
        entries = (self._entry(s, f"{view.words.duty(s.duty)} ({name})", "own", words) for s in self._seats_of[person])
        return self._calendar(f"{name}: {view.name(person)}", entries, words)

    def _calendar(self, name: str, entries: Iterable[bytes], words: Wording) -> bytes:
        head = b"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//rosterd//duty roster//EN\r\n"
        refresh = b"REFRESH-INTERVAL;VALUE=DURATION:PT1H\r\nX-PUBLISHED-TTL:PT1H\r\n"
        names = _text("X-WR-CALNAME", words.say("{name} (draft)", name=name) if self._view.draft else name)
        return b"".join([head, names, refresh, *entries, b"END:VCALENDAR\r\n"])

    def _entry(self, seat: Assignment, summary: str, audience: str, words: Wording) -> bytes:
        """A seat that was given up stays, as cancelled: a calendar that imported it would otherwise keep it."""
        worked = bool(self._parts.get(seat, seat in self._view.roster.assignments))
        if not worked:  # some programs show a cancelled entry as any other
            summary = words.say("Cancelled: {title}", title=summary)
        own = self._parts.get(seat) if worked else self._view.had.get(seat)
        stretches: Sequence[Stretch | None] = own or [self._times(seat.day, seat.duty)]
        return b"".join(self._stretch(seat, summary, audience, worked, *each) for each in enumerate(stretches))

    def _stretch(
        self, seat: Assignment, summary: str, audience: str, worked: bool, number: int, times: Stretch | None
    ) -> bytes:
        view = self._view
        status = b"CANCELLED" if not worked else b"TENTATIVE" if view.draft else b"CONFIRMED"
        sequence = view.sequence.get(seat, 0)
        # Someone may have both calendars in one program, which would merge entries with the same id.
        day, duty, person = view.department.lineage.first_named(seat)
        key = (view.department.policy.name, audience, view.draft, day.isoformat(), duty, person)
        if times and times[0] < times[1]:
            when = _moment("DTSTART", times[0]) + _moment("DTEND", times[1])
        else:  # the duty no longer runs on that day
            when = f"DTSTART;VALUE=DATE:{seat.day:%Y%m%d}\r\n".encode()
        return b"BEGIN:VEVENT\r\nUID:%s@rosterd\r\nSEQUENCE:%d\r\n%s%s%sSTATUS:%s\r\n%sEND:VEVENT\r\n" % (
            hashlib.sha256(repr((*key, number) if number else key).encode()).hexdigest()[:32].encode(),
            sequence,
            _moment("DTSTAMP", _FIRST_STAMP + timedelta(seconds=sequence)),
            when,
            _text("SUMMARY", summary),
            status,
            b"" if worked else b"TRANSP:TRANSPARENT\r\n",
        )


@lru_cache(maxsize=8192)
def _text(name: str, value: str) -> bytes:
    escaped = vText(re.sub(r"[\x00-\x1f\x7f]+", " ", value)).to_ical().decode()
    return b"%s\r\n" % Contentline(f"{name}:{escaped}").to_ical()  # type: ignore[no-untyped-call]


@lru_cache(maxsize=1024)
def _moment(name: str, at: datetime) -> bytes:
    return f"{name}:{at.astimezone(UTC):%Y%m%dT%H%M%SZ}\r\n".encode()
