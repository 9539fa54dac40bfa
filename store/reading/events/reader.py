"""Reads events from their fields. Files, web forms and journals all come through here."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import partial
from typing import TypeVar

from planner.domain import DAY, MINUTE, Message, way_out
from planner.domain.policy import ANNUAL
from replanner.record import Event, EventType
from replanner.record.event import VOID, Listed
from store.reading.events.leave_fields import half_day, leave_kind, leave_named
from store.reading.events.list_remarks import range_ends
from store.reading.events.vocabulary import ALL_FIELDS, FIELDS, ON_EVERY_EVENT, event_type
from store.reading.limits import Faults
from store.reading.places import in_field
from store.reading.settings import ReadingInputs
from store.reading.tables import columns_in
from store.reading.text import Unreadable, excerpt, tidy
from store.reading.values import (
    Choices,
    DateReader,
    PersonNames,
    duty_names,
    is_blank,
    order_shown,
    read_number,
)
from store.reading.values.dates import has_time, only_days, split_clock

T = TypeVar("T")
_DATE_FIELDS = ("from", "to", "date", "with_date")
_LONGEST = {"id": 200, "event": 200, "proposal": 200, "by": 200, "note": 10_000}
_LONGEST_ABSENCE_DAYS = 3660
_NO_END = re.compile(r"\?+|unknown|open|offen|unbekannt|(until )?further notice|(bis )?auf weiteres", re.IGNORECASE)


@dataclass(frozen=True)
class RawEvent:
    """An event's fields as they were written. A field that is not text, such as a list, is None."""

    place: str
    fields: Mapping[str, str | None]
    places: Mapping[str, str] = field(default_factory=dict)  # of single fields, where they are known
    status: Listed = ""  # of a row in a list
    day_count: str = ""  # how many days such a row says that it has
    list_id: str = ""

    @property
    def is_void(self) -> bool:
        return self.status in VOID


def event_from(fields: Mapping[str, object], inputs: ReadingInputs, today: date, place: str = "") -> Event:
    """Empty fields count as left out."""
    return events_from([RawEvent(place, {name: as_text(value) for name, value in fields.items()})], inputs, today)[0]


def as_text(value: object) -> str | None:
    if isinstance(value, date):
        return value.isoformat()
    return None if isinstance(value, dict | list | tuple) else "" if value is None else str(value)


def given_twice(name: str) -> Message:
    return Message("field.twice", '"{text}" is given twice. Keep one.', text=excerpt(name))


def events_from(
    raw_events: Iterable[RawEvent], inputs: ReadingInputs, today: date, faults: Faults | None = None
) -> list[Event]:
    """All of them, or a refusal with the faults of all."""
    faults = Faults() if faults is None else faults
    named = [_with_known_names(event, inputs, Faults() if event.is_void else faults) for event in raw_events]
    dated = (event.fields.get(name) or "" for event in named for name in _DATE_FIELDS)
    shown = order_shown(end for text in dated for end in range_ends(text) or [text])
    setting = inputs.reading.date_order
    dates = DateReader("mixed" if shown and setting and shown != setting else shown or setting, today)
    reader = _EventReader(inputs, dates, faults)
    events = [event for raw in named if (event := reader.read_void(raw) if raw.is_void else reader.read(raw))]
    faults.refuse_if_any()
    return events


def _with_known_names(raw: RawEvent, inputs: ReadingInputs, faults: Faults) -> RawEvent:
    fields: dict[str, str | None] = {}
    places = {}
    names = columns_in(list(raw.fields), ALL_FIELDS, inputs.reading)
    for name, (given, text) in zip(names, raw.fields.items(), strict=True):
        place = raw.places.get(given, raw.place)
        if text is not None and is_blank(text := tidy(text)) and text not in inputs.department.person:
            continue
        if name == "event" and text and event_type(text) and "type" not in map(str.lower, raw.fields):
            name = "type"
        if name not in ALL_FIELDS:
            words, advice = '"{text}" is not a field of an event. {advice}', way_out(given[:80], ALL_FIELDS)
            faults.add(place, Message("field.unknown", words, text=excerpt(given), advice=advice))
        elif name in fields:
            faults.add(place, given_twice(name))
        else:
            fields[name], places[name] = text, place
    return replace(raw, fields=fields, places={**raw.places, **places})


