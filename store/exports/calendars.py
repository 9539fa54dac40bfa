"""iCalendar files. An entry's text depends on its own seat alone, so a repair changes no other entry."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from functools import cache, lru_cache

from icalendar import vText
from icalendar.parser import Contentline

from planner.hours import part_duties
from planner.roster import Assignment
from store.exports.issue import Issue

# DTSTAMP is required, and must not move while an entry stays the same. So it follows the sequence number.
_FIRST_STAMP = datetime(2020, 1, 1, tzinfo=UTC)


class Calendars:
    """The library escapes and folds each line. Its Event objects would take a minute for a large department's year."""

    def __init__(self, issue: Issue) -> None:
        self._issue, self._times = issue, cache(issue.department.times)
        self._parts = part_duties(issue.department, issue.roster)
        days = set(issue.days)
        self._seats = sorted(a for a in {*issue.roster.assignments, *self._parts, *issue.sequence} if a.day in days)
        self._seats_of = defaultdict(list)
        for seat in self._seats:
            self._seats_of[seat.person].append(seat)

    def of_department(self) -> bytes:
        entries = (self._entry(seat, f"{seat.duty}: {self._issue.name(seat.person)}", "all") for seat in self._seats)
        return self._calendar(self._issue.department.policy.name, entries)

    def of_person(self, person: str) -> bytes:
        name = self._issue.department.policy.name
        entries = (self._entry(seat, f"{seat.duty} ({name})", "own") for seat in self._seats_of[person])
        return self._calendar(f"{name}: {self._issue.name(person)}", entries)

    def _calendar(self, name: str, entries: Iterable[bytes]) -> bytes:
        head = b"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//rosterd//duty roster//EN\r\n"
        refresh = b"REFRESH-INTERVAL;VALUE=DURATION:PT1H\r\nX-PUBLISHED-TTL:PT1H\r\n"
        names = _text("X-WR-CALNAME", f"{name} (draft)" if self._issue.draft else name)
        return b"".join([head, names, refresh, *entries, b"END:VCALENDAR\r\n"])

    def _entry(self, seat: Assignment, summary: str, audience: str) -> bytes:
        """A seat that was given up stays, as cancelled: a calendar that imported it would otherwise keep it."""
        issue = self._issue
        times = self._parts.get(seat) or self._times(seat.day, seat.duty)
        worked = seat in issue.roster.assignments or seat in self._parts
        status = b"CANCELLED" if not worked else b"TENTATIVE" if issue.draft else b"CONFIRMED"
        sequence = issue.sequence.get(seat, 0)
        # Someone may have both calendars in one program, which would merge entries with the same id.
        key = (issue.department.policy.name, audience, issue.draft, seat.day.isoformat(), seat.duty, seat.person)
        if times and times[0] < times[1]:
            when = _moment("DTSTART", times[0]) + _moment("DTEND", times[1])
        else:  # the duty no longer runs on that day
            when = f"DTSTART;VALUE=DATE:{seat.day:%Y%m%d}\r\n".encode()
        return b"BEGIN:VEVENT\r\nUID:%s@rosterd\r\nSEQUENCE:%d\r\n%s%s%sSTATUS:%s\r\nEND:VEVENT\r\n" % (
            hashlib.sha256(repr(key).encode()).hexdigest()[:32].encode(),
            sequence,
            _moment("DTSTAMP", _FIRST_STAMP + timedelta(seconds=sequence)),
            when,
            _text("SUMMARY", summary),
            status,
        )


@lru_cache(maxsize=8192)
def _text(name: str, value: str) -> bytes:
    escaped = vText(re.sub(r"[\x00-\x1f\x7f]+", " ", value)).to_ical().decode()
    return b"%s\r\n" % Contentline(f"{name}:{escaped}").to_ical()  # type: ignore[no-untyped-call]


@lru_cache(maxsize=1024)
def _moment(name: str, at: datetime) -> bytes:
    return f"{name}:{at.astimezone(UTC):%Y%m%dT%H%M%SZ}\r\n".encode()