class _EventReader:
    """Turns the raw events of one file into events, and gathers their faults."""

    def __init__(self, inputs: ReadingInputs, dates: DateReader, faults: Faults) -> None:
        self._department, self._dates, self._faults = inputs.department, dates, faults
        self._people, self._duties = PersonNames(self._department.people), duty_names(self._department)
        tags = sorted({tag for duty in self._department.duties for tag in duty.tags})
        self._tags = Choices([*self._department.duty, *tags, "any"], "a duty or a tag")

    def read(self, raw: RawEvent) -> Event | None:
        if not (kind := self._type(raw)):
            return None
        raw = _days_as_meant(raw, kind)
        self._check_fields(raw, kind)

        def value(name: str, read: Callable[[str], T]) -> T | None:
            return self._value(raw, name, read)

        day = value("date", self._dates.day)
        duty = value("duty", self._duty_or_tag if kind == "restrict" else self._duties.find) or ""
        times = self._department.times(day, duty) if day else None
        start = value("from", partial(self._moment, times and times[0]))
        opens = start if kind == "call-out" and isinstance(start, datetime) else times and times[0]
        end = value("to", partial(self._moment, opens and opens + MINUTE))
        event = Event(
            type=kind,
            person=value("person", self._people.find) or "",
            start=start,
            end=end,
            day=day,
            duty=duty,
            partner=value("with", self._people.find) or "",
            partner_day=value("with_date", self._dates.day),
            partner_duty=value("with_duty", self._duties.find) or "",
            event=value("event", str) or "",
            proposal=value("proposal", str) or "",
            id=value("id", str) or "",
            note=value("note", str) or "",
            by=value("by", str) or "",
            place=raw.place,
            replaces=value("replaces", self._people.find) or "",
            kind=value("leave_kind", partial(leave_kind, self._department)) or self._usual_kind(raw, kind),
        )
        event = self._with_status(raw, event)
        self._check_days(raw, event)
        self._check_sense(raw, event)
        first = start or self._dates.today or date.min
        half = value("half", partial(half_day, self._department, first, end or first))
        return replace(event, start=half[0], end=half[1]) if half else event

    def read_void(self, raw: RawEvent) -> Event | None:
        """A row that enters nothing is no reason to refuse its list."""
        faults, self._faults = self._faults, Faults()
        event = self.read(raw)
        faults, self._faults = self._faults, faults
        return event if event and event.is_void and event.start and not faults else None

    def _usual_kind(self, raw: RawEvent, kind: EventType) -> str:
        named = leave_named(self._department, raw.fields.get("type") or "") if kind == "absence" else None
        return ANNUAL if kind == "request" else named or ""

    def _with_status(self, raw: RawEvent, event: Event) -> Event:
        """Leave that is pending is a request, and a request that is approved is leave."""
        is_plain_request = event.type == "request" and raw.status == "unstated"
        if event.type in ("absence", "illness", "request") and not is_plain_request:
            event = replace(event, listed=raw.status, list_id=raw.list_id)
        if event.type == "request" and (raw.status == "approved" or raw.is_void):
            return replace(event, type="absence")
        if raw.status != "pending" or event.type == "request":
            return event
        if event.type != "absence" or not (event.kind or event_type(raw.fields["type"] or "")):
            words = (
                "only leave of a kind under leave.kinds in rosterd.yaml can be pending. Decide it, or remove the row."
            )
            self._faults.add(raw.places["status"], Message("status.not-leave", words))
        return replace(event, type="request", kind=event.kind or ANNUAL)

    def _check_days(self, raw: RawEvent, event: Event) -> None:
        """A time beside a duty's day must be the duty's start, and a count of days must fit the dates."""
        for name, day, duty in (("date", event.day, event.duty), ("with_date", event.partner_day, event.partner_duty)):
            if day and has_time(text := raw.fields[name] or ""):
                times = self._department.times(day, duty or event.duty)
                if not times or self._dates.moment(text, self._department.zone) != times[0]:
                    self._faults.add(in_field(raw.places[name], name), only_days(text))
        if raw.day_count and not _may_count(raw, event):
            words = (
                '"{text}" days do not fit the dates, and a count is not a field by itself. '
                'Give "from" and "to", and "half" for half a day.'
            )
            if raw.day_count.startswith(("-", "\u2212")):
                words = '"{text}" days look like a reversal. Remove both rows, or keep one with the status cancelled.'
            elif re.match(r"0?[.,]50*\b", raw.day_count) and event.end in (None, event.start):
                words = '"{text}" days do not say which half. Add a column "half", with morning or afternoon.'
            self._faults.add(raw.places["day_count"], Message("field.day-count", words, text=excerpt(raw.day_count)))

    def _moment(self, earliest: datetime | None, text: str) -> date | datetime:
        """A time alone is today's, or for a part of a duty the first such time from `earliest` on."""
        zone = self._department.zone
        if earliest is None or split_clock(text)[0]:
            return self._dates.moment(text, zone)
        days = (self._department.day_at(earliest) + DAY * n for n in (-1, 0, 1))
        moments = (self._dates.moment(f"{day} {text}", zone) for day in days)
        return next(moment for moment in moments if not isinstance(moment, datetime) or moment >= earliest)

    def _duty_or_tag(self, text: str) -> str:
        tags = self._tags
        return self._duties.get(text) or tags.get(text) or tags.get(text.removesuffix("s")) or tags.find(text)

    def _type(self, raw: RawEvent) -> EventType | None:
        if "type" not in raw.fields:
            words = 'the event has no "type". Give one of {types}.'
            self._faults.add(raw.place, Message("type.missing", words, types=", ".join(FIELDS)))
        text = self._value(raw, "type", str)
        if text and not event_type(text):
            if leave_named(self._department, text) is not None:
                return "absence"
            self._faults.add(raw.places["type"], self._unknown_type(text, in_a_list=bool(raw.status)))
        return event_type(text or "")

    def _unknown_type(self, text: str, *, in_a_list: bool) -> Message:
        words, advice = '"{text}" is not a type of event. {advice}', way_out(text[:80], FIELDS)
        if in_a_list:
            words = (
                '"{text}" is not a type of event. {advice} '
                "If it is a word of your own, say once what it means under reading.values in rosterd.yaml."
            )
            kinds = ("absence", "illness", *self._department.policy.leave.kinds)
            advice = advice if advice.startswith("Did") else way_out("", kinds)
        return Message("type.unknown", words, text=excerpt(text), advice=advice)

    def _check_fields(self, raw: RawEvent, kind: EventType) -> None:
        """A receipt may be read by colleagues, so these messages do not repeat the type."""
        required, optional = FIELDS[kind]
        takes = required + optional
        for name in required:
            if name not in raw.fields:
                words = '"{field}" is missing. This type of event needs {fields}.'
                self._faults.add(raw.place, Message("field.missing", words, field=name, fields=", ".join(required)))
        for name in raw.fields:
            if name not in ON_EVERY_EVENT + takes:
                words = '"{field}" does not belong to this type of event, which takes {fields}.'
                self._faults.add(raw.places[name], Message("field.foreign", words, field=name, fields=", ".join(takes)))

    def _value(self, raw: RawEvent, name: str, read: Callable[[str], T]) -> T | None:
        if name not in raw.fields:
            return None
        try:
            if (text := raw.fields[name]) is None:
                words = "a list or a group stands here. Give a single value, and an event for each person."
                raise Unreadable(Message("field.not-single", words))
            if len(text) > (longest := _LONGEST.get(name, 300)):
                words = "it has {length:,} characters, and the limit is {most:,}. Shorten it."
                raise Unreadable(Message("field.too-long", words, length=len(text), most=longest))
            return read(text)
        except Unreadable as error:
            self._faults.add(in_field(raw.places[name], name), error.message)
            return None

    def _check_call_out(self, raw: RawEvent, event: Event) -> None:
        """Its pay depends on the hour and the day, so neither is guessed."""
        for name, when in (("from", event.start), ("to", event.end)):
            if when and not isinstance(when, datetime):
                words = '"{field}" ({text}) has no time. Give one, as 02:15.'
                self._faults.add(raw.places[name], Message("field.no-time", words, field=name, text=raw.fields[name]))
        times, text = event.day and self._department.times(event.day, event.duty), raw.fields.get("from") or ""
        if times and isinstance(event.start, datetime) and not split_clock(text)[0]:
            again = self._moment(event.start + MINUTE, text)
            if isinstance(again, datetime) and again < times[1]:
                words = '"from" ({text}) comes more than once in this duty. Give its day too.'
                self._faults.add(raw.places["from"], Message("field.time-recurs", words, text=text))

    def _check_sense(self, raw: RawEvent, event: Event) -> None:
        if event.partner and event.partner == event.person:
            words = "{person} cannot swap with themselves. Name the colleague."
            self._faults.add(raw.places["with"], Message("field.own-partner", words, person=event.person))
        if event.replaces and event.replaces == event.person:
            words = "{person} cannot replace themselves. Name the holder."
            self._faults.add(raw.places["replaces"], Message("field.own-successor", words, person=event.person))
        if event.type == "call-out":
            self._check_call_out(raw, event)
        if event.type == "amend" and raw.fields.keys().isdisjoint(("from", "to", "leave_kind")):
            words = 'there is nothing to correct. Give "from" or "to", or both.'
            self._faults.add(raw.place, Message("field.none-to-amend", words))
        start = event.start if "from" in raw.fields or "event" in raw.fields or event.day else self._dates.today
        if start is None or event.end is None:
            return
        opens = start if isinstance(start, datetime) else self._department.moment(start)
        closes = event.end if isinstance(event.end, datetime) else self._department.moment(event.end, 24 * 60)
        since = raw.fields.get("from") or Message("field.from-today", "today, {day}", day=start)
        place, ends = raw.places["to"], {"start": since, "end": raw.fields["to"]}
        if closes == opens and isinstance(event.end, datetime):
            words = '"to" ({end}) is the same moment as "from". For a whole day, give the date without a time.'
            self._faults.add(place, Message("field.no-length", words, end=ends["end"]))
        elif closes <= opens:
            words = '"to" ({end}) is before "from" ({start}). Mend one of them.'
            self._faults.add(place, Message("field.ends-first", words, **ends))
        elif closes - opens > timedelta(days=_LONGEST_ABSENCE_DAYS):
            words = '"to" ({end}) is over ten years after {start}. Check the year.'
            self._faults.add(place, Message("field.ends-late", words, **ends))


def _may_count(raw: RawEvent, event: Event) -> bool:
    """Only working days may have been counted, so the count can be lower than the days between the dates."""
    try:
        count = read_number(re.sub(r"(?i) ?(days?|tage?)$", "", raw.day_count))
    except Unreadable:
        return False
    if count < 0:
        return False
    if "half" in raw.fields or isinstance(event.start, datetime) or isinstance(event.end, datetime):
        return "to" in raw.fields or count == 0.5
    if event.start and event.end:
        return count.is_integer() and count <= (event.end - event.start).days + 1
    return "to" in raw.fields or (count == 1 and event.type != "illness")


def _days_as_meant(raw: RawEvent, kind: EventType) -> RawEvent:
    """`date` on an absence can only mean `from`, which may hold both ends. An illness may say that it has no end."""
    fields, places = dict(raw.fields), dict(raw.places)
    if (
        "date" not in FIELDS[kind].required
        and "from" in FIELDS[kind].optional
        and "date" in fields
        and "from" not in fields
    ):
        fields["from"], places["from"] = fields.pop("date"), places["date"]
    if "to" in FIELDS[kind].optional and "to" not in fields and (ends := range_ends(fields.get("from") or "")):
        (fields["from"], fields["to"]), places["to"] = ends, places["from"]
    if kind == "illness" and _NO_END.fullmatch(fields.get("to") or ""):
        del fields["to"]
    return replace(raw, fields=fields, places=places)
